"""Hazard levels that follow the edits of a site: they are computed again only in a box round the zones that changed.

The level of a place depends on the zones over it alone. So outside that box, the earlier levels still hold.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import shapely

from ..geometry import patches
from ..geometry.checks import CheckError
from ..geometry.layers import Layer
from ..geometry.projection import as_array
from ..geometry.type_aliases import Geometry
from ..messages.log import Log
from ..models.risk import rulebook
from ..zones import enlarged_zones
from . import hazard_levels
from .hazard_levels import RankedAreas

_LARGEST_SHARE = 0.6  # of the box of all the zones: over it, joining costs more than it saves
_LABELS = ("name", "method")  # no level depends on these columns


@dataclass
class _EffectZones:
    """The zones of one effect of one phenomenon: all that levels take from them, and where they are in their layer."""

    content: list[object]
    indices: list[int]
    box: Geometry


class LevelUpdater:
    """It keeps the last levels that it gave. It belongs to one thread."""

    def __init__(self) -> None:
        self._rules: object = None
        self._zones: dict[tuple[str, str], _EffectZones] = {}
        self._areas: dict[str, RankedAreas] = {}
        self._sliver = 0.0

    def levels_of(self, zones: Layer, log: Log) -> Layer:
        """The hazard levels of a zones layer. They are those of a fresh run, but for slivers."""
        counted = _counted_zones(zones)
        rules = (zones.crs and zones.crs.definition, rulebook.current())
        areas = None
        if rules == self._rules and self._zones and counted:
            with suppress(CheckError, shapely.errors.GEOSException):  # the retry is the whole map
                areas = self._updated(zones, counted, log)
        if areas is None:
            zone_set = hazard_levels.zones_with_classes(zones, log.step(0, 0.3))
            areas = hazard_levels.level_areas(zone_set, log.step(0.3, 1))
            self._sliver = zone_set.sliver
        self._rules, self._zones, self._areas = rules, counted, areas
        return enlarged_zones.marked(hazard_levels.levels_layer(areas, zones.crs), enlarged_zones.is_in(zones))

    def _updated(
        self, zones: Layer, counted: dict[tuple[str, str], _EffectZones], log: Log
    ) -> dict[str, RankedAreas] | None:
        """The earlier levels, with those round the changes computed again; None if the changes reach too far."""
        changed = [*_absent_from(self._zones, counted), *_absent_from(counted, self._zones)]
        if not changed:
            return self._areas
        window = patches.window_around(as_array([box for _, box in changed]), self._sliver)
        whole = shapely.box(*shapely.total_bounds([own.box for own in counted.values()]))
        if window.area > _LARGEST_SHARE * whole.area:
            return None
        local = {}
        for effect in dict.fromkeys(effect for effect, _ in changed):
            near = [own for (_, name), own in counted.items() if name == effect and own.box.intersects(window)]
            local[effect] = _levels_inside(zones.select([i for own in near for i in own.indices]), effect, window, log)
        others = [_inside(areas, window) for effect, areas in self._areas.items() if effect not in (*local, "all")]
        local["all"] = hazard_levels.synthesis([*local.values(), *others], self._sliver)
        updated = dict(self._areas)
        for effect, patch in log.each(list(local.items())):
            updated[effect] = _patched(self._areas.get(effect, {}), patch, window, self._sliver)
        return updated


def _counted_zones(zones: Layer) -> dict[tuple[str, str], _EffectZones]:
    """The zones that count in the levels, by phenomenon and effect."""
    indices: dict[tuple[str, str], list[int]] = {}
    for index, row in enumerate(zones.rows):
        if hazard_levels.counts_in_levels(row):
            indices.setdefault((row["phenomenon"], row["effect"]), []).append(index)
    geometries = as_array(zones.geometries)
    wkbs, bounds = shapely.to_wkb(geometries), shapely.bounds(geometries)
    found = {}
    for key, own in indices.items():
        content: list[object] = [({**zones.rows[index], **dict.fromkeys(_LABELS)}, wkbs[index]) for index in own]
        box = shapely.box(*bounds[own, :2].min(axis=0), *bounds[own, 2:].max(axis=0))
        found[key] = _EffectZones(content, own, box)
    return found


def _absent_from(
    others: dict[tuple[str, str], _EffectZones], zones: dict[tuple[str, str], _EffectZones]
) -> list[tuple[str, Geometry]]:
    """The effect and the box of those `zones` that are not the same in `others`."""
    return [(key[1], own.box) for key, own in zones.items() if key not in others or others[key].content != own.content]


def _levels_inside(zones: Layer, effect: str, window: Geometry, log: Log) -> RankedAreas:
    if not zones:
        return {}
    return hazard_levels.levels_of_effect(hazard_levels.zones_with_classes(zones, log), effect, log, window)


def _inside(areas: RankedAreas, window: Geometry) -> RankedAreas:
    parts = {rank: patches.inside(area, window) for rank, area in areas.items()}
    return {rank: part for rank, part in parts.items() if not part.is_empty}


def _patched(earlier: RankedAreas, patch: RankedAreas, window: Geometry, sliver: float) -> RankedAreas:
    areas = {rank: patches.patched(earlier.get(rank), patch.get(rank), window, sliver) for rank in {*earlier, *patch}}
    return {rank: area for rank, area in areas.items() if area is not None and not area.is_empty}
