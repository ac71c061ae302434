"""Importing a corrected table: its changes are shown, then made as one step."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsGeometry
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...engine.messages.text import format_value, tr
from ...engine.site.table_update import TableUpdate
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.open_site import OpenSite
from .add_buttons import add_source
from .form import plain_label


class TableUpdateDialog(QDialog):
    """Lists what a corrected table changes, and applies it on OK as one undo step."""

    def __init__(self, site: OpenSite, update: TableUpdate, warnings: Sequence[str], parent: QWidget) -> None:
        super().__init__(parent, windowTitle=update.changes.title)
        self._site, self._update = site, update
        self.changes = QTreeWidget(rootIsDecorated=False)
        self.changes.setHeaderLabels(update.changes.headers)
        self.changes.addTopLevelItems(
            [QTreeWidgetItem([format_value(cell) for cell in row]) for row in update.changes.rows]
        )
        for column in range(self.changes.columnCount()):
            self.changes.resizeColumnToContents(column)
        self.deletes = QCheckBox(tr("Delete the phenomena that are not in the table"), self, visible=bool(update.gone))
        summary = tr("What is drawn stays as it is.") if update.changes.rows else tr("The table changes nothing.")
        kinds, layout = QDialogButtonBox.StandardButton, QVBoxLayout(self)
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        with_help(buttons, Topic.PANEL)
        for widget in (plain_label("\n".join([summary, *warnings[:8]])), self.changes, self.deletes, buttons):
            layout.addWidget(widget)
        self.resize(720, 480)

    def accept(self) -> None:
        site, update = self._site, self._update
        names = {row["id"] for row in update.rows} | set(update.gone if self.deletes.isChecked() else ())
        earlier = site.site()
        keys = [key for name, own in earlier.by_id().items() if name in names for key in own]
        with site.history.step():
            site.delete("phenomena", keys)
            for name, point in update.sources.items():
                add_source(site, QgsGeometry.fromWkt(point.wkt), "", name)
            for row in update.rows:
                site.add("phenomena", row)
        super().accept()
