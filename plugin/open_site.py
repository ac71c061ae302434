"""A site file in the project. Its layers stay in edit mode, so nothing reaches the file until it is saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import QgsDefaultValue, QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..engine.geometry.kinds import Row
from ..engine.geometry.layers import Layer
from ..engine.inputs.declarations import read_setting
from ..engine.messages.faults import InputError
from ..engine.messages.log import Log
from ..engine.messages.text import tr
from ..engine.models.overpressure.attenuation import END_MARGIN
from ..engine.site.content import SPECS, STANDARD, Site
from ..engine.sources.settings import ROUND_UP, Settings
from ..processing_provider import compat
from ..processing_provider.about import ROLE
from ..processing_provider.reading.layers import read_layer
from ..processing_provider.site import choices, file
from ..processing_provider.styles.site_plan import style_table
from .history import History


class OpenSite(QObject):
    changed = pyqtSignal()
    lost = pyqtSignal()  # one of its layers is leaving the project

    def __init__(self, path: Path, project: QgsProject) -> None:
        super().__init__()
        file.check(path)
        self.path, self.project = path, project
        found = {layer.customProperty(ROLE): layer for layer in project.mapLayers().values()}
        self.layers = {name: found.get(name) or self._load(name) for name in file.TABLES}
        nodes = [project.layerTreeRoot().findLayer(layer.id()) for layer in self.layers.values()]
        self.group = (
            next(filter(None, nodes)).parent() if any(nodes) else project.layerTreeRoot().insertGroup(0, path.stem)
        )
        self._tables: dict[str, Layer] = {}
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self.changed)
        for (name, layer), node in zip(self.layers.items(), nodes):
            if node is None:
                self.group.addLayer(project.addMapLayer(layer, False)).setExpanded(False)
            if name == "phenomena":
                _complete(layer)
            layer.startEditing()
            for signal in (layer.undoStack().indexChanged, layer.afterCommitChanges, layer.dataChanged):
                signal.connect(self._touch)
            layer.willBeDeleted.connect(self.lost)
            if name in file.SOURCES:  # a shape that is drawn with QGIS's own tools needs a name too
                layer.setDefaultValueDefinition(
                    layer.fields().indexOf("source"), QgsDefaultValue("'S' || rand(1000, 999999)")
                )
        self.history = History(self.layers.values())

    def _load(self, name: str) -> QgsVectorLayer:
        layer = QgsVectorLayer(f"{self.path.as_posix()}|layername={name}", str(file.TABLES[name].title), "ogr")
        if not layer.isValid():
            raise InputError(tr("{file} lacks these layers of a site: {names}", file=self.path.name, names=name))
        layer.setCustomProperty(ROLE, name)
        style_table(layer, name)
        return layer

    def _touch(self) -> None:
        self._tables = {}
        self._soon.start()

    def table(self, name: str) -> Layer:
        """With its edits, in the order in which its rows were made, which saving keeps."""
        if name not in self._tables:
            source = self.layers[name]
            layer = read_layer(source, name, self.project.transformContext(), Log())
            order = sorted(range(len(layer)), key=lambda i: (layer.feature_ids[i] < 0, abs(layer.feature_ids[i])))
            self._tables[name] = layer.select(order)
            for row in layer.rows:
                row.pop("fid", None)
            self._tables[name].fields = [field for field in layer.fields if field.name != "fid"]
        return self._tables[name]

    def site(self) -> Site:
        return file.site_of({name: self.table(name) for name in file.TABLES})

    @property
    def crs(self) -> Any:
        return self.layers[file.SOURCES[2]].crs()

    def settings(self) -> dict[str, Any]:
        return {row["key"]: choices.decode(row["value"]) for row in self.table("settings").rows}

    def zone_settings(self) -> Settings:
        own = self.settings()
        numbers = (read_setting(spec, own.get(spec.name.upper())) for spec in (ROUND_UP, END_MARGIN))
        return Settings(own.get("THRESHOLDS") or None, *numbers)

    # Edits

    @contextmanager
    def _editing(self, name: str, columns: Sequence[str] = ()) -> Iterator[QgsVectorLayer]:
        layer = self.layers[name]
        if not (layer.isEditable() or layer.startEditing()):
            raise InputError(tr("{file} cannot be changed: save the site under another name.", file=self.path.name))
        layer.beginEditCommand(tr("Effect Zones"))
        try:
            for column in (column for column in columns if layer.fields().lookupField(column) < 0):
                layer.addAttribute(compat.field(column, str))
            yield layer
        finally:
            layer.endEditCommand()
            layer.triggerRepaint()

    def add(self, name: str, row: Row, geometry: QgsGeometry | None = None) -> None:
        with self._editing(name, list(row)) as layer:
            feature = QgsFeature(layer.fields())
            for column, value in row.items():
                feature[column] = value
            if geometry is not None:
                geometry.convertToMultiType()
                feature.setGeometry(geometry)
            layer.addFeature(feature)

    def change(self, name: str, keys: Sequence[int], values: Row) -> None:
        with self._editing(name, list(values)) as layer:
            for key in keys:
                for column, value in values.items():
                    layer.changeAttributeValue(key, layer.fields().lookupField(column), value)

    def delete(self, name: str, keys: Sequence[int]) -> None:
        if keys:
            with self._editing(name) as layer:
                layer.deleteFeatures(list(keys))

    def delete_idle_sources(self, names: Sequence[object]) -> None:
        idle = set(names) - {row["source"] for row in self.table("phenomena").rows}
        for table in file.SOURCES:
            own = self.table(table)
            self.delete(table, [key for key, row in zip(own.feature_ids, own.rows) if row["source"] in idle])

    def remember(self, settings: Mapping[str, Any]) -> None:
        """None forgets a setting."""
        known, table = self.settings(), self.table("settings")
        changed = {name: value for name, value in settings.items() if value != known.get(name)}
        with self.history.step():
            self.delete("settings", [key for key, row in zip(table.feature_ids, table.rows) if row["key"] in changed])
            for name in (name for name, value in changed.items() if value is not None):
                self.add("settings", {"key": name, "value": choices.encode(changed[name])})

    @property
    def is_modified(self) -> bool:
        return any(layer.isModified() for layer in self.layers.values())

    def save(self) -> None:
        """Walls last: if it stops halfway, no zone is shrunk by a wall that was meant for sources that are missing."""
        rows = self.site().rows.values()
        for layer in (self.layers[name] for name in sorted(file.TABLES, key=lambda name: name == "walls")):
            if layer.isModified() and not layer.commitChanges(False):
                reason = " ".join(" ".join(layer.commitErrors()).split())
                raise InputError(tr("{file} could not be saved: {reason}", file=self.path.name, reason=reason))
        if Counter(map(_cells, rows)) != Counter(map(_cells, self.site().rows.values())):
            reason = tr("QGIS dropped the values of a new column: type them again")
            raise InputError(tr("{file} could not be saved: {reason}", file=self.path.name, reason=reason))

    def close(self) -> None:
        """Edits that were not saved are dropped."""
        self.blockSignals(True)
        for layer in self.layers.values():
            layer.rollBack()
        self.project.removeMapLayers([key for key, own in self.project.mapLayers().items() if own.customProperty(ROLE)])
        if self.group.parent() and not self.group.children():
            self.group.parent().removeChildNode(self.group)


def _cells(row: Row) -> object:
    return frozenset(row.items())


def _complete(layer: QgsVectorLayer) -> None:
    """Give it the columns of models that came after the file was made.

    They go straight to the file: QGIS does not save the value of a column that is newer than its unsaved row.
    """
    if missing := [name for name in STANDARD if layer.fields().indexOf(name) < 0]:
        layer.dataProvider().addAttributes([compat.field(name, str) for name in missing])
        layer.updateFields()
    for index, name in enumerate(layer.fields().names()):
        if name in missing:
            layer.setFieldAlias(index, str(SPECS[name].label))
