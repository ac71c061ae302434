"""The factual summary of a study: what leaves the site, how far, and whom it reaches."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..geometry.type_aliases import Row
from ..inputs.thresholds import EFFECTS
from ..messages.document_blocks import Block, Paragraph, Table, zone_title
from ..messages.log import Log
from ..messages.text import format_value, short_list, tr
from ..models.risk.planning_rules import GRAVITIES
from ..planning.severity_detail import ZONES, mmr_remark, rounded_people
from ..planning.site_overrun import side_in_words
from ..schemas import COUNTED
from . import asset_names, assumptions, neighbour_table, stated_severity
from .phenomenon_entries import title_of
from .study_results import Study
from .summary import SummaryRow, lacks_outermost, zones_leaving

_LETHAL_INTENSITY = 3  # the SEL, and Z3
_MOST_NAMES, _MOST_ASSETS = 25, 4


@dataclass(frozen=True)
class LeavingZone:
    """A zone that leaves the site, and its greatest distance from the boundary, on the side of `azimuth`."""

    phenomenon: str
    effect: str
    zone: str
    is_lethal: bool
    beyond_m: float
    azimuth: float


def overruns(lines: Sequence[SummaryRow], log: Log) -> list[LeavingZone]:
    """Every regulatory zone that leaves the site."""
    found = []
    for line in log.each(lines):
        phenomenon = line.effect_geometry.phenomenon
        for reach, far in zones_leaving(line.effect_geometry, line.site):
            is_lethal = (reach.intensity or math.inf) <= _LETHAL_INTENSITY
            found.append(
                LeavingZone(phenomenon.id, phenomenon.effect, reach.zone, is_lethal, far.distance_m, far.azimuth)
            )
    return found


def chapter(study: Study, lines: Sequence[SummaryRow], log: Log) -> list[Block]:
    """The warnings on the whole study, its findings, and a table of the phenomena that leave the site."""
    warnings = assumptions.cautions(study)
    if "site" not in study.layers:
        return [*warnings, Paragraph(tr("The site's boundary was not given, so what leaves it is not known."))]
    leaving = overruns(lines, log)
    sentences = [*_of_zones(lines, leaving), *neighbour_table.findings(neighbour_table.outside_site(study))]
    sentences += [*_of_people(study), *_of_domino(study), *_of_siting(study)]
    return [*warnings, *(Paragraph(sentence, kind="bullet") for sentence in sentences), _table(study, leaving)]


def _of_zones(lines: Sequence[SummaryRow], leaving: Sequence[LeavingZone]) -> list[str]:
    phenomena = {line.effect_geometry.phenomenon.id for line in lines}
    ids = dict.fromkeys(overrun.phenomenon for overrun in leaving)
    found = [tr("Phenomena with a zone outside the site: {count} of {all}.", count=len(ids), all=len(phenomena))]
    lethal = [overrun.phenomenon for overrun in leaving if overrun.is_lethal]
    if lethal:
        found.append(tr("Lethal effects leave the site: {names}.", names=short_list(lethal, _MOST_NAMES)))
    if leaving:
        farthest = max(leaving, key=lambda overrun: overrun.beyond_m)
        found.append(
            tr(
                "The zone that goes farthest ends {distance} m beyond the boundary, {side}: {id}, {zone}.",
                side=side_in_words(farthest.azimuth),
                distance=format_value(farthest.beyond_m, 6),
                id=farthest.phenomenon,
                zone=zone_title(farthest.zone),
            )
        )
    unknown = [
        line.effect_geometry.phenomenon.id
        for line in lines
        if line.effect_geometry.phenomenon.outcome.not_given
        and (line.effect_geometry.phenomenon.id in ids or lacks_outermost(line.effect_geometry))
    ]
    if unknown:
        names = short_list(unknown, _MOST_NAMES)
        found.append(tr("Zones that were not given may leave the site too: {names}.", names=names))
    return found


def _of_people(study: Study) -> list[str]:
    if "gravity" not in study.layers:
        return [tr("People were not counted, so severity is not known.")]
    severity, found = study.layers["gravity"], []
    for grade, label in GRAVITIES.items():
        ids = [row["phenomenon"] for row in severity.rows if row["gravity"] == grade]
        if ids:
            names = short_list(ids, _MOST_NAMES)
            found.append(tr("The highest severity is “{severity}”: {names}.", severity=label, names=names))
            break
    for place in ("NON", "MMR 2", "MMR 1"):
        ids = [row["phenomenon"] for row in severity.rows if row["mmr"] == place]
        if ids:
            found.append(tr("In the grid, {place}: {names}.", place=place, names=short_list(ids, _MOST_NAMES)))
    unplaced = [row["phenomenon"] for row in severity.rows if row["gravity"] and not row["proba"]]
    if unplaced:
        names = short_list(unplaced, _MOST_NAMES)
        found.append(tr("Not in the grid, for lack of a probability class: {names}.", names=names))
    remarks = (mmr_remark(severity), stated_severity.differences(study))
    return [*found, *(str(remark) for remark in remarks if remark)]


def _of_domino(study: Study) -> list[str]:
    links = study.layers["domino"].rows if "domino" in study.layers else []
    names = short_list(dict.fromkeys(row["phenomenon"] for row in links), _MOST_NAMES)
    return [tr("Phenomena that may have a domino effect: {names}.", names=names)] if links else []


def _of_siting(study: Study) -> list[str]:
    rows = study.layers["siting"].rows if "siting" in study.layers else []
    breached = [row["phenomenon"] for row in rows if row["status"] == "breached"]
    unchecked = [row["phenomenon"] for row in rows if row["status"] == "unchecked"]
    found = []
    if breached:
        found.append(tr("A siting rule is breached: {names}.", names=short_list(breached, _MOST_NAMES)))
    if unchecked:
        found.append(tr("A siting rule could not be checked: {names}.", names=short_list(unchecked, _MOST_NAMES)))
    return found


def _table(study: Study, leaving: Sequence[LeavingZone]) -> Table:
    titles = {drawn.phenomenon.id: title_of(drawn.phenomenon) for drawn in study.effect_geometries}
    by_phenomenon: dict[str, list[LeavingZone]] = defaultdict(list)
    for overrun in leaving:
        by_phenomenon[overrun.phenomenon].append(overrun)
    headers = [tr("Phenomenon"), tr("Distance beyond the boundary")]
    rows: list[list[object]] = [[titles[name], _distances(own)] for name, own in by_phenomenon.items()]
    if "gravity" in study.layers:
        headers += [tr("People outside the site"), tr("Where they are"), tr("Severity")]
        severities = {row["phenomenon"]: row for row in study.layers["gravity"].rows}
        counted: dict[str, list[Row]] = defaultdict(list)
        for line in asset_names.named_detail(study).rows:
            if line["zone"] == "SEI" and line["kind"] != "total":
                counted[line["phenomenon"]].append(line)
        for row, name in zip(rows, by_phenomenon):
            severity = severities[name]
            row += [_people(severity), _places(counted[name]), GRAVITIES.get(severity["gravity"], "–")]
    return Table(tr("Phenomena that leave the site"), headers, rows)


def _distances(own: Sequence[LeavingZone]) -> str:
    lines = []
    for effect in dict.fromkeys(overrun.effect for overrun in own):
        lines.append(str(EFFECTS[effect]))
        lines += [
            tr("{name}: {detail}", name=zone_title(overrun.zone), detail=f"{format_value(overrun.beyond_m, 6)}\u00a0m")
            for overrun in own
            if overrun.effect == effect
        ]
    return "\n".join(lines)


def _people(severity: Row) -> str:
    counts = {zone: severity[name] for zone, name in ZONES.items() if severity[name] != 0}
    lines = [tr("{name}: {detail}", name=zone, detail=rounded_people(count)) for zone, count in counts.items()]
    return "\n".join(lines) or tr("none counted up to the SEI")


def _places(counted: Sequence[Row]) -> str:
    """The assets that hold the most people, by name."""
    largest = sorted(counted, key=lambda line: -line["people"])
    land = [str(COUNTED["land"]) for line in largest if line["kind"] == "land"]
    assets = [line for line in largest if line["kind"] != "land"]
    names = list(dict.fromkeys(line["stake"] for line in assets if line["is_named"]))[:_MOST_ASSETS]
    others = sum(line["count"] for line in assets if line["stake"] not in names)
    listed = ", ".join(names)
    if others and names:
        listed = tr("{names} and {count} more", names=names, count=others)
    elif others:
        listed = tr("Assets without a name: {count}", count=others)
    return "\n".join(filter(None, [listed, *land])) or "–"
