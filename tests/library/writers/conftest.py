import pytest
from lxml import html


@pytest.fixture
def written(tmp_path):
    """Writes a result's report or sheets, and parses the page."""

    def write(result, table=None, **options):
        result.write(tmp_path / "out.html", table, **options)
        return html.fromstring((tmp_path / "out.html").read_text("utf-8"))

    return write
