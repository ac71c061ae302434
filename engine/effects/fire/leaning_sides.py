"""The sides of a leaning flame that its targets see. A *view* is a target and one axis of the flame."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.type_aliases import Numbers
from .flame_faces import FlameFaces


@dataclass(frozen=True)
class Sides:
    """Parallelograms, in metres from their target. Each rises along its view's axis from a level foot."""

    view: np.ndarray  # of each side
    start: np.ndarray  # (2, sides): of its foot, which has the flame on its left
    end: np.ndarray
    foot_m: Numbers  # for each view: the height of the flame's base
    axes: np.ndarray  # (3, views)

    def of(self, is_chosen: np.ndarray) -> Sides:
        """The sides of some views, which keep their numbers."""
        return self.take(is_chosen[self.view].nonzero()[0])

    def take(self, sides: np.ndarray) -> Sides:
        return Sides(self.view[sides], self.start.take(sides, 1), self.end.take(sides, 1), self.foot_m, self.axes)

    def corners(self) -> np.ndarray:
        """Of shape (3, sides, 4), clockwise as the target sees them."""
        corners = np.empty((3, len(self.view), 4))
        corners[:2, :, 3], corners[:2, :, 2], corners[2, :, 2:] = self.start, self.end, self.foot_m[self.view, None]
        corners[:, :, :2] = corners[:, :, :1:-1] + self.axes.take(self.view, axis=1)[:, :, None]
        return corners

    def faces(self) -> FlameFaces:
        return FlameFaces.alike(self.corners(), self.view)

    def irradiance(self) -> np.ndarray:
        """That of `faces` for each view, without the slanted edges between two sides, which cancel out."""
        count, foot_m, axis = len(self.foot_m), self.foot_m[self.view], self.axes.take(self.view, axis=1)
        (x, y), (u, v) = self.start, self.end - self.start
        at_foot, foot_turn = _level_edge(x, y, foot_m, u, v)
        at_top, top_turn = _level_edge(x + axis[0], y + axis[1], foot_m + axis[2], u, v)
        level = at_top * (foot_m + axis[2]) - at_foot * foot_m
        parts = -level * v, level * u, at_top * top_turn - at_foot * foot_turn
        is_joined = np.zeros(len(x) + 1, dtype=bool)  # to the side before
        is_joined[1:-1] = (self.view[1:] == self.view[:-1]) & (x[1:] == self.end[0, :-1]) & (y[1:] == self.end[1, :-1])
        first, last = (~is_joined[:-1]).nonzero()[0], (~is_joined[1:]).nonzero()[0]
        if not len(first):
            return np.zeros((3, count))
        ends = np.empty((3, 2, len(first)))
        ends[:2, 0], ends[:2, 1], ends[2] = self.start.take(first, 1), self.end.take(last, 1), foot_m[first]
        slanted = _slanted_edge(ends, axis.take(first, axis=1)[:, None])
        by_run = (np.add.reduceat(part, first) + edge[0] - edge[1] for part, edge in zip(parts, slanted))
        return np.array([np.bincount(self.view[first], part, count) for part in by_run]) / (2 * np.pi)


def _level_edge(x: Numbers, y: Numbers, z: Numbers, u: Numbers, v: Numbers) -> tuple[Numbers, Numbers]:
    """For edges from (x, y, z) along (u, v, 0): their angle over the length of their normal, and its upward part."""
    turn = x * v - y * u
    sine = np.sqrt(z * z * (u * u + v * v) + turn * turn) + 1e-30
    return np.arctan2(sine, x * (x + u) + y * (y + v) + z * z) / sine, turn


def _slanted_edge(starts: np.ndarray, courses: np.ndarray) -> list[np.ndarray]:
    """The angle that each edge spans, times its unit normal."""
    (x, y, z), (u, v, w) = starts, courses
    normal = y * w - z * v, z * u - x * w, x * v - y * u
    sine = np.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) + 1e-30
    weight = np.arctan2(sine, x * (x + u) + y * (y + v) + z * (z + w)) / sine
    return [weight * part for part in normal]
