"""Which zones stand out on the screen. The others keep a faint outline; a printed map shows them all alike."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRenderContext,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...engine.site.live_zones import SiteSnapshot
from ...processing_provider import compat

_CROWDED_FROM = 4  # phenomena
_IS_IRREVERSIBLE = '"intensity" = 4'  # the SEI and Z4
_FAINT_PERCENT = 30
_OPACITY = compat.enum(QgsSymbol, "Property", "PropertyOpacity")
_IS_DRAWN = compat.enum(QgsSymbolLayer, "Property", "PropertyLayerEnabled")


def in_focus(state: SiteSnapshot, selected: Collection[str]) -> set[str]:
    """The selected phenomena; without any, all but the fires of a warehouse that take fewer cells than another."""
    if selected:
        return set(selected)
    names = set(state.ids)
    for design in state.accidents.warehouses.designs:
        of_fires = [set(fire.cells) for fire in design.fires]
        for fire in design.fires:
            if any(set(fire.cells) < cells for cells in of_fires):
                names -= {row["id"] for row in fire.phenomena}
    return names


def focus_zones(zones: Any, names: Collection[str], count: int) -> None:
    """Bring out the zones of these phenomena, among `count`. If they are many, only one ring of each is labelled."""
    is_chosen = "TRUE"
    if len(names) < count:
        is_chosen = f'"phenomenon" IN ({", ".join(map(QgsExpression.quotedString, sorted(names))) or "NULL"})'
    _label(zones, is_chosen if len(names) < _CROWDED_FROM else f"{is_chosen} AND {_IS_IRREVERSIBLE}")
    is_plain = f"{is_chosen} OR @layout_dpi IS NOT NULL"  # only a layout has a resolution
    opacity = f"if({is_plain}, 100, {_FAINT_PERCENT})"
    for symbol in zones.renderer().symbols(QgsRenderContext()):
        if symbol.dataDefinedProperties().property(_OPACITY).expressionString() != opacity:
            symbol.setDataDefinedProperty(_OPACITY, QgsProperty.fromExpression(opacity))
            symbol.symbolLayer(0).setDataDefinedProperty(_IS_DRAWN, QgsProperty.fromExpression(is_plain))  # the fill
            zones.triggerRepaint()


def _label(zones: Any, wanted: str) -> None:
    if not isinstance(zones.labeling(), QgsVectorLayerSimpleLabeling):
        return
    settings, key = zones.labeling().settings(), QgsPalLayerSettings.Property.Show
    if settings.dataDefinedProperties().property(key).expressionString() != wanted:
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(wanted))
        # A straight label would cross the next rings of a small zone.
        settings.placement = QgsPalLayerSettings.Placement.Curved
        zones.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        zones.triggerRepaint()
