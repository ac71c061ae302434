"""The grid of cadastral sheets."""

from __future__ import annotations

import math

import shapely

from ...engine.geometry.crs import Crs
from ...engine.geometry.ground import as_array, in_crs
from ...engine.geometry.layers import Layer
from ...engine.messages.faults import InputError
from ...engine.messages.text import Text
from ...engine.schemas import SHEETS

_MOST_SHEETS = 500
_OVERLAP = 0.04  # each sheet shows a little of its neighbours


def grid(
    perimeter: Layer, parcels: Layer, crs: Crs, map_mm: tuple[float, float], scale: float
) -> tuple[Layer, list[str]]:
    """The sheets that show a parcel inside the perimeter, in reading order; and those of each parcel."""
    area, plots = shapely.union_all(in_crs(perimeter, crs)), in_crs(parcels, crs)
    width, height = (mm / 1000 * scale * (1 - _OVERLAP) for mm in map_mm)
    west, south, east, north = area.bounds
    columns, rows = math.ceil((east - west) / width), math.ceil((north - south) / height)
    west, north = (west + east - columns * width) / 2, (south + north + rows * height) / 2
    exposed = shapely.STRtree(plots)
    boxes = []
    for row in range(rows):
        line = as_array(
            [
                shapely.box(west + c * width, north - (row + 1) * height, west + (c + 1) * width, north - row * height)
                for c in range(columns)
            ]
        )
        shown = shapely.intersection(line, area)
        boxes += line[sorted(set(exposed.query(shown, "intersects")[0].tolist()))].tolist()
        if len(boxes) > _MOST_SHEETS:
            raise InputError(
                Text(
                    "There would be over {limit} cadastral sheets: raise SHEET_SCALE, or use larger PAPER.",
                    limit=_MOST_SHEETS,
                )
            )
    numbers: list[list[int]] = [[] for _ in plots]
    for sheet, plot in exposed.query(as_array(boxes), "intersects").T.tolist():
        numbers[plot].append(sheet + 1)
    layer = SHEETS.layer([{"sheet": place} for place in range(1, len(boxes) + 1)], boxes, crs)
    return layer, [" + ".join(map(str, sorted(own))) for own in numbers]
