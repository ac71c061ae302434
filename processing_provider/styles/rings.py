"""The labels of zone rings."""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsPalLayerSettings

from ...engine.messages.text import current_language, tr
from ...engine.models import MODELS
from ...engine.models.model import Radial
from .. import compat
from .symbols import StyleContext

_MOST_LABELS = 150
_SHORTEST_RING_MM = 45  # round a smaller one, a label would cover the zone and its neighbours
# A wall may cut a ring open, and its outline then runs along the zone inside it too: only what is outermost is kept.
_OUTER_EDGE = (
    "line_merge(intersection(boundary($geometry), "
    "buffer(exterior_ring(convex_hull($geometry)), bounds_width($geometry) / 500, 1)))"
)


def in_metres(column: str) -> str:
    """An expression that writes a field rounded up, like the zones."""
    tenths = f'ceil(round(10 * "{column}", 6)) / 10'
    return f"format_number({tenths}, if({tenths} = round({tenths}), 0, 1), '{current_language()}') || ' m'"


def ring_labels(look: StyleContext, zone: str = '"zone"') -> QgsPalLayerSettings:
    """The expression `zone`, and the distance if there is one: the largest, where it depends on the direction."""
    glass, point = tr("Broken glass").replace("'", "''"), "," if current_language() == "fr" else "."
    text = f"if({zone} = 'GLASS', '{glass}', replace({zone}, '.', '{point}'))"
    if {"distance_m", "inputs"} <= set(look.layer.columns):
        uneven = "|".join(name for name, model in MODELS.items() if not issubclass(model.shape, Radial))
        is_uneven = f'"inputs" ~ \'"(walls|sides|azimuth)":|"model":"({uneven})"\''
        text += f" || if(\"distance_m\" > 0, if({is_uneven}, ' ≤ ', ' ') || {in_metres('distance_m')}, '')"
    labels = replace(look, geometry=compat.LINES).labels(text, 7)
    labels.geometryGeneratorEnabled, labels.geometryGeneratorType = True, compat.LINES
    labels.geometryGenerator, labels.priority = _OUTER_EDGE, 6
    labels.lineSettings().setPlacementFlags(compat.on_line())
    labels.thinningSettings().setMinimumFeatureSize(_SHORTEST_RING_MM * look.size)
    labels.thinningSettings().setMaximumNumberLabels(_MOST_LABELS)
    labels.thinningSettings().setLimitNumberLabelsEnabled(True)
    return labels
