"""The preview that opens before a table is imported, in which its sheet and its columns are chosen."""

from __future__ import annotations

import json
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.log import Log
from ...engine.messages.text import fold, short_list, tr
from ...engine.reading.tables.column_choices import mapping_key, mapping_text
from ...engine.reading.tables.preview import TableChoices, TablePreview, TablePreviewer
from ..help_buttons import with_help
from ..help_topics import Topic
from .form import plain_label
from .table_preview_grid import PreviewGrid

_SETTING = "effectzones/table_columns"
_MOST_TABLES_KEPT = 200
_MOST_MESSAGES = 200
_POLL_MS = 30


def _kept_mappings() -> dict[str, str]:
    """From the user's profile: a COLUMNS text for each signature of headers, the latest last."""
    try:
        return {signature: str(text) for signature, text in json.loads(QgsSettings().value(_SETTING, "{}")).items()}
    except (ValueError, TypeError, AttributeError):
        return {}


def _keep_mapping(preview: TablePreview) -> None:
    kept = _kept_mappings()
    kept.pop(preview.signature, None)
    kept[preview.signature] = mapping_text(preview.choices.mapping)
    QgsSettings().setValue(_SETTING, json.dumps(dict(list(kept.items())[-_MOST_TABLES_KEPT:])))


class TablePreviewDialog(QDialog):
    """Shows a table as the import reads it. Once it is accepted, `choices` are those to import with.

    The file is read on another thread: its first rows, then all of them. Only a table that passes whole is accepted.
    """

    def __init__(self, path: Path, of_site: TableChoices, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Preview of {file}", file=path.name))
        self._path, self._previewer = path, TablePreviewer(path)
        self.choices = of_site
        self.preview = TablePreview(of_site)
        self._worker, self._cancelled = ThreadPoolExecutor(1), Event()
        self._pending: Future[TablePreview] | None = None
        self._timer = QTimer(self, interval=_POLL_MS, timeout=self._take_result)

        self.sheets = QComboBox(self, visible=False)
        self._sheet_label = QLabel(tr("Sheet of the workbook"), self, visible=False)
        self.sheets.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.sheets.activated.connect(self._choose_sheet)
        self.grid = PreviewGrid(self)
        self.grid.chosen.connect(self._choose_meaning)
        self.status = plain_label(style="font-weight: bold")
        self.messages = QPlainTextEdit(self, readOnly=True, maximumHeight=100, visible=False)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        with_help(buttons, Topic.TABLE_PREVIEW)
        self.ok_button = buttons.button(kinds.Ok)
        self.ok_button.setText(tr("Continue"))
        self.reload_button = buttons.addButton(tr("Read the file again"), QDialogButtonBox.ButtonRole.ResetRole)
        self.reload_button.clicked.connect(self._reload)
        self.reset_button = buttons.addButton(tr("Clear my corrections"), QDialogButtonBox.ButtonRole.ResetRole)
        self.reset_button.clicked.connect(lambda: self._start(replace(self.choices, mapping={})))

        top, layout = QHBoxLayout(), QVBoxLayout(self)
        advice = tr("Check the meaning and the unit of each column. Your corrections, in bold, are kept for next time.")
        top.addWidget(plain_label(advice), 1)
        top.addWidget(self._sheet_label)
        top.addWidget(self.sheets)
        layout.addLayout(top)
        for widget in (self.grid, self.status, self.messages, buttons):
            layout.addWidget(widget)
        screen = self.screen().availableGeometry()
        self.resize(min(1400, screen.width() - 60), min(680, screen.height() - 80))
        self._start(of_site, recalls=True)

    @property
    def is_busy(self) -> bool:
        return self._pending is not None

    def _choose_sheet(self) -> None:
        self._start(replace(self.choices, sheet=self.sheets.currentText()), recalls=True)

    def _choose_meaning(self, header: str, meaning: str) -> None:
        others = {key: own for key, own in self.choices.mapping.items() if fold(key) != fold(header)}
        self._start(replace(self.choices, mapping={**others, mapping_key(header): meaning}))

    def _reload(self) -> None:
        self._previewer = TablePreviewer(self._path)
        self._start(self.choices)

    def _start(self, choices: TableChoices, recalls: bool = False, is_sample: bool = True) -> None:
        """Preview under these choices; with `recalls`, add those that were kept for the sheet's headers."""
        self._cancelled.set()
        self._cancelled = Event()
        self.choices = choices
        log, previewer, kept = Log(is_cancelled=self._cancelled.is_set), self._previewer, _kept_mappings()

        def read() -> TablePreview:
            return previewer.preview(
                previewer.first_choices(choices, kept, log) if recalls else choices, log, is_sample
            )

        self._pending = self._worker.submit(read)
        self.ok_button.setEnabled(False)
        self.status.setText(tr("Reading the table…"))
        self._timer.start()

    def _take_result(self) -> None:
        finished = self._pending
        if finished is None or not finished.done():
            return
        self._pending = None
        self._timer.stop()
        self._show(finished.result())
        if self.preview.is_sample:
            self._start(self.choices, is_sample=False)

    def _show(self, preview: TablePreview) -> None:
        earlier = self.preview
        self.preview, self.choices = preview, preview.choices
        if preview.sheets != earlier.sheets:
            self.sheets.clear()
            self.sheets.addItems(preview.sheets)
        self.sheets.setCurrentText(preview.choices.sheet)
        for widget in (self.sheets, self._sheet_label):
            widget.setVisible(len(preview.sheets) > 1)
        # Redrawing would close a list that the user has opened meanwhile.
        if (earlier.columns, earlier.rows, earlier.choices) != (preview.columns, preview.rows, preview.choices):
            self.grid.show_preview(preview)
        summary = [tr("Rows: {count}.", count=preview.row_count)]
        unread = [column.header for column in preview.columns if not column.is_read]
        if unread:
            summary.append(tr("Columns that are not read: {headers}.", headers=short_list(unread, 6)))
        if preview.errors:
            summary.append(tr("Errors to fix, here or in the file: {count}.", count=len(preview.errors)))
        self.status.setText(" ".join(summary))
        lines = [*(f"✖ {error}" for error in preview.errors[:_MOST_MESSAGES]), *(f"⚠ {w}" for w in preview.warnings)]
        self.messages.setPlainText("\n".join(lines))
        self.messages.setVisible(bool(lines))
        self.reset_button.setEnabled(bool(preview.choices.mapping))
        self.ok_button.setEnabled(not preview.errors)

    def accept(self) -> None:
        if self.ok_button.isEnabled():
            _keep_mapping(self.preview)
            super().accept()

    def done(self, result: int) -> None:
        self._timer.stop()
        self._cancelled.set()
        self._worker.shutdown(wait=False)
        super().done(result)


def ask_for_table(folder: str, settings: dict[str, Any], parent: QWidget) -> tuple[Path, dict[str, str | None]] | None:
    """A table's file, and the SHEET and COLUMNS chosen in its preview, which starts from a site's `settings`."""
    patterns = f"{tr('Tables')} (*.csv *.xlsx *.ods *.txt *.tsv);;{tr('All files')} (*.*)"
    name, _ = QFileDialog.getOpenFileName(parent, tr("Table of phenomena"), folder, patterns)
    if not name:
        return None
    dialog = TablePreviewDialog(Path(name), TableChoices.from_parameters(settings), parent)
    table = (Path(name), dialog.choices.as_parameters()) if dialog.exec() else None
    dialog.deleteLater()
    return table
