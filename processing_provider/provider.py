"""The provider."""

from typing import Any

from qgis.core import QgsProcessingProvider

from ..engine.text import tr
from . import about
from .algorithms import all_algorithms


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return about.PROVIDER_ID

    def name(self) -> str:
        return tr("Effect Zones")

    def icon(self) -> Any:
        return about.icon()

    def versionInfo(self) -> str:
        return about.version()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def loadAlgorithms(self) -> None:
        for algorithm in all_algorithms():
            self.addAlgorithm(algorithm)
