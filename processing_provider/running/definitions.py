"""Processing's definitions of parameters and outputs, from the engine's declarations."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
    QgsPropertyDefinition,
)

from ...engine.inputs.declarations import Choice, Input, Number
from ...engine.messages.text import format_value, tr
from ...engine.operations import declarations as declared
from .. import compat
from ..dialogs import routes
from . import dialog_labels

ANY_GEOMETRY, POLYGONS, _LINES, TABLE = (
    compat.enum(QgsProcessing, "SourceType", f"TypeVector{kind}") for kind in ("AnyGeometry", "Polygon", "Line", "")
)
_SINKS = {"MultiPolygon": POLYGONS, "MultiLineString": _LINES, "any": ANY_GEOMETRY, "": TABLE}


def with_help(definition: Any, help_text: object, advanced: bool = False) -> Any:
    """The same definition, with its help, and flagged if it is advanced."""
    definition.setHelp(str(help_text))
    if advanced:
        compat.set_advanced(definition)
    return definition


def of_parameter(parameter: declared.Parameter | declared.RowValue) -> Any:
    """The definition of a layer, a file, a flag, a text or an expression."""
    if isinstance(parameter, declared.RowValue):
        spec = parameter.spec
        if_not_set = parameter.if_not_set or tr("If not set: the column {name}.", name=spec.name)
        expression = QgsProcessingParameterExpression(spec.name.upper(), str(spec.label), None, parameter.layer, True)
        return with_help(expression, f"{spec.help} {if_not_set}")
    return with_help(_bare_parameter(parameter), parameter.help, parameter.advanced)


def _bare_parameter(parameter: declared.Parameter) -> Any:
    name, label, optional = parameter.name, str(parameter.label), parameter.optional
    if isinstance(parameter, declared.LayerParameter):
        kind = TABLE if isinstance(parameter, declared.TableParameter) else ANY_GEOMETRY
        return QgsProcessingParameterFeatureSource(name, label, [kind], optional=optional)
    if isinstance(parameter, declared.LayerListParameter):
        return QgsProcessingParameterMultipleLayers(name, label, ANY_GEOMETRY, optional=optional)
    if isinstance(parameter, declared.FlagParameter):
        return QgsProcessingParameterBoolean(name, label, parameter.default)
    if isinstance(parameter, declared.TableFileParameter):
        formats = f"{tr('Tables')} (*.csv *.xlsx *.ods *.txt *.tsv);;{tr('All files')} (*.*)"
        return QgsProcessingParameterFile(name, label, optional=optional, fileFilter=formats)
    if isinstance(parameter, declared.SiteFileParameter):
        return QgsProcessingParameterFile(name, label, extension="gpkg", optional=optional)
    if isinstance(parameter, declared.CrsParameter):
        return QgsProcessingParameterCrs(name, label, optional=optional)
    if isinstance(parameter, declared.ColumnParameter):
        return QgsProcessingParameterField(name, label, None, parameter.layer, optional=optional)
    return QgsProcessingParameterString(name, label, optional=optional)


def of_input(spec: Input, layer: str | None) -> Any:
    """The definition of a declared input. That of a `layer` may be left to its columns, or defined by its data."""
    definition = _bare_input(spec, None if layer else spec.default)
    notes = [str(spec.help)]
    default = None if spec.default is None else spec.shown(spec.default)
    if isinstance(spec, Choice) and not dialog_labels.in_the_window():
        # A command line takes the stored values, so the default is named like them, and not by its label.
        notes.append(tr("Values: {values}.", values=spec.written))
        default = next((option.written for option in spec.options if option.value == spec.default), default)
    if layer:
        templates = QgsPropertyDefinition.StandardPropertyTemplate
        template = templates.Double if isinstance(spec, Number) else templates.String
        definition.setIsDynamic(True)
        definition.setDynamicLayerParameterName(layer)
        definition.setDynamicPropertyDefinition(QgsPropertyDefinition(spec.name, str(spec.label), template))
        if spec.default is None:
            notes.append(tr("If not set: the column {name}.", name=spec.name))
        else:
            shown = format_value(default)
            notes.append(tr("If not set: the column {name}, else {default}.", name=spec.name, default=shown))
    return with_help(definition, " ".join(notes), spec.advanced)


def _bare_input(spec: Input, default: Any) -> Any:
    name, label = spec.name.upper(), f"{spec.label} ({spec.unit})" if spec.unit else str(spec.label)
    if isinstance(spec, Number) and routes.current() is routes.Route.TEXT:
        return QgsProcessingParameterString(name, label, dialog_labels.as_typed(default) or None, optional=True)
    if isinstance(spec, Number):
        # The engine checks the range, and says more than QGIS would, so these bounds are wide.
        parameter = QgsProcessingParameterNumber(
            name,
            label,
            QgsProcessingParameterNumber.Type.Double,
            default,
            True,
            min(0.0, spec.low),
            max(spec.high, 1e12),
        )
        parameter.setMetadata({"widget_wrapper": {**routes.metadata(), "decimals": spec.decimals}})
        return parameter
    parameter = QgsProcessingParameterString(name, label, default, optional=True)
    if isinstance(spec, Choice):
        # For QGIS's own list, should ours fail. The engine reads labels like values, in any language. The values follow
        # them, as that list drops what it does not show when it opens a saved model or a past run.
        labels = [str(option.label) for option in spec.options]
        released = [str(option.released_label) for option in spec.options if option.released_label]
        hints = list(dict.fromkeys([*labels, *spec.written, *released]))
        parameter.setMetadata({"widget_wrapper": {**routes.metadata(), "value_hints": hints}})
    return parameter


def destination(output: declared.LayerOutput | declared.RasterOutput | declared.NoteOutput) -> Any:
    """The parameter that says where an output goes."""
    name = output.name
    if isinstance(output, declared.RasterOutput):
        raster = QgsProcessingParameterRasterDestination(name, str(output.label), optional=True, createByDefault=False)
        return with_help(raster, tr("A compressed GeoTIFF. Where sources overlap, it holds the highest value."))
    if isinstance(output, declared.NoteOutput):
        label = str(output.label)
        note = QgsProcessingParameterFileDestination(name, label, "PDF (*.pdf)", optional=True, createByDefault=False)
        return with_help(note, output.help)
    schema = output.schema
    sink = QgsProcessingParameterFeatureSink(
        name, str(schema.title), _SINKS[schema.geometry], optional=name != "OUTPUT", createByDefault=output.by_default
    )
    sink.setMetadata({"schema": schema.kind})
    names = [field.name for field in schema.fields]
    return with_help(sink, tr("Fields: {names}.", names=names) if names else schema.title)


def number_output(output: declared.NumberOutput) -> Any:
    """A number that the run gives back."""
    return QgsProcessingOutputNumber(output.name, str(output.label))
