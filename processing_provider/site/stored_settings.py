"""The dossier's settings in a site file: a row for each parameter of `study` that is set, its value in JSON.

A value is a number, a text or a flag; `{"path": …}` for a file; `{"provider": …, "uri": …}` for a layer, with the
`path` that stands for `{path}` in its uri; or `{"table": …}` for a layer that was copied into the site file.
"""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsMapLayerFactory,
    QgsMapLayerStyle,
    QgsProject,
    QgsProviderRegistry,
)

from ...engine.geometry.layers import Layer
from ...engine.messages.errors import InputError
from ...engine.messages.text import tr
from . import file


def _relative(path: Path, site_file: Path) -> str:
    try:
        return Path(os.path.relpath(path.absolute(), site_file.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        return path.absolute().as_posix()


def of_path(path: Path, site_file: Path) -> dict[str, str]:
    """The record of a file, with its path relative to the site file."""
    return {"path": _relative(path, site_file)}


def of_layer(layer: Any, site_file: Path, with_style: bool = False) -> dict[str, str] | None:
    """The record of a layer; None for a memory or virtual layer."""
    provider, uri = layer.providerType(), layer.source()
    if provider in ("memory", "virtual"):
        return None
    kind = QgsMapLayerFactory.typeToString(layer.type())
    record = {"name": layer.name(), "type": kind, "provider": provider, "uri": uri, "crs": layer.crs().authid()}
    path = QgsProviderRegistry.instance().decodeUri(provider, uri).get("path")
    if path and path in uri and Path(path).exists():
        record.update(of_path(Path(path), site_file), uri=uri.replace(path, "{path}", 1))
    if with_style:
        style = QgsMapLayerStyle()
        style.readFromLayer(layer)
        record["style"] = style.xmlData()
    return record


def _check(record: object, keys: set[str], site_file: Path) -> None:
    """Refuse a record that has none of `keys`: the table of settings can be edited by hand."""
    if not (isinstance(record, dict) and keys & set(record) and all(isinstance(v, str) for v in record.values())):
        raise InputError(
            tr(
                "In {file}, the setting {value} names no file or layer: choose it again in the site's settings.",
                file=site_file.name,
                value=encode(record),
            )
        )


def path_of(record: Mapping[str, str], site_file: Path) -> Path:
    """The absolute path in a record."""
    _check(record, {"path"}, site_file)
    return Path(os.path.normpath(site_file.absolute().parent / record["path"]))


def moved(value: Any, old: Path, new: Path) -> Any:
    """The same value, for a copy of the site file elsewhere."""
    return {**value, **of_path(path_of(value, old), new)} if isinstance(value, dict) and "path" in value else value


def uri_of(record: Mapping[str, str], site_file: Path) -> str:
    """The data source of a record. Raise InputError if its file is missing."""
    _check(record, {"table", "path", "uri"}, site_file)
    if "table" in record:
        return f"{site_file.absolute().as_posix()}|layername={record['table']}"
    if "path" not in record:
        return record["uri"]
    if not (path := path_of(record, site_file)).exists():
        raise InputError(
            tr("The site points to {path}, which is not there: choose it again in its settings.", path=str(path))
        )
    return record.get("uri", "{path}").replace("{path}", path.as_posix(), 1)


def copy_title(table: str) -> str:
    """What messages call a layer that was copied into the site file."""
    titles = {
        "parcels": tr("Parcels"),
        "buildings": tr("Buildings"),
        "roads": tr("Roads"),
        "stakes": tr("Exposed assets"),
    }
    return titles.get(table, table)


def layer_of(record: Mapping[str, str], site_file: Path) -> Any:
    """The QGIS layer of a record, with its stored CRS and style."""
    options = QgsMapLayerFactory.LayerOptions(QgsProject.instance().transformContext())
    kind, _ = QgsMapLayerFactory.typeFromString(record.get("type", "vector"))
    name = record.get("name") or copy_title(record.get("table", ""))
    layer = QgsMapLayerFactory.createLayer(
        uri_of(record, site_file), name, kind, options, record.get("provider", "ogr")
    )
    if record.get("crs"):
        layer.setCrs(QgsCoordinateReferenceSystem(record["crs"]))
    if "style" in record:
        QgsMapLayerStyle(record["style"]).writeToLayer(layer)
    return layer


def encode(value: object) -> str:
    """A setting's value as JSON."""
    return json.dumps(value, ensure_ascii=False)


def decode(text: str | None) -> Any:
    """A setting's value. Text that is not JSON, as typed in the attribute table, is returned unchanged."""
    try:
        return json.loads(text or "null")
    except (ValueError, TypeError):
        return text


def settings_of(table: Layer) -> dict[str, Any]:
    """The values in a site's table `settings`, by parameter."""
    return {row["key"]: decode(row["value"]) for row in table.rows}


def read(site_file: Path) -> dict[str, Any]:
    """The settings of a site file, by parameter."""
    tables = file.read_tables(site_file, ["settings"], QgsCoordinateTransformContext())
    file.check_columns(site_file, tables)
    return settings_of(tables["settings"]) if tables else {}


def as_parameter(value: Any, site_file: Path) -> Any:
    """A setting as a value for Processing: a record becomes a layer or a data source."""
    if not isinstance(value, dict):
        return value
    return layer_of(value, site_file) if "provider" in value else uri_of(value, site_file)
