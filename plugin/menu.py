"""The menu and the toolbar."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction, QMessageBox

from ..engine.messages.text import tr
from ..processing_provider import about
from ..processing_provider.running import dependencies
from . import banners
from .dossier_watch import DossierWatch
from .help_buttons import show_help
from .help_topics import Topic

if TYPE_CHECKING:
    from .map_tools.explain_tool import ExplainTool
    from .panel.dock import Panel
    from .permit_actions import PermitActions
    from .site.open_site import OpenSite

_MAP_TOOLS = ("explain", "permit", "permit_draw")


class Menu:
    """The plugin's menu and toolbar. `actions` declares each entry and what it calls."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.dialogs: list[Any] = []
        self.tool: ExplainTool | None = None
        self.panel: Panel | None = None
        self.permits: PermitActions | None = None
        self.menu = iface.pluginMenu().addMenu(about.icon(), tr("Effect Zones"))
        self.toolbar = iface.addToolBar(tr("Effect Zones"))
        self.toolbar.setObjectName("EffectZonesToolbar")
        self.actions = {
            "panel": self._add_action("effectzones", tr("The site and its zones"), self.show_panel),
            "study": self._add_action("study", tr("Whole study…"), lambda: self.open_dialog("study")),
            "importtable": self._add_action("table", tr("Import a table…"), self.import_table),
            "zones": self._add_action("effectzones", tr("Draw zones…"), lambda: self.open_dialog("zones")),
            "maps": self._add_action("maps", tr("Print a map…"), lambda: self.open_dialog("maps")),
            "explain": self._add_action("explain", tr("Explain the hazard level at a place"), self.explain),
            "permit": self._add_action("permit", tr("Permit sheet: click a parcel"), lambda: self.ask_permit("pick")),
            "permit_draw": self._add_action(
                "permit_draw", tr("Permit sheet: draw a building"), lambda: self.ask_permit("shape")
            ),
            "rulebook": self._add_action("table", tr("Tables of the administration…"), self.show_rulebook),
            "example": self._add_action("example", tr("Open the example"), self.open_example),
            "equipment": self._add_action(
                "example", tr("Open the example with equipment"), self.open_equipment_example
            ),
            "practice": self._add_action("example", tr("Open the practice site"), self.open_practice_site),
        }
        for name in _MAP_TOOLS:
            self.actions[name].setCheckable(True)
        for name in ("study", "importtable", "zones", "maps", "rulebook", "equipment", "practice"):
            self.toolbar.removeAction(self.actions[name])
        self._dossier_watch = DossierWatch(iface)
        iface.projectRead.connect(self._show_panel_if_site)
        self.menu.addSeparator()
        self.menu.addAction(tr("Open the examples' folder"), lambda: _open_with_system(about.ROOT / "examples"))
        self.menu.addAction(tr("Getting started"), lambda: show_help(Topic.GETTING_STARTED, iface.mainWindow()))
        self.menu.addAction(tr("Manual"), lambda: show_help(Topic.HOME, iface.mainWindow()))

    def _add_action(self, icon: str, title: str, callback: Callable[[], object]) -> QAction:
        action = QAction(about.icon(icon), title, self.menu)
        action.triggered.connect(lambda: self._if_ready(callback))
        self.menu.addAction(action)
        self.toolbar.addAction(action)
        return action

    def _if_ready(self, callback: Callable[[], object]) -> None:
        if advice := dependencies.missing_libraries_message():
            for name in _MAP_TOOLS:
                self.actions[name].setChecked(False)
            QMessageBox.warning(self.iface.mainWindow(), tr("Effect Zones"), advice)
        else:
            callback()

    def _show_dialog(self, dialog: Any) -> None:
        self.dialogs = [other for other in self.dialogs if not sip.isdeleted(other)] + [dialog]
        dialog.show()

    def open_dialog(self, algorithm: str, parameters: dict[str, Any] | None = None) -> None:
        from qgis import processing

        dialog = processing.createAlgorithmDialog(f"{about.PROVIDER_ID}:{algorithm}", parameters or {})
        if algorithm == "maps":
            dialog.algorithmFinished.connect(self._on_map_finished)
        if algorithm == "study":
            # Later than QGIS's own message on the finished task, which would cover it.
            dialog.algorithmFinished.connect(
                lambda *outcome: QTimer.singleShot(400, lambda: self._announce_dossier(*outcome))
            )
        self._show_dialog(dialog)

    def import_table(self) -> None:
        """Show a table's preview, then the import's dialog, filled with the choices made there."""
        from .panel.table_preview_dialog import ask_for_table

        table = ask_for_table(QgsProject.instance().homePath(), {}, self.iface.mainWindow())
        if table:
            path, choices = table
            self.open_dialog("importtable", {"TABLE": str(path), **choices})

    def _on_map_finished(self, succeeded: bool, results: dict[str, Any]) -> None:
        if succeeded and results:
            QTimer.singleShot(400, lambda: self._announce_map(Path(results["OUTPUT"])))

    def _announce_dossier(self, succeeded: bool, results: dict[str, Any], warnings: Sequence[str] = ()) -> None:
        if not (succeeded and results):
            return
        if not results["CURRENT"]:
            text = tr("The dossier is already out of date: the site changed while it was made. Make it again.")
            banners.show(self.iface, "\n".join([text, *warnings]), Qgis.MessageLevel.Warning, topic=banners.DOSSIER)
            return
        text, level = tr("The dossier is ready."), Qgis.MessageLevel.Success
        if warnings:
            heading = tr("The dossier is ready. Warnings to read: {count}.", count=len(warnings))
            text, level = "\n".join([heading, *warnings]), Qgis.MessageLevel.Warning
        offers = [
            (tr("Open the maps"), lambda: _open_with_system(Path(results["MAPS"]))),
            (tr("Open the folder"), lambda: _open_with_system(Path(results["OUTPUT"]))),
            (tr("Open the project"), lambda: self._open_project(results["PROJECT"])),
        ]
        banners.show(self.iface, text, level, offers, topic=banners.DOSSIER)

    def _announce_map(self, path: Path) -> None:
        self.announce(
            tr("The map is in {path}.", path=str(path)),
            (tr("Open the map"), lambda: _open_with_system(path)),
            (tr("Open the folder"), lambda: _open_with_system(path.parent)),
        )

    def announce(self, text: str, *offers: banners.Offer) -> None:
        """Show a success in the message bar, with a button for each offer."""
        banners.show(self.iface, text, Qgis.MessageLevel.Success, offers)

    def _open_project(self, path: str) -> None:
        # Once the click has ended, as a new project clears the message bar and its button.
        QTimer.singleShot(0, lambda: self.iface.newProject(True) and self.iface.addProject(path))

    def show_panel(self) -> Panel:
        from .panel.dock import Panel

        if self.panel is None:
            self.panel = Panel(self.iface)
            self.panel.printed.connect(self._announce_map)
            self.panel.printed.connect(_open_with_system)
            self.panel.made.connect(
                lambda *outcome: QTimer.singleShot(400, lambda: self._announce_dossier(True, *outcome))
            )
            self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
            self.panel.files.adopt()
        self.panel.show()
        self.panel.raise_()
        return self.panel

    def _show_panel_if_site(self) -> None:
        layers = QgsProject.instance().mapLayers().values()
        if self.panel is None and any(layer.customProperty(about.ROLE) for layer in layers):
            self._if_ready(self.show_panel)

    def open_example(self) -> None:
        panel = self.show_panel()
        panel.showing_errors(panel.files.example)

    def open_equipment_example(self) -> None:
        panel = self.show_panel()
        panel.showing_errors(panel.files.equipment_example)

    def open_practice_site(self) -> None:
        panel = self.show_panel()
        panel.showing_errors(panel.files.practice_site)

    def _open_site(self) -> OpenSite | None:
        return self.panel.site if self.panel else None

    def show_rulebook(self) -> None:
        from .rulebook_dialog import RulebookDialog

        self._show_dialog(RulebookDialog(self._open_site, _open_with_system, self.iface.mainWindow()))

    def explain(self) -> None:
        from .map_tools.explain_tool import ExplainTool

        if self.tool is None:
            self.tool = ExplainTool(self.iface, self._open_site)
            self.tool.setAction(self.actions["explain"])
        self.iface.mapCanvas().setMapTool(self.tool)
        self.actions["explain"].setChecked(True)

    def ask_permit(self, way: str) -> None:
        from .permit_actions import PermitActions

        if self.permits is None:
            self.permits = PermitActions(self, _open_with_system)
        self.permits.start(way)

    def remove(self) -> None:
        for dialog in self.dialogs:
            if not sip.isdeleted(dialog):
                dialog.close()
        self._dossier_watch.remove()
        self.iface.projectRead.disconnect(self._show_panel_if_site)
        if self.panel:
            self.panel.remove()
        if self.tool:
            self.tool.remove()
        if self.permits:
            self.permits.remove()
        self.iface.pluginMenu().removeAction(self.menu.menuAction())
        self.iface.mainWindow().removeToolBar(self.toolbar)
        sip.delete(self.toolbar)
        self.menu.deleteLater()


def _open_with_system(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
