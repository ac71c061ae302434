"""Charges that stand close enough to detonate together."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from .ground import Plane
from .models import pyro
from .phenomena import Phenomenon
from .text import Text, natural_order

_MOST_NEIGHBOURS = 50


def left_out(phenomena: Sequence[Phenomenon]) -> dict[str, Text]:
    """By id, the warning for each mass explosion whose zones leave out charges that it sets off.

    They are not added unasked, as a barrier may stand between.
    """
    by_plane: dict[Plane, list[Phenomenon]] = {}
    for charge in (phenomenon for phenomenon in phenomena if phenomenon.outcome.method is pyro.BLAST):
        by_plane.setdefault(charge.plane, []).append(charge)
    warnings = {}
    for charges in by_plane.values():
        # Rows on one source are scenarios of one store: the largest stands for it.
        stores = list({c.geometry.wkb: c for c in sorted(charges, key=lambda c: pyro.own_kg(c.values))}.values())
        tree = shapely.STRtree([store.geometry for store in stores])
        for charge in charges:
            others = _set_off(charge, stores, tree)
            if (mass_kg := sum(pyro.own_kg(other.values) for other in others)) > pyro.added_kg(charge.values) * 1.0001:
                warnings[charge.id] = Text(
                    "it is near enough to set off {names} at once, and its zones leave them out: unless a barrier "
                    "prevents it, give added_kg = {mass}",
                    names=sorted((other.id for other in others), key=natural_order),
                    mass=mass_kg,
                )
    return warnings


def _set_off(charge: Phenomenon, stores: list[Phenomenon], tree: shapely.STRtree) -> list[Phenomenon]:
    """From near to near: those that have detonated count as one mass, which reaches from each of them."""
    together: list[Phenomenon] = []
    while len(together) < _MOST_NEIGHBOURS:
        reach_m = max(pyro.detonation_m(sum(pyro.own_kg(member.values) for member in (charge, *together))))
        found = tree.query([member.geometry for member in (charge, *together)], "dwithin", reach_m * (1 + 1e-9))[1]
        reached = [stores[i] for i in sorted(set(found.tolist())) if not stores[i].geometry.equals(charge.geometry)]
        if len(reached) == len(together):
            break
        together = reached
    return together[:_MOST_NEIGHBOURS]
