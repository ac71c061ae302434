"""The exact regions of a level that depends on the strongest zones over a point, and on their summed weights.

The full overlay of many zones does not scale, and little of it matters. A quadtree finds the places where the level can
change, and the outlines that can change it there. Only those stretches are noded; each face is then graded by a count.
The tree only chooses lines: none of its own edges reaches the result.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ..geometry import overlay
from ..geometry.ground import as_array, centres
from ..geometry.kinds import Geometries, Geometry
from ..messages.log import Log

_FEW_OUTLINES = 4
_SMALLEST_CELL_SLIVERS = 100
_RUN = 4  # edges chosen or dropped together
_QUARTERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


class Grading:
    """`ranks[c][k]` is the rank where c is the first class present, and its weights add up to `sums[k]` or more.

    Ranks must not fall as a sum grows, or as an earlier class appears.
    """

    def __init__(self, ranks: Sequence[Sequence[int]], sums: Sequence[int] = (1,)) -> None:
        self.sums = np.array(sums)
        self.ranks = np.column_stack([np.zeros(len(ranks), dtype=int), ranks])

    def of(self, totals: np.ndarray) -> np.ndarray:
        """The rank for each row of totals by class."""
        first = (totals > 0).argmax(axis=1)
        return self.ranks[first, np.searchsorted(self.sums, totals[np.arange(len(totals)), first], side="right")]

    def may_change(self, totals: np.ndarray) -> np.ndarray:
        """For each row and class: whether one more zone of that class could raise the rank."""
        earlier = np.cumsum(totals, axis=1) - totals > 0
        return ~earlier & (self.of(totals)[:, None] < self.ranks[:, -1])


def regions(
    zones: Sequence[Geometry], classes: Sequence[int], weights: Sequence[int], grading: Grading, sliver: float, log: Log
) -> dict[int, Geometry]:
    """The area of each rank. They fit exactly, and do not depend on the order of the zones."""
    summed: dict[tuple[int, bytes], list[Any]] = {}
    for zone, wkb, zone_class, weight in zip(zones, shapely.to_wkb(as_array(zones)), classes, weights):
        summed.setdefault((zone_class, wkb), [zone, 0])[1] += weight
    if not summed:
        return {}
    keys = sorted(summed)
    areas = as_array([summed[key][0] for key in keys])
    kinds, loads = np.array([key[0] for key in keys]), np.array([summed[key][1] for key in keys])
    del summed, keys

    boxes, crossing = _decisive(areas, kinds, loads, grading, _SMALLEST_CELL_SLIVERS * sliver, log.step(0, 0.4))
    faces = overlay.faces_of(_stretches(areas, boxes, crossing))
    log.advance(0.7)
    points = shapely.point_on_surface(faces)
    totals = np.zeros((len(faces), len(grading.ranks)), dtype=int)
    for kind in np.unique(kinds):
        log.check()
        open_faces, own = np.flatnonzero(~totals.any(axis=1)), np.flatnonzero(kinds == kind)
        zone, face = shapely.STRtree(points[open_faces]).query(areas[own], "intersects")
        totals[open_faces, kind] = np.bincount(face, loads[own][zone], len(open_faces))
    log.advance(0.85)
    return overlay.dissolve(faces, grading.of(totals), sliver)


def union(zones: Sequence[Geometry], sliver: float, log: Log) -> Geometry:
    """None if there is no zone."""
    zones = [zone for zone in zones if zone is not None]
    return regions(zones, [0] * len(zones), [1] * len(zones), Grading([[1]]), sliver, log).get(1)


class _Locator:
    """Tells cheaply whether a box is surely inside a zone, or surely outside. Most zones are discs."""

    def __init__(self, areas: Geometries) -> None:
        self.areas, self.bounds, self.centres = areas, shapely.bounds(areas), centres(areas)
        xy, owner = shapely.get_coordinates(areas, return_index=True)
        self.outer = np.maximum.reduceat(
            np.hypot(*(xy - self.centres[owner]).T), np.searchsorted(owner, np.arange(len(areas)))
        )
        self.inner = np.zeros(len(areas))
        self.round = shapely.area(areas) > 0.99 * np.pi * self.outer**2
        middles = shapely.points(self.centres[self.round])
        self.inner[self.round] = shapely.distance(shapely.boundary(areas[self.round]), middles)
        self.round &= self.inner > 0.99 * self.outer

    def locate(self, zone: np.ndarray, low: np.ndarray, size: float) -> tuple[np.ndarray, np.ndarray]:
        """Whether each box may touch its zone, and whether it is surely inside."""
        offset = np.abs(low + size / 2 - self.centres[zone])
        touching = np.hypot(*np.maximum(offset - size / 2, 0).T) <= self.outer[zone] * (1 + 1e-9)
        touching &= ((low <= self.bounds[zone, 2:]) & (low + size >= self.bounds[zone, :2])).all(axis=1)
        inside = self.round[zone] & (np.hypot(*(offset + size / 2).T) < self.inner[zone] * (1 - 1e-9))
        small = (size < self.bounds[zone, 2:] - self.bounds[zone, :2]).any(axis=1)
        hard = np.flatnonzero(touching & small & ~self.round[zone])
        areas, boxes = self.areas[zone[hard]], shapely.box(*low[hard].T, *(low[hard] + size).T)
        shapely.prepare(areas)
        touching[hard], inside[hard] = shapely.intersects(areas, boxes), shapely.contains_properly(areas, boxes)
        return touching, inside


def _decisive(
    areas: Geometries, kinds: np.ndarray, loads: np.ndarray, grading: Grading, smallest: float, log: Log
) -> tuple[np.ndarray, np.ndarray]:
    """Boxes, each with a zone whose outline may separate two ranks inside it."""
    locator, classes = _Locator(areas), len(grading.ranks)
    extent = shapely.total_bounds(areas)
    size = 1.001 * float((extent[2:] - extent[:2]).max())
    corners, covered = extent[None, :2] - size / 4000, np.zeros((1, classes), dtype=int)
    cell, zone = np.zeros(len(areas), dtype=int), np.arange(len(areas))
    boxes, zones = list[np.ndarray](), list[np.ndarray]()

    def totals(chosen: np.ndarray) -> np.ndarray:
        slots = cell[chosen] * classes + kinds[zone[chosen]]
        return np.bincount(slots, loads[zone[chosen]], len(corners) * classes).reshape(-1, classes).astype(int)

    while len(cell):
        log.advance(min(1.0, len(boxes) / 14))
        touching, inside = locator.locate(zone, corners[cell], size)
        covered = covered + totals(inside)
        crossing = touching & ~inside & grading.may_change(covered)[cell, kinds[zone]]
        crossing &= (grading.of(covered) != grading.of(covered + totals(crossing)))[cell]
        cell, zone = cell[crossing], zone[crossing]
        crowded = (np.bincount(cell, minlength=len(corners)) > _FEW_OUTLINES) & (size > smallest)
        leaf = ~crowded[cell]
        boxes.append(np.hstack([corners[cell[leaf]], corners[cell[leaf]] + size]))
        zones.append(zone[leaf])
        size /= 2
        cell, zone = (4 * (np.cumsum(crowded) - 1)[cell[~leaf], None] + np.arange(4)).ravel(), np.repeat(zone[~leaf], 4)
        corners = (corners[crowded, None] + size * _QUARTERS).reshape(-1, 2)
        covered = np.repeat(covered[crowded], 4, axis=0)
    shapely.destroy_prepared(areas)
    return np.concatenate(boxes), np.concatenate(zones)


def _stretches(areas: Geometries, boxes: np.ndarray, zones: np.ndarray) -> np.ndarray:
    """The stretches of each zone's outline that run through its boxes."""
    used, zones = np.unique(zones, return_inverse=True)
    rings, owner = shapely.get_parts(shapely.boundary(areas[used]), return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    ring_starts = np.searchsorted(ring, np.arange(len(rings) + 1))
    edge = np.flatnonzero(ring[:-1] == ring[1:])
    starts_run = (edge - ring_starts[ring[edge]]) % _RUN == 0
    firsts = np.flatnonzero(starts_run)
    low = np.minimum.reduceat(np.minimum(xy[edge], xy[edge + 1]), firsts)
    high = np.maximum.reduceat(np.maximum(xy[edge], xy[edge + 1]), firsts)
    runs_from = np.searchsorted(owner[ring[edge[firsts]]], np.arange(len(used) + 1))

    wanted = np.zeros(len(firsts), dtype=bool)
    for start in range(0, len(zones), 20_000):
        zone, box = zones[start : start + 20_000], boxes[start : start + 20_000]
        counts = np.diff(runs_from)[zone]
        pair = np.repeat(np.arange(len(zone)), counts)
        run = np.arange(len(pair)) + (runs_from[zone] - (np.cumsum(counts) - counts))[pair]
        wanted[run[((low[run] <= box[pair, 2:]) & (high[run] >= box[pair, :2])).all(axis=1)]] = True

    edge = edge[wanted[np.cumsum(starts_run) - 1]]
    vertices = np.union1d(edge, edge + 1)
    opens = ~np.isin(vertices - 1, edge)
    return shapely.linestrings(xy[vertices], indices=np.cumsum(opens) - 1)
