"""What the panel's list says: each item with its events and accidents, then the phenomena, places and walls."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from ...engine.equipment.columns import EVENT
from ...engine.equipment.results import EventResult, ItemResult
from ...engine.geometry.type_aliases import Row
from ...engine.messages.document_blocks import zone_title
from ...engine.messages.text import format_value, natural_order, tr
from ...engine.models.risk.planning_rules import GRAVITIES
from ...engine.planning.severity_detail import severity_reason
from ...engine.reading.neighbour_columns import KIND
from ...engine.reading.row_ids import map_title, number_in
from ...engine.reading.wall_columns import HEIGHT
from ...engine.report import warning_words
from ...engine.site import neighbours
from ...engine.site.content import from_stored_text
from ...engine.site.forms import display_text
from ...engine.site.live_zones import PhenomenonResult
from ...engine.site.overrides import SiteAccident
from ...engine.warehouse.design import Design
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .phenomenon_editor import Selection

Summary = tuple[str, str, str]  # the `summary`, `icon` and `tip` of a line
_PLACES = ("bunds", "congested")
_SUMMARIES: WeakKeyDictionary[PhenomenonResult, Summary] = WeakKeyDictionary()  # a published result never changes


@dataclass(frozen=True)
class Line:
    """One line. It stands for each of `selections`, and selects the first. `icon` is "", "warning" or "error"."""

    selections: tuple[Selection, ...]
    title: str
    proba: str = ""
    summary: str = ""
    icon: str = ""
    tip: str = ""
    children: tuple[Line, ...] = ()
    phenomenon: str = ""  # the id that its severity is found by
    severity: str = ""

    def phenomena(self) -> list[str]:
        """Its own phenomenon, or those of the lines under it."""
        return [self.phenomenon] if self.phenomenon else [name for line in self.children for name in line.phenomena()]


def site_lines(site: OpenSite, updater: LiveUpdater, severity: Mapping[str, Row]) -> list[Line]:
    """The top lines of the list, in their order. `severity` has a row for each phenomenon whose people are counted."""
    accidents = updater.state.accidents
    lines = [_item_line(item, updater) for item in sorted(accidents.items, key=lambda item: natural_order(item.id))]
    lines += [_warehouse_line(place, own, updater) for place, own in enumerate(accidents.warehouses.designs)]
    lines += _phenomenon_lines(updater)
    for table in _PLACES:
        lines += _height_lines(site, table, dict(accidents.table_errors))
    lines += _wall_lines(site, updater)
    lines += _stray_lines(site, updater, lines)
    if severity:
        lines = [_with_severity(line, severity) for line in lines]
    return lines + _neighbour_lines(site, updater)


def severity_in_words(row: Row) -> str:
    """The cell of the MMR grid, and the severity, of a row of that table."""
    if not row["gravity"]:
        return severity_reason(row)
    cell = tr("acceptable") if row["mmr"] == "–" else row["mmr"] or tr("no class")
    return f"{cell}, {GRAVITIES[row['gravity']]}"


def _with_severity(line: Line, severity: Mapping[str, Row]) -> Line:
    row, words = severity.get(line.phenomenon), ""
    if row:
        words = tr("on the site") if not row["gravity"] and row["n_sei"] is not None else severity_in_words(row)
    return replace(line, severity=words, children=tuple(_with_severity(own, severity) for own in line.children))


def _wall_lines(site: OpenSite, updater: LiveUpdater) -> list[Line]:
    lines = _height_lines(site, "walls", dict(updater.remarks.wall_errors))
    idle = updater.idle_walls(line.title for line in lines)
    for place, (line, row) in enumerate(zip(lines, site.table("walls").rows)):
        # A mound that stops a detonation does its job without screening a zone.
        if line.title in idle and not row.get("justif"):
            lines[place] = replace(line, summary=tr("screens nothing"), icon="warning", tip="\n".join(idle[line.title]))
    return lines


def _neighbour_lines(site: OpenSite, updater: LiveUpdater) -> list[Line]:
    errors, lines = dict(updater.state.neighbour_errors), []
    for name in (neighbours.AREAS, neighbours.LINES):
        table = site.table(name)
        for place, row in enumerate(table.rows):
            label, kind = row["id"] or table.label(place), display_text(KIND, row["kind"])
            summary = (tr("to fix"), "error", errors[label]) if label in errors else (kind, "", "")
            lines.append(Line(((name, place),), label, "", *summary))
    return lines


def _phenomenon_lines(updater: LiveUpdater) -> list[Line]:
    rows, accidents, lines = updater.state.site.rows, updater.state.accidents, []
    places = {key: place for place, key in enumerate(rows)}
    for name, keys in sorted(updater.state.ids.items(), key=lambda pair: natural_order(pair[0])):
        if name not in accidents.accidents and name not in accidents.warehouses.parents:
            row, selections = rows[keys[0]], tuple(("phenomena", places[key]) for key in keys)
            title = map_title(name, row.get("name"), number_in(name, row.get("row_no")))
            summary = _summary(name, updater)
            lines.append(Line(selections, title, _class_of(row), *summary, phenomenon=name))
    return lines


def _warehouse_line(place: int, design: Design, updater: LiveUpdater) -> Line:
    """A warehouse above its phenomena, which all lead to its form."""
    selections = (("warehouses", place),)
    rows = {row["id"]: row for fire in design.fires for row in fire.phenomena}
    children: tuple[Line, ...] = ()
    for name, row in rows.items():
        summary = _summary(name, updater)
        children += (Line(selections, name.removeprefix(f"{design.id}-"), _class_of(row), *summary, (), name),)
    if design.errors or any(line.icon == "error" for line in children):
        awaits_flumilog = len(design.errors) == 1 and any(fire.to_fill for fire in design.fires)
        summary = (tr("to supply") if awaits_flumilog else tr("to fix"), "error", "\n".join(design.errors))
    else:
        warnings = warning_words.shown(design.warnings)
        summary = (tr("accidents: {count}", count=len(children)), warnings and "warning", warnings)
    return Line(selections, design.id, "", *summary, children)


def _class_of(row: Row) -> str:
    """A slow phenomenon shows its class too: a porter à connaissance needs it."""
    if row.get("kinetics") != "slow":
        return row.get("proba", "–")
    return f"{row['proba']}, {tr('slow')}" if row.get("proba") else tr("slow")


def _height_lines(site: OpenSite, name: str, errors: dict[str, str]) -> list[Line]:
    table, lines = site.table(name), []
    for place, row in enumerate(table.rows):
        height_m = from_stored_text(HEIGHT, row["height"])
        height = tr("{height} m high", height=height_m) if height_m else tr("no height")
        label = row["id"] or table.label(place)
        problem = errors.get(label, "")
        lines.append(Line(((name, place),), label, "", height, problem and "error", problem))
    return lines


def _stray_lines(site: OpenSite, updater: LiveUpdater, shown: list[Line]) -> list[Line]:
    """The invalid causes and barriers that no event's line leads to, so that they can be fixed or deleted."""
    events = {event.selections[0][1] for line in shown for event in line.children}
    errors, lines = dict(updater.state.accidents.table_errors), []
    for name in ("events", "barriers"):
        table = site.table(name)
        for place, row in enumerate(table.rows):
            label = row.get("id") or table.label(place)
            if label in errors and (row["parent"], row["event"]) not in events:
                lines.append(Line(((name, place),), label, "", tr("to fix"), "error", errors[label]))
    return lines


def _item_line(item: ItemResult, updater: LiveUpdater) -> Line:
    accidents, row = updater.state.accidents, updater.state.site.tables["equipment"].rows[item.index]
    title = " – ".join(filter(None, (item.id, row.get("name") or row.get("substance"))))
    events = tuple(_event_line(item, event, updater) for event in item.events)
    to_supply = sum(accidents.accidents[accident.id].is_to_supply for accident in item.accidents)
    has_error = any(line.icon == "error" for event in events for line in (event, *event.children))
    errors = [*item.errors, *(problem for name, problem in accidents.table_errors if name == item.id)]
    if item.id in accidents.waiting:
        summary = _awaited_summary(updater)
    elif errors or has_error:
        summary = (tr("to fix"), "error", "\n".join(errors))
    elif to_supply:
        summary = (tr("to supply: {count}", count=to_supply), "warning", "")
    else:
        warnings = warning_words.shown(item.warnings)
        summary = (tr("accidents: {count}", count=len(item.accidents)), warnings and "warning", warnings)
    return Line((("equipment", item.index),), title, "", *summary, events)


def _event_line(item: ItemResult, event: EventResult, updater: LiveUpdater) -> Line:
    state, causes = updater.state, event.bow_tie.causes
    title, item_name = str(EVENT.shown(event.event)), state.site.tables["equipment"].rows[item.index].get("name")
    said_above = tr("{item}: {event}, {accident}", item=item_name or item.id, event=title, accident="")
    children = tuple(_accident_line(state.accidents.accidents[own.id], said_above, updater) for own in event.accidents)
    frequency = format_value(sum(cause.frequency for cause in causes))
    summary = tr("{frequency} a year", frequency=frequency) if causes else tr("no frequency")
    errors, problems = dict(state.accidents.table_errors), []
    for table in (state.site.tables[name] for name in ("events", "barriers") if errors and name in state.site.tables):
        own = table.where(parent=item.id, event=event.event)
        labels = [row.get("id") or own.label(place) for place, row in enumerate(own.rows)]
        problems += [errors[label] for label in labels if label in errors]
    selections = (("event", (item.id, event.event)),)
    if problems:
        return Line(selections, title, "", tr("to fix"), "error", "\n".join(problems), children)
    return Line(selections, title, "", summary, "", tr("Causes and barriers"), children)


def _accident_line(own: SiteAccident, said_above: str, updater: LiveUpdater) -> Line:
    accident = own.accident
    summary, icon, tip = _summary(accident.id, updater)
    if own.is_to_supply:
        summary, icon, tip = tr("to supply"), "warning", accident.missing or ""
    elif own.warnings():
        icon, tip = icon or "warning", warning_words.shown([tip, *own.warnings()])
    title = str(accident.name).removeprefix(said_above)
    return Line((("accident", accident.id),), title, _class_of(own.row), summary, icon, tip, (), accident.id)


def _summary(name: str, updater: LiveUpdater) -> Summary:
    result = updater.results.get(name)
    if result is None:
        return (tr("provisional…"), "warning", "") if name in updater.outlines else _awaited_summary(updater)
    if result not in _SUMMARIES:
        _SUMMARIES[result] = _result_summary(result)
    return _SUMMARIES[result]


def _awaited_summary(updater: LiveUpdater) -> Summary:
    return (tr("computing…"), "", "") if updater.is_busy else (tr("Out of date"), "warning", "")


def _result_summary(result: PhenomenonResult) -> Summary:
    if result.errors:
        return tr("to fix"), "error", "\n".join(result.errors)
    if result.left_out:
        return tr("not retained"), "", "\n".join(result.warnings)
    reached = [(row["zone"], math.ceil(round(row["distance_m"], 6))) for row in result.zones.rows if row["distance_m"]]
    named = " ; ".join(f"{zone_title(zone)} {distance} m" for zone, distance in reached)
    tip = "\n".join([named, *result.warnings])
    is_incomplete = any(phenomenon.outcome.not_given for phenomenon in result.phenomena)
    no_zone = tr("not given") if is_incomplete else tr("not reached")
    summary = " / ".join(str(distance) for _, distance in reached) or ("–" if result.zones.rows else no_zone)
    return summary, "warning" if result.warnings else "", tip
