"""The zones layer, in which every model ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from ..geometry import rings
from ..geometry.crs import Crs
from ..geometry.discs import LazyGeometries
from ..geometry.layers import Layer
from ..geometry.projection import require_crs
from ..geometry.type_aliases import Geometry
from ..messages.errors import InputError
from ..messages.log import Log, group_by_remark
from ..messages.text import Text, number, tr
from ..models.model import Reach
from ..schemas import ZONES
from ..sources import zone_properties
from ..sources.effect_geometry import EffectGeometry
from ..sources.phenomena import stored_method
from .tolerance import source_texts


def reach_title(reach: Reach) -> str:
    """A zone's name for a message, with its threshold: SEI (3 kW/m²)."""
    named = reach.threshold and not reach.zone[0].isdigit()
    return f"{reach.zone} ({number(reach.threshold or 0)} {reach.unit})" if named else reach.zone


def build_zones_layer(
    effect_geometries: Sequence[EffectGeometry[Any]], crs: Crs | None, as_rings: bool, log: Log
) -> Layer:
    """The zones layer of drawn phenomena: a row for each zone that is reached, as a ring or whole."""
    nests = [effect_geometry.nested_zones() for effect_geometry in log.step(0, 0.1).each(effect_geometries)]
    shapes = iter(rings.to_layer_polygons(nests, crs, as_rings, log.step(0.1, 0.7)))
    del nests
    rows, geometries, merged = [], [], []
    methods: dict[object, str] = {}
    offset_sources = [each.phenomenon.source if each.is_offset else None for each in effect_geometries]
    sources = source_texts(offset_sources, require_crs(crs).geographic) if offset_sources else []
    for effect_geometry, source in zip(log.step(0.7, 1).each(effect_geometries), sources):
        p = effect_geometry.phenomenon
        key = (p.outcome.method, *effect_geometry.warnings)
        if key not in methods:
            methods[key] = stored_method(p.outcome.method.name, effect_geometry.warnings)
        method = methods[key]
        if effect_geometry.walls:
            method += ". Walls: " + ", ".join(dict.fromkeys(wall["id"] for wall in effect_geometry.walls))
        unknown = {"not_given": ", ".join(p.outcome.not_given)} if p.outcome.not_given else {}
        if p.outcome.enlarged:
            unknown["enlarged"] = ", ".join(p.outcome.enlarged)
        inputs = p.trace(**effect_geometry.run_inputs(), **unknown)
        for reach in compress(effect_geometry.reaches, effect_geometry.reached()):
            shape = next(shapes)
            _check_drawn(effect_geometry, reach, shape, as_rings)
            if shape is None:
                merged.append(
                    (p.id, Text("{zone} reaches no farther than the zone inside it: no ring", zone=reach_title(reach)))
                )
                continue
            geometries.append(shape)
            rows.append(
                {
                    "phenomenon": p.id,
                    "name": p.name,
                    "effect": p.effect,
                    "proba": p.proba,
                    "kinetics": p.kinetics,
                    "zone": reach.zone,
                    "intensity": reach.intensity,
                    "threshold": reach.threshold,
                    "unit": reach.unit,
                    "distance_m": reach.distance_m if effect_geometry.has_distances else None,
                    "method": method,
                    "inputs": inputs,
                    **zone_properties.of_zone(p.outcome, p.stated, reach.distance_m),
                    "substance": p.substance,
                    "operator": p.operator,
                    "source_wkt": source,
                }
            )
    for line in group_by_remark(merged):
        log.info(line)
    return replace(ZONES.layer(rows, (), crs), geometries=LazyGeometries(geometries))  # type: ignore[arg-type]


def _check_drawn(effect_geometry: EffectGeometry[Any], reach: Reach, shape: Geometry, as_rings: bool) -> None:
    """Refuse a zone that is reached but has no shape, unless it is a ring of no width."""
    if shape is not None and not shape.is_empty:
        return
    index = effect_geometry.reaches.index(reach)
    is_inmost = all(zone is None for zone in effect_geometry.zones[:index])
    if is_inmost or not (as_rings and shape is None and effect_geometry.may_lack_ring(index)):
        raise InputError(
            tr(
                "{id}: {zone} reaches {distance} m, but its outline could not be drawn.",
                id=effect_geometry.phenomenon.id,
                zone=reach_title(reach),
                distance=reach.distance_m,
            )
        )
