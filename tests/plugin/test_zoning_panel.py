"""The regulatory zoning in the site file."""

from pathlib import Path

import shapely
from dossiers import holding, table
from effectzones.processing_provider.site import file
from harness import layer, one, output, run
from program import played
from qgis.core import QgsProject

SITE = shapely.box(-10, -10, 10, 10)


def test_a_zoning_is_drafted_reworked_and_printed_in_the_window(tmp_path):
    source = one(effect="thermal", proba="D", sels=40, sel=60, sei=100)
    run("sitefile", INPUT=source, SITE=layer([(SITE, {})]), PAPER="A4", DPI=50, OUTPUT=tmp_path / "site.gpkg")
    report = played("drafting_a_zoning.py", tmp_path)
    assert report["drafted"] == ["R1", "r1", "b1", "G"] and report["undone"] == []
    assert sorted(report["kept"]) == ["Ex1", "G", "R1", "b1", "r1"]
    assert "Niveau d’aléa" in report["explained"] and report["taken_again"].startswith("Cliquez")
    assert report["class"] == "D, lente"
    folder = Path(report["folder"])
    assert holding("Berges", folder) >= {"maps.pdf", "report.odt", "rules.odt", "tables.xlsx", "map.html"}
    assert table(folder, "laxer_places") == []
    (found,) = output("stakes", INPUT=tmp_path / "site.gpkg", STAKES=one((20, 0)))
    assert (found["ez_worst"], found["ez_label"]) == ("R1", "Berges")

    run("sitefile", DOSSIER=folder / "study.gpkg", OUTPUT=tmp_path / "again.gpkg")
    rows = file.read(tmp_path / "again.gpkg", QgsProject.instance().transformContext()).tables["plan_zoning"].rows
    assert [(row["zone"], row["zone_type"]) for row in rows] == [(code, None) for code in (*report["drafted"], "Ex1")]
