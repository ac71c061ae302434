"""What a target receives from the patches of flame that it sees, once it is turned to receive most.

A *patch* lies between two directions of the horizon and two horizontal lines. A line is held as a vector g such that,
in the direction u, it is seen at an elevation whose tangent is g·u. Lambert's contour formula gives each patch's
irradiance vector V; a target whose normal n has the whole patch before it gets the view factor n·V.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...geometry.shapes import runs_of
from ...geometry.type_aliases import Points

_BINS = 72  # azimuths tried: the best is missed by at most 1 - cos(2.5°), or 0.1 %
_BIN_EDGES = np.array([np.cos(np.arange(_BINS) * 2 * np.pi / _BINS), np.sin(np.arange(_BINS) * 2 * np.pi / _BINS)])
# When all the flame is within 60° of its total vector, no part of it outweighs the whole: there is nothing to search.
_NARROW = math.cos(math.radians(60))
_SEARCHES_AT_ONCE = 1500


@dataclass
class Patches:
    """Each array of vectors has the shape (2, patches). A patch runs anticlockwise from `start` to `end`."""

    target: np.ndarray
    start: np.ndarray
    end: np.ndarray
    top: np.ndarray
    foot: np.ndarray

    def take(self, indices: np.ndarray) -> Patches:
        return Patches(self.target[indices], *(v.take(indices, axis=1) for v in self._vectors()))

    def _vectors(self) -> tuple[np.ndarray, ...]:
        return self.start, self.end, self.top, self.foot

    def joined(self, *others: Patches) -> Patches:
        if not others:
            return self
        vectors = (np.concatenate(own, axis=1) for own in zip(*(part._vectors() for part in (self, *others))))
        return Patches(np.concatenate([part.target for part in (self, *others)]), *vectors)

    def turned(self, x: np.ndarray, y: np.ndarray) -> Patches:
        """In the frame whose first axis is the unit vector (x, y) of each patch."""
        return Patches(self.target, *(np.array([v[0] * x + v[1] * y, v[1] * x - v[0] * y]) for v in self._vectors()))


def patch_view_factors(patches: Patches, towards: Points, may_tilt: bool) -> np.ndarray:
    """The view factor of each target; `towards` points from it to the flame's centre. Patches behind a target count for
    nothing.
    """
    total = _sum(patches.target, _irradiance(patches), len(towards))
    if not may_tilt:
        total[2] = 0
    factors = np.sqrt((total**2).sum(axis=0))
    wide = _is_wide(patches, total / np.maximum(factors, 1e-300), may_tilt).nonzero()[0]
    for start in range(0, len(wide), _SEARCHES_AT_ONCE):
        chosen = wide[start : start + _SEARCHES_AT_ONCE]
        places = np.full(len(towards), -1)
        places[chosen] = np.arange(len(chosen))
        own = patches.take(np.flatnonzero(places[patches.target] >= 0))
        own.target = places[own.target]
        # Azimuths count from the flame's middle, so that turning the scene changes nothing.
        heading = np.arctan2(towards[chosen, 1], towards[chosen, 0])
        own = own.turned(np.cos(heading)[own.target], np.sin(heading)[own.target])
        best = _best_half(own, len(chosen))
        factors[chosen] = np.maximum(factors[chosen], _best_tilt(own, best) if may_tilt else np.hypot(best[0], best[1]))
    return np.minimum(factors, 1.0)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[0] * b[0] + a[1] * b[1]


def _sum(owners: np.ndarray, vectors: np.ndarray, count: int) -> np.ndarray:
    return np.array([np.bincount(owners, component, count) for component in vectors]).astype(float, copy=False)


def _crossing_direction(patches: Patches, at_start: np.ndarray, at_end: np.ndarray) -> np.ndarray:
    """The direction in which two lines cross, from their gap at each end of the patch."""
    ray = patches.start * np.abs(at_end) + patches.end * np.abs(at_start)
    return ray / np.maximum(np.sqrt(dot(ray, ray)), 1e-300)


def hide_below(patches: Patches, which: np.ndarray, lines: np.ndarray) -> tuple[Patches, np.ndarray]:
    """Hide what is below `lines` in some patches. Those where the line crosses the foot are split, and returned."""
    gap = lines - patches.foot.take(which, axis=1)
    at_start, at_end = dot(gap, patches.start.take(which, axis=1)), dot(gap, patches.end.take(which, axis=1))
    crossing = (at_start * at_end < 0).nonzero()[0]
    split, tails = which[crossing], []
    if len(split):
        tail = patches.take(split)
        tail.start = _crossing_direction(tail, at_start[crossing], at_end[crossing])
        tail.foot = np.where(at_end[crossing] > 0, lines.take(crossing, axis=1), tail.foot)
        patches.end[:, split], at_end[crossing] = tail.start, 0
        tails.append(tail)
    raised = ((at_start > 0) | (at_end > 0)).nonzero()[0]
    for foot, line in zip(patches.foot, lines):
        foot[which[raised]] = line[raised]
    return patches.joined(*tails), split


def visible_parts(patches: Patches) -> Patches:
    """The parts of the patches whose top is above their foot."""
    gap = patches.top - patches.foot
    at_start, at_end = dot(gap, patches.start), dot(gap, patches.end)
    crossing = (at_start * at_end < 0).nonzero()[0]
    if len(crossing):
        meeting = _crossing_direction(patches.take(crossing), at_start[crossing], at_end[crossing])
        rising = at_end[crossing] > 0
        patches.start[:, crossing[rising]] = meeting[:, rising]
        patches.end[:, crossing[~rising]] = meeting[:, ~rising]
    shows = (at_start > 0) | (at_end > 0)
    return patches if shows.all() else patches.take(shows.nonzero()[0])


def _irradiance(patches: Patches) -> np.ndarray:
    """Lambert: the sum over a patch's four edges of the angle that each spans times its inward normal, over 2π."""
    start, end = patches.start, patches.end
    sine, cosine = start[0] * end[1] - start[1] * end[0], dot(start, end)
    spans, slopes = [], []
    for line in (patches.top, patches.foot):
        first, last, norm = dot(line, start), dot(line, end), np.sqrt(1 + dot(line, line))
        spans.append(np.arctan2(sine * norm, cosine + first * last) / norm)
        slopes.append((first, last))
    left, right = (np.arctan2(top - foot, 1 + top * foot) for top, foot in zip(*slopes))
    level = patches.top * spans[0] - patches.foot * spans[1]
    return np.array(
        [level[0] - start[1] * left + end[1] * right, level[1] + start[0] * left - end[0] * right, spans[1] - spans[0]]
    ) / (2 * np.pi)


def _is_wide(patches: Patches, normals: np.ndarray, may_tilt: bool) -> np.ndarray:
    normal = normals.take(patches.target, axis=1)
    outside = np.zeros(len(patches.target), dtype=bool)
    for ray in (patches.start, patches.end):
        along = dot(normal, ray)
        for slope in (dot(patches.top, ray), dot(patches.foot, ray)) if may_tilt else (0.0,):
            outside |= along + normal[2] * slope < _NARROW * np.sqrt(1 + slope * slope)
    return np.bincount(patches.target[outside], minlength=normals.shape[1]) > 0


def _best_half(patches: Patches, count: int) -> np.ndarray:
    """For each target, the irradiance vector of the half of the horizon that gives an upright target most."""
    width = 2 * np.pi / _BINS
    opening = np.arctan2(patches.start[1], patches.start[0])
    sine = patches.start[0] * patches.end[1] - patches.start[1] * patches.end[0]
    closing = opening + np.arctan2(np.maximum(sine, 0), dot(patches.start, patches.end))
    first = np.floor(opening / width).astype(np.intp)
    counts = np.floor(closing / width).astype(np.intp) - first + 1
    run, step = runs_of(counts)
    bins = (first[run] + step) % _BINS
    slices = Patches(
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


def _irradiance_in_front(patches: Patches, normals: np.ndarray) -> np.ndarray:
    """The irradiance vector of what lies in front of each target. The target's plane hides the rest, as a
    wall would.
    """
    up = np.where(normals[2] < 0, -1.0, 1.0)
    sign, normal = up[patches.target], normals.take(patches.target, axis=1)
    top, foot = np.where(sign > 0, patches.top, -patches.foot), np.where(sign > 0, patches.foot, -patches.top)
    mirrored = Patches(patches.target, patches.start.copy(), patches.end.copy(), top, foot)
    plane = -normal[:2] / np.maximum(np.abs(normal[2]), 1e-6 * np.hypot(normal[0], normal[1]) + 1e-300)
    seen = visible_parts(hide_below(mirrored, np.arange(len(sign)), plane)[0])
    vectors = _sum(seen.target, _irradiance(seen), normals.shape[1])
    vectors[2] *= up
    return vectors


def _best_tilt(patches: Patches, upright: np.ndarray) -> np.ndarray:
    """Turning a target towards the vector of what it sees never lowers its view factor: repeat, from several starts."""
    x, y, _ = upright
    lift = np.hypot(x, y)
    best = upright
    for normals in (
        upright,
        np.array([0 * x, 0 * x, lift]),
        *(np.array([*xy, lift]) for xy in ((-y, x), (y, -x), (-x, -y))),
    ):
        for _ in range(3):
            normals = _irradiance_in_front(patches, normals)
        best = np.where((normals**2).sum(axis=0) > (best**2).sum(axis=0), normals, best)
    factors = np.sqrt((best**2).sum(axis=0))
    for _ in range(50):
        if not len(patches.target):
            break
        turned = _irradiance_in_front(patches, best)
        found = np.sqrt((turned**2).sum(axis=0))
        gaining = found > factors * (1 + 1e-5)
        best, factors = np.where(gaining, turned, best), np.maximum(factors, found)
        patches = patches.take(np.flatnonzero(gaining[patches.target]))
    return factors
