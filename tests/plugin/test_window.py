"""The real QGIS program, in French, on a virtual screen."""

import json
import subprocess
from pathlib import Path

import headless
import make_zip


def test_from_the_zip_to_the_dossier(tmp_path):
    environment = headless.environment(tmp_path / "home", link=False)
    (tmp_path / "home/profiles/default/QGIS/QGIS3.ini").write_text(
        "[PythonPlugins]\nprocessing=true\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\naskToSaveMemoryLayers=false\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\nplugin_installer\\checkOnStart=false\n"
        "[plugins]\nautomatically-check-for-updates=false\n"
    )
    environment.update(QT_QPA_PLATFORM="xcb", EZ_FOLDER=str(tmp_path), EZ_ZIP=str(make_zip.build(tmp_path)))
    done = subprocess.run(
        [
            "xvfb-run",
            "-a",
            "-s",
            "-screen 0 1280x800x24",
            "timeout",
            "300",
            "qgis",
            "--nologo",
            "--noversioncheck",
            "--lang",
            "fr",
            "--profiles-path",
            tmp_path / "home",
            "--code",
            Path(__file__).with_name("in_the_window.py"),
        ],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (tmp_path / "report.json").exists(), done.stderr[-3000:]
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["errors"] == []
    assert "Ouvrir l’exemple" in report["menu"] and "Étude complète" in report["title"]
    assert report["banner"] == "Le dossier est prêt."
    assert {"maps.pdf", "note.pdf", "parcels.csv", "study.gpkg", "study.qgz"} <= set(report["files"])
    # 49 m from the powder store, of class D, whose Z2 reaches 70 m.
    lines = " ".join(report["explanation"].split())
    assert (
        lines.startswith("Niveau d’aléa : TF très fort")
        and "PhD7 – Incendie du dépôt de poudres Z" in lines
        and "la plus forte : 10" in lines
    )
    assert [" ".join(label.split()[:3]) for label in report["batch"]] == ["Surpression : Z1", "Thermique : Z1"]
    assert report["preset"] == [] and report["choice"] == "buildings" and report["modeller"]
    assert (report["unloaded"], report["reloaded"]) == ([False, 0, 0, 0], [True, 1, 1, 1])
    assert done.returncode == 0, done.stderr[-3000:]
