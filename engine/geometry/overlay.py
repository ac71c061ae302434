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
from .threads import abandonable, in_parallel

SLIVER_M = 0.002


def faces_of(lines: Sequence[Geometry] | Geometries, log: Log | None = None) -> np.ndarray:
    if not len(lines):
        return as_array([])
    # One collection, so that GEOS nodes it in one pass rather than pair by pair.
    node = partial(shapely.union_all, [shapely.multilinestrings(parts_of(as_array(lines)))])
    return shapely.get_parts(shapely.polygonize([abandonable(node, log) if log else node()]))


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


def absorb_slivers(faces: Geometries, ranks: np.ndarray, width: float) -> np.ndarray:
    """The ranks, where each face narrower than `width` takes the highest of its neighbours'."""
    thin = np.flatnonzero(is_sliver(faces, width))
    if not len(thin):
        return ranks
    sliver, neighbour = _along(faces, thin)
    ranks, settled = ranks.copy(), np.ones(len(faces), dtype=bool)
    settled[thin] = False
    while (ready := ~settled[sliver] & settled[neighbour]).any():
        ranks[sliver[ready]] = 0
        np.maximum.at(ranks, sliver[ready], ranks[neighbour[ready]])
        settled[sliver[ready]] = True
    return ranks


def _along(faces: Geometries, some: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each pair of one of `some` and a face that shares an edge with it. In one overlay, they share its vertices."""
    rings, face = shapely.get_rings(faces, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    first, vertices = np.flatnonzero(ring[:-1] == ring[1:]), xy[:, 0] + 1j * xy[:, 1]
    face = face[ring[first]]
    near = np.isin(xy[:, 0], xy[first[np.isin(face, some)], 0])
    first, face = (column[near[first] & near[first + 1]] for column in (first, face))
    low, high = np.sort([vertices[first], vertices[first + 1]], axis=0)
    order = np.lexsort([high.imag, high.real, low.imag, low.real])
    twins = np.flatnonzero((np.diff(low[order]) == 0) & (np.diff(high[order]) == 0))
    one, other = (face[order[np.concatenate(ends)]] for ends in ([twins, twins + 1], [twins + 1, twins]))
    kept = np.isin(one, some)
    return one[kept], other[kept]


def merge(faces: Geometries) -> Geometry:
    """Faces of one overlay, as one valid MultiPolygon."""
    if len(faces) < 2:
        return area_of(faces)
    try:
        merged = shapely.coverage_union_all(faces)
    except shapely.errors.GEOSException:  # older GEOS refuses some sound coverages
        merged = None
    is_sound = merged is not None and merged.is_valid and np.isclose(merged.area, shapely.area(faces).sum(), atol=0)
    return area_of(merged if is_sound else shapely.union_all(faces))


def dissolve(faces: Geometries, ranks: np.ndarray, width: float) -> dict[int, Geometry]:
    """The area of each rank above 0."""
    ranks = absorb_slivers(faces, ranks, width)
    found = np.unique(ranks[ranks > 0]).tolist()
    return dict(zip(found, in_parallel(merge, [faces[ranks == rank] for rank in found])))


def partition(
    areas: Sequence[Geometry] | Geometries, ranks: Sequence[int] | np.ndarray, width: float
) -> dict[int, Geometry]:
    """The ground on which each rank is the highest."""
    faces = faces_of(outlines_of(areas))
    return dissolve(faces, highest(faces, areas, ranks), width)


def without_slivers(area: Geometry, width: float) -> Geometry:
    parts = parts_of(area, POLYGON)
    return area_of(parts[~is_sliver(parts, width)])
