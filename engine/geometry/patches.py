"""Replacing the part of an area that lies in a window, which is a box, without a seam along its sides."""

from __future__ import annotations

import math

import numpy as np
import shapely

from ..messages.text import Text
from . import checks, overlay
from .projection import as_array
from .shapes import POLYGON, area_of, parts_of
from .type_aliases import Geometries, Geometry, Points

_STEP_SLIVERS = 250  # a window's sides fall on multiples of about this
_OFF_ROUND = 5 / 16  # of that step, as outlines often follow round coordinates


def window_around(geometries: Geometries, sliver: float) -> Geometry:
    """A box a little larger than their bounds. Its sides lie on every grid that an overlay may round to."""
    step = 2.0 ** math.ceil(math.log2(_STEP_SLIVERS * sliver))
    steps = np.floor(shapely.total_bounds(geometries) / step) + np.array([-2, -2, 2, 2]) + _OFF_ROUND
    return shapely.box(*(step * steps))


def inside(area: Geometry, window: Geometry) -> Geometry:
    """The part of an area that lies in a window, or `CheckError`."""
    near, _ = _near_and_far(area, window)
    part = _cut_exactly(shapely.intersection(near, window), window)
    _check_size(part, _size_inside(near, window), near)
    return part


def patched(area: Geometry, patch: Geometry, window: Geometry, sliver: float) -> Geometry:
    """The area, with `patch` in place of all that it has in the window. Either may be None; the result may be empty.

    It raises `CheckError` unless they agree along the window's sides, but for slivers, and no ground is lost.
    """
    near, far = _near_and_far(area, window)
    outside = _cut_exactly(shapely.difference(near, window), window)
    patch = _cut_exactly(patch, window)
    joined = area_of(overlay.union(as_array([outside, patch])))
    _check_size(joined, near.area - _size_inside(near, window) + patch.area, near)
    if not joined.is_valid or _longest_along(joined, window) > sliver:
        raise checks.CheckError(Text("a new part of the map does not join the rest"))
    return shapely.multipolygons(np.concatenate([far, parts_of(joined, POLYGON)]))


def _near_and_far(area: Geometry, window: Geometry) -> tuple[Geometry, np.ndarray]:
    """The polygons whose bounds meet the window, as one area, and the others."""
    parts = parts_of(as_array([area]), POLYGON)
    is_near = shapely.intersects(shapely.envelope(parts), window)
    return area_of(parts[is_near]), parts[~is_near]


def _cut_exactly(area: Geometry, window: Geometry) -> Geometry:
    """An area that was cut along the window, with its cut ends put on the very sides that rounding made them miss."""
    error = checks.rounding_error([window], 0)

    def on_sides(xy: Points) -> Points:
        for corner in np.reshape(window.bounds, (2, 2)):
            xy = np.where(np.abs(xy - corner) < error, corner, xy)
        return xy

    return shapely.transform(area_of(as_array([area])), on_sides)


def _size_inside(area: Geometry, window: Geometry) -> float:
    """By another algorithm than the overlay's."""
    return float(shapely.clip_by_rect(area, *window.bounds).area)


def _check_size(area: Geometry, expected: float, source: Geometry) -> None:
    if abs(area.area - expected) > checks.rounding_error([area, source], 0) * (area.length + source.length):
        raise checks.CheckError(Text("a new part of the map does not join the rest"))


def _longest_along(area: Geometry, window: Geometry) -> float:
    """The length of the area's longest edge that lies on the line of a side of the window."""
    xy, ring = shapely.get_coordinates(shapely.get_rings(parts_of(area, POLYGON)), return_index=True)
    is_on_side = np.tile(xy, 2) == window.bounds
    is_along = (is_on_side[:-1] & is_on_side[1:]).any(axis=1) & (ring[:-1] == ring[1:])
    return float(np.hypot(*np.diff(xy, axis=0)[is_along].T).max(initial=0))
