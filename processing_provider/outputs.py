"""The outputs of a run. None touches the user's files until all are ready."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ..engine.faults import InputError
from ..engine.layers import Layer
from ..engine.log import Log
from ..engine.rasters import Raster
from ..engine.text import some, tr
from . import features, geopackage, geotiff, staging
from .crs import native
from .styles import style_layer, style_xml

_SHAPEFILE_NAME, _SHAPEFILE_TEXT = 10, 254
_TABLE_URI = re.compile(r"""ogr:dbname='(.+\.gpkg)' table="([^"]+)".*|(.+\.gpkg)\|layername=([^|]+)""", re.I)


class _LoadStyle(QgsProcessingLayerPostProcessorInterface):
    """Processing opens a result without its saved style."""

    # QGIS keeps only the C++ half: without this, Python would free the half that does the work.
    alive: list[_LoadStyle] = []  # noqa: RUF012

    def __init__(self) -> None:
        super().__init__()
        _LoadStyle.alive[:] = [other for other in _LoadStyle.alive if not sip.isdeleted(other)] + [self]

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        layer.loadDefaultStyle()
        layer.triggerRepaint()


class Outputs(ExitStack):
    def __init__(
        self, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        super().__init__()
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._commits: list[Callable[[], None]] = []
        self.results: dict[str, Any] = {}
        # The files, and layers of GeoPackages, that the run reads or already writes.
        self.reserved: set[tuple[Path, str | None]] = set()

    def _destination(self, name: str) -> str:
        value = self._parameters.get(name)
        value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        return str(value or "")

    def wants(self, name: str) -> bool:
        return self._algorithm.parameterDefinition(name) is not None and bool(self._destination(name))

    def path(self, name: str) -> Path:
        definition, text = self._algorithm.parameterDefinition(name), self._destination(name)
        if text in ("", QgsProcessing.TEMPORARY_OUTPUT):
            text = definition.generateTemporaryDestination()
        path = Path(text).absolute()
        is_file = definition.type() != "folderDestination"
        return path.with_suffix(f".{definition.defaultFileExtension()}") if is_file and not path.suffix else path

    def _stage(self, path: Path, table: str | None = None) -> Path:
        if (key := (path.resolve(), table and table.lower())) in self.reserved:
            raise InputError(
                tr("{path} is also an input or another output of this run: choose another name.", path=str(path))
            )
        self.reserved.add(key)
        return self.enter_context(staging.folder_beside(path)) / path.name

    def file(self, name: str, write: Callable[[Path], None]) -> Path:
        path = self.path(name)
        staged = self._stage(path)
        with staging.writing(path):
            write(staged)
        self._on_commit(path, lambda: staging.move_files(staged.parent, path))
        self.results[name] = str(path)
        return path

    def finally_do(self, action: Callable[[], None]) -> None:
        self._commits.append(action)

    def raster(self, name: str, raster: Raster, log: Log) -> None:
        if self.path(name).suffix.lower() not in (".tif", ".tiff"):
            raise InputError(tr("{name} must be a GeoTIFF file, ending in .tif.", name=name))
        path = self.file(name, lambda staged: geotiff.write(staged, raster, log))
        self._commits.append(lambda: self._load_later(name, str(path), QgsProcessingUtils.LayerHint.Raster))

    def layer(self, name: str, layer: Layer, log: Log) -> None:
        """Nothing is done for an optional output that is not asked for."""
        text = self._destination(name)
        if not text and name != "OUTPUT":
            return
        is_temporary = text in ("", QgsProcessing.TEMPORARY_OUTPUT) or text.startswith("memory:")
        if match := _TABLE_URI.fullmatch(text):
            self._package(name, Path(match[1] or match[3]).absolute(), match[2] or match[4], layer, log)
        elif is_temporary and features.geometry_type(layer) == QgsWkbTypes.Type.Unknown:
            # A layer in memory holds only one kind of geometry.
            path = Path(QgsProcessingUtils.generateTempFilename(f"{layer.schema.kind if layer.schema else name}.gpkg"))
            self._package(name, path, path.stem, layer, log)
        elif is_temporary or re.match(r"\w{2,}:", text):
            self._commits.insert(0, lambda: self._sink(name, layer, log))
        elif (path := self.path(name)).suffix.lower() == ".gpkg":
            self._package(name, path, path.stem, layer, log)
        else:
            _check_format(path, layer, log)
            self.file(name, lambda staged: _write_with_style(staged, layer, log))
            self._commits.append(lambda: self._load_later(name, str(path), QgsProcessingUtils.LayerHint.Vector))

    def _package(self, name: str, path: Path, table: str, layer: Layer, log: Log) -> None:
        staged = self._stage(path, table)
        with staging.writing(path):
            geopackage.write(staged, table, layer, log)

        def commit() -> None:
            shared = path.exists() and path.stat().st_size > 0
            if shared:
                geopackage.adopt(path, staged, table)
            else:
                staging.move_files(staged.parent, path)
            alone = not shared and table == path.stem and sum(file == path.resolve() for file, _ in self.reserved) == 1
            self.results[name] = str(path) if alone else f"{path}|layername={table}"
            self._load_later(name, self.results[name], QgsProcessingUtils.LayerHint.Vector)

        self._on_commit(path, commit)

    def _sink(self, name: str, layer: Layer, log: Log) -> None:
        """A temporary layer, or a database."""
        sink, identifier = self._algorithm.parameterAsSink(
            self._parameters,
            name,
            self._context,
            features.fields_of(layer),
            features.geometry_type(layer),
            native(layer.crs),
        )
        with staging.writing(Path(name)):
            if sink is None:
                raise OSError(self._algorithm.invalidSinkError(self._parameters, name))
            features.fill(sink, layer, log)
            sink.flushBuffer()
        del sink
        if (result := QgsProcessingUtils.mapLayerFromString(identifier, self._context)) is not None:
            style_layer(result, layer)
        self.results[name] = identifier

    def _on_commit(self, path: Path, action: Callable[[], None]) -> None:
        def commit() -> None:
            with staging.writing(path):
                action()

        self._commits.append(commit)

    def _load_later(self, name: str, uri: str, hint: Any) -> None:
        value = self._parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
            title = value.destinationName or self._algorithm.parameterDefinition(name).description()
            details = QgsProcessingContext.LayerDetails(title, value.destinationProject, name, hint)
            self._context.addLayerToLoadOnCompletion(uri, details)
            self._context.layerToLoadOnCompletionDetails(uri).setPostProcessor(_LoadStyle())

    def commit(self) -> dict[str, Any]:
        for commit in self._commits:
            commit()
        return self.results


def _write_with_style(path: Path, layer: Layer, log: Log) -> None:
    features.write_file(path, path.stem, layer, log)
    written = QgsVectorLayer(str(path), "", "ogr", QgsVectorLayer.LayerOptions(loadDefaultStyle=False))
    count = len(list(written.getFeatures())) if written.isValid() else 0
    sip.delete(written)
    if count < len(layer):
        raise OSError(tr("the format would lose features: use .gpkg"))
    path.with_suffix(".qml").write_text(style_xml(layer), encoding="utf-8")


def _check_format(path: Path, layer: Layer, log: Log) -> None:
    driver = QgsVectorFileWriter.driverForExtension(path.suffix.lower())
    if not driver:
        raise InputError(tr("No format is known for {file}: use .gpkg.", file=path.name))
    kind = features.geometry_type(layer)
    if (
        (kind == QgsWkbTypes.Type.Unknown and driver not in ("GeoJSON", "FlatGeobuf", "CSV"))
        or (kind == QgsWkbTypes.Type.NoGeometry and driver == "ESRI Shapefile")
        or (
            layer.crs
            and driver == "GeoJSON"
            and not layer.crs.name.startswith("EPSG:")
            and layer.crs.name != "OGC:CRS84"
        )
    ):
        raise InputError(
            tr("The format of {file} cannot hold this layer's geometry or its CRS: use .gpkg.", file=path.name)
        )
    if driver not in ("ESRI Shapefile", "DBF file", "MapInfo File", "MapInfo MIF"):
        return
    too_long = [
        name
        for name in layer.columns
        if any(isinstance(row[name], str) and len(row[name].encode()) > _SHAPEFILE_TEXT for row in layer.rows)
    ]
    if too_long:
        raise InputError(
            tr(
                "The format of {file} would cut the text of {names} to 254 characters: use .gpkg.",
                file=path.name,
                names=too_long,
            )
        )
    if driver == "ESRI Shapefile" and (cut := [name for name in layer.columns if len(name.encode()) > _SHAPEFILE_NAME]):
        log.warn(tr("A shapefile cuts these names to 10 characters: {names}", names=some(cut)))
