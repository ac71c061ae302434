"""The selected zones stand out on the screen, and never on paper."""

import pytest
from desks import open_desk
from effectzones.engine.messages.log import Log
from effectzones.engine.planning.verdicts import merged
from effectzones.engine.remedies.layout import check_layout
from effectzones.engine.site.site_layout import layout_of
from effectzones.plugin.site.result_layers import ResultLayers
from effectzones.plugin.site.zone_focus import focus_zones, in_focus
from qgis.core import (
    QgsGeometry,
    QgsLayout,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize

X, Y = 700_000, 6_600_000


def area(west, south, east, north):
    return QgsGeometry.fromRect(QgsRectangle(X + west, Y + south, X + east, Y + north))


@pytest.fixture
def desk(tmp_path):
    yield from open_desk(tmp_path)


def add_two_cells(desk):
    desk.site.add("sources_polygons", {"source": "H"}, area(0, 0, 60, 25))
    cells = {"cells": "2", "storage_m": "8", "materials": "PE", "divider_m": "10", "proba": "C"}
    desk.site.add("warehouses", {"id": "W", "source": "H", **cells})
    desk.settle()


def on_screen(layer):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent())
    settings.setOutputSize(QSize(200, 200))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def on_paper(layer):
    layout = QgsLayout(QgsProject.instance())
    layout.initializeDefaults()
    frame = QgsLayoutItemMap(layout)
    frame.setRect(0, 0, 200, 200)
    frame.setLayers([layer])
    frame.setCrs(layer.crs())
    frame.zoomToExtent(layer.extent())
    layout.addLayoutItem(frame)
    return QgsLayoutExporter(layout).renderPageToImage(0, dpi=30)


def test_a_warehouse_shows_its_largest_fire_on_the_screen_and_all_on_paper(desk):
    add_two_cells(desk)
    state, shown = desk.updater.state, ResultLayers(desk.site)
    assert in_focus(state, []) == {"W-C1+C2"} and in_focus(state, ["W-C1"]) == {"W-C1"}
    shown.follow(desk.updater)
    zones = shown.layers["zones"]
    zones.setLabelsEnabled(False)
    screen, paper = on_screen(zones), on_paper(zones)
    focus_zones(zones, {"W-C1"}, 3)
    assert on_screen(zones) != screen and on_paper(zones) == paper
    focus_zones(zones, set(state.ids), 3)
    assert on_screen(zones) == screen
    shown.remove_results()


def test_the_fires_of_a_warehouse_leave_the_site_in_one_sentence(desk):
    desk.site.add("site", {}, area(-200, -200, 65, 200))
    add_two_cells(desk)
    state = desk.updater.state
    verdicts = check_layout(layout_of(state.site, state.settings, None), Log(), None)
    overruns = [own for own in verdicts if (own.rule, own.status) == ("site", "breached")]
    assert len(merged(overruns, {})) == 2
    (finding,) = merged(overruns, state.accidents.warehouses.parents)
    assert (finding.phenomena, finding.shorter) == (["W-C1+C2"], ["W-C2"])
