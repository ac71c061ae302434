"""In the real QGIS program: the outline that shows while a fire is solved among walls."""

import shapely
from harness import layer, pdf_pages, run, wall
from program import played

X, Y = 700_000, 6_600_000


def test_it_is_marked_holds_the_zones_and_stays_on_the_screen(tmp_path):
    fire = (shapely.box(X, Y, X + 50, Y + 25), {"id": "PhD1", "model": "fire", "material": "wood"})
    leak = ((X + 70, Y + 30), {"id": "PhD2", "model": "radii", "effect": "toxic", "sei": 25})
    screen = layer([wall((X - 5, Y + 30), (X + 55, Y + 30), height=3)], "EPSG:2154", "walls")
    run("sitefile", INPUT=layer([fire, leak], crs="EPSG:2154"), WALLS=screen, DPI=50, OUTPUT=tmp_path / "site.gpkg")
    report = played("awaiting_the_zones.py", tmp_path, seconds=150)
    assert report["outlines"] == ["PhD1"] and report["inside"] == [True] * 3 and report["left"] == [[], ""]
    assert report["line"] == "provisoire…" and "Contour provisoire" in report["remark"]
    assert "Contours provisoires" in report["refusal"]
    for path in report["printed"]:
        (page,) = pdf_pages(path)
        assert "Mur" in page and "provisoire" not in page and "intérieur" not in page
