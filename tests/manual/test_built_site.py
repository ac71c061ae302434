"""The built manual, as a user opens it: from the disk, with no network."""

import html
import os
import re
from pathlib import Path
from urllib.parse import unquote

import make_manual
import pytest
from effectzones.engine.messages.text import LANGUAGES, language
from effectzones.plugin import help_buttons
from effectzones.plugin.help_topics import Topic
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

pytestmark = pytest.mark.xdist_group("manual")


@pytest.fixture(scope="module")
def manual():
    return make_manual.build()


def test_the_build_has_no_warning(manual):
    assert make_manual.warnings() == []


def test_every_address_is_a_file_of_the_plugin(manual):
    texts = {page: page.read_text(encoding="utf-8") for page in manual.rglob("*.html")}
    ids = {page: set(re.findall(r' id="([^"]+)"', text)) for page, text in texts.items()}
    broken = set()
    for page, text in texts.items():
        for tag, address in set(re.findall(r'<(\w+)[^<>]* (?:href|src)="([^"]+)"', text)):
            if tag == "a" and address.startswith("https://"):
                continue  # the reader's own click
            path, _, anchor = unquote(html.unescape(address)).partition("#")
            file = Path(os.path.normpath(page.parent / path.partition("?")[0])) if path else page
            if not (file in ids or file.exists()) or (anchor and anchor not in ids.get(file, ())):
                broken.add(f"{page.relative_to(manual)}: {address}")
    assert len(texts) > 150 and not broken


def test_the_theme_speaks_french(manual):
    def words(code):
        found = set()
        for name in ("getting-started", "search"):
            text = (manual / code / f"{name}.html").read_text(encoding="utf-8")
            text = re.sub(r"(?s)<(article|script|style).*?</\1>", "", text)
            text = re.sub(r'<a class="[^"]*reference internal".*?</a>', "", text)  # the pages' own titles
            found.update(*re.findall(r'>([^<>]+)<|(?:aria-label|title|placeholder)="([^"]+)"', text))
        return {word.strip() for word in found if re.search("[a-z]", word)}

    assert "Sur cette page" in words("fr") and words("en") & words("fr") <= {"Guides", "Menu"}


@pytest.mark.parametrize("code", LANGUAGES)
def test_each_algorithm_and_topic_has_its_page(manual, code):
    with language(code):
        for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
            page = Path(QUrl(algorithm.helpUrl()).toLocalFile())
            assert page == manual / code / "algorithms" / f"{algorithm.name()}.html"
            title = html.unescape(re.search("<h1>(.*?)<", page.read_text(encoding="utf-8"))[1])
            assert title.split() == algorithm.displayName().split()
        assert {help_buttons.file_of(topic).parent for topic in Topic} == {manual / code / "help"}


def test_a_topic_leads_to_its_french_heading(manual, chromium):
    with language("fr"):
        page = help_buttons.file_of(Topic.RULEBOOK)
    chromium.load(manual / "fr" / "index.html")
    chromium.wait_for_page(lambda: chromium.send("Page.navigate", url=page.as_uri()))
    chromium.wait_until("document.querySelector(':target h2')")
    assert "référentiel" in chromium.text(":target h2").lower()


@pytest.mark.parametrize(
    ("code", "typed", "page"),
    [
        ("fr", "porter à connaissance", "guides/notice"),
        ("fr", "porter a connaissance", "guides/notice"),
        ("fr", "Entrepôts", "guides/warehouse"),
        ("fr", "entrepot", "guides/warehouse"),
        ("fr", "niveaux d'alea", "algorithms/hazard"),
        ("en", "fireballs", "algorithms/bleve"),
    ],
)
def test_the_search(manual, chromium, code, typed, page):
    chromium.load(manual / code / "algorithms" / "tnt.html")
    chromium.tap(*chromium.middle(".sidebar-search"))
    chromium.send("Input.insertText", text=typed)
    chromium.wait_for_page(lambda: chromium.press("Enter"))
    chromium.wait_until("/\\d/.test(document.querySelector('.search-summary')?.innerText)")
    found = chromium.value("[...document.querySelectorAll('ul.search a')].map((link) => link.getAttribute('href'))")
    assert f"{page}.html" in [address.partition("#")[0] for address in found[:4]]
    assert chromium.text("#search-results h2") == {"fr": "Résultats de la recherche", "en": "Search Results"}[code]
    assert not chromium.errors and all(request.startswith(manual.as_uri()) for request in chromium.requests)


def test_the_language_switch_keeps_the_page(manual, chromium):
    chromium.load(manual / "en" / "algorithms" / "toxic.html")
    chromium.wait_for_page(lambda: chromium.tap(*chromium.middle(".language-switch")))
    assert chromium.text("h1").startswith("Nuage toxique") and chromium.text(".language-switch") == "In English"
