"""The dossier."""

import csv
import hashlib
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import headless
import numpy as np
import pytest
import shapely
from dossiers import table, tables, template
from effectzones.engine.reading.common_columns import MODEL
from harness import EXAMPLES, Feedback, example, layer, pdf_pages, pixels, refusal, rows, run
from qgis.core import QgsProject

PEOPLE = {"PEOPLE": "habitants", "POLYGONS": "buildings"}
PUBLIC_FILES = {"study.gpkg", "study.qgz", "maps.pdf", "note.pdf", "parcels.csv", "map.html"}
FILES = PUBLIC_FILES | {"report.odt", "tables.xlsx", "checks.odt"}


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "Dossier d’enquête n° 1"
    run("study", **example(PER_PHENOMENON=True, PAPER="A4", OUTPUT=folder, **PEOPLE))
    return folder


def parcel_list(folder):
    assert (folder / "parcels.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader((folder / "parcels.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))


def small(**more):
    source = layer([((0, 0), {"id": "A", "effect": "thermal", "proba": "D", "sel": 30, "sei": 60})])
    return {"INPUT": source, "PAPER": "A4", **more}


@pytest.mark.xdist_group("dossier")
class TestTheExample:
    def test_its_files_and_layers(self, dossier):
        assert set(os.listdir(dossier)) == FILES | {"flux.tif", "flux.qml", "overpressure.tif", "overpressure.qml"}
        assert os.listdir(dossier.parent) == [dossier.name]
        assert {row["key"]: row["value"] for row in table(dossier, "effectzones")}["format_version"] == "1"
        assert {re.search(r'"model":"(\w+)"', row["inputs"])[1] for row in table(dossier, "zones")} == {
            MODEL.read(row["Modèle"] or "radii")
            for row in csv.DictReader((EXAMPLES / "phenomena.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
        }

    def test_every_map_shows_its_result(self, dossier):
        pages = pdf_pages(dossier / "maps.pdf")
        contents = re.findall(
            r"(.+?) (\d+)(?:–\d+)?(?= [A-Z]|$)", pages[0].split("Sommaire ")[1].replace("1:2 000", "")
        )
        assert len(contents) == 21 and all(
            title.split()[0][:5] in pages[int(number) - 1] for title, number in contents[:10]
        )
        for number in range(2, len(pages)):
            assert f"{number} / {len(pages)}" in pages[number - 1]
            assert (np.ptp(pixels(dossier / "maps.pdf", number)[50:-25, 25:-135], axis=2) > 12).mean() > 0.06, pages[
                number - 1
            ][-300:]

    def test_residents_find_their_parcel(self, dossier):
        listed, pages = parcel_list(dossier), pdf_pages(dossier / "maps.pdf")
        (perimeter,) = table(dossier, "perimeter")
        assert {row["Parcelle"] for row in listed} == {
            p["id"] for p in rows(EXAMPLES / "parcels.geojson") if p["geometry"].intersects(perimeter["geometry"])
        }
        for row in listed:
            sheets = [
                page
                for number in row["Planches"].split(" + ")
                for page in pages
                if re.search(rf"Planche cadastrale {number}\b", page)
            ]
            assert any(re.search(rf"{row['Section']} {row['Numéro']}(?!\d)", page) for page in sheets), row
        assert any("," in row["Part exposée (%)"] for row in listed) and {"R", "r", "B", "b"} <= {
            row["Zone la plus stricte"] for row in listed
        }

    def test_the_note(self, dossier):
        note = " ".join(pdf_pages(dossier / "note.pdf"))
        for words in (
            "PhD3 – Explosion du bac 1",
            "77,2",
            "Hauteur de flamme",
            "Avertissement",
            "Grille MMR",
            "pas été vérifié",
            "1.2.0",
            "En champ libre",
            hashlib.sha256((EXAMPLES / "phenomena.csv").read_bytes()).hexdigest(),
        ):
            assert words in note
        note = re.sub(r"Source\s: .*?(?=Règle|Énoncé|Choix|Valeurs)", "", note)  # publications keep their own titles
        for text in (note, " ".join(pdf_pages(dossier / "maps.pdf"))):
            assert not re.findall(
                r"\b(?:the|and|with|of|hazard|wall|scale|thermal|overpressure|fast|GLASS)\b", text, re.I
            )

    def test_the_project_opens_wherever_the_folder_goes(self, dossier, tmp_path):
        moved, project = shutil.copytree(dossier, tmp_path / "ailleurs"), QgsProject()
        assert project.read(str(moved / "study.qgz"))
        assert all(item.isValid() and item.source().startswith(str(moved)) for item in project.mapLayers().values())
        assert {"Plan du site", "Cadastre", "Niveaux d’aléa"} <= {
            group.name() for group in project.layerTreeRoot().findGroups()
        }
        layouts = {layout.name(): layout for layout in project.layoutManager().printLayouts()}
        assert "Zonage brut" in [item.name() for item in layouts["Zonage brut"].referenceMap().layers()]
        assert layouts["Planches cadastrales"].atlas().updateFeatures() == len(table(dossier, "sheets")) > 1
        project.clear()

    def test_the_same_inputs_give_the_same_layers(self, dossier, tmp_path):
        run("study", **example(PAPER="A4", LANGUAGE="en", OUTPUT=tmp_path / "again", **PEOPLE))
        for name in tables(dossier) - {"layer_styles", "effectzones"}:
            assert table(tmp_path / "again", name) == table(dossier, name)
        assert "Synthesis of hazard levels" in pdf_pages(tmp_path / "again" / "maps.pdf")[0]

    def test_a_public_dossier_keeps_the_same_plan(self, dossier, tmp_path):
        run("study", **example(PUBLIC=True, PER_PHENOMENON=True, PAPER="A4", OUTPUT=tmp_path / "public", **PEOPLE))
        folder = tmp_path / "public"
        assert set(os.listdir(folder)) == PUBLIC_FILES
        for name in ("hazard", "envelopes", "zoning"):
            assert table(folder, name) == table(dossier, name)
        assert len(parcel_list(folder)) == len(parcel_list(dossier))


def test_names_are_only_text(tmp_path):
    names = ["=1+1", "[% 1+1 %]", "<b>", "../x", "l'a\"b"]
    sources = layer(
        [
            ((200 * place, 0), {"id": name, "name": name, "effect": "toxic", "proba": "E", "sei": 50})
            for place, name in enumerate(names)
        ]
    )
    parcels = layer(
        [
            (shapely.box(200 * place - 40, -20, 200 * place + 40, 20), {"id": name, "commune": "01053"})
            for place, name in enumerate(names)
        ]
    )
    folder = Path(
        run(
            "study",
            INPUT=sources,
            PARCELS=parcels,
            TITLE=" ".join(names),
            PER_PHENOMENON=True,
            PAPER="A4",
            OUTPUT=tmp_path / "a" / "b",
        )["OUTPUT"]
    )
    maps, note = (" ".join(pdf_pages(folder / name)) for name in ("maps.pdf", "note.pdf"))
    assert all(f"{name} – {name}" in text and " ".join(names) in text for name in names for text in (maps, note))
    assert {(row["Parcelle"], row["Phénomènes"]) for row in parcel_list(folder)} == {
        (name, name) for name in ["'=1+1", *names[1:]]
    }
    assert parcel_list(folder)[0]["Commune"] == '="01053"' and os.listdir(tmp_path / "a") == ["b"]


def test_a_dossier_on_the_users_template(tmp_path):
    parcels = layer([(shapely.box(0, 0, 20, 20), {"numero": "77"})])
    pages = pdf_pages(
        run("study", **small(TEMPLATE=template(tmp_path), PARCELS=parcels, OUTPUT=tmp_path / "d"))["MAPS"]
    )
    assert all("Préfecture fictive" in page for page in pages[1:-1]) and "77" in pages[-2]


def test_only_slow_phenomena(tmp_path):
    source = layer([((0, 0), {"effect": "thermal", "kinetics": "slow", "sei": 60})])
    results = run(
        "study", INPUT=source, PARCELS=layer([(shapely.box(0, 0, 9, 9), {})]), PAPER="A4", OUTPUT=tmp_path / "d"
    )
    assert len(parcel_list(tmp_path / "d")) == 1 and "cinétique lente" in " ".join(pdf_pages(results["MAPS"]))


def test_a_folder_that_holds_anything_is_left_alone(tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    assert "is not empty" in refusal("study", **small(OUTPUT=tmp_path))
    (tmp_path / "empty").mkdir()
    assert set(os.listdir(run("study", **small(OUTPUT=tmp_path / "empty"))["OUTPUT"])) == FILES
    assert sorted(os.listdir(tmp_path)) == ["empty", "mine.txt"]
    assert "either TABLE" in refusal("study", OUTPUT=tmp_path / "new")


@pytest.mark.parametrize("at", [10, 45, 70, 85])
def test_cancelling_leaves_nothing(tmp_path, at):
    feedback = Feedback()
    feedback.progressChanged.connect(lambda percent: percent >= at and feedback.cancel())
    assert run("study", feedback, **small(OUTPUT=tmp_path / "d")) == {} and not os.listdir(tmp_path)


def command(folder):
    return headless.command("study", example(PAPER="A4", OUTPUT=folder))


def test_killed_midway(tmp_path):
    with subprocess.Popen(
        command(tmp_path / "out" / "d"),
        env=headless.environment(tmp_path),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.*/study.gpkg")):
            time.sleep(0.05)
        process.kill()
    assert [name.startswith(".~") for name in os.listdir(tmp_path / "out")] == [True]
    run("study", **small(OUTPUT=tmp_path / "out" / "d"))
    assert os.listdir(tmp_path / "out") == ["d"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("size=300k", "the disk is full"),
        ("size=2600k", "the disk is full"),
        ("size=4500k", "the disk is full"),
        ("size=9m", "read-only"),
    ],
)
def test_a_full_or_read_only_disk(tmp_path, options, cause):
    if subprocess.run(
        ["unshare", "--mount", "mount", "-t", "tmpfs", "none", tmp_path], capture_output=True, check=False
    ).returncode:
        pytest.skip("a small disk can only be mounted by root")
    (disk := tmp_path / "disk").mkdir()
    script = (
        f'mount -t tmpfs -o {options} none "$0" && echo whole > "$0/earlier" && '
        f"{'mount -o remount,ro $0' if cause == 'read-only' else ':'}"
        ' && "$@"; echo "exit $? $(ls -A "$0") $(cat "$0/earlier")"'
    )
    done = subprocess.run(
        ["unshare", "--mount", "sh", "-c", script, disk, *command(disk / "d")],
        env=headless.environment(tmp_path),
        capture_output=True,
        text=True,
        check=False,
    )
    assert cause in done.stdout + done.stderr and "Traceback" not in done.stdout + done.stderr
    assert done.stdout.endswith("exit 1 earlier whole\n")
