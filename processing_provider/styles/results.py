"""The style of each kind of result."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsMarkerLineSymbolLayer

from ...engine.entries import zone_title
from ...engine.layers import Row
from ...engine.models import debris, lethality, planning
from ...engine.models.targetrisk import FAMILY
from ...engine.schemas import PERIMETER, SLOW
from ...engine.text import current_language, show, tr
from ...engine.thresholds import EFFECTS, INTENSITIES, LEVELS, UNITS
from . import colours
from .symbols import Class, Look, Style, equals

_IS_EXTRA = "\"zone\" ~ '^[0-9]'"


def _number(name: str, decimals: int) -> str:
    """An expression that writes a field as the style's language does."""
    return f"format_number(\"{name}\", {decimals}, '{current_language()}')"


def _intensity_area(look: Look, effect: str, intensity: int | None) -> object:
    outline, dash = colours.OUTLINE[effect]
    return look.area(colours.INTENSITY[effect][intensity - 1] if intensity else None, outline, 0.3, dash)


def _band_label(effect: str, intensity: int, zones: list[str], threshold: str) -> str:
    name = " / ".join(zone for zone in zones if zone != "GLASS")
    meaning = tr("broken glass") if (effect, intensity) == ("overpressure", 5) else INTENSITIES[intensity]
    return tr(
        "{name}: {detail}", name=EFFECTS[effect], detail=" – ".join(filter(None, (name, threshold, str(meaning))))
    )


def zones(look: Look) -> Style:
    groups: dict[tuple[str, int | None, str], list[Row]] = {}
    for row in look.rows:
        groups.setdefault(
            (row["effect"], row["intensity"], row["zone"] if row["zone"][:1].isdigit() else ""), []
        ).append(row)
    classes: list[Class] = []
    for effect in EFFECTS:
        own = sorted(
            (key for key in groups if key[0] == effect), key=lambda k: (k[1] or 6, -(groups[k][0]["threshold"] or 0))
        )
        for _, intensity, extra in own:
            rows = groups[effect, intensity, extra]
            if extra:
                symbol = look.area(
                    colours.INTENSITY[effect][intensity - 1] if intensity else None,
                    colours.OUTLINE[effect][0],
                    0.5,
                    "dot" if len(classes) % 2 else "dash dot dot",
                )
                entry = Class(
                    equals(effect=effect, zone=extra),
                    tr("{name}: {detail}", name=EFFECTS[effect], detail=zone_title(extra)),
                    symbol,
                )
            else:
                thresholds = {(row["threshold"], row["unit"]) for row in rows}
                value, unit = thresholds.pop() if len(thresholds) == 1 else (None, None)
                label = _band_label(
                    effect,
                    intensity or 5,
                    sorted({row["zone"] for row in rows}),
                    f"{show(value)} {unit}" if value else "",
                )
                entry = Class(
                    f"{equals(effect=effect, intensity=intensity)} AND NOT {_IS_EXTRA}",
                    label,
                    _intensity_area(look, effect, intensity),
                )
            entry.depth = intensity or 6
            classes.append(entry)
    return Style(classes)


def envelopes(look: Look) -> Style:
    found = {(row["effect"], row["kinetics"], row["intensity"]) for row in look.rows}
    classes = []
    for effect, kinetics, intensity in ((e, k, i) for e in EFFECTS for k in ("fast", "slow") for i in INTENSITIES):
        if (effect, kinetics, intensity) in found:
            level = next(level for level in LEVELS if level.intensity == intensity)
            threshold = level.threshold(effect)
            name = f"Z{intensity}" if effect == "projection" else level.zone
            label = _band_label(effect, intensity, [name], f"{show(threshold)} {UNITS[effect]}" if threshold else "")
            if kinetics == "slow":
                label = tr("{label} (slow kinetics)", label=label)
                symbol = look.hatched(colours.OUTLINE[effect][0], 45 if intensity % 2 else 135, gap=intensity - 0.5)
            else:
                symbol = _intensity_area(look, effect, intensity)
            entry = Class(equals(effect=effect, kinetics=kinetics, intensity=intensity), label, symbol)
            entry.depth = 0 if kinetics == "slow" else intensity
            classes.append(entry)
    return Style(classes)


def _level_label(level: str) -> str:
    return f"{level} – {planning.LEVEL_NAMES[level]}"


def _by_effect(look: Look, classes_of: Callable[[list[Row]], list[Class]], labels: str) -> Style:
    """Effects lie over each other: only the first, the synthesis if it is there, shows until the user ticks another."""
    effects = look.present("effect", ("all", *EFFECTS))
    classes = []
    for effect in effects:
        for entry in classes_of([row for row in look.rows if row["effect"] == effect]):
            title = EFFECTS.get(effect) or tr("All effects")
            label = tr("{name}: {detail}", name=title, detail=entry.label) if len(effects) > 1 else entry.label
            classes.append(
                Class(f"{equals(effect=effect)} AND {entry.filter}", label, entry.symbol, effect == effects[0])
            )
    return Style(classes, look.labels(labels, inside=True) if labels else None)


def hazard(look: Look) -> Style:
    def classes_of(rows: list[Row]) -> list[Class]:
        return [
            Class(equals(hazard=level), _level_label(level), look.area(colour, "#333333", 0.3))
            for level, colour in colours.HAZARD.items()
            if any(row["hazard"] == level for row in rows)
        ]

    return _by_effect(look, classes_of, '"hazard"')


def changes(look: Look) -> Style:
    def classes_of(rows: list[Row]) -> list[Class]:
        kinds = (
            ("rose", tr("The level rose"), look.area(colours.WORSE, alpha=0.8)),
            ("fell", tr("The level fell"), look.area(colours.BETTER, alpha=0.45)),
        )
        return [
            Class(
                equals(change=way),
                f"{label} ({show(round(sum(r['area_m2'] for r in rows if r['change'] == way)))} m²)",
                symbol,
            )
            for way, label, symbol in kinds
            if any(row["change"] == way for row in rows)
        ]

    return _by_effect(look, classes_of, "coalesce(\"before\", '–') || ' → ' || coalesce(\"after\", '–')")


def _zone_label(zone: str) -> str:
    return f"{zone} – {planning.ZONE_NAMES[zone]}"


def zoning(look: Look) -> Style:
    # The standard's colours are too dark for parcel numbers to be read on: they are laid on as a tint.
    classes = [
        Class(
            equals(zone=zone),
            _zone_label(zone),
            look.area(colours.ZONING[zone], "#333333", 0.35, alpha=0.3 if zone == "v" else 0.5),
        )
        for zone in look.present("zone", colours.ZONING)
    ]
    return Style(classes, look.labels('"zone"', 10, inside=True))


def stakes(look: Look) -> Style:
    found = {row["ez_worst"] for row in look.rows}
    entries: list[tuple[str | None, str, str, float]]
    entries = [(level, _level_label(level), colour, 1.0) for level, colour in colours.HAZARD.items()]
    entries += [(zone, _zone_label(zone), colour, 0.5) for zone, colour in colours.ZONING.items()]
    entries += [
        (level.zone, zone_title(level.zone), colours.SEQUENCE[level.intensity - 1], 0.8)
        for level in sorted(LEVELS, key=lambda level: level.intensity)
    ]
    entries += [(schema.kind, str(schema.title), "#dddddd", 1.0) for schema in (SLOW, PERIMETER)]
    entries += [
        (zone, zone_title(zone), "#dddddd", 1.0) for zone in sorted(found - {None} - {entry[0] for entry in entries})
    ]
    entries.append((None, tr("In the perimeter, without a level"), "#eeeeee", 1.0))
    return Style(
        [
            Class(equals(ez_worst=value), label, look.any_shape(colour, alpha))
            for value, label, colour, alpha in entries
            if value in found
        ]
    )


def shadows(look: Look) -> Style:
    tops = (0.5, 0.6, 0.7, 0.75, 0.8)
    classes = [
        Class(f'"phi" > {low} AND "phi" <= {top}', tr("φ up to {top}", top=top), look.area(colour, colours.SHELTER[0]))
        for low, top, colour in zip((0, *tops), tops, colours.SHELTER)
        if any(low < row["phi"] <= top for row in look.rows)
    ]
    labels = look.labels(f"'φ ' || {_number('phi', 2)}", 6.5, inside=True)
    labels.placement = type(labels).Placement.Free
    return Style(classes, labels)


def domino(look: Look) -> Style:
    causes = {
        "thermal": (tr("Thermal, 8 kW/m²"), colours.OUTLINE["thermal"][0], "solid"),
        "overpressure": (tr("Overpressure, 200 mbar"), colours.OUTLINE["overpressure"][0], "solid"),
        "detonation_blast": (tr("Simultaneous detonation, by blast"), colours.INK, "solid"),
        "detonation_projection": (tr("Simultaneous detonation, by projections"), colours.INK, "dash"),
    }
    classes = []
    for cause in look.present("cause", causes):
        label, colour, dash = causes[cause]
        head = QgsMarkerLineSymbolLayer.create({"placement": "lastvertex", "placements": "LastVertex", "rotate": "1"})
        head.setSubSymbol(look.marker(colour, "filled_arrowhead", colour, 4))
        symbol = look.line(colour, 0.5, dash)
        symbol.appendSymbolLayer(head)
        classes.append(Class(equals(cause=cause), label, symbol))
    return Style(classes)


def sides(look: Look) -> Style:
    lowest = min((row["threshold"] for row in look.rows), default=0)
    text = f"coalesce({_number('walled_m', 1)} || ' m', '–')"
    label = tr("Side, with its distance to {threshold} kW/m²", threshold=lowest)
    return Style(
        [Class(equals(threshold=lowest), label, look.line(colours.OUTLINE["thermal"][0], 0.6))], look.labels(text, 6.5)
    )


def wall_heights(look: Look) -> Style:
    labels = {
        "sized": tr("Wall, with its lowest height"),
        "impossible": tr("No height is enough"),
        "not needed": tr("Not needed"),
    }
    classes = [
        Class(
            equals(status=status),
            labels[status],
            look.line(colours.WORSE if status == "impossible" else colours.INK, 1),
        )
        for status in look.present("status", ("impossible", "sized", "not needed"))
    ]
    highest = max((row["height"] or 0 for row in look.rows), default=0) or 1
    return Style(classes, look.labels(f"if(\"height\" >= {highest}, {_number('height', 1)} || ' m', '')"))


def target_risk(look: Look) -> Style:
    kinds = {
        "exceeded": (tr("Target over the limits"), colours.WORSE),
        "acceptable": (tr("Target within the limits"), "#92c5de"),
    }
    return Style(
        [
            Class(equals(status=status), kinds[status][0], look.any_shape(kinds[status][1], 0.7))
            for status in look.present("status", kinds)
        ],
        look.labels('"target"'),
    )


def stretches(look: Look) -> Style:
    dashes = {"pipeline": "dash", "traffic": "solid"}
    return Style(
        [
            Class(
                equals(family=family),
                tr("Threatening stretch: {family}", family=FAMILY.shown(family)),
                look.line(colours.WORSE, 1.2, dashes[family]),
            )
            for family in look.present("family", dashes)
        ]
    )


def lethality_contours(look: Look) -> Style:
    return Style(
        [
            Class(
                equals(lethality=percent),
                tr("{percent} % killed in the open; not a regulatory zone", percent=percent),
                look.area(colours.SEQUENCE[lethality.CONTOURS.index(percent)], alpha=0.7),
            )
            for percent in look.present("lethality", lethality.CONTOURS)
        ]
    )


def ground_shock(look: Look) -> Style:
    velocities = sorted({row["velocity"] for row in look.rows}, reverse=True)
    return Style(
        [
            Class(
                equals(velocity=velocity),
                tr("Particle velocity of {velocity} m/s or more", velocity=velocity),
                look.area(colours.SEQUENCE[min(2 + place, 4)], width=0.35),
            )
            for place, velocity in enumerate(velocities)
        ]
    )


def debris_outlines(look: Look) -> Style:
    symbols = {
        "ADD": look.area(colours.SEQUENCE[2]),
        "MPTN": look.area(colours.SEQUENCE[3], dash="dot"),
        "PTN": look.area(colours.SEQUENCE[4], width=0.45),
        "Z4": look.area(None, colours.OUTLINE["overpressure"][0], 0.6, "dash"),
    }
    return Style(
        [
            Class(
                equals(outline=name),
                tr("Regulatory Z4") if name == "Z4" else tr("By the {method} method", method=name),
                symbols[name],
            )
            for name in look.present("outline", symbols)
        ]
    )


def densities(look: Look) -> Style:
    bounds = (1e99, 10, 3, 1, 0.3, 0)
    return Style(
        [
            Class(
                f'"ptn" >= {low} AND "ptn" < {top}',
                tr("PTN: from {low} per {area} m²", low=low, area=debris.REFERENCE_M2)
                if low
                else tr("PTN: under {top} per {area} m²", top=top, area=debris.REFERENCE_M2),
                look.area(colour, "#888888", 0.1, alpha=0.7),
            )
            for top, low, colour in zip(bounds, bounds[1:], colours.SEQUENCE)
            if any(low <= row["ptn"] < top for row in look.rows)
        ]
    )


LOOKS: dict[str, Callable[[Look], Style]] = {
    "zones": zones,
    "envelopes": envelopes,
    "hazard": hazard,
    "changes": changes,
    "zoning": zoning,
    "stakes": stakes,
    "shadows": shadows,
    "domino": domino,
    "sides": sides,
    "wallheight": wall_heights,
    "targetrisk": target_risk,
    "stretches": stretches,
    "lethality": lethality_contours,
    "groundshock": ground_shock,
    "debris": debris_outlines,
    "densities": densities,
    "slow": lambda look: Style([Class("", tr("Slow-kinetics envelope"), look.hatched("#5a3d1e", dash="dash", gap=5))]),
    "perimeter": lambda look: Style(
        [Class("", tr("Study perimeter"), look.area(None, colours.PERIMETER, 0.6, "dash"))]
    ),
}
