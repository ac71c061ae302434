"""The style of hazard levels, zoning and what follows from them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsExpression, QgsMarkerLineSymbolLayer, QgsPalLayerSettings, QgsProperty

from ...engine.geometry.type_aliases import Row
from ...engine.inputs.thresholds import EFFECTS, LEVELS
from ...engine.messages.document_blocks import zone_title
from ...engine.messages.text import format_value, natural_order, tr
from ...engine.models.risk import plan_zones, planning_rules
from ...engine.reading.regulatory_zoning import is_sector, meaning, raw_meaning
from ...engine.report.web_views import HAZARD_PATTERNS
from ...engine.schemas import CAUSES, PERIMETER, SLOW
from ...engine.zones.domino import cause_title
from . import colours
from .symbols import LegendClass, Style, StyleContext, equals

_MOST_ZONING_LINES = 24  # a longer legend is too small to read on paper, and then loses its end


def _level_label(level: str) -> str:
    return f"{level} – {planning_rules.LEVEL_NAMES[level]}"


def level_area(look: StyleContext, level: str, width: float = 0.3) -> Any:
    """The standard's colours look alike in grey, and to the colour-blind: each level has its pattern too."""
    return look.area(colours.HAZARD[level], "#333333", width, pattern=HAZARD_PATTERNS[level])


def zone_area(look: StyleContext, zone: str) -> Any:
    """The standard's colours are too dark for parcel numbers to be read on: they are laid on as a tint."""
    return look.area(colours.PLAN[zone], "#333333", 0.35, alpha=0.3 if zone in ("v", "L") else 0.5)


def _by_effect(look: StyleContext, classes_of: Callable[[list[Row]], list[LegendClass]], labels: str) -> Style:
    """Effects lie over each other: only the first, the synthesis if it is there, shows until the user ticks another."""
    effects = look.present("effect", ("all", *EFFECTS))
    classes = []
    for effect in effects:
        for entry in classes_of([row for row in look.rows if row["effect"] == effect]):
            title = EFFECTS.get(effect) or tr("All effects")
            label = tr("{name}: {detail}", name=title, detail=entry.label) if len(effects) > 1 else entry.label
            classes.append(
                LegendClass(f"{equals(effect=effect)} AND {entry.filter}", label, entry.symbol, effect == effects[0])
            )
    return Style(classes, look.labels(labels, inside=True) if labels else None)


def hazard(look: StyleContext) -> Style:
    def classes_of(rows: list[Row]) -> list[LegendClass]:
        return [
            LegendClass(equals(hazard=level), _level_label(level), level_area(look, level))
            for level in colours.HAZARD
            if any(row["hazard"] == level for row in rows)
        ]

    return _by_effect(look, classes_of, '"hazard"')


def changes(look: StyleContext) -> Style:
    def classes_of(rows: list[Row]) -> list[LegendClass]:
        kinds = (
            ("rose", tr("The level rose"), look.area(colours.WORSE, alpha=0.8)),
            ("fell", tr("The level fell"), look.area(colours.BETTER, alpha=0.45)),
        )
        return [
            LegendClass(
                equals(change=way),
                f"{label} ({format_value(round(sum(r['area_m2'] for r in rows if r['change'] == way)))} m²)",
                symbol,
            )
            for way, label, symbol in kinds
            if any(row["change"] == way for row in rows)
        ]

    return _by_effect(look, classes_of, "coalesce(\"before\", '–') || ' → ' || coalesce(\"after\", '–')")


def zoning(look: StyleContext) -> Style:
    meanings = {row["zone"]: raw_meaning(row) for row in look.rows}
    classes = [
        LegendClass(equals(zone=zone), f"{zone} – {meanings[zone]}", zone_area(look, zone))
        for zone in look.present("zone", colours.ZONING)
    ]
    return Style(classes, look.labels('"zone"', 10, inside=True))


def _sector_area(look: StyleContext, sector_type: str) -> Any:
    """Hatched, so that the zone under it shows: crossed for expropriation. The slow envelope leans the other way."""
    colour = colours.PLAN[sector_type]
    symbol = look.area(None, colour, 0.7)
    for angle in (135, 45) if sector_type == "expropriation" else (135,):
        symbol.insertSymbolLayer(1, look.hatch(colour, angle, 1.8, 0.22))
    return symbol


def _zoning_classes(look: StyleContext, rows: list[Row]) -> list[LegendClass]:
    """One line for all the codes of the same type and meaning, or of the same type if the legend would not fit."""
    has_room = len({(row["zone_type"], meaning(row)) for row in rows}) <= _MOST_ZONING_LINES
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        words = meaning(row) if has_room else str(plan_zones.TYPES[row["zone_type"]])
        groups.setdefault((row["zone_type"], words), []).append(row)
    classes = []
    for (zone_type, words), members in groups.items():
        codes = list(dict.fromkeys(row["zone"] for row in members))
        chosen = f'"zone" IN ({", ".join(map(QgsExpression.quotedString, codes))})'
        if "zone_type" in look.layer.columns:
            chosen += f" AND {equals(zone_type=zone_type)}"
        is_zone = not is_sector(members[0])
        symbol = zone_area(look, zone_type) if is_zone else _sector_area(look, zone_type)
        classes.append(LegendClass(chosen, f"{', '.join(codes)} – {words}", symbol, depth=int(is_zone)))
    return classes


def regulatory_zoning(look: StyleContext) -> Style:
    """The zones of one letter share its colour, as a lighter R would pass for r. Their codes tell them apart."""
    return Style(_zoning_classes(look, look.rows), _centred_labels(look, '"zone"'))


def subzones(look: StyleContext) -> Style:
    """A draft is drawn as a regulatory zoning is, with each type taken from its code."""
    rows = [{**row, "zone_type": plan_zones.type_of_code(row["zone"]) or "G"} for row in look.rows]
    return Style(_zoning_classes(look, rows), _centred_labels(look, '"zone"'))


def _centred_labels(look: StyleContext, expression: str) -> Any:
    """Centred in each part, and wider than a narrow one. Beside it, a code would seem to name the neighbour."""
    labels = look.labels(expression, 8, inside=True)
    labels.fitInPolygonOnly, labels.minFeatureSize = False, 2
    on_main_map = QgsProperty.fromExpression("coalesce(@map_id, '') <> 'key'")
    labels.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Show, on_main_map)
    return labels


def edited_zoning(look: StyleContext) -> Style:
    """For a site's zoning, whose codes change as it is edited: a class for each type, and one for any other code."""
    patterns = {zone_type: f"^{zone_type}([^a-zA-Z]|.?$|.[^a-zA-Z])" for zone_type in plan_zones.ZONE_TYPES}
    patterns.update(expropriation="^E[xX]", delaissement="^D[eéE]")
    classes = []
    for zone_type, pattern in patterns.items():
        is_zone = zone_type in plan_zones.ZONE_TYPES
        symbol = look.area(colours.PLAN[zone_type], "#333333", 0.35) if is_zone else _sector_area(look, zone_type)
        chosen = f"""if("zone_type" IS NULL, "zone" ~ '{pattern}', {equals(zone_type=zone_type)})"""
        classes.append(LegendClass(chosen, str(plan_zones.TYPES[zone_type]), symbol, depth=int(is_zone)))
    classes.append(LegendClass("ELSE", tr("other code, or none"), look.hatched("#ff00c8", gap=1)))
    return Style(classes, look.labels('"zone"', 9, inside=True))


def laxer_places(look: StyleContext) -> Style:
    kinds = (
        (True, '"plan_zone" IS NOT NULL', tr("In a laxer zone"), look.area("#f4a340", "#7a3d00", 0.35, alpha=0.7)),
        (False, '"plan_zone" IS NULL', tr("In no zone"), look.area(colours.WORSE, colours.WORSE, 0.35, alpha=0.3)),
    )
    found = {bool(row["plan_zone"]) for row in look.rows}
    classes = [LegendClass(chosen, label, symbol) for has_zone, chosen, label, symbol in kinds if has_zone in found]
    return Style(classes, _centred_labels(look, '"place"'))


def numbered_buildings(look: StyleContext) -> Style:
    """Each measure is lighter than the one before, so that the map reads in grey."""
    fills = {"expropriation": "#3b0f70", "delaissement": "#f98e09", "works": "#fff7a8"}
    titles = look.value_labels("measure")
    classes = [
        LegendClass(equals(measure=measure), str(titles[measure]), look.area(fills[measure], "#222222", 0.25))
        for measure in look.present("measure", tuple(fills))
    ]
    # On the building itself: beside it, a number would seem to be that of the next house of a terrace.
    labels = look.labels('"number"', 6.5)
    labels.placement, labels.centroidInside, labels.priority = QgsPalLayerSettings.Placement.OverPoint, True, 10
    return Style(classes, labels)


def _zone_entries(rows: list[Row]) -> list[tuple[str, str, str, float]]:
    """The code, legend, colour and opacity of each zone that is an asset's worst. A plan has its own, such as R1."""
    labels = {row["ez_worst"]: row.get("ez_label") for row in rows if row["ez_worst"]}
    entries = []
    for zone_type, name in plan_zones.ZONE_TYPES.items():
        for code in sorted(labels, key=natural_order):
            if plan_zones.type_of_code(code) == zone_type:
                label = labels[code] or planning_rules.ZONE_NAMES.get(code, name)
                entries.append((code, f"{code} – {label}", colours.PLAN[zone_type], 0.5))
    return entries


def exposed_assets(look: StyleContext) -> Style:
    found = {row["ez_worst"] for row in look.rows}
    entries: list[tuple[str, str, str, float]]
    entries = [(level, _level_label(level), colour, 1.0) for level, colour in colours.HAZARD.items()]
    entries += _zone_entries(look.rows)
    entries += [
        (level.zone, zone_title(level.zone), colours.SEQUENCE[level.intensity - 1], 0.8)
        for level in sorted(LEVELS, key=lambda level: level.intensity)
    ]
    entries += [(schema.kind, str(schema.title), "#dddddd", 1.0) for schema in (SLOW, PERIMETER)]
    entries += [
        (zone, zone_title(zone), "#dddddd", 1.0) for zone in sorted(found - {None} - {entry[0] for entry in entries})
    ]
    classes = [
        LegendClass(equals(ez_worst=value), label, look.any_shape(colour, alpha))
        for value, label, colour, alpha in entries
        if value in found
    ]
    levelless = {bool(row.get("ez_slow")) for row in look.rows if row["ez_worst"] is None}
    bare = equals(ez_worst=None)
    if True in levelless:
        label = tr("Slow phenomena, without a hazard level")
        classes.append(LegendClass(f'{bare} AND "ez_slow" IS NOT NULL', label, look.any_shape("#cdb89c", 1.0)))
        bare = equals(ez_worst=None, ez_slow=None)
    if False in levelless:
        classes.append(
            LegendClass(bare, tr("In the perimeter, without a hazard level"), look.any_shape("#eeeeee", 1.0))
        )
    return Style(classes)


def exposed_parts(look: StyleContext) -> Style:
    classes = [
        LegendClass(equals(level=level), _level_label(level), level_area(look, level, 0.1))
        for level in look.present("level", colours.HAZARD)
    ]
    label = tr("Slow phenomena or projections, without a hazard level")
    bare = LegendClass(equals(level=None), label, look.area("#e4e4e4", "#333333", 0.1))
    return Style(classes + [bare] * len(look.present("level", [None])))


def domino(look: StyleContext) -> Style:
    strokes = {
        "thermal": (colours.OUTLINE["thermal"][0], "solid"),
        "overpressure": (colours.OUTLINE["overpressure"][0], "solid"),
        "detonation_blast": (colours.INK, "solid"),
        "detonation_projection": (colours.INK, "dash"),
    }
    classes = []
    for cause in look.present("cause", CAUSES):
        label, (colour, dash) = cause_title(cause, look.rows), strokes[cause]
        head = QgsMarkerLineSymbolLayer.create({"placement": "lastvertex", "placements": "LastVertex", "rotate": "1"})
        head.setSubSymbol(look.marker(colour, "filled_arrowhead", colour, 4))
        symbol = look.line(colour, 0.5, dash)
        symbol.appendSymbolLayer(head)
        classes.append(LegendClass(equals(cause=cause), label, symbol))
    return Style(classes)


LOOKS: dict[str, Callable[[StyleContext], Style]] = {
    "hazard": hazard,
    "changes": changes,
    "zoning": zoning,
    "regulatory_zoning": regulatory_zoning,
    "subzones": subzones,
    "laxer_places": laxer_places,
    "numbered_buildings": numbered_buildings,
    "stakes": exposed_assets,
    "exposed_parts": exposed_parts,
    "domino": domino,
    "slow": lambda look: Style(
        [LegendClass("", tr("Slow-kinetics envelope"), look.hatched("#5a3d1e", dash="dash", gap=5))]
    ),
    "perimeter": lambda look: Style(
        [LegendClass("", tr("Study perimeter"), look.area(None, colours.PERIMETER, 0.6, "dash"))]
    ),
}
