"""The benchmarks of pool fires, fireballs and jet fires."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely
from scenes import Features, Work, run, save


def bunds(count: int) -> Work:
    """Each has its own low wall all round, and a screen of 6 m on one side."""
    chance, fires, walls = np.random.default_rng(1), Features(), Features()
    for index in range(count):
        x, y = 400.0 * (index % 10), 400.0 * (index // 10)
        east, north = np.array([x, y]) + chance.uniform(20, 45, 2)
        fires.append((bund := shapely.box(x, y, east, north), {"liquid": "gasoline"}))
        screen = shapely.LineString([(x - 10, north + 15), (east + 10, north + 15)])
        walls += [(shapely.LineString(bund.exterior), {"height": 1.5}), (screen, {"height": 6})]
    return partial(run, "pool", INPUT=save("bunds", fires), WALLS=save("walls", walls))


def bund_with_tanks() -> Work:
    tanks = shapely.union_all([shapely.Point(15 + 30 * index, 15).buffer(10, quad_segs=16) for index in range(4)])
    return partial(run, "pool", INPUT=save("bund", [(shapely.box(0, 0, 120, 30) - tanks, {"liquid": "gasoline"})]))


def pool_among_walls(count: int) -> Work:
    """They lie anyhow round it, up to 50 m long, and cross it and each other."""
    chance = np.random.default_rng(1)
    lines = [chance.uniform(-80, 80, 2) + chance.uniform(-20, 20, (2, 2)) for _ in range(count)]
    walls = [(shapely.LineString(line), {"height": chance.uniform(1.5, 5)}) for line in lines]
    pool = save("pool", [(shapely.box(-35, -9, 35, 9), {"liquid": "gasoline"})])
    return partial(run, "pool", INPUT=pool, WALLS=save("walls", walls))


def _scattered(count: int, name: str, low: float, high: float) -> str:
    chance = np.random.default_rng(1)
    places, values = shapely.points(chance.uniform(0, 5000, (count, 2))), chance.uniform(low, high, count)
    return save("sources", [(place, {name: value}) for place, value in zip(places, values.tolist())])


def fireballs(count: int) -> Work:
    return partial(run, "bleve", INPUT=_scattered(count, "mass_kg", 1e3, 1e5), FUEL="propane", BURST_BAR=17)


def jets(count: int) -> Work:
    return partial(run, "jet", INPUT=_scattered(count, "rate", 0.5, 50), FUEL="methane", PRESSURE=60)


SCENES = {
    "bund-one": ("A walled bund fire", 3, None, partial(bunds, 1)),
    "bund-fifty": ("50 walled bund fires", 60, None, partial(bunds, 50)),
    "bund-tanks": ("A bund of 120 × 30 m with four tanks cut out", None, 1000, bund_with_tanks),
    "pool-walls-10": ("A pool among 10 walls", None, 1000, partial(pool_among_walls, 10)),
    "pool-walls-100": ("A pool among 100 walls", None, 1000, partial(pool_among_walls, 100)),
    "fireballs": ("10,000 fireballs", 10, None, partial(fireballs, 10_000)),
    "jets": ("50 jet fires", 30, None, partial(jets, 50)),
}
SHARES = {"bund-tanks": 0.1, "pool-walls-10": 0.2, "pool-walls-100": 0.2}
