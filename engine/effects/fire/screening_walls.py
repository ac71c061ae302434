"""A filter for the walls that may lie between each target and a flame: a view factor's cost is quadratic in
its walls.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.shapes import cross, distance_to_segment
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments

_MAX_CORNERS = 16
_FEW_WALLS = 4  # in front of a target: above this, walls hidden by other walls are filtered out
_PAIRS_AT_ONCE = 3000  # of a target and a wall: their slices stay in the processor's cache
_TOUCHING = 1e-7  # of the hull: a wall that ends on it is still apart
_SLICES = 12  # of a target's view of the flame


def convex_bound(footprint: Geometry) -> Points:
    """The corners of a convex polygon around the footprint, 16 at most."""
    corners = shapely.get_coordinates(footprint.convex_hull)[:-1]
    if len(corners) <= _MAX_CORNERS:
        return corners
    angles = np.arange(_MAX_CORNERS + 1) * 2 * np.pi / _MAX_CORNERS
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = ((corners - corners[0]) @ normals.T).max(axis=0)
    pairs = np.stack([normals[:-1], normals[1:]], axis=1)
    return corners[0] + np.linalg.solve(pairs, np.column_stack([reach[:-1], reach[1:]])[..., None])[..., 0]


@dataclass(frozen=True)
class ScreeningWalls:
    """Straight walls around a convex flame."""

    hull: Points
    walls: Segments
    tops_m: Numbers
    is_apart: np.ndarray  # from the hull
    shades: np.ndarray  # for each wall, two half-planes a x + b y + c ≥ 0 out of which it hides nothing

    @classmethod
    def round(cls, hull: Points, walls: Segments, tops_m: Numbers) -> ScreeningWalls:
        """The walls around a hull. Each wall's shade is swept by every direction from the flame to that wall."""
        core = hull + (hull.mean(axis=0) - hull) * _TOUCHING
        is_apart = ~shapely.intersects(shapely.polygons(core), shapely.linestrings(walls))
        ways = (walls[:, :, None] - core).reshape(len(walls), 2 * len(hull), 2)
        mean = ways.mean(axis=1, keepdims=True)
        angles = np.arctan2(cross(mean, ways), (mean * ways).sum(axis=2)) + np.arctan2(mean[..., 1], mean[..., 0])
        inward = np.column_stack([angles.min(axis=1) + np.pi / 2, angles.max(axis=1) - np.pi / 2])
        normals = np.stack([np.cos(inward), np.sin(inward)], axis=-1)
        levels = ((walls - hull[0])[:, None] * normals[:, :, None]).sum(axis=3).min(axis=2, keepdims=True)
        return cls(hull, walls, tops_m, is_apart, np.dstack([normals, 1e-6 - levels]) * is_apart[:, None, None])

    def only(self, kept: np.ndarray) -> ScreeningWalls:
        return ScreeningWalls(self.hull, self.walls[kept], self.tops_m[kept], self.is_apart[kept], self.shades[kept])

    def before(self, targets: Points, eyes_m: Numbers) -> tuple[np.ndarray, np.ndarray]:
        """Each pair of a target and a wall that may screen it, as two arrays of indices, in the targets' order."""
        hull, walls, targets = (points - self.hull[0] for points in (self.hull, self.walls, targets))
        # A wall's line must part the target from some of the flame.
        courses = walls[:, 1] - walls[:, 0]
        normals, levels = courses[:, ::-1] * (-1, 1), cross(courses, walls[:, 0])[:, None]
        of_hull, is_left = _matrix_product(normals, hull.T) - levels, _matrix_product(normals, targets.T) > levels
        kept = (is_left & (of_hull.min(axis=1) < 0)[:, None]) | (~is_left & (of_hull.max(axis=1) > 0)[:, None])
        for shade in self.shades.transpose(1, 0, 2):
            kept &= _matrix_product(shade, targets.T) >= -shade[:, 2:]
        target, wall = kept.T.nonzero()
        counts = np.bincount(target, minlength=len(targets))
        if len(pairs := np.flatnonzero((counts > _FEW_WALLS)[target])):
            hidden = []
            for own in np.array_split(pairs, 1 + len(pairs) // _PAIRS_AT_ONCE):
                crowded, view = np.unique(target[own], return_inverse=True)
                above_m = self.tops_m[wall[own]] - eyes_m[target[own]]
                slices = _Slices(hull, targets[crowded])
                hidden.append(own[slices.hidden(view, walls[wall[own]], above_m, self.is_apart[wall[own]])])
            target, wall = (np.delete(column, np.concatenate(hidden)) for column in (target, wall))
        return target, wall


class _Slices:
    """The view that each target has of a convex flame, cut by a few directions: the first axis of each array."""

    def __init__(self, hull: Points, targets: Points) -> None:
        ahead, offsets = hull.mean(axis=0) - targets, hull[:, None] - targets
        turns = np.arctan2(cross(ahead, offsets), (ahead * offsets).sum(axis=2))
        self._targets, self._widths = targets, np.ptp(turns, axis=0) / _SLICES
        self._is_outside = self._widths < (np.pi - 1e-6) / _SLICES
        start = np.arctan2(ahead[:, 1], ahead[:, 0]) + turns.min(axis=0)
        angles = start + np.arange(_SLICES + 1)[:, None] * self._widths
        self._x, self._y = np.cos(angles), np.sin(angles)
        # A ray is in the hull once it has crossed the line of each near side.
        courses = (np.roll(hull, -1, axis=0) - hull)[:, None]
        depths = cross(offsets, courses)
        is_near = depths * cross(hull[:, None] - hull.mean(axis=0), courses) < 0
        closing = (self._x[:, None] * courses[..., 1] - self._y[:, None] * courses[..., 0]) * np.sign(depths)
        self._flame_m = (is_near * np.abs(depths) / np.maximum(closing, 1e-9)).max(axis=1)

    def hidden(self, view: np.ndarray, walls: Segments, above_m: Numbers, is_apart: np.ndarray) -> np.ndarray:
        """For pairs of a view, in order, and a wall: whether in each slice some other wall hides all that it could."""
        a, b = (walls[:, end] - self._targets[view] for end in (0, 1))
        area = cross(a, b)
        a, b = np.where(area[:, None] > 0, a, b), np.where(area[:, None] > 0, b, a)
        x, y, area, course = self._x[:, view], self._y[:, view], np.maximum(np.abs(area), 1e-9), b - a
        after_start, before_end = a[:, 0] * y - a[:, 1] * x >= 0, b[:, 1] * x - b[:, 0] * y >= 0
        nearness = x * (course[:, 1] / area) - y * (course[:, 0] / area)
        rise = nearness * np.maximum(above_m, 0)
        # A wall that stands apart from the flame, and before it at both edges of a slice, is so all across it.
        sure = rise * (after_start & before_end & (nearness * self._flame_m[:, view] > 1) & is_apart)
        firsts = np.flatnonzero(np.diff(view, prepend=-1))
        skyline = np.maximum.reduceat(np.minimum(sure[:-1], sure[1:]), firsts, axis=1)[:, view]
        is_beside = ~(after_start[:-1] | after_start[1:]) | ~(before_end[:-1] | before_end[1:])
        steepest = np.maximum(above_m, 0) / np.maximum(distance_to_segment(*-a.T, *course.T), 1e-9)
        highest = np.minimum(np.maximum(rise[:-1], rise[1:]) / np.cos(self._widths[view] / 2), steepest)
        return (is_beside | (highest < skyline * (1 - 1e-9))).all(axis=0) & self._is_outside[view]


def _matrix_product(rows: Points, columns: np.ndarray) -> np.ndarray:
    """The matrix product, without the threads that BLAS would start."""
    return rows[:, :1] * columns[0] + rows[:, 1:2] * columns[1]
