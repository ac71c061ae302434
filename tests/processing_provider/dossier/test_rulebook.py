"""The tables of the administration: exported, corrected, confirmed and refused."""

import shutil
import sqlite3
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import openpyxl
import pytest
import shapely
from dossiers import holding, table, texts
from effectzones.engine.messages.log import Log
from effectzones.engine.messages.text import language
from effectzones.engine.models.risk import planning_rules
from effectzones.engine.models.risk import rulebook as books
from effectzones.engine.reading import rulebook_file
from effectzones.engine.report import rulebook_tables, xlsx
from harness import layer, one, output, refusal, rows, run
from rulebooks import CHECK, ROWS, rulebook

SITE = shapely.box(-5, -5, 5, 5)
# One fire of class D: its sum, 10, is a middle one. The plugin gives TF, F and M, then R, r and b.
FIRE = {"effect": "thermal", "proba": "D", "sels": 40, "sel": 60, "sei": 100}
CORRECTIONS = {"Hazard levels!C4": "M+", "Raw zoning!B5": "B", "MMR grid!C5": "MMR 2"}
UNCHECKED = "not checked against the official text"


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    return rulebook(tmp_path_factory.mktemp("rules") / "rules.xlsx", ["hazard", "zoning", "mmr"], CORRECTIONS)


def test_the_export_reads_back_as_it_was(tmp_path, corrected):
    run("rulebook", OUTPUT=tmp_path / "own.xlsx")
    assert rulebook_file.read(tmp_path / "own.xlsx", Log()) == books.OWN
    run("rulebook", RULEBOOK=corrected, OUTPUT=tmp_path / "again.xlsx")
    book = rulebook_file.read(corrected, Log())
    assert rulebook_file.read(tmp_path / "again.xlsx", Log()) == book
    with language("fr"), books.applied(book):
        xlsx.write(tmp_path / "fr.xlsx", rulebook_tables.workbook_sheets(), Log())
    assert rulebook_file.read(tmp_path / "fr.xlsx", Log()) == book
    assert "may hold your work" in refusal("rulebook", OUTPUT=tmp_path / "own.xlsx")


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_file_saved_by_a_spreadsheet_is_read(tmp_path, corrected):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "--outdir", str(tmp_path), str(corrected)]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    assert rulebook_file.read(tmp_path / "rules.ods", Log()) == rulebook_file.read(corrected, Log())


@pytest.mark.parametrize("shown_as", ["dd/mm/yyyy", "mm-dd-yy", "d mmmm yyyy"])
def test_a_date_typed_in_a_spreadsheet_is_read(tmp_path, shown_as):
    path = rulebook(tmp_path / "rules.xlsx", ["mmr"])
    book = openpyxl.load_workbook(path)
    book["Checks"]["D4"] = date(2024, 3, 5)
    book["Checks"]["D4"].number_format = shown_as
    book.save(path)
    assert rulebook_file.read(path, Log()).check_of(planning_rules.MMR_METHOD).day == date(2024, 3, 5)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Hazard levels!B2": "TTF"}, "Hazard levels, B2: expected one of Fai"),
        ({"Raw zoning!C3": ""}, "Raw zoning, C3: expected one of"),
        ({"Hazard levels!B3": "M"}, "Hazard levels, B3: M+ (SEI / High sum) and M (SEL / Low sum) are in the wrong"),
        ({"Porter à connaissance!C4": "R"}, "Porter à connaissance, C4: R (SEI / class E) and B"),
        ({"Sums of classes!B7": 4.5}, "Sums of classes, B7: expected a whole number"),
        ({"Bounds of the classes!B3": 0.5}, "Bounds of the classes, B3"),
        ({"MMR grid!A3": "terrible"}, "MMR grid: the heading “disastrous” is missing"),
        ({"MMR grid!B3": "NON"}, "Checks, B4: a table that is corrected or confirmed needs"),
        ({"Checks!C2": ""}, "Checks, C2: a table that is corrected or confirmed needs"),
        ({"Checks!D2": "31/02/2024"}, "Checks, D2: “31/02/2024” is not a past date"),
        ({"Checks!D2": "01/01/2999"}, "Checks, D2"),
    ],
)
def test_a_faulty_cell_is_named(tmp_path, cells, expected):
    path = rulebook(tmp_path / "rules.xlsx", ["hazard"], cells)
    assert expected in refusal("rulebook", RULEBOOK=path, OUTPUT=tmp_path / "out.xlsx")


def test_a_missing_sheet_or_an_added_row_is_refused(tmp_path):
    def edit(sheets):
        del sheets["Raw zoning"]
        sheets["Hazard levels"].rows.append(["SEL", "F", "F", "F"])

    message = refusal("rulebook", RULEBOOK=rulebook(tmp_path / "r.xlsx", edit=edit), OUTPUT=tmp_path / "out.xlsx")
    assert "one sheet “Raw zoning” is needed" in message and "Hazard levels, A6: this cell is outside" in message


def test_each_operation_follows_it_for_one_run(tmp_path, corrected):
    zones, site = run("zones", INPUT=one(**FIRE))["OUTPUT"], layer([(SITE, {})])
    levels = run("hazard", INPUT=zones, RULEBOOK=corrected)["OUTPUT"]
    assert [row["hazard"] for row in rows(levels) if row["effect"] == "all"] == ["TF", "F", "M+"]
    assert [row["zone"] for row in output("zoning", INPUT=levels, RULEBOOK=corrected)] == ["R", "B"]
    assert [row["zone"] for row in output("subzones", INPUT=zones, RULEBOOK=corrected)] == ["R1", "B1", "B2"]
    people = {"INPUT": zones, "SITE": site, "LAND_RATE": 1}  # 0.5 people in the SELS: major
    assert [output("gravity", **people, **more)[0]["mmr"] for more in ({"RULEBOOK": corrected}, {})] == [
        "MMR 2",
        "MMR 1",
    ]
    assert [row["hazard"] for row in output("hazard", INPUT=zones) if row["effect"] == "all"] == ["TF", "F", "M"]


def test_the_cnig_file_follows_it(tmp_path, corrected):
    zones = run("zones", INPUT=one((649656, 6841657), "EPSG:2154", **FIRE))["OUTPUT"]
    names = {"CODE": "PPRT_2026_0001", "NAME": "Essai", "STATE": "PAC", "DATE": "2024-01-05"}
    run("cnig", INPUT=zones, RULEBOOK=corrected, URL="https://example.org/", OUTPUT=tmp_path, **names)
    (file,) = tmp_path.glob("*.gpkg")
    with sqlite3.connect(file) as package:
        listed = [name for (name,) in package.execute("select table_name from gpkg_contents")]
        (urban,) = [name for name in listed if "zonereglementaireurba_s" in name]
        assert {code for (code,) in package.execute(f'select codezonereglement from "{urban}"')} == {"R", "B"}


def test_corrected_bounds_and_sums_move_a_frequency(tmp_path):
    path = rulebook(tmp_path / "r.xlsx", ["classes"], {"Bounds of the classes!B5": 5e-6})
    for cells in ({"proba": 7e-6}, {"proba": "E", "proba_year": 7e-6}):  # as typed, and as imported
        assert output("zones", INPUT=one(**{**FIRE, **cells}))[0]["proba"] == "E"
        assert output("zones", INPUT=one(**{**FIRE, **cells}), RULEBOOK=path)[0]["proba"] == "D"
    path = rulebook(tmp_path / "s.xlsx", ["hazard"], {"Sums of classes!B8": 10})
    assert output("hazard", INPUT=run("zones", INPUT=one(**FIRE))["OUTPUT"], RULEBOOK=path)[0]["hazard"] == "TF+"


def test_runs_that_overlap_keep_their_own_tables(corrected):
    both_inside = threading.Barrier(2, timeout=30)

    def level(book):
        with books.applied(book):
            both_inside.wait()
            found = planning_rules.hazard_level(4, 10)
            both_inside.wait()
        return found

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(level, [rulebook_file.read(corrected, Log()), books.OWN])) == ["M+", "M"]


def test_a_dossier_prints_the_statement_and_no_cache_outlives_it(tmp_path):
    path = rulebook(tmp_path / "rules.xlsx", ["hazard"])
    options = {"PAPER": "A4", "DPI": 50, "LANGUAGE": "en", "LAND_RATE": 1, "RULEBOOK": path}
    run("sitefile", INPUT=one(**FIRE), SITE=layer([(SITE, {})]), OUTPUT=tmp_path / "site.gpkg", **options)
    statement = f"Checked against “{CHECK[0]}” by {CHECK[1]}, on 05/03/2024."

    run("study", SITE_FILE=tmp_path / "site.gpkg", OUTPUT=tmp_path / "first")
    note = texts(tmp_path / "first")["note.pdf"]
    assert statement in note and "No cell differs" in note and "Neither this rule nor the grid was checked" in note
    assert f"single plans. The usual statement of the rule: it was {UNCHECKED}" in note
    assert [row["zone"] for row in table(tmp_path / "first", "zoning")] == ["G", "R", "r", "b"]

    rulebook(path, ROWS, CORRECTIONS)
    run("study", SITE_FILE=tmp_path / "site.gpkg", OUTPUT=tmp_path / "second")
    found = texts(tmp_path / "second")
    assert [row["zone"] for row in table(tmp_path / "second", "zoning")] == ["G", "R", "B"]
    assert table(tmp_path / "second", "gravity")[0]["mmr"] == "MMR 2"
    assert "Hazard levels SEI / Middle sum M M+" in found["note.pdf"] and "SEI / Middle sum" in found["report.odt"]
    assert "rulebook corrects some tables" in found["maps.pdf"]
    for name in ("note.pdf", "report.odt", "tables.xlsx"):
        assert statement in found[name] and UNCHECKED not in found[name] and "nor the grid" not in found[name]
    assert "TF+ and TF give R" not in found["note.pdf"]


def test_a_permit_sheet_says_that_tables_were_corrected(tmp_path, corrected):
    zones = run("zones", INPUT=one(**FIRE), OUTPUT=tmp_path / "zones.gpkg")["OUTPUT"]
    plan = layer([(shapely.box(-100, -100, 100, 100), {"zone": "B1"})])
    given = {"INPUT": zones, "PLOT": layer([(shapely.box(70, 0, 80, 10), {})]), "ZONING": plan, "LANGUAGE": "en"}
    for name, book in (("own.pdf", None), ("corrected.pdf", corrected)):
        run("permit", **given, RULEBOOK=book, REPORT=tmp_path / name)
    assert holding("uses corrected tables", tmp_path) == {"corrected.pdf"}
