"""The panel's buttons that print the map and make the dossier. Both wait until the zones are up to date."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton

from ...engine.messages.errors import InputError
from ...engine.messages.text import short_list, tr
from ...processing_provider import about
from .. import banners
from ..outputs import map_printing
from ..outputs.dossier_task import DossierTask
from .file_actions import SitePanel
from .revision_dialog import RevisionDialog


class OutputButtons(QObject):
    """The panel lays out its two buttons and its `progress`."""

    printed = pyqtSignal(object)
    made = pyqtSignal(dict, list)  # the results of a dossier, and its warnings

    def __init__(self, panel: SitePanel) -> None:
        super().__init__(panel)
        self._panel = panel
        self.task: DossierTask | None = None
        self.print_button = QPushButton(
            about.icon("maps"), tr("Print the map"), clicked=panel.after_update(self._print_map)
        )
        self.dossier_button = QPushButton(about.icon("study"), tr("Dossier"), clicked=self._start_or_cancel_dossier)
        self.progress = QProgressBar(visible=False)

    def _print_map(self) -> None:
        panel = self._panel
        is_current, canvas = panel.freshness.zones_are_current(), panel.iface.mapCanvas()
        QgsApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            path = map_printing.print_map(panel.opened, panel.updater, is_current, canvas, panel.log)
        finally:
            QgsApplication.restoreOverrideCursor()
        panel.freshness.remember_map(path)
        panel.refresh()
        self.printed.emit(path)

    def _start_or_cancel_dossier(self) -> None:
        if self.task:
            self.task.cancel()
        else:
            self._panel.after_update(self._start_dossier)()

    def issue_revision(self) -> None:
        dialog = RevisionDialog(self._panel.opened, self._panel)
        if dialog.exec():
            self._panel.after_update(partial(self._start_dossier, dialog.parameters()))()

    def _start_dossier(self, revision: dict[str, str] | None = None) -> None:
        site, updater = self._panel.opened, self._panel.updater
        site.check()
        errors = [*updater.remarks.wall_errors, *updater.state.neighbour_errors]
        invalid = [*updater.missing(), *(name for name, _ in errors)]
        if invalid:
            raise InputError(tr("No dossier until these are fixed: {names}", names=short_list(invalid)))
        banners.remove(self._panel.iface, banners.DOSSIER)
        self.task = DossierTask(site, revision)
        self.task.progressed.connect(lambda done: self.progress.setValue(round(done)))
        self.task.ended.connect(self._on_dossier_ended)
        self.progress.setValue(0)
        self.progress.show()
        self.dossier_button.setText(tr("Cancel"))
        self._panel.refresh()

    def _on_dossier_ended(self, results: dict[str, Any], errors: list[str], warnings: list[str]) -> None:
        self._finished, self.task = self.task, None  # its task still needs its context
        self.progress.hide()
        self.dossier_button.setText(tr("Dossier"))
        if results and self._panel.site and self._finished and self._finished.review:
            self._panel.updater.take_review(self._finished.review)
        if errors or (warnings and not results):
            level = Qgis.MessageLevel.Critical if errors else Qgis.MessageLevel.Warning
            banners.show(self._panel.iface, "\n".join([*errors, *warnings]), level, topic=banners.DOSSIER)
        self._panel.refresh()
        if results:
            self.made.emit(results, warnings)
