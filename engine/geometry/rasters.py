"""Fields on a grid, computed block by block so that memory does not grow with the raster."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely

from ..messages.faults import MAX_CELLS, InputError
from ..messages.log import Log
from ..messages.rounding import round_up
from ..messages.text import tr
from .crs import Crs
from .ground import Plane, known, map_crs, reproject, require_finite
from .kinds import Geometry, Points
from .threads import WORKERS

BLOCK = 128
_USUAL_CELLS = 500_000
_BORDER = 1.05


@dataclass
class Emitter:
    """One source's field on its plane, and the area that the raster must cover for it.

    `ceiling`, if given, cheaply bounds the field, which is then computed only where it may be the highest.
    """

    plane: Plane
    extent: Geometry
    field: Callable[[np.ndarray], np.ndarray]
    ceiling: Callable[[np.ndarray], np.ndarray] | None = None


@dataclass
class Raster:
    """The maximum of several fields. Nothing is computed until `blocks` is read."""

    kind: str
    unit: str
    crs: Crs
    west: float
    north: float
    cell_size: float
    width: int
    height: int
    emitters: Sequence[Emitter]

    @classmethod
    def covering(
        cls, kind: str, unit: str, emitters: Sequence[Emitter], crs: Crs | None, cell_size: float | None
    ) -> Raster:
        if not emitters:
            raise InputError(tr("No phenomenon reaches any threshold, so there is no raster to make."))
        extents = [emitter.plane.restore([shapely.envelope(emitter.extent)], crs)[0] for emitter in emitters]
        grid_crs = map_crs(crs, extents)
        west, south, east, north = shapely.total_bounds(reproject(extents, known(crs), grid_crs.definition))
        size = cell_size or _round_size(math.sqrt((east - west) * (north - south) / _USUAL_CELLS))
        west, north = (math.floor(west / size) - 1) * size, (math.ceil(north / size) + 1) * size
        width, height = math.ceil((east - west) / size) + 1, math.ceil((north - south) / size) + 1
        if width * height > MAX_CELLS:
            raise InputError(
                tr(
                    "The raster would have {cells} cells: the limit is 100 million. "
                    "Use a CELL_SIZE of {size} m or more.",
                    cells=width * height,
                    size=_round_size(size * math.sqrt(width * height / MAX_CELLS)),
                )
            )
        return cls(kind, unit, grid_crs, west, north, size, width, height, emitters)

    def blocks(self, log: Log) -> Iterator[tuple[int, int, np.ndarray]]:
        """Each block, with the column and row of its first cell."""
        places = [(column, row) for row in range(0, self.height, BLOCK) for column in range(0, self.width, BLOCK)]
        pending: deque[tuple[int, int, Future[np.ndarray]]] = deque()
        with ThreadPoolExecutor(WORKERS) as pool:
            for done, (column, row) in enumerate(places):
                log.advance(done / len(places))
                pending.append((column, row, pool.submit(self._block, self._cell_centres(column, row), log)))
                while pending and (len(pending) > 2 * WORKERS or done == len(places) - 1):
                    first_column, first_row, future = pending.popleft()
                    yield first_column, first_row, future.result()

    def _cell_centres(self, column: int, row: int) -> dict[Plane, np.ndarray]:
        """On each plane. Across one block, the change of CRS is interpolated between the corners."""
        xs = self.west + self.cell_size * (column + np.array([0.5, BLOCK + 0.5]))
        ys = self.north - self.cell_size * (row + np.array([0.5, BLOCK + 0.5]))
        corners = np.array([[x, y] for y in ys for x in xs])
        across = (np.arange(min(BLOCK, self.width - column)) / BLOCK)[None, :, None]
        down = (np.arange(min(BLOCK, self.height - row)) / BLOCK)[:, None, None]
        centres = {}
        for plane in {emitter.plane for emitter in self.emitters}:
            a, b, c, d = require_finite(self.crs.convert(corners, plane.definition))
            centres[plane] = (a + across * (b - a)) + down * ((c - a) + across * (d - c - b + a))
        return centres

    def _block(self, centres: dict[Plane, np.ndarray], log: Log) -> np.ndarray:
        shape = next(iter(centres.values())).shape[:2]
        values = np.zeros(shape[0] * shape[1])
        middles = {plane: shapely.Point(xy[shape[0] // 2, shape[1] // 2]) for plane, xy in centres.items()}
        for rank, emitter in enumerate(
            sorted(self.emitters, key=lambda e: e.extent.centroid.distance(middles[e.plane]))
        ):
            log.check()
            points = centres[emitter.plane].reshape(-1, 2)
            chosen = emitter.ceiling(points) > values if rank and emitter.ceiling else slice(None)
            values[chosen] = np.maximum(values[chosen], emitter.field(points[chosen]))
        return require_finite(values).reshape(shape).astype(np.float32)


def _round_size(size: float) -> float:
    return round_up(size, (1, 2, 2.5, 5, 10))


def radial(source: Geometry, value: Callable[[float], float], reach_m: float) -> Callable[[np.ndarray], np.ndarray]:
    """The field of a curve round a source, read from a fine table of it."""
    distances = np.concatenate([[0], np.geomspace(1e-4 * reach_m, 1e3 * reach_m, 4000)])
    table = np.array([value(distance) for distance in distances.tolist()])
    return lambda points: np.interp(distance_to(source, points), distances, table)


def around(source: Geometry, reach_m: float) -> Geometry:
    """The box that a raster covers for a source."""
    return shapely.box(*(np.array(source.bounds) + _BORDER * reach_m * np.array([-1, -1, 1, 1])))


def distance_to(source: Geometry, points: Points) -> np.ndarray:
    if source.geom_type == "Point":
        return np.hypot(points[:, 0] - source.x, points[:, 1] - source.y)
    return shapely.distance(shapely.points(points), source)
