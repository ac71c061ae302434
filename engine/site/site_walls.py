"""The walls of a site that is being edited, and which of them each result depends on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ..effects.blast.wall_ends import TOUCHING_M
from ..geometry.layers import Layer
from ..geometry.projection import as_array, metres_per_unit
from ..geometry.type_aliases import Geometry, Row
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log
from ..reading.wall_columns import HEIGHT
from ..sources.effect_geometry import EffectGeometry
from ..sources.phenomena import Phenomenon
from ..sources.walls import Walls, must_say_what_they_stop, read_walls
from .content import Site

_MARGIN_M = 5.0  # covers the scale of the plane on which `wall_range_m` is measured
_JOINED_M = 10 * TOUCHING_M  # each of two walls may be snapped, more than once
_ANYWHERE_M = 1e9


@dataclass(frozen=True, eq=False)
class WallRange:
    """The walls that a result depends on: those within a distance of its ground."""

    ground: Geometry = None
    within_m: float = 0.0
    takes_heights: bool = False  # if not, it only names them in a warning
    takes_joined: bool = False  # and those that they lead to, however far

    @classmethod
    def of(cls, effects: Sequence[EffectGeometry[Any]]) -> WallRange:
        """That of effects that are drawn."""
        ground = shapely.GeometryCollection([effect.phenomenon.source for effect in effects])
        within_m = _MARGIN_M + max(effect.wall_range_m for effect in effects)
        takes_joined = any(effect.follows_joined_walls for effect in effects)
        return cls(ground, within_m, takes_joined or any(effect.stopped_by for effect in effects), takes_joined)

    @classmethod
    def without_limit(cls, phenomena: Sequence[Phenomenon]) -> WallRange:
        """Every wall."""
        return cls(phenomena[0].source, _ANYWHERE_M, takes_heights=True)


@dataclass
class CheckedWalls:
    """The valid walls. One with an error is ignored, so zones are drawn as if it were absent."""

    valid: Walls
    errors: list[tuple[str, str]]
    warnings: list[str]
    ignores_unsaid: bool  # whether some are ignored because they do not say what they withstand


class SiteWalls:
    """The walls of a site at one moment."""

    def __init__(self, site: Site) -> None:
        self._content, self._layer = _content_of(site), site.walls or None
        self._checked: dict[frozenset[str], CheckedWalls] = {}
        self._bearing: WeakKeyDictionary[WallRange, list[object]] = WeakKeyDictionary()
        walls, kinds = site.walls or Layer("", [], []), self._content[-1]
        lines = as_array(walls.geometries)
        self._tree = shapely.STRtree(lines)
        # In degrees, a unit of longitude may be much shorter than one of latitude.
        self._unit_m = metres_per_unit(site.crs, lines) * (0.2 if site.crs and site.crs.geographic else 0.99)
        self._networks = _joined_groups(self._tree, _JOINED_M / self._unit_m)
        self._has_unsaid = not all(row.get("stops") for row in walls.rows)
        self._with_heights: list[object] = []
        self._without_heights: list[object] = []
        for index, (row, wkb) in enumerate(zip(walls.rows, shapely.to_wkb(lines))):
            # Whether a wall may leave unsaid what it withstands depends on the effects of the whole site.
            rest = (row.get("id") or walls.label(index), wkb, row.get("stops") or kinds)
            self._with_heights.append((row, rest))
            self._without_heights.append(({**row, "height": _height_state(row)}, rest))

    def are_those_of(self, site: Site) -> bool:
        return self._content == _content_of(site)

    def checked(self, effects: set[str]) -> CheckedWalls:
        """The walls as a run with these effects reads them. They belong to the thread that draws the zones."""
        key = frozenset(effects)
        if key not in self._checked:
            errors, warnings = RowErrors(), list[str]()
            valid = read_walls(self._layer, effects, errors, Log(on_warning=warnings.append))
            ignores_unsaid = must_say_what_they_stop(effects) and self._has_unsaid
            self._checked[key] = CheckedWalls(valid, list(errors), warnings, ignores_unsaid)
        return self._checked[key]

    def bearing_on(self, ranges: Sequence[WallRange]) -> list[list[object]]:
        """For each range, all that a result can take from the walls. While that is equal, the result holds."""
        new = [own for own in ranges if own not in self._bearing]
        near: list[set[int]] = [set() for _ in new]
        if new and self._layer:
            distances = np.array([own.within_m for own in new]) / self._unit_m
            pairs = self._tree.query(as_array([own.ground for own in new]), "dwithin", distances)
            for place, wall in pairs.T.tolist():
                near[place].update(self._networks[wall] if new[place].takes_joined else [wall])
        for own, walls in zip(new, near):
            taken = self._with_heights if own.takes_heights else self._without_heights
            self._bearing[own] = [taken[wall] for wall in sorted(walls)]
        return [self._bearing[own] for own in ranges]


def _content_of(site: Site) -> tuple[object, ...]:
    """All that `SiteWalls` takes from a site. The kinds of its phenomena come last."""
    walls = site.walls or Layer("", [], [])
    kinds = {(row.get("model"), row.get("effect"), row.get("division")) for row in site.rows.values()}
    definitions = [crs and crs.definition for crs in (site.crs, walls.crs)]
    return definitions, walls.feature_ids, walls.rows, shapely.to_wkb(as_array(walls.geometries)).tolist(), kinds


def _height_state(row: Row) -> object:
    """The same for every valid height; else the cell itself."""
    height = row.get("height")
    if not isinstance(height, float):
        return height
    try:
        HEIGHT.read(height)
    except InputError:
        return height
    return HEIGHT


def _joined_groups(tree: shapely.STRtree, gap: float) -> list[set[int]]:
    """For each line, those that it leads to across gaps no wider than `gap`, and itself."""
    groups = [{index} for index in range(len(tree.geometries))]
    for one, other in tree.query(tree.geometries, "dwithin", gap).T.tolist():
        if groups[one] is not groups[other]:
            joined = groups[one] | groups[other]
            for index in joined:
                groups[index] = joined
    return groups
