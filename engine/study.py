"""Computing a dossier: the pipeline's results, then the layers of each section in `report/sections/`."""

from __future__ import annotations

from dataclasses import replace

from . import pipeline
from .inputs.declarations import read_setting
from .messages.errors import InputError, RowErrors
from .messages.log import Log
from .messages.remarks import Assumption, Remark
from .messages.text import Text, language, tr
from .models.risk.dossier_kinds import KIND
from .planning.notice_zones import Notice, draw_notice
from .planning.zoning import zoning_of_plan
from .reading import cad, cadastre, plausibility, site_plans
from .report import omissions, phenomenon_entries, sections
from .report.kept_by_products import KeptByProducts
from .report.section_declarations import Section
from .report.study_results import Inputs, Study
from .sources.settings import Settings
from .zones import by_products, enlarged_zones

__all__ = ["Inputs", "Study", "compute"]


def compute(
    inputs: Inputs, settings: Settings, log: Log, note_language: str, caches: pipeline.Caches | None = None
) -> Study:
    """Every result of a dossier. The entries of its note are written in `note_language`."""
    inputs = replace(inputs, kind=read_setting(KIND, inputs.kind))
    if inputs.counts_people and inputs.site is None:
        raise InputError(tr("Severity counts the people outside the site: give SITE as well."))
    caveats: list[Text] = []
    remarks: list[Remark] = []
    log = replace(log, on_caveat=caveats.append, on_remark=remarks.append)
    quiet = Log(is_cancelled=log.is_cancelled)
    drawn = pipeline.draw_zones(inputs.phenomena, inputs.walls, settings, log.step(0, 0.4), caches=caches)
    zones = drawn.layer(True, log.step(0.4, 0.45))
    result: pipeline.HazardStudy | pipeline.PreventionPlan | Notice
    if inputs.kind == "edd":
        result = pipeline.hazard_study(zones, log.step(0.45, 0.65))
        if inputs.zoning is not None:
            log.warn(tr("A hazard study has no zoning: {layer} is not used.", layer=inputs.zoning.name))
    elif inputs.kind == "pac":
        result = draw_notice(zones, inputs.site, inputs.setbacks, log.step(0.45, 0.65))
        if inputs.zoning is not None:
            log.warn(tr("A porter à connaissance has its own zones: {layer} is not used.", layer=inputs.zoning.name))
    else:
        result = pipeline.prevention_plan(zones, inputs.site, log.step(0.45, 0.65), caches)
        if inputs.zoning is not None:
            result.regulatory_zoning = zoning_of_plan(inputs.zoning, result.hazard.perimeter, note_language, log)
    if inputs.setbacks is not None and inputs.kind != "pac":
        log.warn(tr("Only a porter à connaissance draws setbacks: {layer} is not used.", layer=inputs.setbacks.name))
    sources = site_plans.prepare_layer(inputs.phenomena, RowErrors(), quiet)
    study = Study(inputs, drawn, zones, sources, result, caches, caveats, remarks)
    if not study.public:
        study.layers["zones"] = zones
        if caches:
            study.kept = KeptByProducts(drawn, caches.by_products)

    allowed = sections.allowed_in(study)
    _add_layers(study, [section for section in allowed if section.public], log.step(0.65, 0.85))
    _check_inputs(study, log)
    if not study.public:
        _add_layers(study, [section for section in allowed if not section.public], log.step(0.85, 0.95))
        study.rasters = by_products.rasters(drawn, inputs.cell_size)
        with language(note_language):
            entries = phenomenon_entries.gather_entries(drawn, log.step(0.95, 1))
        # A study states its warnings once, among its assumptions.
        study.entries = [replace(entry, warnings=[]) for entry in entries]
    return study


def _add_layers(study: Study, chosen: list[Section], log: Log) -> None:
    for section, step in log.steps(chosen):
        layers = section.compute(study, step) if section.compute else {}
        undeclared = sorted(layers.keys() - section.tables)
        if undeclared:
            raise ValueError(f"The section {section.title.english} does not declare the tables {undeclared}")
        study.layers.update({table: layer for table, layer in layers.items() if layer is not None})


def _check_inputs(study: Study, log: Log) -> None:
    """Warn of parcels without references, of layers that lie far apart, and of zones that were not given."""
    inputs, layers = study.inputs, study.layers
    if "exposed_parcels" in layers:
        cadastre.report_references(replace(layers["exposed_parcels"], name=layers["parcels"].name), log)
    site = inputs.site and replace(layers["site"], name=inputs.site.name)
    parcels = inputs.parcels_with_references
    parcels = parcels and cad.model_space_only(parcels, Log(is_cancelled=log.is_cancelled))
    plausibility.check_places(study.sources, site, parcels, log)
    if any(drawn.phenomenon.outcome.not_given for drawn in study.effect_geometries):
        study.caveats.append(omissions.MISSING_ZONES)
    if study.drawn.left_out:
        count = len({row.id for row in study.drawn.left_out})
        study.caveats.append(Assumption("Phenomena that are not retained, and are on no map: {count}.", count=count))
    if enlarged_zones.is_in(study.zones):
        study.caveats.append(enlarged_zones.CAVEAT)
