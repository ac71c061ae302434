"""Hazard levels that are computed again only where an edit reaches."""

import numpy as np
import pytest
import shapely
from effectzones.engine import pipeline, schemas
from effectzones.engine.geometry import patches
from effectzones.engine.geometry.checks import CheckError
from effectzones.engine.messages.log import Log
from effectzones.engine.planning import hazard_levels, level_regions
from effectzones.engine.planning.level_updates import LevelUpdater
from effectzones.processing_provider.crs import QgisCrs
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext

EFFECTS = ("thermal", "overpressure", "toxic")
PLACES = {"EPSG:2154": ((700_000, 6_600_000), 1.0), "EPSG:4326": ((3, 46), 1e-5)}  # an origin, and about a metre


def any_phenomenon(chance, place=None, size=None):
    """Its effect, its class and its three zones: discs, or squares on round coordinates, whose sides coincide."""
    centre = shapely.Point(chance.integers(0, 30, 2) * 10 if place is None else place)
    size, cap = size or chance.integers(1, 4) * 5, chance.choice(["round", "square"])
    zones = [centre.buffer(size * step, cap_style=str(cap)) for step in (1, 2, 3)]
    return str(chance.choice(EFFECTS)), str(chance.choice(list("CDEEE"))), zones


def zones_layer(phenomena, code="EPSG:2154"):
    (origin, metre), rows, areas = PLACES[code], [], []
    for name, (effect, proba, zones) in phenomena.items():
        for intensity, zone in enumerate(zones, 2):
            cells = {"phenomenon": name, "effect": effect, "proba": proba, "kinetics": "fast", "intensity": intensity}
            rows.append({**dict.fromkeys(field.name for field in schemas.ZONES.fields), **cells})
            areas.append(shapely.transform(zone, lambda xy: xy * metre + origin))
    crs = QgisCrs(QgsCoordinateReferenceSystem(code), QgsCoordinateTransformContext())
    return schemas.ZONES.layer(rows, areas, crs)


def assert_same_ground(found, expected, width=0.002):
    """The same rows, and valid areas of the same size, place and perimeter: so no seam, however thin."""
    assert found.rows == expected.rows
    for row, area, other in zip(found.rows, found.geometries, expected.geometries):
        assert area.is_valid and area.geom_type == "MultiPolygon", row
        assert abs(area.area - other.area) < 1e-3 * width * other.length, row
        assert abs(area.length - other.length) < width, row
        assert shapely.equals_exact(area.centroid, other.centroid, width), row


@pytest.fixture
def whole_runs(monkeypatch):
    """One item for each time that the whole map is computed."""
    runs, compute = [], hazard_levels.level_areas
    monkeypatch.setattr(hazard_levels, "level_areas", lambda *given: runs.append(None) or compute(*given))
    return runs


def crowded_site(seed):
    chance = np.random.default_rng(seed)
    phenomena = {f"P{index}": any_phenomenon(chance) for index in range(30)}
    return chance, {**phenomena, "wide": any_phenomenon(chance, (150, 150), 60)}


@pytest.mark.parametrize(("seed", "code"), [(1, "EPSG:2154"), (2, "EPSG:2154"), (3, "EPSG:4326")])
def test_after_edits_upon_edits_they_are_those_of_a_fresh_run(seed, code, whole_runs):
    (chance, phenomena), updater, edits = crowded_site(seed), LevelUpdater(), 12
    updater.levels_of(zones_layer(phenomena, code), Log())
    for _ in range(edits):
        name = f"P{chance.integers(40)}"
        earlier = phenomena.pop(name, None)
        if earlier is None or chance.random() < 0.7:
            place = earlier and earlier[2][0].centroid.coords[0] + chance.integers(-1, 2, 2) * 10
            phenomena[name] = any_phenomenon(chance, None if place is None else place.round())
        zones = zones_layer(phenomena, code)
        fresh = pipeline.hazard_of_layer(zones, Log()).levels
        assert_same_ground(updater.levels_of(zones, Log()), fresh, 0.002 * PLACES[code][1])
    assert len(whole_runs) == 1 + edits  # the first, and the fresh ones


def test_an_effect_may_come_and_go(whole_runs):
    def disc(effect, x):
        return effect, "D", [shapely.Point(x, 0).buffer(radius) for radius in (10, 20, 30)]

    alone, updater = {"A": disc("toxic", 0), "B": disc("toxic", 400)}, LevelUpdater()
    for phenomena in (alone, {**alone, "C": disc("thermal", 25)}, alone, {**alone, "C": disc("thermal", 200)}):
        zones = zones_layer(phenomena)
        assert_same_ground(updater.levels_of(zones, Log()), pipeline.hazard_of_layer(zones, Log()).levels)
    assert len(whole_runs) == 1 + 4


@pytest.mark.parametrize("fault", ["window", "edges"])
def test_a_part_that_fails_its_check_gives_way_to_the_whole_map(monkeypatch, whole_runs, fault):
    (chance, phenomena), updater = crowded_site(1), LevelUpdater()
    updater.levels_of(zones_layer(phenomena), Log())
    zones = zones_layer({**phenomena, "new": ("thermal", "A", any_phenomenon(chance, (40, 40), 15)[2])})
    fresh, window, edges = (
        pipeline.hazard_of_layer(zones, Log()).levels,
        patches.window_around,
        level_regions.level_boundary_edges,
    )
    if fault == "window":
        monkeypatch.setattr(patches, "window_around", lambda *given: window(*given).buffer(-8, join_style="mitre"))
    else:
        monkeypatch.setattr(
            level_regions, "level_boundary_edges", lambda *given: edges(*given)[: 0 if len(whole_runs) < 3 else None]
        )
    assert_same_ground(updater.levels_of(zones, Log()), fresh)
    assert len(whole_runs) == 3


def test_ground_that_an_overlay_loses_outside_the_window_is_noticed(monkeypatch):
    area, window = shapely.MultiPolygon([shapely.box(0, 0, 100, 100)]), shapely.box(40, 40, 60, 60)
    assert patches.patched(area, window, window, 0.002).equals(area)
    difference = shapely.difference
    monkeypatch.setattr(shapely, "difference", lambda *given: difference(difference(*given), shapely.box(0, 0, 1, 1)))
    with pytest.raises(CheckError):
        patches.patched(area, window, window, 0.002)
