"""The view factor of a footprint's prism along a slanted axis, among walls.

Each side that a target sees is a parallelogram, from which the shadows of walls are cut: the view factor is exact.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.shapes import segments_of
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments
from ...messages.log import Log
from .flame_faces import NARROW, FlameFaces
from .leaning_sides import Sides
from .screening_walls import convex_bound
from .upright_wall_shadows import nearest_sides
from .wall_shadow_cells import ShadowCells

_PAIRS_AT_ONCE = 60_000  # of a side and a shadow
_VIEW_COST = 4  # of a view itself, in such pairs
# Of an outline: the point that sees each, and its ends. Here, points have the shape (2, points).
_Stretches = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True)
class _Rings:
    """Closed outlines, with the flame on their left."""

    edges: Segments
    hollow: float = math.inf  # what their convex hull adds to their area, as a share of it

    @classmethod
    def of(cls, ring: Geometry) -> _Rings:
        area = shapely.polygons(ring)
        return cls(segments_of(ring), area.convex_hull.area / area.area - 1)

    @property
    def is_convex(self) -> bool:
        """Whether no side hides much of another."""
        return self.hollow <= 1e-4

    def enclose(self, points: np.ndarray) -> np.ndarray:
        (ax, ay), (bx, by) = self.edges[:, 0].T, self.edges[:, 1].T
        x, y = points[:, :, None]
        is_left = (bx - ax) * (y - ay) > (by - ay) * (x - ax)
        return np.count_nonzero(((ay > y) != (by > y)) & (is_left == (by > ay)), axis=1) % 2 == 1

    def seen_from(self, points: np.ndarray, chosen: np.ndarray) -> _Stretches:
        """The stretches that some of the points see."""
        if not self.is_convex and len(chosen):
            target, starts, ends = nearest_sides(self.edges, points[:, chosen].T)
            return chosen[target], starts.T, ends.T
        starts, ends = np.ascontiguousarray(self.edges.transpose(1, 2, 0))
        (u, v), (x, y) = ends - starts, (points[:, chosen] - starts[:, :1])[:, :, None]
        offsets = starts - starts[:, :1]
        is_facing = x * v - y * u > offsets[0] * v - offsets[1] * u
        target, side = np.divmod(np.flatnonzero(is_facing), len(u))
        return chosen[target], starts.take(side, axis=1), ends.take(side, axis=1)


class Outline:
    """A footprint, and which of its sides a target sees: from outside no hole shows, and from a hole nothing else."""

    def __init__(self, footprint: Geometry) -> None:
        self.hull = convex_bound(footprint)
        self.whole = _Rings(segments_of(footprint))
        self.shell, self._holes = self.whole, list[_Rings]()
        if len(footprint.geoms) == 1:
            self.shell, *self._holes = map(_Rings.of, shapely.get_rings(footprint.geoms[0]))

    def is_outside_convex(self, points: Points) -> np.ndarray:
        """Whether each point, which is off the footprint, sees a convex one."""
        if self.shell.is_convex and self._holes:
            return ~self.shell.enclose(points.T)
        return np.full(len(points), self.shell.is_convex)

    def seen_from(self, points: np.ndarray, is_level: np.ndarray) -> tuple[_Stretches, np.ndarray]:
        """The stretches that the points see, and the indices of those in the flame, which must be level with it."""
        if self.shell.hollow < 1e-9:  # a point that no side faces is inside
            found = [self.shell.seen_from(points, np.arange(len(is_level)))]
            is_enclosed = np.bincount(found[0][0], minlength=len(is_level)) == 0
        else:
            is_enclosed = self.shell.enclose(points)
            found = [self.shell.seen_from(points, np.flatnonzero(~is_enclosed))]
        inside = is_enclosed.nonzero()[0]
        if not len(inside) or (self.shell.is_convex and not self._holes):
            return found[0], inside[is_level[inside]]
        for hole in self._holes:
            is_in_hole = hole.enclose(points[:, inside])
            found.append(hole.seen_from(points, inside[is_in_hole]))
            inside = inside[~is_in_hole]
        found.append(self.whole.seen_from(points, inside[~is_level[inside]]))
        target, starts, ends = (np.concatenate(parts, axis=-1) for parts in zip(*found))
        return (target, starts, ends), inside[is_level[inside]]


@dataclass(frozen=True)
class Targets:
    """Targets round a flame, with all that does not depend on the wind."""

    outline: Outline
    points: Points
    above_m: Numbers  # the target's height above the flame's base
    may_tilt: bool
    sees_convex: np.ndarray
    shadows: ShadowCells | None
    log: Log

    def view_factors(self, target: np.ndarray, axes: np.ndarray, least: Numbers, enough: Numbers) -> Numbers:
        """The view factor of each pair of a target and an axis of the flame; −1 if even the open gives under `least`.

        `axes` has the shape (3, pairs). Above `enough`, a view factor may be too low.
        """
        sides = np.where(self.sees_convex[target], len(self.outline.shell.edges) // 2, len(self.outline.whole.edges))
        pairs = sides * (1 + self.shadows.counts[target]) if self.shadows else sides
        batch = np.cumsum(pairs + _VIEW_COST) // _PAIRS_AT_ONCE
        cuts = [0, *(np.flatnonzero(np.diff(batch)) + 1), len(target)]
        spans = [slice(start, end) for start, end in zip(cuts, cuts[1:]) if end > start]
        return np.concatenate([[], *(self._views(target[s], axes[:, s], least[s], enough[s]) for s in spans)])

    def _views(self, target: np.ndarray, axes: np.ndarray, least: Numbers, enough: Numbers) -> Numbers:
        self.log.check()
        points, above_m = self.points[target].T, self.above_m[target]
        # Slid along the axis to the flame's base, a target sees the same sides, and they are upright.
        share = above_m / axes[2]
        (view, starts, ends), within = self.outline.seen_from(points - share * axes[:2], (share >= 0) & (share <= 1))
        places = points.take(view, axis=1)
        sides = Sides(view, starts - places, ends - places, -above_m, axes)
        total = sides.irradiance()
        is_shaded = self.shadows.counts[target] > 0 if self.shadows else np.zeros(len(target), dtype=bool)
        factors = self._facing_best(target, sides, None, total, np.where(is_shaded, least, enough))
        factors[factors < least] = -1
        is_shaded &= factors >= 0
        if self.shadows and is_shaded.any():  # walls can only lower the view factor
            hidden = self.shadows.hidden_parts(sides.of(is_shaded), target)
            total += hidden.irradiance(len(target))
            factors[is_shaded] = self._facing_best(target, sides, hidden, total, enough, is_shaded)[is_shaded]
        factors[within] = 1.0
        return factors

    def _facing_best(
        self,
        target: np.ndarray,
        sides: Sides,
        hidden: FlameFaces | None,
        total: np.ndarray,
        enough: Numbers,
        is_wanted: np.ndarray | bool = True,
    ) -> Numbers:
        """The view factors, from the irradiance vectors. Only a target that the flame may surround need be turned."""
        total[2] *= self.may_tilt
        factors = np.sqrt((total * total).sum(axis=0))
        view = (is_wanted & (factors < enough)).nonzero()[0]
        own, normal, axis = target[view], total[:, view] / (factors[view] + 1e-30), sides.axes[:, view]
        cosine = np.where(self.sees_convex[own] & self.may_tilt, 0, NARROW)
        corners = self.outline.hull.T[:, :, None] - self.points[own].T[:, None]
        is_wide = np.zeros(len(view), dtype=bool)
        for shift in (0 * axis, axis):  # the hull at the flame's base, and at its top
            x, y, z = corners[0] + shift[0], corners[1] + shift[1], sides.foot_m[view] + shift[2]
            ahead = x * normal[0] + y * normal[1] + z * normal[2]
            is_wide |= (ahead < cosine * np.sqrt(x * x + y * y + z * z)).any(axis=0)
        if len(wide := view[is_wide]):
            is_chosen = np.zeros(len(target), dtype=bool)
            is_chosen[wide] = True
            faces = sides.of(is_chosen).faces()
            faces = (faces if hidden is None else FlameFaces.joined([faces, hidden])).of(wide, len(target))
            factors[wide] = faces.view_factors(len(wide), self.may_tilt, self.sees_convex[target[wide]])
        return factors
