"""study.gpkg: the inputs and the results of a study, with their styles."""

from __future__ import annotations

from pathlib import Path

from ...engine.geometry.layers import Field, Layer, Schema
from ...engine.geometry.shapes import by_dimension
from ...engine.messages.log import Log
from ...engine.messages.text import Text, current_language
from ...engine.reading.versions import FORMATS
from ...engine.study import Study
from .. import about
from ..reading import versions
from ..writing import geopackage

_ABOUT = Schema("about", Text("About the study"), "", (Field("key"), Field("value")))
_DIMENSIONS = ("points", "lines", "polygons")
_OWN_STYLE = ("phenomena", "walls", "site", "parcels", "buildings", "exposed_buildings", "sheets")


def tables_of(study: Study) -> dict[str, list[tuple[str, Layer]]]:
    """For each layer of the study, its tables: one for each kind of geometry, where it mixes them."""
    tables = {}
    for name, layer in study.layers.items():
        parts = by_dimension(layer) if not layer.schema or layer.schema.geometry == "any" else {}
        if name == "phenomena" or len(parts) > 1:
            tables[name] = [(f"{name}_{_DIMENSIONS[dimension]}", part) for dimension, part in parts.items()]
        else:
            tables[name] = [(name, next(iter(parts.values()), layer))]
    return tables


def style_of(name: str) -> str | None:
    return name if name in _OWN_STYLE else None


def write(path: Path, study: Study, log: Log) -> None:
    facts = {
        "format_version": FORMATS["study"],
        "plugin_version": about.version(),
        "language": current_language(),
        "public": str(study.public).lower(),
    }
    geopackage.write(path, versions.ABOUT, _ABOUT.layer([{"key": k, "value": str(v)} for k, v in facts.items()]), Log())
    tables = [(name, *table) for name, own in tables_of(study).items() for table in own]
    for (name, table, layer), step in log.steps(tables):
        geopackage.write(path, table, layer, step, style_of(name))
