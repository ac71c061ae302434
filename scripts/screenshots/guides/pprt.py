"""The pictures of guides/pprt.md."""

from typing import Any

from browser import DESKTOP, Browser
from camera import examples, follow, shoot, shoot_page, shoot_work, tr
from gestures import choose_in_list, click, make_dossier
from planning_steps import change_settings, choose_in_site_menu, dossier_folder, draw, look_at, page_with
from qgis.core import QgsProcessingContext, QgsProject
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QDialog, QDialogButtonBox, QLineEdit, QTextEdit, QWidget
from screen import FOLDER, accept_preview, answers, iface, panel, pick_file, settle, wait, window

PLAN = ("site", "walls", "sources")
SECTOR = ((611990, 6769885), (612060, 6769885), (612060, 6769850), (611990, 6769850))


def field_of(dialog: Any, name: str) -> QWidget:
    return dialog.mainWidget().wrappers[name].wrappedWidget()


def hide(name: str) -> None:
    project = QgsProject.instance()
    (layer,) = project.mapLayersByName(name)
    project.layerTreeRoot().findLayer(layer).setItemVisibilityChecked(False)


def run(dialog: Any) -> None:
    outcomes: list[bool] = []
    dialog.algorithmFinished.connect(lambda succeeded, _: outcomes.append(succeeded))
    click(dialog.runButton())
    wait(lambda: outcomes, 180)
    assert outcomes == [True], dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()


def import_the_table() -> None:
    for name in PLAN:
        iface.addVectorLayer(str(examples() / f"{name}.geojson"), name, "ogr")
    window().actions["panel"].trigger()
    answers.extend([pick_file(examples() / "phenomena.csv"), accept_preview])
    choose_in_site_menu("New site from a table and a plan…")
    dialog = panel().files.dialog
    for name in PLAN:
        choose_in_list(field_of(dialog, name.upper()).findChild(QComboBox), name)
    run(dialog)
    settle()
    for name in PLAN:
        hide(name)


def load_the_cadastre() -> None:
    for name in ("parcels", "buildings"):
        answers.append(pick_file(examples() / f"{name}.geojson"))
        click(panel().cadastre_button)
        settle()


def show_the_levels() -> None:
    click(panel().levels)
    wait(lambda: panel().updater.levels is not None, 60)
    look_at(612_000, 6_770_000, 380)
    shoot_work("pprt-levels")
    click(panel().levels)


def rework_the_zoning() -> None:
    choose_in_site_menu("Draft the regulatory zoning")
    settle()
    look_at(612_010, 6_769_960, 250)
    hide(tr("Effect zones"))
    iface.actionAddFeature().trigger()
    draw(*SECTOR)
    wait()
    (form,) = [own for own in QApplication.topLevelWidgets() if isinstance(own, QDialog) and own.isVisible()]
    form.findChild(QLineEdit, "zone").setText("Ex1")
    click(form.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))
    assert "Ex1" in [row["zone"] for row in panel().site.table("plan_zoning").rows]
    shoot_work("pprt-zoning")


def make_the_working_dossier() -> None:
    make_dossier()
    maps = dossier_folder() / "maps.pdf"
    shoot_page("pprt-objectives", maps, page_with(maps, tr("Objectives: {subject}", subject="")))


def deliver() -> None:
    window().open_dialog("cnig")
    dialog = window().dialogs[-1]
    layers = {"INPUT": "Effect zones", "SITE": "Boundary of the site", "ZONING": "Regulatory zoning"}
    for name, title in layers.items():
        choose_in_list(field_of(dialog, name).findChild(QComboBox), tr(title))
    typed = {"CODE": "PPRT_2026_0001", "NAME": "PPRT fictif", "DATE": "31/03/2026", "URL": "https://example.org"}
    typed |= {"OWNER": "DDT fictive", "EMAIL": "risques@example.org"}
    for name, text in typed.items():
        field_of(dialog, name).setText(text)
    choose_in_list(field_of(dialog, "STATE"), tr("prescribed"))
    dialog.mainWidget().wrappers["OUTPUT"].setParameterValue(str(FOLDER / "cnig"), QgsProcessingContext())
    dialog.resize(900, 720)
    wait()
    shoot("pprt-cnig", dialog)
    run(dialog)
    assert (FOLDER / "cnig" / "pprt_2026_0001.gpkg").is_file()


def publish() -> None:
    public = FOLDER / "public"
    public.mkdir()

    def make_public(dialog: Any) -> None:
        dialog.fields["PUBLIC"].setChecked(True)
        dialog.fields["OUTPUT"].setFilePath(str(public))

    change_settings(make_public)
    make_dossier()
    with Browser() as browser:
        browser.open(public / "map.html", {**DESKTOP, "width": 1120, "height": 700})
        browser.search("AD 24")
        browser.settle(1)
        browser.save(FOLDER / "pictures" / "pprt-web-page.png")


follow(
    import_the_table, load_the_cadastre, show_the_levels, rework_the_zoning, make_the_working_dossier, deliver, publish
)
