"""Run by the QGIS program itself, in French: a point that only a dossier finds is read, then accepted."""

import os
import sys

from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog, QPushButton, QTextEdit

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import FOLDER, answers, iface, panel, play, report, settle, shoot, wait, window


def click(widget):
    assert widget.isVisible() and widget.isEnabled() and not widget.visibleRegion().isEmpty(), widget
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def show_all_buttons():
    buttons = iface.messageBar().findChildren(QPushButton)
    return [button for button in buttons if button.text() == "Tout afficher" and button.isVisible()]


def magazine():
    window().actions["panel"].trigger()
    panel().files.open(FOLDER / "site.gpkg")
    site = panel().site
    site.add("sources_points", {"source": "S"}, QgsGeometry.fromWkt("Point (700000 6600000)"))
    cells = {"model": "pyro", "division": "1.1", "mass_kg": "1000", "wind": "3"}
    site.add("phenomena", {"id": "M", "source": "S", "proba": "D", **cells})
    settle()
    report["counts"] = [panel().points_button.text()]


def dossier():
    click(panel().dossier_button)
    wait(show_all_buttons, 240)
    shoot(iface.mainWindow(), "bar")
    click(show_all_buttons()[0])
    (viewer,) = iface.mainWindow().findChildren(QDialog, "QgsMessageViewer")
    shoot(viewer, "whole-text")
    report["whole text"] = viewer.findChild(QTextEdit).toPlainText()
    viewer.close()
    settle()
    report["counts"].append(panel().points_button.text())


def accept():
    def answer(dialog):
        report["lines"] = [group.lines[0] for group in dialog.groups]
        dialog.table.selectRow(next(row for row, line in enumerate(report["lines"]) if "Personne" in line))
        QTest.keyClicks(dialog.reason, "Site en plein champ")
        click(dialog.accept_button)
        shoot(dialog, "list")
        dialog.reject()

    assert report["counts"][1] != report["counts"][0], "the dossier added no point"  # or the list would stay open
    answers.append(answer)
    click(panel().points_button)
    settle()
    report["counts"].append(panel().points_button.text())
    panel().site.save()


play(magazine, dossier, accept)
