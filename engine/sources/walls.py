"""Walls: reading them, and finding those near a source."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from ..geometry import shapes
from ..geometry.crs import Crs
from ..geometry.layers import Layer
from ..geometry.projection import Plane, as_array, meridians
from ..geometry.type_aliases import Geometry
from ..messages.errors import RowErrors
from ..messages.log import Log
from ..messages.remarks import Assumption
from ..messages.text import Text, natural_order, tr
from ..reading import site_plans, vertex_limit
from ..reading.row_reader import RowReader
from ..reading.wall_columns import INPUTS, STOPS
from ..schemas import refuse_result

_NEIGHBOURING_DEGREES = 5
PARTITION_OF = "partition of storage, m"  # in the row of a warehouse's wall, and in no field


@dataclass(frozen=True)
class Wall:
    """A wall: its height in metres, its lines, and what it withstands (fire, blast, both or none)."""

    id: str
    height_m: float
    lines: Geometry
    stops: str = "both"
    decoupling: str | None = None  # why it stops simultaneous detonation, if it is declared to
    storage_m: float = 0.0  # if it is a warehouse's partition: any lower, the cells on its sides burn as one


class Walls:
    """The walls of a run, on any plane."""

    def __init__(self, walls: Sequence[Wall] = (), crs: Crs | None = None) -> None:
        self.walls = sorted(walls, key=lambda wall: natural_order(wall.id))
        self.crs = crs
        self._planes: dict[Plane, tuple[list[Wall], Any]] = {}
        self._stopping: dict[str, Walls] = {}
        self.networks: dict[tuple[Plane, float], Any] = {}  # how they join, by plane and end margin: blasts fill it

    @classmethod
    def already_on(cls, plane: Plane, walls: Sequence[Wall]) -> Walls:
        """Walls that are already on one plane, and that withstand everything."""
        own = cls(walls)
        own._planes[plane] = own.walls, shapely.STRtree(as_array([wall.lines for wall in own.walls]))
        own._stopping = dict.fromkeys(("fire", "blast"), own)
        return own

    def __bool__(self) -> bool:
        return bool(self.walls)

    def stopping(self, what: str) -> Walls:
        """The walls that withstand `what`: fire or blast."""
        if what not in self._stopping:
            self._stopping[what] = Walls([wall for wall in self.walls if wall.stops in (what, "both")], self.crs)
        return self._stopping[what]

    def on(self, plane: Plane) -> list[Wall]:
        """The walls near the meridian of a plane, projected on it."""
        if plane not in self._planes:
            walls = self.walls
            if walls:
                found = meridians(Layer("", [], [], [wall.lines for wall in walls], self.crs))
                gaps = abs((found - plane.meridian + 180) % 360 - 180)
                walls = [wall for wall, gap in zip(walls, gaps) if gap <= _NEIGHBOURING_DEGREES]
                flat = plane.flatten([wall.lines for wall in walls], self.crs)
                walls = [replace(wall, lines=lines) for wall, lines in zip(walls, flat)]
            self._planes[plane] = walls, shapely.STRtree(as_array([wall.lines for wall in walls]))
        return self._planes[plane][0]

    def near(self, plane: Plane, geometry: Geometry, distance_m: float) -> list[int]:
        """The indices in `on(plane)` of the walls within a distance, in metres, of a geometry on that plane."""
        if not self.on(plane):
            return []
        return sorted(self._planes[plane][1].query(geometry, "dwithin", distance_m).tolist())

    def ignored_wall_warnings(
        self, plane: Plane, geometry: Geometry, distance_m: float, what: str | None
    ) -> list[Text]:
        """Why the walls near a source earn no credit: they do not stop `what`, or its model credits none."""
        near = [self.on(plane)[index] for index in self.near(plane, geometry, distance_m)] if distance_m else []
        if what is None:
            names = [wall.id for wall in near]
            return [Assumption("walls earn no credit with this model: {walls}", walls=names)] if near else []
        return [
            Assumption(
                "wall {wall} earns no credit: its column stops says that it withstands {stops}",
                "wall {wall} earns no credit: it is not declared to withstand this effect",
                wall=wall.id,
                stops=STOPS.shown(wall.stops),
            )
            for wall in near
            if wall.stops not in (what, "both")
        ]


def must_say_what_they_stop(effects: set[str]) -> bool:
    """Whether, in a run with these effects, a wall that does not say what it withstands is an error."""
    return {"thermal", "overpressure"} <= effects


def read_walls(layer: Layer | None, effects: set[str], errors: RowErrors, log: Log) -> Walls:
    """The valid walls of a layer; the others go to `errors`. `effects` are those of the run's phenomena."""
    if layer is None:
        return Walls()
    refuse_result(layer, Text("walls"))
    layer = vertex_limit.within_limit(layer, vertex_limit.MAX_WALL_VERTICES, errors)
    layer = site_plans.prepare_layer(layer, errors, log, fill=False)
    reader = RowReader(layer, INPUTS, log)
    found = []
    for index, geometry in enumerate(layer.geometries):
        values, is_valid = reader.read(index, errors)
        name, stops, lines = values.get("id") or layer.label(index), values.get("stops"), shapes.lines_of(geometry)
        if not is_valid or (stops == "none" and not len(lines)):
            continue
        if not len(lines):
            errors.add(name, tr("a wall must be a line or an outline"))
        elif "height" not in values and stops != "none":
            errors.add(name, tr("this wall has no height: give it in metres, in a column named height"))
        elif must_say_what_they_stop(effects) and stops is None:
            errors.add(
                name,
                tr(
                    "this run holds fires and explosions: say in a column named stops what the wall "
                    "withstands (fire, blast, both or none)"
                ),
            )
        elif values.get("decouples") and not values.get("justif"):
            errors.add(name, tr("this mound is declared to stop simultaneous detonation: say why, in a column justif"))
        elif values.get("decouples") and stops in ("fire", "none"):
            errors.add(name, tr("a mound that stops simultaneous detonation must withstand a blast: correct stops"))
        else:
            decoupling = values["justif"] if values.get("decouples") else None
            height_m = values.get("height", 0.0)
            storage_m = layer.rows[index].get(PARTITION_OF, 0.0)
            found.append(Wall(name, height_m, shapely.multilinestrings(lines), stops or "both", decoupling, storage_m))
    return Walls(found, layer.crs)
