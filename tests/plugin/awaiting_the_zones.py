"""Run by the QGIS program: raises a wall, and looks at the window while the solver is held back."""

import os
import sys
import threading

sys.path.insert(0, os.environ["EZ_TESTS"])
from gestures import click, key_in, select
from qgis import processing
from qgis.core import QgsProcessingException, QgsRectangle
from screen import FOLDER, iface, panel, play, report, settle, shoot, wait, window


def module(name):
    return sys.modules[f"effectzones.{name}"]


def outlines():
    return {feature["phenomenon"]: feature.geometry() for feature in layers()["provisional"].getFeatures()}


def layers():
    return panel().result_layers.layers


def open_a_site():
    window().show_panel().attach(FOLDER / "site.gpkg")
    settle()
    iface.mapCanvas().setDestinationCrs(panel().site.crs)
    iface.mapCanvas().setExtent(QgsRectangle(699_950, 6_599_950, 700_110, 6_600_080))
    select(("walls", 0))


def raise_the_wall():
    drawing, may_solve = module("engine.zones.zone_drawing"), threading.Event()
    solve = drawing.solve
    drawing.solve = lambda *given: may_solve.wait(100) and solve(*given)
    field = panel().editor.form.fields["height"]
    click(field)
    field.selectAll()
    key_in("7")
    wait(lambda: "provisional" in layers(), 30)
    shoot(iface.mainWindow(), "provisional")
    shown = outlines()
    report["outlines"], report["remark"] = sorted(shown), panel().status.remarks.text()
    report["line"] = panel().list.topLevelItem(0).text(2)
    printing = module("plugin.outputs.map_printing")
    report["printed"] = [
        str(printing.print_map(panel().site, panel().updater, is_current, iface.mapCanvas(), panel().log))
        for is_current in (True, False)
    ]
    try:
        processing.run("effectzones:tnt", {"INPUT": layers()["provisional"], "MASS_KG": 1, "OUTPUT": "memory:"})
    except QgsProcessingException as error:
        report["refusal"] = str(error)
    may_solve.set()
    settle()
    zones = [zone for zone in layers()["zones"].getFeatures() if zone["phenomenon"] in shown]
    report["inside"] = [shown[zone["phenomenon"]].contains(zone.geometry()) for zone in zones]
    report["left"] = [sorted(outlines()), panel().status.remarks.text()]
    shoot(iface.mainWindow(), "solved")
    panel().tools["save"].trigger()


play(open_a_site, raise_the_wall)
