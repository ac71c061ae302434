"""The dialog in which users add their own substances to the site, and paste toxic thresholds."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...engine.geometry.type_aliases import Row
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import inputs_by_label, tr
from ...engine.models.substances.threshold_sheet import TOXICITY
from ...engine.site import forms, substance_table
from ...processing_provider.writing import file_moves, staging
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.open_site import OpenSite
from .form import ERROR_STYLE, Form, plain_label


class SubstancesDialog(QDialog):
    """The site changes on OK alone, in one undo step, and only if every substance is valid."""

    def __init__(self, site: OpenSite, parent: QWidget | None) -> None:
        super().__init__(parent, windowTitle=tr("Substances of the site"))
        self._site, self._stored = site, [_filled(row) for row in site.table("substances").rows]
        self._rows, self._place = [dict(row) for row in self._stored] or [{}], 0
        self.names, self.form = QListWidget(maximumWidth=220), Form()
        self.thresholds = QPlainTextEdit(placeholderText=str(TOXICITY.help), tabChangesFocus=True)
        self.thresholds.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.reading, self.problem = plain_label(), plain_label(style=ERROR_STYLE)
        self._help = plain_label(style="color: gray")
        self.form.edited.connect(self._store)
        self.form.focused.connect(self._help.setText)
        self.thresholds.textChanged.connect(self._store_thresholds)
        self.names.currentRowChanged.connect(self._on_selected)
        self._lay_out()
        self._show(0)

    def _lay_out(self) -> None:
        tools, left, right, columns = QGridLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        self.buttons = {
            "add": self._button(tr("Add"), self._add),
            "delete": self._button(tr("Delete"), self._delete),
            "import": self._button(tr("Import…"), self._choose_import),
            "export": self._button(tr("Export…"), self._choose_export),
        }
        for place, button in enumerate(self.buttons.values()):
            tools.addWidget(button, *divmod(place, 2))
        left.addWidget(self.names)
        left.addLayout(tools)
        for widget in (self.form, self._help, plain_label(str(TOXICITY.label)), self.thresholds, self.reading):
            right.addWidget(widget)
        columns.addLayout(left)
        columns.addLayout(right, 1)
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        with_help(box, Topic.SUBSTANCES)
        box.accepted.connect(lambda: self._attempt(self._apply))
        box.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(columns)
        layout.addWidget(self.problem)
        layout.addWidget(box)
        self.resize(780, 600)

    def _button(self, title: str, callback: Callable[[], None]) -> QPushButton:
        return QPushButton(title, autoDefault=False, clicked=lambda: self._attempt(callback))

    def _attempt(self, callback: Callable[[], None]) -> None:
        self.form.flush()
        self.problem.clear()
        try:
            with inputs_by_label({spec.name: spec.label for spec in (*substance_table.FORM_INPUTS, TOXICITY)}):
                callback()
        except InputError as error:
            self.problem.setText(str(error))

    def _on_selected(self, place: int) -> None:
        self.form.flush()
        self._show(place)

    def _show(self, place: int) -> None:
        self._place = place
        self._refresh(is_new=True)
        self.thresholds.setPlainText(self._rows[place].get(TOXICITY.name, "").replace(" | ", "\n"))
        self.form.focus_first("substance")

    def _refresh(self, is_new: bool = False) -> None:
        self.names.blockSignals(True)
        while self.names.count() > len(self._rows):
            self.names.takeItem(0)
        self.names.addItems([""] * (len(self._rows) - self.names.count()))
        for place, row in enumerate(self._rows):
            self.names.item(place).setText(row.get("substance") or tr("New substance"))
        self.names.setCurrentRow(self._place)
        self.names.blockSignals(False)
        self.form.present(forms.form_fields(substance_table.FORM_INPUTS, self._rows[self._place])[0], is_new)

    def _store(self, name: str, text: str | None) -> None:
        self._rows[self._place] = _filled({**self._rows[self._place], name: text})
        self._refresh()

    def _store_thresholds(self) -> None:
        """Show how the pasted table is read, to be checked against its sheet."""
        text, reading, style = self.thresholds.toPlainText().strip(), "", ""
        try:
            text = text and TOXICITY.read(text)
            reading = text and "\n".join([tr("Read as:"), *text.split(" | ")])
        except InputError as error:
            reading, style = str(error), ERROR_STYLE
        self.reading.setText(reading)
        self.reading.setStyleSheet(style)
        self._rows[self._place] = _filled({**self._rows[self._place], TOXICITY.name: text})

    def _add(self) -> None:
        self._rows.append({})
        self._show(len(self._rows) - 1)

    def _delete(self) -> None:
        del self._rows[self._place]
        self._rows = self._rows or [{}]
        self._show(min(self._place, len(self._rows) - 1))

    def _choose_import(self) -> None:
        patterns = f"{tr('Tables')} (*.csv *.xlsx *.ods *.txt *.tsv)"
        name, _ = QFileDialog.getOpenFileName(self, tr("Substances"), str(self._site.path.parent), patterns)
        if name:
            self.import_file(Path(name))

    def import_file(self, path: Path) -> None:
        warnings: list[str] = []
        known = [row for row in self._rows if row]
        self._rows = substance_table.import_substances(path, known, Log(on_warning=warnings.append)) or [{}]
        self._show(len(self._rows) - 1)
        self.problem.setText("\n".join(warnings))

    def _choose_export(self) -> None:
        proposed = str(self._site.path.with_name("substances.xlsx"))
        name, _ = QFileDialog.getSaveFileName(self, tr("Substances"), proposed, "Excel (*.xlsx)")
        if not name:
            return
        path = Path(name if name.lower().endswith(".xlsx") else f"{name}.xlsx")
        if path != Path(name) and path.exists():  # the dialog asked about another name
            raise InputError(tr("{path} exists, and may hold your work: choose another name.", path=str(path)))
        self.export_file(path)

    def export_file(self, path: Path) -> None:
        with staging.folder_in(path.parent, path, Log()) as folder, staging.writing(path):
            substance_table.export_substances(folder / path.name, [row for row in self._rows if row])
            file_moves.rename(folder / path.name, path)

    def _apply(self) -> None:
        rows = [row for row in self._rows if row]
        substance_table.check_substances(rows, Log())
        if rows != self._stored:
            with self._site.history.step():
                self._site.delete("substances", self._site.table("substances").feature_ids)
                for row in rows:
                    self._site.add("substances", row)
        self.accept()


def _filled(row: Row) -> Row:
    return {name: cell for name, cell in row.items() if cell not in (None, "")}
