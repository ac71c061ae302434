"""The tables of the administration, in a window: to read, to export, and to give to the open site."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLabel, QTextBrowser, QVBoxLayout

from ..engine.messages.document_blocks import HEADER_COLOUR, Table
from ..engine.messages.errors import InputError
from ..engine.messages.log import Log
from ..engine.messages.text import format_value, tr
from ..engine.models.risk import rulebook
from ..engine.reading import rulebook_file
from ..engine.report import rulebook_tables, xlsx
from ..processing_provider.site import stored_settings
from .help_buttons import with_help
from .help_topics import Topic
from .site.open_site import OpenSite


class RulebookDialog(QDialog):
    """Shows the tables of the open site, or the plugin's own, or those of a file that the user opens."""

    def __init__(
        self, open_site: Callable[[], OpenSite | None], show_file: Callable[[Path], object], parent: Any
    ) -> None:
        super().__init__(parent, windowTitle=str(rulebook_tables.TITLE))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._open_site, self._show_file, self._book = open_site, show_file, rulebook.OWN
        self.browser = QTextBrowser()
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, rejected=self.reject)
        with_help(buttons, Topic.RULEBOOK)
        for title, callback in ((tr("Export to a spreadsheet…"), self._ask_export), (tr("Use a file…"), self._ask_use)):
            buttons.addButton(title, QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(callback)
        layout = QVBoxLayout(self)
        for widget in (self.browser, self.message, buttons):
            layout.addWidget(widget)
        self.resize(760, 720)
        self._report(
            tr("To confirm or correct a table: export it, fill in the file in a spreadsheet, then use that file.")
        )
        site = open_site()
        try:
            self._book = site.rulebook() if site else rulebook.OWN
        except InputError as error:
            self._report(str(error), is_error=True)
        self._refresh()

    def _report(self, text: str, is_error: bool = False) -> None:
        self.message.setText("\n".join(text.splitlines()[:12]))
        self.message.setStyleSheet("color: #b00020" if is_error else "")

    def _refresh(self) -> None:
        parts = []
        with rulebook.applied(self._book):
            for method in rulebook_file.METHODS:
                parts.append(f"<h3>{_escaped(method.name)}</h3>")
                parts.append(f"<p><i>{_escaped(rulebook.as_checked(method).verification)}</i></p>")
                own = [table for table in rulebook_file.TABLES if table.method is method]
                parts += [_table_html(rulebook_tables.shown(table)) for table in own]
                parts += [] if own else [f"<p>{_escaped(method.formula)}</p>"]
        self.browser.setHtml("".join(parts))

    def _folder(self) -> Path:
        site = self._open_site()
        return site.path.parent if site else Path.home()

    def _ask_export(self) -> None:
        proposed = self._folder() / f"{tr('Rulebook')}.xlsx"
        name, _ = QFileDialog.getSaveFileName(self, self.windowTitle(), str(proposed), "Excel (*.xlsx)")
        if name:
            self.export(Path(name if name.lower().endswith(".xlsx") else f"{name}.xlsx"))

    def export(self, path: Path) -> None:
        """Write the tables that are shown to a new file, and open it."""
        if path.exists():
            self._report(tr("{path} exists, and may hold your work: choose another name.", path=str(path)), True)
            return
        try:
            with rulebook.applied(self._book):
                xlsx.write(path, rulebook_tables.workbook_sheets(), Log())
        except OSError as error:
            self._report(str(error), is_error=True)
        else:
            self._show_file(path)

    def _ask_use(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, tr("Rulebook"), str(self._folder()), f"{tr('Rulebook')} (*.xlsx *.ods)"
        )
        if name:
            self.use(Path(name))

    def use(self, path: Path) -> None:
        """Check a file and show it. It becomes the rulebook of the open site, if there is one."""
        site = self._open_site()
        try:
            self._book = rulebook_file.read(path, Log())
            if site:
                site.remember({"RULEBOOK": stored_settings.of_path(path, site.path)})
        except InputError as error:
            self._report(str(error), is_error=True)
            return
        if site:
            self._report(tr("The site now uses {file}.", file=path.name))
        else:
            self._report(tr("{file} is valid. No site is open: give it to a study as its rulebook.", file=path.name))
        self._refresh()


def _escaped(value: object) -> str:
    return html.escape(format_value(value))


def _table_html(table: Table) -> str:
    lines = ["".join(f'<th style="{_paint(HEADER_COLOUR)}">{_escaped(header)}</th>' for header in table.headers)]
    for r, row in enumerate(table.rows):
        styles = [_paint(table.colours.get((r, c))) for c in range(len(row))]
        lines.append("".join(f'<td style="{style}">{_escaped(cell)}</td>' for style, cell in zip(styles, row)))
    rows = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table border="1" cellspacing="0" cellpadding="4" style="margin-bottom:8px">{rows}</table>'


def _paint(colour: str | None) -> str:
    return f"background-color:{colour}; color:black" if colour else ""
