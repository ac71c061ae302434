"""The summary table of a study: a row for each phenomenon and effect."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..geometry.layers import Layer
from ..geometry.overlay import SLIVER_M, without_slivers
from ..geometry.projection import Plane
from ..geometry.type_aliases import Geometry, Row
from ..inputs.thresholds import EFFECTS, LEVELS
from ..messages.document_blocks import Block, Paragraph, Table, zone_title
from ..messages.log import Log
from ..messages.text import Text, tr
from ..models.model import Reach
from ..models.risk.planning_rules import GRAVITIES
from ..planning.site_overrun import Overrun, overrun_of
from ..reading.common_columns import KINETICS
from ..sources.effect_geometry import EffectGeometry
from ..zones import tolerance
from .phenomenon_entries import PhenomenonEntry, distance, title_of

TITLE = Text("Phenomena and distances")
_REGULATORY = {level.zone for level in LEVELS}


@dataclass
class SummaryRow:
    """One row. `verdicts` holds its last cells by header: whether it leaves the site, and its severity, if known."""

    effect_geometry: EffectGeometry[Any]
    distances: dict[str, object]  # by zone
    verdicts: dict[str, str]
    site: Geometry = None  # on the phenomenon's plane, if it was given


def summary_rows(entries: Sequence[PhenomenonEntry], layers: Mapping[str, Layer], log: Log) -> list[SummaryRow]:
    """The rows, in the current language. `layers` are the study's, by table name."""
    site, severity = layers.get("site"), layers.get("gravity")
    grades = {row["phenomenon"]: _severity_cell(row) for row in severity.rows} if severity is not None else {}

    @cache
    def boundary(plane: Plane) -> Geometry:
        return plane.flatten(layers["site"].geometries, layers["site"].crs)[0]

    found = []
    for drawn in log.each([entry.effect_geometry for entry in entries if entry.effect_geometry]):
        line = SummaryRow(drawn, {}, {})
        for reach, zone in zip(drawn.reaches, drawn.zones):
            if reach.zone in _REGULATORY:
                line.distances[reach.zone] = distance(drawn, reach, zone)
        for name in drawn.phenomenon.outcome.not_given:
            line.distances.setdefault(name, tr("not given"))
        if site is not None:
            line.site = boundary(drawn.phenomenon.plane)
            line.verdicts[tr("Leaves the site")] = _leaves_site(drawn, line.site)
        if severity is not None:
            line.verdicts[tr("Computed severity")] = grades.get(drawn.phenomenon.id, "–")
        found.append(line)
    return found


def _severity_cell(row: Row) -> str:
    """A dash says that the SEI stays inside the site, which is unknown if it is not given."""
    if row["gravity"]:
        return str(GRAVITIES[row["gravity"]])
    return tr("not assessed") if row["n_sei"] is None else "–"


def zones_leaving(drawn: EffectGeometry[Any], site: Geometry) -> list[tuple[Reach, Overrun]]:
    """Each regulatory zone that leaves the site, from the most severe, with how far. The site is on its plane."""
    return drawn.remembered(("leaving", site.wkb), lambda: list(_overruns(drawn, site)))


def _overruns(drawn: EffectGeometry[Any], site: Geometry) -> Iterator[tuple[Reach, Overrun]]:
    for reach, zone in zip(drawn.reaches, drawn.zones):
        if zone is None or reach.zone not in _REGULATORY or site.covers(zone):
            continue
        # Remove the drawing tolerance, as the count of people does.
        if drawn.is_offset and tolerance.is_stored(drawn.phenomenon.source):
            limit = tolerance.Limit.of(reach.distance_m, drawn.run_inputs())
            zone = tolerance.trimmed(zone, drawn.phenomenon.geometry, limit)
        outside = without_slivers(zone.difference(site), SLIVER_M)
        if not outside.is_empty:
            yield reach, overrun_of(outside, site, drawn.phenomenon.plane)


def _leaves_site(drawn: EffectGeometry[Any], site: Geometry) -> str:
    """Whether a regulatory zone leaves the site, and the most severe one that does, in words."""
    for reach, _ in zones_leaving(drawn, site):
        return tr("yes ({zone})", zone=zone_title(reach.zone))
    # Any zone that is not given lies inside the outermost one, if that is known.
    return tr("not assessed") if lacks_outermost(drawn) else tr("no")


def lacks_outermost(drawn: EffectGeometry[Any]) -> bool:
    """Whether a zone that is not given may lie beyond all those that are."""
    known = [reach.intensity or 0 for reach in drawn.reaches if reach.zone not in drawn.phenomenon.outcome.not_given]
    unknown = [level.intensity for level in LEVELS if level.zone in drawn.phenomenon.outcome.not_given]
    return max(unknown, default=0) > max(known, default=0)


def table(found: Sequence[SummaryRow]) -> Table:
    """The summary table. Zones of the same intensity share a column."""
    columns: dict[int, list[str]] = {}
    for level in sorted(LEVELS, key=lambda level: level.intensity):
        if any(level.zone in line.distances for line in found):
            columns.setdefault(level.intensity, []).append(level.zone)
    headers = [tr("No."), tr("Name"), tr("Effect"), tr("Class"), tr("Kinetics")]
    headers += [f"{' / '.join(map(zone_title, zones))} (m)" for zones in columns.values()]
    rows: list[list[object]] = [
        [
            *(p.id, p.name, EFFECTS[p.effect], p.proba_label, KINETICS.shown(p.kinetics)),
            *(next((line.distances[z] for z in zones if z in line.distances), "–") for zones in columns.values()),
            *line.verdicts.values(),
        ]
        for line in found
        for p in [line.effect_geometry.phenomenon]
    ]
    headers += found[0].verdicts if found else ()
    stated = [", ".join(line.effect_geometry.phenomenon.stated_severities) for line in found]
    if any(stated):
        headers.append(tr("Operator's severity"))
        rows = [[*row, cell or "–"] for row, cell in zip(rows, stated)]
    if any(line.effect_geometry.phenomenon.parent for line in found):  # their ids and their names are both long
        headers[:2] = [tr("Phenomenon")]
        rows = [[title_of(line.effect_geometry.phenomenon), *row[2:]] for line, row in zip(found, rows)]
        return Table("", headers, rows, main_column=0)
    return Table("", headers, rows)


def chapter(found: Sequence[SummaryRow], layers: Mapping[str, Layer]) -> list[Block]:
    """The summary table, with its remarks."""
    remarks = [
        tr(
            "Where a distance varies with the side or the direction, the largest is given. Overpressures are given "
            "in the open, before any wall."
        )
    ]
    if any(line.effect_geometry.phenomenon.outcome.not_given for line in found):
        remarks.append(
            tr(
                "A zone that is not given may exist, but is not drawn: hazard levels, counts of people and severity "
                "may then be too low."
            )
        )
    if "site" in layers:
        remarks.append(tr("The most severe zone that leaves the site is named in brackets."))
    else:
        remarks.append(tr("The site's boundary was not given, so this table cannot say what leaves it."))
    if "gravity" in layers:
        remarks.append(
            tr(
                "Severity is that of the accident, all its effects together. "
                "It has none (–) if its SEI stays inside the site."
            )
        )
    else:
        remarks.append(tr("People were not counted, so severity is not known."))
    return [table(found), Paragraph(" ".join(remarks), kind="aside")]
