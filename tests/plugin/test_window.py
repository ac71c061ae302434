"""The real QGIS program, in French, on a virtual screen."""

from pathlib import Path

import pytest
from dossiers import table
from effectzones.processing_provider.site import file
from harness import pdf_pages, shared
from program import played
from qgis.core import QgsCoordinateTransformContext


def test_a_site_is_drawn_changed_and_printed_in_a_few_clicks(tmp_path):
    cadastre = str(shared("data/cadastre-91216-parcelles.json"))
    report = played("at_the_panel.py", tmp_path, 128 + 9, EZ_CADASTRE=cadastre)
    clicks = report["clicks"]
    assert clicks["warehouse"] <= 15 and clicks["explosives"] <= 6 and clicks["height"] <= 2 and clicks["update"] <= 2
    (page,) = pdf_pages(report["printed"])
    assert all(words in page for words in ("Zones d’effets", "Parcelle", "Mur", "SEI")), page
    assert report["opened"] == [report["printed"]]
    assert report["behind the wall"] == sorted(report["behind the wall"], reverse=True)
    assert len(set(report["behind the wall"])) == 3
    # 5, 8, 15, 22 and 44 times the cube root of 800 kg.
    assert report["explosives"] == pytest.approx([46.42, 74.27, 139.25, 204.23, 408.46], abs=0.01)
    assert report["last edit"] == pytest.approx(50)
    assert report["while computing"] == {"zones": ["PhD1"], "outdated": ["PhD2"]}
    assert report["fault"].startswith("un nombre") and report["beside the fault"] == ["PhD1"]
    assert "PhD2" in report["no levels"] and "TF" in report["levels"]
    assert report["undone"] == "1000" and report["moved"] == pytest.approx(30)
    assert report["updated"] == pytest.approx([25, 15])
    assert report["revision"] == [["PhD2", "Masse", "27", "1\u00a0000"]] and report["revised"] == pytest.approx(50)
    assert "Enregistrer les modifications" in report["question"] and report["still open"]
    assert report["reopened"] == ["PhD1", "PhD2"]
    site = file.read(Path(report["site"]), QgsCoordinateTransformContext())
    assert [row.get("mass_kg") for row in site.rows.values()] == [None, "1000"]


def test_from_the_zip_to_the_dossier(tmp_path):
    report = played("in_the_window.py", tmp_path)
    assert report["example"] == [11, []]
    printed = {row["phenomenon"]: row["gravity"] for row in table(Path(report["dossier"]), "gravity")}
    assert report["severity"] == printed and any(printed.values())
    assert "Ouvrir l’exemple" in report["menu"]
    assert report["banner"].startswith("Le dossier est prêt. Avertissements à lire")
    assert sum("Avertissements" in text or "est prêt" in text for text in report["banners"]) == 1
    assert {"maps.pdf", "note.pdf", "parcels.csv", "study.gpkg", "study.qgz"} <= set(report["files"])
    # 49 m from the powder store, of class D, whose Z2 reaches 70 m.
    lines = " ".join(report["explanation"].split())
    assert (
        lines.startswith("Niveau d’aléa : TF très fort")
        and "PhD7 – Incendie du dépôt de poudres Z" in lines
        and "la plus forte : 10" in lines
    )
    assert [" ".join(label.split()[:3]) for label in report["batch"]] == ["Surpression : Z1", "Thermique : Z1"]
    assert report["preset"] == [] and report["modeller"]
    assert (report["unloaded"], report["reloaded"]) == ([False, 0, 0, 0, 0], [True, 1, 1, 1, 1])
    assert "Zonage brut : G" in lines and "Parcelle :" in lines and "Cliquez" in report["forgotten"]


def test_a_hazard_study_then_a_public_plan_from_one_table(tmp_path):
    assert played("with_a_table.py", tmp_path)["phenomena"] == 11
    study, plan = ({path.name for path in (tmp_path / name).iterdir()} for name in ("edd", "pprt"))
    assert {"sixmaps.gpkg", "report.odt", "tables.xlsx"} <= study - plan and "parcels.csv" in plan - study
    assert "Thermique : classes A à D" in pdf_pages(tmp_path / "edd/maps.pdf")[1].replace("\u00a0", " ")
    assert not any("PhD7" in page for page in pdf_pages(tmp_path / "pprt/maps.pdf"))
