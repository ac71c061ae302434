"""Layers and their styles in a GeoPackage, leaving its other layers alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ..engine.layers import Layer
from ..engine.log import Log
from ..engine.text import tr
from . import features
from .styles import style_xml

_STYLES = "layer_styles"  # the table in which QGIS looks for a layer's default style
_STYLE_COLUMNS = (
    "f_table_catalog",
    "f_table_schema",
    "f_table_name",
    "f_geometry_column",
    "styleName",
    "styleQML",
    "styleSLD",
    "useAsDefault",
    "description",
    "owner",
    "ui",
    "update_time",
)


def checked(succeeded: object) -> None:
    """GDAL raises or not, as some other plugin may have chosen: its results are checked either way."""
    if not succeeded:
        raise OSError(gdal.GetLastErrorMsg() or tr("the file could not be written"))


@contextmanager
def gdal_errors() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise OSError(str(error)) from None


@contextmanager
def _transaction(path: Path) -> Iterator[Any]:
    with gdal_errors():
        package = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE, allowed_drivers=["GPKG"])
        checked(package is not None and package.StartTransaction() == ogr.OGRERR_NONE)
        try:
            yield package
        except BaseException:
            package.RollbackTransaction()
            raise
        checked(package.CommitTransaction() == ogr.OGRERR_NONE)


def write(path: Path, name: str, layer: Layer, log: Log, kind: str | None = None) -> None:
    """Add a layer, with its style, to a file that is not yet the user's."""
    features.write_file(path, name, layer, log)
    with _transaction(path) as package:
        written = package.GetLayerByName(name)
        checked(written is not None and written.GetFeatureCount() == len(layer))
        _save_style(package, name, style_xml(layer, kind))


def adopt(path: Path, staged: Path, name: str) -> None:
    """Copy a layer and its style into an existing file, in place of any layer of that name: all of it, or nothing."""
    with _transaction(path) as package:
        source = gdal.OpenEx(str(staged), gdal.OF_VECTOR)
        layer = source.GetLayerByName(name)
        options = [
            "OVERWRITE=YES",
            f"FID={layer.GetFIDColumn()}",
            f"GEOMETRY_NAME={layer.GetGeometryColumn() or 'geom'}",
        ]
        copy = package.CreateLayer(name, layer.GetSpatialRef(), layer.GetGeomType(), options)
        checked(copy is not None and copy.CreateFields(layer.schema) in (None, ogr.OGRERR_NONE))
        for feature in layer:
            added = ogr.Feature(copy.GetLayerDefn())
            added.SetFrom(feature)
            checked(copy.CreateFeature(added) == ogr.OGRERR_NONE)
        _save_style(package, name, source.GetLayerByName(_STYLES).GetNextFeature()["styleQML"])


def _save_style(package: Any, name: str, qml: str) -> None:
    styles = package.GetLayerByName(_STYLES)
    if styles is None:
        styles = package.CreateLayer(_STYLES, None, ogr.wkbNone, ["FID=id"])
        checked(styles is not None)
        for column in _STYLE_COLUMNS:
            field = ogr.FieldDefn(
                column, {"useAsDefault": ogr.OFTInteger, "update_time": ogr.OFTDateTime}.get(column, ogr.OFTString)
            )
            field.SetSubType(ogr.OFSTBoolean if column == "useAsDefault" else ogr.OFSTNone)
            checked(styles.CreateField(field) == ogr.OGRERR_NONE)
    for earlier in [style for style in styles if style["f_table_name"] == name]:
        if earlier["styleName"] == "effectzones":
            checked(styles.DeleteFeature(earlier.GetFID()) == ogr.OGRERR_NONE)
        else:  # the user's own styles stay, but no longer as the default
            earlier["useAsDefault"] = 0
            checked(styles.SetFeature(earlier) == ogr.OGRERR_NONE)
    style = ogr.Feature(styles.GetLayerDefn())
    values = ("", "", name, package.GetLayerByName(name).GetGeometryColumn(), "effectzones", qml, "", 1)
    for column, value in zip(_STYLE_COLUMNS, values):
        style[column] = value
    checked(styles.CreateFeature(style) == ogr.OGRERR_NONE)
