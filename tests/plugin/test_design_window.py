"""A warehouse is designed against the rules in the real QGIS program, in French."""

import json
import re
from pathlib import Path

import pytest
import shapely
from dossiers import table
from program import played

# Round (0, 0): the site's two parcels, and those that surround them.
PARCELS = [(-110, -100, 0, 60), (0, -100, 110, 60), (-110, -150, -20, -100), (-20, -150, 40, -100)]
PARCELS += [(40, -150, 110, -100), (-110, 60, 110, 150), (-170, -150, -110, 150), (110, -150, 170, 150)]


def write_cadastre(path):
    features = []
    for number, (west, south, east, north) in enumerate(PARCELS, 1):
        shape = shapely.box(700_000 + west, 6_600_000 + south, 700_000 + east, 6_600_000 + north)
        cells = {"id": f"00000000AB{number:04}", "section": "AB", "numero": str(number)}
        features.append({"type": "Feature", "properties": cells, "geometry": shape.__geo_interface__})
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2154"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return str(path)


def test_three_cells_and_a_neighbour_take_30_clicks_and_12_values_at_most(tmp_path):
    cadastre = write_cadastre(tmp_path / "cadastre-00000-parcelles.json")
    report = played("designing_a_warehouse.py", tmp_path, size="1366x768", EZ_CADASTRE=cadastre)
    assert report["clicks"] <= 30 and report["typed"] <= 12
    assert report["size"] == [1366, 700] and min(report["rows"]) >= 8
    assert report["boundary"] == [pytest.approx(220 * 160)]
    title, page = report["before"]
    assert (
        "non respect" in title and "atteint Maison 1" in page and re.search(r"sort du site de [\d,]+.m, au sud", page)
    )
    assert re.fullmatch(r"(MMR \d|NON), \w+", report["severity"])
    assert page.count("au lieu de 20") <= 6  # once for each fire, not for each pair of fires
    assert "un mur de" in report["answer"].lower() and report["previewed"]
    title, page, previewed = report["after"]
    assert "aucun écart, contrôle partiel" in title and "FLUMilog" in page and not previewed
    dossier = Path(report["site"]).with_name("site-1-dossier")
    rules = table(dossier, "siting")
    assert {row["status"] for row in rules} == {"met", "unchecked"}
    assert (
        sum(row["rule"] == "dwelling" and row["status"] == "met" for row in rules)
        == len(table(dossier, "gravity"))
        == 6
    )
    # 30 m to the north, to within a pixel of 0.8 m.
    assert re.fullmatch(r"(29|30)(,\d)?.m, azimut (359|0|1)°\nangle (89|90|91)°", report["measures"])
    assert report["wall off the façade"] == 0 and report["form by façade"]


def test_a_second_site_starts_where_the_first_one_was(tmp_path):
    cadastre = write_cadastre(tmp_path / "cadastre-00000-parcelles.json")
    report = played("starting_a_second_site.py", tmp_path, size="1366x768", EZ_CADASTRE=cadastre)
    assert report["centre of the outline"] == pytest.approx([699_980, 6_599_900], abs=0.001)  # a parcel's corner
    assert report["kinds"] == [None, "edd", None, "pprt"]
    assert report["view after"] == pytest.approx(report["view before"], abs=1)
    assert report["parcels"] == 8 and report["tab"] == 0
    assert report["zones in view"] == [False, True]


def test_a_site_opened_over_a_map_in_degrees_is_shown_in_its_own_crs(tmp_path):
    report = played("over_a_map_in_degrees.py", tmp_path, size="1366x768")
    assert report["crs"] == {"EPSG:4326": "EPSG:2154", "none": "EPSG:2154", "EPSG:3948": "EPSG:3948"}
    assert report["in view"] == [True] * 3
