"""The benchmark of a large CAD plan."""

from __future__ import annotations

from pathlib import Path

import drawings
import numpy as np
from scenes import Work, run


def large_plan(count: int = 100_000, used: int = 50) -> Work:
    places = np.random.default_rng(1).uniform(0, 2000, (count, 2)).round(3).tolist()
    names = [f"S{index}" if index < used else f"DETAIL{index % 200}" for index in range(count)]
    plan, table = Path("plan.dxf").absolute(), Path("table.csv").absolute()
    drawings.write(plan, [drawings.box(name, x, y, x + 30, y + 20) for name, (x, y) in zip(names, places)])
    table.write_text("id;source;effect;sels;sel;sei\n" + "".join(f"{n};{n};thermal;10;15;20\n" for n in names[:used]))

    def work(feedback: object) -> object:
        phenomena = run("importtable", feedback, "phenomena.gpkg", TABLE=str(table), SOURCES=drawings.load(plan))
        return run("zones", feedback, INPUT=phenomena)

    return work


SCENES = {"plan-dxf": ("A DXF of 100,000 entities, 50 of them used, to zones", 15, None, large_plan)}
