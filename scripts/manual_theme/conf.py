"""Sphinx's settings. make_manual.py runs it once for each language, which it gives as a tag.

The pages are plain Markdown that reads well in the repository, so all that a site needs is added here.
"""

from __future__ import annotations

import configparser
import importlib.metadata
import os
import re
import sys
from pathlib import Path
from typing import Any

import tomllib
from docutils import nodes

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
sys.path.insert(0, str(HERE))

from accent_blind_search import EnglishSearch, FrenchSearch  # noqa: E402

language = "fr" if "fr" in tags else "en"  # noqa: F821 (Sphinx gives `tags`)
_OTHER = {"en": "fr", "fr": "en"}[language]
_SOURCES = {"en": ROOT / "docs", "fr": ROOT / "docs" / "fr"}
_metadata = configparser.ConfigParser()
_metadata.read(ROOT / "metadata.txt", encoding="utf-8")

project = _metadata["general"]["name[fr]" if language == "fr" else "name"]
release = _metadata["general"]["version"]
extensions = ["myst_parser"]
exclude_patterns = ["fr"]
templates_path = ["templates"]
smartquotes = False
highlight_language = "text"
myst_heading_anchors = 4
myst_enable_extensions = ["attrs_inline"]

html_theme = "furo"
html_title = f"{project} {release}"
html_favicon = str(ROOT / "icons" / "effectzones.svg")
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_theme_options = {"top_of_page_buttons": []}
html_sidebars = {
    "**": [
        f"sidebar/{part}.html" for part in ("brand", "language", "search", "scroll-start", "navigation", "scroll-end")
    ]
}
html_copy_source = html_use_index = html_show_copyright = html_show_sphinx = False
html_search_scorer = str(HERE / "search_scorer.js")
html_show_search_summary = False  # a page on the disk may not read another

# Furo has no translations, and writes some of its words outside Sphinx's catalogue.
_THEME_IN_FRENCH = {
    "Skip to content": "Aller au contenu",
    "Back to top": "Haut de la page",
    "On this page": "Sur cette page",
    "Next": "Suivant",
    "Previous": "Précédent",
    "Home": "Accueil",
    "Contents": "Sommaire",
    "Expand": "Déplier",
    "Light mode": "Mode clair",
    "Dark mode": "Mode sombre",
    "Auto light/dark, in light mode": "Mode automatique, clair",
    "Auto light/dark, in dark mode": "Mode automatique, sombre",
    "Toggle site navigation sidebar": "Afficher ou masquer le menu",
    "Toggle table of contents sidebar": "Afficher ou masquer le sommaire",
    "Toggle Light / Dark / Auto color theme": "Choisir le mode clair, sombre ou automatique",
}


def _toctree(pages: list[str], caption: str = "") -> str:
    options = f":hidden:\n:caption: {caption}" if caption else ":hidden:"
    return "\n\n```{toctree}\n" + options + "\n\n" + "\n".join(pages) + "\n```\n"


def add_navigation(app: Any, page: str, source: list[str]) -> None:
    """The side bar's sections hang under the home page, and the algorithms under their list, in its order."""
    if page == "index":
        for section in tomllib.loads((HERE / "navigation.toml").read_text(encoding="utf-8"))["section"]:
            pages = [name for name in section["pages"] if name in app.env.found_docs]
            source[0] += _toctree(pages, section[language]) if pages else ""
    elif page == "algorithms":
        pages = list(dict.fromkeys(re.findall(r"]\((algorithms/\w+)\.md\)", source[0])))
        source[0] += _toctree(pages) if pages else ""


def link_outside(app: Any, page: str, source: list[str]) -> None:
    """A link to the other language, or to a file of the plugin, is given the address that it has in the zip."""
    folder = (_SOURCES[language] / page).parent
    built_folder = (ROOT / "manual" / language / page).parent

    def relinked(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(folder / link["path"]))
        code = "fr" if target.is_relative_to(_SOURCES["fr"]) else "en"
        if target.is_relative_to(_SOURCES["en"]):
            if code == language or target.suffix != ".md":
                return link[0]
            target = ROOT / "manual" / code / target.relative_to(_SOURCES[code]).with_suffix(".html")
        return f"]({os.path.relpath(target, built_folder)}{link['anchor'] or ''}){{.external}}"

    source[0] = re.sub(r"]\((?P<path>[^):#\s]+)(?P<anchor>#[^)]*)?\)", relinked, source[0])


def keep_french_punctuation(app: Any, doctree: Any, page: str) -> None:
    """No line may start with a colon or a closing quotation mark. What is typed keeps its spaces."""
    if language != "fr":
        return
    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, (nodes.literal, nodes.FixedTextElement)):
            text.parent.replace(text, nodes.Text(re.sub(r"\s(?=[:;?!»%])|(?<=«)\s", "\u00a0", text)))


def add_twin(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Where the language switch leads: to the same page, else to the home page."""
    twin = page if (_SOURCES[_OTHER] / f"{page}.md").exists() else "index"
    context["twin"] = {"language": _OTHER, "url": f"{'../' * (page.count('/') + 1)}{_OTHER}/{twin}.html"}


def translate_theme(app: Any, error: Exception | None) -> None:
    """Only a whole label, or the whole text of an element, is replaced."""
    if language != "fr" or error:
        return
    words = re.compile(rf'(>\s*|aria-label=")({"|".join(map(re.escape, _THEME_IN_FRENCH))})(?=\s*<|")')
    for file in Path(app.outdir).rglob("*.html"):
        page = words.sub(lambda found: found[1] + _THEME_IN_FRENCH[found[2]], file.read_text(encoding="utf-8"))
        file.write_text(page.replace('"Toggle navigation of ', '"Déplier ou replier '), encoding="utf-8")


def add_licences(app: Any, error: Exception | None) -> None:
    """The site holds scripts and style sheets of Sphinx and of Furo, whose licences must go with them."""
    for package in ("sphinx", "furo"):
        files = importlib.metadata.files(package) or []
        licence = next(file for file in files if file.parent.name == "licenses")
        Path(app.outdir, "_static", f"LICENSE-{package}.txt").write_bytes(licence.read_binary())


def setup(app: Any) -> None:
    app.add_search_language(EnglishSearch)
    app.add_search_language(FrenchSearch)
    app.connect("source-read", link_outside)
    app.connect("source-read", add_navigation)
    app.connect("doctree-resolved", keep_french_punctuation)
    app.connect("html-page-context", add_twin)
    app.connect("build-finished", translate_theme)
    app.connect("build-finished", add_licences)
