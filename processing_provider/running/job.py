"""One run of an algorithm: its parameters as the engine wants them, its log and its outputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProperty,
    QgsProviderRegistry,
)

from ...engine.geometry.layers import Layer
from ...engine.inputs.declarations import Input, read_setting
from ...engine.messages.faults import InputError, check_count
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.overpressure.attenuation import END_MARGIN
from ...engine.sources.settings import ROUND_UP, THRESHOLDS, Settings
from .. import compat
from ..crs import QgisCrs
from ..reading import versions
from ..reading.layers import read_layer
from ..writing.claims import source_of
from ..writing.outputs import Outputs
from .algorithm import Algorithm


class Job:
    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._feedback = feedback
        self.log = Log(feedback.pushInfo, feedback.pushWarning, self._progress, feedback.isCanceled)
        self.outputs = Outputs(algorithm, parameters, context, self.log)
        self.files: dict[str, Path] = {}  # those behind the inputs that were read, by parameter

    def claim_inputs(self) -> None:
        """No output may then replace one. A file of a later format is refused."""
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if name == "BACKGROUND":
                layers = [self.algorithm.background]
            elif kind == "file" and (path := self.file(name)):
                self.outputs.claims.read(path)
                versions.check_package(path)
                continue
            else:
                layers = [self.map_layer(name)] if kind in ("source", "layer") else self._list(name)
            for path, table in (source_of(layer) for layer in layers if layer is not None):
                if path:
                    self.outputs.claims.read(path, table)
                    versions.check_package(path)

    def _progress(self, done: float) -> None:
        if 100 * done >= self._feedback.progress() + 0.2:
            self._feedback.setProgress(100 * done)

    def _raw(self, name: str) -> Any:
        value = self.parameters.get(name) if self.algorithm.parameterDefinition(name) else None
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext(), None)[0]
        value = compat.plain([value])[0]
        return None if isinstance(value, str) and not value else value

    def has(self, name: str) -> bool:
        return self._raw(name) is not None

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def setting(self, spec: Input) -> Any:
        """A declared input that holds for the whole run."""
        return read_setting(spec, self._raw(spec.name.upper()))

    def settings(self) -> Settings:
        return Settings(self._raw(THRESHOLDS.name.upper()), self.setting(ROUND_UP), self.setting(END_MARGIN))

    def file(self, name: str) -> Path | None:
        if not self.has(name):
            return None
        self.files[name] = Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))
        if not self.files[name].exists():
            raise InputError(tr("{name}: there is no file {path}.", name=name, path=str(self.files[name])))
        return self.files[name]

    def crs(self, name: str) -> QgisCrs | None:
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        return QgisCrs(crs, self.context.transformContext()) if crs.isValid() else None

    def map_layer(self, name: str) -> Any:
        """QGIS's own layer, or None."""
        if not self.has(name):
            return None
        value = self.parameters[name]
        value = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        return self.algorithm.parameterAsLayer({**self.parameters, name: value}, name, self.context)

    def optional(
        self, name: str, inputs: Iterable[Input] = (), expressions: Mapping[str, str] | None = None
    ) -> Layer | None:
        return self.layer(name, inputs, expressions) if self.has(name) else None

    def _list(self, name: str) -> list[Any]:
        is_list = self.has(name) and self.algorithm.parameterDefinition(name).type() == "multilayer"
        return self.algorithm.parameterAsLayerList(self.parameters, name, self.context) if is_list else []

    def layers(self, name: str) -> list[Layer]:
        found = self._list(name)
        return [
            read_layer(layer, layer.name(), self.context.transformContext(), self.log.step(0, 0)) for layer in found
        ]

    def phenomena(self, inputs: Iterable[Input] = ()) -> Layer:
        source = self._source("INPUT")
        check_count(source.sourceName(), source.featureCount())  # before reading them all
        return self.layer("INPUT", inputs)

    def _source(self, name: str) -> Any:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise InputError(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def layer(self, name: str, inputs: Iterable[Input] = (), expressions: Mapping[str, str] | None = None) -> Layer:
        """A layer, with the values that parameters set for the declared `inputs`: fixed, or defined by the data."""
        source, per_row, fixed = self._source(name), dict(expressions or {}), {}
        for spec in inputs:
            value = self.parameters.get(spec.name.upper())
            if isinstance(value, QgsProperty) and value.isActive() and (value.field() or value.expressionString()):
                per_row[spec.name] = value.asExpression()
            elif self.has(spec.name.upper()):
                fixed[spec.name] = self.setting(spec)
        context = self.algorithm.createExpressionContext(self.parameters, self.context, source) if per_row else None
        layer = read_layer(
            source, self._name(name, source), self.context.transformContext(), self.log.step(0, 0.05), per_row, context
        )
        layer.overrides.update(fixed)
        return layer

    def _name(self, parameter: str, source: Any) -> str:
        name, layer = source.sourceName(), self.map_layer(parameter)
        parts = (
            QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) if layer is not None else {}
        )
        if parts.get("path") and (path := Path(parts["path"])).is_file():
            self.files[parameter] = path
            # A layer opened by its path is named after the file, which its neighbours in a GeoPackage share.
            if (
                parts.get("layerName")
                and (not name or name.startswith(path.name.partition(".")[0]))
                and (self.context.project() is None or self.context.project().mapLayer(layer.id()) is None)
            ):
                return parts["layerName"]
        return name or parameter.lower()
