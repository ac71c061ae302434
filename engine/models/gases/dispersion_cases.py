"""One cloud in one weather, by one method: its concentration downwind, and how far a threshold is reached."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...messages.errors import MAX_RADIUS_M
from ..curves import crossing, outermost
from ..model import Method
from . import dispersion, heavy
from .dispersion import Weather

MINUTE_S, HOUR_S = 60.0, 3600.0
NEAREST_M, FARTHEST_M = 0.01, 2 * MAX_RADIUS_M


class Exposure(NamedTuple):
    """How long the release lasts, an hour at most, and how long its drawn-out cloud takes to pass."""

    release_s: float = HOUR_S
    passage_s: float = HOUR_S


Threshold = Callable[[Exposure], float]  # mg/m³


@dataclass(frozen=True)
class DispersionCase:
    """`duration_s` is that of a plume that is drawn out along the wind. Distances are multiplied by `weight`."""

    method: Method
    weather: Weather
    steady_kg_m3: Callable[[float], float]
    duration_s: float | None = None
    alpha: float | None = None  # Britter and McQuaid's
    weight: float = 1.0
    ceiling_kg_m3: Callable[[float], float] | None = None  # no concentration of a sudden release is above it

    def at(self, distance_m: float) -> tuple[float, Exposure]:
        """The concentration in mg/m³, and the exposure, at a distance downwind."""
        x = max(distance_m, NEAREST_M) / self.weight
        steady_mg_m3 = 1e6 * self.steady_kg_m3(x)
        if self.duration_s is None:
            return steady_mg_m3, Exposure()
        kept = heavy.undiluted_share(self.duration_s, x, *self.weather)
        release_s = min(self.duration_s, HOUR_S)
        mg_m3 = steady_mg_m3 * kept
        if self.ceiling_kg_m3:
            mg_m3 = min(mg_m3, 1e6 * self.ceiling_kg_m3(distance_m))
        return mg_m3, Exposure(release_s, release_s / kept)

    def reach(self, threshold: Threshold, is_raised: bool, beyond_m: float = 0.0) -> float:
        """The farthest distance in metres at which the threshold is reached; may be 0 if that is under `beyond_m`.

        Only a raised passive cloud rises before it falls: no threshold falls faster than the exposure grows.
        """

        def ratio(x: float) -> float:
            concentration, exposure = self.at(x)
            return concentration / threshold(exposure)

        if is_raised and self.method is dispersion.METHOD:
            return outermost(ratio, 1, NEAREST_M, FARTHEST_M)
        near_m = max(NEAREST_M, beyond_m)
        if ratio(near_m) <= 1:
            return 0.0
        if ratio(FARTHEST_M) >= 1:
            return FARTHEST_M
        return math.exp(crossing(lambda log: ratio(math.exp(log)), 1, math.log(near_m / 2), math.log(FARTHEST_M)))


@dataclass(frozen=True)
class ThresholdReach:
    """How far a threshold is reached, in which case, and the exposure there."""

    threshold: Threshold
    distance_m: float
    case: DispersionCase
    exposure: Exposure

    @property
    def mg_m3(self) -> float:
        return self.threshold(self.exposure)
