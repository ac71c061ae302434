"""The pictures of guides/models-and-batches.md."""

from typing import Any

from camera import examples, follow, shoot
from gestures import click
from planning_steps import look_at
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QAction, QDockWidget
from screen import FOLDER, answers, iface, wait

MODEL = "tableau-vers-zonage.model3"
INPUTS = {"tableau": "phenomena.csv", "sources": "sources.geojson", "murs": "walls.geojson", "site": "site.geojson"}
MASSES_KG = (250, 500, 1000)


def fill_and_run(dialog: Any) -> None:
    try:
        dialog.setParameters({name: str(examples() / file) for name, file in INPUTS.items()})
        click(dialog.runButton())
        wait(lambda: len(QgsProject.instance().mapLayers()) == 3, 90)
    finally:  # an open dialog would hang the run
        dialog.close()


def run_the_model() -> None:
    designer = ModelerDialog.create()
    designer.loadModel(str(examples() / MODEL))
    designer.setGeometry(0, 0, 1000, 640)
    designer.show()
    for dock in designer.findChildren(QDockWidget):
        dock.hide()
    wait()
    designer.findChild(QAction, "mActionZoomToItems").trigger()
    shoot("models-designer", designer)
    answers.append(fill_and_run)
    designer.findChild(QAction, "mActionRun").trigger()
    designer.hide()


def show_the_result() -> None:
    assert len(QgsProject.instance().mapLayers()) == 3
    for node in QgsProject.instance().layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.name() == "zonage")
        node.setExpanded(node.name() != "zonage")  # the view follows only a change
        node.setExpanded(node.name() == "zonage")
    iface.messageBar().clearWidgets()
    look_at(612_000, 6_770_000, 360)
    shoot("models-result", iface.layerTreeView(), iface.mapCanvas())


def run_a_batch() -> None:
    sources = iface.addVectorLayer(str(examples() / "sources.geojson"), "sources", "ogr")
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("effectzones:pyro")
    dialog = BatchAlgorithmDialog(algorithm, iface.mainWindow())
    dialog.show()
    wait()
    dialog.resize(1120, 330)
    rows = dialog.mainWidget()
    rows.addRow(len(MASSES_KG) - 1)
    rows.tblParameters.setColumnWidth(rows.parameter_to_column["INPUT"], 300)
    for row, mass_kg in enumerate(MASSES_KG):
        values = {"INPUT": sources.id(), "MASS_KG": mass_kg, "DIVISION": "1.1"}
        for name, value in values.items():
            rows.wrappers[row][rows.parameter_to_column[name]].setParameterValue(value, rows.processing_context)
        output = rows.tblParameters.cellWidget(row + 1, rows.parameter_to_column["OUTPUT"])
        output.setValue(str(FOLDER / f"zones-{mass_kg}.gpkg"))
    shoot("models-batch", dialog)
    click(dialog.runButton())
    wait(lambda: len(list(FOLDER.glob("zones-*.gpkg"))) == len(MASSES_KG), 60)
    assert len(list(FOLDER.glob("zones-*.gpkg"))) == len(MASSES_KG)
    dialog.close()


follow(run_the_model, show_the_result, run_a_batch)
