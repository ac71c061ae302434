"""From the table to the dossier of the public inquiry."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputFolder,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ...engine.messages.errors import InputError
from ...engine.messages.text import Text, language, tr
from ...engine.models.risk import rulebook
from ...engine.models.risk.dossier_kinds import KIND, TITLES
from ...engine.models.risk.people import POLYGONS
from ...engine.operations.declarations import FlagParameter, TextParameter
from ...engine.operations.people_parameters import read_counting
from ...engine.operations.rulebook_parameter import RULEBOOK, read_rulebook
from ...engine.sources.settings import CELL_SIZE
from ..dossier import FILES, LETTER, PLAN_RULES, PRIVATE_FILES
from ..layouts.page_options import LANGUAGE, SHEET_SCALE
from ..running import dependencies, dialog_labels, page_parameters, report_parameters, study_parameters
from ..running.algorithm import Algorithm
from ..writing.file_claims import files_being_edited

if TYPE_CHECKING:
    from ...engine.equipment.record import EquipmentRecord
    from ...engine.geometry.layers import Layer
    from ...engine.site.content import Site
    from ..running.job import Job
    from ..site.site_run import SiteRun

_OUTPUTS = {
    **FILES,
    **PRIVATE_FILES,
    "SIX_MAPS": "sixmaps.gpkg",
    "PLAN_RULES": PLAN_RULES,
    "LETTER": LETTER,
    "CHANGES": "changes.pdf",
}
_REPLACE = FlagParameter(
    "REPLACE",
    Text("Update the dossier that is in the folder"),
    Text("Only the files that a dossier wrote are replaced, all or none. One that was changed by hand is kept."),
)
_REVISION = TextParameter(
    "REVISION",
    Text("Revision to issue"),
    Text(
        "Such as B. The folder is updated; the revision that it held is kept beside it, read-only, and the changes "
        "are listed. If empty, the dossier is a working version."
    ),
    optional=True,
)
_SUBJECT = TextParameter(
    "SUBJECT",
    Text("Purpose of the revision"),
    Text("Optional. It is printed in the revision history."),
    optional=True,
    advanced=True,
)


class Study(Algorithm):
    """Computes a whole study and writes its dossier."""

    key, section = "study", "study"
    keywords = ("PPRT", "PAC", "porter à connaissance", "enquête publique", "Sigalea")
    title = Text("Whole study: from the table to the dossier")
    summary = Text(
        "Give a site file; or the table of phenomena, the site plan and the cadastre. The folder gets the layers, a "
        "QGIS project, the maps, the calculation note, an editable report and the list of parcels."
    )

    _remembered: dict[str, Any]
    _refusal: str
    _being_edited: list[Path]
    _site_run: SiteRun | None = None
    _site: Site | None = None
    _equipment: EquipmentRecord | None = None

    def declare(self) -> None:
        self.add(
            QgsProcessingParameterFile("SITE_FILE", tr("Site file"), extension="gpkg", optional=True),
            tr(
                "In place of all the rest. A parameter that is left empty, or at its default, takes the site's setting."
            ),
        )
        study_parameters.add_study(self)
        self.add_parameters([_REPLACE, _REVISION, _SUBJECT])
        self.add(
            QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder of the dossier")),
            tr("A new or empty folder. It appears whole, or not at all."),
        )
        for name, file in _OUTPUTS.items():
            self.addOutput(QgsProcessingOutputFile(name, file))
        self.addOutput(QgsProcessingOutputFolder("KEPT", tr("Folder of the revision that was kept")))
        self.addOutput(QgsProcessingOutputBoolean("CURRENT", tr("The site file did not change during the run")))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """The layers that a site file points to are opened here, on the main thread."""
        self._remembered, self._refusal, path = {}, "", Path(self.parameterAsFile(parameters, "SITE_FILE", context))
        self._site_run = self._site = self._equipment = None
        if path.is_file() and not dependencies.missing_libraries_message():
            from ..site.site_parameters import stored_parameters
            from ..site.site_run import SiteRun

            try:
                self._site_run = SiteRun(path)
                self._remembered = stored_parameters(path, self, parameters, context)
            except InputError as error:
                self._refusal = str(error)
        self._being_edited = files_being_edited(context.project())
        return super().prepareAlgorithm({**parameters, **self._remembered}, context, feedback)

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        return super().processAlgorithm({**parameters, **self._remembered}, context, feedback)

    def _content(self, job: Job) -> tuple[Layer, Layer | None, dict[str, Layer | None]]:
        """The phenomena, the sources that a table was joined to, and the walls, boundary, assets and zoning."""
        from ...engine.site import accidents, equipment_tables, site_layout
        from ...engine.site.tables import PLAN_ZONING

        given = {name: job.optional(name) for name in ("WALLS", "SITE", "STAKES")}
        given["ZONING"] = study_parameters.zoning_of(job)
        if (path := job.file("SITE_FILE")) is None:
            return *study_parameters.phenomena_of(job), given
        if self._refusal or self._site_run is None:
            raise InputError(self._refusal or tr("{name}: there is no file {path}.", name="SITE_FILE", path=str(path)))
        site = self._site_run.read(job, given["WALLS"], given["SITE"], given["ZONING"])
        zoning = site.layer(PLAN_ZONING.name) if given["ZONING"] is None else given["ZONING"]
        with language(job.setting(LANGUAGE)):  # the accidents' names are printed
            assessed = accidents.assess_site(site, job.log.step(0, 0.05))
            found = accidents.SiteAccidents(site, assessed)
        found.report(job.log)
        self._equipment = equipment_tables.record_of(site, found)
        site = found.added_to(site)
        if not site.rows:
            raise InputError(tr("{file} has no phenomenon yet.", file=path.name))
        site.report_unused_sources(job.log)
        if self._remembered:
            job.log.info(tr("Settings taken from the site file: {names}", names=list(self._remembered)))
        stakes, self._site = site_layout.stakes_of(site, given["STAKES"]), site
        return site.phenomena(), None, {"WALLS": site.walls, "SITE": site.boundary, "STAKES": stakes, "ZONING": zoning}

    def execute(self, job: Job) -> None:
        with rulebook.applied(read_rulebook(job.file(RULEBOOK.name), job.log)):
            self._make_dossier(job)

    def _make_dossier(self, job: Job) -> None:
        from ...engine import pipeline, study
        from ...engine.planning import people_count
        from ...engine.report import points
        from ...engine.site import neighbours
        from ...engine.site.digests import fingerprint
        from ..dossier import checksums, folder
        from ..dossier import destination as place
        from ..dossier.issue import Issue
        from ..layouts import page
        from ..running import main_thread
        from ..running.arguments import JobArguments
        from ..running.cadastre_reading import read_given_cadastre
        from ..site import rulebooks, stored_settings
        from ..writing import staging

        if sum(map(job.has, ("TABLE", "INPUT", "SITE_FILE"))) != 1:
            raise InputError(tr("Give either TABLE, with its sources, or INPUT, or SITE_FILE."))
        destination = job.outputs.path("OUTPUT").resolve()
        place.check_saved(destination, self._being_edited)
        staged = job.outputs.folder("OUTPUT")
        issue, site_file = Issue(job, destination), job.file("SITE_FILE")
        replacing = (job.flag("REPLACE") or issue.follows_another) and destination.is_dir()
        place.check_folder(destination, job.outputs.claims, site_file, update=replacing, public=job.flag("PUBLIC"))
        report = report_parameters.read_report(job)
        phenomena, sources, given = self._content(job)
        cadastre = read_given_cadastre(job)
        given.update(PARCELS=cadastre.parcels, BUILDINGS=cadastre.buildings)
        # People may be counted in the buildings.
        in_buildings = not job.has("POPULATION") and job.has("BUILDINGS") and any(map(job.has, ("PEOPLE", "DWELLINGS")))
        counted = page_parameters.BUILDINGS if in_buildings else study_parameters.POPULATION
        population, count = read_counting(JobArguments(job), counted)
        roads, count = count.roads, people_count.without_uncounted_roads(count, population, job.log)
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
            count,
            job.setting(KIND),
            roads,
            job.flag("PER_PHENOMENON"),
            job.setting(SHEET_SCALE),
            given["STAKES"],
            zoning=given["ZONING"],
            setbacks=job.optional("SETBACKS"),
        )
        inputs.equipment = self._equipment or inputs.equipment
        if self._site is not None:
            inputs.counting = neighbours.counting_with(self._site, count)
            inputs.neighbours = neighbours.as_layer(self._site)
            inputs.targets = neighbours.domino_targets(self._site)
        read = {"INPUT": None if job.has("TABLE") else phenomena, "SOURCES": sources, **given, "POPULATION": population}
        read.update(ROADS=roads, SETBACKS=inputs.setbacks)
        with language(job.setting(LANGUAGE)):
            options = folder.DossierOptions(
                page_parameters.read_page(job, str(TITLES[inputs.kind])),
                self.background,
                checksums.table(
                    {name: layer for name, layer in read.items() if layer is not None}, job.files, inputs.public
                ),
                report,
            )
            options.page_settings = replace(options.page_settings, revision=issue.label or "")
            if self._site_run:
                digest = self._site_run.provenance.site_digest
                options.page_settings = replace(options.page_settings, fingerprint=fingerprint(digest))
                options.checksums.rows.insert(
                    0, [checksums.title_of("SITE_FILE"), tr("fingerprint of its content"), digest]
                )
        main_thread.run(
            lambda _: page.map_size(options.page_settings), job.log
        )  # an invalid template stops the run now
        # Outside QGIS's window, a run seldom makes the same dossier again, and keeping results has a cost.
        caches = pipeline.SITE_CACHES if self._site_run or dialog_labels.in_the_window() else None
        results = study.compute(inputs, job.settings(), job.log.step(0.05, 0.4), job.setting(LANGUAGE), caches)
        results.remarks += job.limitations
        if job.panel:
            job.panel.review = points.study_review(results)
        settings = {} if inputs.public else {"LANGUAGE": job.setting(LANGUAGE), **study_parameters.plain_settings(job)}
        stored = {name: stored_settings.encode(value) for name, value in settings.items()}
        with language(job.setting(LANGUAGE)):
            issue.prepare(results, stored, report)
            folder.write(staged.folder, destination, results, options, job.log.step(0.4, 1))
            issue.write_changes(staged.folder / _OUTPUTS["CHANGES"])
        digests = asdict(self._site_run.provenance) if self._site_run else {}
        digests.update(rulebooks.as_facts())
        with staging.writing(destination):
            place.record_contents(staged, stored, site_file, {**digests, **issue.facts()})
        place.check_folder(destination, job.outputs.claims, site_file, update=replacing, public=inputs.public)
        if replacing:
            issue.keep_earlier()
            place.replace_earlier(staged, job.outputs.claims, inputs.public, job.log)
        job.outputs.results["CURRENT"] = self._site_run is None or self._site_run.is_current(job)
        made = {name: file for name, file in _OUTPUTS.items() if (staged.folder / file).exists()}
        job.outputs.results.update({name: str(destination / file) for name, file in made.items()})
