"""The form of the phenomenon, or the wall, that is selected in the panel."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QPushButton, QTabBar, QVBoxLayout, QWidget

from ...engine.geometry.type_aliases import Row
from ...engine.inputs.declarations import Input
from ...engine.inputs.rules import All, May, When, is_in
from ...engine.messages.text import tr
from ...engine.reading import wall_columns
from ...engine.reading.common_columns import EFFECT, NAME
from ...engine.site import forms
from ...engine.site.content import from_stored_text
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .form import ERROR_STYLE, Form, plain_label

# A table of the site and the place of a row in it; "accident" and its id; or "event", and an item's id with an event.
Selection = tuple[str, Any]
_NAME = replace(NAME, advanced=False)
_MOUND = tuple(replace(spec, advanced=False) for spec in wall_columns.MOUND_INPUTS)
_WALL = (wall_columns.HEIGHT, wall_columns.STOPS, *_MOUND, replace(wall_columns.WALL_ID, advanced=True))
_WALL_RULES = All(
    When(is_in("stops", None, "fire", "blast", "both"), "height"),
    When(is_in("stops", None, "blast", "both"), May("decouples")),
    When(is_in("decouples", True), "justif"),
)
_NEXT_SIDES = ("N", "E", "S", "W")


class PhenomenonEditor(QWidget):
    """The form of the selected row, with a tab for each side and the buttons that act on it."""

    relocating = pyqtSignal()
    sizing = pyqtSignal(str)  # the id of a wall whose lowest height is asked for

    def __init__(self, site: OpenSite, updater: LiveUpdater) -> None:
        super().__init__()
        self._site, self._updater = site, updater
        self.selection: Selection | None = None
        self._rejected_texts: dict[str, str] = {}  # what was typed, and cannot be stored
        self._title, self._help = plain_label(style="font-weight: bold"), plain_label(style="color: gray")
        self._errors, self._warnings = plain_label(style=ERROR_STYLE), plain_label(style="color: #9a5b00")
        self.tabs, self.form = QTabBar(expanding=False, drawBase=False), Form()
        self.tabs.tabBarClicked.connect(
            lambda tab: self.select(("phenomena", self._sibling_rows()[tab])) if tab >= 0 else None
        )
        self.form.edited.connect(self._store)
        self.form.focused.connect(self._help.setText)
        self.add_side = QPushButton(tr("Add a side"), clicked=self._add_side)
        self.relocate = QPushButton(tr("Place again"), clicked=self.relocating)
        self.lowest = QPushButton(tr("Lowest height"), clicked=lambda: self.sizing.emit(self.row()[1].get("id", "")))
        self.remove = QPushButton(tr("Delete"), clicked=self._delete)
        self._body, outer = QWidget(), QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(self._body)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self._body)
        for button in (self.add_side, self.relocate, self.lowest, self.remove):
            buttons.addWidget(button)
        layout.setContentsMargins(0, 0, 4, 0)
        for widget in (self._title, self.tabs, self._errors, self.form, self._help, self._warnings):
            layout.addWidget(widget)
        layout.addLayout(buttons)
        layout.addStretch()

    def select(self, selection: Selection | None) -> None:
        self.form.flush()
        self.selection, self._rejected_texts = selection, {}
        self._help.clear()
        self.refresh(is_new=True)

    def row(self) -> tuple[int, Row]:
        name, place = self.selection or ("", 0)
        table = self._site.table(name)
        return table.feature_ids[place], {k: v for k, v in table.rows[place].items() if v is not None}

    def _sibling_rows(self) -> list[int]:
        """The positions of the rows that share the selected row's id."""
        rows, (_, own) = self._site.table("phenomena").rows, self.selection or ("", 0)
        return [i for i, row in enumerate(rows) if i == own or (row["id"] and row["id"] == rows[own]["id"])]

    def refresh(self, is_new: bool = False) -> None:
        if self.selection and self.selection[1] >= len(self._site.table(self.selection[0])):
            self.selection = None
        self._body.setVisible(self.selection is not None)
        if self.selection is None:
            return
        (key, row), is_wall = self.row(), self.selection[0] == "walls"
        if is_wall:
            errors = [text for name, text in self._updater.remarks.wall_errors if name == row.get("id")]
            entries, general = forms.form_fields(_WALL, {**row, **self._rejected_texts}, _WALL_RULES, errors)
            title, places, can_add = tr("Wall"), [], False
            warnings = self._updater.idle_walls([row.get("id", "")]).get(row.get("id", ""), [])
        else:
            model, places = forms.model_of(row), self._sibling_rows()
            result = self._updater.results.get(row.get("id") or f"phenomena-{key}")
            inputs = [_NAME if spec is NAME else spec for spec in forms.inputs_of(model)]
            entries, general = forms.form_fields(
                inputs, {**row, **self._rejected_texts}, model.rules, result.errors if result else ()
            )
            title, warnings = str(model.title), result.warnings if result else []
            can_add = bool(model.assembly and not model.assembly.is_contour)
        for entry in (entry for entry in entries if entry.spec.name in self._rejected_texts and not entry.problem_text):
            entry.problem_text = tr("another phenomenon has this id")
        self._show_tabs(places)
        for label, text in (
            (self._title, title),
            (self._errors, "\n".join(general)),
            (self._warnings, "\n".join(warnings)),
        ):
            label.setText(text)
            label.setVisible(bool(text))
        for widget, is_shown in ((self.add_side, can_add), (self.relocate, not is_wall)):
            widget.setVisible(is_shown)
        self.lowest.setVisible(is_wall and row.get("stops") in (None, "fire", "both"))
        self.form.present(entries, is_new)

    def _show_tabs(self, places: list[int]) -> None:
        rows = [self._site.table("phenomena").rows[place] for place in places]
        while self.tabs.count() > len(rows):
            self.tabs.removeTab(0)
        for tab, row in enumerate(rows):
            assembly = forms.model_of(row).assembly
            specs: list[Input] = [EFFECT] if len({other["effect"] for other in rows}) > 1 else []
            words = [
                forms.display_text(spec, row.get(spec.name)) for spec in (*specs, *([assembly.key] if assembly else []))
            ]
            if tab == self.tabs.count():
                self.tabs.addTab("")
            self.tabs.setTabText(tab, ", ".join(filter(None, words)) or str(tab + 1))
        if self.selection and self.selection[1] in places:
            self.tabs.setCurrentIndex(places.index(self.selection[1]))
        self.tabs.setVisible(len(rows) > 1)

    def keys_for(self, name: str) -> list[int]:
        """The rows that take a new value: the sides of one effect share all but their distances."""
        table, (key, row) = self._site.table("phenomena"), self.row()
        assembly = forms.model_of(row).assembly
        if name in ("id", "name"):
            return [table.feature_ids[place] for place in self._sibling_rows()]
        if not assembly or name in assembly.varying or (name == "source" and assembly.is_contour):
            return [key]
        alike = (
            i for i in self._sibling_rows() if all(table.rows[i][own] == row.get(own) for own in ("model", "effect"))
        )
        return [table.feature_ids[place] for place in alike]

    def _store(self, name: str, text: str | None) -> None:
        if self.selection is None:
            return
        table, (key, row) = self.selection[0], self.row()
        value = from_stored_text(wall_columns.HEIGHT if name == "height" else None, text)
        self._rejected_texts.pop(name, None)
        if table == "walls":
            if name == "height" and forms.form_fields([wall_columns.HEIGHT], {name: text})[0][0].problem_text:
                self._rejected_texts[name], value = text or "", None  # the column holds numbers alone
            if value != row.get(name):
                self._site.change(table, [key], {name: value})
        elif name == "id" and text != row.get("id") and text in self._updater.state.ids:
            self._rejected_texts[name] = text  # two accidents would count as one
        elif text != row.get(name):
            self._site.change(table, self.keys_for(name), {name: text})
        self.refresh()

    def _add_side(self) -> None:
        self.form.flush()
        (key, row), rows = self.row(), self._site.table("phenomena").rows
        taken = {rows[place].get("side") for place in self._sibling_rows()}
        free = [side for side in _NEXT_SIDES if side not in taken]
        with self._site.history.step():
            if "side" not in row and free:
                self._site.change("phenomena", [key], {"side": free.pop(0)})
            self._site.add("phenomena", {**row, "side": free[0] if free else "?"})
        self.select(("phenomena", len(rows)))

    def _delete(self) -> None:
        self.form.flush()
        table, (key, row) = (self.selection or ("",))[0], self.row()
        self.select(None)
        with self._site.history.step():
            self._site.delete(table, [key])
            if "source" in row:
                self._site.delete_unused_sources([row["source"]])
