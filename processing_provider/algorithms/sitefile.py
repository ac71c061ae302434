"""A new site file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from ...engine.operations.equipment import SITE_PARAMETERS
from ...engine.operations.rulebook_parameter import RULEBOOK, read_rulebook
from ..running import cadastre_parameters, study_parameters
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from pathlib import Path

    from ...engine.geometry.layers import Layer
    from ...engine.models.risk.rulebook import Rulebook
    from ...engine.site.content import Site
    from ..running.job import Job

_KEPT_BY_A_DOSSIER = ("PARCELS", "BUILDINGS", "POPULATION", "ROADS", "STAKES", "SETBACKS")


def _refuse_existing(path: Path) -> None:
    if path.is_file() and path.stat().st_size:
        raise InputError(tr("{path} exists, and may hold your work: choose another name.", path=str(path)))


def _write_rulebook(path: Path, book: Rulebook) -> None:
    from ...engine.models.risk.rulebook import applied
    from ...engine.report import rulebook_tables, xlsx

    with applied(book):
        xlsx.write(path, rulebook_tables.workbook_sheets(), Log())


class SiteFile(Algorithm):
    """Creates a site file: empty, from a table, or from a dossier."""

    key, section = "sitefile", "study"
    keywords = ("PPRT",)
    title = Text("New site")
    summary = Text(
        "Makes the file that the site panel edits: from a table and its plan, from an earlier dossier, or empty. It "
        "holds the sources, the phenomena, the walls and the boundary, and remembers the settings of the dossier."
    )

    def declare(self) -> None:
        study_parameters.add_study(self)
        self.add_parameters(SITE_PARAMETERS)
        self.add(
            QgsProcessingParameterFile("DOSSIER", tr("Or an earlier dossier"), extension="gpkg", optional=True),
            tr("Its study.gpkg, if it is not a public one."),
        )
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", tr("Site file"), "GeoPackage (*.gpkg)"),
            tr("A new file: an earlier one is never replaced."),
        )

    def execute(self, job: Job) -> None:
        from ..site import file, from_dossier, stored_settings

        path = job.outputs.path("OUTPUT")
        if path.suffix.lower() != ".gpkg":
            raise InputError(tr("OUTPUT must end in .gpkg."))
        _refuse_existing(path)
        if sum(map(job.has, ("TABLE", "INPUT", "DOSSIER"))) > 1:
            raise InputError(tr("Give only one of TABLE, INPUT and DOSSIER."))
        earlier = from_dossier.EarlierDossier({}, {})
        if dossier := job.file("DOSSIER"):
            earlier = from_dossier.read(dossier, job.context.transformContext(), job.log)
        copies = {
            name.lower(): layer
            for name in _KEPT_BY_A_DOSSIER
            if not job.has(name) and (layer := earlier.layers.get(name.lower())) is not None
        }
        settings = {**earlier.settings, **{name.upper(): {"table": name} for name in copies}}
        defaults = {definition.name(): definition.defaultValue() for definition in study_parameters.settings_of(self)}
        settings.update({k: v for k, v in study_parameters.plain_settings(job).items() if v != defaults[k]})
        settings.update(self._references(job, path, copies))
        if job.has("TABLE"):  # for the next import of a corrected table
            settings.update({name: job.text(name) for name in ("SHEET", "COLUMNS") if job.has(name)})
        job.settings()
        read_rulebook(job.file(RULEBOOK.name), job.log)  # a faulty one is refused now
        site = self._site(job, earlier.layers)
        book = None if job.has(RULEBOOK.name) else earlier.rulebook
        book_path = path.with_name(f"{path.stem}-{tr('rulebook')}.xlsx")
        if book:
            _refuse_existing(book_path)
            settings[RULEBOOK.name] = stored_settings.of_path(book_path, path)
            job.outputs.when_written(Text("The dossier's rulebook is in {path}.", path=str(book_path)))
        texts = {name: stored_settings.encode(value) for name, value in settings.items() if value is not None}

        def write(staged: Path) -> None:
            file.write(staged, site, texts, copies, job.log.step(0.3, 1))
            if book:
                _write_rulebook(staged.with_name(book_path.name), book)

        job.outputs.file("OUTPUT", write)

    def _references(self, job: Job, site_file: Path, copies: dict[str, Layer]) -> dict[str, Any]:
        """The settings that point to files and layers. A temporary layer or a selection is added to `copies`."""
        from ..site import stored_settings

        found: dict[str, Any] = {}
        for definition in (d for d in study_parameters.settings_of(self) if job.has(d.name())):
            name, value = definition.name(), job.parameters[definition.name()]
            if definition.type() == "file" and (path := job.file(name)):
                found[name] = stored_settings.of_path(path, site_file)
            elif name == "BACKGROUND" and self.background is not None:
                if not (record := stored_settings.of_layer(self.background, site_file, with_style=True)):
                    job.log.warn(tr("The background is a temporary layer, which the site cannot remember."))
                found[name] = record
            elif definition.type() in study_parameters.LAYER_TYPES:
                is_selection = isinstance(value, QgsProcessingFeatureSourceDefinition) and value.selectedFeaturesOnly
                if path := cadastre_parameters.bare_path(value, job.context):
                    record = stored_settings.of_path(path, site_file)
                else:
                    layer = job.map_layer(name)
                    is_temporary = is_selection or layer is None or QgsProcessingUtils.tempFolder() in layer.source()
                    record = None if is_temporary else stored_settings.of_layer(layer, site_file)
                if record is None:
                    copies[name.lower()] = job.layer(name)
                found[name] = record or {"table": name.lower()}
        return found

    def _site(self, job: Job, earlier: dict[str, Layer]) -> Site:
        from ...engine.geometry.layers import Layer
        from ...engine.geometry.projection import map_crs
        from ...engine.reading import site_plans
        from ...engine.site import equipment_tables, plan_zoning
        from ...engine.site.content import Site
        from ..running.cadastre_reading import read_given_cadastre

        phenomena = equipment_tables.own_phenomena(earlier)
        if job.has("TABLE") or job.has("INPUT"):
            phenomena = study_parameters.phenomena_of(job, is_final=False)[0]
        equipment = {own.name.lower(): job.layer(own.name) for own in SITE_PARAMETERS if job.has(own.name)}
        walls, boundary = (
            job.layer(name) if job.has(name) else earlier.get(name.lower()) for name in ("WALLS", "SITE")
        )
        plan = None if job.has("TABLE") else job.optional("SOURCES")
        placed = (phenomena, earlier.get("phenomena"), plan, walls, boundary, *equipment.values())
        crs = next((layer.crs for layer in placed if layer and layer.crs), job.crs("CRS"))
        if crs is None and job.has("PARCELS") and (parcels := read_given_cadastre(job).parcels):
            crs = map_crs(parcels.crs, parcels.geometries)
        if crs is None:
            raise InputError(tr("CRS is missing: no layer tells the one of the site."))
        site = Site(crs)
        if phenomena:
            site.add_phenomena(phenomena, job.log)
        if plan:
            site.add_sources(plan, job.log)
        equipment_tables.restore(site, earlier)
        for name, layer in equipment.items():
            equipment_tables.add_table(site, name, layer, job.log)
        if walls:
            site.add_walls(walls, job.log)
        if boundary:
            outline = site_plans.site_outline(boundary, Layer("", [], [], crs=crs), job.log)
            site.boundary = Layer("site", [], [{}], [outline], crs)
        zoning = study_parameters.zoning_of(job) if job.has("ZONING") else earlier.get("regulatory_zoning")
        if zoning:
            plan_zoning.add_to(site, zoning, job.log)
        return site
