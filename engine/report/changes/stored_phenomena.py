"""The phenomena of a stored dossier: what was given for each, and its zones.

Both dossiers' tables go through today's reader, so "1.5 t" and 1500 are one mass, whatever the release.
"""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

import shapely

from ...geometry.overlay import SLIVER_M, without_slivers
from ...geometry.type_aliases import Geometry, Row
from ...inputs.thresholds import LEVELS, NAMED_LEVELS, Z_LEVELS
from ...messages.errors import RowErrors
from ...messages.log import Log
from ...messages.text import natural_order
from ...models import MODELS
from ...sources import partial_rows, retention
from ...sources.row_groups import RowGroup, group_rows
from ...zones import tolerance
from .stored_dossier import StoredDossier, whole_zones

REGULATORY = frozenset(level.zone for level in LEVELS)
_OUTERMOST = ("GLASS", "Z5")  # a thermal or toxic effect has neither
_LABELS = ("proba", "kinetics", "effect", "not_given")  # the zones tell them


@dataclass
class StoredEffect:
    """The zones of one effect, from the innermost, on the plane."""

    rings: list[tuple[Row, Geometry]] = field(default_factory=list)

    @cached_property
    def trace(self) -> Row:
        """Its model's inputs, defaults included, and its intermediate values."""
        try:
            found = json.loads(self.rings[0][0].get("inputs") or "{}")
        except ValueError:  # it was edited by hand
            return {}
        return found if isinstance(found, dict) else {}

    @cached_property
    def distances_m(self) -> dict[str, float | None]:
        """By zone. A given contour has None."""
        return {row["zone"]: row["distance_m"] for row, _ in self.rings}

    @cached_property
    def outlines(self) -> dict[str, Geometry]:
        return whole_zones([(row["zone"], ring) for row, ring in self.rings])

    def drawn_as(self, zone: str) -> str:
        """The zone whose ring ends where this one does: a zone no wider than the one inside it has no ring."""
        if zone in self.distances_m or not self.rings:
            return zone
        family = next((levels for levels in (NAMED_LEVELS, Z_LEVELS) if zone in [own.zone for own in levels]), ())
        inside = list(takewhile(lambda own: own.zone != zone, family))
        drawn = [own.zone for own in inside if own.zone in self.distances_m]
        return drawn[-1] if drawn and self._has_zone(zone) else zone

    def _has_zone(self, zone: str) -> bool:
        """Whether a regulatory zone was given, or computed."""
        model = MODELS.get(self.trace.get("model", ""))
        if model is None or model.is_given:
            return bool(self.trace.get(zone.lower()))
        if zone in _OUTERMOST and self.rings[0][0]["effect"] not in ("overpressure", "projection"):
            return False
        return zone not in self.trace.get("not_given", "").split(", ")

    def worst_zone_leaving(self, site: Geometry, source: Geometry) -> str | None:
        """The most severe regulatory zone that leaves the site. As in the report, the drawing tolerance is ignored."""
        for zone, outline in self.outlines.items():
            if zone not in REGULATORY or site.covers(outline):
                continue
            distance_m = self.distances_m[zone]
            if distance_m and source is not None and tolerance.is_stored(source):
                outline = tolerance.trimmed(outline, source, tolerance.Limit.of(distance_m, self.trace))
            if not without_slivers(outline.difference(site), SLIVER_M).is_empty:
                return zone
        return None


@dataclass
class StoredPhenomenon:
    """`given` holds the filled inputs by name, then by part: its effect, side or contour, if it has several."""

    id: str
    name: str | None = None
    effects: dict[str, StoredEffect] = field(default_factory=dict)
    given: dict[str, dict[str, object]] = field(default_factory=dict)
    source: Geometry = None  # None if its rows were not found
    parent: str | None = None  # its item of equipment
    severity: str | None = None
    is_retained: bool = True
    frequencies: set[float | None] = field(default_factory=set)  # a year, of its rows; None where a class was given
    counts: Row = field(default_factory=dict)  # its row of the table of severity

    def stated(self, column: str) -> str | None:
        """What its zones hold in a column."""
        cells = {str(row[column]) for effect in self.effects.values() for row, _ in effect.rings if row.get(column)}
        return ", ".join(sorted(cells)) or None

    def used(self, name: str) -> object:
        """The value that its model took for an input, given or not."""
        return next((effect.trace[name] for effect in self.effects.values() if name in effect.trace), None)

    @property
    def credited_walls(self) -> set[str]:
        return {wall["id"] for effect in self.effects.values() for wall in effect.trace.get("walls", ())}


def phenomena_of(dossier: StoredDossier) -> dict[str, StoredPhenomenon]:
    """The phenomena of a private dossier that is on a plane, by id."""
    found: dict[str, StoredPhenomenon] = {}
    for row, ring in sorted(dossier.rows("zones"), key=_outwards):
        own = found.setdefault(row["phenomenon"], StoredPhenomenon(row["phenomenon"], row["name"]))
        own.effects.setdefault(row["effect"], StoredEffect()).rings.append((row, ring))
    if dossier.layers.get("phenomena"):
        _add_rows(found, dossier)
    for row, _ in dossier.rows("gravity"):
        if row["phenomenon"] in found:
            found[row["phenomenon"]].severity = row["gravity"]
            found[row["phenomenon"]].counts = row
    return found


def _outwards(zone: tuple[Row, Geometry]) -> tuple[float, int]:
    row, ring = zone
    return round(ring.convex_hull.area, 1), row["intensity"] or 0


def _add_rows(found: dict[str, StoredPhenomenon], dossier: StoredDossier) -> None:
    table = dossier.layers["phenomena"]
    left_out = retention.left_out_rows(table)
    kept = table.select([index for index in range(len(table)) if index not in left_out])
    groups = group_rows(kept, None, (), RowErrors(), Log()) if len(kept) else []
    by_id: dict[str, list[RowGroup]] = {}
    for group in groups:
        by_id.setdefault(group.id, []).append(group)
    unclaimed = [found[name] for name in sorted(found.keys() - by_id.keys(), key=natural_order)]
    for name, own_groups in by_id.items():
        source = shapely.union_all([kept.geometries[index] for group in own_groups for index in group.rows])
        if re.fullmatch(rf"{re.escape(table.name)}-\d+", name) and name not in found:
            own = _take_owner(unclaimed, own_groups[0], source)
        else:
            names = " / ".join(sorted(own_groups[0].names)) or None
            own = found.setdefault(name, StoredPhenomenon(name, names))
        if own is None:
            continue
        own.source, own.parent = source, kept.rows[own_groups[0].rows[0]].get("parent")
        own.frequencies = {group.proba_year for group in own_groups}
        _add_given(own, own_groups)
    for row in left_out.values():
        found.setdefault(row.id, StoredPhenomenon(row.id, row.name, is_retained=False))


def _take_owner(unclaimed: list[StoredPhenomenon], group: RowGroup, source: Geometry) -> StoredPhenomenon | None:
    """A row without an id was named after its layer, which the dossier renames: its zones tell which it is."""
    for own in unclaimed:
        agrees = all(own.used(name) in (None, value) for name, value in group.given.items())
        inmost = [effect.rings[0][1] for effect in own.effects.values()]
        if agrees and own.used("model") == group.model.name and shapely.intersects(inmost, source).any():
            unclaimed.remove(own)
            return own
    return None


def _add_given(own: StoredPhenomenon, groups: list[RowGroup]) -> None:
    for group in groups:
        model, given = MODELS[group.model.name], dict(group.given)
        part = [str(given.get("effect") or model.name)]
        if model.assembly and partial_rows.is_piece(model, given):
            part.append(str(given.pop(model.assembly.key.name, "")))
        for name, value in {"model": model.name, **given}.items():
            if name not in _LABELS:
                values, key = own.given.setdefault(name, {}), " ".join(part)
                while values.get(key, value) != value:
                    key += "′"
                values[key] = value
