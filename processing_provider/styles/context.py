"""The style of what surrounds the results: the cadastre, the site plan and the sheets."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsExpression, QgsPalLayerSettings

from ...engine.inputs.declarations import Input
from ...engine.messages.text import tr
from ...engine.reading.cadastre import NUMBER, SECTION
from ...engine.reading.common_columns import ID
from ...engine.reading.headers import Recogniser
from ...engine.report.parcel_list import column_among
from .. import compat
from . import colours
from .symbols import Class, Look, Style

_NUMBERS_UP_TO_SCALE = 7500


def _parcel_number(columns: list[str], with_section: bool) -> str | None:
    """From the cadastre's own columns, or from the end of the 14-character identifier."""
    number, section, whole = (column_among(names, columns) for names in (NUMBER, SECTION, ("id", "idu")))
    quoted = QgsExpression.quotedColumnRef
    if number:
        parts = [f"to_string({quoted(section)})" if section else "''", f"to_string({quoted(number)})"]
    elif whole:
        parts = [
            f"if(length({quoted(whole)}) = 14, substr({quoted(whole)}, 9, 2), '')",
            f"if(length({quoted(whole)}) = 14, right({quoted(whole)}, 4), to_string({quoted(whole)}))",
        ]
    else:
        return None
    section_text, number_text = (f"regexp_replace({part}, '^0+(?=.)', '')" for part in parts)
    return f"trim(concat({section_text}, '\\n', {number_text}))" if with_section else number_text


def parcels(look: Look, on_sheet: bool = False) -> Style:
    style = Style([Class("", tr("Parcel"), look.area(None, colours.PARCEL, 0.1 / look.size))])
    if expression := _parcel_number(look.layer.columns, on_sheet):
        labels = style.labels = look.labels(
            expression, (5.5 if on_sheet else 5) / look.size, bold=False, colour="#111111"
        )
        labels.placement, labels.centroidInside = QgsPalLayerSettings.Placement.OverPoint, True
        labels.multilineAlign = compat.enum(QgsPalLayerSettings, "MultiLineAlign", "MultiCenter")
        if on_sheet:  # a resident must find every parcel, so a number may spill over a narrow one
            labels.placement = QgsPalLayerSettings.Placement.Horizontal
        else:
            labels.fitInPolygonOnly, labels.scaleVisibility, labels.minimumScale = True, True, _NUMBERS_UP_TO_SCALE + 1
    return style


def _column(look: Look, spec: Input) -> str | None:
    recogniser = Recogniser([spec])
    return next((QgsExpression.quotedColumnRef(name) for name in look.layer.columns if recogniser.column(name)), None)


def phenomena(look: Look) -> Style:
    if look.geometry == compat.POINTS:
        symbol, label = look.marker(colours.INK, "diamond", "#ffffff", 2.8), tr("Source")
    elif look.geometry == compat.LINES:
        symbol, label = look.line(colours.INK, 0.5, "dash dot"), tr("Linear source")
    else:
        symbol, label = look.hatched(colours.INK, gap=1), tr("Source area")
    style = Style([Class("", label, symbol)])
    if name := _column(look, ID):
        style.labels = look.labels(name, 6.5)
        obstacle = style.labels.obstacleSettings()
        obstacle.setIsObstacle(True)
        obstacle.setType(obstacle.ObstacleType.PolygonWhole)
        obstacle.setFactor(1.5)  # bold labels move off a source where they can; any more, and they would be dropped
        if look.geometry == compat.AREAS:
            style.labels.placement, style.labels.dist = QgsPalLayerSettings.Placement.OutsidePolygons, 0.6 * look.size
    return style


def walls(look: Look) -> Style:
    is_area = look.geometry == compat.AREAS
    symbol = look.area(None, "#000000", 0.9) if is_area else look.line("#000000", 0.9)
    return Style([Class("", tr("Wall"), symbol)])


def sheets(look: Look) -> Style:
    labels = look.labels('"sheet"', 16, colour="#1b4a75")
    labels.placement, labels.priority = QgsPalLayerSettings.Placement.OverPoint, 10
    return Style([Class("", tr("Cadastral sheet, with its number"), look.area(None, "#1b4a75", 0.5))], labels)


LOOKS: dict[str, Callable[[Look], Style]] = {
    "parcels": parcels,
    "sheet_parcels": lambda look: parcels(look, on_sheet=True),
    "buildings": lambda look: Style([Class("", tr("Building"), look.any_shape(colours.BUILDING, 0.4))]),
    "exposed_buildings": lambda look: Style([Class("", tr("Exposed building"), look.any_shape("#333333"))]),
    "site": lambda look: Style([Class("", tr("Boundary of the site"), look.area(None, "#000000", 0.45))]),
    "phenomena": phenomena,
    "walls": walls,
    "sheets": sheets,
}
