"""How much a wall lowers the overpressure behind it: the laws of Ineris report 201450-2508532.

φ = overpressure with the wall / overpressure without it.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ..inputs import Number, Values
from ..text import Text
from . import kingery
from .model import OURS, READ, Method, Outcome

SOUND_M_S = 340.0
SLOPE = 0.15
OFFSETS = (0.45, 0.55, 0.60, 0.65, 0.70, 0.75, 0.80)  # at 0, 1, 2… wall heights behind the wall
LAST_BAND = 5
PHI_MIN, PHI_MAX = 0.4, 0.8
MAX_FREE_FIELD_MBAR = 200.0

# For a cloud: the top of each class, as (kg, m³, wavelength in m). Tables 1 and 2 of the report.
GAS_TYPE_1 = ((0.4, 5, 7), (5, 65, 17), (50, 650, 34), (150, 2_000, 51), (50_000, 650_000, 340))
GAS_TYPE_2 = ((5, 65, 7), (100, 1_300, 17), (700, 9_000, 34), (2_500, 32_000, 51), (750_000, 10_000_000, 340))
HYDROGEN = ((2, 80, 7), (30, 1_500, 17), (230, 10_000, 34), (830, 38_000, 51), (250_000, 12_000_000, 170))

INPUTS = (
    Number(
        "wavelength",
        Text("Wavelength of the blast"),
        Text("For walls: it replaces the model's own, and is needed where the model has none."),
        ("longueur d'onde", "lambda"),
        unit="m",
        high=10_000,
        advanced=True,
    ),
    Number(
        "duration",
        Text("Duration of the blast"),
        Text("For walls: the positive phase, in place of the wavelength."),
        ("durée", "temps d'application", "durée positive"),
        unit="ms",
        high=30_000,
        advanced=True,
    ),
)
END_MARGIN = Number(
    "end_margin",
    Text("Margin at a wall's free ends, in wall heights"),
    Text("Each free end of a blast wall is shortened by this much, for the wave that bends round it."),
    default=1.0,
    high=100,
    from_low=True,
    advanced=True,
)
LAWS = Method(
    Text("Attenuation behind a wall"),
    Text(
        "At n wall heights H behind the wall, φ = 0.15 ln(λ / H) + (0.45; 0.55; 0.60; 0.65; 0.70; 0.75) for n = 0 "
        "to 5. λ = 340 m/s × the positive duration. The sheltered overpressure is φ × the free field."
    ),
    Text("Ineris, report 201450-2508532, on the protection that a wall gives against overpressure"),
    READ,
)
MAPPING = Method(
    Text("Wall shadows on the map"),
    Text(
        "Bands one wall height deep take the φ of their outer edge, between 0.4 and 0.8. No credit past five "
        "heights, above 200 mbar, or near a free end. The shadows of several walls do not multiply."
    ),
    "",
    OURS,
)


def attenuation(wavelength_m: float, height_m: float, heights_behind: int) -> float:
    """
    >>> round(attenuation(51, 10, 0), 2)
    0.69
    """
    return min(1.0, SLOPE * math.log(wavelength_m / height_m) + OFFSETS[heights_behind])


def bands(wavelength_m: float, height_m: float) -> list[float]:
    """φ in each band that earns credit, from the wall outward.

    >>> [round(phi, 2) for phi in bands(17, 10)]
    [0.63, 0.68, 0.73, 0.78]
    """
    laws = (attenuation(wavelength_m, height_m, band) for band in range(1, LAST_BAND + 1))
    return [max(phi, PHI_MIN) for phi in laws if phi <= PHI_MAX]


def useful_height_m(wavelength_m: float) -> float:
    """The height from which a wall earns its first band."""
    return wavelength_m / math.exp((PHI_MAX - OFFSETS[1]) / SLOPE)


def cloud_wavelength_m(strength: int, hydrogen: bool, mass_kg: float | None, volume_m3: float | None) -> float | None:
    """The top of the cloud's class, by its volume if that is given; None if it has no class, or the open one."""
    if hydrogen and strength <= 5:
        return None
    for top_kg, top_m3, wavelength_m in HYDROGEN if hydrogen else GAS_TYPE_1 if strength <= 5 else GAS_TYPE_2:
        if (volume_m3 <= top_m3) if volume_m3 else (mass_kg and mass_kg <= top_kg):
            return float(wavelength_m)
    return None


def set_wavelength(outcome: Outcome, values: Values, own_m: float | None = None) -> Outcome:
    """Give the outcome the user's wavelength, else the model's own, else that of its mass of TNT."""
    way = values.at_most_one("wavelength", "duration")
    if way:
        own_m = values["wavelength"] if way == "wavelength" else SOUND_M_S * values["duration"] / 1000
    if own_m:
        outcome.wavelength_m = _constant(own_m)
    elif tnt_kg := outcome.tnt_kg:
        outcome.wavelength_m = lambda distance_m: SOUND_M_S * kingery.duration_ms(tnt_kg, distance_m) / 1000
        outcome.wavelength_limit_m = kingery.Z_MAX_DURATION * tnt_kg ** (1 / 3)
    return outcome


def _constant(wavelength_m: float) -> Callable[[float], float]:
    return lambda _: wavelength_m
