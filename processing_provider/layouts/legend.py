"""A legend of only what the map shows, that fits its place."""

from __future__ import annotations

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

from .. import compat
from .items import literal, measure

_PARTS = QgsLegendStyle.Style
_SYMBOL_MM = (7.0, 3.8)
_POINTS = 7.5


def fill(
    legend: QgsLayoutItemLegend,
    map_item: QgsLayoutItemMap,
    layers: Sequence[tuple[Any, bool]],
    size: float | None,
    filtered: bool,
) -> None:
    """`layers` come with whether their name heads their classes. Without `size`, the legend keeps its own fonts."""
    legend.setLinkedMap(map_item)
    legend.setAutoUpdateModel(False)
    model = legend.model()
    model.rootGroup().removeAllChildren()
    entries = []
    for layer, headed in layers:
        node = model.rootGroup().addLayer(layer)
        labels = [str(item.data(0) or "") for item in model.layerOriginalLegendNodes(node)]
        if not (shown := _shown(layer, map_item, len(labels)) if filtered else list(range(len(labels)))):
            model.rootGroup().removeChildNode(node)
            continue
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
        QgsLegendRenderer.setNodeLegendStyle(node, _PARTS.Subgroup if headed else _PARTS.Hidden)
        entries.append((node, layer.name(), {index: labels[index] for index in shown}))

    width, height = legend.rect().width(), legend.rect().height()
    legend.setWrapString("")
    for _ in range(12):
        points = _POINTS * (size or 1)
        if size:
            _set_size(legend, size)
        for node, name, texts in entries:
            node.setCustomProperty("legend/title-label", literal(_wrapped(name, points, width - 3, True)))
            for index, text in texts.items():
                room = width - 3 - (_SYMBOL_MM[0] + 2) * (size or 1)
                QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, literal(_wrapped(text, points, room, False)))
            model.refreshLayerLegend(node)
        if not size or _height(legend, map_item) <= height:
            break
        size *= 0.93


def _shown(layer: Any, map_item: QgsLayoutItemMap, count: int) -> list[int]:
    """The places of the classes that have a feature inside the map."""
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
        request = QgsFeatureRequest().setFilterRect(extent).setFlags(QgsFeatureRequest.Flag.ExactIntersect).setLimit(1)
        if rule.filterExpression():
            request.setFilterExpression(rule.filterExpression())
        if rule.active() and list(layer.getFeatures(request)):
            shown.append(index)
    return shown


def _wrapped(text: str, points: float, width_mm: float, bold: bool) -> str:
    lines = [""]
    for word in text.split(" "):
        longer = f"{lines[-1]} {word}".strip()
        if lines[-1] and measure(longer, points, bold)[0] > width_mm:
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
    sides = QgsLegendStyle.Side
    for part, side, mm in (
        (_PARTS.Symbol, sides.Top, 2),
        (_PARTS.SymbolLabel, sides.Left, 2),
        (_PARTS.Subgroup, sides.Top, 3),
    ):
        legend.rstyle(part).setMargin(side, mm * size)
    compat.set_legend_spacing(legend, 0.4 * size)


def _height(legend: QgsLayoutItemLegend, map_item: QgsLayoutItemMap) -> float:
    context = QgsLayoutUtils.createRenderContextForMap(map_item, None)
    return QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(context).height()
