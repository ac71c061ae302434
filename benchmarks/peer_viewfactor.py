"""pyviewfactor on one walled scene, through its compiled matrix routine. It runs in an environment of its own."""

from __future__ import annotations

import json
import math
import time

import numpy as np
import pyviewfactor
import pyvista

WIDTH, FLAME, WALL, WALL_AT, TARGET = 70.0, 14.7, 4.0, 10.0, 1.5
RECEIVERS = 300


def upright(west: float, east: float, y: float, low: float, high: float, facing_south: bool) -> list[list[float]]:
    corners = [[west, y, low], [east, y, low], [east, y, high], [west, y, high]]
    return corners if facing_south else corners[::-1]


def mesh(facets: list[list[list[float]]]) -> pyvista.PolyData:
    return pyvista.PolyData(
        np.reshape(facets, (-1, 3)), [n for i in range(len(facets)) for n in (4, *range(4 * i, 4 * i + 4))]
    )


def corner_factor(a: float, b: float, c: float) -> float:
    """Sparrow and Cess: a small surface at distance c, facing the corner of a rectangle a by b."""
    x, y = a / c, b / c
    return (
        x / math.hypot(1, x) * math.atan(y / math.hypot(1, x)) + y / math.hypot(1, y) * math.atan(x / math.hypot(1, y))
    ) / (2 * math.pi)


def main() -> None:
    heights = np.linspace(0, FLAME, 11).tolist()
    flame = [
        upright(x, x + 10, 0, low, high, True) for x in range(0, 70, 10) for low, high in zip(heights, heights[1:])
    ]
    distances = np.linspace(16, 60, RECEIVERS).tolist()
    receivers = [upright(34.95, 35.05, -d, TARGET - 0.05, TARGET + 0.05, False) for d in distances]
    wall = mesh([upright(-200, 270, -WALL_AT, 0, WALL, True)]).triangulate()
    pyviewfactor.compute_viewfactor_matrix(mesh(flame + receivers[:2]), obstacles=wall)  # compiles, untimed
    start = time.perf_counter()
    matrix = pyviewfactor.compute_viewfactor_matrix(mesh(flame + receivers), obstacles=wall)
    seconds = time.perf_counter() - start
    found = matrix[: len(flame), len(flame) :].sum(axis=0)
    exact = [
        2
        * (
            corner_factor(WIDTH / 2, FLAME - TARGET, d)
            - corner_factor(WIDTH / 2, (WALL - TARGET) * d / (d - WALL_AT), d)
        )
        for d in distances
    ]
    print(json.dumps({"rate": RECEIVERS / seconds, "error": float(np.mean(np.abs(found / exact - 1)))}))


if __name__ == "__main__":
    main()
