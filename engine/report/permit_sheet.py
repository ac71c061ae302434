"""What a permit sheet says, apart from how it is printed."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from ..geometry.layers import Field, Layer
from ..geometry.type_aliases import Geometry, Row
from ..messages.document_blocks import Table
from ..messages.text import Text, as_sentence, format_value, short_list, tr
from ..models.gases import substances
from ..models.risk import objectives as rules
from ..models.risk import plan_zones, planning_rules
from ..planning.permit import Permit, Source
from ..reading import regulatory_zoning
from . import objective_words, omissions
from .exposed_assets_table import percent_of

_MOST_LINES = 9  # of sources; beyond that they are gathered by direction
_COMPASS = Text("N NE E SE S SW W NW")
_ARROW_M, _CLOSE_DEG = 22.0, 12.0
_POINT_DEG = 45  # between two of the eight points of the compass
_LONGEST_NAME = 50
_NOTICED_SHARE = 0.001


@dataclass
class PermitSheet:
    """The texts of a sheet, and the marks of its map: lines with a column `text`, in the plot's CRS."""

    subject: str
    verdict: str
    details: list[str]
    warnings: list[str]
    objectives: Table
    sources: Table | None
    notes: list[str]
    facades: Layer
    arrows: Layer


def describe(permit: Permit, parcels_under: list[str], is_public: bool) -> PermitSheet:
    """The sheet, in the current language. A public one names no phenomenon or substance, and locates no source."""
    strictest = objective_words.strictest(permit.objectives.rows)
    sources = permit.sources or []
    lines = _gathered([_blurred(source) for source in sources] if is_public else sources, is_public)
    verdict, details = _zone_words(permit)
    if strictest and permit.zoning is not None and not permit.zone_shares():
        details.append(tr("Effects reach it all the same: see the objectives below."))
    if "slow" in permit.other_effects:
        details.append(tr("A slow phenomenon reaches it. That sets no objective, but the plan may have rules for it."))
    if "projection" in permit.other_effects:
        details.append(tr("Projections reach it. They set no objective."))
    return PermitSheet(
        _subject(permit, parcels_under),
        verdict,
        details,
        _warnings(permit),
        _objectives_table(permit, strictest, is_public),
        _sources_table(permit, lines, is_public) if lines else None,
        _notes(permit, strictest, lines, is_public),
        _facade_marks(permit, is_used=bool(lines)),
        _arrows(permit, lines),
    )


def _warnings(permit: Permit) -> list[str]:
    warnings = [*map(str, permit.warnings), omissions.of_enlarged_zones(permit.surroundings)]
    if permit.lacks_zones:
        warnings.append(str(omissions.MISSING_ZONES))
    if permit.lacks_heat_kind:
        warnings.append(tr("A fire whose kind of heat is not given is taken as a steady one."))
    return list(dict.fromkeys(filter(None, warnings)))


def _subject(permit: Permit, parcels_under: list[str]) -> str:
    area_m2 = round(permit.flat_plot.area)
    if permit.parcels:
        return tr("Parcel {names}, {area} m²", names=short_list(permit.parcels), area=area_m2)
    subject = tr("Building or plot of {area} m²", area=area_m2) if area_m2 else tr("The place marked on the map")
    return (
        tr("{subject} (cadastre: {names})", subject=subject, names=short_list(parcels_under, 3))
        if parcels_under
        else subject
    )


def _zone_words(permit: Permit) -> tuple[str, list[str]]:
    if permit.zoning is None:
        return tr("Zone not determined"), [tr("No zoning was given: see the plan.")]
    shares = permit.zone_shares()
    sectors = [(row, share) for row, share in shares if regulatory_zoning.is_sector(row)]
    zones = [entry for entry in shares if entry not in sectors]
    details = []
    if zones:
        binding = _binding_zones([row for row, _ in zones])
        verdict = tr("Zone {zone}: {meaning}", zone=binding[0]["zone"], meaning=regulatory_zoning.meaning(binding[0]))
        if len(binding) > 1:
            verdict = tr("Zones {names}: read the rules of each", names=", ".join(row["zone"] for row in binding))
        outside = 1 - sum(share for _, share in zones)
        if outside > _NOTICED_SHARE:
            zones.append(({"zone": tr("outside the zones")}, outside))
        if len(binding) > 1:
            details.append(tr("Each may ask what the others do not. Shares: {shares}.", shares=_shares(zones)))
        elif len(zones) > 1:
            details.append(
                tr("The strictest zone holds for the whole property. Shares: {shares}.", shares=_shares(zones))
            )
    else:
        verdict = tr("Outside every zone of the zoning")
    for row, share in sectors:
        details.append(as_sentence(f"{regulatory_zoning.meaning({**row, 'label': None})} {_shares([(row, share)])}"))
    if permit.is_raw_zoning:
        details.append(tr("The raw zoning is a starting point for the plan, not the plan."))
    return verdict, details


def _binding_zones(zones: list[Row]) -> list[Row]:
    """The strictest of a property's zones, which come in order, and those that it does not outrank for sure.

    These are the others of its letter; and unless it is a ban, the site and those with rules for slow phenomena.
    """
    strictest, *others = zones
    binding = [strictest]
    for zone in others:
        adds_slow = plan_zones.covers_slow(zone["zone"]) and not any(
            plan_zones.covers_slow(own["zone"]) for own in binding
        )
        asks_more = adds_slow or zone["zone_type"] == planning_rules.SITE_ZONE
        is_banned = strictest["zone_type"] in regulatory_zoning.BANS
        if zone["zone_type"] == strictest["zone_type"] or (asks_more and not is_banned):
            binding.append(zone)
    return binding


def _shares(zones: Sequence[tuple[Row, float]]) -> str:
    return ", ".join(f"{row['zone']} ({format_value(percent_of(share))} %)" for row, share in zones)


def _objectives_table(permit: Permit, strictest: list[Row], is_public: bool) -> Table:
    parts, (plot,) = permit.objectives, permit.plot.geometries
    rows: list[list[object]] = []
    for kind, title in rules.KINDS.items():
        for row in (row for row in strictest if row["kind"] == kind):
            words = objective_words.level_words(row)
            if row["substance"] and not is_public:
                words += f" ({substances.SUBSTANCE.shown(row['substance'])})"
            same = parts.where(**{name: row[name] for name in ("kind", "wave", "status", "level")})
            share = sum(shapely.area(same.geometries)) / plot.area if plot.area else 1.0
            rows.append([objective_words.group_title(kind, row["wave"]), words, f"{format_value(percent_of(share))} %"])
        if all(row["kind"] != kind for row in strictest):
            rows.append([str(title), tr("no objective"), ""])
    return Table(tr("What a building must withstand"), [tr("Effect"), tr("Objective"), tr("Share concerned")], rows)


def _blurred(source: Source) -> Source:
    """With its angles in steps of 45°: exact ones, on two sheets or from two façades, would locate it."""
    bearing_deg = None if source.bearing_deg is None else _POINT_DEG * _octant(source.bearing_deg)
    angles = [angle and _POINT_DEG * (round(angle, 3) // _POINT_DEG) for angle in source.angles_deg]
    return replace(source, bearing_deg=bearing_deg, angles_deg=angles, is_estimated=False)


def _gathered(sources: list[Source], is_public: bool) -> list[list[Source]]:
    """The lines of the table: one a source, or else one a direction, so that none is left out."""
    ordered = sorted(sources, key=lambda source: -1 if source.bearing_deg is None else source.bearing_deg)
    by_place: dict[object, list[Source]] = {}
    by_direction: dict[object, list[Source]] = {}
    for source in ordered:
        by_place.setdefault(source.place.wkb, []).append(source)
        by_direction.setdefault(source.bearing_deg is None or _octant(source.bearing_deg) + 2, []).append(source)
    return list((by_direction if is_public or len(by_place) > _MOST_LINES else by_place).values())


def _octant(bearing_deg: float) -> int:
    return round(bearing_deg / _POINT_DEG) % 8


def _compass(bearing_deg: float) -> str:
    return str(_COMPASS).split()[_octant(bearing_deg)]


def _facade_names(permit: Permit) -> list[str]:
    """The direction that each looks in, numbered where several share it. Letters would pass for zones."""
    ways = [_compass(facade.normal_deg - permit.north_deg) for facade in permit.facades]
    return [f"{way}{ways[: index + 1].count(way)}" if ways.count(way) > 1 else way for index, way in enumerate(ways)]


def _bearings(line: list[Source]) -> list[float]:
    """Those of one line of the table, clockwise."""
    bearings = [source.bearing_deg for source in line if source.bearing_deg is not None]
    return sorted(bearings, key=lambda bearing: (bearing + 90 * (_octant(bearing) == 0)) % 360)


def _bearing_words(line: list[Source], is_public: bool) -> str:
    bearings = _bearings(line)
    if not bearings:
        return tr("on the spot")
    if is_public:
        return _compass(bearings[0])
    ends = dict.fromkeys(f"{round(bearing) % 360}°" for bearing in (bearings[0], bearings[-1]))
    about = "≈ " * any(source.is_estimated for source in line)
    return f"{about}{'–'.join(ends)} ({_compass(bearings[0])})"


def _sources_table(permit: Permit, lines: list[list[Source]], is_public: bool) -> Table:
    headers = [tr("Source"), tr("Effect"), tr("Bearing"), *([] if is_public else [tr("Distance (m)")])]
    headers += _facade_names(permit)
    table = Table(tr("Sources, and their angle to each façade"), headers, [])
    if permit.parcels:
        table.title = tr("Sources, and their angle to each side of the parcel")
    for number, line in enumerate(lines, 1):
        kinds = ", ".join(str(title) for kind, title in rules.KINDS.items() if any(own.kind == kind for own in line))
        ids = list(dict.fromkeys(source.id for source in line))
        names = short_list(ids, 4)
        if len(ids) == 1 and line[0].name:
            names = f"{textwrap.shorten(line[0].name, _LONGEST_NAME, placeholder='…')} ({names})"
        title = f"S{number}" if is_public else f"S{number} – {names}"
        row: list[object] = [title, kinds, _bearing_words(line, is_public)]
        if not is_public:
            row.append(math.floor(round(min(source.distance_m for source in line), 2)))
        for angles in zip(*(source.angles_deg for source in line)):
            least = min((angle for angle in angles if angle is not None), default=None)
            if least is not None and least < 90:
                table.colours[number - 1, len(row)] = "#fbd9c4"
            row.append("–" if least is None else f"{math.floor(round(least, 3))}°")
        table.rows.append(row)
    return table


def _notes(permit: Permit, strictest: list[Row], lines: list[list[Source]], is_public: bool) -> list[str]:
    notes = []
    if lines and permit.facades:
        notes.append(
            tr(
                "Bearings count from true north. A side is named by the direction that it looks in. At 0° it faces "
                "the source, at 180° it is turned away. Shaded: "
                "under 90°. A dash: not reached. The face numbers (1 to 4) of the official guides are not given."
            )
        )
        if is_public:
            notes.append(tr("In this public version, angles are rounded down to 45°."))
        if permit.parcels:
            notes.append(tr("For the façades, make the sheet of the building."))
        if permit.is_simplified:
            notes.append(tr("The sides are those of the smallest rectangle round the outline."))
    if any(source.is_estimated for line in lines for source in line):
        notes.append(tr("≈: the source is taken at the centre of its zones."))
    if permit.sources is None:
        notes.append(tr("Made from the objectives alone, which tell nothing of the sources or of slow phenomena."))
    if strictest:
        notes.append(tr("The highest objective holds for the whole property."))
        verification = objective_words.verification(row["kind"] for row in strictest)
        notes.append(verification)
    return [*notes, tr("This sheet is an aid: only the approved plan and its rules are binding.")]


def _marks(permit: Permit, texts: list[str], lines: list[Geometry]) -> Layer:
    geometries = list(permit.plane.restore(lines, permit.plot.crs)) if lines else []
    return Layer("", [Field("text")], [{"text": text} for text in texts], geometries, permit.plot.crs)


def _facade_marks(permit: Permit, is_used: bool) -> Layer:
    facades = permit.facades if is_used else []
    return _marks(permit, _facade_names(permit)[: len(facades)], [facade.line for facade in facades])


def _arrows(permit: Permit, lines: list[list[Source]]) -> Layer:
    """From just outside the plot towards each source. Their length does not tell its distance."""
    centre, texts, arrows = permit.flat_plot.centroid, [], []
    start_m = 6 + shapely.hausdorff_distance(centre, permit.flat_plot)
    last_deg, crowding = -math.inf, 0
    for number, line in enumerate(lines, 1):
        bearings = _bearings(line)
        if not bearings:
            continue
        bearing_deg = bearings[len(bearings) // 2]
        crowding = (crowding + 1) % 3 if abs(bearing_deg - last_deg) < _CLOSE_DEG else 0
        last_deg = bearing_deg
        way = math.radians(bearing_deg + permit.north_deg)
        ends_m = (start_m, start_m + _ARROW_M * (1 - 0.3 * crowding))  # so that close labels do not meet
        arrows.append(
            shapely.LineString([(centre.x + m * math.sin(way), centre.y + m * math.cos(way)) for m in ends_m])
        )
        texts.append(f"S{number}")
    return _marks(permit, texts, arrows)
