"""The benchmarks of one fire in a hard scene: among many walls, with many vertices, or long and thin."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely
from scenes import Work, fire_zones, run, save


def among_walls(count: int) -> Work:
    """They lie anyhow round it, up to 50 m long, and cross each other."""
    chance = np.random.default_rng(1)
    lines = [chance.uniform(-80, 80, 2) + chance.uniform(-20, 20, (2, 2)) for _ in range(count)]
    walls = [(shapely.LineString(line), {"height": chance.uniform(1.5, 5)}) for line in lines]
    fire = save("fire", [(shapely.box(-35, -9, 35, 9), {"flame_m": 14.7})])
    return partial(run, "fire", INPUT=fire, WALLS=save("walls", walls))


def _in_a_study(footprint: shapely.Polygon, wall: list[tuple[float, float]]) -> Work:
    fire = save("fire", [(footprint, {"id": "F", "model": "fire", "proba": "D", "burn_rate": 0.03})])
    return partial(
        run, "study", to="dossier", INPUT=fire, WALLS=save("walls", [(shapely.LineString(wall), {"height": 5})])
    )


def round_footprint(vertices: int) -> Work:
    """As a survey gives it: each vertex is up to 1 cm off the circle."""
    angles = np.arange(vertices) * 2 * np.pi / vertices
    radii = 40 + np.random.default_rng(1).uniform(-0.01, 0.01, (vertices, 1))
    return _in_a_study(
        shapely.Polygon(radii * np.column_stack([np.cos(angles), np.sin(angles)])), [(-30, -50), (30, -50)]
    )


def strip(length_m: float) -> Work:
    """A pipe trench, with a bend."""
    trench = shapely.LineString([(0, 0), (0.7 * length_m, 0), (0.9 * length_m, 0.22 * length_m)])
    return _in_a_study(trench.buffer(0.5, cap_style="flat", join_style="mitre"), [(0, -2), (0.5 * length_m, -2)])


def _surveyed(is_line: bool, noise_m: float) -> shapely.Geometry:
    """A winding line of 2 km, or a lobed area 200 m wide, whose 10,000 vertices are each a little off its course."""
    along, off_m = np.arange(10_000) / 10_000, np.random.default_rng(1).uniform(-noise_m, noise_m, 10_000)
    if is_line:
        return shapely.LineString(np.column_stack([1800 * along, 60 * np.sin(30 * along) + off_m]))
    angles = 2 * np.pi * along
    radii_m = 90 + 12 * np.sin(5 * angles) + off_m
    return shapely.Polygon(radii_m[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


def radii_of_many_vertices(is_line: bool) -> Work:
    distances = {"effect": "thermal", "sels": 30, "sel": 50, "sei": 80}
    return partial(run, "radii", INPUT=save("source", [(_surveyed(is_line, 0.1), distances)]))


def blast_of_many_vertices() -> Work:
    walls = save("walls", [(shapely.LineString([(-150, -125), (150, -125)]), {"height": 8})])
    return partial(run, "tnt", INPUT=save("source", [(_surveyed(False, 0.1), {"mass_kg": 500})]), WALLS=walls)


def fire_of_many_vertices() -> Work:
    return partial(run, "fire", INPUT=save("source", [(_surveyed(False, 0.01), {"burn_rate": 0.03})]))


SCENES = {
    "fires-30": ("Zones of 30 fires, each with two walls", None, None, partial(fire_zones, 30)),
    "fire-walls-50": ("One fire among 50 walls", 20, None, partial(among_walls, 50)),
    "fire-walls-200": ("Among 200 walls", 20, None, partial(among_walls, 200)),
    "fire-walls-500": ("Among 500 walls", 20, None, partial(among_walls, 500)),
    "fire-round-500": ("The dossier of a round fire of 500 vertices", 20, None, partial(round_footprint, 500)),
    "fire-round-2000": ("Of 2,000 vertices", 20, None, partial(round_footprint, 2000)),
    "fire-strip": ("Of a trench of 3 km by 1 m", 20, None, partial(strip, 3000)),
    "vertices-area": (
        "Three radii round an area of 10,000 vertices",
        None,
        None,
        partial(radii_of_many_vertices, False),
    ),
    "vertices-line": ("Round a line of 10,000 vertices", None, None, partial(radii_of_many_vertices, True)),
    "vertices-blast": ("An explosion on that area, behind a wall", None, None, blast_of_many_vertices),
    "vertices-fire": ("A fire of 10,000 vertices", None, None, fire_of_many_vertices),
}
SHARES = {"fires-30": 0.5, "vertices-area": 0.2, "vertices-line": 0.2, "vertices-blast": 0.2, "vertices-fire": 0.2}
