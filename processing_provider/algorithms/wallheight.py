"""Sizing a fire wall."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputNumber

from ...engine import schemas
from ...engine.messages.text import Text, tr
from ...engine.models.thermal import fire
from ...engine.sources.settings import THRESHOLD
from ..running import parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job


class WallHeight(Algorithm):
    key, section = "wallheight", "walls"
    title = Text("Height of a fire wall")
    summary = Text(
        "Finds, to 0.1 m, the lowest height at which a wall drawn on the plan keeps a thermal threshold inside "
        "the site; or says that none does."
    )

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_layer("WALL", tr("Wall to size"), tr("Its features all take the same height."))
        parameters.add_site(self, optional=False)
        self.add_inputs([THRESHOLD])
        parameters.add_walls(self)
        self.add_inputs(fire.INPUTS, "INPUT")
        self.add_result("OUTPUT", schemas.WALL_HEIGHTS)
        self.addOutput(QgsProcessingOutputNumber("HEIGHT", tr("Height that serves every fire; empty if none does")))

    def execute(self, job: Job) -> None:
        from ...engine.zones.wall_sizing import wall_heights

        heights, job.outputs.results["HEIGHT"] = wall_heights(
            job.phenomena(fire.INPUTS),
            job.layer("WALL"),
            job.layer("SITE"),
            job.optional("WALLS"),
            job.setting(THRESHOLD),
            job.log.step(0.05, 0.95),
        )
        job.outputs.layer("OUTPUT", heights, job.log.step(0.95, 1))
