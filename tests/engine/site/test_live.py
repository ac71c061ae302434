"""Zones that follow a site's edits, and the forms of its phenomena."""

import copy

import numpy as np
import pytest
import shapely
from effectzones.engine.geometry.layers import Layer
from effectzones.engine.messages.errors import InputError
from effectzones.engine.messages.log import Log
from effectzones.engine.messages.text import language
from effectzones.engine.models import MODELS
from effectzones.engine.pipeline import Caches, draw_zones
from effectzones.engine.site import forms, live_zones
from effectzones.engine.site.content import WALL_FIELDS, Site
from effectzones.engine.site.presets import all_presets
from effectzones.engine.site.table_update import compare_with_table
from effectzones.engine.sources.settings import Settings
from effectzones.processing_provider.crs import QgisCrs
from harness import LOCAL
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext

ROWS = [
    {"id": "fire", "source": "hall", "model": "fire", "flame_m": "8", "proba": "D"},
    {"id": "tnt", "source": "store", "model": "tnt", "mass_kg": "20", "proba": "E"},
    {"id": "far", "source": "far", "effect": "toxic", "sei": "50", "proba": "E"},
]
SOURCES = {"hall": [shapely.box(0, 0, 20, 10)], "store": [shapely.Point(60, 0)], "far": [shapely.Point(2000, 0)]}


def site(rows=ROWS, sources=SOURCES, walls=((14, 3.0),)):
    """A wall is its y and its height."""
    crs = QgisCrs(QgsCoordinateReferenceSystem(LOCAL), QgsCoordinateTransformContext())
    cells = [{"id": f"W{index}", "height": height, "stops": "both"} for index, (_, height) in enumerate(walls)]
    lines = [shapely.LineString([(-30, y), (110, y)]) for y, _ in walls]
    own = Layer("walls", list(WALL_FIELDS[:3]), cells, lines, crs)
    return Site(crs, dict(sources), dict(enumerate(copy.deepcopy(rows), 1)), own or None)


def follow(edited, results):
    """It brings `results` up to date, and gives the ids that were computed."""
    computed = {}
    remarks = live_zones.update(live_zones.SiteSnapshot(edited, Settings()), results, computed.__setitem__, Log())
    results.update(computed)
    return sorted(computed), remarks


def test_only_the_phenomena_concerned_are_computed_again():
    results = {}
    assert follow(site(), results)[0] == ["far", "fire", "tnt"]
    assert follow(site(), results)[0] == []
    assert follow(site(walls=((14, 5.0),)), results)[0] == ["fire", "tnt"]
    assert follow(site(walls=((14, 5.0), (900, 9.0))), results)[0] == []
    assert follow(site(sources={**SOURCES, "far": [shapely.Point(2001, 0)]}, walls=((14, 5.0),)), results)[0] == ["far"]


def test_a_height_concerns_only_what_the_wall_screens_or_is_joined_to():
    rows, results = [*ROWS, {"id": "leak", "source": "store", "effect": "toxic", "sei": "50", "proba": "E"}], {}
    link = [(110, 14), (110, 160)]  # from the end of the first wall, to that of one that no zone reaches

    def computed(near_m, far_m, is_linked=False):
        edited = site(rows, walls=((14, near_m), (160, far_m), *[(0, 9.0)] * is_linked))
        if is_linked:
            edited.walls.geometries[2] = shapely.LineString(link)
        return follow(edited, results)[0]

    computed(3.0, 3.0)
    assert computed(3.0, 9.0) == []
    assert computed(4.0, 9.0) == ["fire", "tnt"] and "W0" in str(results["leak"].warnings)
    assert computed(-1.0, 9.0) == ["fire", "leak", "tnt"] and "W0" not in str(results["leak"].warnings)
    computed(4.0, 9.0, is_linked=True)
    assert computed(4.0, 3.0, is_linked=True) == ["tnt"]


def test_a_wall_that_does_not_say_what_it_stops_loses_its_credit_once_an_explosion_is_valid():
    results, credited = {}, []
    for mass in ("", "20", "-1"):
        edited = site([ROWS[0], {**ROWS[1], "mass_kg": mass}])
        edited.walls.rows[0]["stops"] = None
        follow(edited, results)
        credited.append(results["fire"].credited_walls)
    assert credited == [{"W0"}, set(), {"W0"}]


@pytest.mark.parametrize(
    ("row", "source", "height_m"),
    [
        ({"model": "fire", "flame_m": "8"}, SOURCES["hall"][0], 0.3),
        ({"model": "fire", "flame_m": "25", "target_m": "12"}, shapely.box(-60, -40, 60, 13), 5.0),
        ({"model": "fire", "flame_m": "8"}, shapely.box(0, 0, 30, 14).union(shapely.box(0, -25, 8, 0)), 9.0),
        ({"model": "pool", "liquid": "gasoline"}, shapely.box(0, 0, 8, 8), 2.0),
        ({"model": "pyro", "mass_kg": "300", "division": "1.1"}, shapely.LineString([(0, 0), (20, 5)]), 6.0),
    ],
)
def test_a_provisional_outline_comes_first_and_holds_every_zone(row, source, height_m):
    rows = [{**row, "id": "walled", "source": "S"}, ROWS[2]]
    state = live_zones.SiteSnapshot(site(rows, {**SOURCES, "S": [source]}, ((14, height_m),)), Settings("1 kW/m²"))
    caches, published = Caches(), []
    for _ in range(2):
        live_zones.update(
            state, {}, lambda *own: published.append(own), Log(), caches, lambda *own: published.append(own)
        )
    # The second time, its zones are known, so it needs no outline and does not wait.
    assert [name for name, _ in published] == ["walled", "far", "walled", "walled", "far"]
    outline, result = published[0][1], published[2][1]
    assert len(result.zones) > 2 and shapely.contains_properly(outline, result.zones.geometries).all()
    assert outline.area < 6 * shapely.union_all(result.zones.geometries).area


def test_after_any_edits_the_zones_are_those_of_a_fresh_run():
    chance, results, rows, walls = np.random.default_rng(1), {}, copy.deepcopy(ROWS), [(14, 9.0)]
    for _ in range(8):
        if (edit := chance.integers(3)) == 0:
            rows[1]["mass_kg"] = str(chance.integers(5, 60))
        elif edit == 1 and walls:
            walls.pop(chance.integers(len(walls)))
        else:
            walls.append((chance.choice([-40, -18, -6, 14, 25, 60]), float(chance.integers(2, 12))))
        follow(edited := site(rows, walls=walls), results)
        kept = live_zones.all_zones(live_zones.SiteSnapshot(edited, Settings()), results)
        fresh = draw_zones(edited.phenomena(), edited.walls, Settings(), Log()).layer()
        assert sorted(shapely.area(kept.geometries)) == pytest.approx(sorted(shapely.area(fresh.geometries)), rel=1e-6)


def test_a_faulty_row_or_wall_stops_no_other_but_gives_no_levels():
    rows, results = [*ROWS, {"id": "bad", "source": "far", "model": "tnt"}, {"id": "lost", "source": "?"}], {}
    _, remarks = follow(edited := site(rows, walls=((14, None),)), results)
    assert {name for name, result in results.items() if result.errors} == {"bad", "lost"}
    assert all(len(results[row["id"]].zones) for row in ROWS)
    assert "“Mass”" in results["bad"].errors[0]
    assert [name for name, _ in remarks.wall_errors] == ["W0"]
    with pytest.raises(InputError, match="bad, lost"):
        live_zones.site_hazard_levels(live_zones.SiteSnapshot(edited, Settings()), results, Log())


def form(model, errors=(), **row):
    entries, general = forms.form_fields(forms.inputs_of(MODELS[model]), row, MODELS[model].rules, errors)
    return {entry.spec.name: entry for entry in entries}, general


@pytest.mark.parametrize("name", MODELS)
def test_every_model_can_be_added_and_says_what_it_lacks(name):
    assert name in dict(all_presets())
    errors = [entry for entry in form(name)[0].values() if entry.problem_text]
    assert errors and all(entry.applies and "_" not in entry.problem_text for entry in errors)


def test_a_form_shows_what_applies_and_puts_a_fault_beside_its_field():
    assert not form("radii", effect="thermal")[0]["wavelength"].applies
    assert form("radii", effect="overpressure")[0]["wavelength"].applies
    assert form("pyro")[0]["mass_kg"].required
    results = {}
    follow(site([{**ROWS[2], "sel": "80"}]), results)
    entries, general = form("radii", results["far"].errors, effect="toxic", sel="80", sei="50")
    assert "must grow outward" in entries["sei"].problem_text and not general


@pytest.mark.parametrize(
    ("typed", "value"),
    [("1,5", 1.5), ("0,8 t", 800), ("1 250", 1250), ("1,1250", 1.125), ("1,200", None), ("1.200", None)],
)
@pytest.mark.parametrize("code", ["fr", "en"])
def test_what_is_typed_keeps_its_value_or_its_fault(typed, value, code):
    spec = form("tnt")[0]["mass_kg"].spec
    with language(code):
        stored = forms.stored_from_typed(spec, typed)
        entry = form("tnt", mass_kg=stored)[0]["mass_kg"]
        assert bool(entry.problem_text) == (value is None)
        assert value is None or float(stored) == float(forms.stored_from_typed(spec, entry.text)) == value


def test_a_corrected_table_shows_its_changes_and_keeps_what_is_drawn(tmp_path):
    (tmp_path / "t.csv").write_text(
        "id;Modèle;Masse (t);Effet;SEI;Proba;X;Y;SELS;SEL\n"
        "tnt;TNT;0,05;;;E;500;500\nfar;;;Toxique;50;E;;\nnew;;;Toxique;9;D;70;5\n",
        encoding="utf-8",
    )
    revision = compare_with_table(site(), tmp_path / "t.csv", Log())
    assert [[str(cell) for cell in row[:2]] for row in revision.changes.rows] == [
        ["tnt", "Mass"],
        ["new", "added"],
        ["fire", "not in the table"],
    ]
    assert [(row["id"], row["source"]) for row in revision.rows] == [("tnt", "store"), ("new", "S1")]
    assert revision.sources["S1"].equals(shapely.Point(70, 5))
