"""Run by the QGIS program itself: a site is opened in a project that already has a layer, and a CRS or none."""

import os
import sys

from qgis.core import QgsCoordinateReferenceSystem, QgsProject

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import iface, panel, play, report, settle, wait, window

report.update({"crs": {}, "in view": []})


def open_over(name):
    project, canvas = QgsProject.instance(), iface.mapCanvas()
    project.setCrs(QgsCoordinateReferenceSystem(name))
    panel().files.open(panel().site.path)
    settle()
    wait()
    report["crs"][name] = project.crs().authid()
    boundary = panel().site.layers["site"]
    report["in view"].append(
        canvas.extent().contains(canvas.mapSettings().layerExtentToOutputExtent(boundary, boundary.extent()))
    )


def open_three_times():
    iface.addVectorLayer("LineString?crs=EPSG:2154", "plan", "memory")
    window().actions["practice"].trigger()
    wait(lambda: panel() and panel().site, 60)
    settle()
    for name in ("EPSG:4326", "none", "EPSG:3948"):
        open_over(name)


play(open_three_times)
