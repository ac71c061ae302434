"""The official projection of a place, in which the administration wants its files."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..geometry.crs import Crs
from ..geometry.ground import LONLAT, centres, french_projection, known, metres_per_unit, repaired, reproject
from ..zones.whole_zones import ZoneSet


def projection_of(zones: ZoneSet) -> Crs | None:
    """None outside France, or if there is no zone."""
    drawn = zones.whole[~shapely.is_missing(zones.whole)]
    if not len(drawn):
        return None
    crs = known(zones.crs)
    definition = french_projection(*np.median(crs.convert(centres(drawn), LONLAT), axis=0))
    return None if definition is None else crs if definition == crs.definition else crs.other(definition)


def moved(zones: ZoneSet, crs: Crs) -> ZoneSet:
    """Zones are converted before they are overlaid: rings that were converted after would no longer fit exactly."""
    if crs.definition == known(zones.crs).definition:
        return zones
    whole, drawn = zones.whole.copy(), ~shapely.is_missing(zones.whole)
    distinct = {id(zone): zone for zone in whole[drawn]}
    converted = repaired(reproject(list(distinct.values()), known(zones.crs), crs.definition))
    places = {key: place for place, key in enumerate(distinct)}
    whole[drawn] = converted[[places[id(zone)] for zone in whole[drawn]]]
    return replace(zones, whole=whole, crs=crs, metres_per_unit=metres_per_unit(crs, converted))
