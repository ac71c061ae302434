"""Zonings and hazard levels that others published."""

import pytest
import shapely
from harness import layer, one, output, pdf_pages, refusal, rows, run, shared

WEST, EAST = shapely.box(0, 0, 50, 60), shapely.box(50, 0, 90, 60)


@pytest.mark.parametrize("column", ["codezonereglement", "CODEZONE", "Zone"])
def test_a_plan_s_own_codes_are_kept_and_ranked(column):
    plan = layer([(WEST, {column: "b2"}), (EAST, {column: "R1"}), (EAST, {column: "r3"})])
    results = run("stakes", INPUT=plan, STAKES=one(shapely.box(40, 10, 60, 20)), DETAIL="TEMPORARY_OUTPUT")
    assert rows(results["OUTPUT"])[0]["ez_worst"] == "R1"
    assert [(row["level"], row["share"]) for row in rows(results["DETAIL"])] == [("R1", 0.5), ("b2", 0.5)]


def test_a_refusal_says_what_is_needed():
    assert "codezonereglement" in refusal("stakes", INPUT=one(WEST), STAKES=one())
    assert "starts with R, r" in refusal("stakes", INPUT=one(WEST, CODEZONE="Rouge"), STAKES=one())
    assert "not the zones" in refusal("stakes", INPUT=one(WEST, CODEZONE="Ex1"), STAKES=one())


@pytest.mark.parametrize(
    ("columns", "west", "east"),
    [
        (("typealea", "niveaualea"), ("211", "07"), ("212", "02")),
        (("CODERISQUE", "NIVALEA_ST"), ("2110000", 7), ("2120000", 2)),
        (("Effet", "Aléa"), ("THERMIQUE", "Très fort +"), ("Surpression", "moyen")),
        (("effect", "hazard"), ("Thermique", "tf+"), ("surpression", "m")),
    ],
)
def test_published_levels(tmp_path, columns, west, east):
    levels = layer([(WEST, dict(zip(columns, west))), (EAST, dict(zip(columns, east)))])
    assert {row["zone"]: row["area_m2"] for row in output("zoning", INPUT=levels)} == {"R": 3000, "B": 2400}
    assert output("stakes", INPUT=levels, STAKES=one((25, 30)))[0]["ez_worst"] == "TF+"
    own = [(WEST, "thermal", "TF+"), (WEST, "all", "TF+"), (EAST, "overpressure", "F"), (EAST, "all", "F")]
    after = layer([(area, {"effect": effect, "hazard": level}) for area, effect, level in own])
    changes = [(row["effect"], row["before"], row["after"]) for row in output("compare", BEFORE=levels, AFTER=after)]
    assert changes == [("overpressure", "M", "F"), ("all", "M", "F")]
    assert "TF+" in pdf_pages(run("maps", INPUT=levels, PAPER="A4", OUTPUT=tmp_path / "m.pdf")["OUTPUT"])[0]


def test_a_real_plan_by_its_path(tmp_path):
    path = shared("data/pprt-domene.gpkg")
    zones = rows(f"{path}|layername=pprt_69dreal20090005_zonereglementaireurba_s")
    points = layer([(z["geometry"].point_on_surface(), {"code": z["codezonereglement"]}) for z in zones], "EPSG:2154")
    found = output("stakes", INPUT=path, STAKES=points)
    assert len(found) == 25 and all(row["ez_worst"] == row["code"] for row in found)
    page = pdf_pages(run("maps", INPUT=path, LANGUAGE="en", OUTPUT=tmp_path / "m.pdf")["OUTPUT"])[0]
    assert "Regulatory zoning" in page and "b1" in page
