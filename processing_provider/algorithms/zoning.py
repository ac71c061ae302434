"""The raw zoning."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ...engine.models.risk import planning
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Zoning(Algorithm):
    key, section = "zoning", "planning"
    title = Text("Raw zoning")
    summary = Text("Maps the zones R, r, B, b, v and G, and where expropriation or délaissement is possible.")

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([planning.ZONING_METHOD])]

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Hazard levels"), tr("With the levels of each effect."))
        parameters.add_site(self, optional=True)
        self.add_result("OUTPUT", schemas.ZONING)

    def execute(self, job: Job) -> None:
        from ...engine.planning.zoning import zoning
        from ...engine.reading.published import LEVEL_TABLES

        result = zoning(job.layer("INPUT", tables=[LEVEL_TABLES]), job.optional("SITE"), job.log.step(0.05, 0.9))
        job.outputs.layer("OUTPUT", result, job.log.step(0.9, 1))
