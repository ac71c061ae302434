"""The Processing models of examples/."""

import subprocess

import headless
import pytest
from harness import EXAMPLES, Feedback, legend, rows, run
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm, QgsProcessingOutputLayerDefinition, QgsProject


def loaded(file, destination, **parameters):
    """The layers that a model leaves in the project, by their first line of legend."""
    model, project, context, feedback = QgsProcessingModelAlgorithm(), QgsProject(), QgsProcessingContext(), Feedback()
    assert model.fromFile(str(EXAMPLES / file))
    context.setProject(project)
    for place, output in enumerate(model.destinationParameterDefinitions()):
        parameters[output.name()] = QgsProcessingOutputLayerDefinition(destination(place), project)
    assert model.run(parameters, context, feedback)[1], feedback.errors
    handleAlgorithmResults(model, context, feedback)
    found = {legend(layer)[0]: rows(layer) for layer in project.mapLayers().values()}
    project.clear()
    return found


@pytest.mark.parametrize("in_files", [False, True])
def test_from_the_table_to_the_zoning(tmp_path, in_files):
    found = loaded(
        "tableau-vers-zonage.model3",
        lambda place: str(tmp_path / f"{place}.gpkg") if in_files else "TEMPORARY_OUTPUT",
        tableau=str(EXAMPLES / "phenomena.csv"),
        sources=str(EXAMPLES / "sources.geojson"),
        murs=str(EXAMPLES / "walls.geojson"),
        site=str(EXAMPLES / "site.geojson"),
    )
    assert sorted(label.split(" – ")[0] for label in found) == ["All effects: TF+", "G", "Thermal: Z1"]
    assert len({row["phenomenon"] for row in next(zones for label, zones in found.items() if "Z1" in label)}) == 11


def test_what_the_walls_are_worth(tmp_path):
    phenomena = run(
        "importtable",
        TABLE=EXAMPLES / "phenomena.csv",
        SOURCES=EXAMPLES / "sources.geojson",
        OUTPUT=tmp_path / "p.gpkg",
    )["OUTPUT"]
    ((label, changes),) = loaded(
        "apport-des-murs.model3",
        lambda _: "TEMPORARY_OUTPUT",
        phenomenes=phenomena,
        murs=str(EXAMPLES / "walls.geojson"),
    ).items()
    assert "The level fell" in label and {row["change"] for row in changes} == {"fell"}
    assert {row["effect"] for row in changes} == {"thermal", "overpressure", "all"}


def test_a_model_from_the_command_line(tmp_path):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(path := EXAMPLES / "tableau-vers-zonage.model3"))
    outputs = {
        output.name(): tmp_path / f"{output.description()}.gpkg" for output in model.destinationParameterDefinitions()
    }
    inputs = {
        "tableau": EXAMPLES / "phenomena.csv",
        "sources": EXAMPLES / "sources.geojson",
        "site": EXAMPLES / "site.geojson",
    }
    subprocess.run(
        headless.command(str(path), {**inputs, **outputs}),
        env=headless.environment(tmp_path),
        capture_output=True,
        check=True,
    )
    assert [row["zone"] for row in rows(tmp_path / "zonage.gpkg")] == list("GRrBbv")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.model3")), ids=lambda path: path.stem)
def test_the_modeller_marks_no_step_as_invalid(path):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(path))
    assert model.validate() == (True, [])
