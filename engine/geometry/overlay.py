"""Cutting overlapping areas into faces that fit exactly, and merging the faces again by level.

All outlines are noded together, once, so that neighbours share every vertex: no gap and no overlap can appear.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from ..messages.log import Log
from .ground import as_array
from .kinds import Geometries, Geometry
from .shapes import POLYGON, area_of, is_sliver, parts_of
from .threads import abandonable

SLIVER_M = 0.002
_LINES_IN_A_STRIP = 1000
_ROUNDING = 1e-9  # of a coordinate or an area: far more than GEOS errs by


def faces_of(lines: Sequence[Geometry] | Geometries) -> np.ndarray:
    return _polygons(shapely.line_merge(_noded(lines))) if len(lines) else as_array([])


def faces_by_strips(lines: Geometries, log: Log) -> np.ndarray:
    """The same, cut further from north to south: polygonizing holds Python's lock, so it is done a little at a time.

    Some of the faces may lie outside every outline.
    """
    if len(lines) <= _LINES_IN_A_STRIP:
        return abandonable(partial(faces_of, lines), log)
    west, south, east, north = shapely.total_bounds(lines)
    cuts = np.unique(np.sort(shapely.bounds(lines)[:, ::2].mean(axis=1))[_LINES_IN_A_STRIP::_LINES_IN_A_STRIP])
    across = shapely.linestrings([[(x, south - 1), (x, north + 1)] for x in cuts])
    edges = abandonable(lambda: shapely.get_parts(_noded(np.concatenate([lines, across]))), log)
    (lefts, rights), slack = shapely.bounds(edges)[:, ::2].T, _ROUNDING * max(abs(west), abs(east))
    found = []
    for start, end in log.each(list(zip([-np.inf, *cuts], [*cuts, np.inf]))):
        faces = _polygons(edges[(lefts >= start - slack) & (rights <= end + slack)])
        found.append(faces[shapely.bounds(faces)[:, 2] > start + slack])  # the others were in the last strip too
    return np.concatenate(found)


def _noded(lines: Sequence[Geometry] | Geometries) -> Geometry:
    """As one collection, so that GEOS nodes it in one pass rather than pair by pair."""
    return shapely.union_all([shapely.multilinestrings(parts_of(as_array(lines)))])


def _polygons(edges: Geometry | Geometries) -> np.ndarray:
    return shapely.get_parts(shapely.polygonize(np.atleast_1d(edges)))


def outlines_of(areas: Sequence[Geometry] | Geometries) -> np.ndarray:
    return shapely.boundary(parts_of(as_array(areas), POLYGON))


def covering(faces: Geometries, areas: Sequence[Geometry] | Geometries) -> tuple[np.ndarray, np.ndarray]:
    """Each pair of a face and an area that covers it, as two arrays of indices."""
    area, face = shapely.STRtree(shapely.point_on_surface(faces)).query(as_array(areas), "intersects")
    return face, area


def highest(faces: Geometries, areas: Sequence[Geometry] | Geometries, ranks: Sequence[int] | np.ndarray) -> np.ndarray:
    """For each face, the highest rank among the areas that cover it; 0 if none does."""
    face, area = covering(faces, areas)
    result = np.zeros(len(faces), dtype=int)
    np.maximum.at(result, face, np.asarray(ranks, dtype=int)[area])
    return result


class _Sides:
    """Each edge of each face, with the face across it, or −1. In one overlay, neighbours share their vertices."""

    def __init__(self, faces: Geometries) -> None:
        rings, face = shapely.get_rings(faces, return_index=True)
        self._xy, ring = shapely.get_coordinates(rings, return_index=True)
        self._first = np.flatnonzero(ring[:-1] == ring[1:])
        self._vertex = np.unique(self._xy[:, 0] + 1j * self._xy[:, 1], return_inverse=True)[1].astype(np.int64)
        a, b = self._vertex[self._first], self._vertex[self._first + 1]
        keys = np.minimum(a, b) * len(self._xy) + np.maximum(a, b)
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
        ends = np.column_stack([is_new, np.ones(len(first), dtype=bool)])
        line = np.repeat(np.cumsum(is_new) - 1, 1 + is_new)
        runs = shapely.linestrings(self._xy[np.column_stack([first, first + 1])[ends]], indices=line)
        return shapely.line_merge(shapely.multilinestrings(runs))


def absorb_slivers(faces: Geometries, ranks: np.ndarray, width: float, sides: _Sides | None = None) -> np.ndarray:
    """The ranks, where each face narrower than `width` takes the highest of its neighbours'."""
    settled = ~is_sliver(faces, width)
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


def merge(faces: Geometries) -> Geometry:
    """Faces of one overlay, as one valid MultiPolygon."""
    if len(faces) < 2:
        return area_of(faces)
    try:
        merged = shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:  # older GEOS refuses some sound coverages
        merged = None
    return area_of(merged if merged is not None and _is_union(merged, faces) else shapely.union_all(faces))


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
    grades, found = highest(patches, faces, ranks), {}
    for rank in np.unique(ranks[ranks > 0]).tolist():
        area, own = area_of(patches[grades == rank]), faces[ranks == rank]
        found[rank] = area if _is_union(area, own) else merge(own)
    return found


def partition(
    areas: Sequence[Geometry] | Geometries, ranks: Sequence[int] | np.ndarray, width: float
) -> dict[int, Geometry]:
    """The ground on which each rank is the highest."""
    faces = faces_of(outlines_of(areas))
    return dissolve(faces, highest(faces, areas, ranks), width)


def without_slivers(area: Geometry, width: float) -> Geometry:
    parts = parts_of(area, POLYGON)
    return area_of(parts[~is_sliver(parts, width)])
