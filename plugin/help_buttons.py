"""Opens the manual in the user's browser."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QKeySequence
from qgis.PyQt.QtWidgets import QDialogButtonBox, QMessageBox, QWidget

from ..engine.messages.text import tr
from ..processing_provider import manual
from .help_topics import Topic


def file_of(subject: Topic | str) -> Path:
    """The file to open for a topic, or for a whole page such as "algorithms/tnt"."""
    if isinstance(subject, str):
        return manual.page_file(subject)
    forwarding = manual.built_page(subject.forwarding_page)
    return forwarding if forwarding.is_file() else manual.page_file(subject.page)


def show_help(subject: Topic | str, parent: QWidget) -> None:
    """Open the manual. If no program takes the file, say where it is."""
    path = file_of(subject)
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
        QMessageBox.information(parent, tr("Help"), tr("No program could open the manual: {path}", path=str(path)))


def with_help(buttons: QDialogButtonBox, topic: Topic) -> QDialogButtonBox:
    """The same row of buttons, with a Help button, which F1 presses too."""
    button = buttons.addButton(tr("Help"), QDialogButtonBox.ButtonRole.HelpRole)
    button.setAutoDefault(False)
    button.setShortcut(QKeySequence("F1"))
    buttons.helpRequested.connect(lambda: show_help(topic, buttons))
    return buttons
