"""Cutting overlapping areas into faces that fit exactly, and merging the faces again by level.

All outlines are noded together, once, so that neighbours share every vertex: no gap and no overlap can appear.
Each result is checked, and computed again on a grid if it fails: see `checks`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from ..messages.log import Log
from . import checks
from .projection import as_array
from .shapes import POLYGON, area_of, is_sliver, parts_of
from .threads import run_cancellable
from .type_aliases import Geometries, Geometry

SLIVER_M = 0.002
_LINES_IN_A_STRIP = 1000
_ROUNDING = 1e-9  # of a coordinate or an area: far more than GEOS's rounding error


class Overlay:
    """The faces into which areas cut each other. Each `face[i]` is the index of one that the area `area[i]` covers.

    It raises `CheckError` unless the faces of each area add up to it. `cuts` are more lines to cut along.
    `are_tiled` says that many of the areas are neighbours with the same edges, which GEOS is slow to node twice.
    """

    def __init__(
        self,
        areas: Sequence[Geometry] | Geometries,
        grid: float,
        cuts: Sequence[Geometry] = (),
        are_tiled: bool = False,
    ) -> None:
        areas = as_array(areas)
        polygons, owner = _polygons_of(areas)
        outlines = _Sides(polygons).each_once() if are_tiled and len(polygons) else shapely.boundary(polygons)
        self.faces = faces_of(np.concatenate([outlines, as_array(cuts)]), grid)
        polygon, self.face = shapely.STRtree(inner_points(self.faces, grid)).query(polygons, "intersects")
        self.area = owner[polygon]
        kept = np.bincount(polygon, shapely.area(self.faces)[self.face], len(polygons))
        checks.check_areas_kept(polygons, kept, grid)

    @classmethod
    def of(cls, areas: Sequence[Geometry] | Geometries, cuts: Sequence[Geometry] = ()) -> Overlay:
        """The overlay of the areas, on the finest grid that passes its check."""
        return checks.with_retries(partial(cls, areas, cuts=cuts), areas)

    def highest(self, ranks: Sequence[int] | np.ndarray) -> np.ndarray:
        """For each face, the highest rank among the areas that cover it; 0 if none does."""
        result = np.zeros(len(self.faces), dtype=int)
        np.maximum.at(result, self.face, np.asarray(ranks, dtype=int)[self.area])
        return result


def _polygons_of(areas: Geometries) -> tuple[np.ndarray, np.ndarray]:
    """Their single polygons, and the index of the area that each comes from."""
    parts, owner = shapely.get_parts(areas, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    kept = (shapely.get_dimensions(parts) == POLYGON) & ~shapely.is_empty(parts)
    return parts[kept], owner[kept]


def faces_of(lines: Geometries, grid: float) -> np.ndarray:
    """The polygons that lines enclose, with their vertices rounded to `grid` unless it is 0."""
    return _polygons(shapely.line_merge(_noded(lines, grid))) if len(lines) else as_array([])


def faces_by_strips(lines: Geometries, grid: float, log: Log) -> np.ndarray:
    """Like `faces_of`, cut into north-south strips: polygonizing holds the GIL, so it is done in small steps.

    Some of the faces may lie outside every outline.
    """
    if len(lines) <= _LINES_IN_A_STRIP:
        return run_cancellable(partial(faces_of, lines, grid), log)
    west, south, east, north = shapely.total_bounds(lines)
    cuts = np.unique(np.sort(shapely.bounds(lines)[:, ::2].mean(axis=1))[_LINES_IN_A_STRIP::_LINES_IN_A_STRIP])
    across = shapely.linestrings([[(x, south - 1), (x, north + 1)] for x in cuts])
    edges = run_cancellable(lambda: shapely.get_parts(_noded(np.concatenate([lines, across]), grid)), log)
    lefts, rights = shapely.bounds(edges)[:, ::2].T
    slack = _ROUNDING * max(abs(west), abs(east)) + grid
    found = []
    for start, end in log.each(list(zip([-np.inf, *cuts], [*cuts, np.inf]))):
        faces = _polygons(edges[(lefts >= start - slack) & (rights <= end + slack)])
        found.append(faces[shapely.bounds(faces)[:, 2] > start + slack])  # the others were in the last strip too
    return np.concatenate(found)


def _noded(lines: Geometries, grid: float) -> Geometry:
    """The lines noded as one collection, which GEOS does in one pass rather than pair by pair."""
    noded = shapely.union_all([shapely.multilinestrings(parts_of(lines))], grid_size=grid or None)
    checks.check_noded(noded)
    return noded


def _polygons(edges: Geometry | Geometries) -> np.ndarray:
    return shapely.get_parts(shapely.polygonize(np.atleast_1d(edges)))


def inner_points(faces: Geometries, grid: float) -> np.ndarray:
    """A point of each face, clear of its outline wherever the face is wide enough.

    GEOS may put its point in a hairline tail of a large face, where rounding decides which areas cover it.
    """
    points = shapely.point_on_surface(faces)
    clearance = 2 * checks.rounding_error(faces, grid)
    doubtful = np.flatnonzero(shapely.distance(shapely.boundary(faces), points) < clearance)
    cores = shapely.buffer(faces[doubtful], -clearance, quad_segs=1)
    has_core = ~shapely.is_empty(cores)
    points[doubtful[has_core]] = shapely.point_on_surface(cores[has_core])
    return points


def highest_at(points: Geometries, areas: Geometries, ranks: np.ndarray) -> np.ndarray:
    """For each point, the highest rank among the areas that cover it; 0 if none does."""
    area, point = shapely.STRtree(points).query(areas, "intersects")
    result = np.zeros(len(points), dtype=int)
    np.maximum.at(result, point, ranks[area])
    return result


class _Sides:
    """Each edge of each face, with the face across it, or −1. In one overlay, neighbours share their vertices."""

    def __init__(self, faces: Geometries) -> None:
        rings, face = shapely.get_rings(faces, return_index=True)
        self._xy, ring = shapely.get_coordinates(rings, return_index=True)
        self._first = np.flatnonzero(ring[:-1] == ring[1:])
        self._vertex = np.unique(self._xy[:, 0] + 1j * self._xy[:, 1], return_inverse=True)[1].astype(np.int64)
        a, b = self._vertex[self._first], self._vertex[self._first + 1]
        self._keys = keys = np.minimum(a, b) * len(self._xy) + np.maximum(a, b)
        order = np.argsort(keys)
        twins = np.flatnonzero(np.diff(keys[order]) == 0)
        one, other = order[twins], order[twins + 1]
        self.face, self.across = face[ring[self._first]], np.full(len(keys), -1)
        self.across[one], self.across[other] = self.face[other], self.face[one]

    def lines(self, chosen: np.ndarray) -> Geometries:
        """Some of the edges, as lines that meet only at their ends."""
        first = self._first[chosen]
        meeting = np.bincount(self._vertex[np.concatenate([first, first + 1])])
        is_new = (np.diff(first, prepend=-2) > 1) | (meeting[self._vertex[first]] > 2)
        return shapely.line_merge(shapely.multilinestrings(self._runs(first, is_new)))

    def each_once(self) -> Geometries:
        """All the edges as lines, with no edge in two of them."""
        first = self._first[np.sort(np.unique(self._keys, return_index=True)[1])]
        return self._runs(first, np.diff(first, prepend=-2) > 1)

    def _runs(self, first: np.ndarray, is_new: np.ndarray) -> Geometries:
        """The edges that start at the vertices `first`, as a line from each that `is_new`."""
        ends = np.column_stack([is_new, np.ones(len(first), dtype=bool)])
        line = np.repeat(np.cumsum(is_new) - 1, 1 + is_new)
        return shapely.linestrings(self._xy[np.column_stack([first, first + 1])[ends]], indices=line)


def absorb_slivers(faces: Geometries, ranks: np.ndarray, width: float, sides: _Sides | None = None) -> np.ndarray:
    """The ranks, where each face narrower than `width` takes the highest of its neighbours'."""
    settled = ~is_sliver(faces, width)
    # A face with a body and a long hairline tail is narrow on average, but it is no sliver.
    body = checks.SLIVER_HALF_WIDTHS * width
    large = np.flatnonzero(~settled & (shapely.area(faces) > np.pi * body**2))
    settled[large] = ~shapely.is_empty(shapely.buffer(faces[large], -body, quad_segs=2))
    if settled.all():
        return ranks
    ranks, sides = ranks.copy(), sides or _Sides(faces)
    along = ~settled[sides.face] & (sides.across >= 0)
    sliver, neighbour = sides.face[along], sides.across[along]
    while (ready := ~settled[sliver] & settled[neighbour]).any():
        ranks[sliver[ready]] = 0
        np.maximum.at(ranks, sliver[ready], ranks[neighbour[ready]])
        settled[sliver[ready]] = True
    return ranks


def merge_faces(faces: Geometries) -> Geometry:
    """Merge faces of one overlay into one valid MultiPolygon."""
    if len(faces) < 2:
        return area_of(faces)
    try:
        merged = shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:  # older GEOS refuses some valid coverages
        merged = None
    if merged is None or not _is_union(merged, faces):
        merged = union(faces)
    return area_of(merged)


def union(areas: Geometries) -> Geometry:
    """The union of areas that may overlap, checked to contain them all."""

    def attempt(grid: float) -> Geometry:
        joined = shapely.union_all(areas, grid_size=grid or None)
        checks.check_union(joined, areas, grid)
        return joined

    return checks.with_retries(attempt, areas)


def _is_union(area: Geometry, faces: Geometries) -> bool:
    return bool(area.is_valid and np.isclose(area.area, shapely.area(faces).sum(), rtol=_ROUNDING, atol=0))


def dissolve(faces: Geometries, ranks: np.ndarray, width: float) -> dict[int, Geometry]:
    """The area of each rank above 0."""
    sides = _Sides(faces)
    ranks = absorb_slivers(faces, ranks, width, sides)
    if not (ranks > 0).any():
        return {}
    # The edges between two ranks are polygonized again: that is far faster than a union of the faces.
    patches = _polygons(sides.lines(ranks[sides.face] > np.append(ranks, 0)[sides.across]))
    grades, found = highest_at(shapely.point_on_surface(patches), faces, ranks), {}
    for rank in np.unique(ranks[ranks > 0]).tolist():
        area, own = area_of(patches[grades == rank]), faces[ranks == rank]
        found[rank] = area if _is_union(area, own) else merge_faces(own)
    return found


def partition(
    areas: Sequence[Geometry] | Geometries, ranks: Sequence[int] | np.ndarray, width: float
) -> dict[int, Geometry]:
    """The ground on which each rank is the highest."""
    given, given_ranks = as_array(areas), np.asarray(ranks, dtype=int)

    def attempt(grid: float) -> dict[int, Geometry]:
        cut = Overlay(given, grid, are_tiled=True)
        found = dissolve(cut.faces, cut.highest(given_ranks), width)
        checks.check_sample(found, given, partial(highest_at, areas=given, ranks=given_ranks), width)
        return found

    return checks.with_retries(attempt, given) if len(given) else {}


def without_slivers(area: Geometry, width: float) -> Geometry:
    """The area without its parts that are narrower, on average, than `width`."""
    parts = parts_of(area, POLYGON)
    return area_of(parts[~is_sliver(parts, width)])
