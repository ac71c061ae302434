"""Which walls may stand between each target and a flame. The cost of a view grows with the square of its walls."""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry.kinds import Geometry, Numbers, Points, Segments
from ..geometry.shapes import cross

_MOST_CORNERS = 16


def hull_of(footprint: Geometry) -> Points:
    """The corners of a convex polygon round it, and not many."""
    corners = shapely.get_coordinates(footprint.convex_hull)[:-1]
    if len(corners) <= _MOST_CORNERS:
        return corners
    angles = np.arange(_MOST_CORNERS + 1) * 2 * np.pi / _MOST_CORNERS
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = ((corners - corners[0]) @ normals.T).max(axis=0)
    pairs = np.stack([normals[:-1], normals[1:]], axis=1)
    return corners[0] + np.linalg.solve(pairs, np.column_stack([reach[:-1], reach[1:]])[..., None])[..., 0]


def between(hull: Points, walls: Segments, tops_m: Numbers, targets: Points) -> tuple[np.ndarray, np.ndarray]:
    """How many each target has; and a row of their indices for each, from those that hide most, filled up with −1."""
    middle = hull.mean(axis=0)
    hull, walls, targets = hull - middle, walls - middle, targets - middle
    heading, offsets = np.arctan2(-targets[:, 1], -targets[:, 0]), hull - targets[:, None]
    turns = np.arctan2(cross(-targets[:, None], offsets), -(offsets * targets[:, None]).sum(axis=2))
    right, left = turns.min(axis=1), turns.max(axis=1)

    # A wall's line must part the target from some of the flame.
    courses = walls[:, 1] - walls[:, 0]
    normals, levels = np.stack([-courses[:, 1], courses[:, 0]]), cross(courses, walls[:, 0])
    of_hull, side = hull @ normals - levels, _along(targets, normals) > levels
    kept = np.where(side, of_hull.min(axis=0) < 0, of_hull.max(axis=0) > 0)
    # And it must not lie wholly to one side of the view, or beyond the flame.
    is_within = (left - right > np.pi - 1e-6)[:, None]
    for angle, bounds in (
        (heading + left + np.pi / 2, targets),
        (heading + right - np.pi / 2, targets),
        (heading, None),
    ):
        outward = np.column_stack([np.cos(angle), np.sin(angle)])
        limit = _along(outward, hull.T).max(axis=1) if bounds is None else (outward * bounds).sum(axis=1)
        nearest = np.minimum(_along(outward, walls[:, 0].T), _along(outward, walls[:, 1].T))
        kept &= (nearest <= limit[:, None] + 1e-6) | is_within

    target, wall = np.nonzero(kept)
    counts = np.bincount(target, minlength=len(targets))
    if counts.max() > 2:
        ends, ahead = walls[wall] - targets[target, None], -targets[target, None]
        seen = np.arctan2(cross(ahead, ends), (ahead * ends).sum(axis=2)).clip(right[target, None], left[target, None])
        gap_m = np.abs(cross(ends[:, 0], ends[:, 1])) / np.hypot(*courses[wall].T) + np.hypot(*ends.mean(axis=1).T)
        hidden = np.abs(seen[:, 1] - seen[:, 0]) * tops_m[wall] / (gap_m + 1)
        wall = wall[np.argsort(target + 1 / (2 + hidden))]
    chosen = np.full((len(targets), counts.max()), -1)
    chosen[target, np.arange(len(target)) - (np.cumsum(counts) - counts)[target]] = wall
    return counts, chosen


def _along(rows: Points, columns: np.ndarray) -> np.ndarray:
    """Their product as matrices, without the threads that a library of algebra would start."""
    return rows[:, :1] * columns[0] + rows[:, 1:] * columns[1]
