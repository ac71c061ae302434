"""From a spreadsheet to a layer of phenomena."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text
from ..running import parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class ImportTable(Algorithm):
    key, section = "importtable", "study"
    title = Text("Import a table of phenomena")
    summary = Text(
        "Reads the table of a hazard study as it is, and places each row on its source or at its coordinates. "
        "The log shows how each column was read; what is ambiguous is refused, with its cell."
    )

    def declare(self) -> None:
        parameters.add_table(self, optional=False)
        self.add_result("OUTPUT", schemas.PHENOMENA)

    def execute(self, job: Job) -> None:
        phenomena, _ = parameters.read_table(job, job.log.step(0.05, 0.7), is_final=False)
        job.outputs.layer("OUTPUT", phenomena, job.log.step(0.7, 1))
