"""Geometries as site plans really have them, made fit to compute with."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..messages.faults import Faults
from ..messages.log import Log
from ..messages.text import Text, tr
from ..schemas import refuse_result
from .ground import as_array, check_crs, in_crs, repaired
from .layers import Layer

POINT, LINE, POLYGON = 0, 1, 2


def parts_of(geometry: Any, dimension: int | None = None) -> np.ndarray:
    """The simple parts of a geometry, or of several; only those of one dimension if it is given."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    parts = parts[~shapely.is_empty(parts)]
    return parts if dimension is None else parts[shapely.get_dimensions(parts) == dimension]


def area_of(geometry: Any) -> Any:
    """The polygons of a geometry, as one MultiPolygon."""
    return shapely.MultiPolygon(list(parts_of(geometry, POLYGON)))


def lines_of(geometry: Any) -> np.ndarray:
    """The lines of a geometry, and the outlines of its polygons."""
    return np.concatenate([parts_of(geometry, LINE), parts_of(shapely.boundary(parts_of(geometry, POLYGON)))])


def segments_of(geometry: Any) -> np.ndarray:
    """Every edge, as an array of shape (edges, 2 ends, 2 coordinates)."""
    xy, line = shapely.get_coordinates(lines_of(geometry), return_index=True)
    keep = (line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1)
    return np.stack([xy[:-1][keep], xy[1:][keep]], axis=1)


def segment_distances(points: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """The distance from each point (rows) to each segment (columns)."""
    along = segments[:, 1] - segments[:, 0]
    dx, dy = points[:, :1] - segments[:, 0, 0], points[:, 1:] - segments[:, 0, 1]
    share = np.clip((dx * along[:, 0] + dy * along[:, 1]) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
    dx -= share * along[:, 0]
    dy -= share * along[:, 1]
    return np.sqrt(dx * dx + dy * dy)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def is_sliver(polygons: np.ndarray, width: float) -> np.ndarray:
    """Whether each polygon is, on average, narrower than `width`."""
    return 2 * shapely.area(polygons) < width * shapely.length(polygons)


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


def fill_closed_lines(name: str, geometries: np.ndarray, log: Log) -> np.ndarray:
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


def site_outline(site: Layer, like: Layer, log: Log) -> Any:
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


def by_dimension(layer: Layer) -> dict[int, Layer]:
    """The layer's points, lines and polygons apart, as QGIS draws one kind to a layer."""
    dimensions = shapely.get_dimensions(as_array(layer.geometries))
    found = {}
    for dimension in sorted(set(dimensions.tolist()) - {-1}):
        part = found[dimension] = layer.select(np.flatnonzero(dimensions == dimension).tolist())
        collect = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[dimension]
        for index in np.flatnonzero(shapely.get_type_id(part.geometries) == shapely.GeometryType.GEOMETRYCOLLECTION):
            part.geometries[index] = collect(parts_of(part.geometries[index], dimension))
    return found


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
