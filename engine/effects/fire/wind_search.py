"""The search for the direction of the wind in which a leaning flame sends most to each target."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.shapes import distance_to_segment
from ...geometry.type_aliases import Numbers
from .leaning_views import Targets

# When each direction is tried, from the one towards a target.
_STAGES = np.array([0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 1, 1])
_FINE_STAGES = np.array([0] + [1] * 47)
_HALVINGS, _MOST_HALVINGS = 3, 7  # of the step between directions: for any peak, and for a sharp one
_FLAT = 0.99  # a peak is sharp if a wind beside it gives less than this share
_CLOSE, _VERY_CLOSE = 0.8, 0.4  # the gap between a flame and a target, as a share of the flame's lean there
_RAISED = 0.25  # of the flame's rise
_RIVAL = 0.93  # another peak among the directions is climbed too if it has this share of the best
_PAST = 1.01  # a flux is sought in full only under this share of a threshold
# And only over one of these shares: peaks are narrower where the flame passes close, and narrower still behind a wall.
_ROUGH = np.array([[0.9, 0.8, 0.8], [0.7, 0.3, 0.01]])  # in the open, then behind a wall: far, close, very close


@dataclass(frozen=True)
class Cases:
    """Pairs of a target and a flame, which may be that of calm air."""

    target: np.ndarray
    lean_m: Numbers
    rise_m: Numbers
    power_kw_m2: Numbers
    transmissivity: Numbers


class WindSearch:
    """The highest flux of each target, in kW/m², over its cases and over the directions of the wind."""

    def __init__(self, targets: Targets, cases: Cases, levels: Sequence[float]) -> None:
        """If there are `levels`, a flux need be exact only near them."""
        self._targets, self._cases = targets, cases
        self._levels = np.array([*sorted(levels), np.inf])
        self._enough = 2 * max(levels, default=np.inf)
        self._best = np.zeros(len(targets.points))
        self._rough = np.ones(len(cases.target))

    def in_one_wind(self, heading: float) -> Numbers:
        """In calm air, or in the wind that blows towards a heading in radians."""
        count = len(self._cases.target)
        self._tried(np.arange(count), np.full(count, heading), np.zeros(count))
        return self._best

    def in_any_wind(self, away: np.ndarray, is_plain: bool) -> Numbers:
        """`away` goes from the footprint to each target. A plain fire is convex, without walls."""
        cases = self._cases
        (x, y), above_m = away[cases.target].T, self._targets.above_m[cases.target]
        towards, distance_m = np.arctan2(y, x), np.hypot(x, y)
        is_close, is_fine = self._closeness(distance_m, above_m)
        shadows = self._targets.shadows
        is_shaded = np.sign(shadows.counts[cases.target]) if shadows else 0
        self._rough = np.where(cases.lean_m > 0, _ROUGH[is_shaded, np.where(is_fine, 2, is_close)], _ROUGH[0, 0])
        for chosen, stages in ((is_fine, _FINE_STAGES), (~is_fine, _STAGES)):
            if len(case := chosen.nonzero()[0]):
                step = 2 * np.pi / len(stages)
                headings = towards[case, None] + step * np.arange(len(stages))
                found = self._all_around(case, headings, stages)
                is_peak = (found >= np.roll(found, 1, axis=1)) & (found >= np.roll(found, -1, axis=1)) & (found > 0)
                row, peak = np.nonzero(is_peak & (cases.lean_m[case, None] > 0))
                halvings = _HALVINGS - (is_plain & ~is_close[case[row]])
                self._climb(case[row], headings[row, peak], found[row, peak], step, halvings)
        return self._best

    def _closeness(self, distance_m: Numbers, above_m: Numbers) -> tuple[np.ndarray, np.ndarray]:
        """Whether each flame passes close to its target, and whether so close that it needs finer directions.

        The closer it passes, for its lean at that place, the narrower the range of winds that matters.
        """
        lean_m, rise_m = self._cases.lean_m, self._cases.rise_m
        share = np.minimum(1, (distance_m * lean_m + above_m * rise_m) / (lean_m**2 + rise_m**2))
        is_over = above_m * lean_m > distance_m * rise_m
        gap_m = distance_to_segment(distance_m, above_m, lean_m, rise_m)
        gap_m = np.where(is_over & (distance_m < lean_m), np.maximum(above_m - rise_m, 0), gap_m)
        is_close = gap_m < _CLOSE * share * lean_m
        is_very_close = (gap_m < _VERY_CLOSE * share * lean_m) & (above_m > _RAISED * rise_m)
        # From above, a flame that leans straight towards the target shows only its top, which does not radiate.
        return is_close, is_very_close | (is_close & (above_m > rise_m))

    def _all_around(self, case: np.ndarray, headings: np.ndarray, stages: np.ndarray) -> np.ndarray:
        """The flux of each case in its row of winds; 0 or less where it cannot matter."""
        target, leans = self._cases.target[case], self._cases.lean_m[case, None] > 0
        # In the open, a low target gets ever less from a convex flame as the wind turns away from it.
        is_low = self._targets.above_m[target] < self._cases.rise_m[case] / 2
        has_one_peak = self._targets.sees_convex[target] & is_low
        stage = np.where(leans, stages, np.where(stages == 0, 1, -1))  # calm air is tried once, after a wind
        share = np.where(leans, _RIVAL * (stages > 0), 1.0)  # the first wind is always computed in full
        found = np.zeros(headings.shape)
        for current in range(stage.max() + 1):
            least = self._relevant_flux(case)
            goes_on = np.isfinite(least) & ~(has_one_peak & (found[:, [-2, 2]] < 0).all(axis=1))
            row, turn = np.nonzero((stage == current) & goes_on[:, None])
            found[row, turn] = self._tried(case[row], headings[row, turn], share[row, turn] * least[row])
        return found

    def _climb(self, case: np.ndarray, heading: Numbers, top: Numbers, step: float, halvings: np.ndarray) -> None:
        """Try the winds on both sides of each peak, ever nearer."""
        is_sharp = np.ones(len(case), dtype=bool)
        for halving in range(_MOST_HALVINGS):
            # Each halving can gain about half as much as the last.
            least = _RIVAL ** (0.5**halving) * self._relevant_flux(case, halving)
            hopeful = (top > least) & ((halvings > halving) | is_sharp)
            if not hopeful.any():
                return
            case, heading, top, halvings = case[hopeful], heading[hopeful], top[hopeful], halvings[hopeful]
            step, rows = step / 2, np.arange(len(case))
            beside = heading[:, None] + [-step, step]
            flux = self._tried(case.repeat(2), beside.ravel(), _FLAT * top.repeat(2)).reshape(-1, 2)
            better = flux.argmax(axis=1)
            heading = np.where(flux[rows, better] > top, beside[rows, better], heading)
            top = np.maximum(top, flux[rows, better])
            is_sharp = flux.min(axis=1) < _FLAT * top

    def _tried(self, case: np.ndarray, headings: Numbers, least: Numbers) -> Numbers:
        """The flux of each case in its wind; negative if even the open gives under `least`."""
        if not len(case):
            return np.zeros(0)
        cases = self._cases
        target, lean_m, power = cases.target[case], cases.lean_m[case], cases.power_kw_m2[case]
        scale = power * cases.transmissivity[case]
        axes = np.array([lean_m * np.cos(headings), lean_m * np.sin(headings), cases.rise_m[case]])
        flux = np.minimum(power, scale * self._targets.view_factors(target, axes, least / scale, self._enough / scale))
        np.maximum.at(self._best, target, flux)
        return flux

    def _relevant_flux(self, case: np.ndarray, halvings: int = 0) -> Numbers:
        """The flux below which another wind direction cannot change the result, after so many halvings."""
        known = self._best[self._cases.target[case]]
        if len(self._levels) == 1:
            return known
        share = self._rough[case] ** (0.5**halvings)
        return np.maximum(known, share * self._levels[np.searchsorted(self._levels, known / _PAST)])
