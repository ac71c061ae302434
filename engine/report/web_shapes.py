"""The shapes of map.html: whole centimetres on the ground, east and south of the middle of the study."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.layers import Layer
from ..geometry.projection import Plane, as_array, make_valid, metres_per_unit
from ..geometry.shapes import POLYGON, area_of, parts_of
from ..geometry.type_aliases import Geometries, Geometry
from ..messages.log import Log
from ..planning.exposure import Exposure
from ..reading import site_plans

AROUND_M = 3000.0  # the cadastre is read up to this distance from the zones
_LINE_M = 0.5  # half the width given to an asset that has no area


class MapFrame:
    """The page's coordinates, centred on the areas of a layer."""

    def __init__(self, extent: Layer) -> None:
        self._crs = extent.crs
        box = shapely.box(*shapely.total_bounds(extent.geometries))
        self._window = box.buffer(AROUND_M / metres_per_unit(extent.crs, [box]), join_style="mitre")
        self._plane = Plane.under(Layer("", [], [], [self._window], extent.crs))
        self.box = shapely.box(*shapely.total_bounds(self.flatten(extent)))
        self._origin = np.round(self.box.centroid.coords[0])
        self._near: list[tuple[Layer, Layer, Exposure]] = []  # each layer as given, and what `near` found

    def flatten(self, layer: Layer) -> np.ndarray:
        return make_valid(self._plane.flatten(layer.geometries, layer.crs))

    def area(self, layer: Layer) -> Geometry:
        areas = self.flatten(layer)
        return areas[0] if len(areas) == 1 else shapely.union_all(areas)

    def near(self, layer: Layer, log: Log) -> tuple[Layer, Exposure]:
        """A layer of the cadastre as the study read it, and its features that lie near the zones."""
        for given, prepared, exposure in self._near:
            if given is layer:
                return prepared, exposure
        prepared = site_plans.prepare_layer(layer, None, Log(), fill=site_plans.is_drawing(layer))
        log.check()
        exposure = Exposure(prepared, [self._window], self._crs)
        self._near.append((layer, prepared, exposure))
        return prepared, exposure

    def nearest(self, geometries: Geometries, kept: np.ndarray, more: int) -> np.ndarray:
        """The indices of the `kept` geometries, and of the `more` others that lie nearest the zones."""
        others = np.flatnonzero(~kept)
        order = np.argsort(shapely.distance(self.box.centroid, geometries[others]), kind="stable")
        return np.sort(np.concatenate([np.flatnonzero(kept), others[order[:more]]]))

    def _centimetres(self, xy: np.ndarray) -> np.ndarray:
        return np.round((xy - self._origin) * (100, -100)).astype(np.int64)

    def rings(self, geometries: Sequence[Geometry] | Geometries) -> list[list[list[int]]]:
        """For each geometry, its rings: the x and y of a first vertex, then the step to each of the others."""
        parts, owners = shapely.get_parts(_areas(geometries), return_index=True)
        rings, of_part = shapely.get_rings(parts, return_index=True)
        xy, of_ring = shapely.get_coordinates(rings, return_index=True)
        xy, starts = self._centimetres(xy), np.searchsorted(of_ring, np.arange(len(rings) + 1))
        steps = np.diff(xy, axis=0, prepend=[[0, 0]])
        steps[starts[:-1]] = xy[starts[:-1]]
        numbers = steps.ravel().tolist()
        found: list[list[list[int]]] = [[] for _ in geometries]
        for owner, start, end in zip(owners[of_part].tolist(), starts.tolist(), starts[1:].tolist()):
            found[owner].append(numbers[2 * start : 2 * end - 2])
        return found

    def anchors(self, geometries: Sequence[Geometry] | Geometries) -> list[list[int]]:
        """For each geometry, the x and y of a point inside it, and that point's distance from its edge, in cm."""
        areas = _areas(geometries)
        points = shapely.point_on_surface(areas)
        clearance = np.round(100 * shapely.distance(points, shapely.boundary(areas))).astype(np.int64)
        return np.column_stack([self._centimetres(shapely.get_coordinates(points)), clearance]).tolist()

    def labels(self, area: Geometry, most: int = 200) -> list[list[int]]:
        """The anchors of an area's largest patches."""
        parts = parts_of(area, POLYGON)
        return self.anchors(parts[np.argsort(-shapely.area(parts), kind="stable")[:most]])


def _areas(geometries: Sequence[Geometry] | Geometries) -> np.ndarray:
    areas = as_array(geometries)
    thin = shapely.area(areas) == 0
    areas[thin] = shapely.buffer(areas[thin], _LINE_M, quad_segs=2)
    for index in np.flatnonzero(shapely.get_type_id(areas) == shapely.GeometryType.GEOMETRYCOLLECTION):
        areas[index] = area_of(areas[index])
    return areas
