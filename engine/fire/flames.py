"""A fire on the ground among its walls, and the flux that it sends to any point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ..geometry.ground import require_finite
from ..geometry.kinds import Geometry, Points, Segments
from ..geometry.shapes import POLYGON, area_of, cross, parts_of, segment_distances, segments_of
from ..messages.faults import InputError
from ..messages.text import Text, tr
from ..models.model import Flame
from ..models.thermal.fire import PERSON_M, transmissivity
from ..sources.walls import Wall
from .viewfactor import Scene, view_factors

F = TypeVar("F", bound="Fire")

ON_FOOTPRINT_M = 0.5
_PARALLEL = math.sin(math.radians(30))
_COLLINEAR_M = 0.002
_HEIGHT_STEPS, _HALVINGS = 12, 5
_SCRAP_M = 1.0  # of a wall inside the footprint: less is the slack of a drawing
_PAIRS_AT_ONCE = 130_000  # targets × vertices: enough for threads to gain, and little memory


@dataclass(frozen=True)
class Grain:
    """How finely the zones of a fire are sought."""

    stations: int = 20  # along a ray
    first_rays: int = 16  # in a width equal to the fire's reach
    rim_step_m: float = 0.2
    bend_m: float = 0.04  # the most that an outline may stray from the chord between two rays
    precision_m: float = 0.01  # along a ray
    cuts: int = 6  # of a stretch of ray in which the flux is not smooth
    few_rays: int = 100  # so few cost no less than many

    @property
    def margin_m(self) -> float:
        """Added all round, to cover these errors."""
        return self.bend_m + 0.07


class Fire:
    levels: tuple[float, ...] = ()  # if any, the flux need be exact only near these
    grain = Grain()

    def __init__(self, footprint: Geometry, flame: Flame, walls: Sequence[Wall] = ()) -> None:
        parts = parts_of(shapely.simplify(shapely.normalize(footprint), _COLLINEAR_M), POLYGON)
        self.footprint = area_of([orient(part) for part in parts])
        self.flame = flame
        self.edges = segments_of(self.footprint)
        hull = self.footprint.convex_hull
        self.is_convex = hull.area <= self.footprint.area * (1 + 1e-4)
        if flame.target_m > flame.height_m and not self.is_convex:
            raise InputError(
                tr(
                    "the target is above the flame, and would see far sides over near ones: lower target_m "
                    "to {height} m or less",
                    height=flame.height_m,
                )
            )
        self._breadth = hull.length / 2 if flame.may_tilt else 2 * float(shapely.minimum_bounding_radius(hull))
        self._sides, self._feet, self.screens, self._screen_heights = _place_walls(self.footprint, self.edges, walls)
        self.has_walls = bool(self._feet.any() or len(self.screens))
        self._scenes: dict[bytes, Scene] = {}

    @property
    def is_plain(self) -> bool:
        """Whether the flux only falls with distance."""
        return self.is_convex and not self.has_walls

    def with_walls(self, walls: Sequence[Wall]) -> Fire:
        return type(self)(self.footprint, self.flame, walls)

    def seeking(self: F, levels: Sequence[float]) -> F:
        """The same, for those who ask only where these thresholds are reached."""
        other = copy(self)
        other.levels = tuple(levels)
        return other

    def up_to(self, top_m: float) -> Fire:
        """The same, for a target of another height."""
        other = copy(self)
        other.flame = replace(self.flame, target_m=top_m)
        return other

    def credit(self, wall: Wall) -> tuple[bool, Text | None]:
        """Whether any of a wall counts, and why the rest does not."""
        if not wall.lines.intersects(self.footprint):
            return True, None
        reach_m = ON_FOOTPRINT_M + 2e-3
        lost_m = wall.lines.intersection(self.footprint.buffer(-reach_m, join_style="mitre")).length
        if not self.with_walls([wall]).has_walls:
            return False, Text(
                "wall {wall} earns no credit: it lies inside the footprint, and does not run along its edge within "
                "0.5 m. Move it onto the edge, or end the footprint at the wall",
                wall=wall.id,
            )
        if lost_m > _SCRAP_M:
            return True, Text(
                "wall {wall} earns no credit for the {length} m of it that lie over 0.5 m inside the footprint",
                wall=wall.id,
                length=round(lost_m, 1),
            )
        return True, None

    @property
    def corners(self) -> np.ndarray:
        """Where walls begin, end or turn."""
        steps = self._feet != np.roll(self._feet, 1)
        return np.unique(np.concatenate([self.screens.reshape(-1, 2), self._sides[steps, 0]]), axis=0)

    def ceiling(self, distance_m: np.ndarray) -> np.ndarray:
        """A flux that cannot be exceeded at a distance, from the solid angle that the flame can fill."""
        distance_m = np.maximum(distance_m, 1e-6)
        breadth = self._breadth if self.flame.may_tilt else np.minimum(self._breadth, 2 * distance_m)
        factor = np.minimum(1, breadth * self.flame.height_m / (np.pi * distance_m**2))
        return self.flame.power_kw_m2 * factor * transmissivity(distance_m, self.flame.humidity)

    def farthest_m(self, threshold: float) -> float:
        """A distance beyond which the threshold cannot be reached."""
        distances = np.geomspace(0.01, 1e6, 600)
        return float(distances[min(np.count_nonzero(self.ceiling(distances) >= threshold), len(distances) - 1)])

    def distance(self, points: Points) -> np.ndarray:
        """To the footprint; 0 inside it."""
        (ax, ay), (bx, by) = self.edges[:, 0].T, self.edges[:, 1].T
        x, y = points[:, :1], points[:, 1:]
        left = (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0
        inside = np.count_nonzero(((ay > y) != (by > y)) & (left == (by > ay)), axis=1) % 2 == 1
        return np.where(inside, 0.0, segment_distances(points, self.edges).min(axis=1))

    def flux(self, points: Points) -> np.ndarray:
        """In kW/m², the highest from a person's height up to the target's."""
        return self.highest_flux(points, self.flame.target_m)

    def highest_flux(self, points: Points, top_m: float) -> np.ndarray:
        """From a person's height up to `top_m`; at `top_m` alone if that is lower."""
        # An upright target receives more as it rises to the middle of the flame; in the open, it then receives less.
        middle = min(top_m, max(PERSON_M, self.flame.height_m / 2))
        if top_m <= PERSON_M or not (self.flame.may_tilt or (self.has_walls and top_m > middle)):
            return self.flux_at(points, middle)
        return self._peak(points, PERSON_M if self.flame.may_tilt else middle, top_m)

    def _peak(self, points: Points, low_m: float, top_m: float) -> np.ndarray:
        """Heights are tried at regular steps, then ever closer round the best."""
        step = max(self.flame.height_m, top_m - low_m) / _HEIGHT_STEPS
        heights = np.append(np.arange(low_m, top_m, step), top_m)
        tried = np.array([self.flux_at(points, height) for height in heights])
        best, found = heights[tried.argmax(axis=0)], tried.max(axis=0)
        lit = np.flatnonzero((found > 0) & (found < self.flame.power_kw_m2))
        for _ in range(_HALVINGS):
            step /= 2
            for height in (np.clip(best[lit] + way * step, low_m, top_m) for way in (-1, 1)):
                moved = height != best[lit]
                which, flux = lit[moved], self.flux_at(points[lit[moved]], height[moved])
                best[which] = np.where(flux > found[which], height[moved], best[which])
                found[which] = np.maximum(flux, found[which])
        return found

    def flux_at(self, points: Points, height_m: float | np.ndarray) -> np.ndarray:
        """At one height, or one for each point. Over the footprint it is the emissive power."""
        result = np.full(len(points), self.flame.power_kw_m2, dtype=float)
        if not len(points):
            return result
        scene, heights = self._scene(points), np.broadcast_to(height_m, len(points))
        size = max(64, _PAIRS_AT_ONCE // len(scene.vertices))
        for start in range(0, len(points), size):
            chunk = points[start : start + size]
            distance = self.distance(chunk)
            if len(outside := np.flatnonzero(distance > 1e-6)):
                factors = view_factors(scene, chunk[outside], heights[start + outside], self.flame.may_tilt)
                result[start + outside] *= factors * transmissivity(distance[outside], self.flame.humidity)
        return require_finite(result)

    def _scene(self, points: Points) -> Scene:
        """With only the walls that may stand between the flame and these points."""
        low = np.minimum(points.min(axis=0), self.edges[:, 0].min(axis=0))
        high = np.maximum(points.max(axis=0), self.edges[:, 0].max(axis=0))
        near = ((self.screens.max(axis=1) >= low) & (self.screens.min(axis=1) <= high)).all(axis=1)
        if (key := near.tobytes()) not in self._scenes:
            ends = np.concatenate([self._sides, self.screens[near]]).reshape(-1, 2)
            vertices, index = np.unique(ends, axis=0, return_inverse=True)
            edges = index.reshape(-1, 2)
            self._scenes[key] = Scene(
                vertices,
                edges[: len(self._sides)],
                self._feet,
                self.flame.height_m,
                edges[len(self._sides) :],
                self._screen_heights[near],
            )
        return self._scenes[key]


def _place_walls(footprint: Geometry, edges: Segments, walls: Sequence[Wall]) -> tuple[np.ndarray, ...]:
    """The flame's sides, with the height of wall on each; and the walls that stand apart, with their heights."""
    standing: list[list[tuple[float, float, float]]] = [[] for _ in edges]
    screens, heights = [np.empty((0, 2, 2))], []
    for wall in walls:
        pieces = segments_of(wall.lines)
        if wall.lines.distance(footprint) <= ON_FOOTPRINT_M + 1e-3:
            free = []
            for piece in pieces:
                spans = _spans_on(piece, edges)
                for edge, on_edge, _ in spans:
                    standing[edge].append((*on_edge, wall.height_m))
                free += _apart(piece, [on_wall for _, _, on_wall in spans], edges)
            pieces = segments_of(shapely.difference(shapely.linestrings(free), footprint)) if free else pieces[:0]
        screens.append(pieces)
        heights += [wall.height_m] * len(pieces)
    sides, feet = [], []
    for (a, b), spans_on_edge in zip(edges, standing):
        length = math.dist(a, b)
        cuts = sorted({round(end, 3) for span in spans_on_edge for end in span[:2] if 0.005 < end < length - 0.005})
        points = [a, *(a + (b - a) * cut / length for cut in cuts), b]
        for index, (start, end) in enumerate(zip([0, *cuts], [*cuts, length])):
            sides.append(points[index : index + 2])
            feet.append(max((h for near, far, h in spans_on_edge if near <= (start + end) / 2 <= far), default=0.0))
    return np.array(sides), np.array(feet), np.concatenate(screens), np.array(heights)


def _spans_on(piece: np.ndarray, edges: Segments) -> list[tuple[int, tuple[float, float], tuple[float, float]]]:
    """Where a straight wall runs along an edge: the edge, the metres along it, and the shares of the wall."""
    lengths = np.hypot(*(edges[:, 1] - edges[:, 0]).T)
    units = (edges[:, 1] - edges[:, 0]) / lengths[:, None]
    offset, course = piece[0] - edges[:, 0], piece[1] - piece[0]
    along, d_along, across, d_across = (
        (offset * units).sum(axis=1),
        units @ course,
        cross(units, offset),
        cross(units, course),
    )
    low, high = np.zeros(len(edges)), np.ones(len(edges))
    reach = ON_FOOTPRINT_M + 1e-3
    for start, slope, least, most in ((along, d_along, 0, lengths), (across, d_across, -reach, reach)):
        slope = np.where(np.abs(slope) < 1e-12, 1e-12, slope)
        first, last = (least - start) / slope, (most - start) / slope
        low, high = np.maximum(low, np.minimum(first, last)), np.minimum(high, np.maximum(first, last))
    found = np.flatnonzero((high > low) & (np.abs(d_across) <= _PARALLEL * math.hypot(*course)))
    ends = np.sort(along[:, None] + d_along[:, None] * np.column_stack([low, high]), axis=1)
    # A wall drawn a little inside the outline falls short of its corners by as much.
    slack = np.abs(across + d_across * (low + high) / 2) + 0.005
    ends[:, 0], ends[:, 1] = (
        np.where(ends[:, 0] < slack, 0, ends[:, 0]),
        np.where(ends[:, 1] > lengths - slack, lengths, ends[:, 1]),
    )
    return [(int(e), (ends[e, 0], ends[e, 1]), (low[e], high[e])) for e in found]


def _apart(piece: np.ndarray, spans: list[tuple[float, float]], edges: Segments) -> list[np.ndarray]:
    """What is left of a straight wall, without the scraps that turn the footprint's corners."""
    if not spans:
        return [piece]
    left, reached = [], 0.0
    for start, end in [*sorted(spans), (1.0, 1.0)]:
        if start > reached:
            rest = piece[0] + np.outer([reached, start], piece[1] - piece[0])
            if segment_distances(rest, edges).min(axis=1).max() > ON_FOOTPRINT_M * math.sqrt(2) + 1e-3:
                left.append(rest)
        reached = max(reached, end)
    return left
