"""How far each threshold of a fire reaches along rays from its footprint."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.shapes import cross
from ...geometry.type_aliases import Geometry, Numbers, Points
from .upright_flame import Fire

_FIRST_M = 0.005
_BANDS = (0.33, 0.12, 0.0)  # of the fire's bound: stations are tried from the outside in, until the rest cannot matter
_FEW_STATIONS = 250  # so many stations cost about as much as one more iteration
_REBOUND = 0.7  # of a threshold: a flux that rises to this along one ray may reach it along the next
_CLOSE = 0.01  # a flux that is so near a threshold tells where that is, from its slope
_LIKELY = 0.95  # of the shorter reach of a ray's neighbours: a scan starts with the stations from there on
_STEPS = 3


@dataclass
class Reaches:
    """The results along rays: a row for each ray, and a column for each threshold."""

    distance_m: np.ndarray  # the outermost that reaches it; 0 if none does
    fall: np.ndarray  # of the logarithm of the flux, for each metre, there
    is_plain: np.ndarray  # whether the flux stays well under the threshold, or only falls, beyond that
    has_dip: np.ndarray  # whether the flux is under the threshold somewhere nearer, as behind a wall

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> Reaches:
        return cls(np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool))

    def joined(self, other: Reaches) -> Reaches:
        return Reaches(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values())))

    def of(self, rays: np.ndarray) -> Reaches:
        return Reaches(*(values[rays] for values in vars(self).values()))


@dataclass
class Neighbours:
    """For each new ray, what was found on the ray to each side of it."""

    left: Reaches
    right: Reaches
    share: np.ndarray  # of the way from left to right, as a column
    apart_m: np.ndarray  # about how far the two are from each other, as a column

    def guess(self) -> Reaches:
        """The reaches in between. They are plain only where both neighbours end on the same slope of the flux."""
        left, right = self.left, self.right
        change_m, has_dip = right.distance_m - left.distance_m, left.has_dip | right.has_dip
        is_plain = left.is_plain & right.is_plain & (~has_dip | (np.abs(change_m) <= self.apart_m))
        fall = left.fall + self.share * (right.fall - left.fall)
        return Reaches(left.distance_m + self.share * change_m, fall, is_plain, has_dip)


def reach_along(
    fire: Fire, origins: Points, headings: np.ndarray, thresholds: Sequence[float], whole: bool = False
) -> np.ndarray:
    """For each ray from the footprint (rows) and threshold, the outermost distance that reaches it; 0 if none does.

    Unless it is `whole`, a ray stops where another part of the footprint becomes nearer.
    """
    return Rays(fire, origins, headings, thresholds, whole).scan(0.0).distance_m


class Rays:
    """Rays from a fire's footprint, and the search for each threshold along them. Distances are in metres."""

    def __init__(
        self, fire: Fire, origins: Points, headings: Numbers, thresholds: Sequence[float], whole: bool = False
    ) -> None:
        self.fire, self.levels, self.origins = (
            fire.with_thresholds(thresholds),
            np.array(thresholds, dtype=float),
            origins,
        )
        self.units = np.column_stack([np.cos(headings), np.sin(headings)])
        self.bound_m, self._is_long = fire.farthest_m(min(thresholds)), whole and not fire.is_convex
        if self._is_long:
            ahead = ((fire.edges[:, 0] - origins[:, None]) * self.units[:, None]).sum(axis=2)
            self.lengths = self.bound_m + ahead.max(axis=1)
        else:
            self.lengths = np.minimum(self.bound_m, _own_lengths(fire, origins, self.units))
        if fire.clip_area is not None:
            self.lengths = np.minimum(self.lengths, _to_fence(fire.clip_area, origins, self.units))

    def flux(self, rays: np.ndarray, distances: Numbers) -> Numbers:
        return self.fire.flux(self.origins.take(rays, axis=0) + distances[:, None] * self.units.take(rays, axis=0))

    def scan(self, step_m: float) -> Reaches:
        """Find the reaches by sampling each whole ray. A last step of up to `step_m` is accepted without a check."""
        count = len(self.origins)
        return self._scan(np.arange(count), np.ones((count, len(self.levels)), dtype=bool), None, step_m)

    def follow(self, neighbours: Neighbours, sought: np.ndarray) -> Reaches:
        """Find the `sought` reaches by Newton's method, from those of the neighbours. Where that fails, scan."""
        found = neighbours.guess()
        found.is_plain &= sought
        self._newton(found, neighbours)
        lost = sought & ~found.is_plain
        rays = lost.any(axis=1).nonzero()[0]
        if len(rays):
            least_m = np.minimum(neighbours.left.distance_m, neighbours.right.distance_m)
            likely_m = _LIKELY * np.where(lost, least_m, np.inf).min(axis=1)
            scanned = self._scan(rays, lost[rays], likely_m[rays], self.fire.tolerances.step_m)
            scanned.has_dip |= found.has_dip[rays]  # a scan may stop short of the dip
            for name, values in vars(scanned).items():
                getattr(found, name)[lost] = values[lost[rays]]
        found.distance_m *= sought
        return found

    def _newton(self, found: Reaches, neighbours: Neighbours) -> None:
        """Correct the plain reaches of a guess. One that fails, or may have crossed a dip, is no longer plain."""
        guess_m, leeway_m = found.distance_m.copy(), np.where(found.has_dip, neighbours.apart_m / 2, np.inf)
        # A slope that was read across a kink is too steep, so a step must also be short by those of the neighbours.
        falls = np.array([neighbours.left.fall, neighbours.right.fall])
        most_excess = np.minimum(_CLOSE, self.fire.tolerances.step_m * np.where(falls > 0, falls, np.inf).min(axis=0))
        ray, level = found.is_plain.nonzero()
        at, fall = np.minimum(found.distance_m[ray, level], self.lengths[ray]), found.fall[ray, level]
        earlier = None
        for _ in range(_STEPS):
            # A few more rays in a scan cost less than a call for them alone.
            if not len(ray) or (len(ray) < self.fire.tolerances.few_rays // 10 and earlier is not None):
                break
            excess = np.log(np.maximum(self.flux(ray, np.maximum(at, _FIRST_M)), 1e-9) / self.levels[level])
            if earlier is not None:
                fall = (earlier[1] - excess) / np.where(at == earlier[0], np.inf, at - earlier[0])
            step = excess / np.maximum(fall, 1e-9)
            is_cut = (at >= self.lengths[ray]) & (excess >= 0)
            is_close = (np.abs(excess) <= most_excess[ray, level]) & (np.abs(step) <= self.fire.tolerances.step_m)
            done = is_cut | is_close
            following = np.minimum(at + step, self.lengths[ray])
            found.distance_m[ray, level], found.fall[ray, level] = np.maximum(following, _FIRST_M), fall
            failed = ~done & ((fall <= 1e-9) | (following < at / 2) | (following > 2 * at))
            failed |= np.abs(following - guess_m[ray, level]) > leeway_m[ray, level]
            found.is_plain[ray, level] = ~failed
            left = ~done & ~failed
            ray, level, earlier = ray[left], level[left], (at[left], excess[left])
            at, fall = following[left], fall[left]
        found.is_plain[ray, level] = False

    def _scan(self, rays: np.ndarray, sought: np.ndarray, likely_m: Numbers | None, step_m: float) -> Reaches:
        """Sample some rays for the thresholds `sought` on each, which are likely to be reached at `likely_m`."""
        levels, distances = np.where(sought, self.levels, np.inf), self._stations(rays)
        values = self._at_stations(rays, distances, (sought * self.levels).max(axis=1), likely_m)
        self._climb_peaks(rays, levels, distances, values)
        count, by_level = distances.shape[1], values[:, None]
        reached = by_level >= levels[..., None]
        is_reached, last = reached.any(axis=2), count - 1 - reached[..., ::-1].argmax(axis=2)
        rises = (by_level[..., 1:] > by_level[..., :-1]) & (by_level[..., 1:] > _REBOUND * levels[..., None])
        found = Reaches.empty(levels.shape)
        found.is_plain = is_reached & ~(rises & (np.arange(count - 1) > last[..., None])).any(axis=2)
        found.has_dip = is_reached & (reached.sum(axis=2) <= last)
        ray, level = is_reached.nonzero()
        ends = ray[:, None], np.minimum(last[ray, level, None] + (0, 1), count - 1)
        crossings = self._crossings(rays[ray], self.levels[level], distances[ends], values[ends], step_m)
        found.distance_m[ray, level], found.fall[ray, level] = crossings
        return found

    def _stations(self, rays: np.ndarray) -> np.ndarray:
        """Where to try each ray: at regular steps, and on both faces of each wall or side that it crosses."""
        fire, origins, units, lengths = self.fire, self.origins[rays], self.units[rays], self.lengths[rays, None]
        count = 100 if self._is_long else 8 if fire.is_plain else fire.tolerances.stations
        spans = lengths if fire.clip_area is None else np.full(lengths.shape, self.bound_m)
        columns = [spans * np.linspace(0, 1, count) ** 1.4]
        if len(lines := np.concatenate([fire.screens, fire.edges]) if self._is_long else fire.screens):
            offset, course = lines[:, 0] - origins[:, None], lines[:, 1] - lines[:, 0]
            with np.errstate(divide="ignore", invalid="ignore"):
                turn = cross(units[:, None], course)
                distance, share = cross(offset, course) / turn, cross(offset, units[:, None]) / turn
            crossed = (share >= 0) & (share <= 1) & (distance > 0) & (distance < lengths)
            distance = np.sort(np.where(crossed, distance, np.inf), axis=1)[:, : crossed.sum(axis=1).max()]
            columns += [distance + step for step in (-0.004, 0.004, 0.3)]
        return np.maximum(np.minimum(np.sort(np.concatenate(columns, axis=1), axis=1), lengths), _FIRST_M)

    def _at_stations(
        self, rays: np.ndarray, distances: np.ndarray, tops: Numbers, likely_m: Numbers | None
    ) -> np.ndarray:
        """The flux at each station. Those inside one that reaches its ray's top threshold are skipped, and count as
        reached.
        """
        is_new = np.ones(distances.shape, dtype=bool)
        is_new[:, 1:] = distances[:, 1:] > distances[:, :-1]
        values, pending = np.full(distances.shape, 2 * self.levels.max()), is_new.copy()

        def sample(chosen: np.ndarray) -> None:
            ray, station = chosen.nonzero()
            if len(ray):
                values[ray, station] = found = self.flux(rays[ray], distances[ray, station])
                pending[ray, station] = False
                pending[ray[found >= tops[ray]]] = False

        if likely_m is not None:
            innermost_m = np.where(distances <= likely_m[:, None], distances, 0).max(axis=1, keepdims=True)
            sample(pending & (distances >= innermost_m))
        for share in _BANDS:
            band = pending & (distances >= share * self.bound_m)
            sample(pending if np.count_nonzero(pending & ~band) < _FEW_STATIONS else band)
        own = np.maximum.accumulate(is_new * np.arange(distances.shape[1]), axis=1)
        return values[np.arange(len(rays))[:, None], own]

    def _climb_peaks(self, rays: np.ndarray, levels: np.ndarray, distances: np.ndarray, values: np.ndarray) -> None:
        """Refine the peaks between stations, which may reach a threshold that no station does. `levels` has a row for
        each ray.
        """
        inner, beyond = values[:, 1:-1], np.maximum.accumulate(values[:, ::-1], axis=1)[:, -2:0:-1]
        ray, station = ((inner > values[:, :-2]) & (inner >= values[:, 2:])).nonzero()
        unreached = np.where(levels[ray] > beyond[ray, station, None], levels[ray], np.inf)
        near, far, station = distances[ray, station], distances[ray, station + 2], station + 1
        for share in (0.8, 0.97):  # the second, finer look is for those that the first finds close
            top = values[ray, station, None]
            kept = ((top < unreached) & (top > share * unreached)).any(axis=1)
            if not kept.any():
                return
            ray, station, near, far, unreached = ray[kept], station[kept], near[kept], far[kept], unreached[kept]
            tried = near[:, None] + (far - near)[:, None] * np.arange(1, 7) / 7
            found = self.flux(rays[ray].repeat(6), tried.ravel()).reshape(-1, 6)
            peak, value = tried[np.arange(len(ray)), found.argmax(axis=1)], found.max(axis=1)
            higher = value > values[ray, station]
            distances[ray[higher], station[higher]], values[ray[higher], station[higher]] = peak[higher], value[higher]
            near, far = peak - (far - near) / 7, peak + (far - near) / 7

    def _crossings(
        self, rays: np.ndarray, levels: Numbers, bounds: np.ndarray, values: np.ndarray, step_m: float
    ) -> tuple[Numbers, Numbers]:
        """Where the flux falls to each level, and how fast. `bounds` and `values` have a column for each end."""
        tolerances, attempts, fall = self.fire.tolerances, 0, np.zeros(len(rays))
        while len(wide := np.flatnonzero(bounds[:, 1] - bounds[:, 0] > tolerances.precision_m)):
            (near, far), (inner, outer) = bounds[wide].T, np.log(np.maximum(values[wide], 1e-9) / levels[wide, None]).T
            fall[wide] = np.maximum(inner - outer, 1e-12) / (far - near)
            guess = near + inner / fall[wide]
            is_near = (np.minimum(guess - near, far - guess) < step_m) & (np.minimum(inner, -outer) <= _CLOSE)
            if (done := is_near & (np.maximum(inner, -outer) < 0.3)).any():
                bounds[wide[done]] = guess[done, None]
                continue
            tried = (
                [guess] if step_m and attempts < 2 else [guess + way * tolerances.precision_m for way in (-0.45, 0.45)]
            )
            # Where the flux is not smooth, interpolation alone would crawl.
            if (attempts := attempts + 1) > 2 or len(wide) < tolerances.few_rays:
                tried += [near + (far - near) * cut / tolerances.cuts for cut in range(1, tolerances.cuts)]
            row = np.sort(np.minimum(np.maximum([near, *tried, far], near), far), axis=0).T
            found = self.flux(rays[wide].repeat(len(tried)), row[:, 1:-1].ravel()).reshape(len(wide), -1)
            last = ((found >= levels[wide, None]) * np.arange(1, len(tried) + 1)).max(axis=1)
            ends = np.arange(len(wide))[:, None], last[:, None] + (0, 1)
            bounds[wide] = row[ends]
            values[wide] = np.concatenate([values[wide, :1], found, values[wide, 1:]], axis=1)[ends]
        return bounds[:, 1], fall


def _to_fence(clip_area: Geometry, origins: Points, units: Points) -> Numbers:
    """How far each ray goes in a convex area, whose corners run anticlockwise."""
    x, y = shapely.get_coordinates(clip_area).T[..., None]
    along_x, along_y = x[1:] - x[:-1], y[1:] - y[:-1]
    depths = (x[1:] - origins[:, 0]) * along_y - (y[1:] - origins[:, 1]) * along_x
    return (depths / np.maximum(units[:, 0] * along_y - units[:, 1] * along_x, 1e-9)).min(axis=0)


def _own_lengths(fire: Fire, origins: Points, units: Points) -> np.ndarray:
    """How far each ray goes before another corner or side is as near as its own foot."""
    if fire.is_convex:
        return np.full(len(origins), np.inf)
    starts, courses = fire.edges[:, 0], fire.edges[:, 1] - fire.edges[:, 0]
    lengths = np.hypot(*courses.T)
    along = courses / lengths[:, None]
    outward = np.column_stack([along[:, 1], -along[:, 0]])
    to_corner = starts - origins[:, None]
    ahead, height, closing = (
        (to_corner * units[:, None]).sum(axis=2),
        -(to_corner * outward).sum(axis=2),
        1 - units @ outward.T,
    )
    by_corner = np.where(ahead > 1e-6, (to_corner**2).sum(axis=2) / (2 * np.maximum(ahead, 1e-6)), np.inf)
    by_side = height / np.maximum(closing, 1e-9)
    foot = by_side * (units @ along.T) - (to_corner * along).sum(axis=2)
    by_side[~((closing > 1e-9) & (height > 1e-7) & (foot >= 0) & (foot <= lengths))] = np.inf
    return np.minimum(by_corner.min(axis=1), by_side.min(axis=1))
