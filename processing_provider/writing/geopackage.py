"""Layers and their styles in a GeoPackage, leaving its other layers alone."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...engine.geometry.layers import Layer
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ..styles import style_xml
from . import features

STYLES = "layer_styles"  # the table in which QGIS looks for a layer's default style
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
    """Raise OSError with GDAL's message unless a call succeeded. GDAL's own exceptions may be turned off."""
    if not succeeded:
        raise OSError(gdal.GetLastErrorMsg() or tr("the file could not be written"))


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Turn GDAL's RuntimeError into OSError inside the block."""
    try:
        yield
    except RuntimeError as error:
        raise OSError(str(error)) from None


@contextmanager
def quietly() -> Iterator[None]:
    """Silence GDAL's errors inside the block, such as those printed while a file is released."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        with gdal.ExceptionMgr(useExceptions=False) if hasattr(gdal, "ExceptionMgr") else nullcontext():
            yield
    finally:
        gdal.PopErrorHandler()


class Transaction:
    """Changes to a file, which no one else can read or write meanwhile. They are undone unless they are committed."""

    def __init__(self, path: Path) -> None:
        with gdal_errors():
            self.package = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE, allowed_drivers=["GPKG"])
            checked(self.package is not None and self.package.StartTransaction() == ogr.OGRERR_NONE)
        self._is_open = True

    def __enter__(self) -> Transaction:
        # GDAL would take its lock as late as the commit, when other outputs are already in place.
        try:
            for statement in ("END TRANSACTION", "BEGIN EXCLUSIVE"):
                with gdal_errors():
                    gdal.ErrorReset()
                    self.package.ExecuteSQL(statement)
                    checked(gdal.GetLastErrorType() < gdal.CE_Failure)
        except OSError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with quietly():
            with suppress(RuntimeError):
                if self._is_open:
                    self.package.RollbackTransaction()
            self.package = None  # with GDAL 3.10, Close() crashes after a rollback

    def commit(self) -> None:
        with gdal_errors():
            checked(self.package.CommitTransaction() == ogr.OGRERR_NONE)
        self._is_open = False

    def adopt(self, staged: Path, names: list[str]) -> None:
        """Copy layers with their styles, in place of any layers of those names."""
        with gdal_errors():
            source = gdal.OpenEx(str(staged), gdal.OF_VECTOR)
            try:
                styles = {style["f_table_name"]: style["styleQML"] for style in source.GetLayerByName(STYLES)}
                for name in names:
                    self._copy(source.GetLayerByName(name))
                    _save_style(self.package, name, styles[name])
            finally:
                source = None

    def _copy(self, layer: Any) -> None:
        key, shape = layer.GetFIDColumn(), layer.GetGeometryColumn() or "geom"
        options = ["OVERWRITE=YES", f"FID={key}", f"GEOMETRY_NAME={shape}"]
        copy = self.package.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType(), options)
        checked(copy is not None and copy.CreateFields(layer.schema) in (None, ogr.OGRERR_NONE))
        for feature in layer:
            added = ogr.Feature(copy.GetLayerDefn())
            added.SetFrom(feature)
            checked(copy.CreateFeature(added) == ogr.OGRERR_NONE)


@contextmanager
def selecting(path: Path) -> Iterator[Callable[[str], Iterator[str]]]:
    """Inside the block, a function like `select` for one file, which is opened once. Read each result to its end."""

    def first_column(query: str) -> Iterator[str]:
        rows = package.ExecuteSQL(query)
        checked(rows is not None)
        try:
            for row in rows:
                yield row.GetFieldAsString(0)
        finally:
            package.ReleaseResultSet(rows)

    with gdal_errors():
        package = gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=["GPKG"])
        try:
            checked(package is not None)
            yield first_column
        finally:
            package = None


def select(path: Path, query: str) -> list[str]:
    """The first column of each row that an SQL query gives, as text. The file is only read."""
    with selecting(path) as first_column:
        return list(first_column(query))


def last_change(path: Path, table: str) -> str:
    """When a table of the plugin's was last written, in ISO 8601 to the millisecond."""
    query = f"SELECT last_change || '' FROM gpkg_contents WHERE table_name = '{table}'"  # nosec B608
    return "".join(select(path, query))


def is_reserved(table: str) -> bool:
    """Whether GeoPackage or QGIS keeps that name for a table of its own."""
    return bool(
        re.fullmatch(rf"(?is)(gpkg|rtree_|sqlite_).*|{STYLES}|qgis_projects|ogr_empty_table|effectzones", table)
    )


def write(path: Path, name: str, layer: Layer, log: Log, kind: str | None = None) -> None:
    """Add a layer, with its style, to a file that is not yet the user's."""
    style = style_xml(layer, kind)
    features.write_file(path, name, layer, log)
    log.check()
    with Transaction(path) as transaction, gdal_errors():
        written = transaction.package.GetLayerByName(name)
        checked(written is not None and written.GetFeatureCount() == len(layer))
        del written
        _save_style(transaction.package, name, style)
        transaction.commit()


def _save_style(package: Any, name: str, qml: str) -> None:
    styles = package.GetLayerByName(STYLES)
    if styles is None:
        styles = package.CreateLayer(STYLES, None, ogr.wkbNone, ["FID=id"])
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
