"""The dossier of a hazard study."""

import everything
import numpy as np
import pytest
from dossiers import table, tables
from harness import layer, one, pdf_pages, pixels, refusal, rows, run
from osgeo import gdal, ogr
from qgis.core import QgsProject

NAMES = ["thermal_ad", "thermal_e", "overpressure_ad", "overpressure_e", "toxic_ad", "toxic_e"]


def given(**more):
    found = everything.whole_study()
    features = [(row.pop("geometry"), {**row, "proba": row["proba"] or "E"}) for row in rows(found["INPUT"])]
    for _, row in features:
        del row["fid"]
    return {**found, "INPUT": layer(features), "LANGUAGE": "en", **more}


def layer_names(folder):
    project = QgsProject()
    assert project.read(str(folder / "study.qgz")) and all(own.isValid() for own in project.mapLayers().values())
    return [own.name() for own in project.mapLayers().values()]


def test_it_has_the_six_maps_and_no_zoning(tmp_path):
    background = layer([((0, 0), {})], name="Parcels")
    run("study", **given(KIND="edd", LAND_RATE=10, OUTPUT=tmp_path, BACKGROUND=background))
    found = tables(tmp_path)
    assert {"zones", "domino", "gravity", "gravity_detail", "parcels"} <= found
    assert not found & {"hazard", "zoning", "slow", "perimeter", "exposed_parcels", "sheets"}
    assert "land" in {row["kind"] for row in table(tmp_path, "gravity_detail")}
    maps = {name: rows(f"{tmp_path / 'sixmaps.gpkg'}|layername={name}") for name in NAMES}
    assert [name for name in NAMES if maps[name]] == ["thermal_ad", "overpressure_ad", "toxic_e"]
    assert [row["area_m2"] for row in maps["toxic_e"]] == [pytest.approx(np.pi * 20**2 + 9 * 40, rel=0.01)]
    file = ogr.Open(str(tmp_path / "sixmaps.gpkg"))
    assert file.GetLayer("toxic_e").GetSpatialRef().GetAuthorityCode(None) == "2154"

    cover, *pages = pdf_pages(tmp_path / "maps.pdf")
    assert "Maps of the hazard study" in cover and "Maps for the public inquiry" not in cover
    assert ["(no zone)" in text for text in pages[:6]] == [False, True, False, True, True, False]
    assert "Domino effects" in pages[6] and "Zones of each phenomenon 10–12" in cover and len(pages) == 12
    placed = [bool(gdal.Open(f"PDF:{page}:{tmp_path / 'maps.pdf'}").GetProjection()) for page in range(1, 9)]
    assert placed == [False, *[True] * 6, False] and not (tmp_path / "parcels.csv").exists()
    note = " ".join(pdf_pages(tmp_path / "note.pdf"))
    assert "MMR grid" in note and not any("zoning" in text.lower() for text in (note, cover, *pages))
    flux = pixels(tmp_path / "maps.pdf", 9)[50:-30, 30:320]
    assert "Thermal flux" in pages[7] and (flux[..., 0] - flux[..., 2] > 30).mean() > 0.02
    names = layer_names(tmp_path)
    assert len(set(names)) == len(names)
    assert {"Sources (points)", "Sources (polygons)", "Toxic: class E", "Background: Parcels"} <= set(names)


def test_a_public_one_names_no_phenomenon(tmp_path):
    secret = layer([((0, 0), {"id": "SECRET", "effect": "toxic", "sei": 50, "proba": "C"})])
    run(
        "study",
        KIND="étude de dangers",
        INPUT=secret,
        PUBLIC=True,
        PER_PHENOMENON=True,
        PAPER="A4",
        DPI=50,
        OUTPUT=tmp_path,
    )
    pages = pdf_pages(tmp_path / "maps.pdf")
    assert len(pages) == 8 and "SECRET" not in " ".join(pages) and (tmp_path / "sixmaps.gpkg").exists()
    assert not any(b"SECRET" in path.read_bytes() for path in tmp_path.iterdir())


def test_a_slow_phenomenon_needs_its_class(tmp_path):
    slow = one(effect="toxic", kinetics="slow", sei=20)
    assert "P: proba is missing" in refusal("study", KIND="edd", INPUT=slow, OUTPUT=tmp_path)


def test_an_unknown_kind_is_refused(tmp_path):
    assert "KIND = “ppi”: expected one of pprt, edd" in refusal("study", KIND="ppi", INPUT=one(), OUTPUT=tmp_path)
