"""Two dossiers, compared: what changed, and whether the inputs or the model changed it."""

from __future__ import annotations

from dataclasses import dataclass, field

from ... import schemas
from ...geometry.layers import Layer
from ...geometry.projection import Plane
from ...geometry.type_aliases import Geometry
from ...inputs.thresholds import EFFECTS, NAMED_LEVELS
from ...messages.document_blocks import zone_title
from ...messages.log import Log
from ...messages.text import Text, format_value, natural_order, tr
from . import input_changes, result_changes, study_changes
from .change import INPUTS, MODEL, Change
from .parcel_changes import ParcelChange, parcel_changes
from .stored_dossier import EQUIPMENT_TABLES, StoredDossier, is_same_shape, is_same_table, whole_zones
from .stored_phenomena import REGULATORY, StoredPhenomenon, phenomena_of

_OFF_THE_MAP = ("name", "off_site", *result_changes.SEVERITY_FIELDS)


@dataclass
class Outlines:
    """The whole zones of one effect before and after, by name, from the innermost. They are on the plane."""

    title: str
    before: dict[str, Geometry]
    after: dict[str, Geometry]


@dataclass
class Comparison:
    """All that differs. If either dossier is public, nothing in it names a phenomenon."""

    before: StoredDossier
    after: StoredDossier
    plane: Plane
    changes: list[Change] = field(default_factory=list)  # of equipment and phenomena
    parcels: list[ParcelChange] = field(default_factory=list)
    envelopes: list[Outlines] = field(default_factory=list)  # those that changed
    zones: list[Outlines] = field(default_factory=list)  # of each phenomenon whose outlines changed
    names: dict[str, str | None] = field(default_factory=dict)  # of the phenomena, by id
    findings: list[Text] = field(default_factory=list)  # changes to the study as a whole
    remarks: list[str] = field(default_factory=list)  # those that move no zone
    limits: list[Text] = field(default_factory=list)  # what could not be compared

    @property
    def is_public(self) -> bool:
        return self.before.is_public or self.after.is_public

    def layer(self) -> Layer:
        """A row for each change."""
        changes = [*self.changes, *(parcel.change for parcel in self.parcels)]
        return schemas.DOSSIER_CHANGES.layer([change.row() for change in changes])

    def both_have(self, name: str) -> bool:
        return name in self.before.layers and name in self.after.layers


def compare(before: StoredDossier, after: StoredDossier, log: Log) -> Comparison:
    """The differences, worded in the current language."""
    plane = after.plane()
    found = Comparison(before.on(plane), after.on(plane), plane)
    if found.is_public:
        found.limits.append(Text("A public dossier names no phenomenon, so only envelopes and parcels are compared."))
    else:
        _PhenomenaComparer(found).run(log.step(0, 0.8))
        found.remarks = study_changes.remarks(found.before, found.after)
    _compare_envelopes(found)
    if not is_same_shape(found.before.site, found.after.site):
        found.findings.append(Text("The boundary of the site changed."))
    if not is_same_table(found.before, found.after, "regulatory_zoning"):
        found.findings.append(Text("The regulatory zoning changed."))
    if found.both_have("exposed_parcels"):
        found.parcels = parcel_changes(found.before, found.after, _cause_of_all(found))
    elif any(own.facts.get("dossier") != "edd" for own in (before, after)):
        found.limits.append(Text("Parcels are not compared: that takes two prevention plans, each with its cadastre."))
    versions = [own.facts.get("plugin_version") for own in (before, after)]
    if versions[0] != versions[1]:
        found.limits.append(
            Text(
                "These dossiers were made with Effect Zones {before} and {after}. Where inputs changed, a corrected "
                "model may account for part of the change.",
                before=versions[0],
                after=versions[1],
            )
        )
    return found


def _cause_of_all(found: Comparison) -> str | None:
    """The one cause of all that bears on the zoning; None if there are several, or if it is unknown."""
    causes = {change.cause for change in found.changes if change.field not in _OFF_THE_MAP}
    if found.findings:
        causes.add(INPUTS)
    return causes.pop() if len(causes) == 1 and not found.is_public else None


def _compare_envelopes(found: Comparison) -> None:
    for effect, title in EFFECTS.items():
        before, after = _envelopes(found.before, effect), _envelopes(found.after, effect)
        if not all(result_changes.is_same_outline(before.get(zone), after.get(zone)) for zone in {*before, *after}):
            found.envelopes.append(Outlines(tr("{name}: {detail}", name=tr("Envelopes"), detail=title), before, after))


def _envelopes(dossier: StoredDossier, effect: str) -> dict[str, Geometry]:
    names = {level.intensity: zone_title(level.zone) for level in NAMED_LEVELS}
    rings = [(row["intensity"], ring) for row, ring in dossier.rows("envelopes") if row["effect"] == effect]
    rings.sort(key=lambda ring: ring[0])
    return whole_zones([(names.get(intensity, f"Z{intensity}"), ring) for intensity, ring in rings])


class _PhenomenaComparer:
    """Fills a comparison of two private dossiers."""

    def __init__(self, found: Comparison) -> None:
        self._found = found
        before, after = found.before, found.after
        old_walls, new_walls = input_changes.walls_of(before), input_changes.walls_of(after)
        self._walls = input_changes.walls_not_in(old_walls, new_walls), input_changes.walls_not_in(new_walls, old_walls)
        self._sites = before.site, after.site
        self._is_same_site = is_same_shape(*self._sites)
        self._is_same_equipment = found.both_have("equipment") and all(
            is_same_table(before, after, name) for name in EQUIPMENT_TABLES
        )
        self._cause_of_counts = self._cause_of_severity()

    def _cause_of_severity(self) -> str | None:
        """Why a severity changed though its zones did not. The first release did not record how it counted."""
        before, after = self._found.before, self._found.after
        if study_changes.counts_otherwise(before, after):
            return INPUTS
        return MODEL if study_changes.has_same_settings(before, after) else None

    def run(self, log: Log) -> None:
        found = self._found
        before, after = phenomena_of(found.before), phenomena_of(found.after)
        found.changes += input_changes.equipment_changes(found.before, found.after)
        for name in log.each(sorted({*before, *after}, key=natural_order)):
            old, new = before.get(name), after.get(name)
            found.names[name] = (new or before[name]).name
            if old and new and old.is_retained and new.is_retained:
                found.changes += self._of_phenomenon(old, new)
            elif _status(old) != _status(new):
                found.changes.append(self._of_presence(name, old, new))
            self._add_outlines(old or StoredPhenomenon(name), new or StoredPhenomenon(name))
        if any(self._walls) and not any(change.field == "walls" for change in found.changes):
            found.findings.append(Text("Walls changed, with no effect on the zones of the phenomena that remain."))
        if ("gravity" in found.before.layers) != ("gravity" in found.after.layers):
            found.limits.append(Text("Severity is not compared: only one of the dossiers counts people."))
        if (self._sites[0] is None) != (self._sites[1] is None):
            found.limits.append(Text("What leaves the site is not compared: only one of the dossiers has a boundary."))

    def _of_presence(self, name: str, old: StoredPhenomenon | None, new: StoredPhenomenon | None) -> Change:
        if new is None:
            words = tr("removed")
        elif not new.is_retained:
            words = tr("not retained")
        else:
            words = "; ".join([tr("added") if old is None else tr("now retained"), *self._description(new)])
        is_derived = self._is_same_equipment and any(own and own.parent for own in (old, new))
        return Change("phenomenon", name, "status", _status(old), _status(new), words, MODEL if is_derived else INPUTS)

    def _description(self, new: StoredPhenomenon) -> list[str]:
        """The class of a new phenomenon, and each of its effects as a change from nothing."""
        phrases = [tr("class {proba}", proba=new.stated("proba"))] if new.stated("proba") else []
        for effect, zones in new.effects.items():
            reaches = [
                f"{zone_title(zone)} {format_value(result_changes.distance_of(zones, zone), 6)}\u00a0m"
                for zone, distance_m in zones.distances_m.items()
                if distance_m and zone in REGULATORY
            ]
            phrases.append(", ".join([str(EFFECTS[effect]).lower(), *reaches]))
        if self._sites[1] is not None:
            leaving = result_changes.site_changes(StoredPhenomenon(new.id), new, (self._sites[1], self._sites[1]))
            phrases += [change.words for change in leaving]
        if new.severity:
            phrases.append(tr("{name}: {detail}", name=tr("Severity"), detail=result_changes.severity_words(new)))
        return phrases

    def _of_phenomenon(self, old: StoredPhenomenon, new: StoredPhenomenon) -> list[Change]:
        found = self._found
        moves = list(input_changes.place_changes(old, new, found.plane, found.after.layers["zones"].crs))
        given = [*input_changes.value_changes(old, new), *moves]
        labels = list(input_changes.label_changes(old, new))
        if new.parent and self._is_same_equipment:  # its inputs are the results of the source terms
            for change in (*given, *labels):
                is_setting = change.field in ("name", "round_up", "end_margin")
                change.cause = INPUTS if is_setting else MODEL
        new_classes = [label for label in labels if label.field == "proba"]
        if old.frequencies == new.frequencies and old.frequencies - {None}:  # the rule for a class's bound changed
            for change in new_classes:
                change.cause = MODEL
        zones = list(result_changes.zone_changes(old, new, bool(moves)))
        gone, come = (input_changes.walls_near(walls, (old, new)) for walls in self._walls)
        is_credited = {wall.id for wall in (*gone, *come)} & (old.credited_walls | new.credited_walls)
        if is_credited or ((gone or come) and zones and (old.credited_walls or new.credited_walls)):
            given.append(input_changes.wall_change(new.id, gone, come))

        cause: str | None = INPUTS if any(change.cause == INPUTS for change in given) else MODEL
        if old.source is None or new.source is None:  # its rows were not found, so they may have changed
            cause = None
        for change in zones:
            is_asked_for = None in (change.before, change.after) and change.field.rpartition(":")[2][:1].isdigit()
            change.cause = INPUTS if is_asked_for else cause
        has_new_zones = bool(moves or zones)
        verdicts: list[Change] = []
        if all(site is not None for site in self._sites) and (has_new_zones or not self._is_same_site):
            verdicts += result_changes.site_changes(old, new, self._sites)
        if found.both_have("gravity"):
            verdicts += result_changes.severity_changes(old, new)
        for change in verdicts:
            is_counted = change.field in result_changes.SEVERITY_FIELDS
            has_other_cause = self._cause_of_counts == INPUTS if is_counted else not self._is_same_site
            if change.field == "mmr" and new_classes:
                change.cause = new_classes[0].cause
            elif has_other_cause:
                change.cause = INPUTS
            elif has_new_zones or given:
                change.cause = cause
            else:
                change.cause = None if labels else self._cause_of_counts
        return [*labels, *given, *zones, *verdicts]

    def _add_outlines(self, old: StoredPhenomenon, new: StoredPhenomenon) -> None:
        for effect, first, second in result_changes.effects_of(old, new):
            if result_changes.is_redrawn(first, second):
                before, after = ({zone_title(z): o for z, o in own.outlines.items()} for own in (first, second))
                title = tr("{name}: {detail}", name=new.id, detail=str(EFFECTS[effect]).lower())
                self._found.zones.append(Outlines(title, before, after))


def _status(phenomenon: StoredPhenomenon | None) -> str | None:
    if phenomenon is None:
        return None
    return "retained" if phenomenon.is_retained else "not retained"
