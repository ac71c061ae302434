"""What a cell holds, as a list of materials with their masses or shares."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.errors import InputError
from ...engine.messages.text import as_sentence, fold, tr
from ...engine.models.thermal import materials
from ..help_buttons import with_help
from ..help_topics import Topic
from .form import ERROR_STYLE, plain_label

_PALLETS = ("1510", "1511", "2662", "2663")
_LEAST_ROWS = 4


def material_names() -> list[str]:
    """The materials of the table, then FLUMilog's pallets, in the user's language."""
    pallets = [tr("FLUMilog pallet {heading}", heading=heading) for heading in _PALLETS]
    return [*sorted(map(str, materials.LABELS), key=fold), *pallets]


class MixtureDialog(QDialog):
    """Edits the text of a mixture. There is always an empty row to add a material in."""

    def __init__(self, text: str, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=str(materials.MATERIALS.label), minimumWidth=460)
        self.rows: list[tuple[QComboBox, QLineEdit, QLabel]] = []
        self._grid, self.outcome, layout = QGridLayout(), plain_label(), QVBoxLayout(self)
        for column, title in enumerate((tr("Material"), tr("Mass or share"), tr("Share"))):
            self._grid.addWidget(QLabel(title), 0, column)
        self._grid.setColumnStretch(0, 1)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        with_help(buttons, Topic.MIXTURE)
        self.ok_button = buttons.button(kinds.Ok)
        hint = tr("For a material that is not listed, type its name and its burning rate: “film 0.026 kg/m²/s”.")
        layout.addLayout(self._grid)
        layout.addWidget(plain_label(hint, "color: gray"))
        layout.addWidget(self.outcome)
        layout.addStretch()
        layout.addWidget(buttons)
        for name, amount in materials.written_parts(text):
            self._add_row(name, amount)
        self._check()
        self.ok_button.setDefault(True)
        self.rows[0][0].setFocus()

    def _add_row(self, name: str = "", amount: str = "") -> None:
        box, line = QComboBox(editable=True), QLineEdit(amount, placeholderText=tr("10 t, or 80 %"), maximumWidth=110)
        box.addItems(["", *material_names()])
        box.setEditText(name)
        box.editTextChanged.connect(self._check)
        line.textChanged.connect(self._check)
        self.rows.append((box, line, QLabel()))
        for column, widget in enumerate(self.rows[-1]):
            self._grid.addWidget(widget, len(self.rows), column)
        self.setTabOrder(box, line)
        if len(self.rows) > 1:
            self.setTabOrder(self.rows[-2][1], box)
            self.setTabOrder(box, line)

    def _filled(self) -> list[tuple[QComboBox, QLineEdit, QLabel]]:
        return [row for row in self.rows if row[0].currentText().strip()]

    def text(self) -> str:
        """The mixture as the column `materials` holds it."""
        parts = [filter(None, (box.currentText().strip(), line.text().strip())) for box, line, _ in self._filled()]
        return "; ".join(": ".join(part) for part in parts)

    def _check(self, *_: object) -> None:
        while len(self.rows) < _LEAST_ROWS or self.rows[-1][0].currentText():
            self._add_row()
        for *_others, share in self.rows:
            share.clear()
        try:
            outcome, is_valid = self._outcome(), True
        except InputError as error:
            outcome, is_valid = as_sentence(error), False
        self.outcome.setText(outcome)
        self.outcome.setStyleSheet("" if is_valid else ERROR_STYLE)
        self.ok_button.setEnabled(is_valid)

    def _outcome(self) -> str:
        if not self.text():
            raise InputError(tr("choose a material"))
        if materials.flumilog_pallet(self.text()):
            return tr("The distances of this pallet come from FLUMilog. The panel will ask for them, by façade.")
        parts = materials.read_mixture(self.text())
        for (*_, share), part in zip(self._filled(), parts):
            share.setText(tr("{share} %", share=round(100 * part.share, 1)))
        return tr("Burning rate of the mixture: {rate} kg/m²/s", rate=round(materials.burn_rate_kg_m2_s(parts), 4))
