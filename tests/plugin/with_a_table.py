"""Run by the QGIS program itself, in French: the guide's hazard study and PPRT, from a table and a plan."""

import os
import shutil
import sys
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QMenu, QTextEdit

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import FOLDER, accept_preview, answers, iface, panel, pick_file, play, report, settle, shoot, wait, window

FILES = FOLDER / "mes données"


def start_from_the_table():
    shutil.copytree(Path(sys.modules["effectzones"].__file__).with_name("examples"), FILES)
    layers = {
        name: iface.addVectorLayer(str(FILES / f"{name.lower()}.geojson"), name.lower(), "ogr")
        for name in ("PARCELS", "SITE", "WALLS", "SOURCES")
    }
    window().actions["panel"].trigger()
    answers.extend([pick_file(FILES / "phenomena.csv"), accept_preview])
    actions = (action for menu in panel().findChildren(QMenu) for action in menu.actions())
    next(action for action in actions if "un tableau et un plan" in action.text()).trigger()
    dialog = panel().files.dialog
    wait()
    fields = dialog.mainWidget().wrappers
    for name, layer in layers.items():
        box = fields[name].wrappedWidget().findChild(QComboBox)
        box.setCurrentIndex(box.findText(layer.name(), Qt.MatchFlag.MatchStartsWith))
    shoot(dialog, "1-table")
    QTest.mouseClick(dialog.runButton(), Qt.MouseButton.LeftButton)
    wait(lambda: panel().site, 60)
    assert panel().site, dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    settle()
    report["phenomena"] = len(panel().updater.state.ids)
    shoot(iface.mainWindow(), "2-site")


def dossier(name, kind, is_public):
    def settings(dialog):
        box = dialog.form.fields["kind"]
        box.setCurrentIndex(box.findText(kind, Qt.MatchFlag.MatchStartsWith))
        box.activated.emit(box.currentIndex())
        dialog.fields["PUBLIC"].setChecked(is_public)
        shoot(dialog, f"{name}-settings")
        dialog.accept()

    answers.append(settings)
    panel().tools["options"].trigger()
    panel().made.connect(made := lambda results, _: shutil.copytree(results["OUTPUT"], FOLDER / name))
    QTest.mouseClick(panel().dossier_button, Qt.MouseButton.LeftButton)
    wait(lambda: panel().dossier_task is not None, 30)
    wait(lambda: panel().dossier_task is None, 600)
    panel().made.disconnect(made)
    shoot(iface.mainWindow(), name)
    iface.messageBar().clearWidgets()


play(
    start_from_the_table,
    lambda: dossier("edd", "Étude de dangers", False),
    lambda: dossier("pprt", "Plan de prévention", True),
)
