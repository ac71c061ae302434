"""What an algorithm declares to Processing: its names, its help and its parameters."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
)

from ...engine.inputs.declarations import Choice, Input, Option
from ...engine.messages.text import Text, fold
from ...engine.operations.declarations import AnyParameter, CadastreParameter, RowInputs
from .. import about, manual
from . import cadastre_parameters, definitions

GROUPS = {
    "study": Text("1. Study"),
    "zones": Text("2. Effect zones"),
    "walls": Text("3. Walls"),
    "planning": Text("4. Hazard levels and exposed assets"),
    "targets": Text("5. Targets and explosives"),
}
_COMMON_KEYWORDS = ("ICPE", "Seveso", "étude de dangers", "EDD", "risque technologique", "effectzones")


class DeclaredAlgorithm(QgsProcessingAlgorithm):
    """The names, help and parameters of an algorithm. `Algorithm` adds how it runs."""

    key: str
    title: Text
    summary: Text
    section: str
    keywords: tuple[str, ...] = ()  # under which the toolbox finds it, in any language
    takes_cadastre = False  # as it is downloaded
    background: Any = None

    def declare(self) -> None:
        raise NotImplementedError

    def paragraphs(self) -> list[object]:
        """The help."""
        return [self.summary]

    def options(self, spec: Choice) -> Sequence[Option]:
        """Those that its dialog offers."""
        return spec.options

    def tags(self) -> list[str]:
        """Also without their accents, which the toolbox does not ignore."""
        words = [*self.keywords, *_COMMON_KEYWORDS]
        unaccented = [fold(word) for word in words if not word.isascii()]
        return list(dict.fromkeys([*words, *unaccented]))

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return str(self.title)

    def group(self) -> str:
        return str(GROUPS[self.section])

    def groupId(self) -> str:
        return self.section

    def icon(self) -> Any:
        return about.icon()

    def shortDescription(self) -> str:
        return str(self.summary)

    def shortHelpString(self) -> str:
        return "\n".join(html.escape(str(paragraph), quote=False) for paragraph in self.paragraphs())

    def helpUrl(self) -> str:
        return manual.page_file(f"algorithms/{self.key}").as_uri()

    def createInstance(self) -> DeclaredAlgorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.specs: dict[str, Input] = {}  # the declared inputs, by parameter
        self.declare()

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        if self.takes_cadastre:
            parameters = cadastre_parameters.with_empty_layers(parameters, context)
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """On the main thread. The user may remove the background from the project while the run goes on."""
        self.background = None
        if self.parameterDefinition("BACKGROUND"):
            layer = self.parameterAsLayer(parameters, "BACKGROUND", context)
            if layer is not None and context.temporaryLayerStore().mapLayer(layer.id()):
                layer.loadDefaultStyle()  # Processing opens a file without it
            self.background = None if layer is None else layer.clone()
        return True

    def add(self, parameter: Any, help_text: object, advanced: bool = False) -> None:
        """A parameter that only Processing has."""
        self.addParameter(definitions.with_help(parameter, help_text, advanced))

    def add_parameters(self, parameters: Iterable[AnyParameter]) -> None:
        """Processing's own parameters, from the engine's declarations."""
        for declared in parameters:
            if isinstance(declared, CadastreParameter):
                self.takes_cadastre = True
            if isinstance(declared, RowInputs):
                for spec in declared.layer.inputs:
                    self._add_input(spec, declared.layer.name)
            elif isinstance(declared, Input):
                self._add_input(declared, None)
            else:
                self.addParameter(definitions.of_parameter(declared))

    def _add_input(self, spec: Input, layer: str | None) -> None:
        self.specs[spec.name.upper()] = spec
        self.addParameter(definitions.of_input(spec, layer))
