"""What a first warehouse needs of the panel: its domino table, its set-back and its mixture."""

import pytest
import shapely
from desks import open_desk, wait_for_pool
from dossiers import table
from effectzones.engine.site.proposals import Proposer
from effectzones.plugin.panel.mixture_dialog import MixtureDialog
from effectzones.plugin.site.live_findings import LiveFindings
from harness import run
from qgis.core import QgsFeatureRequest, QgsGeometry, QgsVectorLayer
from shapely import affinity


@pytest.fixture
def desk(tmp_path):
    yield from open_desk(tmp_path)


def placed(shape):
    turned = affinity.rotate(shape, 26, origin=(0, 0))
    return QgsGeometry.fromWkt(affinity.translate(turned, 700_000, 6_600_000).wkt)


def add_hall(desk, **cells):
    desk.site.add("sources_polygons", {"source": "W"}, placed(shapely.box(0, 0, 60, 15)))
    desk.site.add("warehouses", {"id": "W", "source": "W", "storage_m": "6", "materials": "PE", "proba": "C", **cells})


def test_the_domino_targets_of_a_warehouse_are_its_cells_that_do_not_burn_yet(desk, tmp_path):
    add_hall(desk, cells="3", divider_m="6", smoke="true", aegl="true")
    desk.site.add("sources_points", {"source": "Yard"}, placed(shapely.Point(30, -10)))
    radii = {"effect": "thermal", "sels": "60", "sel": "70", "sei": "80", "proba": "C"}
    desk.site.add("phenomena", {"id": "Yard", "source": "Yard", **radii})
    desk.site.save()
    run("study", SITE_FILE=desk.site.path, OUTPUT=str(tmp_path / "d"))
    reached = {}
    for link in table(tmp_path / "d", "domino"):
        reached.setdefault(link["phenomenon"], set()).add(link["target"])
    assert reached["Yard"] == {"W-C1", "W-C2", "W-C3"}
    assert reached["W-C2"] == {"W-C1", "W-C3", "Yard"}
    assert reached["W-C1+C2"] == {"W-C3", "Yard"}
    assert reached["W-C1+C2+C3"] == {"Yard"}


def test_the_maps_hatch_each_cell_of_a_warehouse_once(desk, tmp_path):
    add_hall(desk, cells="3", divider_m="6", smoke="true", aegl="true")
    desk.site.add("sources_polygons", {"source": "Yard"}, placed(shapely.box(5, 5, 10, 10)))
    desk.site.add("phenomena", {"id": "Yard", "source": "Yard", "effect": "thermal", "sei": "20", "proba": "C"})
    desk.site.save()
    run("study", SITE_FILE=desk.site.path, OUTPUT=str(tmp_path / "d"))
    sources = QgsVectorLayer(f"{tmp_path / 'd/study.gpkg'}|layername=phenomena_polygons", "", "ogr")
    (rule,) = sources.renderer().rootRule().children()
    hatched = sources.getFeatures(QgsFeatureRequest().setFilterExpression(rule.filterExpression() or "TRUE"))
    assert sorted(feature["id"] for feature in hatched) == ["W-C1", "W-C2", "W-C3", "Yard"]


def test_a_set_back_names_the_warehouse_that_moves(desk):
    add_hall(desk, cells="2", divider_m="8")
    desk.site.add("site", {}, placed(shapely.box(-200, -8, 260, 200)))
    live = LiveFindings(desk.site, desk.updater)
    desk.settle()
    live.search(lambda proposer: Proposer.least_move(proposer, "W-C1"))
    desk.settle()
    wait_for_pool()
    live.stop()
    assert live.proposal.sentence.startswith("W: a move of")


def test_a_mixture_is_typed_from_its_first_material():
    dialog = MixtureDialog("", None)
    assert dialog.focusWidget() is dialog.rows[0][0]


def test_the_list_shows_all_five_distances_of_a_magazine(desk):
    desk.site.add("sources_points", {"source": "B"}, placed(shapely.Point(0, 0)))
    desk.site.add("phenomena", {"id": "B", "source": "B", "model": "pyro", "division": "1.1", "mass_kg": "3000"})
    font = desk.list.font()
    font.setPixelSize(14)
    desk.list.setFont(font)
    desk.settle()
    distances = desk.summary(("phenomena", 0))
    assert distances == "73 / 116 / 217 / 318 / 635"
    assert desk.list.columnWidth(2) > desk.list.fontMetrics().horizontalAdvance(distances)
