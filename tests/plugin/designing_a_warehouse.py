"""Run by the QGIS program itself, in French, at 1366 × 768: from the cadastre to a compliant warehouse's dossier."""

import os
import sys

from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialogButtonBox, QLineEdit

sys.path.insert(0, os.environ["EZ_TESTS"])
from gestures import (
    RIGHT,
    canvas,
    choose_in_menu,
    click,
    clicks,
    hover,
    key_in,
    make_dossier,
    open_menu,
    pixel_at,
    typed,
)
from screen import answers, iface, panel, play, report, shoot, wait, window

X, Y = 700_000, 6_600_000  # the middle of the test's cadastre
report["rows"] = []


def pixel(x, y):
    return pixel_at(X + x, Y + y)


def look(name):
    wait(seconds=0.2)
    wait(lambda: panel().findings.findings is not None and not panel().findings.is_searching, 120)
    shoot(iface.mainWindow(), name)
    if panel().list.isVisible() and panel().list.topLevelItemCount():
        report["rows"].append(panel().list.viewport().height() // panel().list.sizeHintForRow(0))


def boundary():
    def give_file(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(os.environ["EZ_CADASTRE"])
        clicks.append("the file")
        click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Open))

    iface.mainWindow().setGeometry(0, 0, 1366, 700)  # the title bar and the task bar take the rest
    click(window().toolbar.widgetForAction(window().actions["panel"]))
    answers.append(give_file)
    click(panel().cadastre_button)
    wait(lambda: panel().site, 60)
    wait()
    iface.messageBar().clearWidgets()  # it fades by itself
    canvas.zoomScale(3200)  # the wheel
    wait()
    click(panel().add_buttons.buttons["boundary"])
    click(canvas.viewport(), pixel(-60, 0))
    click(canvas.viewport(), pixel(60, 0))
    look("1-parcels")
    click(canvas.viewport(), pixel(60, 0), RIGHT)
    report["boundary"] = [shape.area for shape in panel().site.table("site").geometries]


def warehouse():
    click(panel().add_buttons.buttons["warehouse"])
    click(panel().add_buttons.draw_modes["size"])
    key_in("90", "40")
    hover(pixel(0, -70))
    look("2-size")
    click(canvas.viewport(), pixel(0, -70))
    look("3-form")
    key_in("3", "8", "PE", "12", "4")
    box = iface.mainWindow().focusWidget()
    typed.append("C")
    QTest.keyClicks(box, "C")
    look("4-cells")


def neighbour():
    open_menu(panel().add_buttons.buttons["neighbour"], "Maison")
    click(canvas.viewport(), pixel(10, -112))
    look("5-neighbour")
    report["severity"] = panel().list.topLevelItem(0).child(4).text(3)
    bar = panel().pages.tabBar()
    click(bar, bar.tabRect(1).center())
    look("6-breached")
    report["before"] = [bar.tabText(1), panel().compliance.text.toPlainText()]


def remedy():
    view, digest = panel().compliance, panel().site.digest()
    click(view.remedies["height"])
    choose_in_menu(view.menu, "E1\u00a0: façade sud")
    look("7-preview")
    report["answer"], report["previewed"] = view.answer.text(), len(view.bands)
    assert panel().site.digest() == digest
    click(view.apply)
    look("8-compliant")
    report["after"] = [panel().pages.tabText(1), view.text.toPlainText(), len(view.bands)]


def dossier():
    make_dossier()
    report.update(clicks=len(clicks), typed=len(typed), site=str(panel().site.path))
    report["size"] = [iface.mainWindow().width(), iface.mainWindow().height()]
    look("9-dossier")
    iface.messageBar().clearWidgets()


def more():
    """What that study did not need."""
    editor = panel().editors.warehouse
    panel().pages.setCurrentIndex(0)
    panel().list.setCurrentItem(panel().list.item_of(("warehouses", 0)))
    panel().add_buttons.buttons["fire wall"].click()
    wait()
    click(canvas.viewport(), pixel(-45, -50) + QPoint(2, 3))
    click(canvas.viewport(), pixel(45, -50) + QPoint(-2, 3))
    hover(pixel(45, -20))
    report["measures"] = panel().add_buttons.tool.measures.text()
    look("10-drawing")
    click(canvas.viewport(), pixel(45, -20), RIGHT)
    outline, wall = panel().site.site().place("E1"), panel().site.table("walls").geometries[0]
    report["wall off the façade"] = wall.difference(outline.boundary.buffer(0.01)).length
    panel().tools["undo"].trigger()
    wait()
    panel().list.setCurrentItem(panel().list.item_of(("warehouses", 0)))
    wait()
    panel()._scroll.ensureWidgetVisible(editor.walls.rows["C1-C2"][0])
    look("11-walls")

    def mix(dialog):
        dialog.rows[0][1].setText("20 t")
        dialog.rows[1][0].setEditText("bois de palettes")
        dialog.rows[1][1].setText("5 t")
        shoot(dialog, "12-mixture")
        dialog.reject()

    answers.append(mix)
    editor.form.buttons["materials"].click()
    editor.form.edited.emit("materials", "palette 1510")
    look("13-flumilog")
    report["form by façade"] = not editor.sides.visibleRegion().isEmpty()
    panel().tools["save"].trigger()


play(boundary, warehouse, neighbour, remedy, dossier, more)
