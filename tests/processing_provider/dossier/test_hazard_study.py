"""The dossier of a hazard study."""

from dataclasses import replace

import everything
import numpy as np
import pytest
from dossiers import table, tables
from effectzones.engine import study
from effectzones.engine.planning.census import Counting
from harness import layer, one, pdf_pages, pixels, refusal, rows, run
from osgeo import ogr
from qgis.core import QgsProject

NAMES = ["thermal_ad", "thermal_e", "overpressure_ad", "overpressure_e", "toxic_ad", "toxic_e"]


@pytest.fixture
def hazard_study(monkeypatch):
    """Set more of the engine's inputs."""

    def set_inputs(**more):
        compute = study.compute
        monkeypatch.setattr(study, "compute", lambda inputs, *rest: compute(replace(inputs, **more), *rest))

    return set_inputs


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


def test_it_has_the_six_maps_and_no_zoning(hazard_study, tmp_path):
    hazard_study(kind="edd", counting=Counting(land_rate=10))
    background = layer([((0, 0), {})], name="Parcels")
    run("study", **given(OUTPUT=tmp_path, BACKGROUND=background))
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
    assert "Maps of the hazard study" in cover and "public inquiry" not in cover
    assert ["(no zone)" in text for text in pages[:6]] == [False, True, False, True, True, False]
    assert "Domino effects" in pages[6] and "Zones of each phenomenon 10–12" in cover and len(pages) == 11
    note = " ".join(pdf_pages(tmp_path / "note.pdf"))
    assert "MMR grid" in note and not any("zoning" in text.lower() for text in (note, cover, *pages))
    flux = pixels(tmp_path / "maps.pdf", 9)[50:-30, 30:320]
    assert "Thermal flux" in pages[7] and (flux[..., 0] - flux[..., 2] > 30).mean() > 0.02
    names = layer_names(tmp_path)
    assert len(set(names)) == len(names)
    assert {"Sources (points)", "Sources (polygons)", "Toxic: class E", "Background: Parcels"} <= set(names)


def test_a_public_one_names_no_phenomenon(hazard_study, tmp_path):
    hazard_study(kind="edd")
    secret = layer([((0, 0), {"id": "SECRET", "effect": "toxic", "sei": 50, "proba": "C"})])
    run("study", INPUT=secret, PUBLIC=True, PER_PHENOMENON=True, PAPER="A4", DPI=50, OUTPUT=tmp_path)
    pages = pdf_pages(tmp_path / "maps.pdf")
    assert len(pages) == 7 and "SECRET" not in " ".join(pages) and (tmp_path / "sixmaps.gpkg").exists()
    assert not any(b"SECRET" in path.read_bytes() for path in tmp_path.iterdir())


def test_a_slow_phenomenon_needs_its_class(hazard_study, tmp_path):
    hazard_study(kind="edd")
    slow = one(effect="toxic", kinetics="slow", sei=20)
    assert "P: proba is missing" in refusal("study", INPUT=slow, OUTPUT=tmp_path)


def test_an_unknown_kind_is_refused(hazard_study, tmp_path):
    hazard_study(kind="ppi")
    assert "KIND = “ppi”: expected one of pprt, edd" in refusal("study", INPUT=one(), OUTPUT=tmp_path)
