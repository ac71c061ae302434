"""The layers from which the cadastral sheets are printed."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely

from ..geometry.cache import Cache
from ..geometry.crs import Crs
from ..geometry.layers import Layer
from ..geometry.projection import as_array, in_crs, reproject, require_crs
from ..geometry.shapes import POINT, lines_of, parts_of
from ..geometry.type_aliases import Geometry, Row
from ..messages.log import Log
from ..reading import cad
from ..reading.cadastre import parcel_reference
from ..schemas import SHEET_NUMBERS, SHEETS
from . import parcel_labels, sheet_placement


def lay_out(
    layers: Mapping[str, Layer], crs: Crs, map_mm: tuple[float, float], scale: float, log: Log, cache: Cache | None
) -> tuple[dict[str, Layer], list[str]]:
    """The layers of sheets and of parcel numbers, and the sheets of each exposed parcel.

    `map_mm` is the width and height of the map on paper, and `scale` the denominator of its scale.
    """
    area, exposed = shapely.union_all(in_crs(layers["perimeter"], crs)), layers["exposed_parcels"]
    if "regulatory_zoning" in layers:  # it may follow parcels' edges beyond the perimeter
        area = shapely.union_all([area, *in_crs(layers["regulatory_zoning"], crs)])
    exposed_areas, site = in_crs(exposed, crs), in_crs(layers["site"], crs)[0] if "site" in layers else None
    if site is None:  # the sources are in the worst zones
        worst = layers["envelopes"].where(intensity=min(row["intensity"] for row in layers["envelopes"].rows))
        site = shapely.union_all(in_crs(worst, crs))
    bounds = sheet_placement.place_sheets(
        area, exposed_areas, site, (map_mm[0] / 1000 * scale, map_mm[1] / 1000 * scale)
    )
    if not len(bounds):
        return {}, [""] * len(exposed)
    log.advance(0.3)
    frames = shapely.box(*bounds.T)
    shown = shapely.union_all(frames)
    others = _neighbours(layers["parcels"], set(exposed.feature_ids), shown, crs)
    texts = [*(_label(row) or row["ez_stake"] for row in exposed.rows), *map(_label, others.rows)]
    shapely.prepare(shown)
    points = shapely.point_on_surface(exposed_areas)
    outside = np.flatnonzero(~shapely.contains_properly(shown, points))
    visible_points = shapely.point_on_surface(shapely.intersection(exposed_areas[outside], shown))
    points[outside] = np.where(shapely.is_empty(visible_points), points[outside], visible_points)
    parcels = np.concatenate([exposed_areas, in_crs(others, crs)])
    plan = as_array([part for name in ("walls", "phenomena") if layers.get(name) for part in in_crs(layers[name], crs)])
    obstacles = shapely.GeometryCollection([*lines_of(plan), *parts_of(plan, POINT)])
    numbers = parcel_labels.place_labels(bounds, scale, parcels, texts, points, obstacles, log.step(0.4, 1), cache)
    return {
        "sheets": SHEETS.layer([{"sheet": place} for place in range(1, len(frames) + 1)], frames, crs),
        "sheet_numbers": SHEET_NUMBERS.layer(numbers.rows, numbers.lines, crs),
    }, [" + ".join(map(str, sheets)) for sheets in numbers.sheets]


def _neighbours(parcels: Layer, exposed: set[object], shown: Geometry, crs: Crs) -> Layer:
    parcels = cad.model_space_only(parcels, Log())
    near = shapely.STRtree(parcels.geometries).query(reproject([shown], crs, require_crs(parcels.crs).definition)[0])
    return parcels.select([index for index in sorted(near.tolist()) if parcels.feature_ids[index] not in exposed])


def _label(row: Row) -> str:
    found = parcel_reference(row)
    return "\n".join(filter(None, (found.section, found.number))) if found.number else str(row.get("id") or "")
