"""Rebuild the validation page."""

from pathlib import Path

import click

from validation import page


@click.command()
@click.argument("data_dir", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), default=page.PATH)
def main(data_dir: Path, output: Path) -> None:
    """Run every comparison on the files in DATA_DIR, and write docs/validation.md."""
    if missing := [name for name in page.FILES if not (data_dir / name).is_file()]:
        raise click.UsageError(f"{data_dir} lacks {', '.join(missing)}.")
    output.write_text(page.render(data_dir), encoding="utf-8")
    click.echo(f"Wrote {output}", err=True)


if __name__ == "__main__":
    main()
