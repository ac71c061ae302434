"""After any edits of an open site, what is cached or updated in part equals what a fresh run gives."""

import numpy as np
import pytest
import shapely
from desks import open_desk
from effectzones.engine import pipeline
from effectzones.engine.geometry.overlay import SLIVER_M
from effectzones.engine.messages.log import Log
from effectzones.engine.models.risk.rulebook import applied
from effectzones.engine.planning import level_updates
from effectzones.engine.site import live_zones
from qgis.core import QgsGeometry
from rulebooks import rulebook

# A kind of phenomenon, and the input that an edit changes, with its bounds.
KINDS = {
    "fire": ({"model": "fire", "flame_m": "6"}, "flame_m", 4, 9),
    "tnt": ({"model": "tnt", "mass_kg": "5"}, "mass_kg", 2, 12),
    "radii": ({"model": "radii", "effect": "toxic", "sels": "8", "sel": "15", "sei": "40"}, "sei", 20, 60),
}
EDITS = ("add", "delete", "move", "rename", "value", "proba", "kinetics", "wall", "setting", "rulebook", "undo")


@pytest.fixture
def desk(tmp_path):
    yield from open_desk(tmp_path)


def drawn(shape):
    return QgsGeometry.fromWkt(shapely.transform(shape, lambda xy: xy + np.array([700_000, 6_600_000])).wkt)


class Author:
    """Edits a site at random. Its walls stand among the first phenomena; two far ones make the site large."""

    def __init__(self, site, seed):
        self.site, self.chance, self.count = site, np.random.default_rng(seed), 0
        for kind, place in (("fire", (0, 0)), ("tnt", (30, 5)), ("radii", (20, 30)), ("tnt", (-9, 40))):
            self.add(kind, place)
        self.add("radii", (-300, -300))
        self.add("tnt", (300, 300))
        for name, line in (("W1", [(-15, 12), (45, 12)]), ("W2", [(45, 12), (45, -40)])):
            site.add("walls", {"id": name, "height": 4.0, "stops": "both"}, drawn(shapely.LineString(line)))

    def pick(self, choices):
        return choices[self.chance.integers(len(choices))]

    def phenomenon(self):
        table = self.site.table("phenomena")
        return self.pick(list(zip(table.feature_ids, table.rows)))

    def ground(self, kind, place):
        x, y = place or self.chance.integers(-40, 60, 2)
        if kind == "fire":
            return "sources_polygons", drawn(shapely.box(x, y, x + 10, y + 8))
        return "sources_points", drawn(shapely.Point(x, y))

    def name(self):
        self.count += 1
        return f"P{self.count}"

    def add(self, kind=None, place=None):
        kind, name = kind or self.pick(["tnt", "radii"]), self.name()
        table, shape = self.ground(kind, place)
        with self.site.history.step():
            self.site.add(table, {"source": name}, shape)
            self.site.add("phenomena", {**KINDS[kind][0], "id": name, "source": name, "proba": "D"})

    def delete(self):
        self.site.delete("phenomena", self.site.table("phenomena").feature_ids[-1:])

    def move(self):
        _, row = self.phenomenon()
        table, shape = self.ground(row["model"], None)
        self.site.reshape(table, *self.site.rows_where(table, source=row["source"]), shape)

    def change(self, **cells):
        self.site.change("phenomena", [self.phenomenon()[0]], cells)

    def rename(self):
        self.change(**{self.pick(["id", "name"]): self.name()})

    def value(self):
        key, row = self.phenomenon()
        _, column, low, high = KINDS[row["model"]]
        self.site.change("phenomena", [key], {column: str(self.chance.integers(low, high))})

    def proba(self):
        self.change(proba=self.pick("ABCE"))

    def kinetics(self):
        key, row = self.phenomenon()
        self.site.change("phenomena", [key], {"kinetics": "fast" if row["kinetics"] == "slow" else "slow"})

    def wall(self):
        first, second = self.site.table("walls").feature_ids
        self.site.change("walls", [first], {"height": self.chance.uniform(2, 9)})
        self.site.change("walls", [second], {"stops": self.pick(["fire", "blast", "both"])})

    def setting(self):
        name, value = self.pick([("ROUND_UP", 5.0), ("END_MARGIN", 3.0), ("THRESHOLDS", "35 mbar")])
        self.site.remember({name: None if self.site.settings().get(name) else value})

    def rulebook(self):
        self.site.remember({"RULEBOOK": None if self.site.settings().get("RULEBOOK") else {"path": "rules.xlsx"}})

    def undo(self):
        self.site.history.undo()


def features(layer):
    return sorted(map(repr, zip(layer.rows, shapely.to_wkb(layer.geometries))))


def later_layers(zones, caches):
    plan = pipeline.prevention_plan(zones, None, Log(), caches)
    return [pipeline.envelopes(plan.zones, None, True, Log(), caches), *vars(plan.hazard).values(), plan.zoning]


@pytest.mark.parametrize("seed", [1, 2])
def test_cached_and_partial_results_are_those_of_a_fresh_run(desk, tmp_path, monkeypatch, seed):
    rulebook(tmp_path / "rules.xlsx", ["hazard", "zoning"], {"Hazard levels!C4": "M+", "Raw zoning!B5": "B"})
    patched, patch = [], level_updates._patched
    monkeypatch.setattr(level_updates, "_patched", lambda *given: patched.append(given) or patch(*given))
    site, updater, author = desk.site, desk.updater, Author(desk.site, seed)
    updater.wants_levels = True
    desk.settle()
    for edit in ("value", *author.chance.permutation(EDITS)):
        getattr(author, edit)()
        desk.settle()
        desk.settle()  # the look at the rulebook's file may have put the update off by one turn of the event loop
        shown = live_zones.all_zones(updater.state, updater.results)
        site.refresh()  # it forgets what it has read
        content = site.site()
        with applied(site.rulebook()):
            zones = pipeline.draw_zones(content.phenomena(), content.walls, site.zone_settings(), Log()).layer()
            fresh, cached = later_layers(zones, None), later_layers(shown, pipeline.SITE_CACHES)
        assert features(shown) == features(zones), edit
        assert list(map(features, cached)) == list(map(features, fresh)), edit
        assert updater.levels.rows == fresh[1].rows, edit
        # A sliver that the edge of an update cuts off may go to its other neighbour.
        differences = shapely.symmetric_difference(updater.levels.geometries, fresh[1].geometries)
        assert shapely.is_empty(shapely.buffer(differences, -SLIVER_M)).all(), edit
        assert not updater.outlines
    assert len(patched) >= 8
