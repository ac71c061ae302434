"""The panel's toolbar, with its Site menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtWidgets import QMenu, QToolBar, QToolButton

from ...engine.messages.errors import InputError
from ...engine.messages.text import short_list, tr
from ...engine.site.live_zones import all_zones
from ...engine.site.tables import PLAN_ZONING
from ...processing_provider.site import file
from .. import banners
from ..site import zoning_draft
from ..site.open_site import OpenSite
from .dossier_settings import DossierSettingsDialog
from .file_actions import FileActions, SitePanel
from .report_texts_dialog import ReportTextsDialog
from .revision_dialog import RevisionButton
from .substances_dialog import SubstancesDialog


class SiteToolbar(QToolBar):
    """`tools` are its actions that need an open site, by name."""

    def __init__(self, panel: SitePanel, files: FileActions, issue_revision: Callable[[], None]) -> None:
        super().__init__(iconSize=panel.iface.iconSize(True))
        self._panel, self._files = panel, files
        self.cadastre_button = QToolButton(
            text=tr("Cadastre…"), clicked=lambda: panel.showing_errors(files.choose_cadastre)
        )
        self.revision_button = RevisionButton(lambda: panel.opened, partial(panel.showing_errors, issue_revision))
        for button in (self._site_button(), self.cadastre_button, self.revision_button):
            self.addWidget(button)
        tools = (
            ("save", "mActionFileSave.svg", tr("Save the site"), lambda: panel.opened.save()),
            ("undo", "mActionUndo.svg", tr("Undo"), lambda: panel.opened.history.undo()),
            ("redo", "mActionRedo.svg", tr("Redo"), lambda: panel.opened.history.redo()),
            ("vertices", "mActionVertexTool.svg", tr("Move vertices"), self._move_vertices),
            ("table", "mActionOpenTable.svg", tr("Import a corrected table…"), files.import_corrected_table),
            ("options", "mActionOptions.svg", tr("Settings of the dossier"), self._edit_settings),
            ("texts", "mActionLabel.svg", tr("Texts of the report"), self._edit_texts),
        )
        self.tools = {
            key: self.addAction(QgsApplication.getThemeIcon(icon), title, partial(panel.showing_errors, callback))
            for key, icon, title, callback in tools
        }

    def _site_button(self) -> QToolButton:
        menu, files = QMenu(self._panel), self._files
        for title, callback in (
            (tr("New site on this map"), files.new),
            (tr("New site from a table and a plan…"), files.from_table),
            (tr("New site from an earlier dossier…"), files.from_dossier),
            (tr("Open a site…"), files.choose),
            (tr("Substances…"), self.edit_substances),
            (tr("Draft the regulatory zoning"), self._panel.after_update(self._draft_zoning)),
            (tr("Save the site as…"), files.save_as),
            (tr("Close the site"), files.close),
        ):
            menu.addAction(title, partial(self._panel.showing_errors, callback))
        button = QToolButton(text=tr("Site"), popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(menu)
        return button

    def refresh(self, site: OpenSite | None, can_issue: bool) -> None:
        """Enable what can be done. `can_issue` is false while a dossier is being made."""
        self.revision_button.setEnabled(site is not None and can_issue)
        for action in self.tools.values():
            action.setEnabled(site is not None)
        if site:
            self.tools["save"].setEnabled(site.is_modified)
            self.tools["undo"].setEnabled(site.history.can_undo)
            self.tools["redo"].setEnabled(site.history.can_redo)

    def _edit_settings(self) -> None:
        DossierSettingsDialog(self._panel.opened, self._panel).exec()

    def _edit_texts(self) -> None:
        ReportTextsDialog(self._panel.opened, self._panel).exec()

    def edit_substances(self) -> None:
        site = self._files.ensure_site()
        if site:
            SubstancesDialog(site, self._panel).exec()

    def _draft_zoning(self) -> None:
        site, updater = self._panel.opened, self._panel.updater
        site.check()
        invalid = [*updater.missing(), *updater.state.accidents.to_supply()]
        if invalid:
            raise InputError(tr("No zoning until these are fixed: {names}", names=short_list(invalid)))
        if zoning_draft.may_replace(site, self._panel):
            zoning_draft.draft_into(site, all_zones(updater.state, updater.results), self._panel.log)
            self._panel.iface.setActiveLayer(site.layers[PLAN_ZONING.name])
            text = tr("Rework the zoning with QGIS's tools. Draw sectors over it, coded Ex1 or De1.")
            banners.show(self._panel.iface, text, Qgis.MessageLevel.Info)

    def _move_vertices(self) -> None:
        self._panel.iface.setActiveLayer(self._panel.opened.layers[file.SOURCES[2]])
        self._panel.iface.actionVertexTool().trigger()
