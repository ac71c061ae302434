"""Run by the QGIS program itself, in French: a newcomer's path, from the zip to the dossier and the map tool.

It writes what it saw to report.json in the folder EZ_FOLDER, with a screenshot of each step.
"""

import os
import sys
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication, QgsPointXY, QgsProcessingModelAlgorithm, QgsProject
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QPushButton, QToolBar

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import FOLDER, iface, play, report, shoot, wait, window


def run_example():
    window().menu.popup(QPoint(200, 60))
    shoot(window().menu, "menu")
    window().menu.close()
    report["menu"] = [action.text() for action in window().menu.actions()]
    window().actions["example"].trigger()
    panel = window().panel
    wait(lambda: panel.findings.findings is not None, 120)
    report["severity"] = {name: row["gravity"] for name, row in panel.findings.findings.severity.items()}
    report["dossier"] = str(panel.site.path.with_name("exemple-1-dossier"))
    panel.list.setCurrentItem(panel.list.topLevelItem(0))
    iface.messageBar().clearWidgets()
    shoot(iface.mainWindow(), "example")
    QTest.keyClick(panel.editor.form.fields["flame_m"], Qt.Key.Key_Escape)
    assert panel.editors.selection is None
    report["example"] = [len(panel.updater.results), panel.updater.missing()]
    panel.dossier_button.click()
    wait(lambda: panel.dossier_task is not None, 30)
    wait(lambda: panel.dossier_task is None, 600)
    report["files"] = sorted(path.name for path in panel.site.path.with_name("exemple-1-dossier").iterdir())
    wait(seconds=1)
    shoot(iface.mainWindow(), "ready")
    report["banner"] = iface.messageBar().currentItem().text()
    report["banners"] = [item.text() for item in iface.messageBar().items()]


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
    window().panel.hide()
    shoot(iface.mainWindow(), "explain")


def run_a_batch():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    QgsProject.instance().clear()
    report["forgotten"] = window().tool.browser.toPlainText()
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


def traces():
    main = iface.mainWindow()
    return [
        QgsApplication.processingRegistry().providerById("effectzones") is not None,
        len(main.findChildren(QToolBar, "EffectZonesToolbar")),
        len(main.findChildren(QDockWidget, "EffectZonesExplanation")),
        len(main.findChildren(QDockWidget, "EffectZonesPanel")),
        sum("effets" in action.text() for action in iface.pluginMenu().actions()),
    ]


def unload_and_load():
    qgis.utils.unloadPlugin("effectzones")
    wait()
    report["unloaded"] = traces()
    qgis.utils.loadPlugin("effectzones")
    qgis.utils.startPlugin("effectzones")
    for name in ("explain", "panel"):
        window().actions[name].trigger()
    report["reloaded"] = traces()


play(run_example, use_the_map_tool, run_a_batch, open_every_dialog, unload_and_load)
