"""The permit sheet: one A4 page in portrait. Its map takes the height that the texts leave."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import shapely
from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
)

from ...engine.geometry.layers import Layer
from ...engine.geometry.projection import in_crs, map_crs
from ...engine.messages.document_blocks import HEADER_COLOUR, Table
from ...engine.messages.log import Log
from ...engine.messages.text import format_value, short_list, tr
from ...engine.planning.permit import Permit, parcel_names
from ...engine.reading.cadastre import commune_names
from ...engine.report import permit_sheet
from ...engine.report.permit_sheet import PermitSheet
from .. import about
from ..crs import native
from . import export, items, legend, page, page_design
from .layer_stack import extent_of, features_near, styled_copies
from .page_options import PageOptions

_PAPER_MM = (210.0, 297.0)
_LEFT, _WIDTH, _FOOT, _GAP = 12.0, 186.0, 284.0, 3.0
_PANEL_MM = 50.0
_CELL_POINTS, _NOTE_POINTS, _PADDING_MM = 7.5, 6.5, 0.8
_MOST_TEXT_MM, _MOST_LINES_IN_A_CELL = 24.0, 2
_MARGIN_M = 6.0
_LEAST_SHARE = 0.001
_STRIPE = "#f4f5f8"


def print_sheet(
    path: Path, permit: Permit, context: Mapping[str, Layer | None], options: PageOptions, is_public: bool, log: Log
) -> None:
    """Print the sheet as a PDF file. `context` holds the cadastre's layers, by the kind of their style."""
    crs = permit.plot.crs
    near = {kind: features_near(layer, permit.window, crs, log) for kind, layer in context.items() if layer and crs}
    under = _parcels_under(permit, near.get("parcels"))
    sheet = permit_sheet.describe(permit, parcel_names(under), is_public)
    options = replace(options, commune=options.commune or _commune(under))
    with export.private_project() as project:
        layout = items.blank_layout(project, "A4")
        layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*_PAPER_MM))
        project.layoutManager().addLayout(layout)
        top = _add_head(layout, sheet, options)
        bottom = _add_foot(layout, sheet, options, is_public)
        for table in filter(None, (sheet.sources, sheet.objectives)):
            bottom = _add_table(layout, table, bottom) - _GAP
        _add_map(project, layout, permit, sheet, near, (_LEFT, top, _WIDTH, bottom - top))
        export.export(layout, path, options.dpi, log)


def _parcels_under(permit: Permit, parcels: Layer | None) -> Layer:
    """Without those that only share an edge with the plot."""
    if not parcels:
        return Layer("", [], [])
    (plot,) = permit.plot.geometries
    common = shapely.intersection(in_crs(parcels, permit.plot.crs), plot)
    is_under = ~shapely.is_empty(common) & (shapely.area(common) >= _LEAST_SHARE * plot.area)
    return parcels.select([index for index, under in enumerate(is_under) if under])


def _commune(parcels: Layer) -> str:
    names = list(dict.fromkeys(filter(None, commune_names(parcels))))
    words = short_list(names) if names else ""
    return tr("Commune {code}", code=words) if words[:1].isdigit() else words


def _height(text: str, points: float, width: float, bold: bool = False) -> float:
    return items.measure(text, points, bold, 0.96 * width)[1] if text else 0.0


def _add_head(layout: QgsPrintLayout, sheet: PermitSheet, options: PageOptions) -> float:
    """Add the title and the verdict, and return the place under them."""
    title = " – ".join(filter(None, (tr("Permit sheet"), options.title)))
    items.label(layout, "title", (_LEFT, 9, _WIDTH, 8), 15, title, True, items.NAVY)
    items.label(layout, "subtitle", (_LEFT, 17, 138, 6), 11, sheet.subject)
    items.label(layout, "commune", (_LEFT + 140, 17.4, _WIDTH - 140, 6), 10, options.commune, align="AlignRight")
    items.box(layout, (_LEFT, 23.5, _WIDTH, 0.6), items.NAVY)
    inner, top = _WIDTH - 2 * _GAP, 26.0
    texts = (
        ("verdict", sheet.verdict, 12, True, items.NAVY),
        ("details", "\n".join(sheet.details), 8, False, "#222222"),
        ("remark", " ".join(sheet.warnings), 8, True, page_design.WARNING),
    )
    heights = [min(_MOST_TEXT_MM, _height(text, points, inner, bold)) for _, text, points, bold, _ in texts]
    box_mm = sum(height + 1 for height in heights if height) + 3
    items.box(layout, (_LEFT, top, _WIDTH, box_mm), HEADER_COLOUR)
    y = top + 2
    for (name, text, points, bold, colour), height in zip(texts, heights):
        if text:
            items.label(layout, name, (_LEFT + _GAP, y, inner, height + 0.5), points, text, bold, colour)
            y += height + 1
    return top + box_mm + _GAP


def _add_foot(layout: QgsPrintLayout, sheet: PermitSheet, options: PageOptions, is_public: bool) -> float:
    """Add the notes and the footer, and return the place above them."""
    notes = " ".join(sheet.notes)
    height = _height(notes, _NOTE_POINTS, _WIDTH) + 0.5
    items.label(layout, "notes", (_LEFT, _FOOT - 1.5 - height, _WIDTH, height), _NOTE_POINTS, notes)
    items.box(layout, (_LEFT, _FOOT - 0.5, _WIDTH, 0.15), "#888888")
    credit = tr("Data: {credits}", credits=options.credit or tr("supplied by the user"))
    made = " · ".join([*page.made_by_line(options.fingerprint).split("\n"), credit])
    items.label(layout, "date", (_LEFT, _FOOT + 0.5, 122, 6), 6, made, colour="#555555")
    if not is_public:
        place = (_LEFT + 124, _FOOT + 0.5, _WIDTH - 124, 5)
        items.label(layout, "notice", place, 8, tr("Not for the public"), True, page_design.WARNING, "AlignRight")
    return _FOOT - 1.5 - height - 2


def _column_widths(lines: list[list[str]]) -> list[float]:
    """Each column has the width of its longest text. If the page is too narrow, the widest give way."""
    widths = [
        max(items.measure(text, _CELL_POINTS, bold=row == 0)[0] for row, text in enumerate(column)) / 0.95
        + 2 * _PADDING_MM
        for column in zip(*lines)
    ]
    while sum(widths) > _WIDTH:
        widths[widths.index(max(widths))] -= 0.5
    spare = (_WIDTH - sum(widths)) / len(widths)
    return [width + spare for width in widths]


def _add_table(layout: QgsPrintLayout, table: Table, bottom: float) -> float:
    """Add a table that ends at `bottom`, and return the place of its top."""
    lines = [table.headers, *([format_value(cell) for cell in row] for row in table.rows)]
    widths = _column_widths(lines)
    most = _MOST_LINES_IN_A_CELL * _height("A", _CELL_POINTS, _WIDTH)
    heights = []
    for row, line in enumerate(lines):
        needed = max(
            _height(text, _CELL_POINTS, width - 2 * _PADDING_MM, row == 0) for text, width in zip(line, widths)
        )
        heights.append(min(most, needed) + 2 * _PADDING_MM)
    y = bottom - sum(heights)
    top = y - 5
    items.label(layout, "", (_LEFT, top, _WIDTH, 5), 9.5, table.title, True, items.NAVY)
    for row, (line, height) in enumerate(zip(lines, heights)):
        if row % 2 == 0:
            items.box(layout, (_LEFT, y, _WIDTH, height), _STRIPE if row else HEADER_COLOUR)
        x = _LEFT
        for column, (text, width) in enumerate(zip(line, widths)):
            if (row - 1, column) in table.colours:
                items.box(layout, (x, y, width, height), table.colours[row - 1, column])
            place = (x + _PADDING_MM, y, width - 2 * _PADDING_MM, height)
            items.label(layout, "", place, _CELL_POINTS, text, row == 0, vertical="AlignVCenter")
            x += width
        y += height
    return top


def _add_map(
    project: QgsProject,
    layout: QgsPrintLayout,
    permit: Permit,
    sheet: PermitSheet,
    cadastre: Mapping[str, Layer],
    place: items.Place,
) -> None:
    def styled(layer: Layer, kind: str | None, name: str = "") -> list[object]:
        return styled_copies(project, layer, name, kind, True, 1.0)

    if permit.zoning is None:
        results = styled(permit.surroundings, None, tr("Objectives for buildings"))
    else:
        results = styled(permit.zoning, None, tr("Raw zoning") if permit.is_raw_zoning else tr("Regulatory zoning"))
    marks = [*styled(sheet.arrows, "source_arrows"), *styled(sheet.facades, "facades"), *styled(permit.plot, "plot")]
    context = [copy for kind, layer in cadastre.items() for copy in styled(layer, kind)]

    left, top, width, height = place
    main = items.put(layout, QgsLayoutItemMap(layout), "map", (left, top, width - _PANEL_MM - 2, height))
    main.setFrameEnabled(True)
    main.setFrameStrokeWidth(QgsLayoutMeasurement(0.3))
    layout.setReferenceMap(main)
    crs = map_crs(permit.plot.crs, permit.plot.geometries)
    frame = Layer("", [], [{}], [permit.framed], permit.plot.crs)
    extent = extent_of([frame, sheet.arrows] if sheet.arrows else [frame], crs).buffered(_MARGIN_M)
    scale = page.set_map(main, [*marks, *context, *results], native(crs), extent, None)

    left, foot = left + width - _PANEL_MM, top + height - 16
    key = QgsLayoutItemLegend(layout)
    key.setResizeToContents(False)
    key.setBackgroundEnabled(False)
    items.put(layout, key, "legend", (left, top, _PANEL_MM + 2, foot - top))
    explained = [*((layer, True) for layer in results), *((layer, False) for layer in (*marks, *context))]
    legend.fill(key, main, explained, 0.9, True)
    items.label(layout, "scale", (left, foot + 2, 40, 4), 7, tr("Scale 1:{scale}", scale=round(scale)) + " (A4)", True)
    bar = items.put(layout, QgsLayoutItemScaleBar(layout), "scalebar", (left, foot + 8, 36, 8))
    page_design.size_scale_bar(bar, main, scale, 0.85)
    north = items.picture(layout, "north", (left + _PANEL_MM - 6, foot + 3, 6, 12))
    items.embed(north, about.ROOT / "icons" / "north.svg")
    north.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    north.setLinkedMap(main)
