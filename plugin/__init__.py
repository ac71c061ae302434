"""What lives in the QGIS window: the menu, the toolbar and the map tool."""
