"""Gravity and the MMR grid."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ...engine.models.risk import planning
from ...engine.models.risk.people import POLYGONS
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Gravity(Algorithm):
    key, section = "gravity", "planning"
    title = Text("Gravity and MMR grid")
    summary = Text(
        "Counts the people outside the site in the zones of each phenomenon, and gives its gravity class and "
        "its place in the MMR grid."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([planning.GRAVITY_METHOD, planning.MMR_METHOD])]

    def declare(self) -> None:
        parameters.add_zones(self)
        self.add_layer("STAKES", tr("Population"), tr("Points, buildings, roads, land or grid cells."))
        parameters.add_people(self, "STAKES")
        parameters.add_site(self, optional=False)
        self.add_result("OUTPUT", schemas.GRAVITY)

    def execute(self, job: Job) -> None:
        from ...engine.planning.gravity import gravity
        from ...engine.zones.whole_zones import checked_zones

        zones = checked_zones(job.layer("INPUT"), job.log.step(0.05, 0.2))
        result = gravity(
            zones,
            parameters.read_people(job, "STAKES"),
            job.layer("SITE"),
            job.setting(POLYGONS),
            job.flag("NEW_SITE"),
            job.log.step(0.2, 0.95),
        )
        job.outputs.layer("OUTPUT", result, job.log.step(0.95, 1))
