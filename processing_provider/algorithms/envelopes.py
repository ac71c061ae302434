"""The envelopes of zones."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text
from ...engine.sources.settings import CLASSES
from ..running import parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class Envelopes(Algorithm):
    key, section = "envelopes", "planning"
    title = Text("Intensity envelopes")
    summary = Text("Merges zones by effect, kinetics and intensity, for the probability classes that you choose.")

    def declare(self) -> None:
        parameters.add_zones(self)
        self.add_inputs([CLASSES])
        parameters.add_rings(self)
        self.add_result("OUTPUT", schemas.ENVELOPES)

    def execute(self, job: Job) -> None:
        from ...engine.planning.envelopes import envelopes
        from ...engine.zones.whole_zones import checked_zones

        zones = checked_zones(job.layer("INPUT"), job.log.step(0.05, 0.3))
        result = envelopes(zones, job.text("CLASSES"), job.flag("RINGS"), job.log.step(0.3, 0.95))
        job.outputs.layer("OUTPUT", result, job.log.step(0.95, 1))
