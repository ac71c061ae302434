"""Writing the dossier: its folder appears whole, or not at all."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...engine.geometry.ground import map_crs
from ...engine.messages.content import Table
from ...engine.messages.faults import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from ...engine.models.risk import planning
from ...engine.report import entries, parcel_list
from ...engine.study import Study
from ..crs import native
from ..layouts import background, export, note, page
from ..layouts.options import Stationery
from ..layouts.stack import extent_of
from ..running import main_thread
from ..writing import geotiff, staging
from . import FILES, package, privacy, project, sheets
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
    crs, sheet_numbers = map_crs(perimeter.crs, perimeter.geometries), list[str]()
    if parcels:
        map_mm = main_thread.run(lambda _: page.map_size(order.stationery), log)
        study.layers["sheets"], sheet_numbers = sheets.grid(perimeter, parcels, crs, map_mm, order.sheet_scale)
    elif parcels is not None:
        log.warn(Text("No parcel lies inside the study perimeter: is this the right cadastre?"))

    def print_all(main_log: Log) -> None:
        note.write(staged / FILES["NOTE"], _note(study, order), main_log.step(0, 0.15))
        with export.private_project() as own:
            extent = extent_of([perimeter], crs)
            behind = background.for_print(own, order.background, native(crs), extent, main_log)
            contents = project.populate(own, staged, study, behind, order.stationery.size)
            book = Book(own, study, contents, order.stationery, crs, order.sheet_scale)
            export.export_pages(
                book.makers(order.per_phenomenon and not study.public),
                staged / FILES["MAPS"],
                order.stationery.dpi,
                main_log.step(0.18, 0.97),
            )
            if study.public:
                privacy.withdraw(own, behind, main_log)
            project.save(own, staged / FILES["PROJECT"], order.stationery.title, native(crs), book.extent)
            privacy.clean(staged / FILES["PROJECT"], study.public)

    with staging.writing(destination):
        package.write(staged / FILES["PACKAGE"], study, log.step(0, 0.1))
        parcel_list.write(
            staged / FILES["PARCEL_LIST"], parcels, study.layers.get("parcels_detail"), sheet_numbers, study.public
        )
        for raster, step in log.step(0.1, 0.25).steps(study.rasters):
            geotiff.write(staged / f"{raster.kind}.tif", raster, step)
        main_thread.run(print_all, log.step(0.25, 1))
        for statistics in staged.glob("*.aux.xml"):
            statistics.unlink()


def _note(study: Study, order: Order) -> note.Note:
    methods = [planning.HAZARD_METHOD, planning.ZONING_METHOD]
    methods += [planning.GRAVITY_METHOD, planning.MMR_METHOD] if "gravity" in study.layers else []
    opening = [
        tr(
            "Distances are measured on the ground, from the edge of each source. An outline never runs inside its "
            "radius, nor more than 0.10 m or 0.05 % outside it. Where a rule can be read two ways, the larger zone "
            "is taken."
        )
    ]
    if study.public:
        opening.append(
            tr(
                "This is the public version: the phenomena, their inputs and their own zones are sensitive, and "
                "are left out."
            )
        )
    areas = Table(
        tr("Raw zoning"),
        [tr("Zone"), tr("Meaning"), tr("Area (m²)")],
        [[row["zone"], planning.ZONE_NAMES[row["zone"]], round(row["area_m2"])] for row in study.layers["zoning"].rows],
    )
    has_blast = any(row["effect"] == "overpressure" for row in study.layers["envelopes"].rows)
    return note.Note(
        order.stationery.title,
        study.entries,
        opening,
        [order.checksums, areas],
        methods,
        study.layers.get("gravity"),
        order.new_site,
        [entries.damage_table()] if has_blast else [],
    )
