"""Hazard levels."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text
from ...engine.models.risk import planning
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Hazard(Algorithm):
    key, section = "hazard", "planning"
    title = Text("Hazard levels")
    summary = Text(
        "Maps the seven hazard levels for each effect and for all, the slow-kinetics envelope, and the study perimeter."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([planning.HAZARD_METHOD])]

    def declare(self) -> None:
        parameters.add_zones(self)
        self.add_result("OUTPUT", schemas.HAZARD)
        self.add_result("SLOW", schemas.SLOW)
        self.add_result("PERIMETER", schemas.PERIMETER)

    def execute(self, job: Job) -> None:
        from ...engine.planning.hazard import classed_zones, hazard

        result = hazard(classed_zones(job.layer("INPUT"), job.log.step(0.05, 0.3)), job.log.step(0.3, 0.95))
        for name, layer in (("OUTPUT", result.levels), ("SLOW", result.slow), ("PERIMETER", result.perimeter)):
            job.outputs.layer(name, layer, job.log.step(0.95, 1))
