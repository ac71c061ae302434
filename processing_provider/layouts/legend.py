"""A legend that lists only what the map shows, and shrinks to fit its frame."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsRuleBasedRenderer,
)
from qgis.PyQt.QtGui import QFont

from .. import compat
from .items import literal, measure_in

_PARTS, _SIDES = QgsLegendStyle.Style, QgsLegendStyle.Side
_SHRINK_FACTOR = 0.93
_SYMBOL_MM = (7.0, 3.8)
_POINTS = 7.5
_MARGINS_MM = ((_PARTS.Symbol, _SIDES.Top, 2), (_PARTS.SymbolLabel, _SIDES.Left, 2), (_PARTS.Subgroup, _SIDES.Top, 3))
_BETWEEN_WORDS = re.compile(r" (?!\(?kW/m²|mbar)")  # a threshold stays with its unit


def fill(
    legend: QgsLayoutItemLegend,
    map_item: QgsLayoutItemMap,
    layers: Sequence[tuple[Any, bool]],
    size: float | None,
    filtered: bool,
) -> None:
    """Fill a legend.

    Each of `layers` comes with whether its name heads its classes. Without `size`, the template's fonts are kept.
    """
    legend.setLinkedMap(map_item)
    legend.setAutoUpdateModel(False)
    was_blocked = legend.model().blockSignals(True)  # or QGIS would lay the legend out again after each line
    try:
        _fill_model(legend, map_item, layers, size, filtered)
    finally:
        legend.model().blockSignals(was_blocked)
    legend.refresh()


def _fill_model(
    legend: QgsLayoutItemLegend,
    map_item: QgsLayoutItemMap,
    layers: Sequence[tuple[Any, bool]],
    size: float | None,
    filtered: bool,
) -> None:
    model = legend.model()
    model.rootGroup().removeAllChildren()
    entries = []
    for layer, has_heading in layers:
        node = model.rootGroup().addLayer(layer)
        labels = [str(item.data(0) or "") for item in model.layerOriginalLegendNodes(node)]
        shown = _classes_in_map(layer, map_item, len(labels)) if filtered else list(range(len(labels)))
        if not shown:
            model.rootGroup().removeChildNode(node)
            continue
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
        QgsLegendRenderer.setNodeLegendStyle(node, _PARTS.Subgroup if has_heading else _PARTS.Hidden)
        entries.append((node, layer.name(), {index: labels[index] for index in shown}))

    width, height = legend.rect().width(), legend.rect().height()
    legend.setWrapString("")
    if size:
        _set_size(legend, size)
    for _ in range(12):
        heading, font = (compat.legend_font(legend, part) for part in (_PARTS.Subgroup, _PARTS.SymbolLabel))
        column = (width - 2 - 2 * legend.boxSpace()) / max(1, legend.columnCount())
        label_width = column - legend.symbolWidth() - legend.style(_PARTS.SymbolLabel).margin(_SIDES.Left)
        for node, name, texts in entries:
            node.setCustomProperty("legend/title-label", literal(_wrapped(name, heading, column)))
            for index, text in texts.items():
                QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, literal(_wrapped(text, font, label_width)))
            model.refreshLayerLegend(node)
        if legend.resizeToContents() or _height(legend, map_item) <= height:
            break
        _shrink(legend)


def _classes_in_map(layer: Any, map_item: QgsLayoutItemMap, count: int) -> list[int]:
    """The indices of the classes that have a feature inside the map."""
    if isinstance(layer, QgsRasterLayer):
        ramp = getattr(layer.renderer(), "shader", lambda: None)()
        items = ramp.rasterShaderFunction().colorRampItemList() if ramp else []
        if not 0 < len(items) <= count:
            return list(range(count))
        return [count - len(items) + index for index, item in enumerate(items) if item.color.alpha()][::-1]
    renderer = layer.renderer()
    rules = renderer.rootRule().children() if isinstance(renderer, QgsRuleBasedRenderer) else []
    if len(rules) != count:
        return list(range(count))
    transform = QgsCoordinateTransform(map_item.crs(), layer.crs(), map_item.layout().project())
    extent, shown = transform.transformBoundingBox(map_item.extent()), []
    for index, rule in enumerate(rules):
        request = QgsFeatureRequest()
        if not extent.contains(layer.extent()):  # GDAL is slow to find that a box holds every feature
            request.setFilterRect(extent).setFlags(QgsFeatureRequest.Flag.ExactIntersect)
        if rule.filterExpression():
            request.setFilterExpression(rule.filterExpression())
        if rule.active() and any(feature.hasGeometry() for feature in layer.getFeatures(request)):
            shown.append(index)
    return shown


def _wrapped(text: str, font: QFont, width_mm: float) -> str:
    lines = [""]
    for word in _BETWEEN_WORDS.split(text):
        longer = f"{lines[-1]} {word}".strip()
        if lines[-1] and measure_in(font, longer)[0] > width_mm:
            lines.append(word)
        else:
            lines[-1] = longer
    return "\n".join(lines)


def _set_size(legend: QgsLayoutItemLegend, size: float) -> None:
    compat.set_legend_font(legend, _PARTS.Subgroup, _POINTS * size, bold=True)
    compat.set_legend_font(legend, _PARTS.SymbolLabel, _POINTS * size)
    legend.setSymbolWidth(_SYMBOL_MM[0] * size)
    legend.setSymbolHeight(_SYMBOL_MM[1] * size)
    legend.setBoxSpace(0.5)
    for part, side, mm in _MARGINS_MM:
        legend.rstyle(part).setMargin(side, mm * size)
    compat.set_legend_spacing(legend, 0.4 * size)


def _shrink(legend: QgsLayoutItemLegend) -> None:
    for part in (_PARTS.Subgroup, _PARTS.SymbolLabel):
        compat.scale_legend_font(legend, part, _SHRINK_FACTOR)
    legend.setSymbolWidth(legend.symbolWidth() * _SHRINK_FACTOR)
    legend.setSymbolHeight(legend.symbolHeight() * _SHRINK_FACTOR)
    for part, side, _ in _MARGINS_MM:
        legend.rstyle(part).setMargin(side, legend.style(part).margin(side) * _SHRINK_FACTOR)


def _height(legend: QgsLayoutItemLegend, map_item: QgsLayoutItemMap) -> float:
    context = QgsLayoutUtils.createRenderContextForMap(map_item, None)
    return QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(context).height()
