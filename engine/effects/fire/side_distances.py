"""The table that a study prints for a fire: how far each threshold reaches from the middle of each side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely

from ...geometry.type_aliases import Geometry, Row
from ...inputs.thresholds import DOMINO
from ...messages.document_blocks import Table, metres
from ...messages.text import format_value, tr
from ...sources.phenomena import Phenomenon
from ...sources.settings import Settings
from .rays import reach_along
from .upright_flame import Fire

_MOST_SIDES = 12
_NEARER_M = 1.0  # more than rounding
_DOMINO_KW_M2 = DOMINO["thermal"]


def side_distance_rows(
    fire: Fire, phenomenon: Phenomenon, thresholds: Sequence[float], settings: Settings
) -> list[tuple[Row, Geometry]]:
    """A row for each side and threshold, with the side. A fire drawn as a point is measured four ways."""
    edges = fire.edges[:: len(fire.edges) // 4] if phenomenon.source.geom_type == "Point" else fire.edges
    courses, middles = edges[:, 1] - edges[:, 0], edges.mean(axis=1)
    headings = np.arctan2(-courses[:, 0], courses[:, 1])
    azimuths = np.round(90 - np.degrees(headings) - phenomenon.plane.north(*middles[0])) % 360
    walled = reach_along(fire, middles, headings, thresholds, whole=True)
    free = reach_along(fire.with_walls([]), middles, headings, thresholds, whole=True) if fire.has_walls else walled
    # Domino effects are looked for up to the flame's height, where a wall hides less.
    raised = reach_along(fire.up_to(fire.flame.height_m), middles, headings, [_DOMINO_KW_M2], whole=True)[:, 0]
    normals = np.column_stack([np.cos(headings), np.sin(headings)])
    rays = shapely.linestrings(np.stack([middles + 0.01 * normals, middles + 1e5 * normals], axis=1))
    across, lines = (
        shapely.intersects(rays, fire.footprint),
        shapely.multilinestrings(shapely.linestrings(edges)[:, None]),
    )

    # In the corner of an L, the line from a side runs along the other wing, which is nearer than that side.
    farthest_m = free.max(axis=1)
    ends = shapely.points(middles + farthest_m[:, None] * normals)
    alongside = shapely.distance(ends, fire.footprint) < farthest_m - _NEARER_M

    def distance(value: float) -> float | None:
        return settings.rounded(math.ceil(100 * value) / 100) or None

    def raised_m(side: int, index: int) -> float | None:
        return distance(max(raised[side], walled[side, index])) if thresholds[index] == _DOMINO_KW_M2 else None

    return [
        (
            {
                "side": number,
                "length_m": round(math.hypot(*courses[side]), 2),
                "azimuth": float(azimuths[side]),
                "threshold": threshold,
                "free_m": distance(free[side, index]),
                "walled_m": distance(min(walled[side, index], free[side, index])),
                "status": "reached" if walled[side, index] else "not reached",
                "raised_m": raised_m(side, index),
                "across": bool(across[side]),  # for the note
                "alongside": bool(alongside[side]),
            },
            lines[side],
        )
        for number, side in enumerate(np.argsort(azimuths, kind="stable"), 1)
        for index, threshold in enumerate(thresholds)
    ]


def side_distance_table(rows: list[Row], has_walls: bool) -> Table:
    """The note's table of distances in metres: a row for each side, and a column for each threshold."""
    by_side = [list(side) for _, side in groupby(rows, lambda row: row["side"])]
    longest = sorted(sorted(by_side, key=lambda s: -s[0]["length_m"])[:_MOST_SIDES], key=lambda s: s[0]["side"])
    keys: Sequence[str] = ("walled_m", "free_m") if has_walls else ("walled_m",)
    title = (
        tr("From the middle of each side, in metres: with walls / without")
        if has_walls
        else tr("From the middle of each side, in metres")
    )
    if len(longest) < len(by_side):
        title = tr(
            "{title} (the {shown} longest sides of {count})", title=title, shown=len(longest), count=len(by_side)
        )
    table = Table(
        title,
        [tr("Side"), *(f"{format_value(row['threshold'])} kW/m²" for row in by_side[0])],
        [
            [_title(s[0]), *(" / ".join(format_value(metres(row[key]), 6) for key in keys) for row in s)]
            for s in longest
        ],
    )
    domino_rows = [row for side in longest for row in side if row["threshold"] == _DOMINO_KW_M2]
    if any(metres(row["raised_m"]) != metres(row["walled_m"]) for row in domino_rows):
        table.headers.append(tr("8 kW/m² at the worst height (domino effects)"))
        for line, row in zip(table.rows, domino_rows):
            line.append(format_value(metres(row["raised_m"]), 6))
    return table


def _title(row: Row) -> str:
    title = tr("{length} m, facing {azimuth}°", length=round(row["length_m"], 1), azimuth=row["azimuth"])
    if row["across"]:
        return tr("{side}, across another part of the fire", side=title)
    if row["alongside"]:
        return tr("{side}, along another wing: longer than the distance from the source", side=title)
    return title
