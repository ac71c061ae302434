"""The types of zone and of sector in a regulatory zoning, and which is the stricter."""

from __future__ import annotations

import re

from ...messages.text import Text, natural_order
from ..model import UNCHECKED, Method

SLOW_ZONE = "L"
# From the strictest. Unlike the raw zoning's, these names promise no land measure: only a sector does.
# G comes last, or a neighbour's house that the boundary clips would not count as exposed.
ZONE_TYPES = {
    "R": Text("strict ban"),
    "r": Text("ban"),
    "B": Text("limited building, with conditions"),
    "b": Text("building allowed, with conditions"),
    "L": Text("slow phenomena: building with conditions"),
    "v": Text("recommendations"),
    "G": Text("the site"),
}
SECTOR_TYPES = {
    "expropriation": Text("sector of possible expropriation"),
    "delaissement": Text("sector of possible délaissement"),
}
TYPES = {**ZONE_TYPES, **SECTOR_TYPES}
WORKS_TYPES = ("R", "r", "B", "b")  # where a plan may prescribe works on existing dwellings
SMALLEST_M2 = 25.0  # the CNIG standard rejects a smaller polygon
NARROWEST_M = 1.0  # half a millimetre on a sheet at 1:2,000

SUBZONES_METHOD = Method(
    Text("Draft of the regulatory zoning"),
    Text(
        "One sub-zone for each combination of raw zone and of hazard levels by effect, numbered from the highest "
        "levels. It gains +L where the SEI of a slow phenomenon reaches, and L is where that alone does. A piece under "
        "25 m² or narrower than 1 m joins a neighbour that is at least as exposed to every effect, if it has one."
    ),
    Text("The rules of approved plans"),
    UNCHECKED,
)


def type_of_code(code: str) -> str | None:
    """The type of zone or of sector that a plan's own code stands for. Case tells R from r, and B from b.

    >>> [type_of_code(code) for code in ("R1", "r", "B3d", "b2+L", "V", "L1", "Rouge", "De1", "Exp 2")]
    ['R', 'r', 'B', 'b', 'v', 'L', None, 'delaissement', 'expropriation']
    """
    sector = re.match(r"(?:secteur )?(d[eé]|ex)(?:\b|[\d_lp])", code.lower())
    if sector:
        return "expropriation" if sector[1] == "ex" else "delaissement"
    zone = re.match(r"(?:[Zz]one |ZONE )?([RrBbVvGgL])(?![^\W\d_]{2})", code)
    return {"V": "v", "g": "G"}.get(zone[1], zone[1]) if zone else None


def covers_slow(code: str) -> bool:
    """Whether a code says that the zone has rules for slow phenomena.

    >>> [covers_slow(code) for code in ("b2+L", "L", "b2")]
    [True, True, False]
    """
    return type_of_code(code) == SLOW_ZONE or bool(re.search(r"\+\s*L", code))


def binding_type(zone_type: str, code: str) -> str:
    """The type whose rules bind. v only recommends, so v+L has the prescriptions of L."""
    return SLOW_ZONE if zone_type == "v" and covers_slow(code) else zone_type


def strictness_order(zone_type: str, code: str) -> tuple[object, ...]:
    """A sort key, from the strictest zone to the laxest, then the sectors. In one letter, the lower number is first.

    >>> sorted(["v1", "b10", "L", "b2", "b2+L", "v1+L"], key=lambda code: strictness_order(code[0], code))
    ['b2+L', 'b2', 'b10', 'v1+L', 'L', 'v1']
    """
    rank = list(TYPES).index(binding_type(zone_type, code))
    number = natural_order(re.sub(r"\s*\+\s*L.*", "", code))
    return rank, zone_type == SLOW_ZONE, number, not covers_slow(code), code
