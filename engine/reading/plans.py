"""Layers as site plans really have them, made fit to compute with."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry.ground import as_array, check_crs, in_crs, repaired
from ..geometry.kinds import Geometries, Geometry
from ..geometry.layers import Layer
from ..geometry.shapes import LINE, POINT, POLYGON, area_of, parts_of
from ..messages.faults import Faults
from ..messages.log import Log
from ..messages.text import Text, tr
from ..schemas import refuse_result


def prepare(layer: Layer, faults: Faults | None, log: Log, fill: bool = True) -> Layer:
    """The layer, checked, without a drawing's texts, its geometries valid and, if `fill`, its closed lines filled.

    A row without a geometry is a fault; where `faults` is None it is only counted. Either way it is left out.
    """
    layer = _without_texts(layer, log)
    check_crs(layer)
    geometries = as_array(layer.geometries or [None] * len(layer))
    absent = shapely.is_missing(geometries) | shapely.is_empty(geometries)
    if absent.any():
        if faults is None:
            log.warn(
                tr(
                    "{layer}: features without a geometry, which nothing can reach: {count}",
                    layer=layer.name,
                    count=int(absent.sum()),
                )
            )
        for index in np.flatnonzero(absent) if faults is not None else ():
            name = layer.rows[index].get("id") or layer.label(index)
            faults.add(str(name), tr("no geometry"))  # type: ignore[union-attr]
        layer, geometries = layer.select(np.flatnonzero(~absent).tolist()), geometries[~absent]
    valid = repaired(geometries)
    if count := sum(before is not after for before, after in zip(geometries, valid)):
        log.warn(tr("{layer}: invalid geometries repaired: {count}", layer=layer.name, count=count))
    if fill:
        valid = fill_closed_lines(layer.name, valid, log)
    return replace(layer, geometries=list(valid))


def is_drawing(layer: Layer) -> bool:
    """Whether it has the columns that GDAL gives to a DXF."""
    return "EntityHandle" in layer.columns or "EntityHand" in layer.columns


def _without_texts(layer: Layer, log: Log) -> Layer:
    """A DXF gives each of its texts as a point with a `Text` value."""
    if not is_drawing(layer) or "Text" not in layer.columns:
        return layer
    dimensions = shapely.get_dimensions(as_array(layer.geometries))
    kept = [i for i, row in enumerate(layer.rows) if row["Text"] is None or dimensions[i] > POINT]
    if len(kept) < len(layer):
        log.info(tr("{layer}: texts of the drawing ignored: {count}", layer=layer.name, count=len(layer) - len(kept)))
    return layer.select(kept)


def fill_closed_lines(name: str, geometries: Geometries, log: Log) -> np.ndarray:
    geometries, count = geometries.copy(), 0
    for index in np.flatnonzero(shapely.get_dimensions(geometries) == LINE):
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts_of(geometries[index], LINE))))
        rings = [line for line in lines if line.is_closed and len(line.coords) > 3]
        if rings:
            areas = repaired(as_array([shapely.Polygon(ring.coords) for ring in rings]))
            rest = [*parts_of(geometries[index], POINT), *(line for line in lines if line not in rings)]
            geometries[index] = shapely.union_all([*areas, *rest])
            count += 1
    if count:
        log.info(tr("{layer}: closed lines taken as polygons: {count}", layer=name, count=count))
    return geometries


def site_outline(site: Layer, like: Layer, log: Log) -> Geometry:
    """The site as one area, in the CRS of another layer."""
    if any(row.get("zone") != "G" for row in site.rows):  # zone G of a zoning is the site
        refuse_result(site, Text("the boundary of the site"))
    faults = Faults()
    site = prepare(site, faults, log)
    geometries = in_crs(site, like.crs)
    # A drawing may hold each side as a line of its own.
    enclosed = shapely.union_all(
        shapely.get_parts(shapely.polygonize(parts_of(shapely.union_all(parts_of(geometries, LINE)))))
    )
    for index, geometry in enumerate(geometries):
        if shapely.get_dimensions(geometry) < POLYGON and not enclosed.covers(geometry):
            faults.add(site.label(index), tr("the site must be a polygon or a closed line"))
    faults.check()
    site.require_features()
    return area_of(shapely.union_all([*geometries, enclosed]))


def merged(layers: Sequence[Layer]) -> Layer:
    """Several layers as one, in the CRS of the first."""
    if len(layers) == 1:
        return layers[0]
    for layer in layers:
        refuse_result(layer, Text("sources"))
        check_crs(layer)
    fields = list({field.name: field for layer in layers for field in layer.fields}.values())
    return Layer(
        " + ".join(layer.name for layer in layers),
        fields,
        [{field.name: row.get(field.name) for field in fields} for layer in layers for row in layer.rows],
        [geometry for layer in layers for geometry in in_crs(layer, layers[0].crs)],
        layers[0].crs,
    )
