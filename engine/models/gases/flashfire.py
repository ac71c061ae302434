"""A flammable cloud that burns without a blast: lethal as far as its lower flammable limit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...inputs.declarations import Number, Values
from ...inputs.rules import All, May, OneOf, Unless, When, given
from ...inputs.thresholds import NAMED_LEVELS
from ...messages.errors import InputError
from ...messages.remarks import Assumption, Limitation
from ...messages.text import Text, tr
from ..model import SECOND_HAND, UNCHECKED, Footprint, Method, Model, Outcome, Radial, Reach, Step
from ..quantities import ATMOSPHERE_PA, ZERO_C_K
from ..source_terms import nozzle
from . import britter, clouds, fuels, release, release_inputs, state
from .dispersion import Weather
from .dispersion_cases import DispersionCase, ThresholdReach
from .drift import LFL
from .validity_warnings import validity_warnings
from .vapour import Vapour, air_k

SEI_FACTOR = 1.1
JET_DECAY = 6.0
MAX_JET_KG_S = 3.0
CLEARLY_DENSE = 0.25  # the excess over the air's density from which a puff keeps to Britter and McQuaid's curves

METHOD = Method(
    Text("Flash fire"),
    Text(
        "The SELS and the SEL reach as far as the lower flammable limit, in any direction, and the SEI 1.1 times as "
        "far. That distance is the largest of the dispersion's and the free jet's. A light puff is a release over one "
        "second. A heavy puff takes Britter and McQuaid's curves, whose distances are lengthened for a gas that is "
        "less than a quarter denser than air."
    ),
    "Circulaire du 10 mai 2010",
    UNCHECKED,
)
FREE_JET = Method(
    Text("Free jet"),
    Text(
        "A jet of gas thins to the mass fraction Y at 6 Ds / Y, where Ds = √(4 rate / (π × density of air × speed of "
        "the expanded jet))."
    ),
    Text("The decay of a turbulent jet, from a single source"),
    SECOND_HAND,
)
NO_BLAST = Limitation(
    "the blast is not in these zones: add a cloud or a drift row with the same id",
    "the blast of the cloud is not studied",
    covered_by=("overpressure",),
)

# A pressure of 0 says that there is no jet, as at the exhaust of a room.
_RELEASE_INPUTS = [
    replace(spec, from_low=True) if isinstance(spec, Number) and spec.name == "pressure" else spec
    for spec in release_inputs.INPUTS
]


def mass_fraction(percent: float, molar_mass: float) -> float:
    """The mass fraction of a gas in air, from its % by volume and its molar mass in g/mol.

    >>> round(mass_fraction(4.4, 16.04), 4)
    0.0249
    """
    return percent * molar_mass / (percent * molar_mass + (100 - percent) * fuels.AIR_G_MOL)


class BurningCloud(clouds.Cloud):
    """A heavy cloud that is released at once keeps to Britter and McQuaid's curves. A leak, however short, does not."""

    def plumes(self, flow: release.Flow, weather: Weather) -> Iterator[DispersionCase]:
        ceiling = None
        if flow.is_sudden and self.vapour and self.vapour.excess_density > 0:
            ceiling = _puff_ceiling(self.vapour, flow.mass_kg, weather[1])
        for case in super().plumes(flow, weather):
            yield replace(case, ceiling_kg_m3=ceiling)

    def puffs(self, mass_kg: float, weather: Weather) -> Iterator[DispersionCase]:
        yield from self.heavy_puffs(mass_kg, weather)
        if self.is_passive:
            yield from super().puffs(mass_kg, weather)


def _puff_ceiling(vapour: Vapour, mass_kg: float, wind_m_s: float) -> Callable[[float], float]:
    """The concentration in kg/m³ of a heavy puff of that mass, against distance."""
    curves = britter.puff(vapour.volume_m3(mass_kg), vapour.buoyancy_m_s2, wind_m_s)
    heaviness = min(1.0, vapour.excess_density / CLEARLY_DENSE)  # a neutral gas does not slump, and has no bound
    return lambda distance_m: vapour.kg_m3(curves.share(heaviness * distance_m))


class PassiveCloud(clouds.Cloud):
    """On request, the puff is the Gaussian one of RFS I.2.d, and never less than the shortest plume."""

    def puffs(self, mass_kg: float, weather: Weather) -> Iterator[DispersionCase]:
        yield self.gaussian_puff(mass_kg, weather)
        yield from super().puffs(mass_kg, weather)


def _short_leak_warning(cloud: clouds.Cloud, values: Values, found: ThresholdReach) -> list[Text]:
    """The warning where a puff, and a breach that lets out the same mass, disagree."""
    puff_kg = cloud.release.puff_kg
    if not puff_kg or ("release" in values and values["dispersion"] == "both"):  # the row says that it is sudden
        return []
    flow = release.until_empty(puff_kg / clouds.PUFF_S, None, puff_kg)
    breach = replace(cloud, release=release.Release(flow=lambda _: flow))
    distance_m = breach.find(found.threshold).distance_m
    is_short = distance_m > 1.1 * found.distance_m
    is_long = isinstance(cloud, PassiveCloud) and found.distance_m > 1.1 * distance_m
    if not (is_short or is_long):
        return []
    return [
        Limitation(
            "the gas of this puff, if it leaked more slowly, would reach {distance} m: unless the rupture is "
            "instantaneous, give rate with mass_kg",
            "the rupture is taken as instantaneous; a slower leak of the same mass would reach {distance} m",
            distance=round(distance_m),
        )
    ]


def _is_bounded(found: ThresholdReach) -> bool:
    """Whether the bound of a heavy puff, and not the plume, sets this reach."""
    plume = replace(found.case, ceiling_kg_m3=None)
    return plume.at(found.distance_m)[0] > found.case.at(found.distance_m)[0]


@dataclass(frozen=True)
class Flammable(Radial):
    """The shape of a flash fire. Its zones follow from a concentration rather than a flux: `cloud` is in mg/m³."""

    cloud: clouds.Cloud | None = None
    molar_mass: float = 0.0
    mg_m3_per_percent: float = 0.0
    lfl: float = 0.0
    jet_m: float = 0.0  # 6 Ds

    def percent(self, distance_m: float) -> float:
        """The concentration at a distance, in % by volume: the higher of the cloud's and the jet's."""
        fraction = min(1.0, self.jet_m / distance_m)
        moles = fraction / self.molar_mass
        in_jet = 100 * moles / (moles + (1 - fraction) / fuels.AIR_G_MOL)
        return min(100.0, max(in_jet, self.cloud.value(distance_m) / self.mg_m3_per_percent if self.cloud else 0.0))


def _jet_diameter_m(values: Values, rate_kg_s: float) -> float:
    """Ds: the diameter of a jet of air with the same flow and speed."""
    speed_m_s = nozzle.jet_speed_m_s(
        values["pressure"] * 1e5 + ATMOSPHERE_PA,
        values["temp_c"] + ZERO_C_K,
        fuels.gas_property(values, "molar_mass"),
        values["gamma"],
    )
    return math.sqrt(4 * rate_kg_s / (math.pi * fuels.gas_density_kg_m3(fuels.AIR_G_MOL, air_k(values)) * speed_m_s))


def compute(values: Values, _: Footprint | None = None) -> list[Outcome]:
    return [state.in_worst_state(_outcome, values)]


def _outcome(values: Values) -> Outcome:
    if "hole_mm" in values and values.peek("pressure") == 0:
        raise InputError(tr("pressure is missing: nothing else drives this product out"))
    gas = release.source_term(values)
    molar_mass, lfl = fuels.gas_property(values, "molar_mass"), fuels.gas_property(values, "lfl")
    kind = PassiveCloud if values["dispersion"] == "passive" else BurningCloud
    cloud = kind.of(gas, values, top_m=values["source_m"])
    found = cloud.find(clouds.ppm_to_mg_m3(1e4 * lfl, values))
    outcome = Outcome("thermal", METHOD, [], also=cloud.methods())
    outcome.steps = [*cloud.steps(found), Step("drift_m", Text("Drift"), found.distance_m, "m")]
    if _is_bounded(found):
        label = Text("Reach of the plume, without the bound of a heavy puff")
        plume = replace(found.case, ceiling_kg_m3=None)
        outcome.steps.append(Step("plume_m", label, plume.reach(found.threshold, bool(cloud.source_m)), "m"))
        outcome.also = list(dict.fromkeys([*outcome.also, britter.METHOD]))
    outcome.remarks = clouds.default_weather_remark(values)
    gas.explain(outcome)
    outcome.remarks.append(NO_BLAST)

    decay_m = jet_m = 0.0
    is_leak = release_inputs.is_steady(values)
    if is_leak and values["state"] == "gas" and values.get("pressure"):
        decay_m = JET_DECAY * _jet_diameter_m(values, gas.rate_kg_s)
        jet_m = decay_m / mass_fraction(lfl, molar_mass)
        outcome.steps.append(Step("jet_m", Text("Reach of the free jet"), jet_m, "m"))
        outcome.also.append(FREE_JET)
        if gas.rate_kg_s > MAX_JET_KG_S:
            outcome.warnings.append(Assumption("the reach of a free jet was not checked above 3 kg/s"))
    elif is_leak and values["state"] == "gas" and "pressure" not in values:
        outcome.warnings.append(
            Limitation(
                "pressure is empty: the free jet, which may reach farther, is left out",
                "the free jet, which may reach farther, is left out",
            )
        )
    elif is_leak and values["state"] == "liquefied":
        outcome.warnings.append(Assumption("the momentum of a two-phase jet, which may carry it farther, is left out"))
    outcome.warnings += [*validity_warnings(values, cloud, [found]), *_short_leak_warning(cloud, values, found)]

    lethal_m = max(found.distance_m, jet_m)
    outcome.reaches = [
        Reach(level.zone, level.intensity, None, None, factor * lethal_m)
        for level, factor in zip(NAMED_LEVELS, (1, 1, SEI_FACTOR))
    ]
    outcome.shape = Flammable(None, cloud, molar_mass, clouds.ppm_to_mg_m3(1e4, values), lfl, decay_m)
    return outcome


MODEL = Model(
    "flashfire",
    Text("Flash fire"),
    Text(
        "Draws the thermal zones of a flammable cloud that burns, over all winds, as a passive gas and as a heavy one. "
        "Walls earn no credit, as the cloud may pass them. Its blast is not in these zones: cloud or drift draws it."
    ),
    (fuels.FUEL, release_inputs.kind_input(), *_RELEASE_INPUTS, *clouds.INPUTS, LFL, fuels.MOLAR_MASS),
    (METHOD, FREE_JET, *release.METHODS, *clouds.METHODS),
    compute,
    ("thermal",),
    All(
        release_inputs.rules(
            All(
                OneOf("rate", "hole_mm"),
                When(given("hole_mm"), "pressure", May("discharge")),
                When(state.may_be_gas, May("pressure"), When(given("pressure"), "temp_c", "gamma")),
            )
        ),
        Unless("fuel", "molar_mass", "lfl"),
        clouds.RULES,
    ),
    Flammable,
    aliases=("flash fire", "feu de nuage", "feu flash"),
    takes_walls=False,
    position=140,
    keywords=("UVCE", "VCE", "feu de nuage"),
)
