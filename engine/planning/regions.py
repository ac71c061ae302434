"""The exact regions of a level that depends on the strongest zones over a point, and on their summed weights.

The full overlay of many zones does not scale, and little of it matters. Only the stretches of outline that can part
two levels are noded; each face is then graded by a count.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..geometry import overlay
from ..geometry.ground import as_array
from ..geometry.kinds import Geometry
from ..geometry.threads import abandonable
from ..messages.log import Log
from .decisive import Grading, stretches

_SMALLEST_CELL_SLIVERS = 100


def regions(
    zones: Sequence[Geometry], classes: Sequence[int], weights: Sequence[int], grading: Grading, sliver: float, log: Log
) -> dict[int, Geometry]:
    """The area of each rank. They fit exactly, and do not depend on the order of the zones."""
    summed: dict[tuple[int, bytes], list[Any]] = {}
    for zone, wkb, zone_class, weight in zip(zones, shapely.to_wkb(as_array(zones)), classes, weights):
        summed.setdefault((zone_class, wkb), [zone, 0])[1] += weight
    if not summed:
        return {}
    keys = sorted(summed)
    areas = as_array([summed[key][0] for key in keys])
    kinds, loads = np.array([key[0] for key in keys]), np.array([summed[key][1] for key in keys])
    del summed, keys

    lines = stretches(areas, kinds, loads, grading, _SMALLEST_CELL_SLIVERS * sliver, log.step(0, 0.4))
    faces = overlay.faces_by_strips(lines, log.step(0.4, 0.7))
    points = abandonable(partial(shapely.point_on_surface, faces), log)
    totals = np.zeros((len(faces), len(grading.ranks)), dtype=int)
    for kind in np.unique(kinds):
        log.check()
        open_faces, own = np.flatnonzero(~totals.any(axis=1)), np.flatnonzero(kinds == kind)
        zone, face = shapely.STRtree(points[open_faces]).query(areas[own], "intersects")
        totals[open_faces, kind] = np.bincount(face, loads[own][zone], len(open_faces))
    log.advance(0.85)
    return abandonable(partial(overlay.dissolve, faces, grading.of(totals), sliver), log)


def union(zones: Sequence[Geometry], sliver: float, log: Log) -> Geometry:
    """None if there is no zone."""
    zones = [zone for zone in zones if zone is not None]
    return regions(zones, [0] * len(zones), [1] * len(zones), Grading([[1]]), sliver, log).get(1)
