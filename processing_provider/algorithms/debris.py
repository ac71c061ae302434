"""The density of surveyed debris."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import tr
from ...engine.models.explosives.debris import GRID, MODEL
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Debris(Algorithm):
    key, section = "debris", "targets"
    title, summary = MODEL.title, MODEL.help

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained(MODEL.methods)]

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Explosion"), tr("One feature. The sectors start from its middle."))
        self.add_layer(
            "FRAGMENTS",
            tr("Surveyed fragments"),
            tr("Points, with energy_j, or mass_kg and speed; and count, if one stands for several."),
        )
        self.add_inputs(MODEL.inputs, "INPUT")
        self.add_inputs(GRID)
        self.add_result("OUTPUT", schemas.DEBRIS)
        self.add_result("CELLS", schemas.DEBRIS_CELLS)
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.targets.debris import debris
        from ..running.noting import write_note

        sector_deg, ring_m = map(job.setting, GRID)
        result = debris(
            job.phenomena(MODEL.inputs), job.layer("FRAGMENTS"), sector_deg, ring_m, job.log.step(0.05, 0.8)
        )
        job.outputs.layer("OUTPUT", result.outlines, job.log.step(0.8, 0.85))
        job.outputs.layer("CELLS", result.cells, job.log.step(0.85, 0.97))
        write_note(job, lambda: [result.entry])
