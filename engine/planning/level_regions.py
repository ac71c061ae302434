"""The exact regions of levels that depend on the strongest zones over a point, and on their summed weights.

A full overlay of many zones is too slow. Only the edges that can separate two levels are noded, and each resulting
polygon is ranked at an inner point.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..geometry import checks, overlay
from ..geometry.projection import as_array
from ..geometry.threads import run_cancellable
from ..geometry.type_aliases import Geometries, Geometry
from ..messages.log import Log
from .level_boundaries import LevelTable, level_boundary_edges

_SMALLEST_CELL_SLIVERS = 100


def areas_by_level(
    zones: Sequence[Geometry],
    classes: Sequence[int],
    weights: Sequence[int],
    level_table: LevelTable,
    sliver: float,
    log: Log,
    window: Geometry = None,
) -> dict[int, Geometry]:
    """The area of each rank. The areas share their edges, and do not depend on the order of the zones.

    Given a `window`, which is a box, they are found inside it alone.
    """
    summed: dict[tuple[int, bytes], list[Any]] = {}
    for zone, wkb, zone_class, weight in zip(zones, shapely.to_wkb(as_array(zones)), classes, weights):
        summed.setdefault((zone_class, wkb), [zone, 0])[1] += weight
    if not summed:
        return {}
    keys = sorted(summed)
    areas = as_array([summed[key][0] for key in keys])
    kinds, loads = np.array([key[0] for key in keys]), np.array([summed[key][1] for key in keys])
    del summed, keys

    extent, smallest = shapely.total_bounds(window or areas), _SMALLEST_CELL_SLIVERS * sliver
    lines = level_boundary_edges(areas, kinds, loads, level_table, extent, smallest, log.step(0, 0.4))
    outlines = areas
    if window:
        lines, outlines = np.append(lines, window.exterior), np.append(areas, window)

    def ranks_at(points: Geometries) -> np.ndarray:
        totals = np.zeros((len(points), len(level_table.ranks)), dtype=int)
        for kind in np.unique(kinds):
            log.check()
            undecided, own = np.flatnonzero(~totals.any(axis=1)), np.flatnonzero(kinds == kind)
            zone, point = shapely.STRtree(points[undecided]).query(areas[own], "intersects")
            totals[undecided, kind] = np.bincount(point, loads[own][zone], len(undecided))
        if window:
            totals[~shapely.intersects(window, points)] = 0
        return level_table.of(totals)

    def attempt(grid: float) -> dict[int, Geometry]:
        faces = overlay.faces_by_strips(lines, grid, log.step(0.4, 0.7))
        points = run_cancellable(partial(overlay.inner_points, faces, grid), log)
        if window:
            is_inside = shapely.intersects(window, points)
            faces, points = faces[is_inside], points[is_inside]
        ranks = ranks_at(points)
        log.advance(0.85)
        found = run_cancellable(partial(overlay.dissolve, faces, ranks, sliver), log)
        checks.check_sample(found, outlines, ranks_at, sliver, window)
        return found

    return checks.with_retries(attempt, outlines)


def union_of_zones(zones: Sequence[Geometry], sliver: float, log: Log) -> Geometry:
    """The union of the zones; None if there is none. `sliver` is a width in the units of the zones."""
    zones = [zone for zone in zones if zone is not None]
    return areas_by_level(zones, [0] * len(zones), [1] * len(zones), LevelTable([[1]]), sliver, log).get(1)
