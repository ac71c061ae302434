"""The search for the height at which a target receives most from a flame.

The flux may have several peaks: one from calm air, one from the wind, and one over each wall.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...geometry.type_aliases import Numbers, Points

_STEPS, _HALVINGS = 12, 8
_FLAT = 0.998  # a peak is climbed no further once the heights on both sides of it get this share
_GROWTH = 0.25  # of the height above the flame: a tall wall's top makes a sharp peak there
_RIVAL = 0.8  # another peak is climbed too if it has this share of the best


def heights_to_try(low_m: float, top_m: float, flame_m: float) -> Numbers:
    """Regular steps as far as the top of the flame, and steps that grow above it."""
    step_m, heights = flame_m / _STEPS, [low_m]
    while heights[-1] < top_m:
        heights.append(min(top_m, heights[-1] + max(step_m, _GROWTH * (heights[-1] - flame_m))))
    return np.array(heights)


def highest_flux(
    flux_at: Callable[[Points, Numbers], Numbers], points: Points, heights: Numbers, enough: float
) -> Numbers:
    """The highest flux of each point between the first and the last height. Above `enough`, it may be too low."""
    tried = flux_at(points.repeat(len(heights), axis=0), np.tile(heights, len(points))).reshape(-1, len(heights))
    found, padded = tried.max(axis=1), np.pad(tried, ((0, 0), (1, 1)))
    point, peak = np.nonzero((tried > padded[:, :-2]) & (tried >= padded[:, 2:]))
    steps_m = np.diff(heights, prepend=heights[0], append=heights[-1])
    height_m, top, step_m = heights[peak], tried[point, peak], np.maximum(steps_m[peak], steps_m[peak + 1])
    is_sharp = np.ones(len(point), dtype=bool)
    for halving in range(_HALVINGS):
        # Each halving can gain about half as much as the last.
        hopeful = is_sharp & (top >= _RIVAL ** (0.5**halving) * found[point]) & (found[point] < enough)
        if not hopeful.any():
            break
        point, height_m, top, step_m = point[hopeful], height_m[hopeful], top[hopeful], step_m[hopeful] / 2
        row_m = np.clip(height_m[:, None] + step_m[:, None] * [0, -1, 1], heights[0], heights[-1])
        row, way = np.nonzero(row_m != height_m[:, None])
        flux = top[:, None].repeat(3, axis=1)
        flux[row, way] = flux_at(points[point[row]], row_m[row, way])
        height_m, top = row_m[np.arange(len(point)), flux.argmax(axis=1)], flux.max(axis=1)
        is_sharp = flux.min(axis=1) < _FLAT * top
        np.maximum.at(found, point, top)
    return found
