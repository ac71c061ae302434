"""An effect that reaches as far in every direction."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from ..geometry.ground import as_array
from ..geometry.kinds import Geometry, Row
from ..geometry.outlines import outlines, tolerance
from ..geometry.rings import Nest
from ..messages.content import Plot
from ..messages.log import Log
from ..messages.text import Text, tr
from ..models.model import Radial
from ..sources.drawing import Cause, Drawing

R = TypeVar("R", bound=Radial)


class RadiusDrawing(Drawing[R], draws=Radial):
    def distance_to(self, threshold: float) -> float:
        return self.shape.curve.reach(threshold) if self.shape.curve else 0.0

    @classmethod
    def draw(cls, drawings: Sequence[RadiusDrawing[Any]], log: Log) -> None:
        cls.draw_in_the_open(drawings, log)
        for drawing in drawings:
            drawing.name_unfit_walls()

    @staticmethod
    def draw_in_the_open(drawings: Sequence[RadiusDrawing[Any]], log: Log) -> None:
        radii = np.array([reach.distance_m for drawing in drawings for reach in drawing.reaches], dtype=float)
        sources = np.repeat(as_array([d.phenomenon.geometry for d in drawings]), [len(d.reaches) for d in drawings])
        zones = iter(outlines(sources[radii > 0], radii[radii > 0], log))
        for drawing in drawings:
            drawing.zones = [next(zones) if reach.distance_m else None for reach in drawing.reaches]

    def nest(self) -> Nest:
        nest = super().nest()
        if not self.walls:
            radii = [reach.distance_m for reach in self.reaches if reach.distance_m]
            nest.apart = all(far - near > float(tolerance(far)) for near, far in zip(radii, radii[1:]))
            nest.discs = self.phenomenon.geometry.geom_type == "Point"
        return nest

    def run_inputs(self) -> Row:
        step = self.surroundings.settings.round_up
        return {**({"round_up": step} if step else {}), **super().run_inputs()}

    def strikes(self, cause: Cause, place: Geometry, height_m: float | None) -> tuple[float | None, Text | None]:
        return cause.reach_m, None

    def plot(self) -> Plot | None:
        if not (self.marks() and self.shape.curve):
            return None
        distances = self.plotted_distances().tolist()
        values = [self.shape.curve.value(distance) for distance in distances]
        return Plot(tr("In the open, against distance"), self.reaches[-1].unit or "", distances, [values], self.marks())
