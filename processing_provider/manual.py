"""Where the pages of the manual are."""

from __future__ import annotations

from pathlib import Path

from ..engine.messages.text import current_language
from . import about


def built_page(page: str) -> Path:
    """The file of a page such as "algorithms/tnt", in the user's language, in the site that the zip holds."""
    return about.ROOT / "manual" / current_language() / f"{page}.html"


def page_file(page: str) -> Path:
    """The built page; or its Markdown source, in a clone where `make manual` was not run."""
    if built_page(page).is_file():
        return built_page(page)
    return about.ROOT / "docs" / ("fr" if current_language() == "fr" else "") / f"{page}.md"
