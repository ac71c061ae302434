"""Writing the dossier: its folder appears whole, or not at all."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from ...engine.geometry.ground import in_crs, map_crs
from ...engine.messages.content import Table
from ...engine.messages.faults import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from ...engine.planning.exposed_parts import exposed_parts
from ...engine.report import cadastral_sheets, parcel_list
from ...engine.study import Study
from ..crs import native
from ..layouts import background, export, locator, page
from ..layouts.options import Stationery
from ..layouts.stack import extent_of
from ..running import main_thread
from ..writing import geotiff, staging
from . import FILES, package, privacy, project, webmap
from .documents import Documents
from .pages import Book


@dataclass
class Order:
    stationery: Stationery
    sheet_scale: float
    per_phenomenon: bool
    new_site: bool
    background: Any
    checksums: Table


def write(staged: Path, destination: Path, study: Study, order: Order, log: Log) -> None:
    """Fill `staged`, an empty folder."""
    perimeter, parcels = study.layers["perimeter"], study.layers.get("exposed_parcels")
    if not len(perimeter):
        raise InputError(Text("No phenomenon reaches any threshold, so there is nothing to map."))
    crs, stationery = map_crs(perimeter.crs, perimeter.geometries), order.stationery
    location = locator.locate(study.layers.get("parcels"), shapely.union_all(in_crs(perimeter, crs)), crs)
    study.layers["locator"], sheet_numbers = location.outlines, list[str]()
    stationery = replace(
        stationery,
        commune=stationery.commune or location.heading,
        notice="" if study.public else tr("Not for the public"),
    )
    if parcels:
        map_mm = main_thread.run(lambda _: page.map_size(stationery), log)
        sheets, sheet_numbers = cadastral_sheets.lay_out(
            study.layers, crs, map_mm, order.sheet_scale, log.step(0, 0.01)
        )
        study.layers.update(sheets, exposed_parts=exposed_parts(parcels, study.layers["hazard"], perimeter, log))
    elif parcels is not None:
        log.warn(Text("No parcel lies inside the study perimeter: is this the right cadastre?"))

    documents = Documents(study, stationery.title, order.checksums, order.new_site, log.step(0.01, 0.01))

    def print_all(main_log: Log) -> None:
        with export.private_project() as own:
            extent = extent_of([perimeter], crs)
            behind = background.for_print(own, order.background, native(crs), extent, main_log)
            contents = project.populate(own, staged, study, behind, stationery.size)
            book = Book(own, study, contents, stationery, crs, order.sheet_scale)
            export.export_pages(
                book.makers(order.per_phenomenon and not study.public),
                staged / FILES["MAPS"],
                stationery.dpi,
                main_log.step(0.03, 0.8),
            )
            book.georeference(staged / FILES["MAPS"], main_log.step(0.8, 0.8))
            documents.write_report(staged, own, main_log.step(0.8, 0.97))
            project.arrange(own, study, contents)
            if study.public:
                privacy.withdraw(own, behind, main_log)
            project.save(own, staged / FILES["PROJECT"], stationery.title, native(crs), book.extent)
            privacy.clean(staged / FILES["PROJECT"], study.public)

    with staging.writing(destination):
        with geotiff.written_meanwhile({staged / f"{raster.kind}.tif": raster for raster in study.rasters}, log):
            package.write(staged / FILES["PACKAGE"], study, log.step(0.01, 0.1))
            documents.write_tables(staged, log.step(0.1, 0.12))
            if study.kind == "pprt":
                detail = study.layers.get("parcels_detail")
                parcel_list.write(staged / FILES["PARCEL_LIST"], parcels, detail, sheet_numbers, study.public)
            webmap.write(staged / FILES["WEB_MAP"], study, stationery.title, log.step(0.12, 0.16))
            main_thread.run(partial(documents.write_note, staged), log.step(0.16, 0.28))
        main_thread.run(print_all, log.step(0.28, 1))
        for statistics in staged.glob("*.aux.xml"):
            statistics.unlink()
