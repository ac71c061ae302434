"""The attenuation sectors behind blast walls."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.models import blastwall
from ...engine.text import Text
from .. import parameters
from ..algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..job import Job


class WallShadows(Algorithm):
    key, section = "wallshadows", "walls"
    title = Text("Blast shadows of walls")
    summary = Text(
        "Draws the bands behind each wall in which an explosion's overpressure is multiplied by φ. The log says "
        "which walls are too low, and from what height they would help."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([blastwall.LAWS, blastwall.MAPPING])]

    def declare(self) -> None:
        parameters.add_sources(self)
        parameters.add_walls(self, optional=False)
        self.add_inputs([replace(spec, advanced=False) for spec in blastwall.INPUTS], "INPUT")
        self.add_inputs([blastwall.END_MARGIN])
        self.add_result("OUTPUT", schemas.SHADOWS)

    def execute(self, job: Job) -> None:
        from ...engine.wallshadows import wall_shadows

        sectors = wall_shadows(
            job.phenomena(blastwall.INPUTS), job.layer("WALLS"), job.settings(), job.log.step(0.05, 0.9)
        )
        job.outputs.layer("OUTPUT", sectors, job.log.step(0.9, 1))
