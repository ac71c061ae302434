"""How far a zone leaves the site, and on which side."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry.projection import Plane
from ..geometry.type_aliases import Geometry, Points
from ..messages.text import Text

_MOST_POINTS = 2000  # that are added along the outline
_LEAST_STEP_M = 0.5
_STRIDES = (64, 8)  # one point in so many is measured, to rule out its neighbours
_ROUNDING_M = 1e-6
_SIDES = (
    Text("on the north"),
    Text("on the north-east"),
    Text("on the east"),
    Text("on the south-east"),
    Text("on the south"),
    Text("on the south-west"),
    Text("on the west"),
    Text("on the north-west"),
)


@dataclass(frozen=True)
class Overrun:
    """The farthest point of a zone from the site: its distance, rounded up to 0.1 m, and its azimuth from the site."""

    distance_m: float
    azimuth: float


def overrun_of(beyond: Geometry, site: Geometry, plane: Plane) -> Overrun:
    """The overrun of the part of a zone that lies `beyond` the site. Both are on the plane."""
    step_m = max(_LEAST_STEP_M, beyond.length / _MOST_POINTS)
    outline = shapely.get_coordinates(shapely.segmentize(beyond, step_m))
    points = shapely.points(_may_be_farthest(outline, site))
    # A zone that covers a hole of the site has its whole outline on the boundary.
    candidates = [*points, beyond.point_on_surface()]
    distances_m = shapely.distance(candidates, site)
    (x, y), (far_x, far_y) = shapely.shortest_line(site, candidates[distances_m.argmax()]).coords
    azimuth = math.degrees(math.atan2(far_x - x, far_y - y)) - plane.north(x, y)
    tenths = math.ceil(round(10 * distances_m.max(), 1))
    return Overrun(max(1, tenths) / 10, float(round(azimuth) % 360))


def _may_be_farthest(points: Points, site: Geometry) -> Points:
    """The points that may be the farthest from the site, in their order.

    None is farther than a measured point's distance, plus its own distance from that point.
    """
    for stride in _STRIDES:
        samples = points[::stride]
        measured_m = shapely.distance(shapely.points(samples), site)
        sample = np.minimum((np.arange(len(points)) + stride // 2) // stride, len(samples) - 1)
        most_m = measured_m[sample] + np.hypot(*(points - samples[sample]).T)
        points = points[most_m >= measured_m.max(initial=0) - _ROUNDING_M]
    return points


def side_in_words(azimuth: float) -> Text:
    """The nearest of the eight points of the compass to an azimuth in degrees.

    >>> side_in_words(185).english, side_in_words(340).english
    ('on the south', 'on the north')
    """
    return _SIDES[round(azimuth / 45) % len(_SIDES)]
