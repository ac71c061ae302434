"""From the table to the dossier of the public inquiry."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFolderDestination

from ...engine.messages.faults import InputError
from ...engine.messages.text import Text, language, tr
from ...engine.models.overpressure.attenuation import END_MARGIN
from ...engine.models.risk.people import POLYGONS
from ...engine.sources.settings import CELL_SIZE, ROUND_UP, THRESHOLDS
from ..dossier import FILES
from ..layouts.options import LANGUAGE, SHEET_SCALE
from ..running import parameters
from ..running.cadastres import TakesCadastre

if TYPE_CHECKING:
    from ..running.job import Job


class Study(TakesCadastre):
    key, section = "study", "study"
    title = Text("Whole study: from the table to the dossier")
    summary = Text(
        "Give the table of phenomena, the site plan and the cadastre. The folder gets the layers, a QGIS "
        "project, the maps, the calculation note and the list of parcels."
    )

    def declare(self) -> None:
        parameters.add_table(self, optional=True)
        self.add_layer("INPUT", tr("Or a layer of phenomena"), tr("In place of the table and its sources."), True)
        parameters.add_walls(self)
        parameters.add_site(self, optional=True)
        parameters.add_page(self)
        self.add_inputs([SHEET_SCALE])
        self.add_flag("PER_PHENOMENON", tr("One map for each phenomenon"), tr("Not in a public dossier."))
        self.add_flag(
            "PUBLIC",
            tr("Public dossier"),
            tr(
                "No file then holds a phenomenon's name, a product, a quantity or a "
                "model's inputs. Envelopes, levels, zoning and parcels remain."
            ),
        )
        self.add_layer("POPULATION", tr("Population"), tr("With it, the note gives each phenomenon's gravity."), True)
        parameters.add_people(self, "POPULATION")
        self.add_inputs(replace(spec, advanced=True) for spec in (THRESHOLDS, ROUND_UP, END_MARGIN, CELL_SIZE))
        self.add(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder of the dossier")),
            tr("A new or empty folder. It appears whole, or not at all."),
        )
        for name, file in FILES.items():
            self.addOutput(QgsProcessingOutputFile(name, file))

    def execute(self, job: Job) -> None:
        from ...engine import study
        from ..dossier import checksums, folder
        from ..dossier.destination import check_free
        from ..layouts import page
        from ..running import main_thread

        if job.has("TABLE") == job.has("INPUT"):
            raise InputError(tr("Give either TABLE, with its sources, or INPUT."))
        destination = job.outputs.path("OUTPUT").resolve()
        check_free(destination)
        staged = job.outputs.folder("OUTPUT").folder
        phenomena, sources = (
            parameters.read_table(job, job.log.step(0, 0.03)) if job.has("TABLE") else (job.phenomena(), None)
        )
        given = {name: job.optional(name) for name in ("WALLS", "SITE")}
        cadastre = job.cadastre()
        given.update(PARCELS=cadastre.parcels, BUILDINGS=cadastre.buildings)
        # People may be counted in the buildings.
        counted = "POPULATION" if job.has("POPULATION") else "BUILDINGS" if job.has("PEOPLE") else None
        if counted and not job.has(counted):
            raise InputError(tr("PEOPLE needs a layer to count them in: give POPULATION."))
        population = parameters.read_people(job, counted) if counted else None
        inputs = study.Inputs(
            phenomena,
            given["WALLS"],
            given["SITE"],
            given["PARCELS"],
            given["BUILDINGS"],
            population,
            job.setting(POLYGONS),
            job.flag("NEW_SITE"),
            job.flag("PUBLIC"),
            job.setting(CELL_SIZE),
        )
        read = {"INPUT": phenomena if job.has("INPUT") else None, "SOURCES": sources, **given, "POPULATION": population}
        with language(job.setting(LANGUAGE)):
            order = folder.Order(
                parameters.read_page(job, tr("Technological risk prevention plan")),
                job.setting(SHEET_SCALE),
                job.flag("PER_PHENOMENON"),
                inputs.new_site,
                self.background,
                checksums.table(
                    {name: layer for name, layer in read.items() if layer is not None}, job.files, inputs.public
                ),
            )
        main_thread.run(lambda _: page.map_size(order.stationery), job.log)  # a faulty template stops the run now
        results = study.compute(inputs, job.settings(), job.log.step(0.05, 0.4), job.setting(LANGUAGE))
        with language(job.setting(LANGUAGE)):
            folder.write(staged, destination, results, order, job.log.step(0.4, 1))
        check_free(destination)
        job.outputs.results.update({name: str(destination / file) for name, file in FILES.items()})
