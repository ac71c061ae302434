"""A dossier that reuses the results of an earlier one is the same as a fresh one, whatever was edited."""

import copy
import sqlite3
import subprocess
import zipfile
from contextlib import closing

import numpy as np
import pytest
import shapely
from effectzones.engine import pipeline
from effectzones.engine.geometry.cache import Cache
from effectzones.engine.geometry.rasters import Raster
from effectzones.processing_provider.layouts import page, pictures
from effectzones.processing_provider.styles import symbols
from harness import layer, pdf_pages, run, wall
from qgis.core import QgsPalLayerSettings
from rulebooks import rulebook

pytestmark = pytest.mark.xdist_group("kept results")
CRS, ORIGIN = "EPSG:2154", (612_000, 6_770_000)
SCENE = {
    "phenomena": {
        "hall": (shapely.box(0, 0, 20, 10), {"id": "hall", "model": "fire", "burn_rate": 0.03, "proba": "D"}),
        "store": (shapely.Point(32, 0), {"id": "store", "name": "Store", "model": "tnt", "mass_kg": 5, "proba": "E"}),
        # It sets the perimeter, so that the maps keep their extent.
        "flare": (shapely.Point(0, -9), {"id": "flare", "effect": "thermal", "sei": 200, "proba": "E"}),
    },
    "wall_m": 4.0,
    "site": shapely.box(-15, -15, 45, 22),
    "parcels": [(shapely.box(x, y, x + 40, y + 40), {"id": f"P{x}{y}"}) for x in (-40, 0, 40) for y in (25, 65)],
    "date": "2030-01-01",
    "options": {"PAPER": "A4", "DPI": 50, "CELL_SIZE": 4, "SHEET_SCALE": 1000, "PER_PHENOMENON": True},
}


@pytest.fixture(scope="module", autouse=True)
def fixed_labels():
    """Where labels crowd each other, QGIS moves them differently in two fresh runs. So each gets a single place."""
    labeling = symbols.QgsVectorLayerSimpleLabeling

    def fixed(settings):
        settings.placement, settings.displayAll = QgsPalLayerSettings.Placement.OverPoint, True
        return labeling(settings)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(symbols, "QgsVectorLayerSimpleLabeling", fixed)
        patch.setattr(pictures, "_MAP_PIXELS", 500)  # for speed
        yield


def placed(features, name):
    moved = [(shapely.transform(shape, lambda xy: xy + ORIGIN), row) for shape, row in features]
    return layer(moved, CRS, name)


def make(scene, folder, caches):
    """The dossier of a scene, and the warnings of its run. Its site file is `site.gpkg`, beside it."""
    site_file = folder.with_name("site.gpkg")
    if not site_file.exists():
        run(
            "sitefile",
            INPUT=placed(scene["phenomena"].values(), "phenomena"),
            WALLS=placed([wall((-10, 14), (50, 14), height=scene["wall_m"], stops="both")], "walls"),
            SITE=placed([(scene["site"], {})], "site"),
            OUTPUT=site_file,
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "SITE_CACHES", caches)
        patch.setattr(page, "today", lambda: scene["date"])
        parcels = placed(scene["parcels"], "parcels")
        return run("study", SITE_FILE=site_file, PARCELS=parcels, OUTPUT=folder, **scene["options"]).warnings


def content(folder):
    """Every table, text, picture and raster; and each page of maps as an image."""
    found = {}
    for path in sorted(folder.iterdir()):
        if path.name == "note.pdf":
            found[path.name] = pdf_pages(path)
        elif path.suffix == ".pdf":
            images = subprocess.run(["pdftoppm", "-r", "50", path], capture_output=True, check=True).stdout
            words = [sorted(text.split()) for text in pdf_pages(path)]  # QGIS writes labels in any order
            found[path.name] = words, images
        elif path.suffix in (".odt", ".xlsx"):
            with zipfile.ZipFile(path) as archive:
                found[path.name] = {name: archive.read(name) for name in archive.namelist()}
        elif path.suffix == ".gpkg":
            with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as package:
                names = {name for (name,) in package.execute("select table_name from gpkg_contents")}
                for name in names - {"effectzones", "layer_styles"}:  # checksums, and styles with random ids
                    found[name] = package.execute(f"select * from {name}").fetchall()
        elif path.suffix != ".qgz":
            found[path.name] = path.read_bytes()
    return found


def differences(folder, other):
    found, expected = content(folder), content(other)
    assert {"maps.pdf", "note.pdf", "map.html"} < found.keys() == expected.keys() and len(found) > 10
    return [name for name in expected if found[name] != expected[name]]


@pytest.fixture(scope="module")
def caches(tmp_path_factory):
    """The caches of a first dossier. Each test adds to them, as one edit follows another."""
    kept = pipeline.Caches()
    make(SCENE, tmp_path_factory.mktemp("first") / "dossier", kept)
    return kept


def edited(kind, folder):
    scene, chance = copy.deepcopy(SCENE), np.random.default_rng(list(kind.encode()))
    (_, hall), (_, store) = scene["phenomena"]["hall"], scene["phenomena"]["store"]
    if kind == "mass":
        store["mass_kg"] = int(chance.integers(8, 20))
    elif kind == "fire":
        hall["burn_rate"] = round(chance.uniform(0.04, 0.06), 3)
    elif kind == "place":
        scene["phenomena"]["store"] = shapely.Point(chance.integers(25, 31), chance.integers(2, 9)), store
    elif kind == "wall":
        scene["wall_m"] = float(chance.integers(6, 12))
    elif kind == "class and id":
        hall["proba"], store["id"] = str(chance.choice(list("ABC"))), "magazine"
    elif kind == "boundary":
        scene["site"] = shapely.box(-15, -15, chance.integers(50, 70), 22)
    elif kind == "parcel's number":
        scene["parcels"][chance.integers(6)][1]["id"] = "Q1"
    elif kind == "parcel's outline":
        scene["parcels"][0] = shapely.box(-chance.integers(45, 60), 25, 0, 65), scene["parcels"][0][1]
    elif kind == "language":
        scene["options"]["LANGUAGE"] = "en"
    elif kind == "rulebook":
        cells = {"Hazard levels!C4": "M+", "Raw zoning!B5": "B"}
        scene["options"]["RULEBOOK"] = rulebook(folder / "rules.xlsx", ["hazard", "zoning"], cells)
    elif kind == "public":
        scene["options"]["PUBLIC"] = True
    elif kind == "texts":
        store["name"], scene["date"] = "Magazine", "2031-02-03"
        scene["options"].update(REVISION="A", TITLE="Another title")
    return scene


EDITS = ["mass", "fire", "place", "wall", "class and id", "boundary", "parcel's number", "parcel's outline"]


@pytest.mark.parametrize("kind", [*EDITS, "language", "rulebook", "public", "texts"])
def test_after_an_edit_the_dossier_is_that_of_a_fresh_run(caches, kind, tmp_path):
    scene = edited(kind, tmp_path)
    warnings = make(scene, tmp_path / "again", caches)
    assert warnings == make(scene, tmp_path / "fresh", pipeline.Caches())
    assert differences(tmp_path / "again", tmp_path / "fresh") == []


def test_a_raster_that_an_edit_leaves_alone_is_not_computed_again(caches, tmp_path, monkeypatch):
    computed, blocks = set(), Raster.blocks
    monkeypatch.setattr(Raster, "blocks", lambda raster, *more: computed.add(raster.kind) or blocks(raster, *more))
    scene = copy.deepcopy(SCENE)
    scene["phenomena"]["store"][1]["mass_kg"] = 6
    make(scene, tmp_path / "again", caches)
    written = {path.stem for path in (tmp_path / "again").glob("*.tif")}
    assert (computed, written) == ({"overpressure"}, {"overpressure", "flux"})


def test_a_cache_drops_its_oldest_results_until_their_sizes_fit():
    cache = Cache(100)
    for key, size in (("a", 40), ("b", 30), ("c", 20), ("c", 30)):
        cache.put(key, key, size)
    assert cache.get("a") == "a"
    cache.put("d", "d", 50)
    assert [cache.get(key) for key in "abcd"] == ["a", None, None, "d"]
