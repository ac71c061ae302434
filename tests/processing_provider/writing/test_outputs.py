"""Results reach their files whole and styled, and never at the cost of what was there."""

import json
import os
import sqlite3

import numpy as np
import pytest
import shapely
from effectzones.engine.schemas import ZONES
from effectzones.processing_provider.writing import features
from harness import LOCAL, Feedback, layer, legend, one, output, refusal, rows, run
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)

THERMAL = {"EFFECT": "thermal", "SELS": 10, "SEL": 20, "SEI": 30}
LEGEND = [
    "Thermal: SELS – 8 kW/m² – significant lethal effects",
    "Thermal: SEL – 5 kW/m² – lethal effects",
    "Thermal: SEI – 3 kW/m² – irreversible effects",
]


def source(**attributes):
    return one((652_000, 6_862_000), "EPSG:2154", **attributes)


def tables(path):
    with sqlite3.connect(path) as package:
        return {name for (name,) in package.execute("select table_name from gpkg_contents")} - {"layer_styles"}


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "fgb"])
def test_a_file_opens_styled_and_whole(tmp_path, suffix):
    path = run("radii", INPUT=source(fid=7, name="Dépôt"), OUTPUT=tmp_path / f"zones é.{suffix}", **THERMAL)["OUTPUT"]
    opened = QgsVectorLayer(path, "", "ogr")
    assert sorted((row["zone"], row["name"], row["distance_m"]) for row in rows(opened)) == [
        ("SEI", "Dépôt", 30),
        ("SEL", "Dépôt", 20),
        ("SELS", "Dépôt", 10),
    ]
    assert legend(opened) == LEGEND and opened.crs().authid() == "EPSG:2154"
    assert opened.attributeAlias(opened.fields().indexOf("distance_m")) == "Distance (m)"
    assert all(rule.symbol().color().alphaF() < 0.6 for rule in opened.renderer().rootRule().children())
    assert not [name for name in os.listdir(tmp_path) if name.startswith(".")]


@pytest.mark.parametrize("destination", ["TEMPORARY_OUTPUT", "zones.gpkg", "zones.shp"])
def test_styled_when_loaded_on_completion(tmp_path, destination):
    project, context = QgsProject(), QgsProcessingContext()
    context.setProject(project)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("effectzones:fire")
    sink = destination if destination.isupper() else str(tmp_path / destination)
    parameters = {
        "INPUT": source(),
        "DIAMETER": 10,
        "FLAME_M": 15,
        "CELL_SIZE": 1,
        "OUTPUT": QgsProcessingOutputLayerDefinition(sink, project),
        "RASTER": QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project),
    }
    assert algorithm.run(parameters, context, Feedback())[1]
    handleAlgorithmResults(algorithm, context, Feedback())
    zones, flux = sorted(project.mapLayers().values(), key=lambda loaded: isinstance(loaded, QgsRasterLayer))
    assert legend(zones) == LEGEND
    assert "3 to 5 kW/m²" in [
        item.label for item in flux.renderer().shader().rasterShaderFunction().colorRampItemList()
    ]
    project.clear()


def test_an_existing_geopackage_keeps_its_other_layers(tmp_path):
    path = tmp_path / "site.gpkg"
    run("radii", INPUT=source(), OUTPUT=f"ogr:dbname='{path}' table=\"first\" (geom)", **THERMAL)
    for radius in (5, 6):
        uri = run("radii", INPUT=source(), EFFECT="toxic", SEI=radius, OUTPUT=path)["OUTPUT"]
    assert tables(path) == {"first", "site"}
    assert [row["distance_m"] for row in rows(uri)] == [6]
    assert legend(QgsVectorLayer(f"{path}|layername=first", "", "ogr")) == LEGEND
    assert legend(QgsVectorLayer(uri, "", "ogr")) == ["Toxic: SEI – irreversible effects"]


def test_an_input_is_never_overwritten(tmp_path):
    path = tmp_path / "zones.gpkg"
    run("radii", INPUT=source(), PROBA="D", OUTPUT=path, **THERMAL)
    assert "also an input" in refusal("hazard", INPUT=path, OUTPUT=path)
    assert "another output" in refusal("hazard", INPUT=path, OUTPUT=tmp_path / "a.shp", SLOW=tmp_path / "a.shp")
    assert os.listdir(tmp_path) == ["zones.gpkg"] and len(rows(path)) == 3


def test_gas_zones_that_version_1_1_wrote_to_a_shapefile_still_are(tmp_path):
    leak = {"C_SELS": 3000, "C_SEL": 1000, "C_SEI": 300, "STATE": "gas", "RATE": 3.1, "RELEASE_S": 250}
    whole = rows(run("toxic", INPUT=source(), **leak)["OUTPUT"])[0]
    done = run("toxic", INPUT=source(), OUTPUT=tmp_path / "z.shp", **leak)
    short = rows(done["OUTPUT"])[0]
    assert "z.shp holds only part of method, inputs" in done.warnings
    assert short["method"] == whole["method"][:251] + "..."
    assert json.loads(short["inputs"]) | {"worst_weather": "F3"} == json.loads(whole["inputs"])


def test_a_shapefile_never_cuts_a_text(tmp_path):
    assert "would cut the text of name" in refusal(
        "radii", INPUT=source(name="é" * 200), OUTPUT=tmp_path / "z.shp", **THERMAL
    )


def test_field_names_fit_a_shapefile():
    from effectzones.engine import schemas

    names = [field.name for schema in vars(schemas).values() if hasattr(schema, "fields") for field in schema.fields]
    assert len(names) > 100 and all(name.isascii() and len(name) <= 10 for name in names)


def test_stakes_that_share_a_fid_are_all_written(tmp_path):
    zones = run("radii", INPUT=one(), **THERMAL)["OUTPUT"]
    stakes = layer([((x, 0), {"fid": 1, "geom": "text"}) for x in (1, 2, 3)], LOCAL)
    for _ in range(2):  # a new file, then an existing one
        assert [
            row["fid"] for row in rows(run("stakes", INPUT=zones, STAKES=stakes, OUTPUT=tmp_path / "s.gpkg")["OUTPUT"])
        ] == [1, 1, 1]


def test_numpy_scalars_are_written():
    row = {
        **dict.fromkeys(field.name for field in ZONES.fields),
        "intensity": np.int64(2),
        "distance_m": np.float32(1.5),
    }
    (written,) = rows(features.in_memory(ZONES.layer([row], [shapely.MultiPolygon([shapely.box(0, 0, 1, 1)])]), ""))
    assert (written["intensity"], written["distance_m"]) == (2, 1.5)


@pytest.mark.parametrize("at", [1, 20, 60, 90])
def test_cancelling_leaves_earlier_files(tmp_path, at):
    paths = {"OUTPUT": tmp_path / "zones.gpkg", "RASTER": tmp_path / "flux.tif"}
    run("fire", INPUT=source(), DIAMETER=5, FLAME_M=5, CELL_SIZE=1, **paths)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    feedback = Feedback()
    feedback.progressChanged.connect(lambda percent: percent >= at and feedback.cancel())
    assert run("fire", feedback, INPUT=source(), DIAMETER=20, FLAME_M=20, CELL_SIZE=0.1, **paths) == {}
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_refusal_leaves_earlier_files(tmp_path):
    path = tmp_path / "zones.gpkg"
    run("radii", INPUT=source(), OUTPUT=path, **THERMAL)
    before = path.read_bytes()
    assert "100 million" in refusal(
        "fire", INPUT=source(), DIAMETER=20, FLAME_M=20, CELL_SIZE=0.001, OUTPUT=path, RASTER=tmp_path / "f.tif"
    )
    assert path.read_bytes() == before and os.listdir(tmp_path) == ["zones.gpkg"]


def test_a_file_that_is_no_geopackage_is_left_alone(tmp_path):
    (path := tmp_path / "notes.gpkg").write_text("my notes")
    assert "could not be written" in refusal("radii", INPUT=source(), OUTPUT=path, **THERMAL)
    assert path.read_text() == "my notes"


def test_progress_only_rises():
    feedback, seen = Feedback(), []
    feedback.progressChanged.connect(seen.append)
    output("radii", feedback=feedback, INPUT=layer([((x, 0), {"id": x}) for x in range(3000)]), **THERMAL)
    assert seen == sorted(seen) and len(seen) > 20 and seen[-1] == 100


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "csv"])
def test_a_spreadsheet_as_output(tmp_path, suffix):
    path = run("radii", INPUT=source(), OUTPUT=tmp_path / f"zones.{suffix}", **THERMAL)["OUTPUT"]
    assert [row["zone"] for row in rows(path)] == ["SELS", "SEL", "SEI"]


def test_formats_that_would_lose_something(tmp_path):
    assert "cannot hold" in refusal("radii", INPUT=one(), OUTPUT=tmp_path / "z.geojson", **THERMAL)
    zones = run("radii", INPUT=one(), **THERMAL)["OUTPUT"]
    assert "cannot hold" in refusal("stakes", INPUT=zones, STAKES=one(), DETAIL=tmp_path / "d.shp")
    assert "cannot hold" in refusal(
        "stakes", INPUT=zones, STAKES=layer([((0, 0), {}), (shapely.box(0, 0, 1, 1), {})]), OUTPUT=tmp_path / "s.kml"
    )


def test_a_json_column_is_written_as_text(tmp_path):
    (path := tmp_path / "s.geojson").write_text(
        '{"type": "Feature", "properties": {"o": {"a": 1}}, "geometry": {"type": "Point", "coordinates": [2, 48]}}'
    )
    zones = run("radii", INPUT=one((2, 48), "EPSG:4326"), **THERMAL)["OUTPUT"]
    assert rows(run("stakes", INPUT=zones, STAKES=path, OUTPUT=tmp_path / "s.gpkg")["OUTPUT"])[0]["o"] == '{"a": 1}'


def test_a_layer_that_is_written_in_several_goes_is_whole_and_indexed(tmp_path, monkeypatch):
    monkeypatch.setattr(features, "_BATCH", 2)
    monkeypatch.setattr(features, "_INDEXED_AT_ONCE", 4)
    sources = layer([((500 * i, 0), {"id": f"P{i}", "effect": "toxic", "sei": 10 + i}) for i in range(11)])
    path = run("radii", INPUT=sources, OUTPUT=tmp_path / "zones.gpkg")["OUTPUT"]
    assert [(row["fid"], row["phenomenon"], row["distance_m"]) for row in rows(path)] == [
        (i + 1, f"P{i}", 10 + i) for i in range(11)
    ]
    written = QgsVectorLayer(path, "", "ogr")
    assert [found["phenomenon"] for found in written.getFeatures(QgsRectangle(4400, -9, 4600, 9))] == ["P9"]
    assert written.extent().xMaximum() == pytest.approx(5020, abs=0.2)
