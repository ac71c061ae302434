"""A release in each weather, as a passive gas and as a heavy one: the farthest holds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...inputs.declarations import Choice, Number, Option, Values
from ...inputs.rules import All, May, When, is_in
from ...messages.faults import MAX_RADIUS_M, InputError
from ...messages.text import Text, tr
from ..curves import crossing, outermost
from ..model import Method, Step
from ..quantities import AIR_C
from . import britter, dispersion, fuels, heavy
from .dispersion import RAISED_WEATHERS, Weather, read_weathers
from .release import Release
from .vapour import Vapour, air_k

LONGEST_EXPOSURE_S = 3600.0
_NEAREST_M, _FARTHEST_M = 0.01, 2 * MAX_RADIUS_M
Threshold = Callable[[float], float]  # mg/m³, against the time of exposure in seconds

METHODS = (dispersion.METHOD, heavy.METHOD, britter.METHOD, heavy.DILUTION)
NO_BURNS = Text("burns are not in these zones: for those of the burning cloud, add a flashfire row with the same id")
DISPERSION = Choice(
    "dispersion",
    Text("Dispersion"),
    Text("With both, a gas that is denser than air at its source takes the larger of the two distances."),
    ("type de dispersion",),
    default="both",
    advanced=True,
    options=(
        Option("both", Text("passive and heavy"), ("les deux",)),
        Option("passive", Text("passive gas"), ("passif", "gaussien", "gaussienne", "gaussian")),
        Option("dense", Text("heavy gas"), ("lourd", "heavy", "gaz dense")),
    ),
)
ROUGHNESS = Number(
    "roughness",
    Text("Roughness length"),
    Text("Of the ground, for the plume of a heavy gas. No more than 0.1 m is credited."),
    ("longueur de rugosité",),
    default=0.03,
    unit="m",
    low=1e-5,
    high=10,
    from_low=True,
    decimals=5,
    advanced=True,
)
INPUTS = (*dispersion.INPUTS, DISPERSION, ROUGHNESS, AIR_C)
RULES = All(
    May("state", "source_m", "weather", "terrain", "dispersion", "air_c"),
    When(is_in("dispersion", "both", "dense"), May("roughness")),
    When(is_in("state", "gas"), May("temp_c")),
    When(is_in("state", "liquefied", "refrigerated"), May("boiling_c")),
)


def mg_m3(ppm: float, values: Values) -> float:
    """By volume, in the row's air."""
    return ppm * fuels.gas_density_kg_m3(fuels.datum(values, "molar_mass"), air_k(values))


@dataclass(frozen=True)
class Trail:
    """A puff or a plume, in one weather, by one method. `duration_s` is that of a plume that ends."""

    method: Method
    weather: Weather
    steady_kg_m3: Callable[[float], float]
    duration_s: float | None = None
    alpha: float | None = None  # Britter and McQuaid's

    def at(self, x: float) -> tuple[float, float]:
        """The concentration in mg/m³, and the time of exposure."""
        if self.duration_s is None:
            return 1e6 * self.steady_kg_m3(x), LONGEST_EXPOSURE_S
        kept = heavy.undiluted_share(self.duration_s, x, *self.weather)
        return 1e6 * self.steady_kg_m3(x) * kept, min(LONGEST_EXPOSURE_S, self.duration_s / kept)

    def reach(self, threshold: Threshold, is_raised: bool) -> float:
        """Only a raised passive cloud rises before it falls: no threshold falls as fast as the exposure grows."""

        def ratio(x: float) -> float:
            concentration, exposure_s = self.at(x)
            return concentration / threshold(exposure_s)

        if is_raised and self.method is dispersion.METHOD:
            return outermost(ratio, 1, _NEAREST_M, _FARTHEST_M)
        if ratio(_NEAREST_M) <= 1:
            return 0.0
        if ratio(_FARTHEST_M) >= 1:
            return _FARTHEST_M
        return math.exp(crossing(lambda log: ratio(math.exp(log)), 1, math.log(_NEAREST_M), math.log(_FARTHEST_M)))


@dataclass(frozen=True)
class Found:
    """How far a threshold is reached, by which trail, and what it is there."""

    threshold: Threshold
    distance_m: float
    trail: Trail
    exposure_s: float

    @property
    def mg_m3(self) -> float:
        return self.threshold(self.exposure_s)


@dataclass(frozen=True)
class Cloud:
    """The concentration in mg/m³ against distance: the highest in any of the weathers, from the ground to `top_m`."""

    release: Release
    weathers: list[Weather]
    terrain: str
    source_m: float
    top_m: float
    vapour: Vapour | None = None  # if it is taken as a heavy gas
    roughness_m: float = ROUGHNESS.default
    duration_s: float | None = None
    has_passive_plume: bool = True
    has_passive_puff: bool = True
    dilutes_passive: bool = False  # whether a passive plume too is credited with its duration

    @classmethod
    def of(cls, release: Release, values: Values, top_m: float) -> Cloud:
        if values["source_m"] and "weather" not in values:
            values.taken["weather"] = RAISED_WEATHERS
        weathers = read_weathers(values.taken.get("weather") or values["weather"])
        vapour, is_passive = _dense_vapour(values), values["dispersion"] != "dense"
        is_steady = bool(release.rate_kg_s)
        return cls(
            release,
            weathers,
            values["terrain"] if is_steady and is_passive else "rural",
            values["source_m"],
            top_m,
            vapour,
            min(values["roughness"], heavy.MOST_ROUGHNESS_M) if vapour and is_steady else ROUGHNESS.default,
            values.get("release_s") if is_steady else None,
            is_passive,
            is_passive,
        )

    @cached_property
    def trails(self) -> list[Trail]:
        return [trail for weather in self.weathers for trail in (*self._plumes(weather), *self._puffs(weather))]

    def _plumes(self, weather: Weather) -> Iterator[Trail]:
        if not (rate := self.release.rate_kg_s):
            return
        if self.has_passive_plume:
            yield Trail(
                dispersion.METHOD,
                weather,
                lambda x: dispersion.highest_plume_kg_m3(rate, x, weather, self.terrain, self.source_m, self.top_m),
                self.duration_s if self.dilutes_passive else None,
            )
        if vapour := self.vapour:
            plume = heavy.Plume(
                rate / vapour.mass_share, vapour.density_kg_m3, vapour.buoyancy_m_s2, *weather, self.roughness_m
            )
            share = plume.shares(lambda x: dispersion.plume_sigmas(x, weather[0], "rural")[0])
            yield Trail(heavy.METHOD, weather, lambda x: vapour.kg_m3(share(x)), self.duration_s)

    def _puffs(self, weather: Weather) -> Iterator[Trail]:
        if not (mass_kg := self.release.puff_kg):
            return
        most_kg_m3 = float("inf")
        if vapour := self.vapour:
            curves = britter.puff(vapour.volume_m3(mass_kg), vapour.buoyancy_m_s2, weather[1])
            yield Trail(britter.METHOD, weather, lambda x: vapour.kg_m3(curves.share(x)), alpha=curves.alpha)
            if not self.has_passive_puff:  # it still stands in below the last of the curves
                most_kg_m3 = vapour.kg_m3(min(britter.PUFF)) * (1 - 1e-9)
        yield Trail(
            dispersion.METHOD,
            weather,
            lambda x: min(most_kg_m3, dispersion.highest_puff_kg_m3(mass_kg, x, weather[0], self.source_m, self.top_m)),
        )

    def value(self, distance_m: float) -> float:
        return max(trail.at(max(distance_m, _NEAREST_M))[0] for trail in self.trails)

    def reach(self, value: float) -> float:
        return self.find(value).distance_m

    def find(self, threshold: Threshold | float) -> Found:
        level = threshold if callable(threshold) else lambda _: threshold
        reaches = [(trail.reach(level, bool(self.source_m)), trail) for trail in self.trails]
        distance_m, trail = max(reaches, key=lambda reach: reach[0])
        return Found(level, distance_m, trail, trail.at(max(distance_m, _NEAREST_M))[1])

    def methods(self) -> list[Method]:
        ends = any(trail.duration_s for trail in self.trails)
        return [*dict.fromkeys(trail.method for trail in self.trails), *[heavy.DILUTION] * ends]

    def steps(self, found: Found) -> list[Step]:
        steps = [Step("worst_weather", Text("Worst weather"), _written(found.trail.weather))]
        if vapour := self.vapour:
            kind = "passive" if found.trail.method is dispersion.METHOD else "dense"
            steps += [
                Step("source_kg_m3", Text("Density of the cloud at its source"), vapour.density_kg_m3, "kg/m³"),
                Step("worst_dispersion", Text("Dispersion that reaches farthest"), kind),
            ]
            if check_m := self._check_m(vapour, found.mg_m3):
                label = Text("Steady plume by Britter and McQuaid's curves, as a check")
                steps.append(Step("check_m", label, check_m, "m"))
        return steps

    def _check_m(self, vapour: Vapour, limit_mg_m3: float) -> float:
        if not (flow_m3_s := vapour.volume_m3(self.release.rate_kg_s)):
            return 0.0
        curves = (britter.plume(flow_m3_s, vapour.buoyancy_m_s2, wind) for _, wind in self.weathers)
        return max(each.distance_m(vapour.share(limit_mg_m3 / 1e6)) or 0.0 for each in curves)


def _written(weather: Weather) -> str:
    return f"{weather[0]}{weather[1]:g}"


def _dense_vapour(values: Values) -> Vapour | None:
    is_known = fuels.knows(values, "molar_mass")
    vapour = Vapour.of(values) if is_known else None
    if vapour and vapour.buoyancy_m_s2 > 0:
        return None if values["dispersion"] == "passive" else vapour
    if values["dispersion"] != "dense":
        return None
    if not is_known:
        raise InputError(tr("a heavy gas needs its density: give molar_mass, or name the product"))
    raise InputError(
        tr("this gas is no denser than air at its source: leave dispersion empty, or give its state and boiling_c")
    )


def defaults(values: Values) -> list[Text]:
    if "weather" in values or not values["source_m"]:
        return []
    return [
        Text("weather is empty, and the release is raised: the worst of {weathers} is taken", weathers=RAISED_WEATHERS)
    ]


def limits(values: Values, cloud: Cloud, found: Sequence[Found]) -> list[Text]:
    """Where the methods do not hold."""
    reached = [each for each in found if each.distance_m]
    return [*_of_density(values, cloud), *_of_range(reached), *_of_puff(cloud, reached), *_worse_weather(cloud, found)]


def _of_density(values: Values, cloud: Cloud) -> Iterator[Text]:
    is_cold = values["state"] != "gas"
    if cloud.vapour:
        if is_cold and not fuels.knows(values, "boiling_c"):
            yield Text(
                "boiling_c is empty: the vapour is taken at the air's temperature, though it is denser when cold"
            )
        if cloud.source_m:
            yield Text("as a heavy gas, this raised release is taken at the ground")
        if values.taken.get("roughness", 0) > heavy.MOST_ROUGHNESS_M:
            yield Text("the heavy-gas plume does not hold on so rough a ground: a roughness of 0.1 m is taken")
    elif not fuels.knows(values, "molar_mass"):
        yield Text("no molar mass is given: a passive model does not hold if the gas is heavier than air")
    elif Vapour.of(values).buoyancy_m_s2 > 0:
        yield Text("this cloud is heavier than air: a passive model does not hold, and may fall short")
    elif is_cold and not fuels.knows(values, "boiling_c"):
        yield Text("cold, this cloud may be heavier than air, and reach farther: name the product, or give boiling_c")
    elif is_cold:
        yield Text(
            "this vapour is light, but droplets may make its cloud heavier than air: a passive model may fall short"
        )


def _of_range(found: Sequence[Found]) -> Iterator[Text]:
    passive = [each.distance_m for each in found if each.trail.method is dispersion.METHOD]
    if outside := [round(d) for d in passive if not dispersion.NEAREST_M <= d <= dispersion.FARTHEST_M]:
        yield Text(
            "a passive model holds from about 100 m to 10 km, and not at {distances} m",
            distances=" / ".join(map(str, outside)),
        )
    if any(each.distance_m > dispersion.FARTHEST_M and each.trail.method is heavy.METHOD for each in found):
        yield Text("the heavy-gas plume does not hold beyond about 10 km")


def _of_puff(cloud: Cloud, found: Sequence[Found]) -> Iterator[Text]:
    if not (cloud.vapour and cloud.release.puff_kg):
        return
    shares = [cloud.vapour.share(each.mg_m3 / 1e6) for each in found]
    if any(share < min(britter.PUFF) for share in shares):
        yield Text(
            "the curves of a heavy puff stop at 0.1 % of the source's concentration: below, it is taken as passive"
        )
    if any(share > max(britter.PUFF) for share in shares):
        yield Text(
            "the curves of a heavy puff start at 10 % of the source's concentration: that distance is kept above"
        )
    if any((trail.alpha or 0) > britter.MOST_ALPHA for trail in cloud.trails):
        yield Text("this puff is too large for the curves of a heavy gas in so light a wind: their last value is kept")


def _worse_weather(cloud: Cloud, found: Sequence[Found]) -> Iterator[Text]:
    """If a usual weather that the user left out carries a raised release farther."""
    usual = replace(cloud, weathers=read_weathers(RAISED_WEATHERS))
    for own in found if cloud.source_m and usual != cloud else ():
        if (other := usual.find(own.threshold)).distance_m > 1.01 * own.distance_m:
            yield Text(
                "for this raised release, the weather {weather}, which is not listed, reaches farther: "
                "{distance} m at {threshold} mg/m³",
                weather=_written(other.trail.weather),
                distance=round(other.distance_m),
                threshold=other.mg_m3,
            )
            return
