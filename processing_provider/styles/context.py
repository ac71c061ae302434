"""The style of what surrounds the results: the cadastre, the site plan and the sheets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import cycle
from typing import Any

import shapely
from qgis.core import QgsExpression, QgsPalLayerSettings, QgsProperty

from ...engine.geometry.type_aliases import Geometry, Row
from ...engine.inputs.declarations import Input
from ...engine.messages.errors import InputError
from ...engine.messages.text import tr
from ...engine.reading.cadastre import NUMBER
from ...engine.reading.common_columns import ID, MODEL, NAME
from ...engine.reading.headers import HeaderMatcher
from ...engine.report.parcel_list import column_among
from ...engine.schemas import EVENT
from .. import compat
from . import colours
from .symbols import LegendClass, Style, StyleContext, equals

_NUMBERS_UP_TO_SCALE = 7500
_FEW_SOURCES, _CROWDS_UP_TO_SCALE = 60, 2500
_SLIVER_SHARE = 1e-4  # of a footprint; what rounding leaves between two cells


def _parcel_number(columns: list[str]) -> str | None:
    """From the cadastre's own column, or from the end of the 14-character identifier."""
    number, whole = (column_among(names, columns) for names in (NUMBER, ("id", "idu")))
    if not (column := number or whole):
        return None
    text = f"to_string({QgsExpression.quotedColumnRef(column)})"
    return f"regexp_replace({text if number else f'if(length({text}) = 14, right({text}, 4), {text})'}, '^0+(?=.)', '')"


def bare_parcels(look: StyleContext) -> Style:
    return Style([LegendClass("", tr("Parcel"), look.area(None, colours.PARCEL, 0.1 / look.size))])


def parcels(look: StyleContext) -> Style:
    style = bare_parcels(look)
    if expression := _parcel_number(look.layer.columns):
        labels = style.labels = look.labels(expression, 5 / look.size, bold=False, colour="#111111")
        labels.placement, labels.centroidInside = QgsPalLayerSettings.Placement.OverPoint, True
        labels.fitInPolygonOnly, labels.scaleVisibility, labels.minimumScale = True, True, _NUMBERS_UP_TO_SCALE + 1
    return style


def streets(look: StyleContext) -> Style:
    labels = look.labels('"name"', 5.5, colour=colours.STREET)
    labels.lineSettings().setMergeLines(True)
    labels.priority = 4
    return Style([LegendClass("", tr("Road"), look.line(colours.STREET, 0.25))], labels)


def _column(look: StyleContext, spec: Input) -> str | None:
    matcher = HeaderMatcher([spec])
    return next((name for name in look.layer.columns if matcher.column(name)), None)


def _is_of_equipment(row: Row) -> bool:
    return bool(row.get("parent")) and row.get("event") in (EVENT.values or ())


def _is_off_its_item(row: Row) -> bool:
    """A congested place is not the item whose cloud explodes there. A site names a pool's source after its accident."""
    return _is_of_equipment(row) and (row.get("model") == "cloud" or row.get("source") == row.get("id"))


def _repeated_fires(look: StyleContext) -> list[str]:
    """The ids that only cover cells of a warehouse which smaller fires show: its spread fires and its smoke."""
    fires = [
        (row, shapely.make_valid(geometry))
        for row, geometry in zip(look.rows, look.layer.geometries)
        if row.get("cells_of") and row.get("id") and geometry
    ]
    covered: dict[str, Geometry] = defaultdict(shapely.Polygon)
    repeated = {row["id"] for row, _ in fires}
    for row, footprint in sorted(fires, key=lambda fire: fire[1].area):
        warehouse = row["cells_of"]
        if footprint.difference(covered[warehouse]).area > _SLIVER_SHARE * footprint.area:
            covered[warehouse] = covered[warehouse].union(footprint)
            repeated.discard(row["id"])
    return sorted(repeated)


def _is_repeated(look: StyleContext, column: str) -> str:
    """A phenomenon has a row for each of its effects and sides, and needs one label. Features count from 1."""
    from ...engine.sources.retention import left_out_rows

    left_out = left_out_rows(look.layer)  # which get no label
    names = [str(row["parent" if _is_of_equipment(row) else column]) for row in look.rows]  # an item's label is shared
    uses, labelled, repeated = Counter(names), set(), []
    for index, (row, name, geometry) in enumerate(zip(look.rows, names, look.layer.geometries)):
        place = name, geometry if uses[name] > 1 else None  # a geometry is slow to hash
        if place in labelled or index in left_out or _is_off_its_item(row):
            repeated.append(str(index + 1))
        else:
            labelled.add(place)
    return f"$id IN ({', '.join(repeated)})" if repeated else "FALSE"


def _map_label(look: StyleContext, id_column: str) -> str:
    """The id; but the name or the number of a row whose id was made from its file's name."""
    label = QgsExpression.quotedColumnRef(id_column)
    name_column = _column(look, NAME)
    name = QgsExpression.quotedColumnRef(name_column) if name_column else "NULL"
    if name_column:
        label = f"coalesce({label}, {name})"
    if "row_no" in look.layer.columns:
        is_made = f"""right({QgsExpression.quotedColumnRef(id_column)}, length("row_no") + 1) = '-' || "row_no\""""
        label = f'if({is_made}, coalesce({name}, "row_no"), {label})'
    if any(map(_is_of_equipment, look.rows)):
        events = ", ".join(map(QgsExpression.quotedValue, EVENT.values or ()))
        label = f'if("event" IN ({events}), coalesce("parent", {label}), {label})'
    return label


def _source_classes(look: StyleContext, label: str, symbol: Any) -> list[LegendClass]:
    """Contours that another program drew are no sources: a hatching would hide the zones that they bound."""
    column = _column(look, MODEL)
    models = {row[column] for row in look.rows} if column else set()
    drawn = sorted(model for model in models if _is_drawn(model))
    if not column or not drawn:
        return [LegendClass("", label, symbol)]
    is_contour = f"{QgsExpression.quotedColumnRef(column)} IN ({', '.join(map(QgsExpression.quotedValue, drawn))})"
    outline = look.area(None, colours.INK, 0.15, "dot") if look.geometry == compat.AREAS else symbol.clone()
    sources = [LegendClass(f"NOT coalesce({is_contour}, FALSE)", label, symbol)] if len(drawn) < len(models) else []
    return [*sources, LegendClass(is_contour, tr("Given contour"), outline)]


def _is_drawn(model: object) -> bool:
    with suppress(InputError):
        return MODEL.read(model) == "drawn"
    return False


def phenomena(look: StyleContext) -> Style:
    if look.geometry == compat.POINTS:
        symbol, label = look.marker(colours.INK, "diamond", "#ffffff", 2.8), tr("Source")
    elif look.geometry == compat.LINES:
        symbol, label = look.line(colours.INK, 0.5, "dash dot"), tr("Linear source")
    else:
        symbol, label = look.hatched(colours.INK, gap=1), tr("Source area")
    style = Style(_source_classes(look, label, symbol))
    repeated_fires = ", ".join(map(QgsExpression.quotedValue, _repeated_fires(look)))
    if repeated_fires:  # their hatchings would add up to black, and their labels would hide the zones
        sources = style.classes[0]
        sources.filter = f"({sources.filter or 'TRUE'}) AND coalesce(\"id\", '') NOT IN ({repeated_fires})"
    name = _column(look, ID) or _column(look, NAME)
    if name:
        style.labels = look.labels(f"if({_is_repeated(look, name)}, NULL, {_map_label(look, name)})", 6.5)
        if (
            len({row["parent" if _is_of_equipment(row) else name] for row in look.rows}) > _FEW_SOURCES
        ):  # their names would hide the zones
            style.labels.scaleVisibility, style.labels.minimumScale = True, _CROWDS_UP_TO_SCALE + 1
        obstacle = style.labels.obstacleSettings()
        obstacle.setIsObstacle(True)
        obstacle.setType(obstacle.ObstacleType.PolygonWhole)
        obstacle.setFactor(1.5)  # bold labels move off a source where they can; any more, and they would be dropped
        if look.geometry == compat.AREAS:
            style.labels.placement, style.labels.dist = QgsPalLayerSettings.Placement.OutsidePolygons, 0.6 * look.size
            if any(row.get("cells_of") for row in look.rows):
                _label_cells_inside(style.labels, look.size)
    return style


def _label_cells_inside(labels: QgsPalLayerSettings, size: float) -> None:
    """Outside its cell, a label would stand on the next one. Other sources keep their labels outside."""
    labels.placement, labels.centroidInside = QgsPalLayerSettings.Placement.OverPoint, True
    labels.yOffset = -3.5 * size  # mm above the middle, where the arrows of domino effects end
    outside = QgsProperty.fromExpression("if(coalesce(\"cells_of\", '') = '', 'force', 'no')")
    labels.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.PolygonLabelOutside, outside)


def walls(look: StyleContext) -> Style:
    is_area = look.geometry == compat.AREAS
    symbol = look.area(None, "#000000", 0.9) if is_area else look.line("#000000", 0.9)
    return Style([LegendClass("", tr("Wall"), symbol)])


def sheets(look: StyleContext) -> Style:
    labels = look.labels('"sheet"', 16, colour="#1b4a75")
    labels.placement, labels.priority = QgsPalLayerSettings.Placement.OverPoint, 10
    return Style([LegendClass("", tr("Cadastral sheet, with its number"), look.area(None, "#1b4a75", 0.5))], labels)


def plain(look: StyleContext) -> Style:
    """For a layer without a style of its own: a class for each value of its first field of declared words, or one."""
    layer = look.layer
    graded = next((field for field in layer.fields if field.values), None)
    if graded is None or graded.values is None:
        title = str(layer.schema.title) if layer.schema else layer.name
        return Style([LegendClass("", title, look.any_shape(colours.SHELTER[1], 0.7))])
    labels: dict[str | None, object] = {**dict(graded.values.items()), None: tr("not given")}
    ramp = dict(zip(graded.values, cycle(colours.SEQUENCE)))
    classes = []
    for value in look.present(graded.name, labels):
        symbol = look.any_shape(ramp.get(value, colours.BUILDING), 0.7)
        classes.append(LegendClass(equals(**{graded.name: value}), str(labels[value]), symbol))
    return Style(classes)


LOOKS: dict[str, Callable[[StyleContext], Style]] = {
    "parcels": parcels,
    "sheet_parcels": bare_parcels,
    "concerned_parcels": lambda look: Style(
        [LegendClass("", tr("Parcel concerned"), look.area(None, colours.INK, 0.2))]
    ),
    "streets": streets,
    "population": lambda look: Style([LegendClass("", tr("Population"), look.any_shape(colours.POPULATION, 0.5))]),
    "buildings": lambda look: Style([LegendClass("", tr("Building"), look.any_shape(colours.BUILDING, 0.4))]),
    "exposed_buildings": lambda look: Style([LegendClass("", tr("Exposed building"), look.any_shape("#333333"))]),
    "site": lambda look: Style([LegendClass("", tr("Boundary of the site"), look.area(None, "#000000", 0.45))]),
    "phenomena": phenomena,
    "walls": walls,
    "bunds": lambda look: Style([LegendClass("", tr("Bund"), look.area(None, "#1b4a75", 0.6))]),
    "congested": lambda look: Style([LegendClass("", tr("Congested place"), look.hatched("#6a3d9a", gap=2))]),
    "warehouse_partitions": lambda look: Style([LegendClass("", tr("Partition line"), look.line("#555555", 0.4))]),
    "sheets": sheets,
}
