"""The stakes that are touched."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ..running.cadastres import TakesCadastre

if TYPE_CHECKING:
    from ..running.job import Job


class Stakes(TakesCadastre):
    key, section = "stakes", "planning"
    title = Text("Exposed stakes")
    summary = Text(
        "Lists every parcel, building, road or point that is touched, with its worst level, the share of it "
        "exposed and the phenomena that reach it. Invalid geometries are repaired and counted."
    )

    def declare(self) -> None:
        self.add_layer("INPUT", tr("Zones, hazard levels or zoning"), tr("Only zones name the phenomena."))
        self.add_layer("STAKES", tr("Stakes"), tr("In any CRS."))
        self.add_result("OUTPUT", schemas.STAKES)
        self.add_result("DETAIL", schemas.STAKES_DETAIL)

    def execute(self, job: Job) -> None:
        from ...engine.planning.stakes import stakes
        from ...engine.reading.published import LEVEL_TABLES, ZONING_TABLES
        from ..running.given_cadastre import stakes_of

        areas = job.layer("INPUT", tables=(ZONING_TABLES, LEVEL_TABLES))
        touched, detail = stakes(areas, stakes_of(job, "STAKES"), job.log.step(0.05, 0.7))
        job.outputs.layer("OUTPUT", touched, job.log.step(0.7, 0.85))
        job.outputs.layer("DETAIL", detail, job.log.step(0.85, 1))
