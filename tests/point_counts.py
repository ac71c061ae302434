"""Seeded studies in Lambert-93, and what a plain count says of each point."""

import numpy as np
import shapely
from harness import layer, run

CENTRE = np.array([700_000, 6_320_000])  # near a standard parallel: a metre on the map is one on the ground
INTENSITIES = {"z1": 1, "sels": 2, "sel": 3, "sei": 4, "glass": 5}


def seeded(seed, count=40, spread=200, step=10):
    chance, features = np.random.default_rng(seed), []
    for index in range(count):
        x, y = CENTRE + chance.uniform(-spread, spread, 2)
        shapes = [shapely.Point(x, y), shapely.box(x, y, x + 40, y + 15), shapely.LineString([(x, y), (x + 60, y + 9)])]
        sels, sel, sei = np.cumsum(chance.uniform(0.1, 6, 3) * step).tolist()
        effect = str(chance.choice(["thermal", "overpressure", "toxic", "projection"], p=[0.4, 0.3, 0.22, 0.08]))
        row = {
            "id": f"P{index}",
            "effect": effect,
            "proba": str(chance.choice(list("EDCBA"), p=[0.65, 0.2, 0.05, 0.05, 0.05])),
            "kinetics": "slow" if chance.random() < 0.15 else "fast",
            "sels": sels if index % 5 else None,
            "sel": sel,
            "sei": sei,
            "glass": 2 * sei if effect == "overpressure" else None,
        }
        features.append((shapes[index % 3], row))
    return features


def zones_of(features, **parameters):
    return run("radii", INPUT=layer(features, "EPSG:2154"), **parameters)["OUTPUT"]


def disc(x=0, y=0, **row):
    return shapely.Point(CENTRE + np.array([x, y])), {"id": f"P{x}-{y}", "effect": "thermal", "proba": "D", **row}


def points_of(seed, spread=200, count=4000):
    return shapely.points(CENTRE + np.random.default_rng(seed).normal(0, spread, (count, 2)))


def worst_intensity(features, points, keep):
    """At each point, 9 for none; and whether the point is clear of every outline."""
    worst, clear = np.full(len(points), 9), np.ones(len(points), dtype=bool)
    for shape, row in (feature for feature in features if keep(feature[1])):
        distance = shapely.distance(points, shape)
        for name in (name for name in INTENSITIES if row.get(name)):
            worst = np.minimum(worst, np.where(distance <= row[name], INTENSITIES[name], 9))
            clear &= np.abs(distance - row[name]) > 0.3
    return worst, clear


def mapped(found, points, value, nothing):
    values = np.full(len(points), nothing)
    if found:
        area, point = shapely.STRtree(points).query([row["geometry"] for row in found], "intersects")
        assert len(set(point)) == len(point), "two polygons overlap"
        values[point] = np.array([value(row) for row in found])[area]
    return values
