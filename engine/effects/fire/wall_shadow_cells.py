"""The shadows that walls cast from each target, cut into convex cells that do not overlap.

A cell lies behind a part of a wall that the target sees: between two azimuths, under that wall's top, and over the top
of the wall before it. The cells do not depend on the wind, so they are found once for a target. As none overlaps
another, what walls hide of a flame is the sum of what each cell holds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.shapes import runs_of
from ...geometry.type_aliases import Numbers, Points, Segments
from .flame_faces import FlameFaces
from .leaning_sides import Sides

_END_ON_M2 = 1e-9  # a wall whose triangle with the target is smaller hides nothing
_OVERLAPS_AT_ONCE = 10_000
_TURN = 8.0  # over 2π: the azimuths of target t are held as t × _TURN + azimuth, so that one sort orders them all


@dataclass(frozen=True)
class FlameBounds:
    """Where a flame may be in any wind: over a convex hull, which widens from its base up. Lengths are in metres."""

    hull: Points
    base_m: float
    lean_m: float  # at the top
    slope: float  # metres of lean for each metre of height

    def lean_at(self, height_m: Numbers) -> Numbers:
        return np.clip(self.slope * (height_m - self.base_m), 0, self.lean_m)

    def extent(self, targets: np.ndarray, directions: np.ndarray) -> Numbers:
        """The highest dot product of each direction with the hull, seen from its target. Both have the shape (2, n)."""
        offsets = self.hull - self.hull[0]
        farthest = (offsets[:, :1] * directions[0] + offsets[:, 1:] * directions[1]).max(axis=0)
        return farthest + _dot(self.hull[0, :, None] - targets, directions)


@dataclass(frozen=True)
class ShadowCells:
    """The cells of all targets, target after target.

    `planes` has the shape (4, 5, cells): a cell is where a x + b y + c z + d > 0 for its five planes, from its target.
    """

    planes: np.ndarray
    reach_m: Numbers  # how high above its base each can meet the flame
    firsts: np.ndarray  # for each target
    counts: np.ndarray

    def hidden_parts(self, sides: Sides, targets: np.ndarray) -> FlameFaces:
        """The parts of a flame's sides that lie in the cells, as faces that count negatively. `targets` is by view."""
        side, cell = self._in_same_azimuths(sides, targets[sides.view])
        sides, planes = sides.take(side), self.planes.take(cell, axis=2)
        x, y, z, offset = planes
        axis, offset = sides.axes.take(sides.view, axis=1), offset + z * sides.foot_m[sides.view]
        at_start, at_end = (x * corner[0] + y * corner[1] + offset for corner in (sides.start, sides.end))
        highest = np.maximum(at_start, at_end)
        # Only the share of a side that is under the wall's top need be tried against the other planes.
        rise = x * axis[0] + y * axis[1] + z * axis[2]
        rise[1:] *= np.where(rise[0] < 0, np.minimum(1, highest[0] / np.maximum(-rise[0], 1e-30)), 1)
        met = ((highest + np.maximum(rise, 0)).min(axis=0) > 0).nonzero()[0]
        parts = FlameFaces.alike(sides.take(met).corners()[:, :, ::-1], met)
        for plane in planes.transpose(1, 0, 2):
            parts = parts.clipped(plane)
        return FlameFaces(parts.corners, parts.sizes, sides.view[parts.targets])

    def _in_same_azimuths(self, sides: Sides, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of a side and a cell of its target that may meet, as seen from above."""
        side, step = runs_of(self.counts[targets])
        cell = self.firsts[targets][side] + step
        share = np.minimum(1, self.reach_m[cell] / sides.axes[2].take(sides.view)[side])
        start, end, lean = (part.take(side, axis=1) for part in (sides.start, sides.end, sides.axes[:2, sides.view]))
        meets = np.ones(len(side), dtype=bool)
        for plane in (1, 2):
            inward = self.planes[:2, plane].take(cell, axis=1)
            meets &= np.maximum(_dot(inward, start), _dot(inward, end)) + share * np.maximum(_dot(inward, lean), 0) > 0
        return side[meets], cell[meets]


@dataclass(frozen=True)
class _SeenWalls:
    """Pairs of a target and a wall, which runs anticlockwise round that target from `start` to `end`."""

    target: np.ndarray
    start: Numbers  # azimuths, see _TURN
    end: Numbers
    overlaps: np.ndarray  # how many of the next walls start before its end
    line: np.ndarray  # (2, pairs): its dot product with a point of the wall is 1
    above_m: Numbers  # the wall's top, above the target
    reach_m: Numbers  # of its shadow, above the flame's base
    is_in_front: np.ndarray  # of all the flame that is seen under its top


def shadow_cells(walls: Segments, tops_m: Numbers, flame: FlameBounds, points: Points, heights: Numbers) -> ShadowCells:
    """The cells of targets at these points and heights. Walls that can hide nothing of the flame have none."""
    seen = _seen_walls(walls, tops_m, flame, points, heights)
    wall, before, start, end = map(np.concatenate, zip(*(_visible_parts(seen, own) for own in _batches(seen))))
    target, line = seen.target[wall], seen.line[:, wall]
    start, end = start - _TURN * target, end - _TURN * target
    planes = np.zeros((4, 5, len(wall)))
    planes[:2, 0], planes[2, 0] = line * seen.above_m[wall], -1  # under its top
    planes[:2, 1] = -np.sin(start), np.cos(start)  # between its ends
    planes[:2, 2] = np.sin(end), -np.cos(end)
    planes[:2, 3], planes[3, 3] = line, -1  # beyond it
    planes[:2, 4], planes[2, 4] = -seen.line[:, before] * seen.above_m[before], 1  # over the wall before it
    planes[:, 4, before < 0] = [[0], [0], [0], [1]]
    counts = np.bincount(target, minlength=len(points))
    return ShadowCells(planes, seen.reach_m[wall], counts.cumsum() - counts, counts)


def _dot(a: np.ndarray, b: np.ndarray) -> Numbers:
    return a[0] * b[0] + a[1] * b[1]


def _seen_walls(walls: Segments, tops_m: Numbers, flame: FlameBounds, points: Points, heights: Numbers) -> _SeenWalls:
    """The walls whose shadow may meet the flame, in the order of their targets and their first azimuths."""
    (ax, bx), (ay, by) = (walls[:, :, axis].T[:, None] - points[:, axis, None] for axis in (0, 1))
    area = ax * by - ay * bx
    # A wall's line must part the target from some of the flame.
    normals = np.array([walls[:, 1, 1] - walls[:, 0, 1], walls[:, 0, 0] - walls[:, 1, 0]])
    lean = flame.lean_m * np.hypot(*normals)
    on_right, on_left = (flame.extent(walls[:, 0].T, way * normals) + lean > 0 for way in (1, -1))
    target, wall = np.nonzero(((area > _END_ON_M2) & on_right) | ((area < -_END_ON_M2) & on_left))

    area, eye, eye_m = area[target, wall], points[target].T, heights[target]
    first_end = (area < 0).astype(np.intp)
    a, b = walls[wall, first_end].T - eye, walls[wall, 1 - first_end].T - eye
    line, above_m = normals[:, wall] / area, tops_m[wall] - eye_m
    nearness, depth = np.hypot(*line), flame.extent(eye, line)
    # The shadow rises only so high on the flame, which leans less at that height than at its top.
    lean_m = np.full(len(wall), flame.lean_m)
    for _ in range(2):
        shadow_top_m = eye_m + np.maximum(above_m, above_m * (depth + lean_m * nearness))
        lean_m = flame.lean_at(shadow_top_m)
    meets = (shadow_top_m > flame.base_m) & (depth + lean_m * nearness > 1)
    for inward in (np.array([-a[1], a[0]]), np.array([b[1], -b[0]])):
        meets &= flame.extent(eye, inward) + lean_m * np.hypot(*inward) > 0

    kept = np.flatnonzero(meets)
    target, above_m, eye, a, b, line = target[kept], above_m[kept], eye[:, kept], a[:, kept], b[:, kept], line[:, kept]
    is_in_front = _is_in_front(flame, eye, a, b, eye_m[kept] + np.maximum(above_m, 0))
    start, end = np.arctan2(a[1], a[0]), np.arctan2(b[1], b[0])
    # A wall across the azimuth π is taken in two pieces.
    is_across = start - end > np.pi / 2
    pair = np.concatenate([np.arange(len(target)), np.flatnonzero(is_across)])
    start = _TURN * target[pair] + np.concatenate([start, np.full(is_across.sum(), -np.pi)])
    end = _TURN * target[pair] + np.concatenate([np.where(is_across, np.pi, end), end[is_across]])
    order = np.argsort(start)
    order = order[end[order] > start[order]]
    pair, start, end = pair[order], start[order], end[order]
    overlaps = np.searchsorted(start, end) - np.arange(1, len(start) + 1)
    reach_m = shadow_top_m[kept[pair]] - flame.base_m
    return _SeenWalls(target[pair], start, end, overlaps, line[:, pair], above_m[pair], reach_m, is_in_front[pair])


def _is_in_front(flame: FlameBounds, eye: np.ndarray, a: np.ndarray, b: np.ndarray, top_m: Numbers) -> np.ndarray:
    """Whether no flame under `top_m` can enter the triangle of a target and of its wall, from `a` to `b`."""
    lean_m = flame.lean_at(top_m)
    sides = np.roll(flame.hull, -1, axis=0) - flame.hull
    outward = np.column_stack([sides[:, 1], -sides[:, 0]]) / np.hypot(*sides.T)[:, None]
    outward *= np.sign(((flame.hull - flame.hull.mean(axis=0)) * outward).sum(axis=1))[:, None]
    x, y = outward.T[:, :, None]
    clear_m = x * (eye[0] - flame.hull[:, :1]) + y * (eye[1] - flame.hull[:, 1:])
    clear_m += np.minimum(0, np.minimum(x * a[0] + y * a[1], x * b[0] + y * b[1]))
    is_apart = clear_m.max(axis=0) > lean_m
    towards_eye = np.array([a[1] - b[1], b[0] - a[0]])
    return is_apart | (flame.extent(eye + a, towards_eye) + lean_m * np.hypot(*towards_eye) < 0)


def _batches(seen: _SeenWalls) -> list[np.ndarray]:
    """The walls of a few targets at a time, as memory grows with the pairs of walls that overlap."""
    pairs_before = seen.overlaps.cumsum() - seen.overlaps
    batch = pairs_before[np.searchsorted(seen.target, seen.target)] // _OVERLAPS_AT_ONCE
    return np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1)


def _crossings(seen: _SeenWalls, walls: np.ndarray) -> Numbers:
    """The azimuths in which two walls change places: in distance, or in the elevation of their tops."""
    run, step = runs_of(seen.overlaps[walls])
    one = walls[run]
    other = one + 1 + step
    opening, closing = seen.start[other], np.minimum(seen.end[one], seen.end[other])
    found = []
    for x, y in (seen.line, seen.line * seen.above_m):
        level = np.arctan2(x[other] - x[one], y[one] - y[other]) + _TURN * seen.target[one]
        azimuth = opening + (level - opening) % np.pi
        found.append(azimuth[azimuth < closing])
    return np.concatenate(found)


def _visible_parts(seen: _SeenWalls, walls: np.ndarray) -> tuple[np.ndarray, np.ndarray, Numbers, Numbers]:
    """For each cell: its wall, the wall before it or −1, and its first and last azimuths."""
    cuts = np.unique(np.concatenate([seen.start[walls], seen.end[walls], _crossings(seen, walls)]))
    first = np.searchsorted(cuts, seen.start[walls])
    run, step = runs_of(np.searchsorted(cuts, seen.end[walls]) - first)
    wall, sector = walls[run], first[run] + step
    # Within a sector the walls keep their order, so its middle tells it.
    middle = (cuts[:-1] + cuts[1:]) / 2
    middle -= _TURN * np.round(middle / _TURN)
    nearness = seen.line[0, wall] * np.cos(middle)[sector] + seen.line[1, wall] * np.sin(middle)[sector]
    elevation = np.arctan(nearness * seen.above_m[wall])
    # Of the walls in front of the flame, only the highest matters: it is put first, whatever its distance.
    rank = np.where(seen.is_in_front[wall], -2 - elevation, np.pi / 2 - np.arctan(nearness))
    order = np.argsort(_TURN * sector + rank)
    skyline = np.maximum.accumulate((_TURN * sector + elevation)[order])
    shown = order[np.diff(skyline, prepend=-np.inf) > 0]
    wall, sector = wall[shown], sector[shown]
    before = np.where(np.diff(sector, prepend=-1) == 0, np.roll(wall, 1), -1)
    # Neighbouring sectors with the same two walls make one cell.
    order = np.argsort(shown)
    wall, before, sector = wall[order], before[order], sector[order]
    opens = np.ones(len(wall), dtype=bool)
    opens[1:] = (wall[1:] != wall[:-1]) | (before[1:] != before[:-1]) | (sector[1:] != sector[:-1] + 1)
    return wall[opens], before[opens], cuts[sector[opens]], cuts[sector[np.roll(opens, -1)] + 1]
