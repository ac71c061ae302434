"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField, QgsLabeling, QgsProcessingParameterDefinition, QgsTextFormat, QgsWkbTypes
from qgis.PyQt import QtCore
from qgis.PyQt.QtGui import QColor, QFont, QFontDatabase

_VARIANTS = {
    str: ("String", "QString"),
    float: ("Double", "Double"),
    int: ("LongLong", "LongLong"),
    bool: ("Bool", "Bool"),
}
_FAMILIES = ("Arial", "Liberation Sans", "DejaVu Sans")


def enum(owner: type, scope: str, name: str) -> Any:
    """An enum member, looked up in `owner.scope` and then in `owner`, as its place depends on the QGIS version."""
    member = getattr(getattr(owner, scope, None), name, None)
    return getattr(owner, name) if member is None else member


POINTS, LINES, AREAS = (enum(QgsWkbTypes, "GeometryType", f"{kind}Geometry") for kind in ("Point", "Line", "Polygon"))


def field(name: str, kind: type) -> QgsField:
    """A QGIS field for values of a Python type."""
    old, new = _VARIANTS[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QtCore.QMetaType.Type, new))
    return QgsField(name, getattr(QtCore.QVariant, old))


def plain(values: list[Any]) -> list[Any]:
    """Attributes with None for NULL, which QGIS 3 gives as an empty QVariant."""
    return [None if type(value) is QtCore.QVariant else value for value in values]


def set_advanced(parameter: QgsProcessingParameterDefinition) -> None:
    """Flag a parameter as advanced."""
    parameter.setFlags(parameter.flags() | enum(QgsProcessingParameterDefinition, "Flag", "FlagAdvanced"))


def set_required(parameter: QgsProcessingParameterDefinition) -> None:
    """Take away a parameter's flag of being optional."""
    parameter.setFlags(parameter.flags() & ~enum(QgsProcessingParameterDefinition, "Flag", "FlagOptional"))


def font(points: float, bold: bool = False) -> QFont:
    """The font of maps and documents, at a size in points."""
    known = (QFontDatabase if QtCore.QT_VERSION >= 0x060000 else QFontDatabase()).families()
    result = QFont(next((family for family in _FAMILIES if family in known), QFont().family()))
    result.setPointSizeF(points)
    result.setBold(bold)
    # With a ligature, a search of the PDF file would not find "effets".
    result.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # slow, and of no use on paper
    return result


def text_format(points: float, bold: bool = False, colour: str = "#222222") -> QgsTextFormat:
    """A text format in the font of maps, at a size in points."""
    result = QgsTextFormat()
    result.setFont(font(points, bold))
    result.setSize(points)
    result.setColor(QColor(colour))
    return result


def set_legend_font(legend: Any, component: Any, points: float, bold: bool = False) -> None:
    """Set the font of one component of a legend, at a size in points."""
    style = legend.rstyle(component)
    if hasattr(style, "setTextFormat"):
        style.setTextFormat(text_format(points, bold))
    else:
        style.setFont(font(points, bold))


def legend_font(legend: Any, component: Any) -> QFont:
    """The font of one component of a legend."""
    style = legend.style(component)
    return style.textFormat().toQFont() if hasattr(style, "textFormat") else style.font()


def scale_legend_font(legend: Any, component: Any, factor: float) -> None:
    """Multiply the font size of one component of a legend."""
    style = legend.rstyle(component)
    if hasattr(style, "setTextFormat"):
        text = QgsTextFormat(style.textFormat())
        text.setSize(text.size() * factor)
        style.setTextFormat(text)
    else:
        smaller = style.font()
        smaller.setPointSizeF(smaller.pointSizeF() * factor)
        style.setFont(smaller)


def set_label_font(label: Any, points: float, bold: bool, colour: str) -> None:
    """Set the font of a layout label, at a size in points."""
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(text_format(points, bold, colour))
    else:
        label.setFont(font(points, bold))
        label.setFontColor(QColor(colour))


def set_legend_spacing(legend: Any, mm: float) -> None:
    """Set a legend's line spacing in mm before QGIS 3.30. Later versions take it from the font."""
    if Qgis.QGIS_VERSION_INT < 33000:
        legend.setLineSpacing(mm)


def credit(layer: Any) -> str:
    """The attribution in a layer's properties."""
    attribution = (layer.serverProperties() if Qgis.QGIS_VERSION_INT >= 33800 else layer).attribution()
    return attribution or ", ".join(layer.metadata().rights())


def holds_objects(field: QgsField) -> bool:
    """Whether it is a JSON column."""
    kinds = QtCore.QMetaType.Type.QVariantMap if Qgis.QGIS_VERSION_INT >= 33800 else getattr(QtCore.QVariant, "Map")  # noqa: B009
    return field.type() == kinds


def on_line() -> Any:
    """The flags of a label that is written over its line."""
    if Qgis.QGIS_VERSION_INT >= 33200:
        return Qgis.LabelLinePlacementFlags(Qgis.LabelLinePlacementFlag.OnLine)
    return QgsLabeling.LinePlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
