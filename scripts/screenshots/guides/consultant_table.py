"""The pictures of guides/consultant-table.md."""

import shutil

from camera import examples, follow, shoot, shoot_page, shoot_work, tr
from gestures import RIGHT, canvas, choose_in_list, click, pixel_at, select
from practice import dossier_maps, look_at, wait_for_findings
from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QMenu
from screen import FOLDER, accept_preview, answers, iface, panel, pick_file, report, settle, wait, window

FILES = FOLDER / "Documents" / "examples"


def look_at_the_preview(dialog: QDialog) -> None:
    wait(lambda: not dialog.is_busy, 60)
    dialog.resize(1200, 420)
    shoot("consultant-preview", dialog)
    accept_preview(dialog)


def read_the_table_and_the_plan() -> None:
    shutil.copytree(examples(), FILES)
    answers.append(lambda dialog: dialog.accept())  # QGIS asks which of its layers to add
    plan = iface.addVectorLayer(str(FILES / "consultant" / "plan.dxf"), "plan", "ogr")
    plan = plan or iface.activeLayer()
    plan.setCrs(QgsCoordinateReferenceSystem("EPSG:2154"))
    window().actions["panel"].trigger()
    answers.extend([pick_file(FILES / "consultant" / "tableau.xlsx"), look_at_the_preview])
    actions = (action for menu in panel().findChildren(QMenu) for action in menu.actions())
    next(action for action in actions if action.text() == tr("New site from a table and a plan…")).trigger()
    dialog = panel().files.dialog
    wait()
    fields = dialog.mainWidget().wrappers
    choose_in_list(fields["SOURCES"].wrappedWidget().findChild(QComboBox), plan.name())
    shoot("consultant-dialog", dialog, height=235)
    click(dialog.runButton())
    wait(lambda: panel().site, 30)
    dialog.close()
    settle()


def add_the_cadastre_and_the_boundary() -> None:
    answers.append(pick_file(FILES / "parcels.geojson"))
    click(panel().cadastre_button)
    wait(seconds=1)
    iface.messageBar().clearWidgets()
    look_at(20, 0, 260)
    click(panel().add_buttons.buttons["boundary"])
    inside = pixel_at(611_930, 6_769_980)
    click(canvas.viewport(), inside)
    click(canvas.viewport(), inside, RIGHT)
    canvas.unsetMapTool(panel().add_buttons.tool)
    select(("phenomena", 0))
    wait_for_findings()
    report["rules"] = panel().compliance.text.toPlainText()
    shoot_work("consultant-site")


def make_the_dossier() -> None:
    def settings(dialog: QDialog) -> None:
        choose_in_list(dialog.form.fields["kind"], tr("Hazard study"))
        dialog.accept()

    answers.append(settings)
    panel().tools["options"].trigger()
    shoot_page("consultant-map", dossier_maps(), page=2)


follow(read_the_table_and_the_plan, add_the_cadastre_and_the_boundary, make_the_dossier)
