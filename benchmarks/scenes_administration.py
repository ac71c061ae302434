"""What the administration asks for, from a layer of zones."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import shapely
from scenes import CHANCE, Work, run, save

EFFECTS, CLASSES = ("thermal", "overpressure", "toxic"), "EEEEEDDC"


def _zones(count: int, side_m: float) -> str:
    places, radii = CHANCE.uniform(0, side_m, (count, 2)), CHANCE.uniform(20, 150, count).tolist()
    rows = [
        {"id": f"P{i}", "effect": EFFECTS[i % 3], "proba": CLASSES[i % 8], "sels": r, "sel": 1.4 * r, "sei": 2 * r}
        for i, r in enumerate(radii)
    ]
    return run("radii", to="zones.gpkg", INPUT=save("sources", list(zip(shapely.points(places), rows))))


def six_maps(count: int, side_m: float) -> Work:
    return partial(run, "sixmaps", INPUT=_zones(count, side_m), MAPS=str(Path("six.pdf").absolute()))


def cnig(count: int, side_m: float) -> Work:
    plan = {
        "CODE": "PPRT_2026_0001",
        "NAME": "Plan",
        "STATE": "PAC",
        "DATE": "2026-01-05",
        "URL": "https://example.org",
    }
    return partial(run, "cnig", to="delivery", INPUT=_zones(count, side_m), **plan)


SCENES = {
    "sixmaps": (
        "The six maps of 2,000 phenomena on 2 km, with their PDF file",
        15,
        None,
        partial(six_maps, 2000, 2000),
    ),
    "cnig": ("The CNIG file of 200 phenomena on 600 m", None, None, partial(cnig, 200, 600)),
}
