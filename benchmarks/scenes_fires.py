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
    "fireballs": ("10,000 fireballs", 10, None, partial(fireballs, 10_000)),
    "jets": ("50 jet fires", 30, None, partial(jets, 50)),
}
