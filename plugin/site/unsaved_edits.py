"""The unsaved edits of a layer, which are laid over its stored rows or written to a copy of its file.

The panel never reads a site through its layers' features, as a filter would hide some.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from typing import Any

from osgeo import ogr
from qgis.core import QgsField, QgsFields, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ...engine.geometry.layers import Field, Layer
from ...engine.geometry.type_aliases import Geometry, Row
from ...processing_provider import compat
from ...processing_provider.reading.geometries import curve_tolerance, flat_wkb, from_wkb, qgis_geometry
from ...processing_provider.writing.geopackage import checked

_STORED, _NEW = (compat.enum(QgsFields, "FieldOrigin", name) for name in ("OriginProvider", "OriginEdit"))
# By the number of Qt's type. Any other is stored as text.
_BOOLEAN = 1
_OGR_TYPES = {
    _BOOLEAN: ogr.OFTInteger,
    2: ogr.OFTInteger,
    4: ogr.OFTInteger64,
    6: ogr.OFTReal,
    12: ogr.OFTBinary,
    14: ogr.OFTDate,
    16: ogr.OFTDateTime,
}
_PYTHON_TYPES = {ogr.OFTInteger: int, ogr.OFTInteger64: int, ogr.OFTReal: float}


@dataclass
class Edits:
    """A layer's unsaved edits. Features are keyed by id, and cells by the current name of their column."""

    kept_columns: dict[str, str] = field(default_factory=dict)  # the present name of each, by its stored name
    new_columns: list[QgsField] = field(default_factory=list)
    added: list[int] = field(default_factory=list)  # in the order in which they were made, which saving keeps
    deleted: set[int] = field(default_factory=set)
    cells: dict[int, Row] = field(default_factory=dict)
    geometries: dict[int, Geometry] = field(default_factory=dict)

    def applied_to(self, stored: Layer) -> Layer:
        """The table as it will be once it is saved."""
        kept = [spec for spec in stored.fields if spec.name in self.kept_columns]
        fields = [replace(spec, name=self.kept_columns[spec.name]) for spec in kept]
        fields += [Field(column.name(), _PYTHON_TYPES.get(_ogr_type(column), str)) for column in self.new_columns]
        rows, geometries = {}, dict(zip(stored.feature_ids, stored.geometries))
        empty = dict.fromkeys(spec.name for spec in fields)
        has_same_columns = len(kept) == len(stored.fields) and list(empty) == stored.columns
        for key, row in zip(stored.feature_ids, stored.rows):
            if key in self.deleted:
                continue
            if has_same_columns:
                rows[key] = row
            else:
                rows[key] = {**empty, **{self.kept_columns[spec.name]: row[spec.name] for spec in kept}}
        rows.update(dict.fromkeys(self.added, empty))
        geometries.update(self.geometries)
        edited = [{**row, **self.cells[key]} if key in self.cells else row for key, row in rows.items()]
        return Layer(stored.name, fields, edited, [geometries.get(key) for key in rows], stored.crs, list(rows))

    def conflict(self, before: Layer, after: Layer) -> bool:
        """Whether the stored table changed its columns, or a feature that is edited here."""
        if before.columns != after.columns:
            return True
        old, new = (dict(zip(table.feature_ids, zip(table.rows, table.geometries))) for table in (before, after))
        edited = {*self.deleted, *self.cells, *self.geometries}
        return any(old.get(key) != new.get(key) for key in edited)

    def write_to(self, table: Any) -> None:
        """Apply the edits to a GDAL layer. Raises OSError."""
        self._write_columns(table)
        for key in self.deleted:
            checked(table.DeleteFeature(key) == ogr.OGRERR_NONE)
        for key in {*self.cells, *self.geometries} - {*self.added, *self.deleted}:
            feature = table.GetFeature(key)
            checked(feature is not None)
            self._fill(feature, key)
            checked(table.SetFeature(feature) == ogr.OGRERR_NONE)
        for key in self.added:
            feature = ogr.Feature(table.GetLayerDefn())
            self._fill(feature, key)
            checked(table.CreateFeature(feature) == ogr.OGRERR_NONE)

    def _write_columns(self, table: Any) -> None:
        stored = [column.GetName() for column in table.schema]
        for name in stored:
            if name not in self.kept_columns:
                checked(table.DeleteField(table.GetLayerDefn().GetFieldIndex(name)) == ogr.OGRERR_NONE)
        for name, present in self.kept_columns.items():
            if present != name:
                index = table.GetLayerDefn().GetFieldIndex(name)
                checked(table.AlterFieldDefn(index, ogr.FieldDefn(present), ogr.ALTER_NAME_FLAG) == ogr.OGRERR_NONE)
        for column in self.new_columns:
            definition = ogr.FieldDefn(column.name(), _ogr_type(column))
            if _qt_type(column) == _BOOLEAN:
                definition.SetSubType(ogr.OFSTBoolean)
            checked(table.CreateField(definition) == ogr.OGRERR_NONE)

    def _fill(self, feature: Any, key: int) -> None:
        for name, value in self.cells.get(key, {}).items():
            if value is None:
                feature.SetFieldNull(name)
            elif feature.GetFieldType(name) == ogr.OFTBinary:
                feature.SetFieldBinaryFromHexString(name, value)
            else:
                feature[name] = value
        if key in self.geometries and feature.GetGeomFieldCount():  # recent GDAL refuses even None for a plain table
            shape = self.geometries[key]
            feature.SetGeometry(None if shape is None else ogr.CreateGeometryFromWkb(shape.wkb))


def edits_of(layer: QgsVectorLayer) -> Edits:
    """The edits of a layer in edit mode, without joined and virtual columns, which are never saved."""
    buffer, fields, provider = layer.editBuffer(), layer.fields(), layer.dataProvider()
    edits, names = Edits(deleted=set(buffer.deletedFeatureIds())), dict[int, str]()
    for index, column in enumerate(fields):
        origin, place = fields.fieldOrigin(index), fields.fieldOriginIndex(index)
        if origin == _STORED and place not in provider.pkAttributeIndexes():
            edits.kept_columns[provider.fields().at(place).name()] = names[index] = column.name()
        elif origin == _NEW:
            edits.new_columns.append(QgsField(column))
            names[index] = column.name()
    values, geometries = buffer.changedAttributeValues(), buffer.changedGeometries()
    for key, feature in buffer.addedFeatures().items():
        values[key] = dict(enumerate(feature.attributes()))
        geometries[key] = feature.geometry()
    edits.added = sorted(buffer.addedFeatures(), key=abs)
    for key, cells in values.items():
        edits.cells[key] = {names[index]: _plain(value) for index, value in cells.items() if index in names}
    tolerance = curve_tolerance(layer.crs().isGeographic())
    edits.geometries = {key: _shape(geometry, tolerance) for key, geometry in geometries.items()}
    return edits


def _qt_type(column: QgsField) -> int:
    return int(getattr(column.type(), "value", column.type()))


def _ogr_type(column: QgsField) -> int:
    return int(_OGR_TYPES.get(_qt_type(column), ogr.OFTString))


def _plain(value: Any) -> Any:
    """A number, a text or None."""
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    if isinstance(value, QByteArray):
        return bytes(value).hex()
    if isinstance(value, (list, dict)):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, bool):
        return int(value)
    return compat.plain([value])[0]


def _shape(geometry: QgsGeometry, tolerance: float) -> Geometry:
    """As a site's tables store it: straight, flat and in parts."""
    if geometry.isNull():
        return None
    flat = qgis_geometry(flat_wkb(geometry, tolerance))
    flat.convertToMultiType()
    return from_wkb([bytes(flat.asWkb())])[0]
