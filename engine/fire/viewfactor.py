"""The view factor of an upright flame seen past walls, in closed form, for many targets at once.

Seen from a target, the corners of the footprint and the ends of the walls cut the horizon into sectors. In each, one
side of the flame is nearest, and hides the others. What shows of it is a *patch* between two horizontal lines: the
flame's top, and the highest of its foot and the tops of the walls before it.

A horizontal line is held as a vector g such that, in the direction u, it is seen at an elevation whose tangent is g·u.
Lambert's contour formula gives each patch's irradiance vector V; a target whose normal n has the whole patch before it
gets the view factor n·V. The target is then turned to receive most, counting only what lies before it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.kinds import Points, Segments
from ..geometry.shapes import runs_of
from .screens import Screens

_BINS = 72  # azimuths tried: the best is missed by at most 1 - cos(2.5°), or 0.1 %
_BIN_EDGES = np.stack([np.cos(np.arange(_BINS) * 2 * np.pi / _BINS), np.sin(np.arange(_BINS) * 2 * np.pi / _BINS)])
# When all the flame is within 60° of its total vector, no part of it outweighs the whole: there is nothing to search.
_NARROW = math.cos(math.radians(60))
_TINY = 1e-9
_SEARCHES_AT_ONCE, _SPANS_AT_ONCE = 1500, 400_000
_WALLS_ALIKE = (0, 4, 8, 14, 24, 40, 70, 120, 250)
_FEW_VERTICES = 2500  # in all the targets' horizons: sorting the targets would cost more than it saves


@dataclass(frozen=True)
class Scene:
    """Sides are pairs of indices into `vertices`, with the flame on their left. Heights are from the ground."""

    vertices: Points
    sides: np.ndarray
    feet: np.ndarray  # for each side, where it starts to show: the ground, or the top of a wall that stands on it
    top: float
    screens: Screens
    is_convex: bool  # strictly: no side hides another


@dataclass
class _Patches:
    """Each array of vectors has the shape (2, patches). A patch runs anticlockwise from `start` to `end`."""

    target: np.ndarray
    start: np.ndarray
    end: np.ndarray
    top: np.ndarray
    foot: np.ndarray

    def take(self, indices: np.ndarray) -> _Patches:
        return _Patches(self.target[indices], *(v.take(indices, axis=1) for v in self._vectors()))

    def _vectors(self) -> tuple[np.ndarray, ...]:
        return self.start, self.end, self.top, self.foot

    def joined(self, *others: _Patches) -> _Patches:
        if not others:
            return self
        vectors = (np.concatenate(own, axis=1) for own in zip(*(part._vectors() for part in (self, *others))))
        return _Patches(np.concatenate([part.target for part in (self, *others)]), *vectors)

    def turned(self, x: np.ndarray, y: np.ndarray) -> _Patches:
        """In the frame whose first axis is the unit vector (x, y) of each patch."""
        return _Patches(self.target, *(np.stack([v[0] * x + v[1] * y, v[1] * x - v[0] * y]) for v in self._vectors()))


def view_factors(scene: Scene, targets: Points, heights: np.ndarray, may_tilt: bool) -> np.ndarray:
    """For targets outside the footprint, each at its height. Those that have about as many walls are taken together."""
    count = len(scene.screens.walls)
    if count and (count > _WALLS_ALIKE[1] or len(targets) * (len(scene.vertices) + 2 * count) > _FEW_VERTICES):
        counts, walls = scene.screens.before(targets, heights)
    else:
        counts, walls = np.full(len(targets), count), np.broadcast_to(np.arange(count), (len(targets), count))
    ranks, found = np.searchsorted(_WALLS_ALIKE, counts), list[_Patches]()
    if len(targets) * (len(scene.vertices) + 2 * counts.max()) < _FEW_VERTICES:
        ranks[:] = ranks.max()
    for rank in np.unique(ranks):
        alike = np.flatnonzero(ranks == rank)
        most = counts[alike].max()
        for own in np.array_split(alike, math.ceil(len(alike) * (1 + most**2) / _SPANS_AT_ONCE)):
            seen = _visible(scene, targets[own], heights[own], walls[own, :most])
            seen.target = own[seen.target]
            found.append(seen)
    patches = found[0].joined(*found[1:])
    total = _sum(patches.target, _irradiance(patches), len(targets))
    if not may_tilt:
        total[2] = 0
    factors = np.sqrt((total**2).sum(axis=0))
    wide = np.flatnonzero(_is_wide(patches, total / np.maximum(factors, 1e-300), may_tilt))
    for start in range(0, len(wide), _SEARCHES_AT_ONCE):
        chosen = wide[start : start + _SEARCHES_AT_ONCE]
        places = np.full(len(targets), -1)
        places[chosen] = np.arange(len(chosen))
        own = patches.take(np.flatnonzero(places[patches.target] >= 0))
        own.target = places[own.target]
        # Azimuths count from the flame's middle, so that turning the scene changes nothing.
        towards = scene.vertices[scene.sides[:, 0]].mean(axis=0) - targets[chosen]
        heading = np.arctan2(towards[:, 1], towards[:, 0])
        own = own.turned(np.cos(heading)[own.target], np.sin(heading)[own.target])
        best = _best_half(own, len(chosen))
        factors[chosen] = np.maximum(factors[chosen], _best_tilt(own, best) if may_tilt else np.hypot(best[0], best[1]))
    return np.minimum(factors, 1.0)


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[0] * b[0] + a[1] * b[1]


def _sum(owners: np.ndarray, vectors: np.ndarray, count: int) -> np.ndarray:
    return np.stack([np.bincount(owners, component, count) for component in vectors]).astype(float)


class _Horizon:
    """The sectors of every target. Sector k of target t has the number t × vertices + k."""

    def __init__(self, vertices: Points, targets: Points, own: np.ndarray | None = None) -> None:
        """`own` has a row of more vertices for each target."""
        self.dx, self.dy = vertices[:, 0] - targets[:, :1], vertices[:, 1] - targets[:, 1:]
        if own is not None and own.size:
            self.dx = np.hstack([self.dx, own[..., 0] - targets[:, :1]])
            self.dy = np.hstack([self.dy, own[..., 1] - targets[:, 1:]])
        self.size = size = self.dx.shape[1]
        self.angles = np.arctan2(self.dy, self.dx)
        order = (np.argsort(self.angles, axis=1) + size * np.arange(len(targets))[:, None]).ravel()
        self.rank = np.empty(len(order), dtype=np.intp)
        self.rank[order] = np.arange(len(order))
        ray = np.stack([self.dx.ravel()[order], self.dy.ravel()[order]])
        self.start = ray / np.maximum(np.sqrt(_dot(ray, ray)), 1e-300)
        self.end = np.roll(self.start.reshape(2, -1, size), -1, axis=2).reshape(2, -1)
        self.middle = self.start + self.end

    def spans(self, edges: Segments, one_sided: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """For each sector that each edge crosses: the sector, the edge, its line at unit height, and its nearness."""
        a, b = edges.T
        area = self.dx[:, a] * self.dy[:, b] - self.dy[:, a] * self.dx[:, b]
        target, edge = np.nonzero(area < -_TINY if one_sided else np.abs(area) > _TINY)
        area, base = area[target, edge], target * self.size
        first, last = base + np.where(area < 0, b[edge], a[edge]), base + np.where(area < 0, a[edge], b[edge])
        dx, dy, angles = self.dx.ravel(), self.dy.ravel(), self.angles.ravel()
        line = np.stack([dy[last] - dy[first], dx[first] - dx[last]]) / np.abs(area)
        # An edge seen end-on may have its ends sorted the wrong way round: it covers nothing, not the whole horizon.
        turn = angles[last] - angles[first]
        counts = np.where((turn > 0) | (turn < -3), (self.rank[last] - self.rank[first]) % self.size, 0)
        run, step = runs_of(counts)
        sector = base[run] + (self.rank[first][run] + step) % self.size
        line = line.take(run, axis=1)
        return sector, edge[run], line, _dot(line, self.middle.take(sector, axis=1))


def _nearest(horizon: _Horizon, sector: np.ndarray, nearness: np.ndarray) -> np.ndarray:
    """For each sector, the nearest of its spans; -1 if it has none."""
    nearest = np.full(len(horizon.rank), -1)
    rivals = np.arange(len(sector))
    while len(rivals):
        nearest[sector[rivals]] = rivals
        rivals = rivals[nearness[rivals] > nearness[nearest[sector[rivals]]]]
    return nearest


def nearest_sides(edges: Segments, targets: Points) -> tuple[np.ndarray, Points, Points]:
    """The stretches of an outline that no other hides: the target of each, and its ends, in the outline's order."""
    vertices, index = np.unique(edges.reshape(-1, 2), axis=0, return_inverse=True)
    horizon = _Horizon(vertices, targets)
    sector, _, line, nearness = horizon.spans(index.reshape(-1, 2), one_sided=True)
    nearest = _nearest(horizon, sector, nearness)
    lit = np.flatnonzero(nearest >= 0)
    line, target = line.take(nearest[lit], axis=1), lit // horizon.size
    rays = (ray.take(lit, axis=1) for ray in (horizon.end, horizon.start))
    starts, ends = (targets[target] + (ray / np.maximum(_dot(line, ray), _TINY)).T for ray in rays)
    return target, starts, ends


def _facing(scene: Scene, targets: Points, heights: np.ndarray) -> _Patches:
    """Of a convex flame in the open: each side that is turned to a target."""
    a, b = scene.sides.T
    dx, dy = scene.vertices[:, 0] - targets[:, :1], scene.vertices[:, 1] - targets[:, 1:]
    area = dx[:, a] * dy[:, b] - dy[:, a] * dx[:, b]
    target, side = np.nonzero(area < -_TINY)
    start, end = (np.stack([dx[target, corner], dy[target, corner]]) for corner in (b[side], a[side]))
    line, eye = np.stack([start[1] - end[1], end[0] - start[0]]) / area[target, side], heights[target]
    start, end = (ray / np.sqrt(_dot(ray, ray)) for ray in (start, end))
    return _showing(_Patches(target, start, end, (scene.top - eye) * line, (scene.feet[side] - eye) * line))


def _visible(scene: Scene, targets: Points, heights: np.ndarray, walls: np.ndarray) -> _Patches:
    """`walls` has a row of indices for each target, filled up with −1."""
    if scene.is_convex and not walls.size:
        return _facing(scene, targets, heights)
    ends = np.concatenate([scene.screens.walls, scene.vertices[None, [0, 0]]])[walls]
    horizon = _Horizon(scene.vertices, targets, ends.reshape(len(targets), -1, 2))
    sector, side, line, nearness = horizon.spans(scene.sides, one_sided=True)
    nearest = _nearest(horizon, sector, nearness)
    lit = np.flatnonzero(nearest >= 0)
    line = line.take(nearest[lit], axis=1)
    eye = heights[lit // horizon.size]
    patches = _Patches(
        lit // horizon.size,
        horizon.start.take(lit, axis=1),
        horizon.end.take(lit, axis=1),
        (scene.top - eye) * line,
        (scene.feet[side[nearest[lit]]] - eye) * line,
    )
    if walls.size and len(lit):
        edges = len(scene.vertices) + np.arange(2 * walls.shape[1]).reshape(-1, 2)
        behind, wall, line, wall_nearness = horizon.spans(edges, one_sided=False)
        before = np.flatnonzero((nearest[behind] >= 0) & (wall_nearness > nearness[nearest[behind]]))
        behind, target = behind[before], behind[before] // horizon.size
        above_m = scene.screens.tops_m[walls[target, wall[before]]] - heights[target]
        tops, rise = line.take(before, axis=1) * above_m, wall_nearness[before] * above_m
        while len(behind):  # the highest wall of each sector; then those that rise above it somewhere
            highest = _nearest(horizon, behind, rise)
            hidden = np.flatnonzero(highest[lit] >= 0)
            patches, split = _raise_feet(patches, hidden, tops.take(highest[lit[hidden]], axis=1))
            lit, gap = np.concatenate([lit, lit[split]]), tops - tops.take(highest[behind], axis=1)
            at_start, at_end = (_dot(gap, ray.take(behind, axis=1)) for ray in (horizon.start, horizon.end))
            left = np.flatnonzero((at_start > 0) | (at_end > 0))
            behind, tops, rise = behind[left], tops.take(left, axis=1), rise[left]
    return _showing(patches)


def _meeting(patches: _Patches, at_start: np.ndarray, at_end: np.ndarray) -> np.ndarray:
    """The direction in which two lines cross, from their gap at each end of the patch."""
    ray = patches.start * np.abs(at_end) + patches.end * np.abs(at_start)
    return ray / np.maximum(np.sqrt(_dot(ray, ray)), 1e-300)


def _raise_feet(patches: _Patches, which: np.ndarray, lines: np.ndarray) -> tuple[_Patches, np.ndarray]:
    """Hide what is below `lines` in some patches. Those where the line crosses the foot are split, and returned."""
    gap = lines - patches.foot.take(which, axis=1)
    at_start, at_end = _dot(gap, patches.start.take(which, axis=1)), _dot(gap, patches.end.take(which, axis=1))
    crossing = at_start * at_end < 0
    split = which[crossing]
    tails = patches.take(split)
    tails.start = _meeting(tails, at_start[crossing], at_end[crossing])
    tails.foot = np.where(at_end[crossing] > 0, lines[:, crossing], tails.foot)
    patches.end[:, split] = tails.start
    raised = (at_start > 0) | ((at_end > 0) & ~crossing)
    patches.foot[:, which[raised]] = lines[:, raised]
    return patches.joined(tails), split


def _showing(patches: _Patches) -> _Patches:
    """The parts of the patches whose top is above their foot."""
    gap = patches.top - patches.foot
    at_start, at_end = _dot(gap, patches.start), _dot(gap, patches.end)
    crossing = np.flatnonzero(at_start * at_end < 0)
    meeting = _meeting(patches.take(crossing), at_start[crossing], at_end[crossing])
    rising = at_end[crossing] > 0
    patches.start[:, crossing[rising]] = meeting[:, rising]
    patches.end[:, crossing[~rising]] = meeting[:, ~rising]
    showing = (at_start > 0) | (at_end > 0)
    return patches if showing.all() else patches.take(np.flatnonzero(showing))


def _irradiance(patches: _Patches) -> np.ndarray:
    """Lambert: the sum over a patch's four edges of the angle that each spans times its inward normal, over 2π."""
    start, end = patches.start, patches.end
    sine, cosine = start[0] * end[1] - start[1] * end[0], _dot(start, end)
    spans, slopes = [], []
    for line in (patches.top, patches.foot):
        first, last, norm = _dot(line, start), _dot(line, end), np.sqrt(1 + _dot(line, line))
        spans.append(np.arctan2(sine * norm, cosine + first * last) / norm)
        slopes.append((first, last))
    left, right = (np.arctan2(top - foot, 1 + top * foot) for top, foot in zip(*slopes))
    level = patches.top * spans[0] - patches.foot * spans[1]
    return np.stack(
        [level[0] - start[1] * left + end[1] * right, level[1] + start[0] * left - end[0] * right, spans[1] - spans[0]]
    ) / (2 * np.pi)


def _is_wide(patches: _Patches, normals: np.ndarray, may_tilt: bool) -> np.ndarray:
    normal = normals.take(patches.target, axis=1)
    outside = np.zeros(len(patches.target), dtype=bool)
    for ray in (patches.start, patches.end):
        along = _dot(normal, ray)
        for slope in (_dot(patches.top, ray), _dot(patches.foot, ray)) if may_tilt else (0.0,):
            outside |= along + normal[2] * slope < _NARROW * np.sqrt(1 + slope * slope)
    return np.bincount(patches.target[outside], minlength=normals.shape[1]) > 0


def _best_half(patches: _Patches, count: int) -> np.ndarray:
    """For each target, the irradiance vector of the half of the horizon that gives an upright target most."""
    width = 2 * np.pi / _BINS
    opening = np.arctan2(patches.start[1], patches.start[0])
    sine = patches.start[0] * patches.end[1] - patches.start[1] * patches.end[0]
    closing = opening + np.arctan2(np.maximum(sine, 0), _dot(patches.start, patches.end))
    first = np.floor(opening / width).astype(np.intp)
    counts = np.floor(closing / width).astype(np.intp) - first + 1
    run, step = runs_of(counts)
    bins = (first[run] + step) % _BINS
    slices = _Patches(
        patches.target[run],
        _BIN_EDGES.take(bins, axis=1),
        _BIN_EDGES.take((bins + 1) % _BINS, axis=1),
        patches.top.take(run, axis=1),
        patches.foot.take(run, axis=1),
    )
    ends = np.cumsum(counts)
    slices.start[:, ends - counts], slices.end[:, ends - 1] = patches.start, patches.end
    running = (
        _sum(slices.target * _BINS + bins, _irradiance(slices), count * _BINS).reshape(3, count, _BINS).cumsum(axis=2)
    )
    halves = running[:, :, _BINS // 2 :] - running[:, :, : _BINS // 2]
    halves = np.concatenate([halves, running[:, :, -1:] - halves], axis=2)
    return halves[:, np.arange(count), (halves[0] ** 2 + halves[1] ** 2).argmax(axis=1)]


def _before(patches: _Patches, normals: np.ndarray) -> np.ndarray:
    """The irradiance vector of what lies before each target. Its plane hides the rest as a wall would."""
    up = np.where(normals[2] < 0, -1.0, 1.0)
    sign, normal = up[patches.target], normals.take(patches.target, axis=1)
    top, foot = np.where(sign > 0, patches.top, -patches.foot), np.where(sign > 0, patches.foot, -patches.top)
    mirrored = _Patches(patches.target, patches.start.copy(), patches.end.copy(), top, foot)
    plane = -normal[:2] / np.maximum(np.abs(normal[2]), 1e-6 * np.hypot(normal[0], normal[1]) + 1e-300)
    seen = _showing(_raise_feet(mirrored, np.arange(len(sign)), plane)[0])
    vectors = _sum(seen.target, _irradiance(seen), normals.shape[1])
    vectors[2] *= up
    return vectors


def _best_tilt(patches: _Patches, upright: np.ndarray) -> np.ndarray:
    """Turning a target towards the vector of what it sees never lowers its view factor: repeat, from several starts."""
    x, y, _ = upright
    lift = np.hypot(x, y)
    best = upright
    for normals in (
        upright,
        np.stack([0 * x, 0 * x, lift]),
        *(np.stack([*xy, lift]) for xy in ((-y, x), (y, -x), (-x, -y))),
    ):
        for _ in range(3):
            normals = _before(patches, normals)
        best = np.where((normals**2).sum(axis=0) > (best**2).sum(axis=0), normals, best)
    factors = np.sqrt((best**2).sum(axis=0))
    for _ in range(50):
        if not len(patches.target):
            break
        turned = _before(patches, best)
        found = np.sqrt((turned**2).sum(axis=0))
        gaining = found > factors * (1 + 1e-5)
        best, factors = np.where(gaining, turned, best), np.maximum(factors, found)
        patches = patches.take(np.flatnonzero(gaining[patches.target]))
    return factors
