"""The thermal zones of a fire, found along rays rather than on a grid.

With each point that reaches a threshold, a zone holds the shortest line from that point to the footprint. Those lines
are the normals of the sides and the fans round the corners, each up to where another part of the footprint becomes
nearer. So the zone is known by the outermost point of each ray, and rays are added wherever the outline bends.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ...geometry.shapes import distance_to_segment
from ...geometry.type_aliases import Geometry, Numbers, Points
from ...messages.log import Log
from . import outline_refinement
from .ray_origins import RayOrigins
from .rays import Neighbours, Rays, Reaches
from .upright_flame import Fire

SAME_OUTLINE_M = 0.02  # outlines that are nearer each other than this are the same
_NEARLY, _BEYOND_M = 0.9, 1.0  # a share of the level, and a margin: they cover the chords between a few rays
_RAYS_AT_ONCE, _PAIRS_AT_ONCE = 1000, 1_000_000  # pairs of a ray and a side: they bound the memory
_WIDE_M = 2.0  # between two rays


def thermal_zones(fire: Fire, thresholds: Sequence[float], log: Log) -> list[tuple[Geometry, float]]:
    """For each threshold in kW/m², its whole zone and its reach in metres; (None, 0) if the flame emits less."""
    levels = [threshold for threshold in thresholds if threshold <= fire.flame.power_kw_m2]
    if not levels:
        return [(None, 0.0)] * len(thresholds)
    fire = clipped_to_reach(fire.with_feedback(log), min(levels))
    outline = _Outline(fire, levels)
    outline.refine()
    found, farthest = outline.zones(), outline.farthest_m()
    if fire.has_walls or not fire.is_convex:
        found, taken_in = map(list, zip(*outline_refinement.refine_outlines(fire, found, levels, log)))
        farthest = np.maximum(farthest, taken_in)
    drawn = {
        level: (_simplified(zone, 0.005), math.ceil(round(100 * (reach_m and reach_m + fire.slack_m), 6)) / 100)
        for level, zone, reach_m in zip(levels, found, farthest)
    }
    return [drawn.get(threshold, (None, 0.0)) for threshold in thresholds]


def _simplified(zone: Geometry, tolerance_m: float) -> Geometry:
    """Simplify a zone. Its margin leaves no part narrow enough to vanish, so topology need not be preserved."""
    return shapely.simplify(zone, tolerance_m, preserve_topology=False)


def clipped_to_reach(fire: Fire, level: float) -> Fire:
    """The fire with only the walls that stand where it would come near a level, in kW/m², in the open."""
    plain = fire.without_walls()
    if plain is None:
        return fire
    fans = RayOrigins(plain.footprint, plain.edges, plain.farthest_m(level))
    feet, headings = fans.rays(fans.first_places(6, np.empty((0, 2))))
    reach_m = Rays(plain, feet, headings, [_NEARLY * level]).scan(1.0).distance_m + _BEYOND_M
    tips = feet + reach_m * np.column_stack([np.cos(headings), np.sin(headings)])
    return fire.clipped_to(orient(shapely.multipoints(tips).convex_hull))


class _Outline:
    """The rays computed so far, each with its position along the outline and its tip for some of the thresholds."""

    def __init__(self, fire: Fire, levels: list[float]) -> None:
        self._fire, self._levels = fire, levels
        self._fans = RayOrigins(fire.footprint, fire.edges, fire.farthest_m(min(levels)))
        self._places = self._fans.first_places(fire.tolerances.first_rays, fire.corners)
        self._has_tip = np.ones((len(self._places), len(levels)), dtype=bool)
        self._found, self._tips = Reaches.empty((0, len(levels))), np.empty((0, len(levels), 2))
        for _, rays in self._batches(self._places):
            self._keep(rays, rays.scan(fire.tolerances.step_m))

    def _batches(self, places: Numbers) -> Iterator[tuple[slice, Rays]]:
        size = max(1, min(_RAYS_AT_ONCE, _PAIRS_AT_ONCE // len(self._fire.edges)))
        for start in range(0, len(places), size):
            span = slice(start, start + size)
            yield span, Rays(self._fire, *self._fans.rays(places[span]), self._levels)

    def _keep(self, rays: Rays, found: Reaches) -> None:
        tips = rays.origins[:, None] + np.maximum(found.distance_m, 1e-3)[..., None] * rays.units[:, None]
        self._found, self._tips = self._found.joined(found), np.concatenate([self._tips, tips])

    def refine(self) -> None:
        """Each gap between two rays is halved, and again for each threshold whose outline bends there."""
        runs, tolerances = self._fans.runs(self._places), self._fire.tolerances
        left = np.flatnonzero(runs[:-1] == runs[1:])
        right, sought = left + 1, self._has_tip[left]
        while True:
            kept = sought.any(axis=1) & (self._places[right] - self._places[left] > tolerances.bend_m)
            if not kept.any():
                return
            left, right, sought = left[kept], right[kept], sought[kept]
            parts = self._parts(left, right, sought)
            added = len(self._places) + np.arange(len(left) * (parts - 1)).reshape(len(left), -1)
            self._shoot_between(left, right, sought, parts)
            row = np.column_stack([left, added, right])
            left, middle, right = row[:, :-1:2].ravel(), row[:, 1::2].ravel(), row[:, 2::2].ravel()
            chord, bulge = self._tips[right] - self._tips[left], self._tips[middle] - self._tips[left]
            bulge_m = distance_to_segment(*bulge.T, *chord.T).T
            bent = self._has_tip[middle] & (bulge_m > tolerances.bend_m)
            # An outline may cross its chord at the middle ray. So in a wide gap, one that bends has all sought again.
            is_wide = self._places[right] - self._places[left] > _WIDE_M
            bent |= (is_wide & bent.any(axis=1))[:, None] & self._has_tip[middle]
            bent |= self._may_be_farthest(left, middle, right) & self._has_tip[middle]
            left, right, sought = (np.concatenate(pair) for pair in ((left, middle), (middle, right), (bent, bent)))

    def _parts(self, left: np.ndarray, right: np.ndarray, sought: np.ndarray) -> int:
        """In how many parts to cut these gaps, an even number: more if they are few, as a call has a fixed cost."""
        tolerances = self._fire.tolerances
        needed = (self._places[right] - self._places[left]).max() / tolerances.bend_m
        affordable = 4 * tolerances.few_rays / sought.sum()
        return 2 * max(1, min(math.ceil(needed / 2), int(affordable / 2)))

    def _may_be_farthest(self, left: np.ndarray, middle: np.ndarray, right: np.ndarray) -> np.ndarray:
        """For three rays in a row and each threshold, whether a ray among them may be longer than any so far."""
        distance_m = self._found.distance_m
        rise_m = np.abs(distance_m[middle] - (distance_m[left] + distance_m[right]) / 2)
        longest_m = distance_m[[left, middle, right], :].max(axis=0)
        return (rise_m > self._fire.tolerances.precision_m) & (longest_m + rise_m > distance_m.max(axis=0))

    def _shoot_between(self, left: np.ndarray, right: np.ndarray, sought: np.ndarray, parts: int) -> None:
        """Cut each gap between two rays in equal parts, with new rays for the thresholds `sought` in it."""
        gap, cut = np.divmod(np.arange(len(left) * (parts - 1)), parts - 1)
        left, right, sought, shares = left[gap], right[gap], sought[gap], (cut + 1) / parts
        widths = self._places[right] - self._places[left]
        places = self._places[left] + shares * widths
        for span, rays in self._batches(places):
            sides = self._found.of(left[span]), self._found.of(right[span])
            self._keep(rays, rays.follow(Neighbours(*sides, shares[span, None], widths[span, None]), sought[span]))
        self._places, self._has_tip = np.concatenate([self._places, places]), np.concatenate([self._has_tip, sought])

    def zones(self) -> list[Geometry]:
        order = np.argsort(self._places)
        (feet, headings), runs = self._fans.rays(self._places[order]), self._fans.runs(self._places[order])
        turned = np.cumsum(np.abs((np.diff(headings, prepend=0) + np.pi) % (2 * np.pi) - np.pi))
        found = []
        for tips, own in zip(self._tips[order].transpose(1, 0, 2), self._has_tip[order].T):
            swept = _swept(feet[own], tips[own], runs[own], turned[own])
            # Each gets its margin first: neighbours then overlap well, where GEOS may lose pieces that merely touch.
            widened = outline_refinement.with_margin([*swept, self._fire.footprint], self._fire)
            found.append(_simplified(shapely.union_all(widened), 0.001))
        return found

    def farthest_m(self) -> Numbers:
        """The reach of each threshold. Its longest ray is sampled again in small steps, to verify the last one."""
        tolerances, best = self._fire.tolerances, self._found.distance_m.argmax(axis=0)
        rays = Rays(self._fire, *self._fans.rays(self._places[best]), self._levels)
        reach_m = self._found.distance_m.max(axis=0)
        steps = np.arange(-tolerances.step_m / 2, tolerances.step_m / 2 + 1e-9, tolerances.precision_m / 2)
        tried = np.clip(reach_m[:, None] + steps, 1e-3, np.maximum(1e-3, rays.lengths[:, None]))
        flux = rays.flux(np.repeat(np.arange(len(best)), len(steps)), tried.ravel()).reshape(tried.shape)
        hot_m = np.where(flux >= rays.levels[:, None], tried + tolerances.precision_m / 2, 0).max(axis=1)
        return self._past_rivals(np.where((hot_m > 0) & (reach_m > 0), hot_m, reach_m))

    def _past_rivals(self, reach_m: Numbers) -> Numbers:
        """The reaches, raised where a ray that seemed a little shorter than the longest is in fact longer."""
        distance_m = self._found.distance_m
        ray, level = np.nonzero((distance_m > 0) & (distance_m > reach_m - self._fire.tolerances.step_m))
        for span, rays in self._batches(self._places[ray]):
            tried_m = reach_m[level[span]]
            is_hot = rays.flux(np.arange(len(tried_m)), tried_m) > rays.levels[level[span]]
            for _, longer in self._batches(self._places[ray[span][is_hot & (rays.lengths > tried_m)]]):
                reach_m = np.maximum(reach_m, longer.scan(0.0).distance_m.max(axis=0))
        return reach_m


def _swept(feet: Points, tips: Points, runs: np.ndarray, turned: Numbers) -> np.ndarray:
    """The ground between consecutive rays of each run, in pieces. `turned` is how far they have turned, in radians."""
    # No piece turns by much more than a right angle, so none can overlap itself.
    cuts = np.flatnonzero((np.diff(runs) != 0) | (np.diff(turned // (np.pi / 2)) != 0)) + 1
    starts = np.concatenate([[0], cuts - (runs[cuts] == runs[cuts - 1])])
    spans = [slice(start, end) for start, end in zip(starts, [*cuts, len(runs)]) if end - start > 1]
    return shapely.make_valid([shapely.polygons(np.vstack([tips[span], feet[span][::-1]])) for span in spans])
