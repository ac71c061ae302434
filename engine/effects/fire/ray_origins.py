"""The shortest lines from a footprint: the normals of its sides, and the fans round its outward corners."""

from __future__ import annotations

import math

import numpy as np
import shapely

from ...geometry.shapes import cross
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments

_SHARP = math.radians(15)
_BESIDE_M = 0.03  # of the end of a wall
_GAP = 1.0  # between the places of two runs
_INSET_M = 1e-4
_PAIRS_AT_ONCE = 200_000  # of a fan and a corner


class RayOrigins:
    """Where rays start. A ray's *place* is its approximate position along the zone's outline; places are continuous up
    to an inward corner.
    """

    def __init__(self, footprint: Geometry, edges: Segments, reach_m: float) -> None:
        starts, ends = edges[:, 0], edges[:, 1]
        courses = ends - starts
        normals = np.arctan2(-courses[:, 0], courses[:, 1])
        sizes = shapely.get_num_points(shapely.get_parts(shapely.boundary(footprint))) - 1
        following, lasts = np.arange(1, len(starts) + 1), np.cumsum(sizes) - 1
        following[lasts] -= sizes
        turns = np.arctan2(cross(courses, courses[following]), (courses * courses[following]).sum(axis=1))
        inset = _INSET_M * courses / np.hypot(*courses.T)[:, None]
        kept = np.column_stack([np.ones(len(turns), dtype=bool), turns > 1e-6]).ravel()

        def in_order(of_sides: np.ndarray, of_corners: np.ndarray) -> np.ndarray:
            return np.stack([of_sides, of_corners], axis=1).reshape(len(kept), *of_sides.shape[1:])[kept]

        self._origins, self._courses = in_order(starts + inset, ends), in_order(courses - 2 * inset, 0 * ends)
        self._headings, self._turns = in_order(normals, normals), in_order(0 * turns, turns)
        self._widths, self._reach_m = np.hypot(*self._courses.T) + 0.7 * reach_m * self._turns, reach_m
        self._is_last = in_order(turns <= 1e-6, np.isin(np.arange(len(turns)), lasts))
        taken = self._widths + _GAP * self._is_last
        self._starts = np.cumsum(taken) - taken

    def _fan(self, places: Numbers) -> np.ndarray:
        return np.searchsorted(self._starts, places + 1e-9, side="right") - 1

    def rays(self, places: Numbers) -> tuple[Points, Numbers]:
        """The starting point of each ray, and its heading in radians."""
        fan = self._fan(places)
        share = np.clip((places - self._starts[fan]) / self._widths[fan], 0, 1)
        return self._origins[fan] + share[:, None] * self._courses[fan], self._headings[fan] + share * self._turns[fan]

    def runs(self, places: Numbers) -> np.ndarray:
        """A number for each place, shared by the places of one continuous stretch."""
        return (np.cumsum(self._is_last) - self._is_last)[self._fan(places)]

    def first_places(self, count: int, corners: Points) -> Numbers:
        """The first rays: `count` in a width equal to the reach, and two beside each of `corners`, where walls end or
        turn.

        A narrow gap between walls may let a beam through.
        """
        step, ends = max(0.05, self._reach_m / count), self._starts + self._widths
        is_notable = (self._widths >= step) | (self._turns > _SHARP)
        marks = np.unique(
            np.concatenate(
                [self._starts[is_notable | np.roll(self._is_last, 1)], ends[is_notable | self._is_last]]
            ).round(9)
        )
        places, runs = [marks], self.runs(marks)
        for start, end in np.column_stack([marks[:-1], marks[1:]])[runs[:-1] == runs[1:]].tolist():
            places.append(self._thinned(np.linspace(start, end, math.ceil((end - start) / step) + 1), step, corners))
        for fans in np.array_split(np.arange(len(ends)), 1 + len(ends) * len(corners) // _PAIRS_AT_ONCE):
            places.append(self._beside(fans, corners))
        return np.unique(np.concatenate(places).round(9))

    def _thinned(self, places: Numbers, step: float, corners: Points) -> Numbers:
        """Drop places far from any corner, where the flux along a side changes slowly."""
        if places[-1] - places[0] < 4 * self._reach_m:
            return places[1:-1]
        nearest = shapely.distance(
            shapely.points(self.rays(places)[0]), shapely.multipoints(np.concatenate([corners, self._origins]))
        )
        strides = 2 ** np.log2(np.maximum(1, (nearest - self._reach_m) / (8 * step))).astype(int).clip(max=5)
        return places[1:-1][(np.arange(len(places)) % strides == 0)[1:-1]]

    def _beside(self, fans: np.ndarray, corners: Points) -> Numbers:
        """The places in some fans whose rays pass on each side of the wall corners."""
        offsets, courses = corners - self._origins[fans, None], self._courses[fans, None]
        turns, widths = self._turns[fans, None], self._widths[fans, None]
        is_side, sweeps = turns == 0, np.maximum(turns, 1e-9)
        away_m = np.where(is_side, cross(offsets, courses) / widths, np.hypot(offsets[..., 0], offsets[..., 1]))
        turned = (np.arctan2(offsets[..., 1], offsets[..., 0]) - self._headings[fans, None]) % (2 * np.pi)
        seen = np.where(is_side, (offsets * courses).sum(axis=2) / widths**2, turned / sweeps)
        aside = _BESIDE_M / np.where(is_side, widths, np.maximum(away_m * turns, 1e-9))
        shares = np.stack([seen - aside, seen + aside])
        kept = (shares > 0) & (shares < 1) & (away_m > -0.01) & (away_m < self._reach_m)
        return (self._starts[fans, None] + widths * shares)[kept]
