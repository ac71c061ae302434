"""map.html, as a reader uses it in Chromium."""

import csv
import json
import random
import re
import zipfile
from dataclasses import replace

import make_zip
import pyproj
import pytest
import shapely
from browser import DESKTOP, PHONE
from dossiers import table
from effectzones.engine.messages.log import Log
from effectzones.engine.messages.text import language
from effectzones.processing_provider.dossier import webmap
from harness import ROOT, example, layer, pdf_pages, pixels, shared
from studies import studied

pytestmark = pytest.mark.xdist_group("webmap")
SCREENS = pytest.mark.parametrize("screen", [PHONE, DESKTOP], ids=["phone", "desktop"])
ANSWER = """({
  title: document.querySelector('#answer h2').textContent,
  link: document.querySelector('#answer a')?.hash,
  facts: document.querySelector('#answer .facts')?.textContent,
  verdict: document.querySelector('#answer .verdict').textContent,
  zones: [...document.querySelectorAll('#answer .verdict b')].map((code) => code.textContent),
  danger: document.querySelector('#danger')?.textContent,
  lines: Object.fromEntries([...document.querySelectorAll('#answer ul[class]')].map((list) => [
    list.className,
    [...list.children].map((line) => [line.querySelector('b').textContent, line.querySelector('.share')?.textContent]),
  ])),
})"""


@pytest.fixture
def tab(chromium):
    """Whatever a test does, the page asks for nothing but itself, and reports no error."""
    yield chromium
    chromium.settle()
    assert chromium.errors == [] and [url.split(":")[0] for url in chromium.requests] == ["file"]


def written(path, study, title="Plan fictif", code="fr"):
    with language(code):
        webmap.write(path, study, title, Log())
    return path


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("webmap") / "dossier"
    study = studied(True, **example(PAPER="A4", PUBLIC=True, SHEET_SCALE=10_000, OUTPUT=folder))
    return written(folder / "map.html", study)


def street(**more):
    """A fire at the origin, a slow one 1 km east, and parcels of 20 m by 10 m whose answers are plain."""
    fire = {"effect": "thermal", "proba": "D", "sels": 200, "sel": 300, "sei": 400}
    sources = [
        ((0, 0), {"id": "Poudrière", "name": "Dépôt secret", "kinetics": "fast", **fire}),
        ((1000, 0), {"id": "Bac", "name": "Gazole", "kinetics": "slow", **fire}),
    ]
    parcels = {
        "01999000AB0012": (295, 0),  # a quarter of it within 300 m
        "01999000AB0120": (0, 350),
        "019990000B0012": (0, -250),
        "01999123AB0007": (1000, 350),
        "01998000AB0007": (0, 600),
    }
    cadastre = [
        (shapely.box(x, y - 5, x + 20, y + 5), {"id": name, "owner": "Mme Dupont"}) for name, (x, y) in parcels.items()
    ]
    return {"INPUT": layer(sources), "PARCELS": layer(cadastre, name="Voisins gênants"), **more}


@pytest.fixture(scope="module")
def study():
    return studied(**street())


@pytest.fixture(scope="module")
def page(study, tmp_path_factory):
    return written(tmp_path_factory.mktemp("street") / "map.html", study)


def figure(text):
    return float(re.sub(r"\s", "", re.match(r"[\d\s,]+", text)[0]).replace(",", "."))


def compare(answer, row):
    def cell(name):
        return row[name].strip('="')

    assert (
        answer["title"] == f"Parcelle {cell('Section')} {cell('Numéro')}" and answer["link"] == f"#{cell('Parcelle')}"
    )
    assert figure(answer["facts"].split("· ")[-1]) == figure(row["Surface (m²)"])
    zones, levels = answer["lines"].get("zoning zoning", []), answer["lines"].get("hazard all", [])
    listed = [part.split(" ", 1) for part in row["Parts par zone"].split(" / ") if part]
    assert [(zone, figure(share)) for zone, share in zones] == [(zone, figure(share)) for zone, share in listed]
    assert answer["zones"][-1:] == row["Zone la plus stricte"].split()
    level = re.search(r"élevé est (\S+)\s:", answer["danger"])
    assert (level[1] if level else "") == row["Niveau d’aléa"]
    assert zones or "dans le périmètre" in answer["verdict"]
    exposed = sum(figure(share) for _, share in levels)
    assert exposed == pytest.approx(figure(row["Part exposée (%)"]), abs=0.1 * len(levels))
    for effect, column in (("thermal", "Thermique"), ("overpressure", "Surpression"), ("toxic", "Toxique")):
        assert answer["lines"].get(f"hazard {effect}", [[""]])[0][0] == row[column]


@SCREENS
def test_a_hundred_parcels_answer_as_their_list_does(tab, dossier, screen):
    """Each parcel is searched for; the next is then reached by its true offset on the ground, and tapped."""
    listed = list(csv.DictReader(dossier.with_name("parcels.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))
    chosen = random.Random(1).sample(listed, 100)
    to_ground = pyproj.Transformer.from_crs("EPSG:2154", "+proj=tmerc +lon_0=2 +datum=WGS84", always_xy=True)
    shapes = {
        row["ez_stake"]: shapely.transform(row["geometry"], lambda xy: list(zip(*to_ground.transform(*xy.T))) + 0 * xy)
        for row in table(dossier.parent, "exposed_parcels")
    }
    tab.open(dossier, screen)
    x, y = tab.middle("#map")
    tab.value("map.redraw = map.slide = () => {}")  # the answers do not need the drawing, which takes most of the time
    for row, following in zip(chosen, chosen[1:] + chosen[:1]):
        tab.search(" ".join(row[name].strip('="') for name in ("Section", "Numéro")))
        compare(tab.value(ANSWER), row)
        here, there = (shapes[own["Parcelle"].strip('="')] for own in (row, following))
        start, end = here.envelope.centroid, there.point_on_surface()
        east, north = end.x - start.x, end.y - start.y
        tab.value(f"map.camera.scale = 20; map.move({-20 * east - 40}, {20 * north + 30})")
        tab.tap(x - 40, y + 30)
        compare(tab.value(ANSWER), following)
    assert len({row["Zone la plus stricte"] for row in chosen}) > 1
    assert tab.value("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
        screen["width"],
        screen["height"],
    ]


def test_the_real_cadastre(tab, tmp_path):
    fire = {"id": "A", "effect": "thermal", "proba": "D", "sels": 80, "sel": 140, "sei": 220}
    cadastre = shared("data/cadastre-91216-parcelles.json")
    study = studied(INPUT=layer([((650_000, 6_841_900), fire)], "EPSG:2154"), PARCELS=cadastre, PUBLIC=True)
    page = written(tmp_path / "map.html", study)
    ids = {feature["properties"]["id"] for feature in json.loads(cadastre.read_text("utf-8"))["features"]}
    assert page.stat().st_size < 3e6 and set(re.findall(r"91216000\w{6}", page.read_text("utf-8"))) == ids
    tab.open(page, PHONE, "#91216000AK0589")
    assert tab.value(ANSWER)["title"] == "Parcelle AK 589"


def test_what_a_reader_may_type(tab, page):
    tab.open(page)
    for words, parcel in (
        *((words, "01999000AB0012") for words in ("AB 12", "ab12", "AB-0012", "Section AB, n° 12", "000 AB 12")),
        *((words, "019990000B0012") for words in ("B 12", "0B 0012", "01999 000 0B 0012")),
        *((words, "01999123AB0007") for words in ("01999 AB 7", "123 AB 7")),
        ("120", "01999000AB0120"),
    ):
        tab.value("choose(null)")
        tab.search(words)
        assert tab.value(ANSWER)["link"] == tab.value("location.hash") == f"#{parcel}", words
    tab.search("AB 7")
    assert re.findall(r"Commune (\d+)", tab.text("#matches")) == ["01998", "01999"] and not tab.text("#answer")
    tab.tap(*tab.middle("#matches button"))
    assert tab.value(ANSWER)["verdict"].startswith("Cette parcelle est hors du périmètre d’étude.")
    tab.search("AB 13")
    assert "ne veut pas dire" in tab.text("#matches") and not tab.text("#answer") and not tab.value("location.hash")


def test_a_link_and_its_printed_sheet(tab, page, tmp_path):
    tab.open(page, link="#01999000AB0012")
    lines = tab.value(ANSWER)["lines"]
    for view, codes in (("zoning zoning", "r b"), ("hazard all", "F M"), ("envelopes thermal", "SEL SEI")):
        assert [code for code, _ in lines[view]] == codes.split()
        assert [figure(share) for _, share in lines[view]] == pytest.approx([25, 75], abs=0.8)
    (sheet,) = pdf_pages(tab.save(tmp_path / "sheet.pdf"))
    assert all(words in sheet for words in ("Plan fictif", "01999000AB0012", "Légende", "point de départ"))
    assert "Chercher" not in sheet
    top = pixels(tmp_path / "sheet.pdf")[40:170]
    assert (top[..., 0] - top[..., 2] > 40).mean() > 0.2 and (top[..., 2] - top[..., 0] > 40).mean() > 0.2
    tab.value("location.hash = '01999123AB0007'")
    tab.settle()
    assert "phénomènes lents l’atteignent" in tab.text("#answer") and "cinétique lente SEI" in tab.text("#answer")
    tab.value("location.hash = '%E0%A4%A'")
    tab.settle()
    assert "lien est incomplet" in tab.text("#matches")


def test_the_keyboard_alone(tab, page):
    tab.open(page)
    tab.search("AB 12")
    tab.value("byId('query').focus()")
    stops = []
    for _ in range(8):
        tab.press("Tab")
        stops.append(tab.value("document.activeElement.id || document.activeElement.textContent"))
        if stops[-1] == "views":
            tab.press("ArrowDown")
            tab.press("ArrowDown")
    assert stops == ["Chercher", "views", "key", "closer", "farther", "whole", "map", "answer"]
    assert "TF – très fort" in tab.text("#legend")
    tab.value("byId('map').focus()")
    for key in ("-", "-", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Enter"):  # 120 m west, at 1.5 pixels a metre
        tab.press(key)
    assert tab.value(ANSWER)["title"] == "Au point marqué" and tab.value(ANSWER)["lines"]["zoning zoning"][0][0] == "R"


def test_fingers_drag_and_pinch_without_choosing(tab, page):
    tab.open(page, PHONE)
    (x, y), before = tab.middle("#map"), tab.value("map.camera")
    for step in (("Start", (x, y)), ("Move", (x - 50, y + 20)), ("End",)):
        tab.touch(*step)
    for step in (("Start", (x - 30, y), (x + 30, y)), ("Move", (x - 90, y), (x + 90, y)), ("End",)):
        tab.touch(*step)
    after, scale = tab.value("map.camera"), before["scale"]
    assert [after["x"] - before["x"], after["y"] - before["y"]] == pytest.approx([50 / scale, -20 / scale], abs=0.1)
    assert after["scale"] == pytest.approx(3 * scale) and "Touchez la carte" in tab.text("#answer")


def test_levels_differ_without_their_colours(tab, dossier):
    tab.open(dossier)
    drawn = tab.value(
        """study.views.map((view) => view.bands.map(
            (band) => swatch({ ...band, colour: '#fff', opacity: 1 }).toDataURL()))"""
    )
    assert 7 in map(len, drawn) and all(len(set(view)) == len(view) for view in drawn)


def test_users_text_stays_text(tab, tmp_path):
    text = '</script><!--<script><img src="x.png"> $code {code} & </title>'
    parcels = layer([(shapely.box(0, 0, 50, 50), {"section": text, "numero": "1"})])
    tab.open(written(tmp_path / "map.html", studied(**street(PARCELS=parcels)), text))
    tab.search("1")
    assert tab.text("h1") == tab.value("document.title") == text
    assert tab.value(ANSWER)["title"].lower() == f"parcelle {text} 1"
    assert tab.value("[document.images.length, document.scripts.length]") == [0, 2]


def test_it_is_public_whatever_the_dossier(study, page, tmp_path):
    assert (
        not study.public and page.read_bytes() == written(tmp_path / "p", studied(**street(PUBLIC=True))).read_bytes()
    )
    assert not re.search("Poudri|secret|Gazole|Dupont|Voisins", page.read_text("utf-8"))


def test_parcels_without_a_reference_or_with_the_same(tab, tmp_path):
    places = ((0, "01999000AB0001"), (600, "01999000AB0001"), (-350, None))
    parcels = layer([(shapely.box(0, y, 30, y + 30), {"id": name}) for y, name in places])
    tab.open(written(tmp_path / "map.html", studied(**street(PARCELS=parcels))), link="#01999000AB0001")
    assert "Zone R" in tab.text("#answer") and "la même référence" in tab.text("#answer")
    tab.tap(*tab.middle("#answer button"))
    assert "hors du périmètre" in tab.text("#answer")
    tab.value("location.hash = '_3'")
    tab.settle()
    assert tab.value(ANSWER)["title"] == "Parcelle sans référence" and "Zone b" in tab.text("#answer")


def test_envelopes_alone_in_english(tab, study, tmp_path):
    bare = replace(study, layers={"envelopes": study.layers["envelopes"].where(kinetics="fast")})
    tab.open(written(tmp_path / "map.html", bare, code="en"), PHONE)
    assert tab.text("#views") == "Intensities – Thermal" and "without a cadastre" in tab.text("#answer")
    assert tab.value("[document.documentElement.lang, byId('finder').hidden]") == ["en", True]
    tab.tap(*tab.middle("#map"))
    assert tab.text("#answer").endswith("Thermal SELS – significant lethal effects") and "zoning" not in tab.text(
        "body"
    )


def test_parcels_under_intensities_alone(tab, study, tmp_path):
    """As a hazard study has them."""
    bare = replace(study, layers={name: study.layers[name] for name in ("envelopes", "perimeter", "parcels")})
    tab.open(written(tmp_path / "map.html", bare), link="#01999000AB0120")
    answer = tab.value(ANSWER)
    assert "dans le périmètre d’étude" in answer["verdict"] and "un permis peut être refusé" in answer["verdict"]
    assert answer["lines"] == {"envelopes thermal": [["SEI", "100\u00a0% de la parcelle"]]}
    tab.search("01998 AB 7")
    assert "hors du périmètre" in tab.text("#answer")


def test_the_pages_files_are_shipped(tmp_path):
    sources = {path.relative_to(ROOT).as_posix() for path in (ROOT / "engine/report/page").iterdir()}
    with zipfile.ZipFile(make_zip.build(tmp_path)) as archive:
        assert len(sources) > 3 and {f"effectzones/{name}" for name in sources} <= set(archive.namelist())
    assert '"effectzones.engine.report" = ["page/*"]' in (ROOT / "pyproject.toml").read_text()
