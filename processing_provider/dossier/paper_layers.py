"""The layers that are made for printing: the location inset, the cadastral sheets and the parcels' exposed parts."""

from __future__ import annotations

import shapely

from ...engine.geometry.crs import Crs
from ...engine.geometry.projection import in_crs
from ...engine.messages.log import Log
from ...engine.messages.text import Text
from ...engine.planning.exposed_parts import exposed_parts
from ...engine.report import cadastral_sheets
from ...engine.study import Study
from ..layouts import locator, page
from ..layouts.page_options import PageOptions
from ..running import main_thread


def add_locator(study: Study, crs: Crs) -> str:
    """Add the inset's layer to the study, and return the names of its communes."""
    area = shapely.union_all(in_crs(study.layers["perimeter"], crs))
    location = locator.locate(study.layers.get("parcels"), area, crs)
    study.layers["locator"] = location.outlines
    return location.heading


def add_sheets(study: Study, crs: Crs, page_settings: PageOptions, log: Log) -> list[str]:
    """Add the layers of the cadastral sheets to the study, and return the sheets of each exposed parcel."""
    layers, parcels = study.layers, study.layers.get("exposed_parcels")
    if not parcels:
        if parcels is not None and (study.kind != "pac" or layers["pac"]):
            log.warn(Text("No parcel lies inside the study perimeter: is this the right cadastre?"))
        return []
    map_mm = main_thread.run(lambda _: page.map_size(page_settings), log)
    cache = study.caches.layers if study.caches else None
    sheets, numbers = cadastral_sheets.lay_out(layers, crs, map_mm, study.inputs.sheet_scale, log, cache)
    layers.update(sheets)
    if "hazard" in layers:
        layers["exposed_parts"] = exposed_parts(parcels, layers["hazard"], layers["perimeter"], log)
    return numbers
