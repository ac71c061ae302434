"""Outlines at a ground distance from a source: never inside it, and no farther out than the tolerance."""

from __future__ import annotations

import math
from functools import cache, lru_cache

import numpy as np
import shapely

from ..messages.log import Log
from ..messages.text import Text
from .checks import CheckError
from .projection import as_array, scale_factor
from .shapes import POINT, POLYGON, cross, parts_of, segment_distances, segments_of
from .type_aliases import Geometries, Geometry, Metres, Segments

_FEWEST_SIDES = 48
_FEW_CORNERS = 12
_STRIP_M = 2000.0  # across which the plane's scale may be taken as one
_MOST_CHECKS = 2_000_000
_MANY_EDGES = 500  # of a source: more are swept in runs
_HULL_SHARE = 0.4  # of the tolerance, spent on taking a run's hull for the run
_ROUNDING = 1 - 1e-6


def tolerance(radius: Metres) -> Metres:
    """How far outside its radius an outline may run. Both are in metres."""
    return max(0.10, 5e-4 * radius) if isinstance(radius, float) else np.maximum(0.10, 5e-4 * radius)


def _limits(radius: Metres, west: Metres, east: Metres) -> tuple[Metres, Metres]:
    """The plane distances that an outline must stay between, with a margin for converting back to the layer's CRS."""
    farthest = np.maximum(np.abs(west), np.abs(east)) + radius
    nearest = np.maximum(0, np.maximum(west, -east) - radius)
    inner = radius * scale_factor(farthest) + 0.05 * tolerance(radius)
    outer = radius * scale_factor(nearest) + 0.95 * tolerance(radius)
    return inner, np.maximum(outer, inner + 0.2 * tolerance(radius))


def _sides(inner: Metres, outer: Metres) -> np.ndarray:
    """The fewest sides, a multiple of four, of a regular polygon that fits between two circles."""
    return np.maximum(_FEWEST_SIDES, 4 * np.ceil(np.pi / np.arccos(inner / outer) / 4)).astype(int)


def plane_radius(radius: float, west: float, east: float) -> tuple[float, int]:
    """A ground distance on the plane, and the sides of a regular polygon round it that stays within the tolerance."""
    if not radius:
        return 0.0, _FEWEST_SIDES
    return _plane_radius(radius, math.floor(west / 100), math.ceil(east / 100))


@lru_cache(4096)
def _plane_radius(radius: float, west_hm: int, east_hm: int) -> tuple[float, int]:
    inner, outer = _limits(radius, 100.0 * west_hm, 100.0 * east_hm)
    return float(inner), int(_sides(inner, outer - 0.004))


def regular_polygons(radii: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the zones round points at `x`: the distance to their corners on the plane, and their sides."""
    inner, outer = _limits(radii, x, x)
    sides = _sides(inner, outer)
    return inner / np.cos(np.pi / sides), sides


@cache
def _polygon(sides: int) -> np.ndarray:
    """The regular polygon round the unit circle."""
    angles = np.arange(sides) * (2 * math.pi / sides)
    return np.column_stack([np.cos(angles), np.sin(angles)]) / math.cos(math.pi / sides)


def outline(source: Geometry, radius: float) -> Geometry:
    """The zone within `radius` metres of a geometry on the plane."""
    return outlines(as_array([source]), np.array([radius], dtype=float), Log())[0]


def outlines(sources: Geometries, radii: np.ndarray, log: Log) -> np.ndarray:
    """The zones round many geometries. A convex one needs only a regular polygon at each of its corners."""
    result = np.empty(len(radii), dtype=object)
    (west, _, east, _), corners = shapely.bounds(sources).T, shapely.get_num_coordinates(sources)
    kinds, types = shapely.get_type_id(sources), shapely.GeometryType
    convex = (kinds == types.POINT) | ((kinds == types.LINESTRING) & (corners == 2))
    areas = np.flatnonzero((kinds == types.POLYGON) & (corners <= _FEW_CORNERS))
    convex[areas] = shapely.equals(sources[areas], shapely.convex_hull(sources[areas]))
    convex &= east - west < _STRIP_M
    inner, outer = _limits(radii, west, east)
    sides = _sides(inner, outer)
    for count, size in set(zip(sides[convex].tolist(), corners[convex].tolist())):
        log.check()
        chosen = np.flatnonzero(convex & (sides == count) & (corners == size))
        xy = shapely.get_coordinates(sources[chosen]).reshape(len(chosen), size, 1, 2)[:, : -1 if size > 2 else None]
        points = (xy + inner[chosen, None, None, None] * _polygon(count)).reshape(len(chosen), -1, 2)
        result[chosen] = shapely.polygons(points) if size == 1 else shapely.convex_hull(shapely.linestrings(points))
    for index in log.each(np.flatnonzero(~convex).tolist()):
        result[index] = _any_shape(sources[index], float(radii[index]))
    _check_reach(sources, radii, result)
    return result


def _check_reach(sources: Geometries, radii: np.ndarray, zones: Geometries) -> None:
    """Each zone extends its radius past its source on all four sides, and has at least the area of both."""
    margins = (shapely.bounds(zones) - shapely.bounds(sources)) * [-1, -1, 1, 1]
    least_m2 = shapely.area(sources) + np.pi * radii**2
    is_sound = (margins.min(axis=1) >= _ROUNDING * radii) & (shapely.area(zones) >= _ROUNDING * least_m2)
    short = radii[~is_sound & (radii > 0)]
    if len(short):
        raise CheckError(Text("an outline stops short of its distance, {distance} m", distance=float(short[0])))


def _any_shape(source: Geometry, radius: float) -> Geometry:
    points = shapely.get_coordinates(parts_of(source, POINT))
    segments = np.concatenate([segments_of(source), np.stack([points, points], axis=1)])
    west, _, east, _ = source.bounds
    if east - west < _STRIP_M and len(segments) <= _MANY_EDGES:
        # GEOS's buffer is quick, but smooths its input by up to 1 % of the radius: keep it only if it is proven good.
        inner, outer = _limits(radius, west, east)
        sides = int(_sides(inner, outer))
        quick = shapely.buffer(source, 0.999 * outer + 0.001 * inner, quad_segs=math.ceil(1.5 * sides / 4) + 1)
        if _lies_between(quick, source, segments, inner, outer):
            return quick
    return _swept(source, segments, radius)


def _lies_between(zone: Geometry, source: Geometry, segments: Segments, inner: float, outer: float) -> bool:
    border = shapely.boundary(zone)
    xy, ring = shapely.get_coordinates(shapely.get_parts(border), return_index=True)
    if not 0 < len(xy) * len(segments) <= _MOST_CHECKS or shapely.distance(border, source) < inner:
        return False
    # Along an edge, the distance to one segment is greatest at an end.
    distances = segment_distances(xy, segments)
    worst = np.maximum(distances[:-1], distances[1:]).min(axis=1)
    return bool((worst[ring[:-1] == ring[1:]] <= outer).all()) and zone.contains(source)


def _swept(source: Geometry, segments: Segments, radius: float) -> Geometry:
    """The source, with a regular polygon swept over each of its edges, or over the hull of each short run of them."""
    starts, share = (_runs(segments, radius), _HULL_SHARE) if len(segments) > _MANY_EDGES else (range(len(segments)), 0)
    run = np.searchsorted(starts, np.arange(len(segments)), side="right") - 1
    hulls = shapely.convex_hull(shapely.linestrings(segments.reshape(-1, 2), indices=run.repeat(2)))
    west, _, east, _ = shapely.bounds(hulls).T
    inner, outer = _limits(radius, west, east)
    polygon = _polygon(int(_sides(inner, outer - share * (outer - inner)).max()))
    xy, hull = shapely.get_coordinates(hulls, return_index=True)
    # A corner of the polygon can be outermost only at a vertex from which it does not lean towards a neighbour.
    edges = np.diff(xy, axis=0) * (hull[1:] == hull[:-1])[:, None]
    ahead = edges[:, :1] * polygon[:, 0] + edges[:, 1:] * polygon[:, 1]
    most = 1.01 * math.tan(math.pi / len(polygon)) * np.hypot(*edges.T)[:, None]
    is_outermost = np.ones((len(xy), len(polygon)), dtype=bool)
    is_outermost[:-1] &= ahead <= most
    is_outermost[1:] &= ahead >= -most
    vertex, corner = is_outermost.nonzero()
    corners = xy[vertex] + inner[hull[vertex], None] * polygon[corner]
    sweeps = shapely.convex_hull(shapely.linestrings(corners, indices=hull[vertex]))
    return shapely.union_all([*sweeps, *parts_of(source, POLYGON)])


def _runs(segments: Segments, radius: float) -> np.ndarray:
    """The first edge of each unbroken run whose hull has the same outline as itself, within `_HULL_SHARE`.

    That holds for a run that is thin enough. It also holds for a short one, however jagged: if it fits in a circle of
    radius R, a point at a distance d from it is at least √(d² − R²) from its hull.
    """
    starts = np.flatnonzero(np.append(True, (segments[1:, 0] != segments[:-1, 1]).any(axis=1)))
    while True:
        counts = np.diff(starts, append=len(segments))
        low, high = np.minimum.reduceat(segments.min(axis=1), starts), np.maximum.reduceat(segments.max(axis=1), starts)
        inner, outer = _limits(radius, low[:, 0], high[:, 0])
        spare_m, size_m = _HULL_SHARE * (outer - inner), np.hypot(*(high - low).T)
        is_short = (size_m / 2) ** 2 <= outer**2 - (outer - spare_m) ** 2
        firsts, chords = segments[starts, 0], segments[starts + counts - 1, 1] - segments[starts, 0]
        aside = cross(chords.repeat(counts, axis=0), segments[:, 1] - firsts.repeat(counts, axis=0))
        widths = np.maximum.reduceat(aside, starts) - np.minimum.reduceat(aside, starts)
        is_thin = (widths < spare_m * np.hypot(*chords.T)) & (size_m < _STRIP_M)
        halved = ~is_short & ~is_thin & (counts > 1)
        if not halved.any():
            return starts
        starts = np.sort(np.concatenate([starts, starts[halved] + counts[halved] // 2]))
