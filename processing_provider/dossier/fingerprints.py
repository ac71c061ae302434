"""Telling whether a file of a dossier was changed after the dossier was made."""

from __future__ import annotations

import hashlib
from pathlib import Path

from osgeo import gdal

from ..reading.versions import ABOUT
from ..writing import geopackage
from . import FILES, checksums

_OF_CONTENT = "content:"
_USER_TABLES = (
    "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'gpkg_*' AND name NOT GLOB 'rtree_*' "
    "AND name NOT GLOB 'sqlite_*' ORDER BY name"
)


def of_file(path: Path) -> str:
    """The checksum of a file. That of a GeoPackage is of its content, as merely opening it changes its bytes."""
    if path.suffix != ".gpkg":
        return checksums.of_file(path)
    digest = hashlib.sha256()
    with geopackage.selecting(path) as select:
        for table in [name for name in select(_USER_TABLES) if name != ABOUT]:
            # GDAL takes no bound values, so names are quoted here.
            literal = table.replace("'", "''")
            columns = list(select(f"SELECT name FROM pragma_table_info('{literal}')"))  # nosec B608
            digest.update(repr((table, columns)).encode())
            cells = " || ',' || ".join(f"quote({_quoted(column)})" for column in columns)
            query = f"SELECT {cells} AS cells FROM {_quoted(table)} ORDER BY rowid"  # nosec B608
            for row in select(query):
                digest.update(row.encode(errors="replace") + b"\n")
    return _OF_CONTENT + digest.hexdigest()


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def may_have_changed(path: Path, known: str | None) -> bool:
    """Whether a file may differ from `known`, its recorded fingerprint. The earliest dossiers recorded none."""
    if known is None:
        return path.name == FILES["PACKAGE"]
    if path.suffix != ".gpkg":
        return known != of_file(path)
    try:
        if known.startswith(_OF_CONTENT):
            return known != of_file(path)
        return known != _feature_counts(path) or _was_edited(path)
    except OSError:  # it is damaged, or was replaced by something else
        return True


def _feature_counts(path: Path) -> str:
    """The fingerprint that version 1.1.0 recorded."""
    with geopackage.gdal_errors():
        package = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        layers = [package.GetLayer(index) for index in range(package.GetLayerCount())] if package else []
        tables = (layer for layer in layers if not geopackage.is_reserved(layer.GetName()))
        return " ".join(sorted(f"{layer.GetName()}:{layer.GetFeatureCount()}" for layer in tables))


def _was_edited(path: Path) -> bool:
    """QGIS and GDAL date each edit of a table. The last table that a dossier writes is its list of files."""
    listed_at = geopackage.last_change(path.with_name(FILES["PACKAGE"]), ABOUT)
    return any(date > listed_at for date in geopackage.select(path, "SELECT last_change || '' FROM gpkg_contents"))
