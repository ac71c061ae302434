"""Run by the QGIS program itself, in French: a newcomer's path, from the zip to the dossier and the map tool.

It writes what it saw to report.json in the folder EZ_FOLDER, with a screenshot of each step.
"""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import Qgis, QgsApplication, QgsPointXY, QgsProcessingModelAlgorithm, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QMessageBox, QPushButton, QToolBar

FOLDER = Path(os.environ["EZ_FOLDER"])
iface = qgis.utils.iface
report = {"errors": []}


def wait(condition=lambda: False, seconds=0.6):
    end = time.monotonic() + seconds
    while not condition() and time.monotonic() < end:
        loop = QEventLoop()
        QTimer.singleShot(30, loop.quit)
        loop.exec()


def shoot(widget, name):
    wait()
    wait(lambda: not iface.mapCanvas().isDrawing(), 20)
    widget.grab().save(str(FOLDER / f"{name}.png"))


def window():
    return qgis.utils.plugins["effectzones"].window


def run_example():
    window().menu.popup(QPoint(200, 60))
    shoot(window().menu, "menu")
    window().menu.close()
    report["menu"] = [action.text() for action in window().menu.actions()]
    window().actions["example"].trigger()
    dialog = window().dialogs[-1]
    dialog.resize(780, 700)
    output = dialog.mainWidget().wrappers["OUTPUT"]
    output.setParameterValue(str(FOLDER / "dossier"), output_context())
    shoot(dialog, "dialog")
    report["choice"] = dialog.mainWidget().wrappers["POLYGONS"].parameterValue()
    report["title"] = dialog.windowTitle()
    dialog.runButton().click()
    wait(lambda: dialog.wasExecuted(), 240)
    report["files"] = sorted(path.name for path in (FOLDER / "dossier").iterdir())
    shoot(dialog, "log")
    dialog.close()
    shoot(iface.mainWindow(), "ready")
    report["banner"] = iface.messageBar().currentItem().text()


def output_context():
    from processing.tools.dataobjects import createContext

    return createContext()


def use_the_map_tool():
    QgsProject.instance().setDirty(False)
    next(
        button for button in iface.messageBar().findChildren(QPushButton) if button.text() == "Ouvrir le projet"
    ).click()
    wait(lambda: QgsProject.instance().fileName().endswith("study.qgz") and QgsProject.instance().mapLayers(), 60)
    window().actions["explain"].trigger()
    wait(seconds=1.5)
    canvas = iface.mapCanvas()
    place = canvas.getCoordinateTransform().transform(QgsPointXY(612_085, 6_769_905))
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(place.x()), round(place.y())))
    report["explanation"] = window().tool.browser.toPlainText()
    iface.messageBar().clearWidgets()
    shoot(iface.mainWindow(), "explain")


def run_a_batch():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    QgsProject.instance().clear()
    sources = str(Path(qgis.utils.pluginDirectory("effectzones")) / "examples" / "sources.geojson")
    dialog = BatchAlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById("effectzones:pyro"), iface.mainWindow()
    )
    panel, context = dialog.mainWidget(), output_context()
    dialog.show()
    wait()
    while panel.batchRowCount() < 2:
        panel.addRow()
    for row, division in enumerate(("1.1", "1.3a")):
        values = {"INPUT": sources, "MASS_KG": 1000, "DIVISION": division}
        for wrapper in filter(None, panel.wrappers[row]):
            if wrapper.parameterDefinition().name() in values:
                wrapper.setParameterValue(values[wrapper.parameterDefinition().name()], context)
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(
            str(FOLDER / f"batch{row}.gpkg")
        )
    panel.checkLoadLayersOnCompletion.setChecked(True)
    dialog.runButton().click()
    wait(lambda: len(QgsProject.instance().mapLayers()) == 2, 60)
    report["batch"] = sorted(
        layer.renderer().rootRule().children()[0].label() for layer in QgsProject.instance().mapLayers().values()
    )
    dialog.close()


def open_every_dialog():
    """With nothing set, a dialog must set none of a model's inputs: they would override the columns."""
    from qgis import processing

    report["preset"] = []
    for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
        dialog = processing.createAlgorithmDialog(algorithm.id())
        dialog.show()
        wrappers = dialog.mainWidget().wrappers
        report["preset"] += [
            f"{algorithm.name()}.{p.name()}"
            for p in algorithm.parameterDefinitions()
            if p.isDynamic() and wrappers[p.name()].parameterValue() not in (None, "")
        ]
        if algorithm.name() == "fire":
            dialog.resize(780, 700)
            shoot(dialog, "fire")
        dialog.close()
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    model = QgsProcessingModelAlgorithm()
    editor = ModelerParametersDialog(QgsApplication.processingRegistry().createAlgorithmById("effectzones:pyro"), model)
    editor.show()
    wait()
    report["modeller"] = any(box.findText("1.3a") > 0 for box in editor.findChildren(QComboBox))
    editor.close()
    window().menu.actions()[-1].trigger()
    shoot(window().dialogs[-1], "guide")


def traces():
    main = iface.mainWindow()
    return [
        QgsApplication.processingRegistry().providerById("effectzones") is not None,
        len(main.findChildren(QToolBar, "EffectZonesToolbar")),
        len(main.findChildren(QDockWidget, "EffectZonesExplanation")),
        sum("effets" in action.text() for action in iface.pluginMenu().actions()),
    ]


def main():
    import pyplugin_installer

    sys.excepthook = lambda *error: report["errors"].append("".join(traceback.format_exception(*error)))
    qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
    QgsApplication.messageLog().messageReceived.connect(
        lambda text, tag, level: level == Qgis.MessageLevel.Critical and report["errors"].append(f"{tag}: {text}")
    )
    try:
        iface.mainWindow().setGeometry(0, 0, 1280, 800)
        pyplugin_installer.instance().installFromZipFile(os.environ["EZ_ZIP"])
        iface.messageBar().clearWidgets()
        for dock in iface.mainWindow().findChildren(QDockWidget):
            dock.setVisible(dock.objectName() == "Layers")
        for step in (run_example, use_the_map_tool, run_a_batch, open_every_dialog):
            step()
        qgis.utils.unloadPlugin("effectzones")
        wait()
        report["unloaded"] = traces()
        qgis.utils.loadPlugin("effectzones")
        qgis.utils.startPlugin("effectzones")
        window().actions["explain"].trigger()
        report["reloaded"] = traces()
    except Exception:
        report["errors"].append(traceback.format_exc())
    (FOLDER / "report.json").write_text(json.dumps(report))
    QgsProject.instance().setDirty(False)
    iface.actionExit().trigger()


def refuse_questions():
    """A question that nobody answers would hang the test."""
    if isinstance(box := QgsApplication.activeModalWidget(), QMessageBox):
        report["errors"].append(box.text())
        box.accept()


WATCH = QTimer()
WATCH.timeout.connect(refuse_questions)
WATCH.start(2000)
QTimer.singleShot(500, main)
