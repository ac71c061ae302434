"""The calculations. Nothing here imports qgis."""
