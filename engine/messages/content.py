"""The tables and plots of a document, apart from how they are printed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .text import show, tr


@dataclass
class Table:
    title: str
    headers: list[str]
    rows: list[list[object]]


@dataclass
class Plot:
    """Effect against distance. The first curve is the result; a second is the same without walls."""

    title: str
    unit: str
    distances: Sequence[float]
    curves: list[Sequence[float]]
    marks: list[tuple[float, float]]  # threshold, distance


@dataclass
class Sketch:
    """Lines in metres. Bearings count clockwise from their y axis."""

    title: str
    source: Sequence[Sequence[Sequence[float]]]
    zones: Sequence[Sequence[Sequence[float]]]
    labels: Sequence[tuple[float, float, float, str]]  # x, y, the bearing on which the words stand, and the words
    north: float


def zone_title(zone: str) -> str:
    """A zone as people name it: stored names are in English, with a decimal point."""
    if zone[:1].isdigit():
        value, _, unit = zone.partition(" ")
        return f"{show(float(value), 6)} {unit}"
    return tr("Broken glass") if zone == "GLASS" else zone


def metres(distance_m: float | None) -> object:
    """A distance as a table shows it: rounded up, like the zones."""
    return math.ceil(round(10 * distance_m, 6)) / 10 if distance_m else tr("not reached")
