"""The plugin's own page: where each item goes, and how it looks."""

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
from .options import PAPERS, Stationery

FITTING_BAR = compat.enum(QgsScaleBarSettings, "SegmentSizeMode", "SegmentSizeFitWidth")


def map_place(paper: str) -> items.Place:
    width, height, size = PAPERS[paper]
    return 12 * size, 28 * size, width - 92 * size, height - 40 * size


def _panel(paper: str) -> items.Place:
    _, top, _, height = map_place(paper)
    width, _, size = PAPERS[paper]
    return width - 74 * size, top, 66 * size, height


def skeleton(project: QgsProject, stationery: Stationery, with_remark: bool, with_key: bool) -> QgsPrintLayout:
    layout, size = items.blank_layout(project, stationery.paper), stationery.size
    main = items.put(layout, QgsLayoutItemMap(layout), "map", map_place(stationery.paper))
    main.setFrameEnabled(True)
    main.setFrameStrokeWidth(QgsLayoutMeasurement(0.3))
    left, top, width, height = _panel(stationery.paper)
    inset, foot = 2.5 * size, top + height - 48 * size
    items.box(layout, (left, top, width, height), None, "#222222")
    items.box(layout, (left, foot, width, 0.15), "#888888")
    items.box(layout, (12 * size, 23 * size, left + width - 12 * size, 0.6 * size), items.NAVY)
    items.label(layout, "", (left + inset, top + 2 * size, width, 6 * size), 10 * size, tr("Legend"), True, items.NAVY)
    room = foot - (18 if with_remark else 2) * size
    if with_key:
        room -= 40 * size
        key = items.put(
            layout, QgsLayoutItemMap(layout), "key", (left + inset, room + size, width - 2 * inset, 38 * size)
        )
        key.setFrameEnabled(True)
        # An outline alone, as QGIS's pink fill would pass for a zone.
        outline = {"style": "no", "outline_color": "#000000", "outline_width": "0.6"}
        key.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    item = QgsLayoutItemLegend(layout)
    item.setResizeToContents(False)
    item.setBackgroundEnabled(False)
    items.put(layout, item, "legend", (left + inset - 0.5, top + 8 * size, width - inset, room - top - 8 * size))
    north = items.picture(layout, "north", (left + width - 10 * size, foot + 3 * size, 7 * size, 14 * size))
    items.embed(north, about.ROOT / "icons" / "north.svg")
    north.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    items.put(layout, QgsLayoutItemScaleBar(layout), "scalebar", (left + inset, foot + 9 * size, 40 * size, 8 * size))
    if stationery.logo:
        items.picture(layout, "logo", (left + width - 40 * size, 6 * size, 40 * size, 15.5 * size))
    return layout


def add_texts(layout: QgsPrintLayout, texts: dict[str, str], stationery: Stationery) -> None:
    size = stationery.size
    left, top, width, height = _panel(stationery.paper)
    heading, foot = left + width - (56 if stationery.logo else 12) * size, top + height - 48 * size
    title_height = 9 if texts["subtitle"] else 15
    items.label(
        layout,
        "title",
        (12 * size, 6.5 * size, heading, title_height * size),
        15 * size,
        texts["title"],
        True,
        items.NAVY,
        vertical="AlignVCenter",
    )
    items.label(layout, "subtitle", (12 * size, 15.5 * size, heading, 6.5 * size), 11.5 * size, texts["subtitle"])
    left, width = left + 2.5 * size, width - 5 * size
    for name, down, tall, points, bold in (
        ("remark", -17, 16, 6.5, False),
        ("scale", 3, 5, 8, True),
        ("crs", 21, 6, 6, False),
        ("credit", 27.5, 13, 6, False),
        ("date", 41, 5.5, 6, False),
    ):
        items.label(
            layout,
            name,
            (left, foot + down * size, width, tall * size),
            points * size,
            texts[name],
            bold,
            vertical="AlignBottom" if name in ("remark", "date") else "AlignTop",
        )
    items.label(
        layout,
        "page",
        (left, top + height + 1.5 * size, width + 2.5 * size, 5 * size),
        7.5 * size,
        texts["page"],
        align="AlignRight",
    )


def add_grid(main: QgsLayoutItemMap, scale: float, size: float) -> None:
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


def size_scale_bar(bar: QgsLayoutItemScaleBar, scale: float, size: float) -> None:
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
    # So that it keeps to its place when the user gives the map another scale.
    bar.setMinimumBarWidth(16 * size)
    bar.setMaximumBarWidth(41 * size)
    bar.setSegmentSizeMode(FITTING_BAR)
    bar.resizeToMinimumWidth()
    bar.attemptMove(corner)
