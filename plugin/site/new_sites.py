"""New site files, as the panel makes them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import shapely
from qgis import processing
from qgis.core import QgsFeatureRequest, QgsProcessingException, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QStandardPaths

from ...engine.geometry.projection import map_crs
from ...engine.messages.errors import InputError
from ...engine.messages.text import current_language, tr
from ...engine.site.content import free_name
from ...processing_provider import about
from ...processing_provider.crs import QgisCrs, native
from ...processing_provider.writing import staging

_LAMBERT_93 = "EPSG:2154"
_DEFAULT_EXTENT = QgsRectangle(699_700, 6_599_800, 700_300, 6_600_200)  # round its origin


def new_path(stem: str = "site", folder: Path | None = None) -> Path:
    """A free path for a site file: in `folder`, or beside the project, or in the user's documents."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = folder or Path(QgsProject.instance().homePath() or Path(documents or Path.home()) / "effectzones")
    with staging.writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        return folder / f"{free_name(f'{stem}-', {path.stem for path in folder.iterdir()})}.gpkg"


def create(stem: str = "site", **parameters: Any) -> Path:
    """Run the algorithm `sitefile` with these parameters, and return the new file's path."""
    try:
        given = {"LANGUAGE": current_language(), "OUTPUT": str(new_path(stem)), **parameters}
        return Path(processing.run(f"{about.PROVIDER_ID}:sitefile", given)["OUTPUT"])
    except QgsProcessingException as error:
        raise InputError(str(error)) from None


def create_empty(canvas: Any, has_map: bool) -> Path:
    """Create an empty site in a CRS that suits the map's view; in Lambert-93 if there is no map."""
    project, crs = QgsProject.instance(), canvas.mapSettings().destinationCrs()
    if not (has_map and crs.isValid()):
        project.setCrs(type(crs)(_LAMBERT_93))
        canvas.setExtent(_DEFAULT_EXTENT)
        return create(CRS=_LAMBERT_93)
    middle = shapely.Point(canvas.center().x(), canvas.center().y())
    return create(CRS=native(map_crs(QgisCrs(crs, project.transformContext()), [middle])))


def _example_layers(**files: str) -> dict[str, QgsVectorLayer]:
    """These files of the examples, by parameter. The cadastre is copied into the site, so that it can be moved."""
    files = {"SITE": "site", "BUILDINGS": "buildings", "PARCELS": "parcels", **files}
    layers = {
        parameter: QgsVectorLayer(str(about.ROOT / "examples" / f"{name}.geojson"), parameter.lower(), "ogr")
        for parameter, name in files.items()
    }
    for name in ("BUILDINGS", "PARCELS"):
        layers[name] = layers[name].materialize(QgsFeatureRequest())
    return layers


def create_practice_site() -> Path:
    """Create a site that has a boundary, a cadastre and three marked places, for the guides to build on."""
    return create(
        tr("practice"),
        KIND="edd",
        PEOPLE="habitants",
        POLYGONS="buildings",
        TITLE=tr("Example: a fictional site"),
        CREDIT=tr("fictional site and cadastre"),
        **_example_layers(SOURCES="practice/places"),
    )


def create_example() -> Path:
    """Create the example site, from its table and its plan."""
    folder, layers = about.ROOT / "examples", _example_layers(SOURCES="sources", WALLS="walls")
    return create(
        tr("example"),
        TABLE=str(folder / "phenomena.csv"),
        PEOPLE="habitants",
        POLYGONS="buildings",
        TITLE=tr("Example: a fictional site"),
        CREDIT=tr("fictional site and cadastre"),
        **layers,
    )


def create_equipment_example() -> Path:
    """Create the example of an ammonia plant and an LPG depot, whose accidents all follow from its equipment."""
    folder = about.ROOT / "examples" / "equipment"
    files = [*folder.glob("*.geojson"), *folder.glob("*.csv")]
    layers = {file.stem.upper(): QgsVectorLayer(str(file), file.stem, "ogr") for file in files}
    layers["BUILDINGS"] = layers["BUILDINGS"].materialize(QgsFeatureRequest())
    return create(
        tr("example"),
        KIND="edd",
        PEOPLE="habitants",
        POLYGONS="buildings",
        TITLE=tr("Example: ammonia and LPG, with fictional frequencies"),
        CREDIT=tr("fictional site and frequencies"),
        **layers,
    )
