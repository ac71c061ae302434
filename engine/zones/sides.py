"""The table that a study prints for a fire: how far each threshold reaches from the middle of each side."""

from __future__ import annotations

import math

import numpy as np
import shapely

from ..fire.contours import reach_along
from ..geometry.layers import Layer, Row
from ..messages.log import Log
from ..schemas import SIDES
from ..sources.settings import Settings
from .drawings import Drawing, Drawings


def sides_of(drawing: Drawing, settings: Settings) -> tuple[list[Row], np.ndarray]:
    """The rows, and the side of each on the plane. A fire drawn as a point is measured four ways."""
    fire, phenomenon = drawing.fire, drawing.phenomenon
    if fire is None:
        return [], np.empty(0)
    edges = fire.edges[:: len(fire.edges) // 4] if phenomenon.source.geom_type == "Point" else fire.edges
    courses, middles = edges[:, 1] - edges[:, 0], edges.mean(axis=1)
    headings = np.arctan2(-courses[:, 0], courses[:, 1])
    azimuths = np.round(90 - np.degrees(headings) - phenomenon.plane.north(*middles[0])) % 360
    thresholds = [reach.threshold or 0 for reach in drawing.reaches]
    walled = reach_along(fire, middles, headings, thresholds, whole=True)
    free = reach_along(fire.with_walls([]), middles, headings, thresholds, whole=True) if fire.has_walls else walled

    def distance(value: float) -> float | None:
        return settings.rounded(math.ceil(100 * value) / 100) or None

    normals = np.column_stack([np.cos(headings), np.sin(headings)])
    rays = shapely.linestrings(np.stack([middles + 0.01 * normals, middles + 1e5 * normals], axis=1))
    across = shapely.intersects(rays, fire.footprint)
    order = np.argsort(azimuths, kind="stable")
    rows = [
        {
            "phenomenon": phenomenon.id,
            "side": number,
            "length_m": round(math.hypot(*courses[side]), 2),
            "azimuth": float(azimuths[side]),
            "threshold": threshold,
            "free_m": distance(free[side, index]),
            "walled_m": distance(min(walled[side, index], free[side, index])),
            "status": "reached" if walled[side, index] else "not reached",
            "across": bool(across[side]),  # for the note
        }
        for number, side in enumerate(order, 1)
        for index, threshold in enumerate(thresholds)
    ]
    return rows, shapely.multilinestrings(
        shapely.linestrings(np.repeat(edges[order], len(thresholds), axis=0))[:, None]
    )


def sides(drawings: Drawings, log: Log) -> Layer:
    rows, geometries = [], []
    for drawing in log.each([drawing for drawing in drawings.items if drawing.fire]):
        found, lines = sides_of(drawing, drawings.settings)
        rows += found
        geometries += list(drawing.phenomenon.plane.restore(lines, drawings.crs))
    return SIDES.layer(rows, geometries, drawings.crs)
