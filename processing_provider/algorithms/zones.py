"""Zones for a layer whose rows each name their model."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text
from ...engine.models.overpressure.attenuation import END_MARGIN
from ...engine.sources.settings import ROUND_UP, THRESHOLDS
from ..running import parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class Zones(Algorithm):
    key, section = "zones", "zones"
    title = Text("Zones for any mix of models")
    summary = Text(
        "Draws the zones of a layer of phenomena whose model column says how to compute each: radii if it is empty."
    )

    def declare(self) -> None:
        parameters.add_sources(self)
        parameters.add_walls(self)
        parameters.add_rings(self)
        self.add_inputs([THRESHOLDS, ROUND_UP, END_MARGIN])
        self.add_result("OUTPUT", schemas.ZONES)
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.report import entries
        from ...engine.zones.drawings import draw
        from ..running.noting import write_note

        drawings = draw(job.phenomena(), job.optional("WALLS"), job.settings(), job.log.step(0.05, 0.6))
        job.outputs.layer("OUTPUT", drawings.to_write(job.flag("RINGS"), job.log.step(0.6, 0.8)), job.log.step(0.8, 1))
        write_note(job, lambda: entries.entries(drawings, job.log.step(1, 1)))
