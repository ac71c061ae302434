"""The algorithm of each model, made from its declaration."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...engine import schemas
from ...engine.inputs.thresholds import OVERPRESSURE_DAMAGE, RASTERS
from ...engine.messages.text import tr
from ...engine.models.model import Model
from ...engine.models.overpressure.attenuation import END_MARGIN
from ...engine.reading.common_columns import IDENTITY
from ...engine.sources.settings import CELL_SIZE, ROUND_UP, THRESHOLDS
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class ModelZones(Algorithm):
    section = "zones"

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        self.key, self.title, self.summary = model.name, model.title, model.help
        self.is_blast = "overpressure" in model.effects
        self.inputs = (*model.inputs, *IDENTITY)

    def createInstance(self) -> ModelZones:
        return ModelZones(self.model)

    def paragraphs(self) -> list[object]:
        damage = [
            tr("{name}: {detail}", name=f"{mbar} mbar", detail=f"{text}.") for mbar, text in OVERPRESSURE_DAMAGE.items()
        ]
        return [
            self.summary,
            tr(
                "Each value comes from its parameter if that is set, else from the layer's column, else "
                "from its default."
            ),
            *explained(self.model.methods),
            *(damage if self.is_blast else ()),
        ]

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_inputs(self.inputs, "INPUT")
        if self.model.takes_walls:
            parameters.add_walls(self)
        if self.model.takes_walls and self.is_blast:
            self.add_inputs([END_MARGIN])
        parameters.add_rings(self)
        self.add_inputs([THRESHOLDS, ROUND_UP, CELL_SIZE] if self.model.shape.raster else [ROUND_UP])
        self.add_result("OUTPUT", schemas.ZONES)
        if self.model.shape.has_sides:
            self.add_result("SIDES", schemas.SIDES, by_default=False)
        if kind := self.model.shape.raster:
            self.add_raster("RASTER", str(RASTERS[kind][0]))
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.report import entries
        from ...engine.zones import by_products
        from ...engine.zones.drawings import draw
        from ..running.noting import write_note

        with_raster = job.outputs.wants("RASTER")
        log = job.log.step(0.05, 0.3 if with_raster else 1)
        # Another program may keep each zone in a folder of its own.
        sources = job.phenomena(self.inputs, every_layer=bool(self.model.assembly and self.model.assembly.is_contour))
        drawings = draw(sources, job.optional("WALLS"), job.settings(), log.step(0, 0.5), self.model)
        raster = (
            by_products.raster(drawings, self.model.shape.raster or "", job.setting(CELL_SIZE)) if with_raster else None
        )
        job.outputs.layer("OUTPUT", drawings.to_write(job.flag("RINGS"), log.step(0.5, 0.7)), log.step(0.7, 0.95))
        job.log.check()
        if job.outputs.wants("SIDES"):
            job.outputs.layer("SIDES", by_products.sides(drawings, log.step(0.95, 1)), log.step(1, 1))
        if raster:
            job.outputs.raster("RASTER", raster, job.log.step(0.3, 1))
        write_note(job, lambda: entries.entries(drawings, job.log.step(1, 1)))
