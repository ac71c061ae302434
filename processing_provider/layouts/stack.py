"""The layers of a map, styled for paper and stacked in the right order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import shapely
from qgis.core import QgsProject, QgsRectangle

from ...engine.geometry.crs import Crs
from ...engine.geometry.ground import as_array, known, reproject
from ...engine.geometry.layers import Layer
from ...engine.geometry.shapes import by_dimension
from ..styles import style_layer
from ..writing.features import in_memory


@dataclass
class Stack:
    """From the top down: the site plan, the cadastre, the results, the background."""

    plan: list[Any] = field(default_factory=list)
    cadastre: list[Any] = field(default_factory=list)
    background: list[Any] = field(default_factory=list)

    def layers(self, results: Sequence[Any], over: Sequence[Any] = ()) -> list[Any]:
        return [*over, *self.plan, *self.cadastre, *results, *self.background]

    def legend(self, results: Sequence[Any], over: Sequence[Any] = ()) -> list[tuple[Any, bool]]:
        return [
            *((layer, True) for layer in results),
            *((layer, False) for layer in (*over, *self.plan, *self.cadastre)),
        ]


def on_paper(project: QgsProject, layer: Layer, name: str, kind: str | None, opaque: bool, size: float) -> list[Any]:
    """Styled copies of a layer: one for its points, one for its lines and one for its polygons.

    They last as long as the project, but are not saved with it.
    """
    copies = []
    for part in by_dimension(layer).values():
        copies.append(in_memory(part, name))
        copies[-1].setParent(project)
        style_layer(copies[-1], part, kind, opaque, size)
    return copies


def extent_of(layers: Sequence[Layer], crs: Crs) -> QgsRectangle:
    geometries = [g for layer in layers for g in reproject(layer.geometries, known(layer.crs), crs.definition)]
    return QgsRectangle(*shapely.total_bounds(as_array(geometries)).tolist())
