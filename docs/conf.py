"""The site that `make docs` builds. Its source is the repository, so links work in both places."""

import re
import shutil
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx.application import Sphinx

project = html_title = "Sandboil"
root_doc = "README"
include_patterns = ["*.md", "docs/**.md", "examples/*.md"]
exclude_patterns = [".*", "build"]

extensions = ["myst_parser"]
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False


def add_menu(app: Sphinx, page: str, source: list[str]) -> None:
    """The README's table of pages is the menu. A page that it lacks fails the build."""
    if page == root_doc:
        rows = re.findall(r"^\| \*\*(.+?)\*\*(.*)", source[0], re.MULTILINE)
        for kind, cells in rows:
            links = re.findall(r"\[([^]]+)\]\(([^)]+)\.md\)", cells)
            entries = "".join(f"{title} <{path}>\n" for title, path in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {kind}\n\n{entries}```\n"


def mark_language(app: Sphinx, page: str, template: str, context: dict, tree: object) -> None:
    """A browser needs the language to choose the Japanese forms of characters."""
    if page.endswith(".ja"):
        context["language"] = "ja"


def add_index(app: Sphinx, error: Exception | None) -> None:
    """A web server opens `index.html`."""
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_menu)
    app.connect("html-page-context", mark_language)
    app.connect("build-finished", add_index)
