"""Zones without their drawing tolerance, for the verdicts that it must not decide.

An outline runs up to 0.10 m, or 0.05 %, outside its distance. To tell whether a zone leaves the site or reaches a
house, it is cut back to that distance from its source, within a hundredth of the tolerance and never short of it.
"""

from __future__ import annotations

import math
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from ..geometry.crs import Crs
from ..geometry.outlines import tolerance
from ..geometry.projection import Plane, as_array, scale_factor
from ..geometry.shapes import area_of
from ..geometry.type_aliases import Geometry, Row
from ..inputs.numbers import read_number
from ..messages.errors import InputError

_MOST_VERTICES = 500  # of a source that is stored with its zones
_PRECISION = 0.01  # of the tolerance
_WALLED_M = 0.01  # behind a wall, a distance is measured on the outline, and rounded to this
_SIDE_MARGIN_M = 0.004  # every outline keeps at least 5 mm outside its distance


@dataclass(frozen=True)
class Limit:
    """No point of a zone is farther than `distance_m` from its source."""

    distance_m: float
    by_side: bool = False  # it may be the largest of several distances
    is_walled: bool = False

    @classmethod
    def of(cls, distance_m: float, input_names: Container[str]) -> Limit:
        """The limit of a zone, from its distance in metres and the keys of its `inputs`."""
        return cls(distance_m, "sides" in input_names, "walls" in input_names)


@dataclass
class ZoneSource:
    """What the features of one phenomenon say of their source, which is in `crs`, and of their distances."""

    crs: Crs | None
    rows: list[tuple[int, Row]] = field(default_factory=list)  # each with its intensity
    areas: list[Geometry] = field(default_factory=list)  # of each of `rows`

    def trimmed(self, outline: Geometry, intensity: int, plane: Plane) -> Geometry:
        """The whole zone of an intensity on a plane, cut back to its distance if all its features agree on it."""
        source, distance_m = self._source(intensity, plane), self.distance_m(intensity)
        if source is None or distance_m is None:
            return outline
        names = re.findall(r'"(\w+)":', self._rows_within(intensity)[0].get("inputs") or "")
        return trimmed(outline, source, Limit.of(distance_m, names))

    def distance_m(self, intensity: int) -> float | None:
        """How far the whole zone of an intensity reaches; None unless each of its features has a distance."""
        try:
            return max((read_number(row.get("distance_m")) for row in self._rows_within(intensity)), default=None)
        except InputError:
            return None

    def source_on(self, plane: Plane, outline: Geometry, intensity: int) -> Geometry:
        """The source on a plane; None unless `outline`, the whole zone of an intensity there, is drawn round it."""
        source, distance_m = self._source(intensity, plane), self.distance_m(intensity)
        if source is None or distance_m is None:
            return None
        return source if _is_drawn_round(outline, source, distance_m) else None

    def _rows_within(self, intensity: int) -> list[Row]:
        return [row for own, row in self.rows if own <= intensity]

    def _source(self, intensity: int, plane: Plane) -> Geometry:
        texts = {row.get("source_wkt") for row in self._rows_within(intensity)}
        source = shapely.from_wkt(texts.pop(), on_invalid="ignore") if len(texts) == 1 else None
        if source is None or source.is_empty or not source.is_valid:
            return None
        try:
            return plane.flatten([source], self.crs)[0]
        except InputError:  # the layer is in another CRS than its source
            return None


def _plane_radius(outline: Geometry, distance_m: float) -> float:
    west, _, east, _ = outline.bounds
    return distance_m * float(scale_factor(max(abs(west), abs(east))))


def _is_drawn_round(outline: Geometry, source: Geometry, distance_m: float) -> bool:
    corners = shapely.points(shapely.get_coordinates(outline))
    error_m = abs(shapely.distance(corners, source).max() - _plane_radius(outline, distance_m))
    return bool(distance_m > 0 and error_m <= tolerance(distance_m))


def is_stored(source: Geometry) -> bool:
    """Whether a source has few enough vertices to be stored with its zones."""
    return bool(shapely.get_num_coordinates(source) <= _MOST_VERTICES)


def source_texts(sources: Sequence[Geometry | None], is_geographic: bool) -> list[str | None]:
    """Each source as WKT, to a tenth of a millimetre; None if it is too long to store."""
    stored = as_array(sources)
    stored = np.where(shapely.get_num_coordinates(stored) <= _MOST_VERTICES, stored, None)
    return list(shapely.to_wkt(stored, rounding_precision=10 if is_geographic else 4))


def trimmed(outline: Geometry, source: Geometry, limit: Limit) -> Geometry:
    """A whole zone, cut back to its limit. Both geometries are on a plane.

    A zone that would lose more than the tolerance is left whole: it has been edited, moved or reprojected.
    """
    if not _is_drawn_round(outline, source, limit.distance_m):
        return outline
    radius, slack = _plane_radius(outline, limit.distance_m), float(tolerance(limit.distance_m))
    if limit.is_walled:
        radius += _WALLED_M
    precision = _PRECISION * slack
    inner, outer = radius + 0.1 * precision, radius + precision
    # GEOS may make the step of an arc half as large again as it is asked to.
    step = 2 * math.acos(inner / outer) / 1.5
    exact = shapely.buffer(source, outer, quad_segs=math.ceil(math.pi / 2 / step))
    if shapely.distance(exact.boundary, source) < radius or not exact.covers(source):
        return outline
    if limit.by_side:
        inside = shapely.buffer(outline, -_SIDE_MARGIN_M, join_style="mitre")
        outline = shapely.union(inside, area_of(source))
    return area_of(shapely.intersection(outline, exact))
