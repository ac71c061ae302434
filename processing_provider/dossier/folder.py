"""Writing the dossier: its folder appears whole, or not at all."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsPrintLayout

from ...engine.geometry.crs import Crs
from ...engine.geometry.projection import map_crs
from ...engine.geometry.rasters import Raster
from ...engine.messages.document_blocks import Table
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from ...engine.report import notice_letter, notice_tables, odt, parcel_list, plan_rules, sections
from ...engine.study import Study
from ..crs import native
from ..layouts import background, export
from ..layouts.layer_stack import extent_of
from ..layouts.memory_copies import MemoryCopies
from ..layouts.page_options import PageOptions
from ..running import main_thread
from ..running.background_writer import BackgroundWriter
from ..writing import geotiff, staging
from . import FILES, LETTER, PLAN_RULES, package, paper_layers, privacy, project, webmap
from .documents import Documents, ReportOptions
from .map_pages import MapPages

_LARGEST_KEPT_RASTER = 20_000_000  # bytes: a larger one would push the others out of the cache


@dataclass
class DossierOptions:
    """How a dossier is printed. `background` is a QGIS layer, or None."""

    page_settings: PageOptions
    background: Any
    checksums: Table
    report: ReportOptions = field(default_factory=ReportOptions)


def write(staged: Path, destination: Path, study: Study, options: DossierOptions, log: Log) -> None:
    """Write every file in `staged`, an empty folder. Errors name `destination`."""
    perimeter = study.layers["perimeter"]
    if not len(perimeter):
        raise InputError(
            Text(
                "No phenomenon reaches any threshold, so there is nothing to map. To print the calculations alone, "
                "such as the plume of a smoke, ask the algorithm zones for its note."
            )
        )
    crs = map_crs(perimeter.crs, perimeter.geometries)
    communes = paper_layers.add_locator(study, crs)
    page_settings = replace(
        options.page_settings,
        commune=options.page_settings.commune or communes,
        notice="" if study.public else tr("Not for the public"),
    )
    sheet_numbers = paper_layers.add_sheets(study, crs, page_settings, log.step(0, 0.01))
    documents = Documents(study, page_settings, options.checksums, options.report, log.step(0.01, 0.01))
    if study.kept:
        study.kept.keep()

    with staging.writing(destination), BackgroundWriter(log) as writer:
        rasters = {r.kind: writer.add(_raster_writer(staged / f"{r.kind}.tif", r, study)) for r in study.rasters}
        writer.add(partial(documents.write_tables, staged))
        if study.kind == "pprt":
            parcels, detail = study.layers.get("exposed_parcels"), study.layers.get("parcels_detail")
            in_sectors = study.layers.get("sector_assets")
            writer.add(
                partial(
                    parcel_list.ParcelList(parcels, detail, sheet_numbers, study.public, in_sectors).write,
                    staged / FILES["PARCEL_LIST"],
                )
            )
        if study.kind == "pac":
            _write_notice(staged, study, page_settings, sheet_numbers, log.step(0.01, 0.01))
        if "regulatory_zoning" in study.layers:
            rules = plan_rules.document(sections.public_layers(study), page_settings.title)
            odt.write(staged / PLAN_RULES, rules, log.step(0.01, 0.01))
        package.write(staged, study, log.step(0.01, 0.12))
        webmap.write(staged / FILES["WEB_MAP"], study, page_settings.title, log.step(0.12, 0.16))
        main_thread.run(partial(documents.write_note, staged), log.step(0.16, 0.28))
        exporter = MapExporter(staged, study, page_settings, options.background, crs, documents, writer, rasters)
        main_thread.run(exporter.run, log.step(0.28, 0.98))
        writer.wait(log.step(0.98, 1))
        for raster in study.rasters:
            geotiff.add_style(staged / f"{raster.kind}.tif", raster)
        for statistics in staged.glob("*.aux.xml"):
            statistics.unlink()


def _raster_writer(path: Path, raster: Raster, study: Study) -> Callable[[Log], None]:
    """A function that writes a raster's file, from the study's caches if they hold it. Any thread may run it."""
    fill = geotiff.filler(path, raster)
    if study.caches is None or study.kept is None:
        return fill
    cache, key = study.caches.files, study.kept.digest_of(raster)

    def write_file(log: Log) -> None:
        content = cache.get(key)
        if content is not None:
            path.write_bytes(content)
            return
        fill(log)
        size = path.stat().st_size
        if size <= _LARGEST_KEPT_RASTER:
            cache.put(key, path.read_bytes(), size)

    return write_file


def _write_notice(staged: Path, study: Study, page_settings: PageOptions, sheets: list[str], log: Log) -> None:
    """The list of parcels and the letter of a porter à connaissance."""
    parcels = notice_tables.parcel_list(study.layers, sheets, study.public)
    parcel_list.write_csv(staged / FILES["PARCEL_LIST"], parcels.headers, parcels.rows)
    layers, caveats = sections.public_layers(study), study.caveats if study.public else []
    letter = notice_letter.document(layers, page_settings.title, page_settings.commune, caveats, study.public)
    odt.write(staged / LETTER, letter, log)


@dataclass
class MapExporter:
    """All that needs QGIS's main thread: the maps, the pictures of them, and the project."""

    folder: Path
    study: Study
    page_settings: PageOptions
    background: Any
    crs: Crs
    documents: Documents
    writer: BackgroundWriter
    rasters: dict[str, Future[object]]

    def run(self, log: Log) -> None:
        folder, study, page_settings, crs = self.folder, self.study, self.page_settings, native(self.crs)

        def raster(kind: str) -> Path:
            self.writer.wait(log, self.rasters[kind])
            return folder / f"{kind}.tif"

        @contextmanager
        def drawing(layout: QgsPrintLayout) -> Iterator[None]:
            with copies.drawn_in(layout), self.writer.running():
                yield

        with export.private_project() as qgis_project:
            extent = extent_of([study.layers["perimeter"]], self.crs)
            backgrounds = background.for_print(qgis_project, self.background, crs, extent, log)
            shown = project.add_layers(qgis_project, folder, study, backgrounds, page_settings.size, raster)
            copies = MemoryCopies((layer for layers in shown.by_key.values() for layer in layers), crs)
            pages = MapPages(qgis_project, study, shown, page_settings, self.crs)
            export.export_pages(
                pages.builders(), folder / FILES["MAPS"], page_settings.dpi, log.step(0.03, 0.8), drawing
            )
            pages.georeference(folder / FILES["MAPS"], log.step(0.8, 0.8))
            self.documents.write_report(folder, qgis_project, log.step(0.8, 0.97), drawing)
            project.add_layer_tree(qgis_project, study, shown)
            if study.public:
                privacy.remove_background(qgis_project, backgrounds, log)
            project.save(qgis_project, folder / FILES["PROJECT"], page_settings.title, crs, pages.extent())
            privacy.remove_private_data(folder / FILES["PROJECT"], study.public)
