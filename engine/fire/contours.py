"""The thermal zones of a fire, found along rays rather than on a grid.

With each point that reaches a threshold, a zone holds the shortest line from that point to the footprint. Those lines
are the normals of the sides and the fans round the corners, each up to where another part of the footprint becomes
nearer. So the zone is known by the outermost point of each ray, and rays are added wherever the outline bends.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
import shapely

from ..geometry.kinds import Geometry, Points
from ..geometry.shapes import cross
from ..messages.log import Log
from .flames import Fire, Grain

GRAIN_M = 0.02  # outlines that are nearer each other than this are the same
_FIRST_M = 0.005
_RAYS_AT_ONCE = 1000
_PATCH_STEP_M = 0.05


def reach_along(
    fire: Fire, origins: Points, headings: np.ndarray, thresholds: Sequence[float], whole: bool = False
) -> np.ndarray:
    """For each ray from the footprint (rows) and threshold, the outermost distance that reaches it; 0 if none does.

    Unless it is `whole`, a ray stops where another part of the footprint becomes nearer.
    """
    fire, levels = fire.seeking(thresholds), np.asarray(thresholds, dtype=float)
    units = np.column_stack([np.cos(headings), np.sin(headings)])
    lengths = np.full(len(origins), fire.farthest_m(levels.min()))
    if is_long := whole and not fire.is_convex:
        lengths += ((fire.edges[:, 0] - origins[:, None]) * units[:, None]).sum(axis=2).max(axis=1)
    else:
        lengths = np.minimum(lengths, _own_lengths(fire, origins, units))

    def flux(rays: np.ndarray, distances: np.ndarray) -> np.ndarray:
        return fire.flux(origins[rays] + distances[:, None] * units[rays])

    distances = _stations(fire, origins, units, lengths, is_long)
    values = np.zeros(distances.shape)
    ray, station = np.nonzero(np.diff(distances, axis=1, prepend=-1) > 0)
    values[ray, station] = flux(ray, distances[ray, station])
    filled = np.zeros(distances.shape, dtype=int)
    filled[ray, station] = station
    values = np.take_along_axis(values, np.maximum.accumulate(filled, axis=1), axis=1)

    # A peak between two stations may reach a threshold that no station does.
    inner = values[:, 1:-1]
    close = ((inner[..., None] < levels) & (inner[..., None] > 0.8 * levels)).any(axis=2)
    ray, station = np.nonzero(close & (inner > values[:, :-2]) & (inner >= values[:, 2:]))
    near, far, station = distances[ray, station], distances[ray, station + 2], station + 1
    for _ in range(2 if len(ray) else 0):
        tried = near[:, None] + (far - near)[:, None] * np.arange(1, 7) / 7
        found = flux(np.repeat(ray, 6), tried.ravel()).reshape(-1, 6)
        peak, value = tried[np.arange(len(ray)), found.argmax(axis=1)], found.max(axis=1)
        higher = value > values[ray, station]
        distances[ray[higher], station[higher]], values[ray[higher], station[higher]] = peak[higher], value[higher]
        near, far = peak - (far - near) / 7, peak + (far - near) / 7

    reached = values[..., None] >= levels
    ray, level = np.nonzero(reached.any(axis=1))
    last = distances.shape[1] - 1 - reached[ray, ::-1, level].argmax(axis=1)
    ends = np.column_stack([last, np.minimum(last + 1, distances.shape[1] - 1)])
    far = _crossings(flux, fire.grain, ray, levels[level], distances[ray[:, None], ends], values[ray[:, None], ends])
    result = np.zeros((len(origins), len(levels)))
    result[ray, level] = far
    return result


def _crossings(
    flux: Callable[[np.ndarray, np.ndarray], np.ndarray],
    grain: Grain,
    rays: np.ndarray,
    levels: np.ndarray,
    bounds: np.ndarray,
    values: np.ndarray,
) -> np.ndarray:
    """The outer ends of brackets narrowed round each level. `bounds` and `values` have a column for each end."""
    attempts = 0
    while len(wide := np.flatnonzero(bounds[:, 1] - bounds[:, 0] > grain.precision_m)):
        (near, far), (inner, outer) = bounds[wide].T, np.log(np.maximum(values[wide], 1e-9)).T
        guess = near + (far - near) * (inner - np.log(levels[wide])) / np.maximum(inner - outer, 1e-12)
        tried = [guess - 0.45 * grain.precision_m, guess + 0.45 * grain.precision_m]
        # Where the flux is not smooth, interpolation alone would crawl.
        if (attempts := attempts + 1) > 2 or len(wide) < grain.few_rays:
            tried += [near + (far - near) * step / grain.cuts for step in range(1, grain.cuts)]
        inside = np.sort(np.clip(tried, near, far), axis=0).T
        found = flux(np.repeat(rays[wide], len(tried)), inside.ravel()).reshape(inside.shape)
        last = ((found >= levels[wide, None]) * np.arange(1, len(tried) + 1)).max(axis=1)
        for known, new in ((bounds, inside), (values, found)):
            row = np.column_stack([known[wide, 0], new, known[wide, 1]])
            known[wide] = np.take_along_axis(row, np.column_stack([last, last + 1]), axis=1)
    return bounds[:, 1]


def _own_lengths(fire: Fire, origins: Points, units: Points) -> np.ndarray:
    """How far each ray goes before another corner or side is as near as its own foot."""
    if fire.is_convex:
        return np.full(len(origins), np.inf)
    starts, courses = fire.edges[:, 0], fire.edges[:, 1] - fire.edges[:, 0]
    lengths = np.hypot(*courses.T)
    along = courses / lengths[:, None]
    outward = np.column_stack([along[:, 1], -along[:, 0]])
    to_corner = starts - origins[:, None]
    ahead, height, closing = (
        (to_corner * units[:, None]).sum(axis=2),
        -(to_corner * outward).sum(axis=2),
        1 - units @ outward.T,
    )
    by_corner = np.where(ahead > 1e-6, (to_corner**2).sum(axis=2) / (2 * np.maximum(ahead, 1e-6)), np.inf)
    by_side = height / np.maximum(closing, 1e-9)
    foot = by_side * (units @ along.T) - (to_corner * along).sum(axis=2)
    by_side[~((closing > 1e-9) & (height > 1e-7) & (foot >= 0) & (foot <= lengths))] = np.inf
    return np.minimum(by_corner.min(axis=1), by_side.min(axis=1))


def _stations(fire: Fire, origins: Points, units: Points, lengths: np.ndarray, is_long: bool) -> np.ndarray:
    """Where to try each ray: at regular steps, and on both faces of each wall or side that it crosses."""
    count = 100 if is_long else 8 if fire.is_plain else fire.grain.stations
    columns = [np.maximum(_FIRST_M, lengths[:, None] * np.linspace(0, 1, count) ** 1.4)]
    if len(lines := np.concatenate([fire.screens, fire.edges]) if is_long else fire.screens):
        offset, course = lines[:, 0] - origins[:, None], lines[:, 1] - lines[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            turn = cross(units[:, None], course)
            distance, share = cross(offset, course) / turn, cross(offset, units[:, None]) / turn
        crossed = (share >= 0) & (share <= 1) & (distance > 0) & (distance < lengths[:, None])
        distance = np.sort(np.where(crossed, distance, np.inf), axis=1)[:, : crossed.sum(axis=1).max()]
        columns += [distance + step for step in (-0.004, 0.004, 0.3)]
    stations = np.sort(np.concatenate(columns, axis=1), axis=1)
    return np.clip(stations, _FIRST_M, np.maximum(lengths, _FIRST_M)[:, None])


class _Fans:
    """The families of rays: one for each side, and one for each outward corner. A ray is a fan and a share of it."""

    def __init__(self, fire: Fire) -> None:
        starts, ends = fire.edges[:, 0], fire.edges[:, 1]
        courses = ends - starts
        normals = np.arctan2(-courses[:, 0], courses[:, 1])
        rings = shapely.get_parts(shapely.boundary(fire.footprint))
        sizes = shapely.get_num_points(rings) - 1
        following = np.arange(1, len(starts) + 1)
        following[np.cumsum(sizes) - 1] -= sizes
        turns = np.arctan2(cross(courses, courses[following]), (courses * courses[following]).sum(axis=1))
        corner = turns > 1e-6
        inset = 1e-4 * courses / np.hypot(*courses.T)[:, None]
        self.origins = np.concatenate([starts + inset, ends[corner]])
        self.courses = np.concatenate([courses - 2 * inset, 0 * ends[corner]])
        self.headings = np.concatenate([normals, normals[corner]])
        self.turns = np.concatenate([0 * turns, turns[corner]])

    def rays(self, fan: np.ndarray, share: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.origins[fan] + share[:, None] * self.courses[fan], self.headings[fan] + share * self.turns[fan]

    def first_rays(self, reach_m: float, count: int, corners: Points) -> tuple[np.ndarray, np.ndarray]:
        """At regular steps, and on both sides of each end of a wall, where a narrow gap may let a beam through."""
        fans, shares = [], []
        for fan, (origin, course, turn) in enumerate(zip(self.origins, self.courses, self.turns)):
            width = float(np.hypot(*course)) + 0.7 * reach_m * turn
            steps = np.linspace(0, 1, int(np.ceil(width / max(0.05, reach_m / count))) + 1)
            offset = corners - origin
            if turn:
                seen = (np.arctan2(offset[:, 1], offset[:, 0]) - self.headings[fan]) % (2 * np.pi) / turn
                aside, away = 0.03 / np.maximum(np.hypot(*offset.T) * turn, 1e-9), np.hypot(*offset.T)
            else:
                seen, aside, away = (
                    offset @ course / width**2,
                    np.full(len(offset), 0.03 / width),
                    cross(offset, course) / width,
                )
            extra = np.concatenate([seen - aside, seen + aside])[np.tile((away > -0.01) & (away < reach_m), 2)]
            shares.append(np.unique(np.concatenate([steps, extra[(extra > 0) & (extra < 1)].round(6)])))
            fans.append(np.full(len(shares[-1]), fan))
        return np.concatenate(fans), np.concatenate(shares)


def zones(fire: Fire, thresholds: Sequence[float], log: Log) -> list[tuple[Geometry, float]]:
    """For each threshold, its whole zone and its farthest reach; None and 0 if the flame itself is below it."""
    levels = [threshold for threshold in thresholds if threshold <= fire.flame.power_kw_m2]
    if not levels:
        return [(None, 0.0)] * len(thresholds)
    fans = _Fans(fire)

    def shoot(fan: np.ndarray, share: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        origins, headings = fans.rays(fan, share)
        found = []
        for start in range(0, len(fan), _RAYS_AT_ONCE):
            log.check()
            span = slice(start, start + _RAYS_AT_ONCE)
            found.append(reach_along(fire, origins[span], headings[span], levels))
        reach = np.concatenate(found)
        units = np.column_stack([np.cos(headings), np.sin(headings)])
        return reach, origins[:, None] + np.maximum(reach, 1e-3)[..., None] * units[:, None]

    fan, share = fans.first_rays(fire.farthest_m(min(levels)), fire.grain.first_rays, fire.corners)
    reach, tips = shoot(fan, share)
    left = np.flatnonzero(fan[:-1] == fan[1:])
    right = left + 1
    while len(left):
        middle = len(fan) + np.arange(len(left))
        fan, share = np.concatenate([fan, fan[left]]), np.concatenate([share, (share[left] + share[right]) / 2])
        reach, tips = (np.concatenate(pair) for pair in zip((reach, tips), shoot(fan[middle], share[middle])))
        chord, bulge = tips[right] - tips[left], tips[middle] - tips[left]
        along = np.clip((bulge * chord).sum(axis=2) / np.maximum((chord**2).sum(axis=2), 1e-12), 0, 1)
        bent = np.linalg.norm(bulge - along[..., None] * chord, axis=2).max(axis=1) > fire.grain.bend_m
        bent &= share[right] - share[left] > 1e-6
        left, right = np.concatenate([left[bent], middle[bent]]), np.concatenate([middle[bent], right[bent]])

    order = np.lexsort((share, fan))
    groups = np.split(order, np.flatnonzero(np.diff(fan[order])) + 1)
    feet = [fans.rays(fan[group[[-1, 0]]], share[group[[-1, 0]]])[0] for group in groups]
    drawn = {}
    for index, level in enumerate(levels):
        # Each fan gets its margin first: neighbours then overlap well, where GEOS may lose pieces that merely touch.
        swept = [shapely.Polygon(np.vstack([tips[group, index], foot])) for group, foot in zip(groups, feet)]
        zone = shapely.union_all(_widened([*shapely.make_valid(swept), fire.footprint], fire.grain))
        farthest = float(reach[:, index].max())
        if fire.has_walls or not fire.is_convex:
            zone, farthest = _completed(fire.seeking([level]), zone, level, farthest, log)
        drawn[level] = shapely.simplify(zone, 0.005), math.ceil(100 * farthest) / 100
    return [drawn.get(threshold, (None, 0.0)) for threshold in thresholds]


def _widened(geometries: Geometry, grain: Grain) -> Geometry:
    return shapely.buffer(geometries, grain.margin_m, quad_segs=3)


def _completed(fire: Fire, zone: Geometry, level: float, farthest: float, log: Log) -> tuple[Geometry, float]:
    """A shadow's edge makes a ridge of flux that rays can step over: walk the outline, and take in what they missed."""
    steps = np.arange(-10, 11) * _PATCH_STEP_M
    patch = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    unchecked = zone.boundary
    while not unchecked.is_empty:
        log.check()
        rim = shapely.get_coordinates(shapely.segmentize(unchecked, fire.grain.rim_step_m))
        if not len(hot := rim[fire.flux(rim) >= level]):
            break
        around = (hot[np.unique((hot / 0.4).round(), axis=0, return_index=True)[1], None] + patch).reshape(-1, 2)
        around = around[~shapely.contains_xy(zone.buffer(_PATCH_STEP_M - fire.grain.margin_m), *around.T)]
        lines = shapely.shortest_line(
            shapely.points(np.vstack([hot, around[fire.flux(around) >= level]])), fire.footprint
        )
        added = shapely.union_all(_widened(lines, fire.grain))
        zone, farthest = shapely.union(zone, added), max(farthest, float(shapely.length(lines).max()))
        unchecked = shapely.intersection(zone.boundary, added.buffer(fire.grain.precision_m))
    return zone, farthest
