"""Shortening blast walls where the wave bends round them: at a free end, and at a corner on the edge of the shadow.

One rule covers both. A place on a wall earns credit if, on each side of it as the source sees it, walls at least as
high carry on for the whole margin without turning back. So it does not matter how the walls are cut into features, and
one more piece of wall never takes credit from another.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.projection import as_array
from ...geometry.shapes import cross, segments_of
from ...geometry.type_aliases import Geometry, Points, Segments
from ...sources.walls import Wall

TOUCHING_M = 0.05
_EDGE_ON = 1e-5  # radians


@dataclass(eq=False)
class WallNetwork:
    """Walls that touch, in straight pieces between their corners and crossings."""

    pieces: Segments
    margin_m: float

    def __post_init__(self) -> None:
        self._nodes = _nodes_of(self.pieces)
        self._lengths = np.hypot(*(self.pieces[:, 1] - self.pieces[:, 0]).T)

    def credited(self, own: np.ndarray, places: Points) -> np.ndarray:
        """The stretches of the pieces `own` that earn credit, each running anticlockwise around all `places` of a
        source.
        """
        a, b = (self.pieces[:, end, None] - places for end in (0, 1))
        turns = np.arctan2(cross(a, b), (a * b).sum(axis=2))
        turns[np.abs(turns) > np.pi - _EDGE_ON] = 0
        forward, backward = (turns > _EDGE_ON).all(axis=1), (turns < -_EDGE_ON).all(axis=1)
        facing = forward | backward
        pieces = np.where(forward[:, None, None], self.pieces, self.pieces[:, ::-1])[facing]
        starts, ends = np.where(forward[:, None], self._nodes, self._nodes[:, ::-1])[facing].T
        lengths = self._lengths[facing]
        first, last = np.full(len(lengths), self.margin_m), lengths - self.margin_m
        if len(lengths) > 1:
            first = first - self._onward(ends, starts, lengths)[starts]
            last = last + self._onward(starts, ends, lengths)[ends]
        shares = (np.column_stack([first, last]) / lengths[:, None])[..., None]
        cut = np.where(shares > 1 - 1e-12, pieces[:, 1:], pieces[:, :1] + shares * (pieces[:, 1:] - pieces[:, :1]))
        return cut[own[facing] & (last - first > np.minimum(1e-3, lengths / 2))]

    def _onward(self, starts: np.ndarray, ends: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """From each node, the longest path along the pieces in metres, up to the margin."""
        ways = np.zeros(self._nodes.max(initial=0) + 1)
        while True:
            longer = np.minimum(self.margin_m, lengths + ways[ends])
            if not (longer > ways[starts]).any():
                return ways
            np.maximum.at(ways, starts, longer)


def _nodes_of(pieces: Segments) -> np.ndarray:
    return np.unique(pieces.reshape(-1, 2).round(6), axis=0, return_inverse=True)[1].reshape(-1, 2)


def wall_networks(walls: Sequence[Wall], end_margin: float) -> list[tuple[WallNetwork, np.ndarray]]:
    """For each wall: the walls at least as high that it is joined to, and which of their pieces are its own."""
    lines = _snapped([wall.lines for wall in walls])
    tree = shapely.STRtree(lines)
    done: dict[int, tuple[WallNetwork, np.ndarray]] = {}
    for index, wall in enumerate(walls):
        if index in done:
            continue
        joined, pending = {index}, [index]
        while pending:
            touching = tree.query(lines[pending.pop()], "dwithin", 1e-4).tolist()
            pending += [i for i in touching if i not in joined and walls[i].height_m >= wall.height_m]
            joined.update(pending)
        members = sorted(joined)
        network = WallNetwork(
            segments_of(shapely.union_all(lines[members], grid_size=1e-4)), end_margin * wall.height_m
        )
        for member in (member for member in members if walls[member].height_m == wall.height_m):
            gaps = shapely.distance(shapely.points(network.pieces.mean(axis=1)), lines[member])
            done[member] = network, gaps < 1e-3
    return [done[index] for index in range(len(walls))]


def _snapped(lines: Sequence[Geometry]) -> np.ndarray:
    """Snap each wall's ends onto any wall that it nearly touches, which gains a vertex there."""
    result = as_array(lines)
    for one, other in shapely.STRtree(result).query(result, "dwithin", TOUCHING_M).T:
        if one != other:
            result[one] = shapely.snap(result[one], result[other], TOUCHING_M)
    return result


def unbroken_runs(pieces: Segments) -> Iterator[np.ndarray]:
    """Unbroken runs of pieces, each starting where the last ends. Every two that follow each other are in one."""
    nodes = _nodes_of(pieces).tolist()
    leaving, arriving = defaultdict(list), defaultdict(list)
    for index, (start, end) in enumerate(nodes):
        leaving[start].append(index)
        arriving[end].append(index)
    done: set[tuple[int, int]] = set()
    for index, (start, end) in enumerate(nodes):
        if not leaving[end] and not arriving[start]:
            yield pieces[[index]]
        for following in (following for following in leaving[end] if (index, following) not in done):
            chain = [index, following]
            while onward := [i for i in leaving[nodes[chain[-1]][1]] if i not in chain]:
                chain.append(onward[0])
            while back := [i for i in arriving[nodes[chain[0]][0]] if i not in chain]:
                chain.insert(0, back[0])
            done.update(zip(chain, [*chain[1:], chain[0]]))
            yield pieces[chain]
