"""The plugin's messages in QGIS's bar. QGIS's own show one line, and cut the rest."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgsMessageViewer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

from ..engine.messages.text import tr

Offer = tuple[str, Callable[[], object]]  # a button's title, and what it does
DOSSIER = "dossier"
_TOPIC = "effectzones/topic"
_LEAST_WIDTH_PX = 280  # the bar takes its height at this width; asking for more would squeeze the docks
_MOST_LETTERS = 240  # of a longer message, a button shows the rest
_shown_offers: list[QWidget] = []


class _Offers(QWidget):
    """A row of buttons, which takes more rows where it would not fit."""

    def __init__(self, offers: Sequence[Offer]) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._buttons, self._grid = [_button(*offer) for offer in offers], QGridLayout(self, spacing=3)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(len(offers), 1)
        self._arrange(len(offers))
        # The message bar holds only the Qt object. Without the Python one, `resizeEvent` would not be called.
        _shown_offers[:] = [*(own for own in _shown_offers if not sip.isdeleted(own)), self]

    def _arrange(self, columns: int) -> None:
        self._columns = columns
        for place, button in enumerate(self._buttons):
            self._grid.removeWidget(button)
            self._grid.addWidget(button, *divmod(place, columns))

    def resizeEvent(self, event: Any) -> None:
        widths = [button.sizeHint().width() + self._grid.spacing() for button in self._buttons]
        columns = len(widths) if sum(widths) <= self.width() else max(1, self.width() // max(widths))
        if columns != self._columns:
            self._arrange(columns)


def show(
    iface: Any,
    text: str,
    level: Qgis.MessageLevel,
    offers: Sequence[Offer] = (),
    seconds: int = 0,
    topic: str = "",
) -> None:
    """Show the first line of a plain text, wrapped, over a button for each offer. It replaces those of its `topic`."""
    first, _, rest = text.partition("\n")
    if len(first) > _MOST_LETTERS:
        first, rest = first[:_MOST_LETTERS] + "…", text
    if topic:
        remove(iface, topic)
    message = iface.messageBar().createMessage(tr("Effect Zones"), html.escape(first, quote=False))
    message.setProperty(_TOPIC, topic)
    body = QWidget()
    rows, words = QVBoxLayout(body), QHBoxLayout()
    rows.setContentsMargins(0, 0, 0, 0)
    rows.addStrut(_LEAST_WIDTH_PX)
    label = QLabel(first, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    words.addWidget(label, 1)
    if rest:
        words.addWidget(_button(tr("Show all"), lambda: _show_whole(text, iface.mainWindow())))
    rows.addLayout(words)
    if offers:
        rows.addWidget(_Offers(offers))
    message.layout().addWidget(body, 1)
    for own_line in message.findChildren(QTextEdit):
        own_line.hide()
    iface.messageBar().pushWidget(message, level, seconds)


def remove(iface: Any, topic: str) -> None:
    """Take the messages of a topic out of the bar."""
    bar = iface.messageBar()
    for message in bar.items():
        if message.property(_TOPIC) == topic:
            bar.popWidget(message)


def _button(title: str, callback: Callable[[], object]) -> QPushButton:
    return QPushButton(title, clicked=lambda: callback())


def _show_whole(text: str, parent: QWidget) -> None:
    viewer = QgsMessageViewer(parent)
    viewer.setWindowTitle(tr("Effect Zones"))
    viewer.setMessageAsPlainText(text)
    viewer.show()
