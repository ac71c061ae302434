"""One run of an algorithm: its parameters as the engine wants them, its log and its outputs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...engine.geometry.layers import Field, Layer
from ...engine.inputs.declarations import Input, Number, read_setting
from ...engine.messages.errors import InputError, check_count
from ...engine.messages.log import Log
from ...engine.messages.remarks import Limitation, Remark
from ...engine.messages.text import fold, short_list, tr
from ...engine.reading import site_plans
from ...engine.reading.common_columns import PROBA
from ...engine.sources.settings import Settings
from .. import compat
from ..crs import QgisCrs
from ..reading import containers, versions
from ..reading.layers import read_layer
from ..site import outdated_layers, stored_settings
from ..writing.file_claims import source_of
from ..writing.outputs import Outputs
from . import cadastre_parameters, dialog_labels
from .declared_algorithm import DeclaredAlgorithm
from .panel_feedback import PanelFeedback

_SOURCES = ("INPUT", "SOURCES", "MORE_SOURCES")
_SUBJECTS = ("SITE_FILE", "TABLE", "INPUT", "AFTER")


class Job:
    def __init__(
        self,
        algorithm: DeclaredAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        panel: PanelFeedback | None = None,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._feedback, self.panel = feedback, panel
        self.limitations: list[Remark] = []  # what was left out of the inputs as they were read
        self.log = Log(
            feedback.pushInfo,
            feedback.pushWarning,
            self._progress,
            feedback.isCanceled,
            on_remark=self._keep_limitation,
        )
        self.outputs = Outputs(algorithm, parameters, context, self.log)
        self.files: dict[str, Path] = {}  # those behind the inputs that were read, by parameter
        self._names: dict[str, str] = {}  # of the files and layers that were read, by parameter

    def _keep_limitation(self, remark: Remark) -> None:
        if isinstance(remark.text, Limitation) and not remark.subject:
            self.limitations.append(remark)

    def claim_inputs(self) -> None:
        """No output may then replace one. A file of a later format is refused, as is a panel's out-of-date layer."""
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if name == "BACKGROUND":
                layers = [self.algorithm.background]
            elif kind == "file" and (path := self.file(name)):
                self.outputs.claims.read(path)
                versions.check_package(path)
                continue
            elif (
                name in cadastre_parameters.PARAMETERS
                and (path := self.path(name))
                and cadastre_parameters.is_download(path)
            ):
                for file in path.rglob("*") if path.is_dir() else [path]:
                    self.outputs.claims.read(file)
                continue
            else:
                layers = [self.map_layer(name)] if kind in ("source", "layer") else self._list(name)
            for layer in (layer for layer in layers if layer is not None):
                outdated_layers.check_panel_layer(layer)
                path, table = source_of(layer)
                if path:
                    self.outputs.claims.read(path, table)
                    versions.check_package(path)
                    if warning := outdated_layers.dossier_warning(path):
                        self.log.warn(warning)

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
        value = self._raw(name := spec.name.upper())
        if isinstance(value, str) and isinstance(spec, Number) and dialog_labels.in_the_window():
            try:
                value = dialog_labels.read_typed(spec, value)
            except InputError as error:
                raise InputError(
                    tr("{column} = “{value}”: {problem}", column=name, value=value, problem=error)
                ) from None
        return read_setting(spec, value)

    def subject(self) -> str:
        """What the results are named after."""
        return next((self._names[name] for name in _SUBJECTS if name in self._names), "")

    def settings(self) -> Settings:
        return Settings.read(self.setting)

    def file(self, name: str) -> Path | None:
        if not self.has(name):
            return None
        self.files[name] = Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))
        if not self.files[name].exists():
            raise InputError(tr("{name}: there is no file {path}.", name=name, path=str(self.files[name])))
        self._names[name] = self.files[name].stem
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
        for layer in found:
            self.warn_of_several_layers(layer)
        transforms, log = self.context.transformContext(), self.log.step(0, 0)
        return [read_layer(layer, layer.name(), transforms, log, is_source=self._is_source(name)) for layer in found]

    def _is_source(self, name: str) -> bool:
        """Whether a parameter gives the ground of sources or zones. The lines of `targetrisk` are routes."""
        return name in _SOURCES and self.algorithm.name() != "targetrisk"

    def _is_selection(self, name: str) -> bool:
        value = self.parameters[name]
        if not isinstance(value, QgsProcessingFeatureSourceDefinition):
            return False
        return bool(value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", ""))

    def phenomena(self, inputs: Iterable[Input] = (), tables: Iterable[str] = ()) -> Layer:
        """INPUT, as `layer` reads it. Too many rows are refused before any is read."""
        source = self._source("INPUT")
        check_count(source.sourceName(), source.featureCount())
        return self.layer("INPUT", inputs, tables=tables)

    def path(self, name: str) -> Path | None:
        return cadastre_parameters.bare_path(self._raw(name), self.context)

    def tables(self, name: str, patterns: Iterable[str]) -> list[str]:
        """The layers of a file given by its path alone that fit the first pattern that any fits."""
        names = containers.layer_names(path) if (path := self.path(name)) else []
        return next(filter(None, ([n for n in names if re.search(wanted, fold(n))] for wanted in patterns)), [])

    def warn_of_several_layers(self, layer: Any, is_path: bool = False) -> None:
        """QGIS opens the first layer of a file that has several, without a word."""
        if layer is None or layer.providerType() != "ogr" or re.search(r"\|layer(name|id)=", layer.source()):
            return
        path = source_of(layer)[0] or Path(layer.source().partition("|")[0])  # a folder is a source too
        if not path.exists():
            return
        if len(names := containers.layer_names(path)) < 2:
            return
        values = {"file": path.name, "names": short_list(names, 30)}
        # A GeoPackage gains layers as results are written to it, and its first stays the same.
        if is_path and path.suffix.lower() != ".gpkg":
            raise InputError(
                tr(
                    "{file} has several layers: {names}. Add the right one to the project and choose it, or write "
                    "|layername= and its name after the path.",
                    **values,
                )
            )
        self.log.warn(
            tr(
                "{file} has several layers, and only the first is read: {names}. To choose, add the right one to the "
                "project, or write |layername= and its name after the path.",
                **values,
            )
        )

    def _source(self, name: str) -> Any:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise InputError(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def layer(
        self,
        name: str,
        inputs: Iterable[Input] = (),
        expressions: Mapping[str, str] | None = None,
        tables: Iterable[str] = (),
    ) -> Layer:
        """A layer, with the values that parameters set for the declared `inputs`: fixed, or defined by the data.

        Of a file given by its path alone, those layers are read together that `self.tables` finds with `tables`.
        """
        source, per_row, fixed = self._source(name), dict(expressions or {}), {}
        for spec in inputs:
            value = self.parameters.get(spec.name.upper())
            if isinstance(value, QgsProperty) and value.isActive() and (value.field() or value.expressionString()):
                per_row[spec.name] = value.asExpression()
            elif self.has(spec.name.upper()):
                fixed[spec.name] = self.setting(spec)
                if spec is PROBA:  # as typed: a frequency is printed beside its class
                    fixed[spec.name] = self._raw(spec.name.upper())
        context = self.algorithm.createExpressionContext(self.parameters, self.context, source) if per_row else None
        title, own, path = self._name(name, source), self.map_layer(name), self.path(name)
        self._names[name] = title
        transforms, log = self.context.transformContext(), self.log.step(0, 0.05)
        read = partial(read_layer, transforms=transforms, log=log, expressions=per_row, context=context)
        read = partial(read, is_source=self._is_source(name))
        chosen = self.tables(name, tables) if tables else []
        opened = [QgsVectorLayer(f"{own.source()}|layername={table}") for table in chosen]
        if path and chosen and all(part.isValid() for part in opened):
            self.outputs.claims.read(path)
            self.log.info(tr("{file}: layers read: {names}", file=path.name, names=short_list(chosen, 30)))
            others = [table for table in containers.layer_names(path) if table not in chosen]
            if others:
                self.log.warn(
                    tr(
                        "{file}: these layers are not read: {names}. To read one, add it to the project and choose it.",
                        file=path.name,
                        names=short_list(others, 30),
                    )
                )
            layer = _together(title, [read(part, table) for part, table in zip(opened, chosen)])
        else:
            self.warn_of_several_layers(own, path is not None)
            layer = read(source, title, origin=own, is_selection=self._is_selection(name))
        if own is not None and own.subsetString():
            self._check_filter(name, layer)
        layer.overrides.update(fixed)
        return layer

    def _check_filter(self, parameter: str, layer: Layer) -> None:
        """A filter is often set only to look at a layer, and then forgotten. One on zones may be meant."""
        if parameter == "ZONING":
            raise InputError(tr("A filter hides part of the zoning {layer}. Remove it.", layer=layer.name))
        if {"effect", "intensity"} <= set(layer.columns):
            self.log.warn(
                tr(
                    "A filter hides zones of {layer}, and they do not count. If it is not meant, remove it.",
                    layer=layer.name,
                )
            )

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
                is_copy = str(path) == str(self.parameters.get("SITE_FILE"))
                return stored_settings.copy_title(parts["layerName"]) if is_copy else parts["layerName"]
        return name or parameter.lower()


def _together(name: str, parts: list[Layer]) -> Layer:
    """With the name of each row's layer in a column `layer`, where the row has none of its own."""
    layer = site_plans.concatenate_layers(name, parts) if len(parts) > 1 else replace(parts[0], name=name)
    column = next((column for column in layer.columns if column.lower() == "layer"), None)
    for row, origin in zip(layer.rows, (part.name for part in parts for _ in part.rows)):
        row[column or "layer"] = row.get(column or "layer") or origin
    layer.fields = layer.fields if column else [*layer.fields, Field("layer")]
    layer.overrides = {key: [value for part in parts for value in part.overrides[key]] for key in parts[0].overrides}
    return layer
