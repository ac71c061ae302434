"""Ground shock."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import tr
from ...engine.models.explosives.groundshock import MODEL
from ...engine.sources.settings import CELL_SIZE
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class GroundShock(Algorithm):
    key, section = "groundshock", "targets"
    title, summary = MODEL.title, MODEL.help

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained(MODEL.methods)]

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_inputs(MODEL.inputs, "INPUT")
        self.add_inputs([CELL_SIZE])
        self.add_result("OUTPUT", schemas.GROUND_SHOCK)
        self.add_raster("RASTER", tr("Particle velocity"))
        self.add_raster("FREQUENCY_RASTER", tr("Principal frequency"))
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.report import entries
        from ...engine.targets import annexes
        from ...engine.zones.drawings import draw
        from ..running.noting import write_note

        drawings = draw(job.phenomena(MODEL.inputs), None, job.settings(), job.log.step(0.05, 0.3), MODEL)
        job.outputs.layer(
            "OUTPUT", annexes.ground_shock_zones(drawings, job.log.step(0.3, 0.35)), job.log.step(0.35, 0.4)
        )
        for (name, kind), log in job.log.step(0.4, 0.97).steps(
            (("RASTER", "velocity"), ("FREQUENCY_RASTER", "frequency"))
        ):
            if job.outputs.wants(name):
                job.outputs.raster(name, annexes.raster(drawings, kind, job.setting(CELL_SIZE)), log)
        write_note(job, lambda: entries.entries(drawings, job.log.step(1, 1)))
