"""Effect Zones: the effect zones of industrial accidents, as a QGIS plugin and a Python package."""

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import is late so that `effectzones.api` works without QGIS."""
    from .plugin.main import Plugin

    return Plugin(iface)
