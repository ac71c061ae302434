"""The dialog in which the author writes the texts of the report. The site file keeps them."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.text import tr
from ...engine.report.report_texts import TEXTS
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.open_site import OpenSite


class ReportTextsDialog(QDialog):
    """A line for each name, and a tab for each text of several paragraphs."""

    def __init__(self, site: OpenSite, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Texts of the report"))
        self._site, stored = site, site.settings()
        self.lines: dict[str, QLineEdit] = {}
        self.pages: dict[str, QPlainTextEdit] = {}
        names, tabs = QFormLayout(), QTabWidget()
        for text in TEXTS:
            written, hint = str(stored.get(text.name) or ""), str(text.help)
            if text.is_prose:
                self.pages[text.name] = QPlainTextEdit(plainText=written, tabChangesFocus=True)
                tab = QWidget()
                inside = QVBoxLayout(tab)
                inside.addWidget(QLabel(hint))
                inside.addWidget(self.pages[text.name])
                tabs.addTab(tab, str(text.label))
            else:
                self.lines[text.name] = QLineEdit(written, placeholderText=hint)
                names.addRow(str(text.label), self.lines[text.name])
        self._first_texts = self._texts()
        advice = QLabel(
            tr(
                "Each line is a paragraph; start it with a dash for a list. The site file keeps these texts for every "
                "issue of the report. A public dossier holds none of them."
            )
        )
        advice.setWordWrap(True)
        kinds, layout = QDialogButtonBox.StandardButton, QVBoxLayout(self)
        layout.addLayout(names)
        layout.addWidget(tabs, 1)
        layout.addWidget(advice)
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        layout.addWidget(with_help(buttons, Topic.REPORT_TEXTS))
        self.resize(720, 560)

    def _texts(self) -> dict[str, str | None]:
        texts = {name: line.text() for name, line in self.lines.items()}
        # toPlainText would turn the no-break spaces of French into plain ones.
        texts.update({name: page.document().toRawText().replace("\u2029", "\n") for name, page in self.pages.items()})
        return {name: text.strip() or None for name, text in texts.items()}

    def accept(self) -> None:
        self._site.remember({name: text for name, text in self._texts().items() if text != self._first_texts[name]})
        super().accept()

    def reject(self) -> None:
        """Escape must not lose a page of prose without a question."""
        if self._texts() != self._first_texts:
            buttons, question = QMessageBox.StandardButton, tr("Discard your changes to the texts?")
            answer = QMessageBox.question(self, self.windowTitle(), question, buttons.Yes | buttons.No, buttons.No)
            if answer != buttons.Yes:
                return
        super().reject()
