"""What a permit sheet says of façades, of several zones, and in public."""

import math
import re

import numpy as np
import pytest
import shapely
from effectzones.engine.planning.bearings import facades_of
from harness import layer, one, output, pdf_pages, refusal, rows, run

BLAST = {"effect": "overpressure", "proba": "E", "sels": 10, "sel": 20, "sei": 100}


def sheet(folder, **parameters):
    results = run("permit", LANGUAGE="en", REPORT=folder / "sheet.pdf", **parameters)
    (page,) = pdf_pages(folder / "sheet.pdf")
    return page, results.warnings


@pytest.fixture(scope="module")
def zones(tmp_path_factory):
    path = tmp_path_factory.mktemp("exposure") / "zones.gpkg"
    run("zones", INPUT=one(**BLAST), OUTPUT=path)
    return path


def test_no_point_of_a_facade_sees_a_source_at_a_smaller_angle():
    chance = np.random.default_rng(7)
    for _ in range(40):
        source = shapely.LineString(chance.uniform(-60, 60, (2, 2)))
        targets = np.linspace(*source.coords, 300)
        for facade in facades_of(shapely.Polygon(chance.uniform(-50, 50, (3, 2))))[0]:
            rays = (targets[:, None] - np.linspace(*facade.line.coords, 300)).reshape(-1, 2)
            turns = np.degrees(np.arctan2(*rays.T)) - facade.normal_deg
            least = np.abs((turns + 180) % 360 - 180).min()
            assert least - 1 < facade.angle_to(source) <= least + 1e-6


def test_a_long_facade_faces_a_source_at_its_end(zones, tmp_path):
    page, _ = sheet(tmp_path, INPUT=zones, PLOT=one(shapely.box(-2, 15, 120, 30)))
    # North: 180° - atan(120 / 30). East: 180° - atan(30 / 120). West: 90° + atan(2 / 30).
    assert "15 104° 165° 0° 93°" in page


def test_a_cloud_may_explode_anywhere_within_its_drift(tmp_path):
    cloud = one(model="cloud", fuel="propane", mass_kg=300, strength=6, drift_m=60)
    page, _ = sheet(tmp_path, INPUT=run("zones", INPUT=cloud)["OUTPUT"], PLOT=one(shapely.box(100, 0, 110, 10)))
    south = math.floor(90 - math.degrees(math.asin(60 / 100)))
    assert re.search(rf"\(W\) 100 \d+° \d+° {south}° 0°", page)


def test_the_sources_of_two_operators_may_share_an_id(tmp_path):
    fire = {"id": "1", "model": "fire", "flame_m": 20, "proba": "C"}
    sheds = [(shapely.box(0, 0, 20, 60), "Alpha"), (shapely.box(25, 38, 90, 50), "Beta")]
    sources = layer([(shed, {**fire, "operator": operator}) for shed, operator in sheds])
    zones = run("zones", INPUT=sources)["OUTPUT"]
    page, _ = sheet(tmp_path, INPUT=zones, SOURCES=sources, PLOT=one(shapely.box(28, 22, 36, 28)))
    assert "1 (Beta) Steady heat 0° (N) 10" in page and "1 (Alpha) Steady heat 270° (W) 8" in page


@pytest.mark.parametrize(
    ("codes", "verdict"),
    [
        (("G", "v"), "Zones v, G: read the rules of each"),
        (("b2", "b1"), "Zones b1, b2: read the rules of each"),
        (("b2+L", "B1"), "Zones B1, b2+L: read the rules of each"),
        (("G", "r"), "Zone r: ban"),
    ],
)
def test_a_zone_that_is_not_outranked_is_in_the_verdict(zones, tmp_path, codes, verdict):
    halves = (shapely.box(0, 0, 39, 100), shapely.box(39, 0, 100, 100))
    zoning = layer([(half, {"zone": code}) for half, code in zip(halves, codes)])
    assert verdict in sheet(tmp_path, INPUT=zones, ZONING=zoning, PLOT=one(shapely.box(20, 20, 40, 40)))[0]


def test_a_public_sheet_has_no_angle_that_locates_a_source(zones, tmp_path):
    page, _ = sheet(tmp_path, INPUT=zones, PLOT=one(shapely.box(40, 25, 50, 35)), PUBLIC=True)
    assert "S1 Overpressure SW 90° 135° 45° 0°" in page
    assert all(int(angle) % 45 == 0 for angle in re.findall(r"(\d+)°", page))


def test_a_plot_far_from_stored_objectives_is_flagged(zones):
    objectives = run("objectives", INPUT=zones)["OUTPUT"]
    assert "over 5 km" in run("permit", INPUT=objectives, PLOT=one((9000, 0))).warnings


def test_the_objectives_of_one_plot_do_not_answer_for_another(zones):
    own = run("permit", INPUT=zones, PLOT=one(shapely.box(40, 25, 50, 35)))["OUTPUT"]
    assert [(row["level"], row["plot_share"]) for row in rows(own)] == [(140, 1)]
    assert "one plot alone" in refusal("permit", INPUT=own, PLOT=one((-40, 0)))


@pytest.mark.parametrize("column", ["glass", "z5"])
def test_a_table_of_broken_glass_alone_does_not_promise_50_mbar_at_the_source(column):
    zones = run("zones", INPUT=one(effect="overpressure", **{column: 100}))["OUTPUT"]
    assert [row["status"] for row in output("permit", INPUT=zones, PLOT=one((5, 0)))] == ["unknown"]
