"""The docked panel: the site's phenomena, the form of one, and the buttons that print it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDockWidget,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.site.live_zones import all_zones
from ...engine.site.proposals import Proposer
from .. import banners
from ..help_buttons import show_help
from ..help_topics import Topic
from ..outputs.dossier_task import DossierTask
from ..site.freshness import Freshness
from ..site.live_findings import LiveFindings
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from ..site.result_layers import ResultLayers
from ..site.zone_focus import focus_zones, in_focus
from .add_buttons import AddButtons
from .compliance_view import ComplianceView
from .editor_frame import EditorFrame
from .editors import Editors
from .file_actions import FileActions
from .neighbours_dialog import NeighboursDialog
from .output_buttons import OutputButtons
from .phenomena_list import PhenomenaList
from .phenomenon_editor import Selection
from .points_dialog import PointsDialog
from .row_editor import RowEditor
from .site_toolbar import SiteToolbar
from .status_labels import StatusLabels

_LAYOUT_MS = 50
_WIDTH_WITH_SEVERITY_PX = 500
_TAB_PADDING_PX = 8  # less than the style's: the form needs the height


class Panel(QDockWidget):
    """The dock widget. It lays out its parts, and ties them to the open site."""

    printed = pyqtSignal(object)
    made = pyqtSignal(dict, list)  # the results of a dossier, and its warnings

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Effect Zones"), iface.mainWindow(), objectName="EffectZonesPanel")
        self.iface = iface
        self.site: OpenSite | None = None
        self._pending_action: Callable[[], object] | None = None  # to do once the zones are up to date
        self.log = Log(on_warning=lambda text: self.show_message(text, Qgis.MessageLevel.Warning))
        self.files = FileActions(self)
        self.add_buttons = AddButtons(iface.mapCanvas(), self.files.ensure_site, self.showing_errors)
        self.add_buttons.added.connect(self._on_added)
        self.add_buttons.importing.connect(lambda: self.showing_errors(self._import_neighbours))
        self.status, self._outputs = StatusLabels(), OutputButtons(self)
        self.outdated, self.points_button = self.status.outdated, self.status.points_button
        self.points_button.clicked.connect(lambda: self.showing_errors(self.after_update(self._show_points)))
        self.print_button, self.dossier_button = self._outputs.print_button, self._outputs.dossier_button
        self._outputs.printed.connect(self.printed)
        self._outputs.made.connect(self.made)
        self._toolbar = SiteToolbar(self, self.files, self._outputs.issue_revision)
        self.tools, self.cadastre_button = self._toolbar.tools, self._toolbar.cadastre_button
        self.revision_button = self._toolbar.revision_button
        self.list, self._scroll = PhenomenaList(), QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.pages = QTabWidget(documentMode=True, elideMode=Qt.TextElideMode.ElideRight)
        self.compliance = ComplianceView(iface.mapCanvas(), self.showing_errors)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentItemChanged.connect(self._on_selected)
        self.list.itemClicked.connect(lambda *_: self.editors.focus_first())
        self.list.itemDoubleClicked.connect(lambda *_: self.showing_errors(self.files.zoom, self.editors.selection))
        self.levels = QCheckBox(tr("Hazard levels"), toggled=self._toggle_levels)
        self.help_button = QToolButton(text=tr("Help"), toolTip=tr("Help"), autoRaise=True, clicked=self._show_help)
        self.help_button.setIcon(QgsApplication.getThemeIcon("mActionHelpContents.svg"))  # a word would cut the tabs
        self._lay_out()
        self.refresh()

    def _lay_out(self) -> None:
        body, splitter, bottom = QWidget(minimumWidth=390), QSplitter(Qt.Orientation.Vertical), QHBoxLayout()
        for widget in (self.list, self._scroll):
            splitter.addWidget(widget)
        splitter.setSizes([1, 1000])  # the list keeps its least height, and the form takes the rest
        splitter.setChildrenCollapsible(False)
        content = QWidget()
        inner = QVBoxLayout(content, spacing=2)
        inner.setContentsMargins(0, 2, 0, 0)
        inner.addWidget(self.add_buttons)
        inner.addWidget(splitter, 1)
        self.pages.addTab(content, tr("Design"))
        self.pages.addTab(self.compliance, "")
        self.pages.tabBar().setFixedHeight(self.fontMetrics().height() + _TAB_PADDING_PX)
        self.help_button.setFixedSize(self.pages.tabBar().height(), self.pages.tabBar().height())
        self.pages.setCornerWidget(self.help_button)
        for widget in (self.levels, self.print_button, self.dossier_button):
            bottom.addWidget(widget)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 0, 4, 4)
        layout.setSpacing(2)
        heading = QHBoxLayout()
        heading.addWidget(self.status.name, 1)
        heading.addWidget(self.points_button)
        layout.addWidget(self._toolbar)
        layout.addLayout(heading)
        for widget in (self.pages, self.outdated, self.status.remarks, self._outputs.progress):
            layout.addWidget(widget, widget is self.pages)
        layout.addLayout(bottom)
        self.setWidget(body)

    @property
    def opened(self) -> OpenSite:
        if self.site is None:
            raise InputError(tr("No site is open."))
        return self.site

    @property
    def dossier_task(self) -> DossierTask | None:
        """The dossier that is being made."""
        return self._outputs.task

    def showing_errors(self, callback: Callable[..., object], *arguments: object) -> None:
        """Store what is being typed, run the callback, and show any InputError in the message bar."""
        try:
            if self.site:
                self.editors.flush()
            callback(*arguments)
        except InputError as error:
            self.show_message(str(error), Qgis.MessageLevel.Critical)

    def show_message(self, text: str, level: Any) -> None:
        """Show a message in QGIS's message bar."""
        banners.show(self.iface, text, level)

    def attach(self, path: Path) -> None:
        """Open the site file at `path`, and start updating its zones."""
        self.site = site = OpenSite(path, QgsProject.instance())
        self.result_layers, self.updater = ResultLayers(site), LiveUpdater(site)
        self.editors, self.freshness = Editors(site, self.updater), Freshness(site, self.updater)
        self.editor = self.editors.phenomenon
        self.editor.relocating.connect(partial(self.showing_errors, self._relocate))
        self.findings = LiveFindings(site, self.updater)
        self.findings.changed.connect(self._show_findings)
        self.compliance.follow((site, self.updater, self.findings))
        for row_editor in (self.editors.row, self.editors.warehouse):
            row_editor.relocating.connect(partial(self.showing_errors, self._relocate_row, row_editor))
        self.editors.warehouse.dividing.connect(partial(self.showing_errors, self.add_buttons.divide))
        for signal in (self.editor.sizing, self.editors.warehouse.walls.sizing):
            signal.connect(self._size_wall)
        self.editors.row.substances.clicked.connect(lambda: self.showing_errors(self._toolbar.edit_substances))
        for editor in self.editors.findChildren(EditorFrame):
            editor.refused.connect(lambda text: self.show_message(text, Qgis.MessageLevel.Critical))
            editor.revealing.connect(self._reveal)
        self._scroll.setWidget(self.editors)
        self.updater.refreshed.connect(self.refresh)
        site.lost.connect(self.files.on_site_lost)
        site.migrated.connect(self._on_migrated)
        self._toggle_levels(self.levels.isChecked())
        self.editors.select(None)
        self.pages.setCurrentIndex(0)
        self.refresh()

    def _on_migrated(self, copy: Path) -> None:
        text = tr("Earlier plugins can no longer open this site. Its earlier state is kept as {file}.", file=copy.name)
        banners.show(self.iface, text, Qgis.MessageLevel.Info, seconds=10)

    def detach(self) -> None:
        """Stop following the open site. Its layers stay in the project."""
        if self.site:
            self.updater.stop()
            self.findings.stop()
            self.site.release()
            self.editors.stop()
            self._scroll.takeWidget().deleteLater()
        self.site = self._pending_action = None
        self.iface.mapCanvas().unsetMapTool(self.add_buttons.tool)
        banners.remove(self.iface, banners.DOSSIER)
        self.list.forget()
        self.compliance.follow(None)
        self.refresh()

    def refresh(self) -> None:
        """Show the site as it is, with the results that have come."""
        site = self.site
        for widget in (self.levels, self.print_button, self.dossier_button):
            widget.setEnabled(site is not None)
        self._toolbar.refresh(site, can_issue=self.dossier_task is None)
        if site is None:
            self.status.show_no_site()
            self._show_findings()
            return
        self.result_layers.add_context_layers(self.log)
        self.result_layers.follow(self.updater)
        self.editors.refresh()
        self._scroll.setVisible(self.editors.selection is not None)
        self._show_findings()
        self._focus_selected_zones()
        self.status.show_site(site, self.updater, self.freshness)
        if self._pending_action and not self.updater.is_busy:
            callback, self._pending_action = self._pending_action, None
            self.showing_errors(callback)

    def _show_findings(self) -> None:
        if self.site:
            had_severity = self.list.has_severity
            self.list.present(self.site, self.updater, self.editors.selection, self.findings.findings)
            if self.list.has_severity and not had_severity and self.width() < _WIDTH_WITH_SEVERITY_PX:
                self.iface.mainWindow().resizeDocks([self], [_WIDTH_WITH_SEVERITY_PX], Qt.Orientation.Horizontal)
        self.compliance.refresh()
        self.pages.setTabText(1, self.compliance.title())
        self.pages.tabBar().setTabTextColor(1, self.compliance.colour())

    def _show_help(self) -> None:
        """Open the manual at what the panel shows."""
        if self.pages.currentWidget() is self.compliance:
            show_help(Topic.COMPLIANCE, self)
        else:
            show_help(self.editors.help_subject() if self.site else Topic.PANEL, self)

    def _show_points(self) -> None:
        PointsDialog(self.opened, self.updater, self).exec()

    def _size_wall(self, name: str) -> None:
        self.pages.setCurrentWidget(self.compliance)
        self.compliance.search(partial(Proposer.lowest_height, ids=[name]))

    def _reveal(self, widget: QWidget) -> None:
        """Scroll to a widget of an editor, once the form has been laid out again."""

        def scroll() -> None:
            if not sip.isdeleted(widget):
                self._scroll.verticalScrollBar().setValue(widget.y() + widget.parentWidget().y())

        QTimer.singleShot(_LAYOUT_MS, scroll)

    def _import_neighbours(self) -> None:
        site = self.files.ensure_site()
        if site:
            reaches_m = [row["distance_m"] or 0 for row in all_zones(self.updater.state, self.updater.results).rows]
            NeighboursDialog(site, max(reaches_m, default=0), self).exec()

    def keyPressEvent(self, event: Any) -> None:
        """Escape selects nothing, and so shows all the zones alike."""
        if event.key() == Qt.Key.Key_Escape and self.site:
            self.list.setCurrentItem(None)
        super().keyPressEvent(event)

    def _on_selected(self) -> None:
        self._select(self.list.selection())
        self._focus_selected_zones()

    def _select(self, selection: Selection | None) -> None:
        self.editors.select(selection)
        self._scroll.setVisible(selection is not None)
        self._scroll.verticalScrollBar().setValue(0)

    def _focus_selected_zones(self) -> None:
        zones, line, state = self.result_layers.layers.get("zones"), self.list.current_line(), self.updater.state
        if zones is None or sip.isdeleted(zones):
            return
        is_warehouse = line is not None and line.selections[0][0] == "warehouses"
        selected = line.phenomena() if line and not (is_warehouse and line.children) else []
        drawn = [name for name in selected if name in self.updater.results and self.updater.results[name].zones.rows]
        focus_zones(zones, in_focus(state, drawn), len(state.ids))

    def _on_added(self, selection: Selection, asked: str) -> None:
        self._select(selection)
        self.editors.focus_first(asked)

    def _relocate(self) -> None:
        self.add_buttons.relocate("phenomena", self.editor.keys_for("source"), self.editor.row()[1].get("source"))

    def _relocate_row(self, editor: RowEditor) -> None:
        table, key, row = editor.row()
        self.add_buttons.relocate(table, [key], row["source"])

    def _toggle_levels(self, is_on: bool) -> None:
        if self.site:
            self.updater.wants_levels = is_on
            self.updater.follow()

    def after_update(self, callback: Callable[[], object]) -> Callable[[], None]:
        """An action that reads the site again, and calls back once its zones are up to date."""

        def wait() -> None:
            site = self.opened
            self.editors.flush()
            self._pending_action = None
            site.refresh()
            self.updater.follow()
            self._pending_action = callback
            self.refresh()

        return wait

    def remove(self) -> None:
        """Unload the panel. The site's layers and edits stay; its zones are removed, as nothing would update them."""
        if self.dossier_task:
            self.dossier_task.cancel()
        if self.site:
            self.editors.flush()
            shown = self.result_layers
            self.detach()
            shown.remove_results()
        self.files.disconnect_project()
        self.add_buttons.tool.remove()
        self.iface.removeDockWidget(self)
        self.setParent(None)
        self.deleteLater()
