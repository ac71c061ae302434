"""Finds the edges of zone outlines that can separate two levels.

A quadtree finds the cells where the rank can change, and the outlines that can change it there. Each of their edges is
then tested against the other zones of its cell. No edge of the quadtree itself is in the result.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..geometry.projection import as_array, centres
from ..geometry.shapes import distance_to_segment, runs_of
from ..geometry.threads import run_cancellable
from ..geometry.type_aliases import Geometries, Points
from ..messages.log import Log

_MAX_DISCS_PER_CELL = 6  # any other outline counts for two
_RUN = 8  # edges that are first sought together
_PAIRS_AT_ONCE = 8000
_SLACK = 1e-6  # of a radius, for the rounding of coordinates
_QUARTERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])


class LevelTable:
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


def level_boundary_edges(
    areas: Geometries,
    kinds: np.ndarray,
    weights: np.ndarray,
    level_table: LevelTable,
    extent: np.ndarray,
    smallest: float,
    log: Log,
) -> Geometries:
    """The edges across which the rank may change, within the bounds `extent`. Each area has a class and a weight.

    Cells are not split below the size `smallest`, in the units of the areas.
    """
    zones = run_cancellable(partial(_Zones, areas, kinds, weights, level_table), log)
    leaves = _leaves(zones, extent, smallest, log.step(0, 0.6))
    if not len(leaves.zone):
        return as_array([])
    edges = _Edges(areas, np.unique(leaves.zone))
    wanted = np.zeros(len(edges.xy), dtype=bool)
    for start in log.step(0.6, 1).each(range(0, len(leaves.zone), _PAIRS_AT_ONCE)):
        own = slice(start, start + _PAIRS_AT_ONCE)
        pair, edge = edges.within(leaves.zone[own], leaves.boxes[leaves.cell[own]])
        wanted[edge[zones.may_separate(leaves, leaves.cell[own][pair], edges.xy[edge], edges.xy[edge + 1])]] = True
    if not wanted.any():
        return as_array([])
    follows = np.append(False, wanted[:-1])
    vertices = np.flatnonzero(wanted | follows)
    return shapely.linestrings(edges.xy[vertices], indices=np.cumsum(~follows[vertices]) - 1)


@dataclass
class _Leaves:
    boxes: np.ndarray
    covered: np.ndarray  # for each cell and class, the weight of the zones that hold the whole cell
    cell: np.ndarray  # in order, each with a zone whose outline may separate two ranks inside it
    zone: np.ndarray


class _Zones:
    """Tells cheaply whether a box is surely inside a zone, or surely outside. Most zones are discs."""

    def __init__(self, areas: Geometries, kinds: np.ndarray, weights: np.ndarray, level_table: LevelTable) -> None:
        self.kinds, self.weights, self.level_table = kinds, weights, level_table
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

    def totals(self, place: np.ndarray, zone: np.ndarray, places: int) -> np.ndarray:
        """For each place and class, the weight of the zones that are paired with it."""
        classes = len(self.level_table.ranks)
        summed = np.bincount(place * classes + self.kinds[zone], self.weights[zone], places * classes)
        return summed.reshape(-1, classes).astype(int)

    def may_separate(self, leaves: _Leaves, cell: np.ndarray, starts: Points, ends: Points) -> np.ndarray:
        """Whether the rank may differ from one side of each edge to the other, in its cell."""
        first = np.searchsorted(leaves.cell, cell)
        edge, step = runs_of(np.searchsorted(leaves.cell, cell, side="right") - first)
        zone = leaves.zone[first[edge] + step]
        (ax, ay), (bx, by) = ((points[edge] - self.centres[zone]).T for points in (starts, ends))
        touching = distance_to_segment(-ax, -ay, bx - ax, by - ay) <= self.outer[zone] * (1 + _SLACK)
        farthest = np.sqrt(np.maximum(ax * ax + ay * ay, bx * bx + by * by))
        inside = self.round[zone] & (farthest < self.inner[zone] * (1 - _SLACK))
        least, most = (
            leaves.covered[cell] + self.totals(edge[own], zone[own], len(cell)) for own in (inside, touching)
        )
        return self.level_table.of(least) != self.level_table.of(most)


def _leaves(zones: _Zones, extent: np.ndarray, smallest: float, log: Log) -> _Leaves:
    level_table = zones.level_table
    size = 1.001 * float((extent[2:] - extent[:2]).max())
    corners, covered = extent[None, :2] - size / 4000, np.zeros((1, len(level_table.ranks)), dtype=int)
    cell, zone = np.zeros(len(zones.areas), dtype=int), np.arange(len(zones.areas))
    found, earlier = list[tuple[np.ndarray, ...]](), 0
    while len(cell):
        log.advance(min(1.0, len(found) / 14))
        touching, inside = zones.locate(zone, corners[cell], size)
        covered = covered + zones.totals(cell[inside], zone[inside], len(corners))
        crossing = touching & ~inside & level_table.may_change(covered)[cell, zones.kinds[zone]]
        cell, zone = cell[crossing], zone[crossing]
        crossing = (level_table.of(covered) != level_table.of(covered + zones.totals(cell, zone, len(corners))))[cell]
        cell, zone = cell[crossing], zone[crossing]
        crowded = (np.bincount(cell, 2 - zones.round[zone], len(corners)) > _MAX_DISCS_PER_CELL) & (size > smallest)
        leaf = ~crowded[cell]
        found.append((np.hstack([corners, corners + size]), covered, earlier + cell[leaf], zone[leaf]))
        size, earlier = size / 2, earlier + len(corners)
        cell, zone = (4 * (np.cumsum(crowded) - 1)[cell[~leaf], None] + np.arange(4)).ravel(), np.repeat(zone[~leaf], 4)
        corners = (corners[crowded, None] + size * _QUARTERS).reshape(-1, 2)
        covered = np.repeat(covered[crowded], 4, axis=0)
    shapely.destroy_prepared(zones.areas)
    boxes, covered, cell, zone = map(np.concatenate, zip(*found))
    order = np.argsort(cell, kind="stable")
    return _Leaves(boxes, covered, cell[order], zone[order])


class _Edges:
    """The outlines of some of the areas. An edge goes by the place of its first vertex in `xy`."""

    def __init__(self, areas: Geometries, used: np.ndarray) -> None:
        rings, owner = shapely.get_parts(shapely.boundary(areas[used]), return_index=True)
        self.xy, ring = shapely.get_coordinates(rings, return_index=True)
        edge = np.flatnonzero(ring[:-1] == ring[1:])
        firsts = np.flatnonzero((edge - np.searchsorted(ring, np.arange(len(rings)))[ring[edge]]) % _RUN == 0)
        self._starts, self._sizes = edge[firsts], np.diff(firsts, append=len(edge))
        self._low = np.minimum.reduceat(np.minimum(self.xy[edge], self.xy[edge + 1]), firsts)
        self._high = np.maximum.reduceat(np.maximum(self.xy[edge], self.xy[edge + 1]), firsts)
        self._runs_from = np.searchsorted(used[owner[ring[self._starts]]], np.arange(len(areas) + 1))

    def within(self, zones: np.ndarray, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For pairs of a zone and a box: each edge of that zone which may run through that box, after its pair."""
        pair, step = runs_of(np.diff(self._runs_from)[zones])
        run = self._runs_from[zones][pair] + step
        kept = _overlap(self._low[run], self._high[run], boxes[pair])
        own, step = runs_of(self._sizes[run[kept]])
        pair, edge = pair[kept][own], self._starts[run[kept]][own] + step
        starts, ends = self.xy[edge], self.xy[edge + 1]
        kept = _overlap(np.minimum(starts, ends), np.maximum(starts, ends), boxes[pair])
        return pair[kept], edge[kept]


def _overlap(low: Points, high: Points, boxes: np.ndarray) -> np.ndarray:
    west, south, east, north = boxes.T
    return (low[:, 0] <= east) & (high[:, 0] >= west) & (low[:, 1] <= north) & (high[:, 1] >= south)
