"""Run by the QGIS program itself, in French: a zoning is drafted, reworked, and reaches the dossier."""

import os
import sys

from qgis.core import QgsGeometry, QgsVectorLayerUtils
from qgis.gui import QgsAttributeEditorContext
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QLineEdit, QMessageBox

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import FOLDER, answers, iface, panel, play, report, settle, shoot, wait, window


def codes():
    return [row["zone"] for row in panel().site.table("plan_zoning").rows]


def draft():
    (action,) = [own for own in panel().findChildren(QAction) if own.text() == "Ébaucher le zonage réglementaire"]
    action.trigger()
    wait()
    settle()


def drafting():
    window().show_panel()
    panel().files.open(FOLDER / "site.gpkg")
    settle()
    draft()
    report["drafted"] = codes()
    panel().tools["undo"].trigger()
    report["undone"] = codes()
    panel().tools["redo"].trigger()
    settle()


def reworking():
    zoning = iface.activeLayer()
    strictest = next(feature for feature in zoning.getFeatures() if feature["zone"] == report["drafted"][0])
    zoning.changeAttributeValue(strictest.id(), zoning.fields().indexOf("label"), "Berges")
    outline = QgsGeometry.collectGeometry([strictest.geometry().pointOnSurface().buffer(6, 2)])
    form = iface.getFeatureForm(zoning, QgsVectorLayerUtils.createFeature(zoning, outline))
    form.setMode(QgsAttributeEditorContext.Mode.AddFeatureMode)
    form.show()
    wait()
    first_field = next(field for field in form.findChildren(QLineEdit) if field.isVisible())
    first_field.setText("Ex1")
    form.accept()
    zoning.triggerRepaint()
    settle()
    shoot(iface.mainWindow(), "reworked")
    answers.append(lambda question: question.button(QMessageBox.StandardButton.No).click())
    draft()
    report["kept"] = codes()


def explaining():
    window().actions["explain"].trigger()
    window().tool.canvasClicked.emit(iface.mapCanvas().center(), Qt.MouseButton.LeftButton)
    report["explained"] = window().tool.browser.toPlainText()
    iface.actionPan().trigger()
    window().actions["explain"].trigger()
    report["taken_again"] = window().tool.browser.toPlainText()


def dossier():
    made = []
    panel().made.connect(made.append)
    panel().dossier_button.click()
    wait(lambda: made, 300)
    report["folder"] = made[0]["OUTPUT"]
    panel().site.save()


def slowing():
    panel().site.change("phenomena", panel().site.table("phenomena").feature_ids, {"kinetics": "slow"})
    settle()
    report["class"] = panel().list.topLevelItem(0).text(1)
    shoot(iface.mainWindow(), "slow")
    panel().tools["undo"].trigger()
    settle()


play(drafting, reworking, explaining, slowing, dossier)
