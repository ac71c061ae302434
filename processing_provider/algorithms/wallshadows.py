"""The attenuation sectors behind blast walls."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text
from ...engine.models.overpressure import attenuation
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class WallShadows(Algorithm):
    key, section = "wallshadows", "walls"
    title = Text("Blast shadows of walls")
    summary = Text(
        "Draws the bands behind each wall in which an explosion's overpressure is multiplied by φ. The log says "
        "which walls are too low, and from what height they would help."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([attenuation.LAWS, attenuation.MAPPING])]

    def declare(self) -> None:
        parameters.add_sources(self)
        parameters.add_walls(self, optional=False)
        self.add_inputs([replace(spec, advanced=False) for spec in attenuation.INPUTS], "INPUT")
        self.add_inputs([attenuation.END_MARGIN])
        self.add_result("OUTPUT", schemas.SHADOWS)

    def execute(self, job: Job) -> None:
        from ...engine.zones.shadow_layer import wall_shadows

        sectors = wall_shadows(
            job.phenomena(attenuation.INPUTS), job.layer("WALLS"), job.settings(), job.log.step(0.05, 0.9)
        )
        job.outputs.layer("OUTPUT", sectors, job.log.step(0.9, 1))
