"""A flame that leans in the wind, among its walls, and the most that any direction of the wind sends to a point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from ...geometry.projection import require_finite
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments
from ...models.thermal import air, fire
from ...models.thermal.pool import LeaningFlame
from ...sources.walls import Wall
from . import height_search
from .leaning_views import Outline, Targets
from .upright_flame import Fire, SolverTolerances
from .wall_shadow_cells import FlameBounds, shadow_cells
from .wind_search import Cases, WindSearch

WIDENING = 1.005  # of the flux, for what the search among directions may miss
_OUTSIDE_M = 1e-3  # a wall on the footprint stands this far out
_ROUND_M = 0.1  # an outline that strays no more from a circle is one
_TABLE_DISTANCES = 0.2 * (1.02 ** np.arange(500) - 1)  # distances from a disc, in lengths of its flame
_PAIRS_AT_ONCE = 150_000  # targets × (sides + walls)
_TARGETS_AT_ONCE = 2000


def _axis(flame: LeaningFlame) -> tuple[float, float]:
    return flame.lean_m, flame.length_m * math.cos(math.radians(flame.tilt_deg))


class LeaningFire(Fire):
    """A pool fire among walls. Its flux, in kW/m², is the highest in calm air and in every wind direction."""

    flame: LeaningFlame
    # An envelope has no narrow shadows or beams, and each of its points is costly.
    tolerances = SolverTolerances(
        stations=10,
        first_rays=6,
        rim_step_m=1.0,
        bend_m=0.1,
        precision_m=0.04,
        cuts=4,
        few_rays=40,
        step_m=0.15,
        rim_stride=2,
    )

    def __init__(self, footprint: Geometry, flame: LeaningFlame, walls: Sequence[Wall] = ()) -> None:
        super().__init__(footprint, flame, walls)
        self._outline = Outline(self.footprint)
        self._tables: dict[tuple[float, float], Numbers] = {}  # by the lowest and highest height

    @property
    def axis(self) -> tuple[float, float]:
        """The flame's horizontal lean and its vertical rise, in metres."""
        return _axis(self.flame)

    @property
    def _flames(self) -> Sequence[LeaningFlame]:
        return self.flame.flames or (self.flame,)

    @property
    def is_plain(self) -> bool:
        return super().is_plain and not self.flame.base_m

    def without_walls(self) -> Fire | None:
        # Through the base or the top of its hull, a target could see sides that the hull lacks.
        is_level = not self.flame.base_m and all(self.flame.target_m <= _axis(flame)[1] for flame in self._flames)
        if not (is_level and len(self.screens)):
            return None
        return LeaningFire(shapely.polygons(self._scene.screens.hull), self.flame).with_feedback(self._log)

    def upper_bound(self, distance_m: np.ndarray) -> np.ndarray:
        return np.max([self._single_upper_bound(flame, distance_m) for flame in self._flames], axis=0)

    def _single_upper_bound(self, flame: LeaningFlame, distance_m: np.ndarray) -> np.ndarray:
        """An upper bound on one flame's flux, from the area and the nearest distance of each slice."""
        slices = flame.lean_m * np.arange(1, 13) / 12
        gaps = np.maximum(distance_m[..., None] - slices, 1e-6)
        leaning = flame.length_m * (gaps**-2).mean(axis=-1)
        calm = (flame.height_m - flame.base_m) / np.maximum(distance_m, 1e-6) ** 2
        factor = np.minimum(1, self._breadth * np.maximum(leaning, calm) / np.pi)
        return WIDENING * flame.power_kw_m2 * factor * self._calm_transmissivity(np.maximum(distance_m, 1e-6))

    def _calm_transmissivity(self, distance_m: Numbers) -> Numbers:
        """The transmissivity in calm air: at least the upright fire's, whose zone a pool's must contain."""
        upright = fire.transmissivity(distance_m, self.flame.humidity)
        return np.maximum(upright, air.transmissivity(distance_m, self.flame.water_pa))

    def flux_at(self, points: Points, height_m: float | np.ndarray) -> np.ndarray:
        """The envelope of calm air and of every direction. Over the footprint it is the emissive power."""
        if np.ndim(height_m) == 0:
            return self._peak(points, float(height_m), float(height_m))
        return self._envelope(points, np.asarray(height_m))

    def _peak(self, points: Points, low_m: float, top_m: float) -> np.ndarray:
        return (self._by_distance if self._is_round else self._point_by_point)(points, low_m, top_m)

    def downwind_flux(self, points: Points, heading: float) -> Numbers:
        """In kW/m², the higher of calm air and of one wind, at a person's height or the target's."""
        heights, distance_m = {self.flame.target_m, min(self.flame.target_m, fire.PERSON_M)}, self.distance(points)
        searches = [self._search(points, np.full(len(points), height_m), distance_m) for height_m in heights]
        return np.max([search.in_one_wind(heading) for search in searches], axis=0)

    def view_factors(self, points: Points, heights: Numbers, headings: Numbers, least: Numbers) -> Numbers:
        """Each point has its wind, which blows towards a heading in radians from x. −1 if even the open gives
        under `least`.
        """
        (lean_m, rise_m), count = self.axis, len(points)
        axes = np.array([lean_m * np.cos(headings), lean_m * np.sin(headings), np.full(count, rise_m)])
        return self._targets(points, heights).view_factors(np.arange(count), axes, least, np.full(count, np.inf))

    @cached_property
    def _disc(self) -> tuple[Points, float]:
        """The middle of the footprint, and how far from it the outline goes."""
        middle = np.array(self.footprint.centroid.coords[0])
        return middle, float(np.hypot(*(self.edges[:, 0] - middle).T).max())

    @cached_property
    def _is_round(self) -> bool:
        middle, radius_m = self._disc
        flat_m = radius_m - self.footprint.boundary.distance(shapely.Point(middle))
        return self.is_convex and not self.has_walls and flat_m < min(_ROUND_M, 0.01 * radius_m)

    def _by_distance(self, points: Points, low_m: float, top_m: float) -> Numbers:
        """The flux around a disc without walls, read from a table along the ray through its farthest corner."""
        middle, radius_m = self._disc
        corner = max(self.edges[:, 0] - middle, key=lambda offset: math.hypot(*offset))
        table = self._tables.setdefault((low_m, top_m), np.full(len(_TABLE_DISTANCES), np.nan))
        gaps = self.flame.length_m * _TABLE_DISTANCES
        distance_m = np.hypot(*(points - middle).T) - radius_m
        after = np.clip(np.searchsorted(gaps, distance_m), 1, len(gaps) - 1)
        needed = np.unique([after - 1, after])
        if len(needed := needed[np.isnan(table[needed])]):
            places = middle + (1 + gaps[needed, None] / radius_m) * corner
            table[needed] = self.with_thresholds(())._point_by_point(places, low_m, top_m)
        share = np.clip((distance_m - gaps[after - 1]) / (gaps[after] - gaps[after - 1]), 0, 1)
        return np.where(distance_m > 0, (1 - share) * table[after - 1] + share * table[after], self.flame.power_kw_m2)

    def _point_by_point(self, points: Points, low_m: float, top_m: float) -> Numbers:
        """The highest flux between two heights."""
        if top_m <= low_m:
            return self._envelope(points, np.full(len(points), top_m))
        heights = height_search.heights_to_try(low_m, top_m, self.flame.height_m)
        enough = min(self.flame.power_kw_m2, 2 * max(self.levels, default=np.inf))
        return height_search.highest_flux(self._envelope, points, heights, enough)

    def _envelope(self, points: Points, heights: Numbers) -> Numbers:
        flux = np.full(len(points), self.flame.power_kw_m2, dtype=float)
        size = max(16, min(_TARGETS_AT_ONCE, _PAIRS_AT_ONCE // (len(self.edges) + len(self.screens))))
        for start in range(0, len(points), size):
            self._log.check()
            distance_m = self.distance(points[start : start + size])
            outside = np.flatnonzero(distance_m > 2 * _OUTSIDE_M)
            if not len(outside):
                continue
            chosen = start + outside
            search = self._search(points[chosen], heights[chosen], distance_m[outside])
            nearest = shapely.get_coordinates(shapely.shortest_line(self.footprint, shapely.points(points[chosen])))
            flux[chosen] = search.in_any_wind(nearest[1::2] - nearest[::2], self.is_plain)
        return require_finite(flux)

    def _search(self, points: Points, heights: Numbers, distance_m: Numbers) -> WindSearch:
        """The search among all flames, in wind and in calm air."""
        in_wind = WIDENING * air.transmissivity(distance_m, self.flame.water_pa)
        in_calm = self._calm_transmissivity(distance_m)
        states = [(*_axis(flame), flame.power_kw_m2) for flame in self._flames if flame.lean_m]
        states += [(0.0, flame.height_m - flame.base_m, flame.power_kw_m2) for flame in self._flames]
        lean_m, rise_m, power = np.repeat(np.transpose(states), len(points), axis=1)
        target = np.tile(np.arange(len(points)), len(states))
        cases = Cases(target, lean_m, rise_m, power, np.where(lean_m > 0, in_wind[target], in_calm[target]))
        return WindSearch(self._targets(points, heights), cases, self.levels)

    def _targets(self, points: Points, heights: Numbers) -> Targets:
        shadows = None
        if self.has_walls:
            axes = [_axis(flame) for flame in self._flames]
            lean_m, slope = max(lean for lean, _ in axes), max(lean / rise for lean, rise in axes)
            bounds = FlameBounds(self._scene.screens.hull, self.flame.base_m, lean_m, slope)
            shadows = shadow_cells(*self._walls(), bounds, points, heights)
        sees_convex = self._outline.is_outside_convex(points)
        above_m = heights - self.flame.base_m
        return Targets(self._outline, points, above_m, self.flame.may_tilt, sees_convex, shadows, self._log)

    def _walls(self) -> tuple[Segments, Numbers]:
        """Each straight wall, those on the footprint too, and its height."""
        standing = self._sides[self._feet > 0]
        courses = standing[:, 1] - standing[:, 0]
        units = _OUTSIDE_M * courses / np.hypot(*courses.T)[:, None]
        outward = np.column_stack([units[:, 1], -units[:, 0]])
        standing = standing + np.stack([outward - units, outward + units], axis=1)
        heights = np.concatenate([self._scene.screens.tops_m, self._feet[self._feet > 0]])
        return np.concatenate([self.screens, standing]), heights
