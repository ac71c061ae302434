"""The style of a site that is being edited."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPalLayerSettings, QgsVectorLayerSimpleLabeling

from ...engine.geometry.layers import Layer
from ...engine.messages.text import current_language, tr
from ...engine.models import MODELS
from ...engine.models.model import Radial
from .. import compat
from . import context
from .symbols import Class, Look, Style, apply


def _look(layer: Any, geometry: Any = None) -> Look:
    return Look(Layer("", [], []), layer.geometryType() if geometry is None else geometry, False, 1.0)


def _metres(column: str) -> str:
    """Rounded up, like the zones."""
    tenths = f'ceil(round(10 * "{column}", 6)) / 10'
    return f"format_number({tenths}, if({tenths} = round({tenths}), 0, 1), '{current_language()}') || ' m'"


def style_table(layer: Any, name: str) -> None:
    if not layer.isSpatial():
        return
    look = _look(layer)
    style = context.LOOKS.get(name, context.phenomena)(look)
    if name == "walls":
        style.labels = look.labels(f"concat(\"id\", ' – ' || {_metres('height')})", 7)
    elif name != "site":
        style.labels = look.labels('"source"', 7)
    apply(layer, style)


def style_outdated(layer: Any) -> None:
    apply(layer, Style([Class("", tr("Out of date"), _look(layer).area(None, "#999999", 0.2, "dash"))]))


def label_rings(layer: Any, size: float = 1.0) -> None:
    """Each ring's outer edge carries its zone and its distance: the largest, where that depends on the direction."""
    uneven = "|".join(name for name, model in MODELS.items() if not issubclass(model.shape, Radial))
    is_uneven = f'"inputs" ~ \'"(walls|sides|azimuth)":|"model":"({uneven})"\''
    glass = tr("Broken glass").replace("'", "''")
    name = f"if(\"zone\" = 'GLASS', '{glass}', replace(\"zone\", '.', '{',' if current_language() == 'fr' else '.'}'))"
    distance = f"if(\"distance_m\" > 0, if({is_uneven}, ' ≤ ', ' ') || {_metres('distance_m')}, '')"
    look = _look(layer, compat.LINES)
    look.size = size
    labels = look.labels(f"{name} || {distance}", 7)
    labels.geometryGeneratorEnabled, labels.geometryGeneratorType = True, compat.LINES
    labels.geometryGenerator = "exterior_ring(geometry_n(order_parts($geometry, 'area($geometry)', false), 1))"
    labels.placement, labels.priority = QgsPalLayerSettings.Placement.Curved, 6
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
