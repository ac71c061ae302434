"""Source terms: how much gas a rupture, a breach or a pipeline lets out, after annex 2 of RFS I.2.d."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ...inputs.declarations import Choice, Number, Option, Values
from ...inputs.rules import All, AtMostOne, May, OneOf, Rule, When, empty, given, is_in
from ...messages.faults import InputError
from ...messages.text import Text, tr
from ..model import READ, UNCHECKED, Method, Step
from ..overpressure.tnt import RFS
from ..quantities import ATMOSPHERE_PA, GAMMA, MASS_KG
from . import fuels


def jet_speed_m_s(pressure_pa: float, temperature_k: float, molar_mass: float, gamma: float) -> float:
    """A perfect gas at an absolute pressure, once it has expanded isentropically to the atmosphere's."""
    cooling = 1 - (ATMOSPHERE_PA / pressure_pa) ** ((gamma - 1) / gamma)
    return math.sqrt(2 * gamma / (gamma - 1) * fuels.GAS_CONSTANT * temperature_k / (molar_mass / 1000) * cooling)


def gas_rate_kg_s(area_m2: float, pressure_pa: float, temperature_k: float, molar_mass: float, gamma: float) -> float:
    """A perfect gas at an absolute pressure, through a perfect nozzle."""
    ratio = max(ATMOSPHERE_PA / pressure_pa, (2 / (gamma + 1)) ** (gamma / (gamma - 1)))
    expansion = 2 * gamma / (gamma - 1) * (ratio ** (2 / gamma) - ratio ** ((gamma + 1) / gamma))
    return area_m2 * pressure_pa * math.sqrt(molar_mass / 1000 / (fuels.GAS_CONSTANT * temperature_k) * expansion)


def liquid_rate_kg_s(area_m2: float, gauge_pa: float, density_kg_m3: float) -> float:
    return area_m2 * math.sqrt(2 * density_kg_m3 * gauge_pa)


def flashed_share(temperature_c: float, boiling_c: float, cp_kj_kg_k: float, latent_kj_kg: float) -> float:
    return min(1.0, cp_kj_kg_k * (temperature_c - boiling_c) / latent_kj_kg)


METHOD = Method(
    Text("Gas released"),
    Text(
        "A sudden rupture gives a puff: all of a compressed gas, or the flashed share of a gas liquefied under "
        "pressure. A breach gives a steady rate; a pipeline, that of its two ends. The plugin's own choice: a pool "
        "evaporates as fast as it forms, unless its rate is given; a sudden rupture then keeps its first puff, and the "
        "larger zone holds."
    ),
    RFS,
    READ,
)
FLOW = Method(
    Text("Flow through a hole"),
    Text(
        "A gas expands isentropically, at the critical rate where the flow is choked. A liquid leaves at "
        "Cd × area × √(2 × density × pressure). The flashed share is cp (T − boiling point) / latent heat."
    ),
    Text("Textbook fluid mechanics"),
    UNCHECKED,
)
KINDS = (
    Option("sudden", Text("sudden rupture"), ("rupture", "instantané", "brutale")),
    Option("breach", Text("breach"), ("fuite",)),
    Option("pipeline", Text("pipeline rupture"), ("canalisation", "guillotine")),
)
_TO_COMPUTE_RATE, _TO_COMPUTE_FLASH = Text("To compute the rate."), Text("To compute the flashed share.")
INPUTS = (
    Choice(
        "state",
        Text("State of the product"),
        Text("How it is stored or carried."),
        ("état",),
        default="gas",
        options=(
            Option("gas", Text("compressed gas"), ("gaz", "gaz sous pression")),
            Option("liquefied", Text("liquefied under pressure"), ("liquéfié",)),
            Option("refrigerated", Text("refrigerated"), ("cryogénique",)),
        ),
    ),
    MASS_KG,
    Number(
        "rate",
        Text("Rate of release"),
        Text("If it is known; for a pipeline, that of both ends together."),
        ("débit", "débit de fuite", "débit massique"),
        unit="kg/s",
        high=1e6,
    ),
    Number(
        "release_s",
        Text("Duration of the release"),
        Text("How long gas is given off, the pool's included."),
        ("durée de fuite", "durée du rejet", "durée de rejet"),
        unit="s",
        high=1e7,
    ),
    Number(
        "hole_mm",
        Text("Diameter of the hole or pipe"),
        _TO_COMPUTE_RATE,
        ("hole", "diamètre de brèche", "diamètre de fuite", "brèche"),
        unit="mm",
        high=10_000,
        advanced=True,
    ),
    Number(
        "pressure",
        Text("Pressure at the hole (gauge)"),
        Text("To compute the rate; with the head of any liquid."),
        ("pression",),
        unit="bar",
        high=10_000,
        advanced=True,
    ),
    Number(
        "temp_c",
        Text("Temperature of the product"),
        _TO_COMPUTE_RATE,
        ("température",),
        default=15.0,
        unit="°C",
        low=-273,
        high=2000,
        advanced=True,
    ),
    Number(
        "discharge",
        Text("Discharge coefficient"),
        Text("1 gives the greatest rate."),
        ("coefficient de décharge",),
        default=1.0,
        high=1,
        advanced=True,
    ),
    GAMMA,
    Number(
        "density",
        Text("Density of the liquid"),
        _TO_COMPUTE_RATE,
        ("masse volumique",),
        unit="kg/m³",
        low=10,
        high=20_000,
        advanced=True,
    ),
    Number(
        "flash",
        Text("Flashed share"),
        Text("The share of the liquid that boils off at once, from 0 to 1."),
        ("fraction flashée", "taux de flash"),
        high=1,
        advanced=True,
    ),
    Number(
        "boiling_c",
        Text("Boiling point"),
        Text("To compute the flashed share, and the density of the cold vapour. A named product supplies it."),
        ("température d'ébullition",),
        unit="°C",
        low=-273,
        high=500,
        advanced=True,
    ),
    Number(
        "cp",
        Text("Specific heat of the liquid"),
        _TO_COMPUTE_FLASH,
        ("chaleur spécifique",),
        unit="kJ/kg/K",
        high=50,
        advanced=True,
    ),
    Number(
        "latent", Text("Latent heat"), _TO_COMPUTE_FLASH, ("chaleur latente",), unit="kJ/kg", high=10_000, advanced=True
    ),
    Number(
        "pool_rate",
        Text("Evaporation rate of the pool"),
        Text("Without it, all the liquid counts as gas."),
        ("débit d'évaporation", "évaporation"),
        unit="kg/s",
        high=1e6,
        advanced=True,
    ),
    Number(
        "source_m",
        Text("Height of the release"),
        Text("The height above the ground."),
        ("hauteur de rejet", "hauteur du rejet"),
        default=0.0,
        unit="m",
        high=500,
        from_low=True,
        advanced=True,
    ),
)


def kind_of(values: Values) -> str:
    steady = "pipeline" if values.given.get("family") == "pipeline" else "breach"
    return values.given.get("release") or (steady if "rate" in values or "hole_mm" in values else "sudden")


def is_steady(values: Values) -> bool:
    return kind_of(values) != "sudden"


def has_pool(values: Values) -> bool:
    return values.peek("state") != "gas" and "pool_rate" in values


def _unless_named(name: str) -> Rule:
    return All(May(name), When(empty("fuel", "substance"), name))


_FLASH = All(
    OneOf("flash", All("cp", "latent", May("temp_c"))), When(given("cp", "latent"), _unless_named("boiling_c"))
)
_HOLE = All("hole_mm", "pressure", May("discharge"))


def rules(outflow: Rule) -> Rule:
    """With the ways in which a steady rate may be given."""
    return All(
        May("release"),
        When(lambda values: not is_steady(values), "mass_kg"),
        When(empty("release"), May("rate", "hole_mm")),
        When(is_in("release", "sudden"), AtMostOne("release", "rate", "hole_mm")),
        When(is_steady, outflow),
        When(given("hole_mm"), When(is_in("state", "gas"), _unless_named("molar_mass"), "temp_c", "gamma")),
        When(is_in("state", "liquefied", "refrigerated"), May("pool_rate"), When(given("hole_mm"), "density")),
        When(is_in("state", "liquefied"), When(lambda values: has_pool(values) or not is_steady(values), _FLASH)),
        When(is_in("state", "refrigerated"), When(has_pool, May("flash"))),
    )


RULES = rules(OneOf("rate", _HOLE))


def kind_input(*others: Option) -> Choice:
    return Choice(
        "release",
        Text("Kind of release"),
        Text("If empty: a breach where a rate is given, else a sudden rupture."),
        ("rejet", "type de rejet"),
        options=(*KINDS, *others),
    )


@dataclass
class Release:
    """A puff of `puff_kg`, a steady `rate_kg_s`, or the one and then the other."""

    puff_kg: float = 0.0
    rate_kg_s: float = 0.0
    steps: list[Step] = field(default_factory=list)

    def phases(self) -> list[Release]:
        """The puff and the steady rate apart: the larger zone holds."""
        return [phase for phase in (Release(self.puff_kg), Release(0.0, self.rate_kg_s)) if phase != Release()]


def _flash(values: Values, steps: list[Step]) -> float:
    if "flash" in values:
        return values["flash"]
    share = flashed_share(values["temp_c"], fuels.datum(values, "boiling_c"), values["cp"], values["latent"])
    if share <= 0:
        raise InputError(tr("temp_c is not above boiling_c, so nothing flashes: the state is refrigerated"))
    steps.append(Step("flash", Text("Flashed share"), share))
    return share


def _outflow_kg_s(values: Values, kind: str, steps: list[Step]) -> float:
    if "rate" in values:
        return values["rate"]
    area_m2 = values["discharge"] * math.pi * (values["hole_mm"] / 2000) ** 2 * (2 if kind == "pipeline" else 1)
    gauge_pa = values["pressure"] * 1e5
    if values["state"] == "gas":
        rate = gas_rate_kg_s(
            area_m2,
            gauge_pa + ATMOSPHERE_PA,
            values["temp_c"] + 273.15,
            fuels.datum(values, "molar_mass"),
            values["gamma"],
        )
    else:
        rate = liquid_rate_kg_s(area_m2, gauge_pa, values["density"])
    steps.append(Step("rate", Text("Rate of release"), rate, "kg/s"))
    return rate


def released(values: Values) -> Release:
    kind = values.taken["release"] = kind_of(values)
    state, steps = values["state"], list[Step]()
    if kind == "sudden":
        pool_rate = values["pool_rate"] if state != "gas" and "pool_rate" in values else 0.0
        flashes = state == "liquefied" or (pool_rate and "flash" in values)
        puff_kg = values["mass_kg"] * (_flash(values, steps) if flashes else 1)
        if pool_rate and not flashes:
            steps.append(Step("flash", Text("Flashed share"), 1.0))
        return Release(puff_kg, pool_rate, [*steps, Step("puff_kg", Text("Gas in the puff"), puff_kg, "kg")])
    rate = _outflow_kg_s(values, kind, steps)
    flashes = state == "liquefied" or "flash" in values
    if state != "gas" and "pool_rate" in values:
        rate = min(rate, rate * (_flash(values, steps) if flashes else 0) + values["pool_rate"])
        steps.append(Step("gas_rate", Text("Rate of gas given off"), rate, "kg/s"))
    return Release(rate_kg_s=rate, steps=steps)


def defaults(values: Values) -> list[Text]:
    """What was assumed, beyond the defaults of single inputs."""
    is_whole = values.taken["release"] == "sudden" and "pool_rate" in values.taken and "flash" not in values
    if is_whole and values["state"] == "refrigerated":
        return [Text("flash is empty: the whole mass is taken for the first puff, whatever the pool's rate")]
    return []


def methods(release: Release) -> list[Method]:
    return [METHOD, FLOW] if any(step.name in ("rate", "flash") for step in release.steps) else [METHOD]
