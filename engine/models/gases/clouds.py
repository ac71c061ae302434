"""The dispersion of a release in each weather, as a passive gas and as a heavy gas. The farthest case is kept."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from ...inputs.declarations import Choice, Number, Option, Values
from ...inputs.rules import All, May, When, is_in
from ...messages.errors import InputError
from ...messages.remarks import Assumption, Limitation
from ...messages.text import Text, tr
from ..model import Method, Step
from ..quantities import AIR_C
from . import britter, dispersion, fuels, heavy, state
from .dispersion import RAISED_WEATHERS, Weather, read_weathers
from .dispersion_cases import HOUR_S, DispersionCase, Threshold, ThresholdReach
from .release import Flow, Release
from .release_inputs import may_be_liquid
from .vapour import Vapour, air_k

C = TypeVar("C", bound="Cloud")

PUFF_S = 1.0  # a puff is a release over this time, and no release is shorter
RUPTURE_S = 60.0
# A heavy plume spreads wider at a higher rate, so that the same mass may reach farther over a longer time.
LONGER_DURATIONS_S = (2.0, 4.0, 8.0, 15.0, 30.0, 60.0, 120.0, 240.0, 450.0, 900.0, 1800.0, 3600.0)
# The air's own density changes by this share within 10 K: a gas that is lighter by less may be a heavy one.
NEUTRAL_BAND = 0.03

METHODS = (dispersion.METHOD, heavy.METHOD, britter.METHOD, heavy.DILUTION)
NO_BURNS = Limitation(
    "burns are not in these zones: for those of the burning cloud, add a flashfire row with the same id",
    "the burns from the burning cloud are not studied",
    covered_by=("flashfire",),
)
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
    When(state.may_be_gas, May("temp_c")),
    When(may_be_liquid, May("boiling_c")),
)


def ppm_to_mg_m3(ppm: float, values: Values) -> float:
    """Convert ppm by volume to mg/m³, for the row's gas and air temperature."""
    return ppm * fuels.gas_density_kg_m3(fuels.gas_property(values, "molar_mass"), air_k(values))


@dataclass(frozen=True)
class Cloud:
    """The concentration in mg/m³ against distance: the highest in any of the weathers, from the ground to `top_m`.

    A release that ends is drawn out along the wind, and a puff is the shortest such release.
    """

    release: Release
    weathers: list[Weather]
    terrain: str
    source_m: float
    top_m: float
    vapour: Vapour | None = None  # if it is taken as a heavy gas
    roughness_m: float = ROUGHNESS.default
    is_passive: bool = True
    lowest_kg_m3: float = 0.0  # a heavy plume is not followed under it

    @classmethod
    def of(cls: type[C], release: Release, values: Values, top_m: float) -> C:
        """The cloud of a release, with the row's weathers, terrain and kind of dispersion."""
        if values["source_m"] and "weather" not in values:
            values.taken["weather"] = RAISED_WEATHERS
        weathers = read_weathers(values.taken.get("weather") or values["weather"])
        vapour, is_passive = _dense_vapour(values), values["dispersion"] != "dense"
        terrain = values["terrain"] if is_passive else "rural"
        roughness_m = min(values["roughness"], heavy.MAX_ROUGHNESS_M) if vapour else ROUGHNESS.default
        return cls(release, weathers, terrain, values["source_m"], top_m, vapour, roughness_m, is_passive)

    @cached_property
    def cases(self) -> list[DispersionCase]:
        """Every combination of weather, phase of the release and dispersion method."""
        cases = list[DispersionCase]()
        for weather in self.weathers:
            for flow in self.flows(weather):
                cases += self.plumes(flow, weather)
            if self.release.puff_kg:
                cases += self.puffs(self.release.puff_kg, weather)
        return cases

    @property
    def heavy_weight(self) -> float:
        """The factor on a heavy cloud's distances: 1 for a dense gas, falling to 0 for one 3 % lighter than air."""
        return min(1.0, 1 + self.vapour.excess_density / NEUTRAL_BAND) if self.vapour else 0.0

    def flows(self, weather: Weather) -> list[Flow]:
        """The puff of a rupture adds to the vapour of its pool: both also leave together over a minute, as in ALOHA."""
        if not self.release.flow:
            return []
        flow, puff_kg = self.release.flow(weather), self.release.puff_kg
        if not puff_kg or self.release.puff_includes_pool:
            return [flow]
        pool_s = min(flow.duration_s or HOUR_S, HOUR_S)
        rate_kg_s = (puff_kg + flow.rate_kg_s * min(pool_s, RUPTURE_S)) / RUPTURE_S
        return [flow, Flow(rate_kg_s, (puff_kg + flow.rate_kg_s * pool_s) / rate_kg_s, is_sudden=True)]

    def plumes(self, flow: Flow, weather: Weather) -> Iterator[DispersionCase]:
        if self.is_passive:
            yield self.passive_plume(flow, weather)
        yield from self.heavy_plumes(flow, weather)

    def puffs(self, mass_kg: float, weather: Weather) -> Iterator[DispersionCase]:
        return self.plumes(Flow(mass_kg / PUFF_S, PUFF_S, is_sudden=True), weather)

    def passive_plume(self, flow: Flow, weather: Weather) -> DispersionCase:
        flow = _not_under_a_second(flow)
        return DispersionCase(dispersion.METHOD, weather, lambda x: self.plume_kg_m3(flow, x, weather), flow.duration_s)

    def plume_kg_m3(self, flow: Flow, x: float, weather: Weather) -> float:
        """The concentration of a steady passive plume, `x` metres downwind."""
        return dispersion.highest_plume_kg_m3(flow.rate_kg_s, x, weather, self.terrain, self.source_m, self.top_m)

    def puff_kg_m3(self, mass_kg: float, x: float, weather: Weather) -> float:
        """The concentration of a Gaussian puff, `x` metres downwind: far higher than that of the shortest plume."""
        return dispersion.highest_puff_kg_m3(mass_kg, x, weather[0], self.source_m, self.top_m)

    def gaussian_puff(self, mass_kg: float, weather: Weather) -> DispersionCase:
        return DispersionCase(dispersion.METHOD, weather, lambda x: self.puff_kg_m3(mass_kg, x, weather))

    def heavy_plumes(self, flow: Flow, weather: Weather) -> Iterator[DispersionCase]:
        """The heavy plume of the flow, and those of the same mass released over longer times."""
        if not self.vapour:
            return
        flow = _not_under_a_second(flow)
        yield self._heavy_plume(self.vapour, flow, weather)
        latest_s = min(flow.latest_s, HOUR_S)
        for duration_s in sorted({*LONGER_DURATIONS_S, latest_s}):
            if flow.duration_s and flow.duration_s < duration_s <= latest_s:
                yield self._heavy_plume(self.vapour, Flow(flow.mass_kg / duration_s, duration_s), weather)

    def _heavy_plume(self, vapour: Vapour, flow: Flow, weather: Weather) -> DispersionCase:
        rate_kg_s = flow.rate_kg_s / vapour.mass_share
        plume = heavy.Plume(rate_kg_s, vapour.density_kg_m3, vapour.buoyancy_m_s2, *weather, self.roughness_m)
        share = plume.dilution(
            lambda x: dispersion.plume_sigmas(x, weather[0], "rural")[0], vapour.share(self.lowest_kg_m3)
        )
        return DispersionCase(
            heavy.METHOD, weather, lambda x: vapour.kg_m3(share(x)), flow.duration_s, weight=self.heavy_weight
        )

    def heavy_puffs(self, mass_kg: float, weather: Weather) -> Iterator[DispersionCase]:
        vapour = self.vapour
        if vapour:
            curves = britter.puff(vapour.volume_m3(mass_kg), vapour.buoyancy_m_s2, weather[1])
            alpha, weight = curves.alpha, self.heavy_weight
            yield DispersionCase(britter.METHOD, weather, lambda x: vapour.kg_m3(curves.share(x)), None, alpha, weight)

    def value(self, distance_m: float) -> float:
        """The highest concentration at a distance, in mg/m³."""
        return max(case.at(distance_m)[0] for case in self.cases)

    def reach(self, value: float) -> float:
        """The farthest distance, in metres, at which a concentration in mg/m³ is reached."""
        return self.find(value).distance_m

    def find(self, threshold: Threshold | float) -> ThresholdReach:
        """The case that reaches a threshold farthest. The threshold is in mg/m³, constant or set by the exposure."""
        level = threshold if callable(threshold) else lambda _: threshold
        farthest_m, worst = 0.0, self.cases[0]
        for case in self.cases:
            distance_m = case.reach(level, bool(self.source_m), farthest_m)
            if distance_m > farthest_m:
                farthest_m, worst = distance_m, case
        return ThresholdReach(level, farthest_m, worst, worst.at(farthest_m)[1])

    def methods(self) -> list[Method]:
        methods = list(dict.fromkeys(case.method for case in self.cases))
        if any(case.duration_s for case in self.cases):
            methods.append(heavy.DILUTION)
        return methods

    def steps(self, found: ThresholdReach) -> list[Step]:
        """The intermediate values of the worst case, for the calculation note."""
        weather = found.case.weather
        steps = [Step("worst_weather", Text("Worst weather"), weather_name(weather))]
        if self.release.flow and not self.release.rate_kg_s:
            label = Text("Evaporation rate of the pool in that weather")
            steps.append(Step("pool_kg_s", label, self.release.flow(weather).rate_kg_s, "kg/s"))
        if self.vapour:
            kind = "passive" if found.case.method is dispersion.METHOD else "dense"
            steps += [
                Step("source_kg_m3", Text("Density of the cloud at its source"), self.vapour.density_kg_m3, "kg/m³"),
                Step("worst_dispersion", Text("Dispersion that reaches farthest"), kind),
            ]
            if found.case.method is heavy.METHOD and found.case.duration_s:
                label = Text("Duration of release that reaches farthest")
                steps.append(Step("worst_release_s", label, found.case.duration_s, "s"))
            check_m = self._check_m(self.vapour, found.mg_m3)
            if check_m:
                label = Text("Steady plume by Britter and McQuaid's curves, as a check")
                steps.append(Step("check_m", label, check_m, "m"))
        return steps

    def _check_m(self, vapour: Vapour, limit_mg_m3: float) -> float:
        flow_m3_s = vapour.volume_m3(self.release.rate_kg_s)
        if not flow_m3_s:
            return 0.0
        curves = (britter.plume(flow_m3_s, vapour.buoyancy_m_s2, wind) for _, wind in self.weathers)
        return max(each.distance_m(vapour.share(limit_mg_m3 / 1e6)) or 0.0 for each in curves)


def _not_under_a_second(flow: Flow) -> Flow:
    if flow.duration_s and flow.duration_s < PUFF_S:
        return replace(flow, rate_kg_s=flow.mass_kg / PUFF_S, duration_s=PUFF_S)
    return flow


def weather_name(weather: Weather) -> str:
    """A weather as users write it, such as F3."""
    return f"{weather[0]}{weather[1]:g}"


def _dense_vapour(values: Values) -> Vapour | None:
    is_known = fuels.has_property(values, "molar_mass")
    vapour = Vapour.of(values) if is_known else None
    if values["dispersion"] == "passive":
        return None
    if values["dispersion"] == "both":
        return vapour if vapour and vapour.excess_density > -NEUTRAL_BAND else None
    if vapour is None:
        raise InputError(tr("a heavy gas needs its density: give molar_mass, or name the product"))
    if vapour.excess_density <= 0:
        raise InputError(
            tr("this gas is no denser than air at its source: leave dispersion empty, or give its state and boiling_c")
        )
    return vapour


def default_weather_remark(values: Values) -> list[Text]:
    """The remark on the weathers taken for a raised release, if the row gives none."""
    if "weather" in values or not values["source_m"]:
        return []
    return [
        Assumption(
            "weather is empty, and the release is raised: the worst of {weathers} is taken",
            "the release is raised: the worst of the weathers {weathers} is taken",
            weathers=RAISED_WEATHERS,
        )
    ]
