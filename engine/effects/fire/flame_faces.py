"""Flat, convex faces of a flame, each seen from its own target: cut by planes, and summed into view factors."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

NARROW = math.cos(math.radians(60))  # within this of their total, no part of the faces outweighs the whole
_BEHIND = -0.01
_TURNS = 3


class FlameFaces:
    """`corners` has the shape (3, corners): face after face, from its target, clockwise as that target sees them.

    A face that runs the other way counts negatively: it takes a hidden part out of another.
    """

    def __init__(self, corners: np.ndarray, sizes: np.ndarray, targets: np.ndarray) -> None:
        self.corners, self.sizes, self.targets = corners, sizes, targets
        self.starts = sizes.cumsum() - sizes

    @classmethod
    def alike(cls, corners: np.ndarray, targets: np.ndarray) -> FlameFaces:
        """Faces that all have the same number of corners, from an array of shape (3, faces, corners)."""
        return cls(corners.reshape(3, -1), np.full(len(targets), corners.shape[2]), targets)

    @classmethod
    def joined(cls, parts: Sequence[FlameFaces]) -> FlameFaces:
        return cls(
            np.concatenate([part.corners for part in parts], axis=1),
            np.concatenate([part.sizes for part in parts]),
            np.concatenate([part.targets for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def _owners(self) -> np.ndarray:
        return self.targets.repeat(self.sizes)

    @property
    def _following(self) -> np.ndarray:
        following = np.arange(1, self.corners.shape[1] + 1)
        following[self.starts + self.sizes - 1] = self.starts
        return following

    def where(self, chosen: np.ndarray) -> FlameFaces:
        return FlameFaces(self.corners.compress(chosen.repeat(self.sizes), 1), self.sizes[chosen], self.targets[chosen])

    def of(self, targets: np.ndarray, count: int) -> FlameFaces:
        """The faces of some of the `count` targets, with those targets renumbered."""
        numbers = np.full(count, -1)
        numbers[targets] = np.arange(len(targets))
        own = self.where(numbers[self.targets] >= 0)
        return FlameFaces(own.corners, own.sizes, numbers[own.targets])

    def clipped(self, planes: np.ndarray) -> FlameFaces:
        """What lies on the side to which each target's plane points.

        `planes` has a column for each target: a normal, and an offset unless the plane holds the target.
        """
        own, (x, y, z) = planes.take(self._owners, axis=1), self.corners
        height = own[0] * x + own[1] * y + own[2] * z
        if len(own) > 3:
            height += own[3]
        inside = height > 0
        if inside.all():
            return self
        following = self._following
        crossing = inside != inside[following]
        here = crossing.nonzero()[0]
        there = following[here]
        start, end = self.corners.take(here, axis=1), self.corners.take(there, axis=1)
        meetings = start + (end - start) * (height[here] / (height[here] - height[there]))
        # Each corner is followed by the point where its edge meets the plane, if it does.
        copies = inside.astype(np.intp) + crossing
        slots = np.arange(len(height)).repeat(copies)
        slots[copies.cumsum()[here] - 1] = np.arange(len(height), len(height) + len(here))
        sizes = np.add.reduceat(copies, self.starts)
        left = sizes > 0
        corners = np.concatenate([self.corners, meetings], axis=1).take(slots, axis=1)
        return FlameFaces(corners, sizes[left], self.targets[left])

    @property
    def _rays(self) -> np.ndarray:
        x, y, z = self.corners
        return self.corners / np.sqrt(x * x + y * y + z * z + 1e-30)

    def irradiance(self, count: int) -> np.ndarray:
        """Lambert: for each target, the sum over the edges of the angle that each spans times its normal, over 2π."""
        rays, owners = self._rays, self._owners
        (x, y, z), (u, v, w) = rays, rays.take(self._following, axis=1)
        normal = y * w - z * v, z * u - x * w, x * v - y * u
        sine = np.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) + 1e-30
        weight = np.arctan2(sine, x * u + y * v + z * w) / (2 * np.pi * sine)
        return np.array([np.bincount(owners, weight * part, count) for part in normal], dtype=float)

    def view_factors(self, count: int, may_tilt: bool, is_convex: bool | np.ndarray) -> np.ndarray:
        """The view factor of each target, turned to receive most. Faces behind a target count for nothing."""
        free = np.array([[1.0], [1.0], [float(may_tilt)]])
        total = self.irradiance(count) * free
        factors = np.sqrt((total**2).sum(axis=0))
        # A target that may tilt has one best way to face a convex flame; else there may be several.
        is_plain = np.full(count, may_tilt) & is_convex
        cosines = (self._rays * (total / (factors + 1e-30)).take(self._owners, axis=1)).sum(axis=0)
        wide = np.unique(self._owners[cosines < np.where(is_plain, _BEHIND, NARROW)[self._owners]])
        if not len(wide):
            return factors
        faces, (x, y, _) = self.of(wide, count), total[:, wide]

        def turned(normals: np.ndarray) -> np.ndarray:
            """Turning a target towards what it sees never lowers its view factor."""
            return faces.clipped(normals).irradiance(len(wide)) * free

        best, are_plain = turned(total[:, wide]), is_plain[wide].all()
        for across in () if are_plain else ((-y, x), (y, -x), (-x, -y)):
            other = turned(np.stack([*across, 0 * x]))
            best = np.where((other**2).sum(axis=0) > (best**2).sum(axis=0), other, best)
        for _ in range(1 if are_plain else _TURNS):
            best = turned(best)
        factors[wide] = np.maximum(factors[wide], np.sqrt((best**2).sum(axis=0)))
        return factors
