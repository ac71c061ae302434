"""What is made from a dossier agrees with the tables that it was made with."""

from harness import one, output, pdf_pages, run
from rulebooks import rulebook

# Class D in the SEI: the plugin gives M, then b. The rulebook gives M+, then B.
FIRE = {"effect": "thermal", "proba": "D", "sels": 40, "sel": 60, "sei": 100}


def test_operations_on_a_dossier_take_its_corrected_tables(tmp_path):
    path = rulebook(tmp_path / "rules.xlsx", ["hazard"], {"Hazard levels!C4": "M+"})
    run("study", INPUT=one(**FIRE), RULEBOOK=path, PAPER="A4", DPI=50, OUTPUT=tmp_path / "out")
    zones = f"{tmp_path / 'out' / 'study.gpkg'}|layername=zones"
    assert output("subzones", INPUT=zones)[-1]["zone"] == "B1"
    assert output("subzones", INPUT=zones, RULEBOOK=rulebook(tmp_path / "own.xlsx", ["hazard"]))[-1]["zone"] == "b1"
    run("permit", INPUT=zones, PLOT=one((80, 0)), LANGUAGE="en", REPORT=tmp_path / "sheet.pdf")
    (page,) = pdf_pages(tmp_path / "sheet.pdf")
    assert "Zone B:" in page and "uses corrected tables of the administration" in page
