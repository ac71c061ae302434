"""Layers in other formats than GeoPackage, which may not be able to hold them."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsCoordinateTransformContext, QgsVectorFileWriter, QgsWkbTypes

from ...engine.geometry.layers import Layer
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import printable, short_list, tr
from ...engine.reading import formulas
from ...engine.schemas import SOURCE_WKT
from ..reading import containers
from ..styles import style_xml
from . import features, qml_style
from .geopackage import gdal_errors

_SHAPEFILE_NAME, _SHAPEFILE_TEXT = 10, 254
_SHORT_TEXT_DRIVERS = ("ESRI Shapefile", "DBF file", "MapInfo File", "MapInfo MIF")
_WORST_CASE = re.compile(r'"(worst_\w+|source_kg_m3|check_m|puff_kg)":[^,]*,')  # in the JSON of a zone's inputs
_XML_DRIVERS = ("XLSX", "ODS", "GML", "KML", "LIBKML", "GPX", "GeoRSS")


def write_with_style(path: Path, layer: Layer, log: Log) -> None:
    """Write a layer and its .qml style. Refuse a format that loses features or the datum."""
    features.write_file(path, path.stem, _with_safe_text(path, layer, log), log)
    if len(layer) and _count(path) < len(layer):
        raise OSError(tr("the format would lose features: use .gpkg"))
    if len(layer) and _lost_its_datum(path):
        raise InputError(
            tr(
                "The format of {file} would lose the datum of {crs}, and everything would lie tens of metres off: "
                "use .gpkg, or reproject the sources to EPSG:2154.",
                file=path.name,
                crs=layer.crs and layer.crs.name,
            )
        )
    qml_style.write(path, style_xml(layer))


def _with_safe_text(path: Path, layer: Layer, log: Log) -> Layer:
    """A spreadsheet runs the formulas of a CSV file, XML cannot hold control characters, and a shapefile long texts."""
    driver = QgsVectorFileWriter.driverForExtension(path.suffix.lower())
    if driver == "CSV":
        return layer.with_text(formulas.escaped)
    if driver in _SHORT_TEXT_DRIVERS:
        return _with_short_texts(layer)
    if driver not in _XML_DRIVERS:
        return layer
    cleaned = layer.with_text(printable)
    if cleaned is not layer:
        log.warn(tr("{file} cannot hold control characters: each is written as a space.", file=path.name))
    return cleaned


def _with_short_texts(layer: Layer) -> Layer:
    """Zones whose long texts lose what no later step reads: the source, warnings, and a cloud's worst case."""
    if SOURCE_WKT not in layer.fields:
        return layer
    shorten: dict[str, Callable[[str], str | None]] = {
        SOURCE_WKT.name: lambda _: None,
        "method": lambda text: text.encode()[: _SHAPEFILE_TEXT - 3].decode(errors="ignore") + "...",
        "inputs": partial(_WORST_CASE.sub, ""),
    }
    rows = [
        row | {name: shorten[name](row[name]) for name in shorten if _is_too_long(row.get(name))} for row in layer.rows
    ]
    return replace(layer, rows=rows)


def _is_too_long(cell: object) -> bool:
    return isinstance(cell, str) and len(cell.encode()) > _SHAPEFILE_TEXT


def _long_columns(layer: Layer) -> list[str]:
    return [name for name in layer.columns if any(_is_too_long(row[name]) for row in layer.rows)]


def _lost_its_datum(path: Path) -> bool:
    with containers.opened(path) as layers:
        crs = containers.crs_of(layers[0], QgsCoordinateTransformContext()) if layers else None
    return crs is not None and crs.lacks_shift


def _count(path: Path) -> int:
    """Through GDAL, which lets go of the file at once: a QGIS layer holds it until the window is next idle."""
    with gdal_errors():
        file = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        return sum(1 for _ in file.GetLayer(0)) if file is not None and file.GetLayerCount() else 0


def check_format(path: Path, layer: Layer, log: Log) -> None:
    """Raise InputError if the file's format cannot hold the layer's geometry, CRS or texts."""
    driver = QgsVectorFileWriter.driverForExtension(path.suffix.lower())
    if not driver:
        raise InputError(tr("No format is known for {file}: use .gpkg.", file=path.name))
    kind = features.geometry_type(layer)
    if (
        (kind == QgsWkbTypes.Type.Unknown and driver not in ("GeoJSON", "FlatGeobuf", "CSV"))
        or (kind == QgsWkbTypes.Type.NoGeometry and driver == "ESRI Shapefile")
        or (
            layer.crs
            and driver == "GeoJSON"
            and not layer.crs.name.startswith("EPSG:")
            and layer.crs.name != "OGC:CRS84"
        )
    ):
        raise InputError(
            tr("The format of {file} cannot hold this layer's geometry or its CRS: use .gpkg.", file=path.name)
        )
    if driver not in _SHORT_TEXT_DRIVERS:
        return
    too_long = _long_columns(_with_short_texts(layer))
    if too_long:
        raise InputError(
            tr(
                "The format of {file} would cut the text of {names} to 254 characters: use .gpkg.",
                file=path.name,
                names=too_long,
            )
        )
    shortened = [name for name in _long_columns(layer) if name != SOURCE_WKT.name]
    if shortened:
        log.warn(tr("{file} holds only part of {names}: use .gpkg to keep it whole.", file=path.name, names=shortened))
    if driver == "ESRI Shapefile" and (cut := [name for name in layer.columns if len(name.encode()) > _SHAPEFILE_NAME]):
        log.warn(tr("A shapefile cuts these names to 10 characters: {names}", names=short_list(cut)))
