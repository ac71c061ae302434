"""On a crowded site, only the selected phenomenon's rings carry their distances."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsExpression, QgsPalLayerSettings, QgsProperty, QgsVectorLayerSimpleLabeling

_CROWDED_FROM = 4  # phenomena


def focus_rings(zones: Any, selected: str | None, count: int) -> None:
    if not isinstance(zones.labeling(), QgsVectorLayerSimpleLabeling):
        return
    is_all = selected is None or count < _CROWDED_FROM
    wanted = "TRUE" if is_all else QgsExpression.createFieldEqualityExpression("phenomenon", selected)
    settings, key = zones.labeling().settings(), QgsPalLayerSettings.Property.Show
    if settings.dataDefinedProperties().property(key).expressionString() != wanted:
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(wanted))
        zones.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        zones.triggerRepaint()
