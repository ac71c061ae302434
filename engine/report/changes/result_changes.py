"""The changes in what follows from a phenomenon: its distances, its outlines, what leaves the site, its severity."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ...geometry.outlines import tolerance
from ...geometry.type_aliases import Geometry
from ...inputs.thresholds import EFFECTS, LEVELS
from ...messages.document_blocks import metres, zone_title
from ...messages.text import format_value, number, tr
from ...models.risk.planning_rules import GRAVITIES
from ...planning.severity_detail import ZONES, rounded_people
from .change import Change
from .input_changes import from_to
from .stored_dossier import is_same_shape
from .stored_phenomena import StoredEffect, StoredPhenomenon

SEVERITY_FIELDS = (*ZONES.values(), "gravity", "mmr")
_SAME_COUNT = 1e-3  # relative: the land and the roads in a zone follow its drawing tolerance
_LEAST_M = 0.05  # a smaller change of distance is noise
_INTENSITIES = {level.zone: level.intensity for level in LEVELS}


def effects_of(old: StoredPhenomenon, new: StoredPhenomenon) -> Iterator[tuple[str, StoredEffect, StoredEffect]]:
    """Each effect of either version, with its zones in both."""
    for effect in sorted({*old.effects, *new.effects}):
        yield effect, old.effects.get(effect, StoredEffect()), new.effects.get(effect, StoredEffect())


def _named(old: StoredPhenomenon, new: StoredPhenomenon, effect: str, field: str, label: str) -> tuple[str, str]:
    """The field and its label. They name the effect only if the phenomenon has several."""
    if len({*old.effects, *new.effects}) == 1:
        return field, label
    return f"{effect}:{field}", f"{label} ({str(EFFECTS[effect]).lower()})"


def is_same_outline(first: Geometry, second: Geometry) -> bool:
    """Whether two outlines, or None, agree within twice the tolerance with which each is drawn."""
    if first is None or second is None:
        return first is second
    west, south, east, north = first.bounds
    return is_same_shape(first, second, 2 * float(tolerance(max(east - west, north - south) / 2)))


def is_redrawn(old: StoredEffect, new: StoredEffect) -> bool:
    """Whether any zone of an effect lies elsewhere."""
    if old.distances_m.keys() != new.distances_m.keys():
        return True
    if all(first.equals_exact(second, 1e-6) for (_, first), (_, second) in zip(old.rings, new.rings)):
        return False
    return not all(is_same_outline(old.outlines[zone], new.outlines[zone]) for zone in new.outlines)


def zone_changes(old: StoredPhenomenon, new: StoredPhenomenon, has_moved: bool) -> Iterator[Change]:
    """The distances that changed. Where none did and the source is in place, the outlines that did, by their area."""
    for effect, first, second in effects_of(old, new):
        zones = list(dict.fromkeys((*second.distances_m, *first.distances_m)))
        changed = [zone for zone in zones if _distance_differs(first, second, zone)]
        for zone in changed:
            field, label = _named(old, new, effect, zone, zone_title(zone))
            before, after = (distance_of(own, zone) for own in (first, second))
            shown = [tr("contour") if value == "contour" else format_value(value, 6) for value in (before, after)]
            yield Change("phenomenon", new.id, field, before, after, from_to(label, shown[0], shown[1], "m"))
        if changed or has_moved or not is_redrawn(first, second):
            continue
        for zone in zones:
            outlines = first.outlines[first.drawn_as(zone)], second.outlines[second.drawn_as(zone)]
            if not is_same_outline(*outlines):
                field, label = _named(old, new, effect, f"{zone}:area_m2", zone_title(zone))
                earlier, later = (round(outline.area) for outline in outlines)
                words = from_to(tr("{zone}, area", zone=label), number(earlier), number(later), "m²")
                yield Change("phenomenon", new.id, field, earlier, later, words)


def distance_of(effect: StoredEffect, zone: str) -> object:
    """A zone's distance in metres as the report prints it; "contour" if it has none, and None for no zone."""
    zone = effect.drawn_as(zone)
    if zone not in effect.distances_m:
        return None
    distance_m = effect.distances_m[zone]
    if distance_m is None:
        return "contour"
    return metres(distance_m) if distance_m else 0.0


def _distance_differs(old: StoredEffect, new: StoredEffect, zone: str) -> bool:
    before, after = (own.distances_m.get(own.drawn_as(zone)) for own in (old, new))
    if before is not None and after is not None and abs(before - after) < _LEAST_M:
        return False
    return distance_of(old, zone) != distance_of(new, zone)


def site_changes(old: StoredPhenomenon, new: StoredPhenomenon, sites: tuple[Geometry, Geometry]) -> Iterator[Change]:
    """For each effect, a change in the most severe zone that leaves the site. `sites` are before and after."""
    for effect, first, second in effects_of(old, new):
        before, after = first.worst_zone_leaving(sites[0], old.source), second.worst_zone_leaving(sites[1], new.source)
        if before == after:
            continue
        is_worse = after is not None and (before is None or _INTENSITIES[after] <= _INTENSITIES[before])
        field, zone = _named(old, new, effect, "off_site", zone_title(str(after if is_worse else before)))
        words = tr("{zone} now off site", zone=zone) if is_worse else tr("{zone} no longer off site", zone=zone)
        yield Change("phenomenon", new.id, field, before, after, words)


def severity_changes(old: StoredPhenomenon, new: StoredPhenomenon) -> Iterator[Change]:
    """The changes in the people counted, as they are printed; in the class of severity; and in the MMR grid."""
    for zone, field in ZONES.items():
        before, after = old.counts.get(field), new.counts.get(field)
        if before is None or after is None:  # the zone was not given, where the first release counted 0
            continue
        shown = [format_value(rounded_people(count)) for count in (before, after)]
        if shown[0] != shown[1] and not math.isclose(before, after, rel_tol=_SAME_COUNT):
            words = from_to(tr("People in the {zone}", zone=zone), shown[0], shown[1])
            yield Change("phenomenon", new.id, field, before, after, words)
    if old.severity != new.severity:
        words = from_to(tr("Severity"), severity_words(old), severity_words(new))
        yield Change("phenomenon", new.id, "gravity", old.severity, new.severity, words)
    before, after = (own.counts.get("mmr") or None for own in (old, new))
    if before != after:
        places = [tr("acceptable") if place == "–" else place for place in (before, after)]
        words = from_to(tr("Place in the MMR grid"), places[0], places[1])
        yield Change("phenomenon", new.id, "mmr", before, after, words)


def severity_words(phenomenon: StoredPhenomenon) -> str | None:
    """Its class of severity, if it has one."""
    return phenomenon.severity and str(GRAVITIES.get(phenomenon.severity, phenomenon.severity))
