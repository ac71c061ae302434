"""From QGIS's layers and the user's files to the engine."""
