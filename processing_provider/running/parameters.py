"""The groups of parameters that several algorithms have, and how each group is read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterExpression,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from ...engine.messages.text import printable, tr
from ...engine.models.risk.people import PEOPLE, POLYGONS
from ..layouts.options import COMMUNE, CREDIT, DPI, LANGUAGE, PAPER, TITLE, Stationery
from .algorithm import ANY_GEOMETRY, Algorithm

if TYPE_CHECKING:
    from ...engine.geometry.layers import Layer
    from ...engine.messages.log import Log
    from .job import Job


def add_sources(algorithm: Algorithm, optional: bool = False) -> None:
    algorithm.add_layer(
        "INPUT",
        tr("Phenomena"),
        tr("Points, lines or polygons, in any CRS, with the inputs in their columns."),
        optional,
    )


def add_zones(algorithm: Algorithm) -> None:
    algorithm.add_layer("INPUT", tr("Effect zones"), tr("Rings or whole zones, from one run or from several merged."))


def add_walls(algorithm: Algorithm, optional: bool = True) -> None:
    algorithm.add_layer(
        "WALLS",
        tr("Walls"),
        tr("Lines or outlines, with a height column in metres, and a stops column: fire, blast, both or none."),
        optional,
    )


def add_site(algorithm: Algorithm, optional: bool) -> None:
    algorithm.add_layer("SITE", tr("Boundary of the site"), tr("Polygons or closed lines."), optional)


def add_rings(algorithm: Algorithm) -> None:
    algorithm.add_flag("RINGS", tr("Rings, rather than whole zones"), tr("Whole zones lie over each other."), True)


def add_table(algorithm: Algorithm, optional: bool) -> None:
    formats = f"{tr('Tables')} (*.csv *.xlsx *.ods *.txt *.tsv);;{tr('All files')} (*.*)"
    algorithm.add(
        QgsProcessingParameterFile("TABLE", tr("Table of phenomena"), optional=optional, fileFilter=formats),
        tr("CSV, XLSX or ODS, with one row for each phenomenon and effect."),
    )
    algorithm.add_layer(
        "SOURCES",
        tr("Sources on the site plan"),
        tr("Joined to the table by their source column. Not needed if the table has x and y."),
        True,
    )
    algorithm.add(
        QgsProcessingParameterCrs("CRS", tr("CRS of the x and y columns"), optional=True),
        tr("If not set: that of the sources."),
    )
    advanced = (
        (
            QgsProcessingParameterMultipleLayers(
                "MORE_SOURCES", tr("More layers of sources"), ANY_GEOMETRY, optional=True
            ),
            tr("For a plan that has points, lines and polygons in separate layers."),
        ),
        (
            QgsProcessingParameterField(
                "SOURCE_FIELD", tr("Column that names the sources"), None, "SOURCES", optional=True
            ),
            tr("If not set: source, else id, else name."),
        ),
        (
            QgsProcessingParameterString("SHEET", tr("Sheet of the workbook"), optional=True),
            tr("Needed only if several sheets hold a table."),
        ),
        (
            QgsProcessingParameterString("COLUMNS", tr("Columns to map"), optional=True),
            tr(
                "Such as “Distance 3 = sei; Local = source”. “Remark =” sets a column aside, and “# = "
                "source” joins rows by "
                "their rank."
            ),
        ),
    )
    for parameter, help_text in advanced:
        algorithm.add(parameter, help_text, advanced=True)


def read_table(job: Job, log: Log, is_final: bool = True) -> tuple[Layer, Layer | None]:
    """The phenomena, and the sources that they were joined to. No later parameter completes a final table."""
    from ...engine.messages.faults import InputError
    from ...engine.reading.plans import merged
    from ...engine.reading.tables.importing import import_table
    from ...engine.sources import table_faults

    if (path := job.file("TABLE")) is None:
        raise InputError(tr("TABLE is missing."))
    layers = [layer for layer in (job.optional("SOURCES"), *job.layers("MORE_SOURCES")) if layer is not None]
    sources = merged(layers) if layers else None
    return import_table(
        path,
        sources,
        job.crs("CRS"),
        log,
        job.text("SHEET"),
        job.text("COLUMNS"),
        job.text("SOURCE_FIELD"),
        table_faults.check if is_final else None,
    ), sources


def add_people(algorithm: Algorithm, layer: str) -> None:
    algorithm.add(
        QgsProcessingParameterExpression("PEOPLE", str(PEOPLE.label), None, layer, True),
        f"{PEOPLE.help} {tr('If not set: the column {name}.', name=PEOPLE.name)}",
    )
    algorithm.add_inputs([POLYGONS])
    algorithm.add_flag("NEW_SITE", tr("The site is a new one"), tr("The MMR grid then accepts no disastrous accident."))


def add_streets(algorithm: Algorithm) -> None:
    algorithm.add_layer("ROADS", tr("Roads"), tr("Lines, which are drawn with their names."), True)


def add_page(algorithm: Algorithm) -> None:
    algorithm.add_layer(
        "PARCELS",
        tr("Parcels"),
        tr("The cadastre, in any CRS. A download (zip, .json.gz, EDIGEO) is taken as it is, with its buildings."),
        True,
    )
    algorithm.add_layer("BUILDINGS", tr("Buildings"), tr("In any CRS."), True)
    algorithm.add(
        QgsProcessingParameterMapLayer("BACKGROUND", tr("Background"), optional=True),
        tr("Any layer, in its own style. The zones then let it show through."),
    )
    algorithm.add_inputs([TITLE, COMMUNE, PAPER, LANGUAGE, CREDIT, DPI])
    images = f"{tr('Images')} (*.png *.jpg *.jpeg *.svg)"
    algorithm.add(
        QgsProcessingParameterFile("LOGO", tr("Logo"), optional=True, fileFilter=images),
        tr("It goes at the top of each page."),
        advanced=True,
    )
    algorithm.add(
        QgsProcessingParameterFile("TEMPLATE", tr("Layout template"), extension="qpt", optional=True),
        tr(
            "Your own page. Its items are filled by their ids: map, title, subtitle, scale, crs, date, credit, "
            "remark, page, logo, north; and any legend or scale bar."
        ),
        advanced=True,
    )


def read_page(job: Job, title: str = "") -> Stationery:
    from ..layouts.items import check_image

    if logo := job.file("LOGO"):
        check_image(logo)
    own, credit, commune = (printable(job.text(name)) for name in ("TITLE", "CREDIT", "COMMUNE"))
    return Stationery(own or title, job.setting(PAPER), credit, logo, job.file("TEMPLATE"), job.setting(DPI), commune)
