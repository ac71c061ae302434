"""A fire on the ground among its walls, and the flux that it sends to any point."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ...geometry.projection import require_finite
from ...geometry.shapes import POLYGON, area_of, cross, distance_to_segment, parts_of, segments_of
from ...geometry.type_aliases import Geometry, Points, Segments
from ...messages.errors import InputError
from ...messages.log import Log
from ...messages.remarks import Assumption, Limitation
from ...messages.text import Text, tr
from ...models.model import Flame
from ...models.thermal.fire import PERSON_M, transmissivity
from ...sources.walls import Wall
from . import height_search
from .footprint_simplification import simplify_outward
from .screening_walls import ScreeningWalls, convex_bound
from .upright_wall_shadows import Scene, view_factors
from .walls_on_footprint import ON_FOOTPRINT_M, place_walls

F = TypeVar("F", bound="Fire")

_COLLINEAR_M = 0.002
_NEGLIGIBLE_WALL_M = 1.0  # a shorter length of wall inside the footprint is drawing inaccuracy, and gets no remark
_BOUNDS_M = np.geomspace(0.01, 1e6, 600)
_MANY_WALLS = 8
_PAIRS_AT_ONCE = 130_000  # targets × vertices: enough for threads to gain, and little memory


@dataclass(frozen=True)
class SolverTolerances:
    """The resolution of the search for a fire's zones."""

    stations: int = 20  # along a ray
    first_rays: int = 16  # in a width equal to the fire's reach
    rim_step_m: float = 0.2
    bend_m: float = 0.04  # the most that an outline may stray from the chord between two rays
    precision_m: float = 0.01  # along a ray
    cuts: int = 6  # of a stretch of ray in which the flux is not smooth
    few_rays: int = 100  # a call has a fixed cost, so fewer rays than this are given more points each
    step_m: float = 0.08  # the longest last step along a ray that is accepted without a check
    rim_stride: int = 5  # points of an outline, for one that is tried first

    @property
    def margin_m(self) -> float:
        """The buffer added to every zone, to cover the search's errors."""
        return self.bend_m + 0.07


class Fire:
    """An upright flame among walls. Coordinates and heights are in metres, and fluxes in kW/m²."""

    levels: tuple[float, ...] = ()  # if any, the flux need be exact only near these
    tolerances = SolverTolerances()
    clip_area: Geometry | None = None  # convex: if there is one, the flux is known only inside it
    _log = Log()

    def __init__(self, footprint: Geometry, flame: Flame, walls: Sequence[Wall] = ()) -> None:
        parts = parts_of(shapely.simplify(shapely.normalize(footprint), _COLLINEAR_M), POLYGON)
        thin, self.slack_m = simplify_outward(area_of(parts))
        self._given, self.footprint = footprint, area_of([orient(part) for part in thin.geoms])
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
        self._sides, self._feet, apart, tops_m = place_walls(self.footprint, self.edges, walls)
        self.has_walls = bool(self._feet.any() or len(apart))
        self._scene = self._whole_scene(ScreeningWalls.round(convex_bound(self.footprint), apart, tops_m))
        self._bounds_m: dict[tuple[float, float], float] = {}  # by threshold, and height of the target

    @property
    def screens(self) -> Segments:
        """The segments of the walls that are apart from the footprint."""
        return self._scene.screens.walls

    @property
    def placed_walls(self) -> object:
        """All that its flux takes from the walls: their lines and heights, on its sides and apart from it."""
        return self._sides, self._feet, self.screens, self._scene.screens.tops_m

    @property
    def is_plain(self) -> bool:
        """Whether the flux only falls with distance."""
        return self.is_convex and not self.has_walls

    def with_walls(self, walls: Sequence[Wall]) -> Fire:
        return type(self)(self._given, self.flame, walls)

    def with_thresholds(self: F, levels: Sequence[float]) -> F:
        """A copy whose flux need be exact only near these thresholds, which is faster."""
        other = copy(self)
        other.levels = tuple(levels)
        return other

    def finer(self: F) -> F:
        """A copy that searches with twice the rays, and twice the stations on each."""
        other = copy(self)
        other.tolerances = replace(
            self.tolerances, first_rays=2 * self.tolerances.first_rays, stations=2 * self.tolerances.stations
        )
        return other

    def with_feedback(self: F, log: Log) -> F:
        """A copy that stops when the run is cancelled."""
        other = copy(self)
        other._log = log
        return other

    def without_walls(self) -> Fire | None:
        """A convex fire without walls whose flux bounds this one's; None if that would be no cheaper."""
        return None if self.is_plain else Fire(shapely.polygons(self._scene.screens.hull), self.flame)

    def clipped_to(self: F, clip_area: Geometry) -> F:
        """A copy valid only inside a convex area around the fire. Walls outside that area are dropped."""
        other, kept = copy(self), shapely.intersects(clip_area, shapely.linestrings(self.screens))
        other.clip_area, other._scene = clip_area, replace(self._scene, screens=self._scene.screens.only(kept))
        other.corners = self.corners[shapely.contains_xy(clip_area, *self.corners.T)]
        return other

    def up_to(self, top_m: float) -> Fire:
        """A copy for a target of another height."""
        other = copy(self)
        other.flame = replace(self.flame, target_m=top_m)
        return other

    def credit(self, wall: Wall) -> tuple[bool, Text | None]:
        """Whether any part of a wall earns credit, and a remark on any part that does not."""
        if not wall.lines.intersects(self.footprint):
            return True, None
        reach_m = ON_FOOTPRINT_M + 2e-3
        lost_m = wall.lines.intersection(self.footprint.buffer(-reach_m, join_style="mitre")).length
        _, feet, apart, _ = place_walls(self.footprint, self.edges, [wall])
        if not (feet.any() or len(apart)):
            return False, Limitation(
                "wall {wall} earns no credit: it lies inside the footprint, and does not run along its edge within "
                "0.5 m. Move it onto the edge, or end the footprint at the wall",
                "wall {wall} earns no credit: it lies inside the footprint",
                wall=wall.id,
            )
        if lost_m > _NEGLIGIBLE_WALL_M:
            return True, Assumption(
                "wall {wall} earns no credit for the {length} m of it that lie over 0.5 m inside the footprint",
                wall=wall.id,
                length=round(lost_m, 1),
            )
        return True, None

    @cached_property
    def corners(self) -> np.ndarray:
        """Where walls begin, end or turn."""
        steps = self._feet != np.roll(self._feet, 1)
        return np.unique(np.concatenate([self.screens.reshape(-1, 2), self._sides[steps, 0]]), axis=0)

    def upper_bound(self, distance_m: np.ndarray) -> np.ndarray:
        """A flux that cannot be exceeded at a distance, from the solid angle that the flame can fill."""
        distance_m = np.maximum(distance_m, 1e-6)
        breadth = self._breadth if self.flame.may_tilt else np.minimum(self._breadth, 2 * distance_m)
        factor = np.minimum(1, breadth * self.flame.height_m / (np.pi * distance_m**2))
        return self.flame.power_kw_m2 * factor * transmissivity(distance_m, self.flame.humidity)

    def farthest_m(self, threshold: float) -> float:
        """A distance beyond which the threshold cannot be reached."""
        key = (threshold, self.flame.target_m)
        if key not in self._bounds_m:
            place = np.count_nonzero(self.upper_bound(_BOUNDS_M) >= threshold)
            self._bounds_m[key] = float(_BOUNDS_M[min(place, len(_BOUNDS_M) - 1)])
        return self._bounds_m[key]

    def distance(self, points: Points) -> np.ndarray:
        """The distance from each point to the footprint; 0 inside it."""
        starts, courses = self.edges[:, 0], self.edges[:, 1] - self.edges[:, 0]
        # A row for each edge: numpy is slow along short rows.
        x, y = points[:, 0] - starts[:, :1], points[:, 1] - starts[:, 1:]
        along_x, along_y = courses[:, :1], courses[:, 1:]
        is_level = (starts[:, 1:] > points[:, 1]) != (self.edges[:, 1, 1:] > points[:, 1])
        is_inside = np.logical_xor.reduce(is_level & ((along_x * y > along_y * x) == (along_y > 0)))
        return distance_to_segment(x, y, along_x, along_y).min(axis=0) * ~is_inside

    def flux(self, points: Points) -> np.ndarray:
        """The highest flux from a person's height up to the target's."""
        return self.highest_flux(points, self.flame.target_m)

    def highest_flux(self, points: Points, top_m: float) -> np.ndarray:
        """The highest flux from a person's height up to `top_m`; the flux at `top_m` if that is lower."""
        # An upright target receives more as it rises to the middle of the flame; in the open, it then receives less.
        middle = min(top_m, max(PERSON_M, self.flame.height_m / 2))
        if top_m <= PERSON_M or not (self.flame.may_tilt or (self.has_walls and top_m > middle)):
            return self.flux_at(points, middle)
        return self._peak(points, PERSON_M if self.flame.may_tilt else middle, top_m)

    def _peak(self, points: Points, low_m: float, top_m: float) -> np.ndarray:
        """The highest flux between two heights."""
        heights = height_search.heights_to_try(low_m, top_m, self.flame.height_m)
        return height_search.highest_flux(self.flux_at, points, heights, self.flame.power_kw_m2)

    def flux_at(self, points: Points, height_m: float | np.ndarray) -> np.ndarray:
        """The flux at one height, or at a height for each point. Over the footprint it is the emissive power."""
        result = np.full(len(points), self.flame.power_kw_m2, dtype=float)
        if not len(points):
            return result
        heights = np.full(len(points), height_m, dtype=float)
        size = max(64, _PAIRS_AT_ONCE // (len(self._scene.vertices) + len(self.screens) // 2))
        for start in range(0, len(points), size):
            self._log.check()
            chunk = points[start : start + size]
            distance = self.distance(chunk)
            outside = (distance > 1e-6).nonzero()[0]
            if len(outside):
                chunk, own = chunk.take(outside, axis=0), start + outside
                factors = view_factors(self._scene_near(chunk), chunk, heights[own], self.flame.may_tilt)
                result[own] *= factors * transmissivity(distance[outside], self.flame.humidity)
        return require_finite(result)

    def _whole_scene(self, screens: ScreeningWalls) -> Scene:
        vertices, index = np.unique(self._sides.reshape(-1, 2), axis=0, return_inverse=True)
        courses = self.edges[:, 1] - self.edges[:, 0]
        is_one_ring = shapely.get_num_geometries(self.footprint.boundary) == 1
        is_convex = bool(is_one_ring and (cross(courses, np.roll(courses, -1, axis=0)) >= 0).all())
        middle = self._sides[:, 0].mean(axis=0)
        return Scene(vertices, middle, index.reshape(-1, 2), self._feet, self.flame.height_m, screens, is_convex)

    def _scene_near(self, points: Points) -> Scene:
        """The scene with only the walls in the bounding box of the flame and these points."""
        if len(self.screens) < _MANY_WALLS:
            return self._scene
        places = np.concatenate([points, self._scene.screens.hull])
        near = (self.screens.max(axis=1) >= places.min(axis=0)) & (self.screens.min(axis=1) <= places.max(axis=0))
        return replace(self._scene, screens=self._scene.screens.only(near.all(axis=1)))
