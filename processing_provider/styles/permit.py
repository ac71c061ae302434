"""The marks of a permit sheet: the plot, its façades, and the arrows towards the sources."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsMarkerLineSymbolLayer, QgsPalLayerSettings

from ...engine.messages.text import tr
from .. import compat
from . import colours
from .symbols import LegendClass, Style, StyleContext


def _labels_at(look: StyleContext, point: str, colour: str) -> Any:
    labels = look.labels('"text"', 8.5, colour=colour)
    labels.placement, labels.priority, labels.displayAll = QgsPalLayerSettings.Placement.OverPoint, 10, True
    labels.geometryGeneratorEnabled, labels.geometryGeneratorType = True, compat.POINTS
    labels.geometryGenerator = point
    return labels


def plot(look: StyleContext) -> Style:
    if look.geometry == compat.AREAS:
        symbol = look.area(colours.OWN_SOURCE, "#000000", 0.6, alpha=0.8)
    else:
        symbol = look.any_shape(colours.OWN_SOURCE)
    return Style([LegendClass("", tr("Plot or building"), symbol)])


def facades(look: StyleContext) -> Style:
    symbol = look.line("#000000", 0.25)
    labels = _labels_at(look, "centroid($geometry)", "#000000")
    labels.placement, labels.dist = QgsPalLayerSettings.Placement.AroundPoint, 0.5  # those of short sides move apart
    return Style([LegendClass("", tr("Side, with its direction"), symbol)], labels)


def source_arrows(look: StyleContext) -> Style:
    head = QgsMarkerLineSymbolLayer.create({"placement": "lastvertex", "placements": "LastVertex", "rotate": "1"})
    head.setSubSymbol(look.marker(colours.INK, "filled_arrowhead", colours.INK, 3.2))
    symbol = look.line(colours.INK, 0.5)
    symbol.appendSymbolLayer(head)
    beyond = "end_point(extend($geometry, 0, 0.15 * length($geometry)))"
    return Style([LegendClass("", tr("Direction of a source"), symbol)], _labels_at(look, beyond, colours.INK))


LOOKS: dict[str, Callable[[StyleContext], Style]] = {"plot": plot, "facades": facades, "source_arrows": source_arrows}
