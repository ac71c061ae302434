"""Walls: reading them, and finding those near a source."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import shapely

from . import shapes
from .faults import Faults
from .ground import Crs, Plane, as_array, meridians
from .layers import Layer
from .log import Log
from .models.walls import INPUTS
from .records import Reader
from .text import natural_order, tr

_NEIGHBOURING_DEGREES = 5


@dataclass(frozen=True)
class Wall:
    id: str
    height_m: float
    lines: Any


class Walls:
    """The walls that stop one thing, fire or blast."""

    def __init__(self, walls: Sequence[Wall] = (), crs: Crs | None = None) -> None:
        self.walls = sorted(walls, key=lambda wall: natural_order(wall.id))
        self.crs = crs
        self._planes: dict[Plane, tuple[list[Wall], Any]] = {}

    def __bool__(self) -> bool:
        return bool(self.walls)

    def on(self, plane: Plane) -> list[Wall]:
        if plane not in self._planes:
            walls = self.walls
            if walls:
                found = meridians(Layer("", [], [], [wall.lines for wall in walls], self.crs))
                walls = [
                    w
                    for w, m in zip(walls, found)
                    if abs((m - plane.meridian + 180) % 360 - 180) <= _NEIGHBOURING_DEGREES
                ]
                flat = plane.flatten([wall.lines for wall in walls], self.crs)
                walls = [Wall(wall.id, wall.height_m, lines) for wall, lines in zip(walls, flat)]
            self._planes[plane] = walls, shapely.STRtree(as_array([wall.lines for wall in walls]))
        return self._planes[plane][0]

    def near(self, plane: Plane, geometry: Any, distance_m: float) -> list[int]:
        """Their indices in `on(plane)`."""
        if not self.on(plane):
            return []
        return sorted(self._planes[plane][1].query(geometry, "dwithin", distance_m).tolist())


def read_walls(layer: Layer | None, effects: set[str], faults: Faults, log: Log) -> tuple[Walls, Walls]:
    """The fire walls and the blast walls. `effects` are those of the run's phenomena."""
    if layer is None:
        return Walls(), Walls()
    layer = shapes.prepare(layer, faults, log, fill=False)
    reader = Reader(layer, INPUTS, log)
    found: list[tuple[Wall, str]] = []
    for index, geometry in enumerate(layer.geometries):
        values, sound = reader.read(index, faults)
        name, stops, lines = values.get("id") or layer.label(index), values.get("stops"), shapes.lines_of(geometry)
        if not sound or stops == "none":
            continue
        if not len(lines):
            faults.add(name, tr("a wall must be a line or an outline"))
        elif "height" not in values:
            faults.add(name, tr("this wall has no height: give it in metres, in a column named height"))
        elif {"thermal", "overpressure"} <= effects and stops is None:
            faults.add(
                name,
                tr(
                    "this run holds fires and explosions: say in a column named stops what the wall "
                    "withstands (fire, blast, both or none)"
                ),
            )
        else:
            found.append((Wall(name, values["height"], shapely.multilinestrings(lines)), stops or "both"))
    fire, blast = ([wall for wall, stops in found if stops in (kind, "both")] for kind in ("fire", "blast"))
    return Walls(fire, layer.crs), Walls(blast, layer.crs)
