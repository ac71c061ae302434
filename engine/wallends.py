"""Shortening the free ends of blast walls, round which the wave bends.

An end is free unless a wall at least as high carries on from it. The margin is measured along the walls, so that it
does not matter how they are cut into features.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from .ground import as_array
from .overlay import faces_of
from .shapes import cross, parts_of, segment_distances, segments_of
from .walls import Wall

TOUCHING_M = 0.05
_Node = tuple[float, float]


def trimmed(walls: Sequence[Wall], end_margin: float) -> list[np.ndarray]:
    """For each wall, the straight pieces that are left of it."""
    lines = _snapped([wall.lines for wall in walls])
    tree = shapely.STRtree(lines)
    done: dict[int, np.ndarray] = {}
    for index, wall in enumerate(walls):
        if index in done:
            continue
        network, pending = {index}, [index]
        while pending:
            touching = tree.query(lines[pending.pop()], "dwithin", 1e-4).tolist()
            pending += [i for i in touching if i not in network and walls[i].height_m >= wall.height_m]
            network.update(pending)
        members = sorted(network)
        noded = shapely.union_all(lines[members], grid_size=1e-4)
        pieces = _pruned(segments_of(noded), end_margin * wall.height_m)
        for member in (member for member in members if walls[member].height_m == wall.height_m):
            own = segments_of(lines[member])
            mine = segment_distances(pieces.mean(axis=1), own).min(axis=1, initial=np.inf) < 1e-3
            done[member] = pieces[mine]
    return [done[index] for index in range(len(walls))]


def _snapped(lines: Sequence[Any]) -> np.ndarray:
    """Walls that nearly touch are made to: each end is drawn onto its neighbour, which gains a vertex there."""
    result = as_array(lines)
    for one, other in shapely.STRtree(result).query(result, "dwithin", TOUCHING_M).T:
        if one != other:
            result[one] = shapely.snap(result[one], result[other], TOUCHING_M)
    return result


def _pruned(pieces: np.ndarray, margin_m: float) -> np.ndarray:
    links: dict[_Node, set[_Node]] = defaultdict(set)
    for start, end in pieces.tolist():
        links[start[0], start[1]].add((end[0], end[1]))
        links[end[0], end[1]].add((start[0], start[1]))
    owed = {node: margin_m for node in sorted(links) if len(links[node]) == 1}
    pending = list(owed) if margin_m else []
    while pending:
        node = pending.pop()
        if len(links[node]) != 1:
            continue
        onward = links[node].pop()
        links[onward].discard(node)
        length = math.dist(node, onward)
        if length > owed[node] + 1e-3:
            share = owed[node] / length
            tip = (node[0] + share * (onward[0] - node[0]), node[1] + share * (onward[1] - node[1]))
            links[tip].add(onward)
            links[onward].add(tip)
            owed[tip] = 0.0
            continue
        owed[onward] = max(owed.get(onward, 0.0), owed[node] - length)
        if len(links[onward]) == 1 and owed[onward] > 0:
            pending.append(onward)
    return np.array([(a, b) for a in sorted(links) for b in sorted(links[a]) if a < b]).reshape(-1, 2, 2)


def loops_of(walls: Sequence[Wall]) -> np.ndarray:
    """The outlines that walls close, alone or together."""
    closed = parts_of(shapely.union_all(faces_of(_snapped([wall.lines for wall in walls]))))
    return shapely.polygons(shapely.get_exterior_ring(closed))


def without_flanks(pieces: np.ndarray, loops: np.ndarray, source: Any, margin_m: float) -> np.ndarray:
    """An outline has no free end, but seen from outside it has flanks, round which the wave bends just the same."""
    places, flanks = shapely.get_coordinates(source.convex_hull), []
    for loop in loops[~shapely.intersects(loops, source)] if margin_m else ():
        corners = shapely.get_coordinates(loop)[:-1]
        before, after = (cross(corners - places[:, None], np.roll(corners, step, axis=0) - corners) for step in (1, -1))
        flanks += list(shapely.points(corners[(before * after >= 0).any(axis=0)]))
    if not flanks or not len(pieces):
        return pieces
    return segments_of(
        shapely.difference(
            shapely.linestrings(pieces), shapely.union_all(shapely.buffer(flanks, margin_m, quad_segs=32))
        )
    )
