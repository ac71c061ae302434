"""The shadows of walls on an upright flame: its view factor past them, in closed form, for many targets at once.

Seen from a target, the corners of the footprint and the ends of the walls cut the horizon into sectors. In each, one
side of the flame is nearest, and hides the others. What shows of it is a *patch* between two horizontal lines: the
flame's top, and the highest of its foot and the tops of the walls before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.shapes import cross, runs_of
from ...geometry.type_aliases import Points, Segments
from .screening_walls import ScreeningWalls
from .visible_patches import Patches, dot, hide_below, patch_view_factors, visible_parts

_TINY = 1e-9
_SPANS_AT_ONCE = 400_000
_FEW_WALLS, _FEW_PAIRS = 4, 1000  # of a target and a wall: filtering fewer would cost more than it saves
_MANY_IN_THE_OPEN = 300  # targets of a convex flame that are worth a call of their own, which needs no sectors


@dataclass(frozen=True)
class Scene:
    """A flame and its walls. Sides are pairs of indices into `vertices`, with the flame on their left. Heights are in
    metres above the ground.
    """

    vertices: Points
    middle: Points  # the mean of the sides' starts
    sides: np.ndarray
    feet: np.ndarray  # for each side, the height from which it is visible: 0, or the top of a wall on that side
    top: float
    screens: ScreeningWalls
    is_convex: bool  # strictly: no side hides another


def view_factors(scene: Scene, targets: Points, heights: np.ndarray, may_tilt: bool) -> np.ndarray:
    """The view factor at each target outside the footprint, at its height in metres."""
    count, wall_count = len(targets), len(scene.screens.walls)
    if wall_count > _FEW_WALLS or count * wall_count > _FEW_PAIRS:
        target, wall = scene.screens.before(targets, heights)
    else:
        target, wall = np.arange(count).repeat(wall_count), np.arange(count * wall_count) % max(1, wall_count)
    counts, found = np.bincount(target, minlength=count), []
    chosen = np.arange(count)
    if scene.is_convex and np.count_nonzero(counts == 0) >= min(count, _MANY_IN_THE_OPEN):
        found.append(_facing(scene, targets, heights, chosen[counts == 0]))
        chosen = chosen[counts > 0]
    # The walls of a target cut each other into sectors, so its memory grows as their square.
    batches = (counts[chosen] ** 2).cumsum() // _SPANS_AT_ONCE
    for batch in set(batches.tolist()):
        own = chosen[batches == batch]
        pairs = slice(*target.searchsorted([own[0], own[-1] + 1]))
        seen = _visible(scene, targets[own], heights[own], own.searchsorted(target[pairs]), wall[pairs])
        seen.target = own[seen.target]
        found.append(seen)
    return patch_view_factors(found[0].joined(*found[1:]), scene.middle - targets, may_tilt)


class _FacingSides:
    """Each pair of a target and a side that faces it. Its ends, anticlockwise, are indices into `x` and `y`."""

    def __init__(self, vertices: Points, sides: np.ndarray, targets: Points) -> None:
        x, y = vertices[:, :1] - targets[:, 0], vertices[:, 1:] - targets[:, 1]
        a, b = sides.T
        areas = x[b] * y[a] - y[b] * x[a]
        pairs = (areas > _TINY).ravel().nonzero()[0]
        self.side = pairs // len(targets)
        self.target, self.area = pairs - self.side * len(targets), areas.take(pairs)
        self.first, self.last = (end[self.side] * len(targets) + self.target for end in (b, a))
        self.x, self.y = x.ravel(), y.ravel()


class _Horizon:
    """The sectors of every target, and their *spans*: each pair of a sector and an edge that crosses it.

    The edges are the sides that face each target, and then `walls`, of which each has its target in `wall_targets`.
    """

    def __init__(self, facing: _FacingSides, count: int, walls: Segments, wall_targets: np.ndarray) -> None:
        """`count` is that of the targets. `walls` are measured from their target."""
        is_used = np.zeros(len(facing.x), dtype=bool)
        is_used[facing.first] = is_used[facing.last] = True
        used, number = is_used.nonzero()[0], is_used.cumsum() - 1
        x, y = (np.concatenate([own[used], walls[..., axis].ravel()]) for axis, own in enumerate((facing.x, facing.y)))
        owner = np.concatenate([used % count, wall_targets.repeat(2)])
        wall_areas, wall_starts = cross(walls[:, 0], walls[:, 1]), np.arange(len(used), len(x), 2)
        first = np.concatenate([number[facing.first], wall_starts + (wall_areas < 0)])
        last = np.concatenate([number[facing.last], wall_starts + (wall_areas >= 0)])
        areas = np.concatenate([facing.area, np.abs(wall_areas)])

        x[(x == 0) & (y == 0)] = 1  # a target on the end of a wall sees it end-on, in any direction
        angles = np.arctan2(y, x)
        order = (8 * owner + angles).argsort()
        rank, sizes = np.empty_like(order), np.bincount(owner, minlength=count)
        rank[order] = np.arange(len(order))
        stops, following = sizes.cumsum(), np.arange(1, len(order) + 1)
        following[stops[sizes > 0] - 1] -= sizes[sizes > 0]
        ray = np.array([x[order], y[order]])
        self.target, self.start = owner[order], ray / np.maximum(np.sqrt(dot(ray, ray)), 1e-300)
        self.end = self.start.take(following, axis=1)

        # An edge seen end-on may have its ends sorted the wrong way round: it covers nothing, not the whole horizon.
        wraps, opening, edge_target = angles[last] - angles[first] < -3, rank[first], owner[first]
        counts = np.maximum(rank[last] - opening + wraps * sizes[edge_target], 0) * (areas > _TINY)
        self.edge, step = runs_of(counts)
        sector, target = opening[self.edge] + step, edge_target[self.edge]
        self.sector = sector - sizes[target] * (sector >= stops[target])
        lines = np.array([y[last] - y[first], x[first] - x[last]]) / np.maximum(areas, _TINY)
        self.line = lines.take(self.edge, axis=1)  # at unit height
        self.nearness = dot(self.line, (self.start + self.end).take(self.sector, axis=1))
        self.side_spans = self.edge.searchsorted(len(facing.side))  # their number: they come first
        # For each sector, the span of its nearest side; -1 if it has none.
        self.nearest = _nearest(len(order), self.sector[: self.side_spans], self.nearness)


def _nearest(count: int, sector: np.ndarray, nearness: np.ndarray) -> np.ndarray:
    """For each of `count` sectors, the nearest of its spans; -1 if it has none."""
    nearest = np.full(count, -1)
    rivals = np.arange(len(sector))
    while len(rivals):
        nearest[sector] = rivals
        is_nearer = nearness[rivals] > nearness[nearest[sector]]
        rivals, sector = rivals[is_nearer], sector[is_nearer]
    return nearest


def nearest_sides(edges: Segments, targets: Points) -> tuple[np.ndarray, Points, Points]:
    """The stretches of an outline that no other hides: the target of each, and its ends, in the outline's order."""
    vertices, index = np.unique(edges.reshape(-1, 2), axis=0, return_inverse=True)
    facing = _FacingSides(vertices, index.reshape(-1, 2), targets)
    horizon = _Horizon(facing, len(targets), np.empty((0, 2, 2)), np.arange(0))
    lit = np.flatnonzero(horizon.nearest >= 0)
    line, target = horizon.line.take(horizon.nearest[lit], axis=1), horizon.target[lit]
    rays = (ray.take(lit, axis=1) for ray in (horizon.end, horizon.start))
    starts, ends = (targets[target] + (ray / np.maximum(dot(line, ray), _TINY)).T for ray in rays)
    return target, starts, ends


def _facing(scene: Scene, targets: Points, heights: np.ndarray, chosen: np.ndarray) -> Patches:
    """The patches of a convex flame for the `chosen` targets, which no wall screens: each side that faces one."""
    facing = _FacingSides(scene.vertices, scene.sides, targets[chosen])
    target = chosen[facing.target]
    start, end = (np.array([facing.x[corner], facing.y[corner]]) for corner in (facing.first, facing.last))
    line, eye = np.array([end[1] - start[1], start[0] - end[0]]) / facing.area, heights[target]
    start, end = (ray / np.sqrt(dot(ray, ray)) for ray in (start, end))
    return visible_parts(Patches(target, start, end, (scene.top - eye) * line, (scene.feet[facing.side] - eye) * line))


def _visible(scene: Scene, targets: Points, heights: np.ndarray, screened: np.ndarray, walls: np.ndarray) -> Patches:
    """The patches of flame that each target sees above its walls. `screened` and `walls` pair their indices."""
    facing = _FacingSides(scene.vertices, scene.sides, targets)
    ends = scene.screens.walls.take(walls, axis=0) - targets.take(screened, axis=0)[:, None]
    horizon = _Horizon(facing, len(targets), ends, screened)
    lit = (horizon.nearest >= 0).nonzero()[0]
    span, target = horizon.nearest[lit], horizon.target[lit]
    line, eye = horizon.line.take(span, axis=1), heights[target]
    patches = Patches(
        target,
        horizon.start.take(lit, axis=1),
        horizon.end.take(lit, axis=1),
        (scene.top - eye) * line,
        (scene.feet[facing.side][horizon.edge[span]] - eye) * line,
    )
    flame = horizon.nearest[horizon.sector[horizon.side_spans :]]
    is_before = (flame >= 0) & (horizon.nearness[horizon.side_spans :] > horizon.nearness[flame])
    before = horizon.side_spans + is_before.nonzero()[0]
    above_m = (scene.screens.tops_m[walls] - heights[screened])[horizon.edge[before] - len(facing.side)]
    behind = horizon.sector[before]
    tops, rise = horizon.line.take(before, axis=1) * above_m, horizon.nearness[before] * above_m
    while len(behind):  # the highest wall of each sector; then those that rise above it somewhere
        highest = _nearest(len(horizon.target), behind, rise)
        hidden = (highest[lit] >= 0).nonzero()[0]
        patches, split = hide_below(patches, hidden, tops.take(highest[lit[hidden]], axis=1))
        if len(hidden) == len(behind) and len(lit) == len(span):  # one wall in each sector
            break
        lit, gap = np.concatenate([lit, lit[split]]), tops - tops.take(highest[behind], axis=1)
        at_start, at_end = (dot(gap, ray.take(behind, axis=1)) for ray in (horizon.start, horizon.end))
        left = ((at_start > 0) | (at_end > 0)).nonzero()[0]
        behind, tops, rise = behind[left], tops.take(left, axis=1), rise[left]
    return visible_parts(patches)
