"""Checking each outline point by point, and adding what the rays missed: a narrow ridge of flux along a shadow."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.shapes import cross
from ...geometry.type_aliases import Geometry, Numbers, Points
from ...messages.log import Log
from .upright_flame import Fire

_PATCH_M = 0.5  # round a point that was missed, the ground is sampled this far
_BUNDLE_M = 0.05
_NEAR_CORNER_M = 2.0  # of a wall, where a beam may be narrow
_ON_WALL_M = 0.01
_TURN = 0.3  # in radians
_PAST_END_M = 0.05 * 1.5 ** np.arange(20)  # where a wall's line is tried


def with_margin(geometries: Geometry, fire: Fire) -> Geometry:
    return shapely.buffer(geometries, fire.tolerances.margin_m, quad_segs=3)


def refine_outlines(
    fire: Fire, zones: Sequence[Geometry], levels: Sequence[float], log: Log
) -> list[tuple[Geometry, float]]:
    """Each zone with its missed ground added, and how far that ground is from the fire, in metres."""
    outlines = shapely.segmentize(shapely.boundary(zones), fire.tolerances.rim_step_m)
    rim, owner = shapely.get_coordinates(outlines, return_index=True)
    is_hot = _reaches_threshold(fire.with_thresholds(levels), rim, np.array(levels)[owner])
    in_line = _in_line_with_walls(fire, fire.farthest_m(min(levels)))
    is_outside = np.array([~shapely.contains_xy(zone, *in_line.T) for zone in zones])
    flux, tried = np.zeros(len(in_line)), is_outside.any(axis=0)
    flux[tried] = fire.with_thresholds(levels).flux(in_line[tried])
    extended = []
    for index, (zone, level) in enumerate(zip(zones, levels)):
        hot = np.vstack([rim[is_hot & (owner == index)], in_line[is_outside[index] & (flux >= level)]])
        extended.append(extend_zone(fire, zone, level, hot, log))
    return extended


def _in_line_with_walls(fire: Fire, reach_m: float) -> Points:
    """Points past the far end of each wall that points at the fire, within a distance of the footprint.

    From there the wall is seen end-on, and hides nothing. So a ridge of flux may lie apart from the zone.
    """
    walls = np.concatenate([fire.screens, fire.screens[:, ::-1]])
    ends, courses = walls[:, 1], walls[:, 1] - walls[:, 0]
    units = courses / np.maximum(np.hypot(*courses.T), 1e-9)[:, None]
    behind = shapely.linestrings(np.stack([ends, walls[:, 0] - reach_m * units], axis=1))
    points_at_fire = shapely.dwithin(behind, fire.footprint, _PATCH_M)
    points = (ends[points_at_fire, None] + _PAST_END_M[:, None] * units[points_at_fire, None]).reshape(-1, 2)
    is_near = fire.distance(points) < reach_m
    if fire.clip_area is not None:
        is_near &= shapely.contains_xy(fire.clip_area, *points.T)
    points = points[is_near]
    # A point on the next stretch of a straight wall would see both sides of it, as no target can.
    return points[~shapely.dwithin(shapely.multilinestrings(fire.screens), shapely.points(points), _ON_WALL_M)]


def _reaches_threshold(fire: Fire, rim: Points, levels: Numbers) -> np.ndarray:
    """Whether each point reaches its threshold. A sample is tested first, then the rest wherever a peak could lie."""
    steps = np.diff(rim, axis=0)
    along = np.concatenate([[0], np.cumsum(np.hypot(*steps.T) + 1e-9)])
    is_first = np.diff(along // (fire.tolerances.rim_stride * fire.tolerances.rim_step_m), prepend=-1) > 0
    is_first[1:-1] |= np.abs(np.arctan2(cross(steps[:-1], steps[1:]), (steps[:-1] * steps[1:]).sum(axis=1))) > _TURN
    is_first[-1] = True
    if len(fire.corners):
        neighbours = [x + 1j * y for x in (-1, 0, 1) for y in (-1, 0, 1)]
        is_first |= np.isin(_square(rim), _square(fire.corners)[:, None] + neighbours)
    first, share = np.flatnonzero(is_first), np.zeros(len(rim))
    share[first] = tried = fire.flux(rim[first]) / levels[first]
    gaps = np.diff(along[first])
    kinks = np.pad(np.abs(np.diff(np.diff(tried) / gaps)), 1, constant_values=np.inf)
    may_hide = np.maximum(tried[:-1], tried[1:]) + (kinks[:-1] + kinks[1:]) * gaps / 2 >= 1
    rest = np.flatnonzero(~is_first & np.append(may_hide, False)[np.cumsum(is_first) - 1])
    share[rest] = fire.flux(rim[rest]) / levels[rest]
    return share >= 1


def _square(points: Points) -> np.ndarray:
    x, y = (points // _NEAR_CORNER_M).T
    return x + 1j * y


def extend_zone(fire: Fire, zone: Geometry, level: float, hot: Points, log: Log) -> tuple[Geometry, float]:
    """The zone extended to the `hot` points and all that reaches `level` around them, and their farthest distance in
    metres.
    """
    fire = fire.with_thresholds([level])
    step_m, farthest_m = 0.45 * fire.tolerances.margin_m, 0.0
    while len(hot):
        log.check()
        middles = hot[np.unique((hot / 0.4).round(), axis=0, return_index=True)[1]]
        near = shapely.intersection(zone, shapely.union_all(shapely.box(*(middles - 1).T, *(middles + 1).T)))
        inside = near.buffer(step_m - fire.tolerances.margin_m)
        shapely.prepare(inside)
        around = _grid_round(middles, step_m)
        around = around[~shapely.contains_xy(inside, *around.T)]
        found = np.vstack([hot, around[fire.flux(around) >= level]])
        lines = shapely.shortest_line(shapely.points(found), fire.footprint)
        added = shapely.union_all(with_margin(_bundles(lines), fire))
        unchecked = shapely.difference(added.boundary, zone)
        zone, farthest_m = shapely.union(zone, added), max(farthest_m, float(shapely.length(lines).max()))
        rim = shapely.get_coordinates(shapely.segmentize(unchecked, fire.tolerances.rim_step_m))
        hot = rim[fire.flux(rim) >= level]
    return zone, farthest_m


def _grid_round(middles: Points, step_m: float) -> Points:
    """The nodes of one grid that lie near any of the points, each once."""
    count = round(_PATCH_M / step_m)
    steps = np.arange(-count, count + 1)
    x, y = ((middles - middles[0]) / step_m).round().T
    nodes = np.unique((x + 1j * y)[:, None, None] + steps[:, None] + 1j * steps)
    return middles[0] + step_m * np.column_stack([nodes.real, nodes.imag])


def _bundles(lines: np.ndarray) -> np.ndarray:
    """The hull of each group of lines that lie within a step of each other.

    Thousands of lines that nearly coincide would take a second to merge.
    """
    ends = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    feet, courses = ends[:, 1], ends[:, 0] - ends[:, 1]
    across_m = np.arctan2(courses[:, 1], courses[:, 0]) * np.hypot(*courses.T).max()
    cells = np.round(np.column_stack([feet - feet[0], across_m]) / _BUNDLE_M)
    bundle = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(bundle, kind="stable")
    return shapely.convex_hull(shapely.linestrings(ends[order].reshape(-1, 2), indices=bundle[order].repeat(2)))
