"""The direct lethality of a blast."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import sentence, tr
from ...engine.models.explosives.lethality import CAUTION, MODEL
from ...engine.sources.settings import CELL_SIZE
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Lethality(Algorithm):
    key, section = "lethality", "targets"
    title, summary = MODEL.title, MODEL.help

    def paragraphs(self) -> list[object]:
        return [self.summary, sentence(CAUTION), *explained(MODEL.methods)]

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_inputs(MODEL.inputs, "INPUT")
        parameters.add_rings(self)
        self.add_inputs([CELL_SIZE])
        self.add_result("OUTPUT", schemas.LETHALITY)
        self.add_result("ZONES", schemas.ZONES)
        self.add_raster("RASTER", tr("Lethality (%)"))
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.report import entries
        from ...engine.targets import annexes
        from ...engine.zones.drawings import draw
        from ..running.noting import write_note

        drawings = draw(job.phenomena(MODEL.inputs), None, job.settings(), job.log.step(0.05, 0.3), MODEL)
        for name, make, log in (
            ("OUTPUT", annexes.lethality_contours, job.log.step(0.3, 0.4)),
            ("ZONES", annexes.regulatory_zones, job.log.step(0.4, 0.5)),
        ):
            job.outputs.layer(name, make(drawings, job.flag("RINGS"), log), log)
        if job.outputs.wants("RASTER"):
            job.outputs.raster(
                "RASTER", annexes.raster(drawings, "lethality", job.setting(CELL_SIZE)), job.log.step(0.5, 0.97)
            )
        write_note(job, lambda: entries.entries(drawings, job.log.step(1, 1)))
