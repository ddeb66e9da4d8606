"""Rewrite the generated tables of the reference."""

from manual.pages import current_pages

for path, text in current_pages().items():
    path.write_text(text, encoding="utf-8", newline="\n")
