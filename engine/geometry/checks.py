"""Checks of an overlay's result by a second route, and the retry that follows a failure.

GEOS can node nearly coincident lines wrongly without raising an error. Whole faces are then lost.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np
import shapely

from ..messages.errors import InputError
from ..messages.text import Text
from .projection import as_array
from .shapes import POLYGON, parts_of
from .type_aliases import Geometries, Geometry, Numbers

T = TypeVar("T")

# As shares of the largest coordinate, so that they suit metres and degrees alike: 4 and 60 µm in Lambert-93.
_FINE_GRID, _COARSE_GRID = 2.0**-41, 2.0**-37
_SAMPLE_POINTS = 200
SLIVER_HALF_WIDTHS = 10  # no point of a sliver is farther from its outline than this many times the sliver width


class CheckError(InputError):
    """A result that a second calculation contradicts."""

    def __init__(self, reason: Text) -> None:
        super().__init__(
            Text(
                "The result failed its own check, so nothing was written: {reason}. This is an error in the plugin, "
                "not in your data: please report it. Moving the source or the wall concerned by a few centimetres "
                "may avoid it.",
                reason=reason,
            )
        )
        self.reason = reason


def _coordinate_scale(geometries: Sequence[Geometry] | Geometries) -> float:
    """The power of two above the largest coordinate: its fractions are grids on which rounding is exact."""
    bounds = np.nan_to_num(shapely.bounds(as_array(geometries)))
    return 2.0 ** math.ceil(math.log2(np.abs(bounds).max(initial=1.0)))


def with_retries(attempt: Callable[[float], T], geometries: Sequence[Geometry] | Geometries) -> T:
    """The first result of `attempt(grid)` that passes its checks, or `CheckError`.

    The grid is first 0, for exact coordinates. Rounding to a grid is slower, but GEOS then nodes lines reliably.
    """
    scale = _coordinate_scale(geometries)
    for grid in (0.0, _FINE_GRID * scale, _COARSE_GRID * scale):
        try:
            return attempt(grid)
        except CheckError as error:
            reason = error.reason
        except shapely.errors.GEOSException as error:
            reason = Text("the geometry library reports “{error}”", error=str(error))
    raise CheckError(reason)


def rounding_error(geometries: Sequence[Geometry] | Geometries, grid: float) -> float:
    """The most that an overlay on this grid may move an outline, in the units of the CRS."""
    return 2 * max(grid, _FINE_GRID * _coordinate_scale(geometries))


def _place(geometry: Geometry) -> str:
    x, y = shapely.get_coordinates(geometry.centroid)[0]
    return f"({x:.7g}; {y:.7g})"


def check_noded(lines: Geometry) -> None:
    """Noded lines meet only at their ends."""
    if shapely.is_simple(lines):
        return
    # GEOS counts the end of a closed line as its interior, so such lines are tried again in two pieces.
    parts = parts_of(lines)
    is_closed = shapely.is_closed(parts)
    pieces = list(parts[~is_closed])
    for loop in parts[is_closed]:
        xy = shapely.get_coordinates(loop)
        pieces += [shapely.linestrings(xy[:2]), shapely.linestrings(xy[1:])]
    if not shapely.is_simple(shapely.multilinestrings(pieces)):
        raise CheckError(Text("outlines near {place} could not be cut where they cross", place=_place(lines)))


def check_areas_kept(areas: Geometries, kept: Numbers, grid: float) -> None:
    """`kept` is the summed area of the faces found in each of `areas`."""
    allowed = rounding_error(areas, grid) * shapely.length(areas)
    wrong = np.abs(kept - shapely.area(areas)) > allowed
    if wrong.any():
        raise CheckError(Text("the overlay changed the area of a zone near {place}", place=_place(areas[wrong][0])))


def check_union(union: Geometry, areas: Geometries, grid: float) -> None:
    """A union holds each of its areas."""
    sizes = shapely.area(areas)
    allowed = rounding_error(areas, grid) * shapely.length(areas).sum()
    if abs(union.area - sizes.sum()) <= allowed:  # areas that only touch, such as rings
        return
    if union.area < sizes.max() - allowed or shapely.area(shapely.difference(areas, union)).sum() > allowed:
        raise CheckError(Text("the overlay changed the area of a zone near {place}", place=_place(areas[0])))


def check_rings(name: str, zones: Geometries, drawn: Geometries, as_rings: bool, width: float) -> None:
    """The rings of one phenomenon add up to its whole `zones`, from the innermost, but for slivers of `width`."""
    sizes = np.nan_to_num(shapely.area(drawn))
    totals = np.cumsum(sizes) if as_rings else sizes
    allowed = width * np.maximum.accumulate(shapely.length(zones))
    expected = shapely.area(zones)
    # Each outline may gain a sliver from every other. A zone may also gain what an inner zone has outside it.
    most_gained = len(zones) * allowed
    for index in np.flatnonzero(totals > expected + most_gained):
        expected[index] = shapely.union_all(zones[: index + 1]).area
    if (totals < expected - allowed / 2).any() or (totals > expected + most_gained).any():
        raise CheckError(Text("the rings of {id} do not add up to its whole zones", id=name))


def check_sample(
    ranked: Mapping[int, Geometry],
    areas: Geometries,
    ranks_at: Callable[[Geometries], np.ndarray],
    width: float,
    window: Geometry = None,
) -> None:
    """Seeded points have the same rank in the result, `ranked`, as `ranks_at` reads from the `areas` directly.

    A point so near an outline that it may lie in a sliver narrower than `width` proves nothing. Given a
    `window`, the points are taken in its bounds.
    """
    chance = np.random.default_rng(0)
    chosen = np.unique(chance.integers(len(areas), size=_SAMPLE_POINTS))
    parts = parts_of(areas[chosen], POLYGON)
    if not len(parts):
        return
    boxes = shapely.bounds(parts)[chance.integers(len(parts), size=_SAMPLE_POINTS)]
    if window:
        low, high = np.reshape(window.bounds, (2, 2))
        boxes = np.clip(boxes, np.tile(low, 2), np.tile(high, 2))
    xy = chance.uniform(boxes[:, :2], boxes[:, 2:])
    points = shapely.points(xy)
    found = np.zeros(len(points), dtype=int)
    for rank, area in ranked.items():
        shapely.prepare(area)
        found[shapely.intersects_xy(area, *xy.T)] += rank  # summed, so that two ranks on one point show too
        shapely.destroy_prepared(area)
    for point in points[found != ranks_at(points)]:
        near = shapely.buffer(point, (SLIVER_HALF_WIDTHS + 2) * width)
        if not (shapely.intersects(areas, near) & ~shapely.contains(areas, near)).any():
            raise CheckError(Text("the level at {place} is not the one that the zones give there", place=_place(point)))
