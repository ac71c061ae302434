"""Site plans as people draw them, and the CRS that their files claim."""

import math

import geopandas
import pytest
import shapely
from drawings import X, Y, dxf, line, text
from effectzones import api
from harness import layer, one, output, refusal, rows, run, whole

HALL = [(0, 0), (100, 0), (100, 60), (0, 60), (0, 0)]
SIDES = [HALL[index : index + 2] for index in range(4)]
OUTLINES = {
    "partition": [*SIDES, [(50, 0), (50, 60)]],
    "gaps": [[(0.004, 0), (100, 0)], [(100, 0.003), (100, 60)], [(100, 60), (0, 60), (0, 0.02)]],
    "one open line": [[*HALL[:4], (0, 0.005)]],
    "overshoots": [[(-0.2, 0), (100.3, 0)], [(100, -0.1), (100, 60.2)], *SIDES[2:]],
    "a closed room in an open hall": [
        [(50, 0), (0, 0), (0, 60), (50, 60), (50, 0)],
        [(50.01, 0), *HALL[1:3], (50, 60)],
    ],
}
# The hall, its four strips and its corners; an outline may lie 0.10 m outside, along 383 m.
SELS_M2 = pytest.approx(100 * 60 + 320 * 10 + math.pi * 10**2 + 38.3 / 2, abs=38.3 / 2)
L93 = "EPSG:2154"


def imported(tmp_path, sources, name="HALL", **more):
    (tmp_path / "t.csv").write_text(f"id;source;effect;proba;sels;sel;sei\n1;{name};thermal;D;10;15;20\n", "utf-8")
    return run("importtable", TABLE=tmp_path / "t.csv", SOURCES=sources, **more)


@pytest.mark.parametrize("name", OUTLINES)
def test_lines_that_enclose_ground_are_its_area(tmp_path, name):
    lines = [shapely.LineString(points) for points in OUTLINES[name]]
    plan = dxf(tmp_path / "p.dxf", *(line("HALL", points) for points in OUTLINES[name]))
    phenomena = imported(tmp_path, plan)["OUTPUT"]
    assert rows(phenomena)[0]["geometry"].geom_type == "Polygon"
    assert rows(phenomena)[0]["geometry"].area == pytest.approx(6000, abs=1)
    assert len(rows(phenomena)[0]["geometry"].exterior.coords) == 5
    for sources in (one(shapely.MultiLineString(lines)), layer([(own, {"id": "P"}) for own in lines])):
        assert whole("radii", INPUT=sources, EFFECT="thermal", SELS=10)["SELS"].area == SELS_M2
    levels = layer([(shapely.box(-50, -50, 200, 200), {"effect": "thermal", "hazard": "M"})])
    site = output("zoning", INPUT=levels, SITE=layer([(own, {}) for own in lines]))[0]
    assert (site["zone"], site["area_m2"]) == ("G", pytest.approx(6000, abs=1))


def test_gaps_are_measured_in_metres_in_a_layer_of_degrees():
    def area(gap):
        corners = [(3, 46), (3.001, 46), (3.001, 46.001), (3, 46.001), (3, 46 + gap)]
        results = run("radii", INPUT=one(shapely.LineString(corners), "EPSG:4326"), EFFECT="thermal", SELS=10)
        return rows(results["OUTPUT"])[0]["geometry"].covers(shapely.Point(3.0005, 46.0005)), results.warnings

    assert area(1e-7)[0] and "nearly" not in area(1e-7)[1]
    assert not area(3e-5)[0] and "nearly enclose ground" in area(3e-5)[1]


def test_a_hatch_does_not_hide_its_outline_and_a_courtyard_stays_open():
    block = shapely.GeometryCollection([shapely.LineString(HALL), shapely.box(0, 0, 5, 5)])
    assert whole("radii", INPUT=one(block), EFFECT="thermal", SELS=10)["SELS"].area == SELS_M2
    court = shapely.Polygon(HALL, [shapely.box(10, 10, 90, 50).exterior])
    sources = layer([(court, {"id": "P"}), (shapely.LineString([(100, 0), (150, 0)]), {"id": "P"})])
    assert not whole("radii", INPUT=sources, EFFECT="thermal", SELS=10)["SELS"].covers(shapely.Point(50, 30))


@pytest.mark.parametrize("target", ["TEMPORARY_OUTPUT", "out.gpkg"])
def test_a_source_may_mix_an_area_and_a_line(tmp_path, target):
    plan = dxf(tmp_path / "p.dxf", line("HALL", HALL), line("HALL", [(100, 60), (130, 90)]))
    phenomena = imported(tmp_path, plan, OUTPUT=tmp_path / target if "." in target else target)["OUTPUT"]
    zones = whole("zones", INPUT=phenomena)
    assert all(zones["SELS"].covers(shapely.Point(X + x, Y + y)) for x, y in ((50, 30), (139, 90)))


def test_only_what_a_row_uses_must_be_in_place(tmp_path):
    frame = [(-X, -Y), (420 - X, -Y), (420 - X, 297 - Y)]
    plan = dxf(
        tmp_path / "p.dxf",
        line("HALL", HALL),
        line("HALL", frame, paper=True),
        line("0", frame),
        text("HALL", "A", 5, 5),
    )
    results = imported(tmp_path, plan)
    assert (
        rows(results["OUTPUT"])[0]["geometry"].area == pytest.approx(6000) and "paper space ignored: 1" in results.log
    )
    zones = run("zones", INPUT=results["OUTPUT"])["OUTPUT"]
    assert "outside" not in run("maps", INPUT=zones, SOURCES=plan, OUTPUT=tmp_path / "m.pdf", PAPER="A4").warnings


@pytest.mark.parametrize("written", ["Dépôt Été", r"D\U+00E9p\U+00F4t \U+00C9t\U+00E9"])
def test_accents_in_the_name_of_a_layer(tmp_path, written):
    results = imported(tmp_path, dxf(tmp_path / "p.dxf", line(written, HALL)), "Dépôt Été")
    assert rows(results["OUTPUT"])[0]["geometry"].area == pytest.approx(6000)


def test_a_datum_without_its_shift_is_refused(tmp_path):
    (tmp_path / "a.mif").write_text(
        'Version 300\nCharset "Neutral"\nCoordSys Earth Projection 3, 1002, "m", 0, 46.8, 45.898918964419, '
        "47.696014502038, 600000, 2200000\nColumns 1\n id Char(9)\nData\nPoint 795000 2078000\n"
    )
    (tmp_path / "a.mid").write_text('"A"\n')
    given = {"EFFECT": "thermal", "SEI": 20}
    assert "EPSG:27572" in refusal("radii", INPUT=tmp_path / "a.mif", **given)
    for crs in ("EPSG:27572", "IGNF:LAMBE"):
        assert len(output("radii", INPUT=one((795000, 2078000), crs), **given)) == 1
    sources = one((795000, 2078000), "EPSG:27572")
    assert "lose the datum" in refusal("radii", INPUT=sources, OUTPUT=tmp_path / "z.tab", **given)
    assert not list(tmp_path.glob("z.*"))
    frame = geopandas.GeoDataFrame(geometry=[shapely.Point(500000, 5200000)], crs="+proj=utm +zone=31 +ellps=intl")
    with pytest.raises(ValueError, match="EPSG:23031"):
        api.radii(frame, effect="thermal", sei=20)
    assert len(api.radii(frame.set_crs(23031, allow_override=True), effect="thermal", sei=20)) == 1


def test_a_plan_in_millimetres_gets_a_warning(tmp_path):
    plan = dxf(tmp_path / "p.dxf", line("HALL", [(1000 * x, 1000 * y) for x, y in HALL]))
    assert "km long: HALL" in imported(tmp_path, plan).warnings


def test_sources_far_from_the_site_or_longer_than_it(tmp_path):
    given = {"effect": "thermal", "proba": "D", "sei": 20}
    shapes = {"in": (5, 5), "far": (3100, 0), "long": shapely.LineString([(0, 0), (0, 1500)])}
    sources = layer([(shape, {"id": name, **given}) for name, shape in shapes.items()])
    site, parcels = (layer([(shapely.Polygon(HALL), {})], name=name) for name in ("site", "parcels"))
    found = run("study", INPUT=sources, SITE=site, PARCELS=parcels, PAPER="A4", OUTPUT=tmp_path / "d").warnings
    assert all(f"far from {name}, up to 3 km away: far." in found for name in ("site", "parcels"))
    assert "1.5 km long: long." in found and "no cadastral reference" in found
