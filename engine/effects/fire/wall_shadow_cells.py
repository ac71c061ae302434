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

_END_ON_M2 = 1e-9  # a wall whose triangle with the target is smaller hides nothing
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
    firsts: np.ndarray  # for each target
    counts: np.ndarray

    def hidden_parts(self, sides: np.ndarray, views: np.ndarray, targets: np.ndarray) -> FlameFaces:
        """The parts of a flame's sides that lie in the cells, as faces that count negatively.

        `sides` are parallelograms of shape (3, sides, 4), whose first edge is level. Each has a view, which its parts
        keep, and a target.
        """
        side, step = runs_of(self.counts[targets])
        cell = self.firsts[targets][side] + step
        x, y, z, offset = self.planes.take(cell, axis=2)
        first = sides[:, :, 0]
        spans = first, sides[:, :, 1] - first, sides[:, :, 3] - first
        corner, along, down = (part.take(side, axis=1) for part in spans)
        highest = x * corner[0] + y * corner[1] + z * corner[2] + offset
        highest += np.maximum(0, x * along[0] + y * along[1]) + np.maximum(0, x * down[0] + y * down[1] + z * down[2])
        met = (highest.min(axis=0) > 0).nonzero()[0]
        side, cell = side[met], cell[met]
        parts = FlameFaces.alike(sides[:, :, ::-1].take(side, axis=1), np.arange(len(side)))
        for planes in self.planes.take(cell, axis=2).transpose(1, 0, 2):
            parts = parts.clipped(planes)
        return FlameFaces(parts.corners, parts.sizes, views[side[parts.targets]])


@dataclass(frozen=True)
class _SeenWalls:
    """Pairs of a target and a wall, which runs anticlockwise round that target from `start` to `end`."""

    target: np.ndarray
    start: Numbers  # azimuths, see _TURN
    end: Numbers
    line: np.ndarray  # (2, pairs): its dot product with a point of the wall is 1
    above_m: Numbers  # the wall's top, above the target
    is_in_front: np.ndarray  # of all the flame that is seen under its top


def shadow_cells(walls: Segments, tops_m: Numbers, flame: FlameBounds, points: Points, heights: Numbers) -> ShadowCells:
    """The cells of targets at these points and heights. Walls that can hide nothing of the flame have none."""
    seen = _seen_walls(walls, tops_m, flame, points, heights)
    wall, before, start, end = _visible_parts(seen)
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
    return ShadowCells(planes, counts.cumsum() - counts, counts)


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
    pair = pair[order]
    return _SeenWalls(target[pair], start[order], end[order], line[:, pair], above_m[pair], is_in_front[pair])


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


def _crossings(seen: _SeenWalls) -> Numbers:
    """The azimuths in which two walls change places: in distance, or in the elevation of their tops."""
    following = np.arange(1, len(seen.start) + 1)
    one, step = runs_of(np.searchsorted(seen.start, seen.end) - following)
    other = following[one] + step
    opening, closing = seen.start[other], np.minimum(seen.end[one], seen.end[other])
    found = []
    for x, y in (seen.line, seen.line * seen.above_m):
        level = np.arctan2(x[other] - x[one], y[one] - y[other]) + _TURN * seen.target[one]
        azimuth = opening + (level - opening) % np.pi
        found.append(azimuth[azimuth < closing])
    return np.concatenate(found)


def _visible_parts(seen: _SeenWalls) -> tuple[np.ndarray, np.ndarray, Numbers, Numbers]:
    """For each cell: its wall, the wall before it or −1, and its first and last azimuths."""
    cuts = np.unique(np.concatenate([seen.start, seen.end, _crossings(seen)]))
    first = np.searchsorted(cuts, seen.start)
    wall, step = runs_of(np.searchsorted(cuts, seen.end) - first)
    sector = first[wall] + step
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
