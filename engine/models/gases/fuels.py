"""The usual fuels, and the gas and energy that a cloud of one holds.

Heats of combustion are lower heating values of the gas, worked out from the enthalpies of formation of the Active
Thermochemical Tables; lower flammable limits are those of IEC 60079-20-1 (2010). Both were read in the `chemicals`
library, version 1.5.2, as were the boiling points. Reactivities are Baker's classes.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...inputs.declarations import Choice, Number, Option, Values
from ...messages.text import Text
from ..quantities import ATMOSPHERE_PA
from . import substances

GAS_CONSTANT = 8.314462618  # J/mol/K
AMBIENT_K = 288.15
AIR_G_MOL = 28.96


def stoichiometric_percent(oxygen: float) -> float:
    """
    >>> round(stoichiometric_percent(5), 1)  # propane
    4.0
    """
    return 100 / (1 + 4.8 * oxygen)


def gas_density_kg_m3(molar_mass_g_mol: float, temperature_k: float = AMBIENT_K) -> float:
    """A perfect gas at one atmosphere."""
    return ATMOSPHERE_PA * molar_mass_g_mol / 1000 / (GAS_CONSTANT * temperature_k)


@dataclass(frozen=True)
class Fuel:
    label: Text
    molar_mass: float  # g/mol
    heat_mj: float  # MJ/kg
    oxygen: float  # moles of O₂ that burn one mole
    lfl: float  # % by volume
    boiling_c: float
    reactivity: str = "medium"


FUELS = {
    "methane": Fuel(Text("methane"), 16.04, 50.03, 2, 4.4, -161.5, "low"),
    "ethane": Fuel(Text("ethane"), 30.07, 47.51, 3.5, 2.4, -88.6),
    "propane": Fuel(Text("propane"), 44.10, 46.34, 5, 1.7, -42.1),
    "butane": Fuel(Text("butane"), 58.12, 45.72, 6.5, 1.4, -0.5),
    "hexane": Fuel(Text("hexane"), 86.18, 45.10, 9.5, 1.0, 68.7),
    "ethylene": Fuel(Text("ethylene"), 28.05, 47.17, 3, 2.3, -103.8),
    "propylene": Fuel(Text("propylene"), 42.08, 45.78, 4.5, 2.0, -47.6),
    "acetylene": Fuel(Text("acetylene"), 26.04, 48.28, 2.5, 2.3, -84.1, "high"),
    "hydrogen": Fuel(Text("hydrogen"), 2.016, 119.95, 0.5, 4.0, -252.8, "high"),
    "methanol": Fuel(Text("methanol"), 32.04, 21.11, 1.5, 6.0, 64.5),
    "ethanol": Fuel(Text("ethanol"), 46.07, 27.74, 3, 3.1, 78.4),
    "ethylene_oxide": Fuel(Text("ethylene oxide"), 44.05, 27.65, 2.5, 2.6, 10.5, "high"),
    "carbon_monoxide": Fuel(Text("carbon monoxide"), 28.01, 10.10, 0.5, 10.9, -191.5, "low"),
}
FUEL = Choice(
    "fuel",
    Text("Fuel"),
    Text("Its data stand in for those that are not given."),
    ("combustible", "gaz"),
    options=tuple(Option(name, fuel.label) for name, fuel in FUELS.items()),
)
MOLAR_MASS = Number(
    "molar_mass",
    Text("Molar mass"),
    Text("For a gas that is not in the list of fuels."),
    ("masse molaire",),
    unit="g/mol",
    low=1,
    high=1000,
    advanced=True,
)
STOICH = Number(
    "stoich",
    Text("Stoichiometric share"),
    Text("The share of gas, by volume, in the mixture that burns completely."),
    ("stœchiométrie", "concentration stœchiométrique"),
    unit="%",
    high=100,
    advanced=True,
)


def knows(values: Values, name: str) -> bool:
    """Whether the row gives a molar mass or a boiling point, or names a product that has one."""
    return name in values or "fuel" in values or substances.named(values) is not None


def datum(values: Values, name: str) -> Any:
    """A property of the gas: the row's own, else that of its named fuel or substance."""
    if name not in values and (substance := substances.named(values)):
        values.taken[name] = getattr(substance, name)
        return values.taken[name]
    if name in values or "fuel" not in values:
        return values[name]
    fuel = FUELS[values["fuel"]]
    values.taken[name] = stoichiometric_percent(fuel.oxygen) if name == "stoich" else getattr(fuel, name)
    return values.taken[name]


def gas_in_mixture_kg_m3(values: Values) -> float:
    return gas_density_kg_m3(datum(values, "molar_mass")) * datum(values, "stoich") / 100


def stoichiometric_mass_kg(values: Values) -> float:
    """The gas in `volume_m3` of stoichiometric mixture."""
    return gas_in_mixture_kg_m3(values) * values["volume_m3"]
