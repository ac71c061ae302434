"""The siting rules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterMultipleLayers

from ...engine.messages.text import Text, tr
from ...engine.models.risk import people, siting
from ...engine.schemas import SITING, SITING_COUNTS
from ..running import counting, parameters
from ..running.algorithm import ANY_GEOMETRY, Algorithm, explained

if TYPE_CHECKING:
    from ..running.job import Job


class Siting(Algorithm):
    key, section = "siting", "planning"
    title = Text("Siting rules")
    summary = Text(
        "Checks the zones of a warehouse, or of explosives, against what they must not reach. Each rule is met, "
        "breached or unchecked, and the stakes in breach are on the map. A rule whose kind has no stake is unchecked."
    )

    def paragraphs(self) -> list[object]:
        return [self.summary, *explained(siting.METHODS.values())]

    def declare(self) -> None:
        parameters.add_zones(self)
        self.add_inputs([siting.RULES])
        parameters.add_site(self, optional=False)
        kinds = tr("With a column kind: {values}.", values=siting.KIND.written)
        self.add_layer("STAKES", tr("Stakes"), f"{kinds} {siting.KIND.help} {siting.STAFF.help}", True)
        self.add(
            QgsProcessingParameterMultipleLayers(
                "MORE_STAKES", tr("More layers of stakes"), ANY_GEOMETRY, optional=True
            ),
            tr("For a plan that has points, lines and polygons in separate layers."),
        )
        self.add_layer("SOURCES", tr("Outlines of the warehouses"), tr("For the rule of 20 m."), True)
        self.add_layer("POPULATION", tr("Population"), tr("For the head counts of art. 18, on explosives."), True)
        counting.add_expression(self, people.PEOPLE, "POPULATION")
        self.add_inputs([people.POLYGONS])
        counting.add_counting(self, plume=False)
        self.add_result("OUTPUT", SITING)
        self.add_result("COUNTS", SITING_COUNTS)
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.planning.siting import siting as check
        from ...engine.planning.siting_results import tables
        from ...engine.zones.whole_zones import checked_zones
        from ..layouts import note
        from ..running import main_thread

        zones, rules = checked_zones(job.layer("INPUT"), job.log.step(0.05, 0.2)), job.setting(siting.RULES)
        stakes = [layer for layer in (job.optional("STAKES"), *job.layers("MORE_STAKES")) if layer is not None]
        population, rest = counting.read_counting(job)
        result, counts = check(
            zones,
            rules,
            job.layer("SITE"),
            stakes,
            job.optional("SOURCES"),
            job.log.step(0.2, 0.85),
            population,
            job.setting(people.POLYGONS),
            rest,
        )
        job.outputs.layer("OUTPUT", result, job.log.step(0.85, 0.9))
        job.outputs.layer("COUNTS", counts, job.log.step(0.9, 0.92))
        if job.outputs.wants("NOTE"):
            is_counted = any(row["people"] is not None for row in counts.rows)
            methods = [siting.METHODS[rules], *(people.METHODS.values() if is_counted else ())]
            content = note.Note(self.displayName(), results=tables(result, counts), methods=methods)
            job.outputs.file(
                "NOTE", lambda path: main_thread.run(lambda log: note.write(path, content, log), job.log.step(0.92, 1))
            )
