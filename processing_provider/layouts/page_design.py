"""The built-in page design: the place and the look of each item."""

from __future__ import annotations

from qgis.core import (
    QgsBasicNumericFormat,
    QgsFillSymbol,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLineSymbol,
    QgsPrintLayout,
    QgsProject,
    QgsScaleBarSettings,
    QgsUnitTypes,
)

from ...engine.messages.rounding import round_down, round_up
from ...engine.messages.text import tr
from .. import about, compat
from . import items
from .page_options import PAPERS, PageOptions

WARNING = "#b00020"
_REMARK_POINTS, _FACTS_POINTS = 6.5, 7.0
_KEY_MM = 29
FITTING_BAR = compat.enum(QgsScaleBarSettings, "SegmentSizeMode", "SegmentSizeFitWidth")


def map_place(paper: str) -> items.Place:
    """The left, top, width and height of the map, in mm."""
    width, height, size = PAPERS[paper]
    return 12 * size, 28 * size, width - 92 * size, height - 40 * size


def _panel_place(paper: str) -> items.Place:
    _, top, _, height = map_place(paper)
    width, _, size = PAPERS[paper]
    return width - 74 * size, top, 66 * size, height


def _text_height(text: str, points: float, paper: str, most: float) -> float:
    size = PAPERS[paper][2]
    return min(most * size, items.measure(text, points * size, False, 0.96 * 61 * size)[1] + size) if text else 0.0


def empty_page(
    project: QgsProject, page_settings: PageOptions, remark: str, facts: str, with_key: bool
) -> QgsPrintLayout:
    """A page with its items in place. The legend takes the height that the texts leave."""
    layout, size = items.blank_layout(project, page_settings.paper), page_settings.size
    main = items.put(layout, QgsLayoutItemMap(layout), "map", map_place(page_settings.paper))
    main.setFrameEnabled(True)
    main.setFrameStrokeWidth(QgsLayoutMeasurement(0.3))
    left, top, width, height = _panel_place(page_settings.paper)
    inset, foot = 2.5 * size, top + height - 44 * size
    items.box(layout, (left, top, width, height), None, "#222222")
    items.box(layout, (left, foot, width, 0.15), "#888888")
    text_height = _text_height(facts, _FACTS_POINTS, page_settings.paper, 50)
    if text_height:
        items.label(
            layout, "facts", (left + inset, top + 2 * size, width - 2 * inset, text_height), _FACTS_POINTS * size, facts
        )
        top += text_height + 2.5 * size
        items.box(layout, (left, top, width, 0.15), "#888888")
    items.label(layout, "", (left + inset, top + 2 * size, width, 6 * size), 10 * size, tr("Legend"), True, items.NAVY)
    text_height = _text_height(remark, _REMARK_POINTS, page_settings.paper, 20)
    legend_bottom = foot - text_height - 2 * size
    if remark:
        items.label(
            layout,
            "remark",
            (left + inset, legend_bottom + 1.5 * size, width - 2 * inset, text_height),
            _REMARK_POINTS * size,
            remark,
        )
    if with_key:
        legend_bottom -= (_KEY_MM + 1) * size
        place = (left + inset, legend_bottom + size, width - 2 * inset, _KEY_MM * size)
        key = items.put(layout, QgsLayoutItemMap(layout), "key", place)
        key.setFrameEnabled(True)
        key.setFrameStrokeWidth(QgsLayoutMeasurement(0.15))
        # An outline alone, as QGIS's pink fill would pass for a zone.
        outline = {"style": "no", "outline_color": "#000000", "outline_width": "0.6", "joinstyle": "miter"}
        key.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    item = QgsLayoutItemLegend(layout)
    item.setResizeToContents(False)
    item.setBackgroundEnabled(False)
    items.put(
        layout, item, "legend", (left + inset - 0.5, top + 7 * size, width - inset, legend_bottom - top - 7 * size)
    )
    north = items.picture(layout, "north", (left + width - 10 * size, foot + 3 * size, 7 * size, 14 * size))
    items.embed(north, about.ROOT / "icons" / "north.svg")
    north.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    items.put(layout, QgsLayoutItemScaleBar(layout), "scalebar", (left + inset, foot + 9 * size, 40 * size, 8 * size))
    return layout


def add_margins(layout: QgsPrintLayout, texts: dict[str, str], page_settings: PageOptions) -> None:
    """Add the header and the footer."""
    size, (left, top, width, height) = page_settings.size, _panel_place(page_settings.paper)
    start, end, foot = 12 * size, left + width, top + height + 4 * size
    items.box(layout, (start, 23 * size, end - start, 0.6 * size), items.NAVY)
    if page_settings.logo:
        items.embed(
            items.picture(layout, "logo", (end - 40 * size, 6 * size, 40 * size, 15.5 * size)), page_settings.logo
        )
    title_width = end - start - 44 * size * bool(page_settings.logo)
    commune_width = (
        min(title_width / 3, items.measure(texts["commune"], 10 * size)[0] + 4 * size) if texts["commune"] else 0
    )
    place = (
        (start, 6.5 * size, title_width, 9 * size)
        if texts["subtitle"]
        else (start, 6.5 * size, title_width - commune_width, 15 * size)
    )
    items.label(layout, "title", place, 15 * size, texts["title"], True, items.NAVY, vertical="AlignVCenter")
    items.label(
        layout,
        "subtitle",
        (start, 15.5 * size, title_width - commune_width, 6.5 * size),
        11.5 * size,
        texts["subtitle"],
    )
    if commune_width:
        place = (start + title_width - commune_width, 16 * size, commune_width, 6 * size)
        items.label(layout, "commune", place, 10 * size, texts["commune"], align="AlignRight")
    items.label(layout, "page", (left, foot, width, 5 * size), 7.5 * size, texts["page"], align="AlignRight")
    if texts["notice"]:
        items.label(layout, "notice", (start, foot, left - start, 5 * size), 8.5 * size, texts["notice"], True, WARNING)


def add_texts(layout: QgsPrintLayout, texts: dict[str, str], page_settings: PageOptions) -> None:
    """Add the header, the footer, and the scale, CRS, credit and date."""
    add_margins(layout, texts, page_settings)
    size, (left, top, width, height) = page_settings.size, _panel_place(page_settings.paper)
    for name, offset, text_height, points in (
        ("scale", 3, 5, 8),
        ("crs", 19, 6, 6),
        ("credit", 25, 11.5, 6),
        ("date", 37, 5.5, 6),
    ):
        place = (left + 2.5 * size, top + height + (offset - 44) * size, width - 5 * size, text_height * size)
        vertical = "AlignBottom" if name == "date" else "AlignTop"
        items.label(layout, name, place, points * size, texts[name], name == "scale", vertical=vertical)


def add_grid(main: QgsLayoutItemMap, scale: float, size: float) -> None:
    """Add a coordinate grid at a round interval."""
    grid, kinds = main.grid(), QgsLayoutItemMapGrid
    interval = round_up(0.035 * size * scale, (1, 2, 2.5, 5, 10))
    grid.setEnabled(True)
    grid.setIntervalX(interval)
    grid.setIntervalY(interval)
    grid.setStyle(kinds.GridStyle.Cross)
    grid.setCrossLength(1.2 * size)
    grid.setLineSymbol(QgsLineSymbol.createSimple({"line_color": "#222222", "line_width": "0.12"}))
    grid.setFrameStyle(kinds.FrameStyle.InteriorTicks)
    grid.setFrameWidth(1.5 * size)
    grid.setFramePenSize(0.2)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationFormat(kinds.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression(items.whole_number("@grid_number"))
    grid.setAnnotationTextFormat(compat.text_format(6 * size, colour="#444444"))
    grid.setAnnotationFrameDistance(size)
    grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, kinds.BorderSide.Left)
    for side in (kinds.BorderSide.Top, kinds.BorderSide.Right):
        grid.setAnnotationDisplay(kinds.DisplayMode.HideAll, side)
    main.updateBoundingRect()


def size_scale_bar(bar: QgsLayoutItemScaleBar, main: QgsLayoutItemMap, scale: float, size: float) -> None:
    """Link the bar to a map, and give it two segments of a round length."""
    corner = bar.positionWithUnits()
    segment = round_down(0.0205 * size * scale)
    bar.setStyle("Single Box")
    bar.setUnits(compat.enum(QgsUnitTypes, "DistanceUnit", "DistanceMeters"))
    bar.setMapUnitsPerScaleBarUnit(1000 if segment >= 1000 else 1)
    bar.setUnitLabel("km" if segment >= 1000 else "m")
    numbers = QgsBasicNumericFormat()
    numbers.setShowThousandsSeparator(False)
    bar.setNumericFormat(numbers)
    bar.setUnitsPerSegment(segment)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.6 * size)
    bar.setLabelBarSpace(size)
    bar.setBoxContentSpace(0)
    bar.setTextFormat(compat.text_format(6.5 * size))
    # The bar keeps its width when the user gives the map another scale.
    width_mm = 2000 * segment / scale
    bar.setMinimumBarWidth(0.4 * width_mm)
    bar.setMaximumBarWidth(1.02 * width_mm)
    bar.setLinkedMap(main)  # late, as each setting of a linked bar measures the map again
    bar.setSegmentSizeMode(FITTING_BAR)
    bar.resizeToMinimumWidth()
    bar.attemptMove(corner)
