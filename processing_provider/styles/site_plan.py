"""The style of a site that is being edited."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsEditorWidgetSetup, QgsExpression, QgsPalLayerSettings

from ...engine.geometry.layers import Layer
from ...engine.messages.text import tr
from ...engine.site.tables import PLAN_ZONING
from . import colours, context, planning
from .rings import in_metres
from .symbols import LegendClass, Style, StyleContext, apply

_PROVISIONAL = "#1a1a1a"
_LOOKS: dict[str, Callable[[StyleContext], Style]] = {
    "cells": lambda look: Style([LegendClass("", tr("Cell"), look.area(None, colours.INK, 0.3, "dash"))]),
    "fire_walls": lambda look: Style([LegendClass("", tr("Fire wall"), look.line("#000000", 0.9))]),
    "neighbours": lambda look: Style([LegendClass("", tr("Neighbour"), look.any_shape(colours.POPULATION, 0.7))]),
    "neighbour_lines": lambda look: Style([LegendClass("", tr("Road"), look.line(colours.POPULATION, 0.8))]),
}


def _look(layer: Any) -> StyleContext:
    return StyleContext(Layer("", [], []), layer.geometryType(), False, 1.0)


def style_table(layer: Any, name: str) -> None:
    """Style the layer of the site's table `name`."""
    if not layer.isSpatial():
        return
    look = _look(layer)
    if name == PLAN_ZONING.name:
        apply(layer, planning.edited_zoning(look))
        # A new sector is typed in QGIS's own form, which would open on the row's number.
        for index in layer.primaryKeyAttributes():
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
        return
    style = {**context.LOOKS, **_LOOKS}.get(name, context.phenomena)(look)
    if name == "walls":
        style.labels = look.labels(f"concat(\"id\", ' – ' || {in_metres('height')})", 7)
    elif name == "fire_walls":
        style.labels = look.labels(in_metres("height"), 7)
    elif name != "site":
        style.labels = look.labels('"source"' if "source" in layer.fields().names() else '"id"', 7)
    apply(layer, style)


def style_outdated(layer: Any) -> None:
    """Style the layer of zones that are out of date, in grey."""
    apply(layer, Style([LegendClass("", tr("Out of date"), _look(layer).area(None, "#999999", 0.2, "dash"))]))


def style_provisional(layer: Any) -> None:
    """Style the layer of provisional outlines: no fill, unlike any zone, and a label that says what they are."""
    look, words = _look(layer), QgsExpression.quotedString(f" – {tr('provisional outline')}")
    style = Style([LegendClass("", tr("The zones lie inside it"), look.area(None, _PROVISIONAL, 0.6, "dot"))])
    style.labels = look.labels(f'"phenomenon" || {words}', 8, colour=_PROVISIONAL)
    style.labels.placement = QgsPalLayerSettings.Placement.PerimeterCurved
    style.labels.priority, style.labels.displayAll = 10, True
    apply(layer, style)
