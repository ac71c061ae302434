"""From the engine's layer to QGIS's fields and features."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import shapely
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ...engine.geometry import discs
from ...engine.geometry.layers import Field, Layer
from ...engine.geometry.projection import as_array
from ...engine.geometry.type_aliases import Row
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from .. import compat
from ..crs import native

_BATCH, _INDEXED_AT_ONCE = 1000, 30_000
_LAST_SINGLE = 3  # among the types of well-known binary
_SINGLE = ("Point", "LineString", "Polygon")


def fields_of(layer: Layer) -> QgsFields:
    """The QGIS fields of an engine layer."""
    fields = QgsFields()
    for field in layer.fields:
        fields.append(field.native or compat.field(field.name, field.type))
    return fields


def geometry_type(layer: Layer) -> Any:
    """The WKB type that can hold all the layer's geometries."""
    name = layer.schema.geometry if layer.schema else "any"
    if name == "any":
        kinds = set(shapely.get_type_id(as_array(layer.geometries)).tolist()) - {-1}
        dimensions = set(shapely.get_dimensions(as_array(layer.geometries)).tolist()) - {-1} or {2}
        if len(dimensions) > 1 or shapely.GeometryType.GEOMETRYCOLLECTION in kinds:
            return QgsWkbTypes.Type.Unknown
        name = ("" if kinds and max(kinds) <= shapely.GeometryType.POLYGON else "Multi") + _SINGLE[dimensions.pop()]
    return getattr(QgsWkbTypes.Type, name or "NoGeometry")


def _attributes(rows: Sequence[Row], fields: Sequence[Field]) -> list[list[Any]]:
    """The cells of each row. Numbers get exact Python types, as QGIS refuses a numpy scalar."""
    columns = []
    for field in fields:
        cells = list(map(itemgetter(field.name), rows))
        if field.type in (int, float) and not set(map(type, cells)) <= {field.type, type(None)}:
            cells = [None if cell is None else field.type(cell) for cell in cells]
        columns.append(cells)
    return list(map(list, zip(*columns))) or [[] for _ in rows]


def _batches(layer: Layer, log: Log) -> Iterator[list[QgsFeature]]:
    fields, multi = fields_of(layer), QgsWkbTypes.isMultiType(geometry_type(layer))
    layer.check_values()
    for start in log.each(range(0, len(layer), _BATCH)):
        rows, own = layer.rows[start : start + _BATCH], layer.geometries[start : start + _BATCH]
        wkbs = discs.to_wkb(own.items if isinstance(own, discs.LazyGeometries) else own) or [None] * len(rows)
        features = []
        for values, wkb in zip(_attributes(rows, layer.fields), wkbs):
            feature = QgsFeature(fields)
            feature.setAttributes(values)
            if wkb:
                geometry = QgsGeometry()
                geometry.fromWkb(wkb)
                if multi and wkb[1] <= _LAST_SINGLE:
                    geometry.convertToMultiType()
                feature.setGeometry(geometry)
            features.append(feature)
        yield features


def _add(sink: Any, features: list[QgsFeature]) -> None:
    added = sink.addFeatures(features)
    if not (added[0] if isinstance(added, tuple) else added):
        raise OSError(sink.lastError() or tr("a feature was refused"))


def fill(sink: Any, layer: Layer, log: Log) -> None:
    """Add every row to a sink. Raise OSError if it refuses one, which it would otherwise drop silently."""
    for features in _batches(layer, log):
        _add(sink, features)


def _fill_file(writer: QgsVectorFileWriter, batches: Iterator[list[QgsFeature]], are_several: bool) -> None:
    """Each batch is written while the next is made."""
    if not are_several:
        _add(writer, next(batches, []))
        return
    with ThreadPoolExecutor(1) as pool:
        pending = None
        for features in chain(batches, [[]]):
            if pending:
                pending.result()
            pending = pool.submit(copy_context().run, _add, writer, features) if features else None


def in_memory(layer: Layer, name: str, empty: bool = False) -> QgsVectorLayer:
    """A QGIS memory layer with the layer's fields and, unless `empty`, its features."""
    result = QgsMemoryProviderUtils.createMemoryLayer(name, fields_of(layer), geometry_type(layer), native(layer.crs))
    if not empty:
        fill(result.dataProvider(), layer, Log())
        result.updateExtents()
    return result


def _free_name(usual: str, taken: set[str]) -> str:
    """The first of fid, ez_fid, ez_fid_2 and so on that is not taken."""
    names = (usual, f"ez_{usual}", *(f"ez_{usual}_{number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


def write_file(path: Path, name: str, layer: Layer, log: Log) -> None:
    """Write a new file, or a new layer of a GeoPackage."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix.lower())
    options.fileEncoding, options.layerName = "UTF-8", name
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(options.driverName)
    options.layerOptions = QgsVectorFileWriter.defaultLayerOptions(options.driverName)
    if options.driverName == "GPKG":
        # A user's column named fid need not be unique, so it must not become the key.
        taken = {column.lower() for column in layer.columns}
        key, shape = _free_name("fid", taken), _free_name("geom", taken)
        options.layerOptions = [f"FID={key}", f"GEOMETRY_NAME={shape}"]
        if path.exists():
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    elif options.driverName == "CSV":
        options.layerOptions = ["GEOMETRY=AS_WKT", "WRITE_BOM=YES"] if layer.geometries else ["WRITE_BOM=YES"]
    elif options.driverName == "GeoJSON":
        options.layerOptions = []
    # A GeoPackage indexes its new rows as it closes, which cannot be cancelled.
    at_once = _INDEXED_AT_ONCE if options.driverName == "GPKG" else max(1, len(layer))
    kind, transforms = geometry_type(layer), QgsCoordinateTransformContext()
    batches = _batches(layer, log)
    for _ in range(0, max(1, len(layer)), at_once):
        writer = QgsVectorFileWriter.create(str(path), fields_of(layer), kind, native(layer.crs), transforms, options)
        try:
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                raise OSError(writer.errorMessage())
            _fill_file(writer, islice(batches, math.ceil(at_once / _BATCH)), len(layer) > _BATCH)
        finally:
            sip.delete(writer)  # which closes the file
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.AppendToLayerNoNewFields
