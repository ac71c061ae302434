"""The delivery of a prevention plan, in the CNIG standard."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFolderDestination

from ...engine.messages.text import Text, tr
from ...engine.models.risk import cnig
from ..running import parameters
from ..running.algorithm import Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Cnig(Algorithm):
    key, section = "cnig", "planning"
    title = Text("Deliver a PPRT in the CNIG standard")
    summary = Text(
        "Writes the one GeoPackage that the State asks for: the procedure, the perimeters, the hazards, the zoning "
        "and the metadata. It names no phenomenon."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained([cnig.METHOD])]

    def declare(self) -> None:
        parameters.add_zones(self)
        parameters.add_site(self, optional=True)
        self.add_layer(
            "ZONING",
            tr("Zoning of the plan"),
            tr(
                "With a column zone, whose codes start with R, r, B, b, v or G, or with Ex or De for the sectors of "
                "expropriation and délaissement. If not set: the raw zoning."
            ),
            True,
        )
        self.add_inputs(cnig.INPUTS)
        self.add(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder of the delivery")),
            tr("The file is named after the GASPAR code, and replaces an earlier one of that name."),
        )
        self.addOutput(QgsProcessingOutputFile("PACKAGE", tr("CNIG delivery")))

    def execute(self, job: Job) -> None:
        from ...engine.planning import delivery
        from ...engine.planning.hazard import classed_zones
        from ...engine.reading.published import ZONING_TABLES
        from ...engine.report import cnig_file, cnig_tables
        from ..writing import staging

        procedure = cnig.read_procedure({spec.name: job.text(spec.name.upper()) for spec in cnig.INPUTS})
        zones = classed_zones(job.layer("INPUT"), job.log.step(0.05, 0.2))
        reworked = (
            job.layer("ZONING", tables=[f"{ZONING_TABLES}|zonereglementairefoncier"]) if job.has("ZONING") else None
        )
        tables = cnig_tables.tables(
            delivery.plan(zones, job.optional("SITE"), reworked, job.log.step(0.2, 0.9)), procedure
        )
        staged = job.outputs.folder("OUTPUT")
        path = staged.path / cnig_file.name_of(procedure)
        job.outputs.claims.write(path)
        staged.stale = [f"{path.name}-wal", f"{path.name}-shm"]
        with staging.writing(path):
            cnig_file.write(staged.folder / path.name, tables, procedure, job.log.step(0.9, 1))
        job.outputs.results["PACKAGE"] = str(path)
