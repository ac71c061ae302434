"""Backgrounds that fail, and what a public dossier must not tell of them or of the computer."""

import base64
import getpass
import io
import re
import subprocess
import sys
import zipfile
import zlib
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.dom import minidom

import numpy as np
import pytest
import shapely
from harness import EXAMPLES, ROOT, Feedback, example, layer, one, pdf_pages, pixels, refusal, rows, run
from qgis.core import (
    QgsApplication,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsReadWriteContext,
)
from qgis.PyQt.QtCore import QRectF

PASSWORD = "s3same-ouvre-toi"


@contextmanager
def wms(most_px, most_requests=10**6):
    command = [sys.executable, ROOT / "tests" / "mock_wms.py", str(most_px), str(most_requests)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = f"http://127.0.0.1:{server.stdout.readline().strip()}/wms"
            uri = f"crs=EPSG:2154&format=image/png&layers=sol&styles&username=agent&password={PASSWORD}&url={address}"
            background = QgsRasterLayer(uri, "Orthophoto", "wms")
            assert background.isValid()
            yield background
        finally:
            server.kill()


def source():
    return one((612_000, 6_770_000), "EPSG:2154", effect="thermal", proba="D", sei=60)


def green(image):
    return (np.abs(image - (0, 160, 0)).max(axis=2) < 25).mean()


@pytest.mark.parametrize("most_px", [1024, 256])
def test_a_server_that_refuses_the_size_of_the_page(most_px, tmp_path):
    with wms(most_px) as background:
        zones = run("zones", INPUT=source())["OUTPUT"]
        found = run("maps", INPUT=zones, BACKGROUND=background, PAPER="A4", OUTPUT=tmp_path / "m.png")
    assert green(pixels(found["OUTPUT"])) > 0.2 and found.warnings == ""


@pytest.mark.parametrize("most_requests", [0, 2])
def test_a_server_that_fails_at_once_or_midway(most_requests, tmp_path):
    with wms(4000, most_requests) as background:
        found = run("study", INPUT=source(), BACKGROUND=background, PAPER="A4", OUTPUT=tmp_path / "d")
    assert "missing from the map" in found.warnings and PASSWORD not in found.log


def test_a_background_that_lies_elsewhere(tmp_path):
    far, zones = one(shapely.box(7e5, 66e5, 7.1e5, 67e5), "EPSG:2154"), run("zones", INPUT=source())["OUTPUT"]
    assert "draws nothing here" in run("maps", INPUT=zones, BACKGROUND=far, OUTPUT=tmp_path / "m.pdf").warnings


def test_a_background_that_is_removed_during_the_run(tmp_path):
    project, feedback = QgsProject.instance(), Feedback()
    key = project.addMapLayer(one(shapely.Point(612_000, 6_770_000).buffer(900), "EPSG:2154")).id()
    feedback.progressChanged.connect(lambda percent: percent > 8 and project.removeMapLayer(key))
    found = run("study", feedback, INPUT=source(), BACKGROUND=key, PAPER="A4", OUTPUT=tmp_path / "d")
    assert project.mapLayer(key) is None and "background" not in found.warnings and pdf_pages(found["MAPS"])


def test_a_missing_template_and_a_control_character(tmp_path):
    given = {"INPUT": source(), "PAPER": "A4", "OUTPUT": tmp_path / "d"}
    assert "TEMPLATE: there is no file" in refusal("study", TEMPLATE=tmp_path / "none.qpt", **given)
    found = run("study", TITLE="Site\x0bNord", CREDIT="a\x01b", PARCELS=one(**{"a\x02b": 1}), **given)
    with zipfile.ZipFile(found["PROJECT"]) as project:
        document = minidom.parseString(project.read("study.qgs"))
    assert document.documentElement.getAttribute("projectname") == "Site Nord"


def unpacked(data):
    """Some bytes, and all that they hold zipped, deflated or in base 64."""
    yield data
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name in archive.namelist():
                yield name.encode()
                yield from unpacked(archive.read(name))
    for start in re.finditer(rb"stream\r?\n", data):
        with suppress(zlib.error):
            yield zlib.decompressobj().decompress(data[start.end() :])
    for found in re.findall(rb"base64[:,]([\w+/=]+)", data):
        yield base64.b64decode(found)


def own_page(folder):
    """A template and a logo that tell where they were made."""
    (logo := folder / "logo.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><desc>{folder}</desc>'
        '<rect width="9" height="9" fill="red"/></svg>'
    )
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    for item, place in (
        (QgsLayoutItemMap(layout), (10, 30, 250, 170)),
        (stamp := QgsLayoutItemPicture(layout), (9,) * 4),
    ):
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*place))
    stamp.setPicturePath(str(logo))
    layout.setCustomProperty("lastFolder", str(folder))
    assert layout.saveAsTemplate(str(folder / "page.qpt"), QgsReadWriteContext())
    return {"LOGO": logo, "TEMPLATE": folder / "page.qpt"}


@pytest.mark.parametrize("omitted", ["LOGO", "TEMPLATE"])
def test_a_public_dossier_tells_no_secret(omitted, tmp_path):
    (home := tmp_path / "chez-moi").mkdir()
    buildings = [
        (row.pop("geometry"), {**row, "usage": "cuve de propane"}) for row in rows(EXAMPLES / "buildings.geojson")
    ]
    given = example(BUILDINGS=layer(buildings, "EPSG:2154", "stock de poudres"), PEOPLE="habitants", **own_page(home))
    del given[omitted]
    with wms(4000) as background:
        found = run(
            "study",
            PUBLIC=True,
            PER_PHENOMENON=True,
            PAPER="A4",
            DPI=50,
            BACKGROUND=background,
            OUTPUT=tmp_path / "d",
            **given,
        )
    folder = Path(found["OUTPUT"])
    assert green(pixels(found["MAPS"], 2)) > 0.1
    secrets = [
        *(f"PhD{number}" for number in range(1, 10)),
        *("propane", "BLEVE", "poudres", "Entrepôt", "mass_kg", "Kingery", "phenomena.csv", "8000 kg", "8\u00a0000 kg"),
        *(PASSWORD, "127.0.0.1", "chez-moi", str(tmp_path), str(ROOT), ".partial", '"../', "/usr/share"),
    ]
    account = "|".join(map(re.escape, {getpass.getuser(), QgsApplication.userFullName() or getpass.getuser()}))
    for file in folder.iterdir():
        texts = [" ".join(pdf_pages(file)).encode()] if file.suffix == ".pdf" else []
        for data in (*texts, *unpacked(file.read_bytes())):
            assert [w for w in secrets for code in ("utf-8", "utf-16-be") if w.encode(code) in data] == [], file
            assert not re.search(rf'["(>](\xfe\xff)?({account})[")<]'.encode("latin-1"), data.replace(b"\0", b"")), file
    project = QgsProject()
    assert project.read(found["PROJECT"]) and all(item.isValid() for item in project.mapLayers().values())
    pictures = [i for i in project.layoutManager().printLayouts()[0].items() if isinstance(i, QgsLayoutItemPicture)]
    assert pictures and all(picture.picturePath().startswith("base64:") for picture in pictures)
    project.clear()
