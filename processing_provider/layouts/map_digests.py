"""The digest of all that a page's main map draws: two maps with the same digest look the same."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsFeatureRequest, QgsPrintLayout, QgsRenderContext

from ...engine.geometry.digest import digest
from ...engine.geometry.layers import Layer
from ...engine.messages.text import current_language
from .. import compat
from ..styles import export_xml
from .page_options import PageOptions

_RANDOM_ID = re.compile(r"\{[0-9a-f-]{36}}")  # QGIS gives one to each rule and symbol
_FEW_FEATURES = 2000  # the labels of more would take longer to read than their columns


class MapDigests:
    """The digests of the maps of one run. Only the built-in design has them, as a template may draw anything.

    `contents` gives, by layer id, the rows that a styled layer draws, or its raster file. A map with any other layer
    has no digest. So a background is always drawn again: its file or its server may change with no sign.
    """

    def __init__(self, contents: Mapping[str, Layer | Path], page_settings: PageOptions) -> None:
        self._contents, self._page_settings = contents, page_settings
        self._digests: dict[str, str] = {}

    def of(self, layout: QgsPrintLayout) -> str | None:
        """The digest of the main map with its grid; None if it has none."""
        main, settings = layout.referenceMap(), self._page_settings
        if main is None or settings.template or any(layer.id() not in self._contents for layer in main.layers()):
            return None
        view = main.crs().toWkt(), main.extent().toRectF().getCoords()
        variables = [layout.customProperty(name) for name in ("variableNames", "variableValues")]
        layers = [self._of_layer(layer) for layer in main.layers()]
        return digest(layers, view, variables, settings.paper, settings.dpi, current_language())

    def _of_layer(self, layer: Any) -> str:
        if layer.id() not in self._digests:
            content = self._contents[layer.id()]
            drawn = _checksum(content) if isinstance(content, Path) else _drawn_features(layer, content)
            self._digests[layer.id()] = digest(_RANDOM_ID.sub("", export_xml(layer)), drawn)
        return self._digests[layer.id()]


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _drawn_features(layer: Any, content: Layer) -> object:
    """The geometries, and what the symbols and the labels read of the rows. A source's mass is on no map."""
    context = QgsRenderContext()
    used, texts = set(layer.renderer().usedAttributes(context)), None
    if layer.labeling():
        labels = layer.labeling().settings()  # a copy
        texts = _label_texts(layer, labels) if layer.featureCount() == len(content) <= _FEW_FEATURES else None
        if texts is not None:
            labels.fieldName = "NULL"
        used |= labels.referencedFields(context)
    names = {name.lower() for name in used}
    columns = [name for name in content.columns if name.lower() in names or QgsFeatureRequest.ALL_ATTRIBUTES in used]
    return content.crs, list(content.geometries), texts, {name: [row[name] for row in content.rows] for name in columns}


def _label_texts(layer: Any, labels: Any) -> list[str] | None:
    """The text of each label, if the feature alone decides it. A source that has an id does not show its name."""
    expression, context = QgsExpression(labels.fieldName), QgsExpressionContext()
    if not labels.isExpression or expression.referencedVariables():
        return None
    context.setFields(layer.fields())
    texts = []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        texts.append(repr(compat.plain([expression.evaluate(context)])))
    return texts
