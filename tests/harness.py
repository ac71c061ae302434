"""What the tests share: making layers, running algorithms through Processing, and reading what they give."""

import re
import subprocess
import unicodedata
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from effectzones.processing_provider import compat
from osgeo import gdal
from qgis import processing
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant
from qgis.PyQt.QtGui import QImage

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
# On its central meridian, this CRS is true to scale: metres in a test are metres on the ground.
LOCAL = "PROJ:+proj=tmerc +lat_0=0 +lon_0=3 +k=1 +x_0=0 +y_0=-5200000 +datum=WGS84 +units=m +no_defs"
GEOD = pyproj.Geod(ellps="WGS84")


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} is public data that is kept outside the project, in ../shared")
    return path


def layer(features, crs=LOCAL, name="sources"):
    """From (geometry, attributes) pairs. A geometry is shapely's, WKT, (x, y), or None."""
    shapes = [_geometry(geometry) for geometry, _ in features]
    kinds = {shape.asWkt().split(" (")[0].replace(" ", "") for shape in shapes if shape}
    bare = {kind.replace("Multi", "") for kind in kinds}
    kind = (
        "None"
        if not kinds
        else kinds.pop()
        if len(kinds) == 1
        else f"Multi{bare.pop()}"
        if len(bare) == 1
        else "Unknown"
    )
    types = {}
    for _, attributes in features:
        for key, value in attributes.items():
            types.setdefault(key, set()).update([type(value)] if value is not None else [])
    result = _mixed_layer(name) if kind == "Unknown" else QgsVectorLayer(kind, name, "memory")

    kinds = {
        key: str if str in found or not found else float if float in found else found.pop()
        for key, found in types.items()
    }
    result.dataProvider().addAttributes([compat.field(key, kind) for key, kind in kinds.items()])
    result.updateFields()
    added = []
    for shape, (_, attributes) in zip(shapes, features):
        feature = QgsFeature(result.fields())
        for key in (key for key, value in attributes.items() if value is not None):
            feature[key] = kinds[key](attributes[key])
        if shape:
            feature.setGeometry(shape)
        added.append(feature)
    assert result.dataProvider().addFeatures(added)[0]
    result.setCrs(QgsCoordinateReferenceSystem(crs or ""))
    return result


def _mixed_layer(name):
    """A layer in memory holds only one kind of geometry."""
    path = QgsProcessingUtils.generateTempFilename("mixed.gpkg")
    package = gdal.GetDriverByName("GPKG").Create(path, 0, 0, 0, gdal.GDT_Unknown)
    package.CreateLayer(name)
    del package
    return QgsVectorLayer(path, name, "ogr")


def _geometry(geometry):
    if isinstance(geometry, tuple):
        geometry = shapely.Point(geometry)
    if isinstance(geometry, str):
        return QgsGeometry.fromWkt(geometry)
    if geometry is None:
        return None
    result = QgsGeometry()
    result.fromWkb(geometry.wkb)
    return result


def one(geometry=(0, 0), crs=LOCAL, **attributes):
    return layer([(geometry, {"id": "P", **attributes})], crs)


def wall(*points, height, **attributes):
    return shapely.LineString(points), {"height": height, **attributes}


def walls(*features):
    return layer(features, name="walls")


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__(False)
        self.infos, self.warnings, self.errors = [], [], []

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatal=False):
        self.errors.append(text)


class Results(dict):
    log = warnings = ""


def run(algorithm, feedback=None, **parameters):
    feedback, context = feedback or Feedback(), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    parameters = {
        "OUTPUT": "TEMPORARY_OUTPUT",
        **{k: str(v) if isinstance(v, Path) else v for k, v in parameters.items()},
    }
    results = Results(processing.run(f"effectzones:{algorithm}", parameters, feedback=feedback, context=context))
    results.log, results.warnings = "\n".join(feedback.infos + feedback.warnings), "\n".join(feedback.warnings)
    return results


def refusal(algorithm, **parameters):
    with pytest.raises(QgsProcessingException) as caught:
        run(algorithm, **parameters)
    assert "Traceback" not in str(caught.value)
    return str(caught.value)


def rows(source):
    """Each feature as a dict, with its shapely geometry under "geometry"."""
    source = QgsVectorLayer(str(source), "", "ogr") if isinstance(source, (str, Path)) else source
    assert source.isValid()
    return [
        {
            **{
                name: None if isinstance(value, QVariant) else value
                for name, value in zip(source.fields().names(), feature.attributes())
            },
            "geometry": shapely.from_wkb(bytes(feature.geometry().asWkb())) if feature.hasGeometry() else None,
        }
        for feature in source.getFeatures()
    ]


def output(algorithm, **parameters):
    return rows(run(algorithm, **parameters)["OUTPUT"])


def distances(algorithm, **parameters):
    """The distance of each zone, round a point unless INPUT is given."""
    return {row["zone"]: row["distance_m"] for row in output(algorithm, **{"INPUT": one(), **parameters})}


def whole(algorithm, **parameters):
    return {row["zone"]: row["geometry"] for row in output(algorithm, RINGS=False, **parameters)}


def raster(path):
    """Its values, and the x and y of each cell's centre."""
    file = gdal.Open(str(path))
    west, size, _, north, _, _ = file.GetGeoTransform()
    values = np.frombuffer(file.ReadRaster(), dtype=np.float32).reshape(file.RasterYSize, file.RasterXSize)
    x, y = np.meshgrid(
        west + size * (np.arange(values.shape[1]) + 0.5), north - size * (np.arange(values.shape[0]) + 0.5)
    )
    return values, x, y


def legend(styled):
    return [rule.label() for rule in styled.renderer().rootRule().children()]


def pdf_pages(path):
    """The text of each page, its white space made plain."""
    text = subprocess.run(["pdftotext", "-raw", str(path), "-"], capture_output=True, text=True, check=True).stdout
    text = re.sub("[\ufb00-\ufb04]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def pixels(path, page=1):
    """A PNG file, or a page of a PDF file, as rows of (red, green, blue)."""
    data = (
        Path(path).read_bytes()
        if str(path).endswith(".png")
        else subprocess.run(
            ["pdftoppm", "-r", "40", "-f", str(page), "-l", str(page), "-png", str(path)],
            capture_output=True,
            check=True,
        ).stdout
    )
    image = QImage.fromData(data).convertToFormat(QImage.Format.Format_RGBA8888)
    return (
        np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
        .reshape(image.height(), -1, 4)[..., :3]
        .astype(int)
    )


def example(**more):
    layers = {
        name.upper(): EXAMPLES / f"{name}.geojson" for name in ("sources", "walls", "site", "parcels", "buildings")
    }
    return {"TABLE": EXAMPLES / "phenomena.csv", **layers, **more}
