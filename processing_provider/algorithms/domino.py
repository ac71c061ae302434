"""Domino effects."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ..running import parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class Domino(Algorithm):
    key, section = "domino", "planning"
    title = Text("Domino effects")
    summary = Text(
        "Finds which source reaches which installation at 8 kW/m², at 200 mbar, or within the two distances of "
        "simultaneous detonation. Each link is a row of the table, and an arrow on the map."
    )

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_layer(
            "TARGETS",
            tr("Installations"),
            tr("With a height column, and a diameter for a point. If not set, the sources are each other's targets."),
            True,
        )
        parameters.add_walls(self)
        self.add_result("OUTPUT", schemas.DOMINO)

    def execute(self, job: Job) -> None:
        from ...engine.zones.domino import domino
        from ...engine.zones.drawings import draw

        phenomena, targets = job.phenomena(), job.optional("TARGETS")
        drawings = draw(phenomena, job.optional("WALLS"), job.settings(), job.log.step(0.05, 0.7))
        job.outputs.layer("OUTPUT", domino(drawings, targets, job.log.step(0.7, 0.95)), job.log.step(0.95, 1))
