"""What a resident is told by map.html, and how they move through it, in Chromium."""

import re
from dataclasses import replace

import pytest
import shapely
from browser import DESKTOP, PHONE
from effectzones.engine.messages.log import Log
from effectzones.engine.messages.text import language
from effectzones.engine.report import omissions
from effectzones.processing_provider.dossier import webmap
from harness import layer, pdf_pages
from studies import studied

pytestmark = pytest.mark.xdist_group("webmap resident")
ZOOMED_PHONE = {**PHONE, "width": 188, "height": 333}
ZOOMED_DESKTOP = {**DESKTOP, "width": 683, "height": 384}
BLAST = {"effect": "overpressure", "proba": "E", "sels": 20, "sel": 30, "sei": 110, "glass": 220}
PHENOMENA = [
    ((0, 0), {"id": "Secret1", "effect": "thermal", "proba": "D", "sels": 40, "sel": 60, "sei": 100}),
    ((0, 0), {"id": "Secret2", **BLAST, "wave": "shock"}),
]
ZONING = [
    (shapely.box(-230, -230, 80, 0), {"zone": "r1", "libelle": "Les Forges"}),
    (shapely.box(80, -230, 230, 0), {"zone": "b2", "libelle": "Le Bourg"}),
    (shapely.box(20, -40, 40, -20), {"zone": "De1", "libelle": "Rue du Moulin"}),
    *((shapely.box(-200 + 5 * i, 10, -195 + 5 * i, 30), {"zone": f"B{i + 1}"}) for i in range(24)),
]
# 28 m by 41 m, with a corner of 0.3 m by 0.2 m in r1.
SLIVERED = shapely.box(80, -61, 108, -20).union(shapely.box(79.7, -20.2, 80, -20))
PARCELS = [
    (SLIVERED, {"id": "91216000AB0012"}),
    (shapely.box(20, -40, 60, -20), {"id": "91216000AB0001"}),
    (shapely.box(400, 0, 420, 20), {"id": "91216000AB0013"}),  # beyond every effect
    (shapely.box(0, 150, 20, 170), {"id": "91216000AC0012"}),  # reached, and in no zone of the plan
    (shapely.box(-200, 10, -80, 30), {"id": "91216000ZA0500"}),  # in 24 zones
    (shapely.box(120, -60, 140, -40), {"section": "C", "numero": "4"}),
    (shapely.box(140, -60, 160, -40), {"section": "C", "numero": "45"}),
]
HOUSES = [shapely.box(90, -50, 100, -40), shapely.box(45, -35, 55, -25)]
IN_SIGHT = """((box) => box.height > 0 && box.top >= 0 && box.bottom <= innerHeight + 1 && box.right <= innerWidth + 1)(
  document.querySelector(%r).getBoundingClientRect())"""
BROKEN_WORDS = """(() => {
  const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
  while (texts.nextNode()) {
    if (texts.currentNode.parentNode.closest('script')) continue;
    for (const word of texts.currentNode.data.matchAll(/\\p{L}+/gu)) {
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      const boxes = [...range.getClientRects()];
      if (boxes.length > 1 || boxes[0]?.right > innerWidth) broken.push(word[0]);
    }
  }
  return broken;
})()"""


def written(path, study):
    with language("fr"):
        webmap.write(path, study, "Plan fictif", Log())
    return path


def study_of(**more):
    return studied(
        INPUT=layer(PHENOMENA), PARCELS=layer(PARCELS), BUILDINGS=layer([(own, {}) for own in HOUSES]), **more
    )


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return written(tmp_path_factory.mktemp("plan") / "map.html", study_of(ZONING=layer(ZONING)))


@pytest.fixture
def tab(chromium):
    yield chromium
    chromium.settle()
    assert chromium.errors == []


def title(tab):
    return tab.value("document.querySelector('#answer h2')?.textContent")


def offered(tab):
    return re.findall(r"Parcelle (\w+ \d+)", tab.text("#matches"))


def go(tab, script):
    tab.value(f"new Promise((done) => {{ addEventListener('popstate', () => done(), {{once: true}}); {script} }})")


def test_back_and_forward_go_through_the_answers(tab, page):
    tab.open(page, link="#91216000AB0012")
    x, y = tab.middle("#map")
    for _ in range(2):  # the same answer twice is one step
        tab.tap(x + 36 * tab.value("map.camera.scale"), y + 10 * tab.value("map.camera.scale"))
    tab.tap(x, y + 30 * tab.value("map.camera.scale"))
    tab.search("12")
    seen = []
    for step in ("back", "back", "back", "forward", "forward", "forward"):
        go(tab, f"history.{step}()")
        seen.append(title(tab) or offered(tab))
    point, tapped = "Au point marqué", "Parcelle C 4"
    assert seen == [point, tapped, "Parcelle AB 12", tapped, point, ["AB 12", "AC 12"]]


def test_a_sliver_does_not_hide_the_main_zone(tab, page):
    tab.open(page, PHONE, "#91216000AB0012")
    assert tab.text(".verdict") == (
        "Surtout en zone b2 : Le Bourg (plus de 99,9 % de la parcelle) "
        "En partie en zone r1 : Les Forges (0,06 m² sur 1 148) "
        "Ses bâtiments sont, au plus strict, en zone b2. " + tab.text("footer strong")
    )
    assert tab.value(IN_SIGHT % ".verdict")
    answer = tab.text("#answer")
    assert "règles de la plus stricte" in answer and "dans aucun secteur" in answer and "rachète" not in answer


def test_every_answer_says_what_it_means(tab, page):
    tab.open(page)
    tab.search("AB 1")
    assert "Secteur De1 : Rue du Moulin (50 % de la parcelle)" in tab.text(".verdict")
    assert "Aucun secteur ne touche ses bâtiments" in tab.text(".verdict") and "rachète" in tab.text("#answer")
    tab.search("AB 13")
    assert "a bien été étudié" in tab.text(".verdict") and "ni interdiction ni travaux" in tab.text(".verdict")
    tab.search("AC 12")
    assert "dans aucune zone. Consultez la mairie" in tab.text(".verdict") and "ni travaux" not in tab.text("#answer")
    tab.search("C 4")
    assert "aucun bâtiment" in tab.text(".verdict")
    assert "Secret" not in page.read_text("utf-8")


def test_an_incomplete_map_clears_no_place(tab, tmp_path):
    study = study_of()
    tab.open(written(tmp_path / "map.html", replace(study, caveats=[omissions.MISSING_ZONES])), link="#91216000AB0013")
    assert "la carte est incomplète" in tab.text(".verdict") and "ni travaux" not in tab.text("#answer")


def test_a_notice_gives_its_recommendation_and_no_land_measure(tab, tmp_path):
    site = layer([(shapely.box(-10, -10, 10, 10), {})])
    tab.open(written(tmp_path / "map.html", study_of(KIND="pac", SITE=site)), link="#91216000AB0001")
    answer = tab.text("#answer")
    assert "Ce que l’État préconise" in answer and "Ses bâtiments sont, au plus strict, en zone r." in answer
    assert not re.search("xpropri|délaiss|travaux|undefined", answer)


def test_objectives_are_maps_and_part_of_the_answer(tab, page):
    """AB 12 lies from 82 to 124 m of the source: in the SEI of the fire and of the blast."""
    tab.open(page, link="#91216000AB0012")
    objectives = tab.text("#objectives")
    assert re.findall(r": (\d+ \S+) \(", objectives) == ["140 mbar", "5 kW/m²"] and "onde de choc" in objectives
    tab.value("pick([0, -200].map((metres, axis) => metres + study.perimeter.box[axis] + 220))")
    assert re.findall(r": (\d+ \S+) \(", tab.text("#objectives")) == ["35 mbar"]
    tab.value("byId('views').focus()")
    for _ in range(2):
        tab.press("ArrowDown")
    assert "onde de choc" in tab.text("#shown") and "140 mbar" in tab.text("#legend")


def test_references_as_people_write_them(tab, page):
    tab.open(page)
    for words in (
        *("parcelle 12 section AB", "Parcelle n°12 de la section AB", "91 216 AB 12", "91 216 000 AB 0012"),
        *("12 AB", "section AB parcelle 12, commune 91216", "91216000ab0012"),
    ):
        tab.value("choose(null)")
        tab.search(words)
        assert title(tab) == "Parcelle AB 12", words
    for words, first in (("AB 21", "AB 1"), ("AD 12", "AB 12"), ("AB 12 Épinay", "AB 12"), ("91216000AB001", "AB 12")):
        tab.search(words)
        assert title(tab) is None and first in offered(tab), words
    tab.search("91217 AB 12")
    assert title(tab) is None and offered(tab)[0] == "AB 12"


def test_no_cut_link_opens_another_parcel(tab, page):
    tab.open(page)
    for link, name in tab.value("study.parcels.map((parcel) => [parcel.link, parcel.name])"):
        for length in range(1, len(link) + 1):
            go(tab, f"location.hash = {link[:length]!r}")
            assert title(tab) in (None, f"Parcelle {name}"), link[:length]
        assert title(tab) == f"Parcelle {name}"
    go(tab, "location.hash = 'C-45'")  # as earlier pages wrote it
    assert title(tab) == "Parcelle C 45"
    go(tab, "location.hash = 'C-4'")
    assert offered(tab) == ["C 4", "C 45"] and "lien est incomplet" in tab.text("#matches")


def test_the_legend_is_one_tap_away_on_a_phone(tab, page):
    tab.open(page, PHONE, "#91216000AB0012")
    tab.tap(*tab.middle("#unfold"))
    tab.settle(0.1)
    assert tab.value(IN_SIGHT % "#legend li") and tab.value(IN_SIGHT % "#map")
    tab.tap(*tab.middle("#map"))
    assert not tab.value(IN_SIGHT % "#legend li") and title(tab) == "Parcelle AB 12"


@pytest.mark.parametrize("screen", [ZOOMED_PHONE, ZOOMED_DESKTOP], ids=["phone", "desktop"])
def test_at_200_percent_words_stay_whole_and_the_answer_has_the_focus(tab, page, screen):
    tab.open(page, screen, "#91216000AB0012")
    tab.settle(0.05)
    assert tab.value("document.activeElement.id") == "answer" and tab.value(IN_SIGHT % "#answer h2")
    assert tab.value(BROKEN_WORDS) == []
    tab.search("AB 1")
    assert tab.value("document.activeElement.id") == "answer" and tab.value(IN_SIGHT % "#answer h2")


def test_the_longest_answer_prints_on_one_page(tab, page, tmp_path):
    tab.open(page, PHONE, "#91216000ZA0500")
    (sheet,) = pdf_pages(tab.save(tmp_path / "sheet.pdf"))
    assert "B24" in sheet and "Légende" in sheet and "Copier" not in sheet
    assert tab.value(IN_SIGHT % "#map")


def test_the_link_is_copied_or_else_selected(tab, page):
    tab.open(page, link="#91216000AB0013")
    link = f"{page.as_uri()}#91216000AB0013"
    tab.send("Emulation.setFocusEmulationEnabled", enabled=True)
    tab.tap(*tab.middle("#copy"))
    tab.settle(0.2)
    assert tab.text("#copied") == "Le lien est copié."
    tab.value("byId('query').focus()")
    tab.send("Input.dispatchKeyEvent", type="keyDown", commands=["paste"])
    assert tab.value("byId('query').value") == link
    tab.value("delete Navigator.prototype.clipboard")  # as on a server without https
    tab.tap(*tab.middle("#copy"))
    assert tab.value("getSelection().toString()") == link
