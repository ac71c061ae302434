"""The three thresholds of a toxic cloud: given in mg/m³ or in ppm, or those of a named substance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...inputs.declarations import YES_NO, Choice, Number, Values
from ...inputs.rules import All, AtMostOne, May, OneOf, When, empty, given
from ...messages.faults import InputError
from ...messages.text import Text, tr
from ..model import Method
from . import clouds, fuels, substances

ZONES = ("sels", "sel", "sei")
_HELP = Text("The product's threshold for the time of exposure.")
_PPM_HELP = Text("In place of the concentration in mg/m³. It needs the substance, or its molar mass.")
_LABELS = (Text("Concentration of the SELS"), Text("Concentration of the SEL"), Text("Concentration of the SEI"))


@dataclass(frozen=True, eq=False)
class _Concentration(Number):
    """A cell in ppm stays a text, such as "19 ppm": only its row's molar mass can convert it."""

    def read(self, cell: object, column_unit: str = "", mark: str | None = None) -> Any:
        try:
            return super().read(cell, column_unit, mark)
        except InputError:
            if "ppm" not in f"{cell}{column_unit}".lower():
                raise
        return f"{IN_PPM[0].read(cell, column_unit, mark):.15g} ppm"


IN_MG_M3 = tuple(
    _Concentration(f"c_{zone}", label, _HELP, (f"concentration {zone.upper()}",), unit="mg/m³", high=1e7)
    for zone, label in zip(ZONES, _LABELS)
)
IN_PPM = tuple(
    Number(
        f"ppm_{zone}",
        label,
        _PPM_HELP,
        tuple(f"{name} {unit}" for name in (spec.name, *spec.aliases) for unit in ("ppm", "en ppm", "ppmv")),
        unit="ppm",
        high=1e6,
    )
    for zone, label, spec in zip(ZONES, _LABELS, IN_MG_M3)
)
AEGL = Choice(
    "aegl",
    Text("Take the AEGL"),
    Text("For a substance without French thresholds: AEGL-2 for the SEI, and AEGL-3 for the SEL and the SELS."),
    default=False,
    advanced=True,
    options=YES_NO,
)
_PAIRS = [(mass.name, volume.name) for mass, volume in zip(IN_MG_M3, IN_PPM)]
RULES = All(
    When(empty("substance"), *(OneOf(*pair) for pair in _PAIRS)),
    When(given("substance"), May("aegl"), *(AtMostOne(*pair) for pair in _PAIRS)),
)


def move_ppm(row: dict[str, Any]) -> None:
    """For a layer whose fields are numbers: a cell in ppm goes to the column in ppm."""
    for mass, volume in _PAIRS:
        if isinstance(row.get(mass), str):
            if volume in row:
                raise InputError(tr("{names} contradict each other: give one or the other", names=[mass, volume]))
            row[volume] = float(row.pop(mass).removesuffix(" ppm"))


def thresholds(values: Values) -> tuple[list[clouds.Threshold], Method | None]:
    """Those of the SELS, the SEL and the SEI; and where those that are not given come from."""
    lacking = [mass for mass, volume in _PAIRS if mass not in values and volume not in values]
    if "substance" in values and not substances.named(values) and (lacking or "molar_mass" not in values):
        raise InputError(
            tr(
                "the substance “{name}” is not known: give its molar_mass, and c_sels, c_sel and c_sei (or ppm_sels, "
                "ppm_sel and ppm_sei). Those known are {names}",
                name=values["substance"],
                names=[each.label for each in substances.SUBSTANCES.values()],
            )
        )
    tables, method = _tables(values, lacking) if lacking else ((), None)
    found = [
        _tabled(tables[rank], clouds.mg_m3(1, values)) if mass in lacking else _given(values, mass, volume)
        for rank, (mass, volume) in enumerate(_PAIRS)
    ]
    return found, method


def _tables(values: Values, lacking: list[str]) -> tuple[tuple[substances.ByMinutes, ...], Method]:
    if (name := values["substance"]) in substances.FRENCH:
        return substances.FRENCH[name], substances.FRENCH_METHOD
    if not values["aegl"]:
        raise InputError(
            tr(
                "the plugin holds no French thresholds for {name}: give {names}, or set aegl to yes to take the "
                "American ones",
                name=substances.SUBSTANCES[name].label,
                names=lacking,
            )
        )
    lethal, irreversible = substances.AEGL[name]
    return (lethal, lethal, irreversible), substances.AEGL_METHOD


def _tabled(table: substances.ByMinutes, mg_m3_per_ppm: float) -> clouds.Threshold:
    return lambda exposure_s: mg_m3_per_ppm * substances.ppm_at(table, exposure_s / 60)


def _given(values: Values, mass: str, volume: str) -> clouds.Threshold:
    value = values.given.get(mass)
    if not isinstance(value, (int, float)):
        if not fuels.knows(values, "molar_mass"):
            raise InputError(tr("ppm cannot be converted without a molar mass: give substance or molar_mass, or mg/m³"))
        ppm = values.taken[volume] = float(value.removesuffix(" ppm")) if value else values[volume]
        value = clouds.mg_m3(ppm, values)
    values.taken[mass] = value
    return lambda _: value
