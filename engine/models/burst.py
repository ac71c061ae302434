"""A vessel that bursts: Brode's energy, then one of three curves."""

from __future__ import annotations

from dataclasses import replace

from ..inputs import Choice, Number, Option, Values
from ..text import Text
from . import blastwall, kingery, multienergy, tnt
from .curves import Points, Scaled
from .model import READ, SECOND_HAND, Footprint, Method, Model, Outcome, Step, blast
from .quantities import ENERGY_J, GAMMA, KINGERY, VOLUME_M3, curve_input
from .strength import SAFEGE

# The burst pressure is a factor times the pressure that ends the case's name. Where sources differ, the larger factor.
CASES = {
    "unknown_service": (3.0, Text("cause unknown: 3 × service pressure")),
    "overfill_static": (1.0, Text("overfilling: static rupture pressure")),
    "fire_static": (1.0, Text("fire: static rupture pressure")),
    "fire_valve": (1.21, Text("fire, with a valve: 1.21 × its set pressure")),
    "explosion_static": (2.0, Text("internal explosion: 2 × static rupture pressure")),
    "runaway_service": (7.5, Text("runaway reaction: 7.5 × service pressure")),
    "runaway_design": (2.5, Text("runaway reaction, with a valve: 2.5 × design pressure")),
    "weakening_static": (1.0, Text("fatigue or corrosion: static rupture pressure")),
    "weakening_service": (1.0, Text("fatigue or corrosion: service pressure")),
    "impact_service": (1.0, Text("impact: service pressure")),
    "frangible_joint": (10.0, Text("frangible tank: 10 × rupture pressure of its joint")),
    "nonfrangible_service": (1.5, Text("tank that is not frangible: 1.5 × service pressure")),
    "silo_static": (2.0, Text("silo without vents: 2 × static rupture pressure")),
    "silo_reduced": (1.0, Text("vented silo: reduced pressure Pred")),
}
INERIS_CURVE = Points(((300, 0.028), (200, 0.032), (140, 0.05), (50, 0.11), (20, 0.22)), kingery.CURVE)  # mbar, m/J^⅓

BRODE = Method(Text("Brode's energy"), Text("E = gauge burst pressure × volume of gas / (γ − 1)."), SAFEGE, READ)
METHODS = {
    "multi-energy": replace(multienergy.METHOD, name=Text("Vessel burst: Brode's energy, Multi-Energy at strength 10")),
    "kingery": replace(tnt.METHODS["kingery"], name=Text("Vessel burst: Brode's energy, Kingery-Bulmash curve")),
    "ineris": Method(
        Text("Vessel burst: Brode's energy, Ineris factors"),
        Text(
            "Distance = k E^⅓, with E in joules and k = 0.028; 0.032; 0.05; 0.11; 0.22 at 300; 200; 140; 50; 20 mbar."
        ),
        "Ineris",
        SECOND_HAND,
    ),
}
INPUTS = (
    VOLUME_M3,
    Number(
        "burst_bar",
        Text("Burst pressure (gauge)"),
        Text("If it is known; else give the base pressure and the case."),
        ("pression de rupture", "pression d'éclatement"),
        unit="bar",
        high=10_000,
    ),
    Number(
        "base_bar",
        Text("Base pressure (gauge)"),
        Text("The pressure that the case names: by default, that of service."),
        ("pression de base",),
        unit="bar",
        high=10_000,
    ),
    Choice(
        "case",
        Text("Case"),
        Text("Why the vessel bursts, which sets the factor on the base pressure."),
        ("cas",),
        default="unknown_service",
        options=tuple(Option(name, case[1]) for name, case in CASES.items()),
    ),
    GAMMA,
    curve_input(Option("multi-energy", Text("Multi-Energy")), KINGERY, Option("ineris", "Ineris")),
)


def brode_energy_j(burst_bar: float, volume_m3: float, gamma: float) -> float:
    """
    >>> round(brode_energy_j(10, 2, 1.4))
    5000000
    """
    return burst_bar * 1e5 * volume_m3 / (gamma - 1)


def compute(values: Values, _: Footprint | None = None) -> list[Outcome]:
    steps = []
    if values.one("burst_bar", ("base_bar", "case")) == "burst_bar":
        burst_bar = values["burst_bar"]
    else:
        burst_bar = CASES[values["case"]][0] * values["base_bar"]
        steps.append(Step("burst_bar", Text("Burst pressure (gauge)"), burst_bar, "bar"))
    energy_j = brode_energy_j(burst_bar, values["volume_m3"], values["gamma"])
    curve = values["curve"]
    if curve == "multi-energy":
        outcome = multienergy.explosion(energy_j, 10, METHODS[curve])
    elif curve == "kingery":
        outcome = tnt.explosion(energy_j / tnt.TNT_J_KG, curve, METHODS[curve])
    else:
        outcome = blast(METHODS[curve], Scaled(INERIS_CURVE, energy_j ** (1 / 3)))
        outcome.out_of_range = lambda mbar: tnt.beyond_points(INERIS_CURVE, mbar)
    outcome.also = [BRODE]
    outcome.steps[:0] = [*steps, Step("energy_j", ENERGY_J.label, energy_j, "J")]
    return [blastwall.set_wavelength(outcome, values)]


MODEL = Model(
    "burst",
    Text("Vessel burst (Brode)"),
    Text("Draws the overpressure zones of a vessel, a reactor or a silo that bursts."),
    (*INPUTS, *blastwall.INPUTS),
    (BRODE, *METHODS.values()),
    compute,
    ("overpressure",),
    aliases=("éclatement", "Brode"),
)
