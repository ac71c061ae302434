"""Two versions of a study, compared."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class Compare(Algorithm):
    key, section = "compare", "planning"
    title = Text("Compare two studies")
    summary = Text(
        "Maps where the hazard level rose or fell between two versions of a study, with the areas: what a "
        "risk-reduction measure is worth."
    )

    def declare(self) -> None:
        self.add_layer("BEFORE", tr("Hazard levels before"), tr("In any CRS."))
        self.add_layer("AFTER", tr("Hazard levels after"), tr("The result takes their CRS."))
        self.add_result("OUTPUT", schemas.CHANGES)

    def execute(self, job: Job) -> None:
        from ...engine.planning.compare import compare
        from ...engine.reading.published import LEVEL_TABLES

        before, after = (job.layer(name, tables=[LEVEL_TABLES]) for name in ("BEFORE", "AFTER"))
        changes = compare(before, after, job.log.step(0.05, 0.95))
        job.outputs.layer("OUTPUT", changes, job.log.step(0.95, 1))
