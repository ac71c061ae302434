"""The ground that a fire covers, and its measures."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely

from .inputs import Values
from .models.model import Footprint
from .shapes import LINE, POINT, POLYGON, area_of, parts_of

_ROUNDNESS_M = 0.01
_LEAST_AREA_M2 = 1e-4


def measure(source: Any, values: Values) -> tuple[Any, Footprint | None]:
    """The footprint, where points become discs of the given diameter. No measures if a part of it has no area."""
    points = parts_of(source, POINT)
    if len(parts_of(source, LINE)) or (len(points) and "diameter" not in values):
        return source, None
    discs = []
    if len(points):
        diameter = values["diameter"]
        quarter = max(12, math.ceil(math.pi / 4 / math.acos(diameter / (diameter + 2 * _ROUNDNESS_M))))
        discs = list(shapely.buffer(points, diameter / 2 / math.cos(math.pi / 4 / quarter), quad_segs=quarter))
        if source.geom_type == "Point":
            return area_of(discs), Footprint(math.pi * diameter**2 / 4, math.pi * diameter, diameter, diameter)
    footprint = area_of(shapely.union_all([*discs, *parts_of(source, POLYGON)]))
    if footprint.area < _LEAST_AREA_M2:
        return source, None
    parts = tuple(_measures(part) for part in footprint.geoms) if len(footprint.geoms) > 1 else ()
    return footprint, _measures(footprint, parts)


def _measures(area: Any, parts: tuple[Footprint, ...] = ()) -> Footprint:
    # Near the origin, as GEOS loses the rectangle's precision on large coordinates.
    moved = shapely.transform(shapely.convex_hull(area), lambda xy: xy - xy[0])
    corners = shapely.get_coordinates(shapely.oriented_envelope(moved))
    width, length = sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist())
    return Footprint(area.area, area.length, length, width, parts)
