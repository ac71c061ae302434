"""What drawn phenomena give beside their zones: rasters, distances by side and wall shadows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from operator import methodcaller
from typing import Any

from ..geometry.layers import Layer, Schema
from ..geometry.projection import make_valid
from ..geometry.rasters import Raster, SourceField
from ..geometry.shapes import area_of
from ..geometry.type_aliases import Geometry, Row
from ..inputs.declarations import read_setting
from ..inputs.thresholds import RASTERS
from ..messages.log import Log
from ..schemas import SHADOWS, SIDES
from ..sources.effect_geometry import EffectGeometry
from ..sources.settings import CELL_SIZE
from .zone_drawing import EffectGeometries


def combine_fields(
    kind: str, source_fields: Iterable[SourceField | None], effect_geometries: EffectGeometries, cell_size: float | None
) -> Raster:
    """One raster of the fields of several sources, with cells in metres. Where they overlap, the highest holds."""
    found = [source_field for source_field in source_fields if source_field]
    return Raster.covering(kind, RASTERS[kind][1], found, effect_geometries.crs, read_setting(CELL_SIZE, cell_size))


def raster(effect_geometries: EffectGeometries, kind: str, cell_size: float | None = None) -> Raster:
    """The raster of one kind, such as flux or overpressure. `cell_size` is in metres."""
    source_fields = (effect.source_field() for effect in effect_geometries.items if effect.shape.raster == kind)
    return combine_fields(kind, source_fields, effect_geometries, cell_size)


def rasters(effect_geometries: EffectGeometries, cell_size: float | None) -> list[Raster]:
    """A raster of each kind that some phenomenon has a field for. `cell_size` is in metres."""
    source_fields: dict[str, list[SourceField]] = {}
    for effect_geometry in effect_geometries.items:
        kind = effect_geometry.shape.raster
        source_field = effect_geometry.source_field() if kind else None
        if kind and source_field:
            source_fields.setdefault(kind, []).append(source_field)
    return [combine_fields(kind, source_fields[kind], effect_geometries, cell_size) for kind in sorted(source_fields)]


def sides(effect_geometries: EffectGeometries, log: Log) -> Layer:
    """The layer of the distances from each side of each fire."""
    return _layer_of(SIDES, effect_geometries, methodcaller("sides"), log)


def shadows(effect_geometries: EffectGeometries, log: Log) -> Layer:
    """The layer of the bands that walls shelter from each blast."""
    layer = _layer_of(SHADOWS, effect_geometries, lambda effect: effect.remembered("shadows", effect.shadows), log)
    layer.geometries = [area_of(area) for area in layer.geometries]
    return layer


def _layer_of(
    schema: Schema,
    effect_geometries: EffectGeometries,
    rows_of: Callable[[EffectGeometry[Any]], list[tuple[Row, Geometry]]],
    log: Log,
) -> Layer:
    rows, geometries = [], list[Geometry]()
    for effect_geometry in log.each(effect_geometries.items):
        phenomenon, found = effect_geometry.phenomenon, rows_of(effect_geometry)
        if found:
            rows += [{"phenomenon": phenomenon.id, **row} for row, _ in found]
            restored = phenomenon.plane.restore([shape for _, shape in found], effect_geometries.crs)
            geometries.extend(make_valid(restored))
    return schema.layer(rows, geometries, effect_geometries.crs)
