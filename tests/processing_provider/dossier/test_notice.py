"""The porter à connaissance."""

import csv
import math

import numpy as np
import pytest
import shapely
from dossiers import holding, table, texts
from harness import layer, one, output, pdf_pages, refusal, rows, run
from osgeo import ogr
from rulebooks import rulebook

SITE = shapely.box(-15, -15, 15, 15)
PHENOMENA = [
    ((0, 0), {"id": "Zeta1", "name": "Réacteur secret", "effect": "overpressure", "proba": "D", "kinetics": "fast"}),
    ((90, 0), {"id": "Zeta2", "name": "Bac secret", "effect": "thermal", "proba": "E", "kinetics": "slow"}),
]
RADII = [{"sels": 30, "sel": 45, "sei": 70, "glass": 140}, {"sels": 40, "sel": 80, "sei": 120, "glass": None}]
ZONES = ["RrBb", "rBbb"]  # of each phenomenon's radii
PARCELS = {1: (-28, -4, -20, 4), 2: (86, -4, 94, 4), 3: (-10, -10, 0, 0), 4: (-5, 200, 5, 210), 5: (400, 0, 410, 10)}
OPTIONS = {"KIND": "pac", "PAPER": "A4", "DPI": 50}


def inputs():
    parcels = [(shapely.box(*box), {"section": "AB", "numero": str(number)}) for number, box in PARCELS.items()]
    return {
        "INPUT": layer([(place, {**row, **radii}) for (place, row), radii in zip(PHENOMENA, RADII)]),
        "SITE": layer([(SITE, {})]),
        "PARCELS": layer(parcels, name="parcelles"),
        "SETBACKS": layer([((0, 190), {"name": "Silo secret", "distance_m": 25})]),
    }


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notice") / "public"
    results = run("study", **inputs(), **OPTIONS, PUBLIC=True, LANGUAGE="fr", OUTPUT=folder)
    assert results["LETTER"] == str(folder / "letter.odt")
    return folder


def test_each_place_has_the_stricter_of_its_two_zones(public):
    zones = table(public, "pac")
    seen = set()
    for x, y in np.random.default_rng(4).uniform((-150, -150), (220, 150), (1500, 2)):
        reached, near_an_edge = [], False
        for (place, _), radii, letters in zip(PHENOMENA, RADII, ZONES):
            distance = math.dist(place, (x, y))
            reached += [zone for zone, radius in zip(letters, radii.values()) if radius and distance <= radius]
            near_an_edge |= any(0 < distance - radius < 0.11 for radius in filter(None, radii.values()))
        expected = [] if shapely.contains_xy(SITE, x, y) else sorted(reached, key="RrBb".index)[:1]
        if not near_an_edge:
            assert [row["zone"] for row in zones if shapely.contains_xy(row["geometry"], x, y)] == expected
            seen.update(expected)
    assert seen == set("RrBb")
    bands = [(row["classes"], row["zone"]) for row in table(public, "pac_classes")]
    assert bands == [*(("ABCD", zone) for zone in "RrBb"), *(("E", zone) for zone in "rBb")]


def test_a_setback_is_an_outline_without_a_zone(public):
    (setback,) = table(public, "setbacks")
    assert math.pi * 25**2 <= setback["geometry"].area <= math.pi * 25.1**2
    assert not {"intensity", "zone"} & setback.keys()
    assert not any(row["geometry"].intersects(setback["geometry"]) for row in table(public, "pac"))


def test_the_parcels_outside_the_site_are_listed(public):
    with (public / "parcels.csv").open(encoding="utf-8-sig") as file:
        lines = [(line[3], line[5], line[8]) for line in list(csv.reader(file, delimiter=";"))[1:]]
    assert sorted(lines) == [("1", "R", "0"), ("2", "r", "0"), ("4", "", "100")]


def test_the_maps_and_the_letter(public):
    pages = pdf_pages(public / "maps.pdf")
    assert "classes A à D" in pages[1] and "R (SELS)" in pages[1] and "Distance forfaitaire (25 m)" in pages[1]
    assert "classe E" in pages[2] and "r (SELS)" in pages[2] and "R (SELS)" not in pages[2]
    assert "Zones atteintes par une surpression" in pages[4]
    letter = texts(public)["letter.odt"]
    assert "Monsieur le Maire" in letter and "ne pas augmenter la population exposée" in letter
    assert "pas été vérifié" in letter


def test_it_names_no_phenomenon_and_no_land_measure(public):
    for words in ("Zeta", "secret", "xpropri", "élaissement", "elaissement"):
        assert holding(words, public) == set(), words


def test_a_private_one_with_a_rulebook(tmp_path, public):
    path = rulebook(tmp_path / "rules.xlsx", ["pac"], {"Porter à connaissance!C2": "R"})
    more = {"BUILDINGS": layer([(shapely.box(88, -2, 92, 2), {})]), "LAND_RATE": 1, "LANGUAGE": "en"}
    run("study", **inputs(), **OPTIONS, **more, RULEBOOK=path, OUTPUT=tmp_path / "d")
    assert [row["ez_zone"] for row in table(tmp_path / "d", "exposed_buildings")] == ["R"]
    changes = output("changes", BEFORE=public / "study.gpkg", AFTER=tmp_path / "d/study.gpkg")
    assert [(row["before"], row["after"]) for row in changes if row["subject"] == "parcel"] == [("r", "R")]
    assert [row["ez_zone"] for row in table(tmp_path / "d", "exposed_parcels")] == ["R", "R", None]
    found = texts(tmp_path / "d")
    assert "Zeta" in found["report.odt"] and "Zeta" not in found["letter.odt"] and "secret" not in found["letter.odt"]
    assert "Service des risques" in found["letter.odt"] and "not checked" not in found["letter.odt"]
    assert holding("xpropri", tmp_path / "d") == set()
    for name in ("maps.pdf", "map.html"):
        assert "a level or a zone may not follow the usual meaning" in found[name]
    assert "uses corrected tables of the administration" in found["map.html"]
    assert holding("tableaux corrigés", public) == set()


def test_a_site_takes_the_rulebook_and_the_setbacks_of_its_dossier(tmp_path):
    path = rulebook(tmp_path / "rules.xlsx", ["pac"], {"Porter à connaissance!C2": "R"})
    run("study", **inputs(), **OPTIONS, LANGUAGE="en", RULEBOOK=path, OUTPUT=tmp_path / "d")
    path.unlink()
    package = tmp_path / "d/study.gpkg"
    run("sitefile", DOSSIER=package, OUTPUT=tmp_path / "site.gpkg")
    run("study", SITE_FILE=tmp_path / "site.gpkg", OUTPUT=tmp_path / "again")
    parcels = table(tmp_path / "again", "exposed_parcels")
    assert [(row["ez_zone"], row["ez_setback"]) for row in parcels] == [("R", 0), ("R", 0), (None, 1)]
    assert [row["distance_m"] for row in table(tmp_path / "again", "setbacks")] == [25]
    assert "Service des risques" in texts(tmp_path / "again")["letter.odt"]
    (tmp_path / "other-rulebook.xlsx").write_text("mine")
    assert "may hold your work" in refusal("sitefile", DOSSIER=package, OUTPUT=tmp_path / "other.gpkg")

    # As an earlier dossier: the outlines alone, and no record of the checks.
    dataset = ogr.Open(str(package), 1)
    dataset.ExecuteSQL("DELLAYER:given_setbacks")
    dataset.ExecuteSQL("DELETE FROM effectzones WHERE key = 'checked_tables'")
    del dataset
    assert "which it did not keep" in run("sitefile", DOSSIER=package, OUTPUT=tmp_path / "old.gpkg").warnings
    (outline,) = rows(f"{tmp_path / 'old.gpkg'}|layername=setbacks")
    assert outline["distance_m"] is None and outline["geometry"].area == pytest.approx(math.pi * 25**2, rel=0.01)


def test_zones_that_stay_on_the_site(tmp_path):
    source = one(effect="thermal", proba="C", sels=2, sel=4, sei=6)
    given = {**inputs(), "INPUT": source, "SETBACKS": None}
    run("study", **given, **OPTIONS, PUBLIC=True, LANGUAGE="en", OUTPUT=tmp_path / "d")
    assert table(tmp_path / "d", "pac") == []
    assert {"letter.odt", "note.pdf"} <= holding("No zone of effects leaves the site", tmp_path / "d")


def test_what_cannot_be_mapped_is_refused(tmp_path):
    slow = one(effect="thermal", kinetics="slow", sels=20, sel=40, sei=60)
    assert "needs a class" in refusal("study", INPUT=slow, **OPTIONS, OUTPUT=tmp_path / "d")
    given = {**inputs(), "SETBACKS": one()}
    assert "needs distance_m" in refusal("study", **given, **OPTIONS, OUTPUT=tmp_path / "d")
