"""One map on one page: the plugin's own design, or the user's template."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsBasicNumericFormat,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLineSymbol,
    QgsPathResolver,
    QgsPrintLayout,
    QgsProject,
    QgsReadWriteContext,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtXml import QDomDocument

from ...engine.faults import InputError
from ...engine.text import Text, current_language, tr
from .. import about, compat
from . import export, items, legend
from .options import PAPERS, Stationery

_ROUND_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
_BREATHING = 1.06
_LARGEST_SCALE = 200


@dataclass
class Page:
    """`layers` go from the top down; `legend` lists those to explain, each with whether its name heads its classes."""

    subtitle: str
    layers: list[Any]
    legend: list[tuple[Any, bool]]
    crs: Any
    extent: QgsRectangle
    scale: float | None = None
    remark: str = ""
    number: str = ""
    filtered: bool = True  # whether the legend leaves out what lies outside the map
    key_layers: list[Any] = field(default_factory=list)  # for a small map that shows where this one lies
    key_extent: QgsRectangle | None = None


def today() -> str:
    return datetime.date.today().strftime("%d/%m/%Y" if current_language() == "fr" else "%Y-%m-%d")


def _round_up(value: float, steps: tuple[float, ...]) -> float:
    power = 10 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


def map_place(paper: str) -> items.Place:
    width, height, size = PAPERS[paper]
    return 12 * size, 28 * size, width - 92 * size, height - 40 * size


def build(project: QgsProject, page: Page, stationery: Stationery) -> QgsPrintLayout:
    own = stationery.template is None
    layout = _own_design(project, page, stationery) if own else _from_template(project, stationery)
    layout.setName(page.subtitle)
    main = _main_map(layout)
    layout.setReferenceMap(main)
    scale = _show(main, page.layers, page.crs, page.extent, page.scale)
    if own:
        _add_grid(main, scale, stationery.size)
    if page.key_extent and (key := layout.itemById("key")):
        _show(key, page.key_layers, page.crs, page.key_extent, None)
        key.overview().setLinkedMap(main)

    for item in _all(layout, QgsLayoutItemLegend):
        legend.fill(item, main, page.legend, stationery.size if own else None, page.filtered)
    for bar in _all(layout, QgsLayoutItemScaleBar):
        _set_scale_bar(bar, main, scale, stationery.size if own else None)
    for item in _all(layout, QgsLayoutItemPicture):
        if item.id() == "north":
            item.setLinkedMap(main)
        elif item.id() == "logo" and stationery.logo:
            items.embed(item, stationery.logo)
    texts = _texts(page, stationery, scale, cut=not main.extent().buffered(0.01).contains(page.extent))
    for item in _all(layout, QgsLayoutItemLabel):
        if item.id() in texts:
            item.setText(items.literal(texts[item.id()]))
    if own:
        _add_texts(layout, texts, stationery)
    return layout


def map_size(stationery: Stationery) -> tuple[float, float]:
    """In mm."""
    if stationery.template is None:
        return map_place(stationery.paper)[2:]
    with export.private_project() as project:
        layout = _from_template(project, stationery)
        project.layoutManager().addLayout(layout)
        return _main_map(layout).rect().width(), _main_map(layout).rect().height()


def _main_map(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    return max(_all(layout, QgsLayoutItemMap), key=lambda item: (item.id() == "map", item.rect().width()))


def _all(layout: QgsPrintLayout, kind: type) -> list[Any]:
    return [item for item in layout.items() if isinstance(item, kind)]


def _texts(page: Page, stationery: Stationery, scale: float, cut: bool) -> dict[str, str]:
    credits = dict.fromkeys(filter(None, (stationery.credit, *(compat.credit(layer) for layer in page.layers))))
    warning = tr("At this scale, part of the result lies outside the map.") if cut else ""
    return {
        "title": stationery.title or page.subtitle,
        "subtitle": page.subtitle if stationery.title else "",
        "scale": tr("Scale 1:{scale}", scale=round(scale)) + ("" if stationery.template else f" ({stationery.paper})"),
        "crs": f"{page.crs.description()} ({page.crs.authid()})" if page.crs.authid() else tr("User-defined CRS"),
        "date": tr("Made on {date} with Effect Zones {version}", date=today(), version=about.version()),
        "credit": tr("Data: {credits}", credits=" ; ".join(credits) or tr("supplied by the user")),
        "remark": " ".join(filter(None, (warning, page.remark))),
        "page": page.number,
    }


def _show(item: QgsLayoutItemMap, layers: list[Any], crs: Any, extent: QgsRectangle, scale: float | None) -> float:
    width_m, height_m = item.rect().width() / 1000, item.rect().height() / 1000
    fitting = _BREATHING * max(extent.width() / width_m, extent.height() / height_m)
    scale = scale or _round_up(max(_LARGEST_SCALE, fitting), _ROUND_SCALES)
    x, y = extent.center().x(), extent.center().y()
    item.setCrs(crs)
    item.setFollowVisibilityPreset(False)
    item.setKeepLayerStyles(False)
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.zoomToExtent(
        QgsRectangle(
            x - scale * width_m / 2, y - scale * height_m / 2, x + scale * width_m / 2, y + scale * height_m / 2
        )
    )
    return scale


def _from_template(project: QgsProject, stationery: Stationery) -> QgsPrintLayout:
    layout, document, path = QgsPrintLayout(project), QDomDocument(), stationery.template
    if path is not None and path.is_file() and document.setContent(path.read_bytes())[0]:
        _give_extents(document)
        context = QgsReadWriteContext()
        context.setPathResolver(QgsPathResolver(str(path)))
        layout.loadFromTemplate(document, context)
    if not _all(layout, QgsLayoutItemMap):
        raise InputError(Text("TEMPLATE must be a QGIS layout template (.qpt) that holds a map."))
    return layout


def _give_extents(template: QDomDocument) -> None:
    """A map that was saved in an empty project has no extent, and would lose its height as it loads."""
    extents = template.elementsByTagName("Extent")
    for extent in (extents.at(index).toElement() for index in range(extents.count())):
        size = extent.parentNode().toElement().attribute("size").split(",")
        if len(size) == 3 and extent.attribute("xmin") == extent.attribute("xmax"):
            for name, value in (("xmin", "0"), ("ymin", "0"), ("xmax", size[0]), ("ymax", size[1])):
                extent.setAttribute(name, value)


def _panel(paper: str) -> items.Place:
    _, top, _, height = map_place(paper)
    width, _, size = PAPERS[paper]
    return width - 74 * size, top, 66 * size, height


def _own_design(project: QgsProject, page: Page, stationery: Stationery) -> QgsPrintLayout:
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
    room = foot - (18 if page.remark or page.scale else 2) * size
    if page.key_extent:
        room -= 40 * size
        key = items.put(
            layout, QgsLayoutItemMap(layout), "key", (left + inset, room + size, width - 2 * inset, 38 * size)
        )
        key.setFrameEnabled(True)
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


def _add_texts(layout: QgsPrintLayout, texts: dict[str, str], stationery: Stationery) -> None:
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


def _add_grid(main: QgsLayoutItemMap, scale: float, size: float) -> None:
    grid, kinds = main.grid(), QgsLayoutItemMapGrid
    interval = _round_up(0.035 * size * scale, (1, 2, 2.5, 5, 10))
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
    grid.setAnnotationExpression(f"format_number(@grid_number, 0, '{current_language()}')")
    grid.setAnnotationTextFormat(compat.text_format(6 * size, colour="#444444"))
    grid.setAnnotationFrameDistance(size)
    grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, kinds.BorderSide.Left)
    for side in (kinds.BorderSide.Top, kinds.BorderSide.Right):
        grid.setAnnotationDisplay(kinds.DisplayMode.HideAll, side)
    main.updateBoundingRect()


def _set_scale_bar(bar: QgsLayoutItemScaleBar, main: QgsLayoutItemMap, scale: float, size: float | None) -> None:
    bar.setLinkedMap(main)
    if size is None:
        bar.applyDefaultSize(bar.guessUnits())
        return
    corner = bar.positionWithUnits()
    longest = 0.0205 * size * scale
    power = 10 ** math.floor(math.log10(longest))
    segment = max(step * power for step in (1, 2, 5) if step * power <= longest)
    bar.setStyle("Single Box")
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceMeters)
    bar.setMapUnitsPerScaleBarUnit(1000 if segment >= 1000 else 1)
    bar.setUnitLabel("km" if segment >= 1000 else "m")
    numbers = QgsBasicNumericFormat()
    numbers.setShowThousandsSeparator(False)
    bar.setNumericFormat(numbers)
    bar.setUnitsPerSegment(segment)
    bar.setNumberOfSegments(2 if segment > 0.6 * longest else 3)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.6 * size)
    bar.setLabelBarSpace(size)
    bar.setBoxContentSpace(0)
    bar.setTextFormat(compat.text_format(6.5 * size))
    bar.resizeToMinimumWidth()
    bar.attemptMove(corner)
