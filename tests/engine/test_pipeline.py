"""The cached chain: what is solved again after an edit, and that a cached result is a fresh one."""

import copy

import numpy as np
import pytest
import shapely
from effectzones.engine import pipeline, study
from effectzones.engine.geometry.cache import Cache
from effectzones.engine.geometry.layers import Field, Layer
from effectzones.engine.messages import text
from effectzones.engine.messages.log import Log
from effectzones.engine.site import live_zones
from effectzones.engine.site.content import WALL_FIELDS, Site
from effectzones.engine.sources.settings import Settings
from effectzones.engine.zones import zone_drawing
from effectzones.processing_provider.crs import QgisCrs
from harness import LOCAL
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext

FIRE = {"model": "fire", "flame_m": "8", "proba": "D"}
BLAST = {"model": "tnt", "mass_kg": "20", "proba": "E"}
TOXIC = {"effect": "toxic", "sels": "10", "sel": "20", "sei": "50", "proba": "E"}


def site_of(phenomena, walls):
    """A phenomenon is its row and its source; a wall is its height, what it stops and its two ends."""
    crs = QgisCrs(QgsCoordinateReferenceSystem(LOCAL), QgsCoordinateTransformContext())
    rows = {key: {**row, "source": f"S{key}"} for key, (row, _) in enumerate(phenomena, 1)}
    sources = {f"S{key}": [source] for key, (_, source) in enumerate(phenomena, 1)}
    cells = [{"id": f"W{index}", "height": wall[0], "stops": wall[1]} for index, wall in enumerate(walls)]
    lines = [shapely.LineString(wall[2]) for wall in walls]
    return Site(crs, sources, rows, Layer("walls", list(WALL_FIELDS[:3]), cells, lines, crs) or None)


@pytest.fixture
def solved(monkeypatch):
    """The ids that reach the solver."""
    ids, solve = [], zone_drawing.solve

    def counted(effect_geometries, log):
        ids.extend(effect.phenomenon.id for effect in effect_geometries)
        solve(effect_geometries, log)

    monkeypatch.setattr(zone_drawing, "solve", counted)
    return ids


def in_panel(site, results, caches):
    state = live_zones.SiteSnapshot(site, Settings())
    live_zones.update(state, results, results.__setitem__, Log(), caches)
    return live_zones.all_zones(state, results)


def in_dossier(site, _, caches):
    return pipeline.draw_zones(site.phenomena(), site.walls, Settings(), Log(), caches=caches).layer()


@pytest.mark.parametrize("draw", [in_panel, in_dossier])
def test_among_200_phenomena_an_edit_solves_only_what_it_can_change(draw, solved):
    phenomena = [
        ({**FIRE, "id": "hall"}, shapely.box(0, 0, 20, 10)),
        ({**FIRE, "id": "shed"}, shapely.box(0, 44, 10, 144)),  # the zones of its gable stop short of the fire wall
        ({**BLAST, "id": "store"}, shapely.Point(45, 0)),
        *(({**BLAST, "id": f"B{n}"}, shapely.Point(1000 + 100 * n, 0)) for n in range(97)),
        *(({**TOXIC, "id": f"T{n}"}, shapely.Point(n, 20)) for n in range(100)),
    ]
    walls = [[3.0, "fire", [(-10, 14), (30, 14)]], [6.0, "blast", [(55, -30), (55, 30)]]]
    results, caches = {}, pipeline.Caches()

    def solved_again():
        solved.clear()
        zones = draw(site_of(phenomena, walls), results, caches)
        return sorted(solved), zones

    first, zones = solved_again()
    assert len(first) == 200
    assert "W0" in zones.where(phenomenon="shed").rows[0]["method"]  # so it is within the reach of the wall
    for index in (0, 2, 3, 199):
        phenomena[index][0].update(id=f"new{index}", name="Another", proba="A", kinetics="slow", operator="Firm")
    again, zones = solved_again()
    assert again == [] and {row["proba"] for row in zones.where(phenomenon="new0").rows} == {"A"}
    walls[0][0] = 5.0
    assert solved_again()[0] == ["new0"]
    walls[1][0] = 7.0
    assert solved_again()[0] == ["new2"]
    phenomena[4][0]["mass_kg"] = "21"
    assert solved_again()[0] == ["B1"]


def studied(site, caches):
    """Every layer of its dossier, and every message."""
    messages = []
    squares = [shapely.box(x, y, x + 40, y + 40) for x in (-80, -40, 0, 40) for y in (-40, 0)]
    parcels = Layer("parcels", [Field("id")], [{"id": f"P{n}"} for n in range(8)], squares, site.crs)
    inputs = study.Inputs(site.phenomena(), site.walls, parcels=parcels)
    layers = study.compute(inputs, Settings(), Log(messages.append, messages.append), "en", caches).layers
    return {name: content(layer) for name, layer in layers.items()}, messages


def content(layer):
    return (
        (layer.columns, layer.crs and id(layer.crs)),
        layer.rows,
        [geometry and geometry.wkb for geometry in layer.geometries],
    )


def edit(chance, phenomena, walls):
    row, wall = phenomena[chance.integers(len(phenomena))][0], walls[chance.integers(len(walls))]
    kind = chance.integers(7)
    if kind == 0:
        row["id"] = f"P{chance.integers(10**6)}"
    elif kind == 1:
        row.update(proba=str(chance.choice(list("ABCDE"))), kinetics=str(chance.choice(["fast", "slow"])))
    elif kind == 2:
        phenomena[1][0]["mass_kg"] = str(chance.integers(5, 60))
    elif kind == 3:
        wall[0] = float(chance.integers(2, 12))
    elif kind == 4:
        wall[1] = str(chance.choice(["fire", "blast", "both"]))
    elif kind == 5:
        wall[2] = np.add(wall[2], chance.integers(-8, 9, 2)).tolist()
    else:
        text.set_default_language("fr" if text.current_language() == "en" else "en")


def test_after_random_edits_cached_results_and_messages_are_those_of_a_fresh_run(monkeypatch, solved):
    monkeypatch.setattr(text, "_default", "en")
    phenomena = [
        ({**FIRE, "id": "hall"}, shapely.box(0, 0, 20, 10)),
        ({**BLAST, "id": "store"}, shapely.Point(45, 0)),
        ({**TOXIC, "id": "leak"}, shapely.LineString([(0, 20), (9, 25)])),
    ]
    walls = [[4.0, "both", [(-10, 14), (70, 14)]], [6.0, "both", [(-26, -30), (-26, 30)]]]
    chance, caches, results, reused = np.random.default_rng(3), pipeline.Caches(), {}, 0
    for _ in range(10):
        site = site_of(copy.deepcopy(phenomena), walls)
        fresh = studied(site, None)
        solved.clear()
        assert studied(site, caches) == fresh
        reused += len(phenomena) - len(solved)
        shown = content(in_panel(site, results, caches))
        assert sorted(map(repr, zip(*shown[1:]))) == sorted(map(repr, zip(*fresh[0]["zones"][1:])))
        edit(chance, phenomena, walls)
    assert reused > 15


def test_a_message_of_a_cached_layer_comes_again_in_the_language_of_the_day(monkeypatch):
    site, caches, seen = site_of([({**TOXIC, "id": "leak"}, shapely.Point(0, 0))], []), pipeline.Caches(), []
    zones = in_dossier(site, None, None)
    for code in ("en", "en", "fr"):
        monkeypatch.setattr(text, "_default", code)
        pipeline.prevention_plan(zones, None, Log(on_warning=seen.append), caches)
    assert seen[:2] == ["No site is given, so there is no zone G."] * 2 and len(seen) == 3 and seen[2] != seen[0]


def test_rows_that_make_one_phenomenon_each_count_in_its_digest():
    caches, areas = pipeline.Caches(), []
    for south in ("20", "30"):
        site = site_of([({"id": "A", "effect": "thermal", "side": "N", "sei": "40"}, shapely.box(0, 0, 60, 20))], [])
        site.rows[2] = {**site.rows[1], "side": "S", "sei": south}
        site.rows[3] = {**site.rows[1], "side": "E"}
        site.rows[4] = {**site.rows[1], "side": "W"}
        areas.append(in_dossier(site, None, caches).geometries[-1].area)
    assert areas[1] > areas[0] + 10 * 60


def test_no_two_callers_hold_the_same_geometry_or_row():
    cache, layer = Cache(1), Layer("zones", [Field("id")], [{"id": "A"}], [shapely.box(0, 0, 1, 1)])
    shapely.prepare(layer.geometries[0])
    cache.put("first", layer)
    layer.rows[0]["id"] = "B"
    taken = cache.get("first")
    assert taken.rows == [{"id": "A"}] and not shapely.is_prepared(taken.geometries[0])
    shapely.prepare(taken.geometries[0])
    assert not shapely.is_prepared(cache.get("first").geometries[0])
    cache.put("second", layer)
    assert cache.get("first") is None


def test_a_run_without_caches_digests_nothing(monkeypatch):
    for module in (pipeline, zone_drawing):
        monkeypatch.delattr(module, "digest")
    site = site_of([({**BLAST, "id": "store"}, shapely.Point(45, 0))], [[6.0, "blast", [(55, -30), (55, 30)]]])
    assert len(studied(site, None)[0]["zones"][1]) == 4


def test_every_shape_takes_all_its_solution_from_the_cache_and_warns_in_the_language_of_the_day(monkeypatch, solved):
    hall, point = shapely.box(0, 0, 20, 10), shapely.Point(10, 5)
    phenomena = [
        ({**FIRE, "id": "fire"}, hall),
        ({**BLAST, "id": "blast"}, point),
        ({"id": "pool", "model": "pool", "liquid": "gasoline"}, hall),
        ({"id": "jet", "model": "jet", "rate": "2", "pressure": "20", "fuel": "methane"}, point),
        ({"id": "fireball", "model": "bleve", "mass_kg": "1000", "heat_mj": "46", "burst_bar": "20"}, point),
        ({**TOXIC, "id": "sector", "azimuth": "40", "opening": "60"}, point),
        ({**TOXIC, "id": "sides", "side": "N"}, hall),
        ({"id": "contour", "model": "drawn", "effect": "toxic", "zone": "SEI"}, hall.buffer(30)),
    ]
    site, caches = site_of(phenomena, [[4.0, "both", [(-10, 24), (30, 24)]]]), pipeline.Caches()

    def drawn(caches):
        messages = []
        log = Log(messages.append, messages.append)
        effects = pipeline.draw_zones(site.phenomena(), site.walls, Settings(), log, caches=caches)
        attributes = [set(vars(effect)) - {"_screened_fire"} for effect in effects.items]  # a part of the cache's key
        return attributes, content(effects.layer()), messages

    monkeypatch.setattr(text, "_default", "en")
    english = drawn(caches)
    monkeypatch.setattr(text, "_default", "fr")
    solved.clear()
    cached = drawn(caches)
    assert solved == [] and cached == drawn(None) and cached[2] != english[2]
