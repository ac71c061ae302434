"""The list of the points to check, in which the author accepts each with a reason."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QPalette
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.text import tr
from ...engine.report.points import TITLE, PointGroup
from ...engine.site.tables import ACCEPTED
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .form import plain_label

_REASON_WIDTH = 230


class PointsDialog(QDialog):
    """A row for each group of points, and the reason for which the selected one is accepted."""

    def __init__(self, site: OpenSite, updater: LiveUpdater, parent: QWidget | None = None) -> None:
        super().__init__(parent, windowTitle=str(TITLE))
        self._site, self._updater = site, updater
        self.groups: list[PointGroup] = []
        self.table = QTableWidget(0, 2)
        self.table.setHorizontalHeaderLabels([tr("Point"), tr("Accepted, because")])
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().sectionResized.connect(self.table.resizeRowsToContents)
        self.table.setColumnWidth(1, _REASON_WIDTH)
        self.table.itemSelectionChanged.connect(self._on_selected)
        self.reason = QLineEdit(placeholderText=tr("Why this point can stay as it is: the report prints it"))
        self.reason.textChanged.connect(self._enable_buttons)
        self.accept_button = QPushButton(tr("Accept the point"), default=True, clicked=self._accept_point)
        self.reopen_button = QPushButton(tr("Reopen"), autoDefault=False, clicked=self._reopen_point)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, rejected=self.reject)
        close.buttons()[0].setAutoDefault(False)
        with_help(close, Topic.POINTS_TO_CHECK)

        line, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.reason, self.accept_button, self.reopen_button):
            line.addWidget(widget)
        layout.addWidget(plain_label(self._advice()))
        layout.addWidget(self.table, 1)
        scope = tr("The points that only a dossier finds are those of the last one made since the site was opened.")
        layout.addWidget(plain_label(scope))
        layout.addLayout(line)
        layout.addWidget(close)
        self.resize(860, 520)
        self._fill()

    def _advice(self) -> str:
        return tr(
            "Settle each point by changing the inputs, or accept it with a reason. An accepted point comes back if "
            "its figures change. The report still states what may make a zone too small."
        )

    def _fill(self) -> None:
        self.groups = self._updater.points_to_check()
        self.table.clearSelection()
        self.table.setRowCount(len(self.groups))
        grey = self.palette().brush(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
        for row, group in enumerate(self.groups):
            point, reason = QTableWidgetItem("\n".join(group.lines)), QTableWidgetItem(group.reason)
            if group.reason:
                point.setForeground(grey)
            for column, item in enumerate((point, reason)):
                item.setTextAlignment(Qt.AlignmentFlag.AlignTop)
                self.table.setItem(row, column, item)
        self.table.resizeRowsToContents()
        self.table.selectRow(0)
        self._on_selected()

    def _selected(self) -> PointGroup | None:
        rows = self.table.selectionModel().selectedRows()
        return self.groups[rows[0].row()] if rows else None

    def _on_selected(self) -> None:
        group = self._selected()
        self.reason.setText(group.reason if group else "")
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        group = self._selected()
        self.reason.setEnabled(group is not None)
        self.accept_button.setEnabled(group is not None and bool(self.reason.text().strip()))
        self.reopen_button.setEnabled(bool(group and group.reason))

    def _accept_point(self) -> None:
        self._set_reason(self.reason.text().strip())

    def _reopen_point(self) -> None:
        self._set_reason("")

    def _set_reason(self, reason: str) -> None:
        group = self._selected()
        if group:
            self._store(group, reason)
            self._updater.follow()
            self._fill()

    def _store(self, group: PointGroup, reason: str) -> None:
        with self._site.history.step():
            for point in group.points:
                self._site.delete(ACCEPTED.name, list(self._site.rows_where(ACCEPTED.name, key=point.key)))
                if reason:
                    self._site.add(ACCEPTED.name, {"key": point.key, "point": point.words, "reason": reason})
