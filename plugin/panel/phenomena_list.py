"""The panel's list, which shows the lines of `list_lines` as a tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ...engine.messages.text import tr
from ...engine.site.findings import SiteFindings
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .list_lines import Line, site_lines
from .phenomenon_editor import Selection

_ICONS = {"error": "mIconCritical.svg", "warning": "mIconWarning.svg"}
_CROWDED_UNDER_PX = 460
_DISTANCES_PX, _MOST_DISTANCES_PX = 150, 205
_LEAST_ROWS = 8  # it keeps these, whatever else the panel shows
_UNFOLDED_UP_TO = 3  # items of equipment; on a larger site, only the selected one unfolds by itself


class PhenomenaList(QTreeWidget):
    """Only the lines that changed are written again, so the folds and the scrolling stay as the user left them."""

    def __init__(self) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, indentation=11, expandsOnDoubleClick=False)
        self.setHeaderLabels([tr("Phenomenon"), tr("Class"), tr("Distances (m)"), tr("MMR, severity")])
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, max(48, self.fontMetrics().horizontalAdvance(f"D, {tr('slow')}") + 10))
        self.header().resizeSection(2, _DISTANCES_PX)
        self.header().resizeSection(3, 124)
        self.setColumnHidden(3, True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(self.fontMetrics().height() - 2, self.fontMetrics().height() - 2))
        self.setMinimumHeight(_LEAST_ROWS * (self.fontMetrics().height() + 1) + self.header().sizeHint().height() + 4)
        self._lines: Sequence[Line] = []
        self._unfolds_all = True
        self._distances_px = _DISTANCES_PX

    @property
    def has_severity(self) -> bool:
        return not self.isColumnHidden(3)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def mousePressEvent(self, event: Any) -> None:
        """A click under the last line selects nothing, and so shows all the zones alike."""
        if self.itemAt(event.pos()) is None:
            self.setCurrentItem(None)
        super().mousePressEvent(event)

    def _fit_columns(self) -> None:
        """In a narrow panel, the distances give way to the names."""
        is_crowded = self.has_severity and self.width() < _CROWDED_UNDER_PX
        self.header().resizeSection(2, 104 if is_crowded else self._distances_px)

    def _width_of_distances(self, lines: Sequence[Line]) -> int:
        """In pixels. The five distances of a magazine need more than the usual width."""
        widths = [_DISTANCES_PX]
        for line in lines:
            if line.phenomenon:
                margins = 12 + (self.iconSize().width() + 6 if line.icon else 0)
                widths.append(self.fontMetrics().horizontalAdvance(line.summary) + margins)
        return min(max(widths), _MOST_DISTANCES_PX)

    def forget(self) -> None:
        self._show([], None)

    def selection(self) -> Selection | None:
        line = self.current_line()
        return line.selections[0] if line else None

    def current_line(self) -> Line | None:
        index, places = self.currentIndex(), []
        while index.isValid():
            places.append(index.row())
            index = index.parent()
        lines, line = self._lines, None
        for place in reversed(places):
            line, lines = lines[place], lines[place].children
        return line

    def item_of(self, selection: Selection | None) -> QTreeWidgetItem | None:
        """The line that stands for a selection."""
        return _find(self.invisibleRootItem(), self._lines, selection)

    def present(
        self, site: OpenSite, updater: LiveUpdater, selected: Selection | None, findings: SiteFindings | None = None
    ) -> None:
        count = len(updater.state.accidents.items) + len(updater.state.accidents.warehouses.designs)
        self._unfolds_all = count <= _UNFOLDED_UP_TO
        self.setRootIsDecorated(count > 0)
        if findings is not None:  # while they are awaited, the columns stay as they are
            self.setColumnHidden(3, not findings.severity)
        self._show(site_lines(site, updater, findings.severity if findings else {}), selected)

    def _show(self, lines: Sequence[Line], selected: Selection | None) -> None:
        self.blockSignals(True)
        self._fill(self.invisibleRootItem(), self._lines, lines, selected)
        self._lines = lines
        self._distances_px = self._width_of_distances(lines)
        self._fit_columns()
        if selected is None or self.selection() != selected:  # a warehouse's fires all stand for it
            self.setCurrentItem(self.item_of(selected))
        self.blockSignals(False)

    def _fill(
        self, parent: QTreeWidgetItem, before: Sequence[Line], lines: Sequence[Line], selected: Selection | None
    ) -> None:
        while parent.childCount() > len(lines):
            parent.takeChild(len(lines))
        for place, line in enumerate(lines):
            earlier = before[place] if place < len(before) else Line((), "")
            if line == earlier:
                continue
            item = parent.child(place) or QTreeWidgetItem(parent)
            for column, text in enumerate((line.title, line.proba, line.summary, line.severity)):
                item.setText(column, text)
                item.setToolTip(column, Qt.convertFromPlainText(line.tip if column in (1, 2) and line.tip else text))
            item.setSizeHint(2, QSize(1, self.fontMetrics().height()))  # an icon would make every row taller
            item.setIcon(2, QgsApplication.getThemeIcon(_ICONS[line.icon]) if line.icon else QIcon())
            self._fill(item, earlier.children, line.children, selected)
            if line.children and not earlier.children:
                item.setExpanded(self._unfolds_all or item.parent() is not None or selected in line.selections)


def _find(parent: QTreeWidgetItem, lines: Sequence[Line], selection: Selection | None) -> QTreeWidgetItem | None:
    for place, line in enumerate(lines):
        if selection in line.selections:
            return parent.child(place)
        found = _find(parent.child(place), line.children, selection) if line.children else None
        if found is not None:
            return found
    return None
