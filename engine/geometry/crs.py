"""A coordinate reference system, as each face brings it."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .kinds import Points


class Crs(ABC):
    name: str
    definition: str
    geographic: bool
    area: tuple[float, float, float, float] | None  # of use: west, south, east, north

    @abstractmethod
    def convert(self, xy: Points, definition: str, inverse: bool = False) -> Points:
        """Coordinates from this CRS to another, or back; not finite where they have no image.

        It raises `ground.unconvertible` if no point has one.
        """

    @abstractmethod
    def other(self, definition: str) -> Crs:
        """Another CRS of the same face."""
