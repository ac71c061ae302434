"""Gravity and the MMR grid."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ...engine.models.risk import people, planning
from ...engine.schemas import GRAVITY_DETAIL
from ..running import counting, parameters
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
        methods = [planning.GRAVITY_METHOD, planning.MMR_METHOD, *people.METHODS.values(), people.PLUME_METHOD]
        return [self.summary, *explained(methods)]

    def declare(self) -> None:
        parameters.add_zones(self)
        self.add_layer(
            "STAKES",
            tr("Population"),
            tr("Points, buildings, roads, land or grid cells. Not needed with ROADS or LAND_RATE."),
            True,
        )
        parameters.add_people(self, "STAKES")
        parameters.add_site(self, optional=False)
        counting.add_counting(self, "STAKES")
        self.add_result("OUTPUT", schemas.GRAVITY)
        self.add_result("DETAIL", GRAVITY_DETAIL)

    def execute(self, job: Job) -> None:
        from ...engine.planning.gravity import gravity_with_detail
        from ...engine.zones.whole_zones import checked_zones

        layer = job.layer("INPUT")
        zones = checked_zones(layer, job.log.step(0.05, 0.2))
        stakes, rest = counting.read_counting(job, "STAKES")
        result, detail = gravity_with_detail(
            zones,
            stakes,
            job.layer("SITE"),
            job.setting(people.POLYGONS),
            job.flag("NEW_SITE"),
            job.log.step(0.2, 0.85),
            replace(rest, zones=layer),
            most_lines=None if job.outputs.wants("DETAIL") else 0,
        )
        job.outputs.layer("OUTPUT", result, job.log.step(0.85, 0.87))
        job.outputs.layer("DETAIL", detail, job.log.step(0.87, 1))
