"""The search for the direction of the wind in which a leaning flame sends most to each target."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.type_aliases import Numbers
from .leaning_views import Targets

_DIRECTIONS = 12
_RIVAL = 0.93  # another peak among the directions is climbed too if it has this share of the best
_ROUGH, _PAST = 0.9, 1.01  # a flux is sought in full only between these shares of a threshold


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
        self._enough = _PAST * max(levels, default=np.inf)
        self._best = np.zeros(len(targets.points))

    def _tried(self, case: np.ndarray, headings: Numbers, least: Numbers) -> Numbers:
        """The flux of each case in its wind; negative if even the open gives under `least`."""
        cases = self._cases
        lean_m, power = cases.lean_m[case], cases.power_kw_m2[case]
        scale = power * cases.transmissivity[case]
        axes = np.column_stack([lean_m * np.cos(headings), lean_m * np.sin(headings), cases.rise_m[case]])
        flux = scale * self._targets.view_factors(cases.target[case], axes, least / scale, 2 * self._enough / scale)
        flux = np.minimum(flux, power)
        np.maximum.at(self._best, cases.target[case], flux)
        return flux

    def in_one_wind(self, heading: float) -> Numbers:
        """Try a single wind, which blows towards a heading in radians."""
        count = len(self._cases.target)
        self._tried(np.arange(count), np.full(count, heading), np.zeros(count))
        return self._best

    def in_any_wind(self, towards: Numbers, halvings: int) -> Numbers:
        """Try the wind `towards` each target, in radians; then others all around; then refine near the best."""
        cases, step = self._cases, 2 * np.pi / _DIRECTIONS
        headings = towards[cases.target, None] + step * np.arange(_DIRECTIONS)
        found, leans = np.zeros(headings.shape), cases.lean_m > 0
        case = np.flatnonzero(leans)
        found[case, 0] = self._tried(case, headings[case, 0], np.zeros(len(case)))
        # In the open, a low target gets ever less from a convex flame as the wind turns away from it.
        is_low = self._targets.above_m[cases.target] < cases.rise_m / 2
        has_one_peak = self._targets.sees_convex[cases.target] & is_low
        wanted = np.zeros(headings.shape, dtype=bool)
        wanted[:, 0], wanted[np.ix_(leans, [-2, -1, 1, 2])] = ~leans, True
        for _ in range(2):
            least = self._relevant_flux(np.arange(len(leans)))
            case, turn = np.nonzero(wanted & np.isfinite(least)[:, None])
            share = np.where(leans[case], _RIVAL, 1.0)
            found[case, turn] = self._tried(case, headings[case, turn], share * least[case])
            wanted[:] = False
            wanted[:, 3:-2] = (leans & ~(has_one_peak & (found[:, [-2, 2]] < 0).all(axis=1)))[:, None]
        is_peak = (found >= np.roll(found, 1, axis=1)) & (found >= np.roll(found, -1, axis=1)) & leans[:, None]
        case, peak = np.nonzero(is_peak & (found > 0))
        self._climb(case, headings[case, peak], found[case, peak], step, halvings)
        return self._best

    def _climb(self, case: np.ndarray, heading: Numbers, top: Numbers, step: float, halvings: int) -> None:
        for halving in range(halvings):
            # Each halving can gain about half as much as the last.
            hopeful = top > _RIVAL ** (0.5**halving) * self._relevant_flux(case, _ROUGH ** (0.5**halving))
            case, heading, top = case[hopeful], heading[hopeful], top[hopeful]
            step, rows = step / 2, np.arange(len(case))
            beside = heading[:, None] + [-step, step]
            flux = self._tried(case.repeat(2), beside.ravel(), top.repeat(2)).reshape(-1, 2)
            better = flux.argmax(axis=1)
            heading = np.where(flux[rows, better] > top, beside[rows, better], heading)
            top = np.maximum(top, flux[rows, better])

    def _relevant_flux(self, case: np.ndarray, share: float = _ROUGH) -> Numbers:
        """The flux below which another wind direction cannot change the result."""
        known = self._best[self._cases.target[case]]
        if len(self._levels) == 1:
            return known
        return np.maximum(known, share * self._levels[np.searchsorted(self._levels, known / _PAST)])
