"""The view factor of a footprint's prism along a slanted axis, among walls.

Each side that a target sees is a parallelogram, from which the shadows of walls are cut: the view factor is exact.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.shapes import cross, segments_of
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments
from ...messages.log import Log
from .flame_faces import FlameFaces
from .upright_wall_shadows import nearest_sides
from .wall_shadow_cells import ShadowCells

_PAIRS_AT_ONCE = 20_000  # of a side and a shadow: they stay in the processor's cache
_Stretches = tuple[np.ndarray, Points, Points]  # of an outline: the target that sees each, and its ends


@dataclass(frozen=True)
class _Rings:
    """Closed outlines, with the flame on their left."""

    edges: Segments
    is_convex: bool  # no side hides another

    @classmethod
    def of(cls, ring: Geometry) -> _Rings:
        area = shapely.polygons(ring)
        return cls(segments_of(ring), area.convex_hull.area <= area.area * (1 + 1e-4))

    def enclose(self, points: Points) -> np.ndarray:
        (ax, ay), (bx, by) = self.edges[:, 0].T, self.edges[:, 1].T
        x, y = points[:, :1], points[:, 1:]
        is_left = (bx - ax) * (y - ay) > (by - ay) * (x - ax)
        return np.count_nonzero(((ay > y) != (by > y)) & (is_left == (by > ay)), axis=1) % 2 == 1

    def seen_from(self, points: Points, chosen: np.ndarray) -> _Stretches:
        """The stretches that some of the points see."""
        if self.is_convex or not len(chosen):
            starts, ends = self.edges[:, 0], self.edges[:, 1]
            target, side = np.nonzero(cross(ends - starts, points[chosen, None] - starts) < 0)
            return chosen[target], starts[side], ends[side]
        target, starts, ends = nearest_sides(self.edges, points[chosen])
        return chosen[target], starts, ends


class Outline:
    """A footprint, and which of its sides a target sees: from outside no hole shows, and from a hole nothing else."""

    def __init__(self, footprint: Geometry) -> None:
        self._whole = _Rings(segments_of(footprint), False)
        self.shell, *self._holes = [self._whole]
        if len(footprint.geoms) == 1:
            self.shell, *self._holes = map(_Rings.of, shapely.get_rings(footprint.geoms[0]))

    def is_outside_convex(self, points: Points) -> np.ndarray:
        """Whether each point, which is off the footprint, sees a convex one."""
        if self.shell.is_convex and self._holes:
            return ~self.shell.enclose(points)
        return np.full(len(points), self.shell.is_convex)

    def seen_from(self, points: Points, is_level: np.ndarray) -> tuple[_Stretches, np.ndarray]:
        """The stretches that the points see, and the indices of those in the flame, which must be level with it."""
        is_enclosed = self.shell.enclose(points)
        found, inside = [self.shell.seen_from(points, np.flatnonzero(~is_enclosed))], np.flatnonzero(is_enclosed)
        if not len(inside):
            return found[0], inside
        for hole in self._holes:
            is_in_hole = hole.enclose(points[inside])
            found.append(hole.seen_from(points, inside[is_in_hole]))
            inside = inside[~is_in_hole]
        if self._holes or not self.shell.is_convex:
            found.append(self._whole.seen_from(points, inside[~is_level[inside]]))
        target, starts, ends = map(np.concatenate, zip(*found))
        return (target, starts, ends), inside[is_level[inside]]


@dataclass(frozen=True)
class Targets:
    """Targets round a flame, with all that does not depend on the wind."""

    outline: Outline
    points: Points
    above_m: Numbers  # the flame's base
    may_tilt: bool
    sees_convex: np.ndarray
    shadows: ShadowCells | None
    log: Log

    def view_factors(self, target: np.ndarray, axes: np.ndarray, least: Numbers, enough: Numbers) -> Numbers:
        """The view factor of each pair of a target and an axis of the flame; −1 if even the open gives under `least`.

        Above `enough`, it may be too low.
        """
        pairs = len(self.outline.shell.edges) * (1 + (self.shadows.counts[target] if self.shadows else 0 * target))
        batch = np.cumsum(np.where(self.sees_convex[target], pairs // 2, pairs + 32)) // _PAIRS_AT_ONCE
        cuts = [0, *(np.flatnonzero(np.diff(batch)) + 1), len(target)]
        spans = [slice(start, end) for start, end in zip(cuts, cuts[1:]) if end > start]
        return np.concatenate([[], *(self._views(target[s], axes[s], least[s], enough[s]) for s in spans)])

    def _views(self, target: np.ndarray, axes: np.ndarray, least: Numbers, enough: Numbers) -> Numbers:
        self.log.check()
        points, above_m, count = self.points[target], self.above_m[target], len(target)
        # Slid along the axis to the flame's base, a target sees the same sides, and they are upright.
        share = above_m / axes[:, 2]
        slid = points - share[:, None] * axes[:, :2]
        (view, starts, ends), within = self.outline.seen_from(slid, (share >= 0) & (share <= 1))
        sides, places = np.empty((3, len(view), 4)), points.take(view, axis=0)
        sides[:2, :, 3], sides[:2, :, 2] = (starts - places).T, (ends - places).T
        sides[2, :, 2:] = -above_m[view, None]
        sides[:, :, :2] = sides[:, :, :1:-1] + axes.T.take(view, axis=1)[:, :, None]
        faces, sees_convex = FlameFaces.alike(sides, view), self.sees_convex[target]
        factors = faces.view_factors(count, self.may_tilt, sees_convex, enough)
        factors[factors < least] = -1
        if self.shadows:  # walls can only lower the view factor
            chosen = np.flatnonzero(factors[view] > 0)
            hidden = self.shadows.hidden_parts(sides.take(chosen, axis=1), view[chosen], target[view[chosen]])
            if len(walled := np.unique(hidden.targets)):
                shown = FlameFaces.joined([faces, hidden]).of(walled, count)
                factors[walled] = shown.view_factors(len(walled), self.may_tilt, sees_convex[walled], enough[walled])
        factors[within] = 1.0
        return factors
