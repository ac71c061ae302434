"""The forms under the panel's list. Each kind of selection has its editor, and one is shown at a time."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...engine.site import forms
from ...engine.site.overrides import SET_ASIDE
from ..help_topics import Topic
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .accident_editor import AccidentEditor
from .event_editor import EventEditor
from .form import Form
from .phenomenon_editor import PhenomenonEditor, Selection
from .row_editor import RowEditor
from .warehouse_editor import WarehouseEditor

# By kind of selection. The other kinds are the tables of the equipment.
_TOPICS = {
    "walls": Topic.WALLS,
    "warehouses": Topic.WAREHOUSE,
    "neighbours": Topic.NEIGHBOURS,
    "neighbour_lines": Topic.NEIGHBOURS,
    "accident": Topic.ACCIDENTS,
    "event": Topic.PROBABILITIES,
}


class Editors(QWidget):
    """Passes the selection to its editor. A row of any other table of `SITE_TABLES` goes to `row`."""

    def __init__(self, site: OpenSite, updater: LiveUpdater) -> None:
        super().__init__()
        self.phenomenon, self.row = PhenomenonEditor(site, updater), RowEditor(site, updater)
        self.bow_tie, self.accident = EventEditor(site, updater), AccidentEditor(site, updater)
        self.warehouse = WarehouseEditor(site, updater)
        self._all = (self.phenomenon, self.row, self.warehouse, self.bow_tie, self.accident)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for editor in self._all:
            layout.addWidget(editor)
        layout.addStretch()

    @property
    def selection(self) -> Selection | None:
        return next((editor.selection for editor in self._all if editor.selection), None)

    def help_subject(self) -> Topic | str:
        """The part of the manual on what is being edited. That of a phenomenon is the page of its model."""
        if self.selection is None:
            return Topic.PANEL
        kind = self.selection[0]
        if kind == "phenomena":
            return f"algorithms/{forms.model_of(self.phenomenon.row()[1]).name}"
        return _TOPICS.get(kind, Topic.EQUIPMENT)

    def _editor_of(self, selection: Selection) -> PhenomenonEditor | RowEditor | EventEditor | AccidentEditor:
        kind = selection[0]
        if kind in ("phenomena", "walls"):
            return self.phenomenon
        if kind == "warehouses":
            return self.warehouse
        if kind == "event":
            return self.bow_tie
        return self.accident if kind == "accident" else self.row

    def select(self, selection: Selection | None) -> None:
        for editor in self._all:
            is_its_own = selection is not None and editor is self._editor_of(selection)
            editor.select(selection if is_its_own else None)

    def focus_first(self, asked: str = "") -> None:
        if self.accident.selection:  # not a computed value, which a stray key would override
            asked = SET_ASIDE.name
        if self.selection:
            self._editor_of(self.selection).form.focus_first(asked)

    def refresh(self) -> None:
        for editor in self._all:
            editor.refresh()

    def flush(self) -> None:
        """Store what is being typed."""
        for form in self.findChildren(Form):
            form.flush()
        self.warehouse.flush()

    def stop(self) -> None:
        """Store nothing more, as the site is closing."""
        for form in (*self.findChildren(Form), self.warehouse.walls, self.warehouse.sides):
            form.blockSignals(True)
