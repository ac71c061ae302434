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
    QMenu,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import short_list, tr
from ...engine.site.digests import fingerprint
from ...engine.site.live_zones import all_zones
from ...engine.site.proposals import Proposer
from ...engine.site.tables import PLAN_ZONING
from ...processing_provider import about
from ...processing_provider.site import file
from .. import banners
from ..help_buttons import show_help
from ..help_topics import Topic
from ..outputs import map_printing
from ..outputs.dossier_task import DossierTask
from ..site import zoning_draft
from ..site.freshness import Freshness
from ..site.live_findings import LiveFindings
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from ..site.result_layers import ResultLayers
from ..site.zone_focus import focus_zones, in_focus
from .add_buttons import AddButtons
from .compliance_view import ComplianceView
from .dossier_settings import DossierSettingsDialog
from .editor_frame import EditorFrame
from .editors import Editors
from .file_actions import FileActions
from .form import ERROR_STYLE, plain_label
from .neighbours_dialog import NeighboursDialog
from .phenomena_list import PhenomenaList
from .phenomenon_editor import Selection
from .points_dialog import PointsDialog
from .report_texts_dialog import ReportTextsDialog
from .revision_dialog import RevisionButton, RevisionDialog
from .row_editor import RowEditor
from .substances_dialog import SubstancesDialog

_MAX_REMARKS = 3
_LAYOUT_MS = 50
_WIDTH_WITH_SEVERITY_PX = 500
_TAB_PADDING_PX = 8  # less than the style's: the form needs the height


class Panel(QDockWidget):
    """The dock widget. `__init__` declares the bottom buttons, and `_toolbar` the Site menu and the toolbar."""

    printed = pyqtSignal(object)
    made = pyqtSignal(dict, list)  # the results of a dossier, and its warnings

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Effect Zones"), iface.mainWindow(), objectName="EffectZonesPanel")
        self.iface = iface
        self.site: OpenSite | None = None
        self.dossier_task: DossierTask | None = None
        self._pending_action: Callable[[], object] | None = None  # to do once the zones are up to date
        self.log = Log(on_warning=lambda text: self.show_message(text, Qgis.MessageLevel.Warning))
        self.files = FileActions(self)
        self.add_buttons = AddButtons(iface.mapCanvas(), self.files.ensure_site, self.showing_errors)
        self.add_buttons.added.connect(self._on_added)
        self.add_buttons.importing.connect(lambda: self.showing_errors(self._import_neighbours))
        self._name, self._remarks = plain_label(), plain_label(style="color: #9a5b00")
        self.outdated = plain_label(style=f"{ERROR_STYLE}; font-weight: bold")
        self.list, self._scroll = PhenomenaList(), QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.pages = QTabWidget(documentMode=True, elideMode=Qt.TextElideMode.ElideRight)
        self.points_button = QToolButton(
            autoRaise=True, clicked=lambda: self.showing_errors(self._after_update(self._show_points))
        )
        self.compliance = ComplianceView(iface.mapCanvas(), self.showing_errors)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentItemChanged.connect(self._on_selected)
        self.list.itemClicked.connect(lambda *_: self.editors.focus_first())
        self.list.itemDoubleClicked.connect(lambda *_: self.showing_errors(self.files.zoom, self.editors.selection))
        self.levels = QCheckBox(tr("Hazard levels"), toggled=self._toggle_levels)
        self.print_button = QPushButton(
            about.icon("maps"), tr("Print the map"), clicked=self._after_update(self._print_map)
        )
        self.dossier_button = QPushButton(about.icon("study"), tr("Dossier"), clicked=self._start_or_cancel_dossier)
        self.help_button = QToolButton(text=tr("Help"), autoRaise=True, clicked=self._show_help)
        self._progress = QProgressBar(visible=False)
        self._lay_out()
        self._refresh()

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
        self.help_button.setFixedHeight(self.pages.tabBar().height())
        self.pages.setCornerWidget(self.help_button)
        for widget in (self.levels, self.print_button, self.dossier_button):
            bottom.addWidget(widget)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 0, 4, 4)
        layout.setSpacing(2)
        heading = QHBoxLayout()
        heading.addWidget(self._name, 1)
        heading.addWidget(self.points_button)
        layout.addWidget(self._toolbar())
        layout.addLayout(heading)
        for widget in (self.pages, self.outdated, self._remarks, self._progress):
            layout.addWidget(widget, widget is self.pages)
        layout.addLayout(bottom)
        self.setWidget(body)

    def _toolbar(self) -> QToolBar:
        bar, new, files = QToolBar(iconSize=self.iface.iconSize(True)), QMenu(self), self.files
        for title, callback in (
            (tr("New site on this map"), files.new),
            (tr("New site from a table and a plan…"), files.from_table),
            (tr("New site from an earlier dossier…"), files.from_dossier),
            (tr("Open a site…"), files.choose),
            (tr("Substances…"), self._edit_substances),
            (tr("Draft the regulatory zoning"), self._after_update(self._draft_zoning)),
            (tr("Save the site as…"), files.save_as),
            (tr("Close the site"), files.close),
        ):
            new.addAction(title, partial(self.showing_errors, callback))
        button = QToolButton(text=tr("Site"), popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(new)
        self.cadastre_button = QToolButton(
            text=tr("Cadastre…"), clicked=lambda: self.showing_errors(files.choose_cadastre)
        )
        bar.addWidget(button)
        bar.addWidget(self.cadastre_button)
        self.revision_button = RevisionButton(lambda: self.opened, partial(self.showing_errors, self._issue_revision))
        bar.addWidget(self.revision_button)
        self.tools = {
            key: bar.addAction(QgsApplication.getThemeIcon(icon), title, partial(self.showing_errors, callback))
            for key, icon, title, callback in (
                ("save", "mActionFileSave.svg", tr("Save the site"), lambda: self.opened.save()),
                ("undo", "mActionUndo.svg", tr("Undo"), lambda: self.opened.history.undo()),
                ("redo", "mActionRedo.svg", tr("Redo"), lambda: self.opened.history.redo()),
                ("vertices", "mActionVertexTool.svg", tr("Move vertices"), self._move_vertices),
                ("table", "mActionOpenTable.svg", tr("Import a corrected table…"), files.import_corrected_table),
                (
                    "options",
                    "mActionOptions.svg",
                    tr("Settings of the dossier"),
                    lambda: DossierSettingsDialog(self.opened, self).exec(),
                ),
                (
                    "texts",
                    "mActionLabel.svg",
                    tr("Texts of the report"),
                    lambda: ReportTextsDialog(self.opened, self).exec(),
                ),
            )
        }
        return bar

    @property
    def opened(self) -> OpenSite:
        if self.site is None:
            raise InputError(tr("No site is open."))
        return self.site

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
        self.editors.row.substances.clicked.connect(lambda: self.showing_errors(self._edit_substances))
        for editor in self.editors.findChildren(EditorFrame):
            editor.refused.connect(lambda text: self.show_message(text, Qgis.MessageLevel.Critical))
            editor.revealing.connect(self._reveal)
        self._scroll.setWidget(self.editors)
        self.updater.refreshed.connect(self._refresh)
        site.lost.connect(self.files.on_site_lost)
        site.migrated.connect(self._on_migrated)
        self._toggle_levels(self.levels.isChecked())
        self.editors.select(None)
        self.pages.setCurrentIndex(0)
        self._refresh()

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
        self._refresh()

    def _refresh(self) -> None:
        site = self.site
        for widget in (self.levels, self.print_button, self.dossier_button, *self.tools.values()):
            widget.setEnabled(site is not None)
        self.revision_button.setEnabled(site is not None and self.dossier_task is None)
        if site is None:
            self._name.setText(tr("Load the cadastre, or any map. Then choose what to add, and place it."))
            self._remarks.hide()
            self.points_button.hide()
            self.outdated.hide()
            self._show_findings()
            return
        updater = self.updater
        self.result_layers.add_context_layers(self.log)
        self.result_layers.follow(updater)
        self.editors.refresh()
        self._scroll.setVisible(self.editors.selection is not None)
        self._show_findings()
        self._focus_selected_zones()
        self._show_freshness(site)
        self._name.setToolTip(str(site.path))
        for key, is_on in (
            ("save", site.is_modified),
            ("undo", site.history.can_undo),
            ("redo", site.history.can_redo),
        ):
            self.tools[key].setEnabled(is_on)
        remarks = [*filter(None, [updater.problem]), *updater.remarks.warnings]
        to_supply = updater.state.accidents.to_supply()
        if to_supply and updater.levels is not None:  # the levels may be too low
            remarks.insert(0, tr("Incomplete map: the zones of {names} are not drawn.", names=short_list(to_supply)))
        ellipsis = ["…"] if len(remarks) > _MAX_REMARKS else []
        self._remarks.setText("\n".join(remarks[:_MAX_REMARKS] + ellipsis))
        self._remarks.setToolTip(Qt.convertFromPlainText("\n".join(remarks)))
        self._remarks.setVisible(bool(remarks))
        if not updater.is_busy:
            groups = updater.points_to_check()
            self.points_button.setText(tr("To check: {count}", count=sum(not group.reason for group in groups)))
            self.points_button.show()
        if self._pending_action and not updater.is_busy:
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

    def _show_freshness(self, site: OpenSite) -> None:
        heading, digest = [site.path.name], site.digest()
        if site.is_modified:
            heading.append(tr("not saved"))
        if digest:
            heading.append(tr("fingerprint {fingerprint}", fingerprint=fingerprint(digest)))
        self._name.setText(" – ".join(heading))
        notices = self.freshness.notices()
        self.outdated.setText("\n".join(notices))
        self.outdated.setVisible(bool(notices))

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

    def _edit_substances(self) -> None:
        site = self.files.ensure_site()
        if site:
            SubstancesDialog(site, self).exec()

    def _draft_zoning(self) -> None:
        site, updater = self.opened, self.updater
        site.check()
        invalid = [*updater.missing(), *updater.state.accidents.to_supply()]
        if invalid:
            raise InputError(tr("No zoning until these are fixed: {names}", names=short_list(invalid)))
        if zoning_draft.may_replace(site, self):
            zoning_draft.draft_into(site, all_zones(updater.state, updater.results), self.log)
            self.iface.setActiveLayer(site.layers[PLAN_ZONING.name])
            text = tr("Rework the zoning with QGIS's tools. Draw sectors over it, coded Ex1 or De1.")
            self.show_message(text, Qgis.MessageLevel.Info)

    def _move_vertices(self) -> None:
        self.iface.setActiveLayer(self.opened.layers[file.SOURCES[2]])
        self.iface.actionVertexTool().trigger()

    def _toggle_levels(self, is_on: bool) -> None:
        if self.site:
            self.updater.wants_levels = is_on
            self.updater.follow()

    def _after_update(self, callback: Callable[[], object]) -> Callable[[], None]:
        def wait() -> None:
            site = self.opened
            self.editors.flush()
            self._pending_action = None
            site.refresh()
            self.updater.follow()
            self._pending_action = callback
            self._refresh()

        return wait

    def _print_map(self) -> None:
        canvas = self.iface.mapCanvas()
        QgsApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            path = map_printing.print_map(
                self.opened, self.updater, self.freshness.zones_are_current(), canvas, self.log
            )
        finally:
            QgsApplication.restoreOverrideCursor()
        self.freshness.remember_map(path)
        self._refresh()
        self.printed.emit(path)

    def _start_or_cancel_dossier(self) -> None:
        if self.dossier_task:
            self.dossier_task.cancel()
        else:
            self._after_update(self._start_dossier)()

    def _issue_revision(self) -> None:
        dialog = RevisionDialog(self.opened, self)
        if dialog.exec():
            self._after_update(partial(self._start_dossier, dialog.parameters()))()

    def _start_dossier(self, revision: dict[str, str] | None = None) -> None:
        self.opened.check()
        errors = [*self.updater.remarks.wall_errors, *self.updater.state.neighbour_errors]
        invalid = [*self.updater.missing(), *(name for name, _ in errors)]
        if invalid:
            raise InputError(tr("No dossier until these are fixed: {names}", names=short_list(invalid)))
        banners.remove(self.iface, banners.DOSSIER)
        self.dossier_task = DossierTask(self.opened, revision)
        self.revision_button.setEnabled(False)
        self.dossier_task.progressed.connect(lambda done: self._progress.setValue(round(done)))
        self.dossier_task.ended.connect(self._on_dossier_ended)
        self._progress.setValue(0)
        self._progress.show()
        self.dossier_button.setText(tr("Cancel"))

    def _on_dossier_ended(self, results: dict[str, Any], errors: list[str], warnings: list[str]) -> None:
        self._finished, self.dossier_task = self.dossier_task, None  # its task still needs its context
        self._progress.hide()
        self.dossier_button.setText(tr("Dossier"))
        if results and self.site and self._finished and self._finished.review:
            self.updater.take_review(self._finished.review)
        if errors or (warnings and not results):
            level = Qgis.MessageLevel.Critical if errors else Qgis.MessageLevel.Warning
            banners.show(self.iface, "\n".join([*errors, *warnings]), level, topic=banners.DOSSIER)
        self._refresh()
        if results:
            self.made.emit(results, warnings)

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
