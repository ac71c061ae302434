"""A plan's own zoning: its codes, labels and sectors, in `maps`, `stakes` and `cnig`."""

import numpy as np
import pytest
import shapely
from effectzones.engine.geometry.close_vertices import merge_close_vertices
from effectzones.engine.models.risk import cnig
from harness import layer, output, pdf_pages, refusal, rows, run
from osgeo import ogr
from point_counts import CENTRE, disc, zones_of

PLAN = {"CODE": "PPRT_2026_0001", "NAME": "P", "STATE": "PRESCRIT", "DATE": "31/03/2026", "URL": "https://example.org"}


def strips(*features):
    boxes = [shapely.box(*np.add(CENTRE, (west, -99)), *np.add(CENTRE, (east, 99))) for west, east, _ in features]
    return layer([(box, cells) for box, (*_, cells) in zip(boxes, features)], "EPSG:2154")


def delivered(zoning):
    """The package, and the code, label, type and outline of its zones and of its sectors."""
    path = run("cnig", INPUT=zones_of([disc(sei=50)]), ZONING=zoning, **PLAN)["PACKAGE"]
    names = [own.GetName() for own in ogr.Open(path) if "zonereglementaire" in own.GetName()]
    columns = ("codezonereglement", "libellezonereglement", "typereglement")
    return path, *(
        {tuple(row[name] for name in columns): row["geometry"] for row in rows(f"{path}|layername={table}")}
        for table in names
    )


def test_maps_and_stakes_show_the_plan_s_own_words(tmp_path):
    zones = [(-90, 0, {"zone": "R1", "libelle": "West"}), (0, 50, {"zone": "r"}), (50, 90, {"zone": "L"})]
    page = pdf_pages(run("maps", INPUT=strips(*zones), PAPER="A4", LANGUAGE="en", OUTPUT=tmp_path / "a.pdf")["OUTPUT"])[
        0
    ]
    assert "Regulatory zoning" in page and "R1 – West" in page and "r – ban" in page and "possible" not in page
    plan = strips(*zones, (-20, -10, {"zone": "Ex1"}), (-10, 5, {"zone": "De1", "libelle": "Lane"}))
    page = pdf_pages(run("maps", INPUT=plan, PAPER="A4", LANGUAGE="en", OUTPUT=tmp_path / "b.pdf")["OUTPUT"])[0]
    assert "Ex1 – sector of possible" in page and "De1 – Lane" in page
    found = output("stakes", INPUT=plan, STAKES=strips((-15, 10, {}), (5, 60, {}), (60, 70, {})))
    assert [(row["ez_worst"], row["ez_sector"]) for row in found] == [("R1", "Ex1, De1"), ("r", None), ("L", None)]
    assert found[0]["ez_label"] == "West"


@pytest.mark.parametrize(
    "types", [("04", "03", "06", "05"), ("04 - Interdiction stricte", "3", "Expropriation possible", "5")]
)
def test_covadis_sectors_stay_sectors_through_our_own_file(types):
    places = [(-90, 0, "R"), (0, 90, "r"), (-50, -20, "R1"), (20, 50, "r1")]
    covadis = strips(
        *((*at, {"CODEZONE": code, "NOM": f"<{code}>", "TYPEREG": kind}) for (*at, code), kind in zip(places, types))
    )
    for _ in range(2):
        covadis, urban, land = delivered(covadis)
        assert set(urban) == {("R", "<R>", "04"), ("r", "<r>", "03")}
        assert set(land) == {("R1", "<R1>", "02"), ("r1", "<r1>", "01")}
        assert [area.area for area in urban.values()] == [90 * 198] * 2
    (found,) = output("stakes", INPUT=covadis, STAKES=strips((30, 40, {})))
    assert (found["ez_worst"], found["ez_sector"]) == ("r", "r1")


def test_slow_zones_are_prescriptions_and_no_label_invents_an_expropriation():
    codes = ["R1", "L", "v1+L", "v1"]
    _, urban = delivered(strips(*((20 * at, 20 * at + 20, {"zone": code}) for at, code in enumerate(codes))))
    assert {code: kind for code, _, kind in urban} == {"R1": "04", "L": "02", "v1+L": "02", "v1": "05"}
    assert not any("possible" in label for _, label, _ in urban)


def test_a_value_outside_its_list_is_refused(monkeypatch):
    zones = zones_of([disc(sei=50)])
    wrong = strips((0, 9, {"CODEZONE": "R", "TYPEREG": "07"}), (9, 19, {"CODEZONE": "r", "TYPEREG": "rouge"}))
    message = refusal("cnig", INPUT=zones, ZONING=wrong, **PLAN)
    assert "TYPEREG = “07”" in message and "TYPEREG = “rouge”" in message
    monkeypatch.setitem(cnig.RULES, "R", "4")
    assert "typereglement = “4”" in refusal("cnig", INPUT=zones, ZONING=strips((0, 9, {"zone": "R"})), **PLAN)


def test_vertices_that_nearly_coincide_are_dropped():
    west = shapely.Polygon([(-50, 0), (0, 0), (0, 20), (0.0003, 20.0002), (0, 50), (-50, 50)])
    east = shapely.box(-50, 0, 50, 50).difference(west)
    drawn = [(shapely.transform(area, lambda xy: xy + CENTRE), {"zone": z}) for area, z in ((west, "R"), (east, "b"))]
    one, other = delivered(layer(drawn, "EPSG:2154"))[1].values()
    for area in (one, other):
        assert np.hypot(*np.diff(area.exterior.coords, axis=0).T).min() > 1
    assert one.intersection(other).area == 0 and one.union(other).area == pytest.approx(5000, abs=1e-6)
    speck = shapely.box(0, 0, 0.001, 0.001)
    assert merge_close_vertices([speck], 0.002)[0].area > 0  # it would collapse


def test_a_code_that_contradicts_its_label_or_its_type_is_reported():
    plan = strips((0, 9, {"zone": "b1", "label": "strict ban"}), (9, 19, {"zone": "b2", "typereglement": "04"}))
    results = run("stakes", INPUT=plan, STAKES=strips((0, 19, {})))
    assert "b1 has the label of another type" in results.warnings and "b2 is ranked as R" in results.warnings
    assert rows(results["OUTPUT"])[0]["ez_worst"] == "b2"
    lax = strips((0, 9, {"zone": "R1", "typereglement": "02"}))
    assert "R1 has the code of a ban" in run("stakes", INPUT=lax, STAKES=strips((0, 19, {}))).warnings


@pytest.mark.parametrize(
    ("code", "column", "given_type", "measure"),
    [
        ("Ex1", "typereglement", "01", "délaissement"),
        ("De1", "typereglement", "02", "expropriation"),
        ("Ex1", "TYPEREG", "05", "délaissement"),
        ("De1", "TYPEREG", "06", "expropriation"),
        ("Ex1", "typereglement", "02", None),
        ("De1", "TYPEREG", "05", None),
    ],
)
def test_a_sector_whose_code_and_type_name_two_measures_is_reported(code, column, given_type, measure):
    plan = strips((0, 19, {"zone": "R1", column: "04"}), (0, 9, {"zone": code, column: given_type}))
    warnings = run("stakes", INPUT=plan, STAKES=strips((0, 19, {}))).warnings
    assert (f"The code and the type of the sector {code} disagree" in warnings) == bool(measure)
    assert not measure or f"“sector of possible {measure}”" in warnings
