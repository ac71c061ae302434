"""Which charges detonate together. The warnings, the domino table and the remedies all ask this module."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import shapely

from ..geometry.crs import Crs
from ..geometry.projection import as_array
from ..geometry.type_aliases import Geometry
from ..messages.remarks import Assumption, Limitation
from ..messages.text import Text, natural_order
from ..models.explosives import pyro
from ..sources.phenomena import Phenomenon
from ..sources.same_plane import on_plane
from ..sources.walls import Wall, Walls

_MOST_NEIGHBOURS = 50
_CAUSES = ("detonation_blast", "detonation_projection")
_MOUND_M = 0.01  # half the width that a mound's line is given
_ROUNDING = 1 + 1e-9


@dataclass
class Detonation:
    """A mass explosion, and the `stores` that it sets off at once, in a chain. Geometries are on the donor's plane.

    Those that have detonated count as one mass at each of their places. `spared` are the stores in reach that a
    declared mound protects.
    """

    donor: Phenomenon
    mounds: list[Wall]
    stores: list[Phenomenon] = field(default_factory=list)
    spared: list[Phenomenon] = field(default_factory=list)

    @property
    def stores_kg(self) -> float:
        """The mass of the stores that it sets off, in kg of TNT."""
        return sum(map(_own_kg, self.stores))

    @property
    def is_left_out(self) -> bool:
        """Whether the donor's zones count less than the mass that detonates with it."""
        return self.stores_kg > pyro.added_kg(self.donor.values) * 1.0001

    @property
    def reaches_m(self) -> dict[str, float]:
        """How far the whole mass sets off explosives, by cause."""
        mass_kg = _own_kg(self.donor) + max(self.stores_kg, pyro.added_kg(self.donor.values))
        return {cause: round(reach_m, 9) for cause, reach_m in zip(_CAUSES, pyro.detonation_m(mass_kg))}

    def causes_at(self, place: Geometry) -> list[str]:
        """The causes that set off explosives at a place, if any. A store takes no part in setting itself off."""
        members = [member.geometry for member in (self.donor, *self.stores) if not member.geometry.equals(place)]
        reaches_m = self.reaches_m
        near = [member for member in members if member.distance(place) <= max(reaches_m.values()) * _ROUNDING]
        gaps_m = [member.distance(place) for member in near if not _is_screened(member, place, self.mounds)]
        return [cause for cause, reach_m in reaches_m.items() if gaps_m and min(gaps_m) <= reach_m * _ROUNDING]

    def mounds_before(self, store: Phenomenon) -> list[Wall]:
        """The declared mounds that stand between what detonates and a store."""
        places = [member.geometry for member in (self.donor, *self.stores)]
        corridors = [_corridor(place, store.geometry) for place in places]
        return [mound for mound in self.mounds if shapely.intersects(mound.lines, corridors).any()]


def simultaneous_detonations(phenomena: Sequence[Phenomenon], walls: Walls, crs: Crs | None) -> list[Detonation]:
    """What each mass explosion sets off. Rows on one source are scenarios of one store: the largest stands for it."""
    charges = [p for p in phenomena if p.model.is_explosive and "mass_kg" in p.values]
    found = []
    for plane in dict.fromkeys(charge.plane for charge in charges):
        by_mass = sorted(on_plane(charges, plane, crs), key=_own_kg)
        stores = list(dict(zip(shapely.to_wkb([charge.geometry for charge in by_mass]), by_mass)).values())
        tree = shapely.STRtree([store.geometry for store in stores])
        mounds = [wall for wall in walls.on(plane) if wall.decoupling]
        for donor in (charge for charge in charges if charge.plane == plane and _tnt_kg(charge)):
            found.append(Detonation(donor, mounds))
            if len(stores) > 1:
                _follow_chain(found[-1], stores, tree)
    return found


def _follow_chain(detonation: Detonation, stores: list[Phenomenon], tree: shapely.STRtree) -> None:
    while len(detonation.stores) < _MOST_NEIGHBOURS:
        places = [member.geometry for member in (detonation.donor, *detonation.stores)]
        near = tree.query(places, "dwithin", max(detonation.reaches_m.values()) * _ROUNDING)[1]
        if len(near) == 1:  # the donor's own store
            break
        others = [stores[index] for index in sorted(set(near.tolist()))]
        others = [store for store in others if not shapely.equals(store.geometry, places).any()]
        added, detonation.spared = list[Phenomenon](), []
        for store in others:
            if len(detonation.stores) + len(added) == _MOST_NEIGHBOURS:
                break
            if detonation.causes_at(store.geometry):
                added.append(store)
            else:
                detonation.spared.append(store)
        if not added:
            break
        detonation.stores += added
    detonation.stores.sort(key=lambda store: natural_order(store.id))


def _corridor(source: Geometry, place: Geometry) -> Geometry:
    """The ground that the straight lines from a source to a place cover."""
    return shapely.GeometryCollection([source, place]).convex_hull


def _is_screened(source: Geometry, place: Geometry, mounds: list[Wall]) -> bool:
    """Whether mounds cut every straight line from a source to a place. Nothing that lies on a mound is behind it."""
    if not mounds:
        return False
    bands = shapely.union_all([mound.lines.buffer(_MOUND_M) for mound in mounds])
    pieces = shapely.get_parts(_corridor(source, place).difference(bands))
    holds_source = shapely.dwithin(pieces, source, _MOUND_M / 10)
    holds_place = shapely.dwithin(pieces, place, _MOUND_M / 10)
    return bool(holds_source.any() and holds_place.any() and not (holds_source & holds_place).any())


def detonation_warnings(phenomena: Sequence[Phenomenon], walls: Walls, crs: Crs | None) -> list[tuple[str, Text]]:
    """The id and the warning of each mass explosion whose zones leave out explosives, or rely on a mound.

    Those explosives are not added automatically, as a barrier that is not drawn may protect them.
    """
    detonations = simultaneous_detonations(phenomena, walls, crs)
    places = shapely.to_wkb(as_array([detonation.donor.geometry for detonation in detonations]))
    sharing, warnings = Counter(places), []
    for detonation, place in zip(detonations, places):
        donor, texts = detonation.donor, _mound_remarks(detonation)
        if detonation.is_left_out:
            texts.append(
                Limitation(
                    "it is near enough to set off {names} at once, and its zones leave them out: give added_kg = "
                    "{mass}, or declare a mound that prevents it",
                    "it is near enough to set off {names} at once, and its zones leave them out",
                    names=[store.id for store in detonation.stores],
                    mass=detonation.stores_kg,
                )
            )
        if sharing[place] > 1 and not pyro.added_kg(donor.values):
            texts.append(
                Limitation(
                    "charges on one source are taken as alternatives: if they are stored together, add them up",
                    "charges on one source are taken as alternatives, and are not added up",
                )
            )
        warnings += [(donor.id, text) for text in texts]
    return warnings


def _mound_remarks(detonation: Detonation) -> list[Text]:
    remarks: list[Text] = []
    for store in detonation.spared:
        remarks += [
            Assumption(
                "mound {wall} is declared to keep it from setting off {store}. Justification: {why}",
                wall=mound.id,
                store=store.id,
                why=mound.decoupling,
            )
            for mound in detonation.mounds_before(store)
        ]
        if detonation.donor.geometry.distance(store.geometry) <= min(detonation.reaches_m.values()):
            remarks.append(
                Limitation(
                    "{store} is near enough for the blast alone to set it off: the mound's justification must cover "
                    "that, and not only projections",
                    "{store} is near enough for the blast alone to set it off; the mound is taken to prevent that too",
                    store=store.id,
                )
            )
    return remarks


def _tnt_kg(charge: Phenomenon) -> float:
    """The TNT equivalent of a charge, in kg; 0 for explosives that do not explode in mass."""
    return next((float(step.value) for step in charge.outcome.steps if step.name == "tnt_kg"), 0.0)


def _own_kg(charge: Phenomenon) -> float:
    """The TNT equivalent of a charge without the mass added to it, in kg, and never less than its net mass."""
    given = charge.values.given
    return max(given["mass_kg"], _tnt_kg(charge) - given.get("added_kg", 0))
