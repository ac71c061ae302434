"""The tests run in real QGIS."""

from checkout import start_qgis

start_qgis()
