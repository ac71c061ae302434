"""Walls as they are drawn by hand: laid onto the façade that they follow, and told why they screen nothing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely

from ..geometry.shapes import POLYGON, cross, lines_of, parts_of, segments_of
from ..geometry.type_aliases import Geometry
from ..messages.text import tr
from .live_zones import PhenomenonResult

_PARALLEL = math.sin(math.radians(10))


def laid_on_facades(wall: Geometry, buildings: Sequence[Geometry], tolerance: float) -> Geometry:
    """The wall, with each stretch that runs just inside a façade moved onto it. All share the unit of `tolerance`.

    Inside a fire, a wall earns nothing. One that stands outside is left where it is.
    """
    areas = parts_of(list(buildings), POLYGON)
    lines = []
    for line in lines_of(wall):
        xy = shapely.get_coordinates(line)
        for area in areas[shapely.intersects(areas, line)]:
            for edge in segments_of(area.boundary):
                for index in range(len(xy) - 1):
                    if _runs_inside(xy[index : index + 2], edge, area, tolerance):
                        xy[index : index + 2] = _projected(xy[index : index + 2], edge)
                        if line.is_closed:
                            xy[0] = xy[-1] = xy[0] if index == 0 else xy[-1]
        lines.append(shapely.LineString(xy))
    return shapely.MultiLineString(lines)


def _projected(points: np.ndarray, edge: np.ndarray) -> np.ndarray:
    course = edge[1] - edge[0]
    return edge[0] + np.outer((points - edge[0]) @ course / (course @ course), course)


def _runs_inside(piece: np.ndarray, edge: np.ndarray, area: Geometry, tolerance: float) -> bool:
    length, course = math.dist(*edge), piece[1] - piece[0]
    if not length or not course.any():
        return False
    unit = (edge[1] - edge[0]) / length
    if abs(cross(unit, course)) > _PARALLEL * math.hypot(*course):
        return False
    along = (piece - edge[0]) @ unit
    overlap = np.clip(along, 0, length)
    beside = piece[0] + np.outer((overlap - along[0]) / (along[1] - along[0]), course)
    is_near = np.abs(cross(unit, beside - edge[0])).max() <= tolerance
    return bool(is_near and np.ptp(overlap) > 2 * tolerance and area.intersects(shapely.LineString(beside)))


def idle_walls(walls: Iterable[str], results: Mapping[str, PhenomenonResult]) -> dict[str, list[str]]:
    """Those of these walls that screen none of the results, each with the reasons."""
    credited = {wall for result in results.values() for wall in result.credited_walls}
    reasons: dict[str, list[str]] = {wall: [] for wall in walls if wall not in credited}
    for wall, text in (remark for result in results.values() for remark in result.wall_remarks):
        if wall in reasons and text not in reasons[wall]:
            reasons[wall].append(text)
    return {wall: own or [tr("no zone that this wall could screen reaches it")] for wall, own in reasons.items()}
