"""The example: a fictional site, ready for `study`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateTransform, QgsProject, QgsVectorLayer

from ..engine.messages.log import Log
from ..engine.messages.text import current_language, tr
from ..processing_provider import about
from ..processing_provider.reading.layers import read_layer
from ..processing_provider.styles import style_layer


def load_example(iface: Any) -> dict[str, Any]:
    """Add its layers to the project, and give the parameters that run it."""
    folder, project = about.ROOT / "examples", QgsProject.instance()
    was_empty = not project.mapLayers()
    group = project.layerTreeRoot().insertGroup(0, tr("Example: a fictional site"))
    parameters: dict[str, Any] = {
        "TABLE": str(folder / "phenomena.csv"),
        "PEOPLE": "habitants",
        "POLYGONS": "buildings",
        "LANGUAGE": current_language(),
        "TITLE": tr("Example: a fictional site"),
        "CREDIT": tr("fictional site and cadastre"),
    }
    titles = {
        "sources": tr("Sources"),
        "walls": tr("Walls"),
        "site": tr("Site"),
        "buildings": tr("Buildings"),
        "parcels": tr("Parcels"),
    }
    for name, title in titles.items():
        layer = QgsVectorLayer(str(folder / f"{name}.geojson"), title, "ogr")
        layer.setReadOnly(True)
        style_layer(
            layer,
            read_layer(layer, title, project.transformContext(), Log()),
            "phenomena" if name == "sources" else name,
        )
        group.addLayer(project.addMapLayer(layer, False))
        parameters[name.upper()] = layer.id()
    if was_empty:
        project.setCrs(layer.crs())
    canvas = iface.mapCanvas()
    transform = QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), project)
    canvas.setExtent(transform.transformBoundingBox(layer.extent()))
    canvas.refresh()
    return parameters
