"""A form built from declared inputs. It shows those that apply, with each error beside its field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QGridLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ...engine.inputs.declarations import Choice, Input
from ...engine.messages.text import fold, format_value, tr
from ...engine.site.forms import FormField, stored_from_typed

ERROR_STYLE = "color: #c62828"
_PAUSE_MS = 700  # after the last key, a value is taken without Enter
_FIELD_PADDING_PX = 5  # less than the style's, so that a laptop shows more fields


def plain_label(text: str = "", style: str = "") -> QLabel:
    """A wrapping label that never reads its text as HTML."""
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText, styleSheet=style)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


def _list_all(line: QLineEdit, *_: object) -> None:
    line.setFocus()
    line.completer().setCompletionPrefix("")
    line.completer().complete()


class _NoWheelComboBox(QComboBox):
    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # scrolling down the form would change a value


class Form(QWidget):
    """The fields of one row. `edited` is emitted on Enter, on leaving a field, or after a pause in typing."""

    edited = pyqtSignal(str, object)  # an input's name, and what to store
    focused = pyqtSignal(str)  # its help

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, Any] = {}
        self.buttons: dict[str, QToolButton] = {}
        self._rows: dict[str, tuple[QLabel, Any, QWidget, QLabel]] = {}
        self._entries: Sequence[FormField] = ()
        self._typed: Input | None = None  # the one whose text is not stored yet
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS, timeout=self.flush)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(1)
        self._grid.setColumnStretch(0, 5)
        self._grid.setColumnStretch(1, 4)
        self.more = QCheckBox(tr("More options"), self, toggled=lambda _: self.present(self._entries, False))

    def present(self, entries: Sequence[FormField], is_new: bool) -> None:
        """Show the entries. The field being typed in keeps its text, unless the row `is_new`."""
        if [entry.spec for entry in entries] != [entry.spec for entry in self._entries]:
            self._build(entries)
        self._entries, has_more = entries, False
        for entry in entries:
            label, field, unit, problem_text = self._rows[entry.spec.name]
            if isinstance(entry.spec, Choice) and entry.spec.is_typed and field.completer() is None:
                self.suggest(entry.spec.name, sorted((str(option.label) for option in entry.spec.options), key=fold))
            is_folded = entry.spec.advanced and not (
                entry.required or entry.text or entry.problem_text or field.hasFocus()
            )
            has_more |= entry.applies and is_folded
            for widget in (label, field, unit):
                widget.setVisible(entry.applies and (self.more.isChecked() or not is_folded))
            label.setText(f"{entry.spec.label}\u00a0*" if entry.required else str(entry.spec.label))
            problem_text.setText(entry.problem_text)
            problem_text.setVisible(bool(entry.problem_text))
            if isinstance(field, QComboBox):
                if entry.text and field.findText(entry.text) < 0:
                    field.addItem(entry.text)
                field.setCurrentIndex(max(0, field.findText(entry.text)) if entry.text else 0)
            elif field.text() != entry.text and (is_new or not (field.hasFocus() and field.isModified())):
                field.setText(entry.text)
                field.home(False)
        self.more.setVisible(has_more)

    def _build(self, entries: Sequence[FormField]) -> None:
        self._typed = None
        for widget in (widget for row in self._rows.values() for widget in row):
            widget.blockSignals(True)
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self._rows, self.fields = {}, {}
        for place, spec in enumerate(entry.spec for entry in entries):
            field = self.fields[spec.name] = self._field(spec)
            field.setToolTip(str(spec.help))
            field.setFixedHeight(self.fontMetrics().height() + _FIELD_PADDING_PX)
            field.setAccessibleName(str(spec.label))
            field.installEventFilter(self)
            row = self._rows[spec.name] = (plain_label(), field, QLabel(spec.unit), plain_label(style=ERROR_STYLE))
            for column, widget in enumerate(row[:3]):
                self._grid.addWidget(widget, 2 * place, column)
            self._grid.addWidget(row[3], 2 * place + 1, 0, 1, 3)
        self._grid.addWidget(self.more, 2 * len(entries), 0, 1, 3)

    def _field(self, spec: Input) -> Any:
        default = "" if spec.default is None else tr("{value} (default)", value=format_value(spec.shown(spec.default)))
        if isinstance(spec, Choice) and not spec.is_typed:
            box = _NoWheelComboBox(minimumContentsLength=8)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.addItems([default, *(str(option.label) for option in spec.options)])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
            box.activated.connect(lambda index: self._on_chosen(spec, box.itemText(index) if index else ""))
            return box
        line = QLineEdit(placeholderText=default)
        line.textEdited.connect(partial(self._on_typing, spec))
        line.editingFinished.connect(self._on_finished)
        return line

    def suggest(self, name: str, words: list[str]) -> None:
        """Offer these words in a text field: those that hold what is typed, or all of them under its arrow."""
        line = self.fields[name]
        if line.completer() is None:
            spec = next(entry.spec for entry in self._entries if entry.spec.name == name)
            completer = QCompleter([], line, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive, maxVisibleItems=15)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            line.setCompleter(completer)
            completer.activated[str].connect(partial(self._on_chosen, spec))
            arrow = QgsApplication.getThemeIcon("mActionArrowDown.svg")
            line.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition).triggered.connect(partial(_list_all, line))
        if line.completer().model().stringList() != words:
            line.completer().model().setStringList(words)

    def add_button(self, name: str, title: str, callback: Callable[[], None]) -> None:
        """Put a button after a field that has no unit, unless it is there already."""
        label, field, unit, problem_text = self._rows[name]
        if isinstance(unit, QToolButton):
            return
        button = self.buttons[name] = QToolButton(text=title, focusPolicy=Qt.FocusPolicy.NoFocus)
        button.clicked.connect(lambda: callback())
        self._grid.replaceWidget(unit, button)
        unit.deleteLater()
        self._rows[name] = label, field, button, problem_text

    def _on_chosen(self, spec: Input, text: str) -> None:
        self.flush()
        self.edited.emit(spec.name, stored_from_typed(spec, text))

    def _on_typing(self, spec: Input, _: str) -> None:
        if self._typed not in (None, spec):
            self.flush()
        self._typed = spec
        self._pause.start()

    def _on_finished(self) -> None:
        self.sender().setModified(False)
        self.flush()

    def flush(self) -> None:
        """Store what was typed."""
        self._pause.stop()
        if spec := self._typed:
            self._typed = None
            self.edited.emit(spec.name, stored_from_typed(spec, self.fields[spec.name].text()))

    def focus_first(self, asked: str = "") -> None:
        """Focus the input `asked`, or else the first text field that is invalid, required or filled."""
        shown = {name for name, field in self.fields.items() if isinstance(field, QLineEdit) and not field.isHidden()}
        lines = [e for e in self._entries if e.spec.name in shown]
        if entry := min(
            lines, key=lambda e: (e.spec.name != asked, not e.problem_text, not e.required, not e.text), default=None
        ):
            self.fields[entry.spec.name].setFocus()
            self.fields[entry.spec.name].end(False)
            self.fields[entry.spec.name].home(True)  # selects it all, and shows its start

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.focused.emit(watched.toolTip())
        return False
