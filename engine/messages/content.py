"""The tables and plots of a document, apart from how they are printed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .text import tr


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


def metres(distance_m: float | None) -> object:
    """A distance as a table shows it: rounded up, like the zones."""
    return math.ceil(round(10 * distance_m, 6)) / 10 if distance_m else tr("not reached")
