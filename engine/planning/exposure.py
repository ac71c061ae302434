"""How much of each parcel, building, road or point lies in an area."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from ..geometry.crs import Crs
from ..geometry.layers import Layer
from ..geometry.projection import Plane, as_array, make_valid, reproject, require_crs
from ..geometry.shapes import LINE, POINT, POLYGON, area_of, is_sliver
from ..geometry.threads import WORKERS, in_parallel
from ..geometry.type_aliases import Geometries, Geometry, Points
from ..messages.remarks import Limitation
from ..messages.text import Text

# A zoning follows the edges of parcels, such as the site's own, as far as rounded coordinates let it.
SHARED_EDGE_M = 0.01
_TILE_VERTICES = 200
_MIN_OVERLAP = {POINT: 0.5, LINE: 1e-3, POLYGON: 1e-6}  # the least count, m or m² that is more than a shared edge


class Exposure:
    """The assets near some areas, on a local plane in metres. `indices` are their positions in the layer."""

    def __init__(self, assets: Layer, areas: list[Geometry], crs: Crs | None) -> None:
        self.plane = Plane.under(Layer("", [], [], areas, crs))
        self._crs = crs
        geometries = as_array(assets.geometries)
        self.indices = np.empty(0, dtype=int)
        if areas:
            extent = reproject(
                [shapely.box(*shapely.total_bounds(areas))], require_crs(crs), require_crs(assets.crs).definition
            )
            self.indices = np.sort(shapely.STRtree(geometries).query(extent[0]))
        self.geometries = make_valid(self.plane.flatten(geometries[self.indices], assets.crs))
        self.dimensions = shapely.get_dimensions(self.geometries)
        self.sizes = self.measure(self.geometries, self.dimensions)
        self._tree = shapely.STRtree(self.geometries)

    def flatten(self, areas: list[Geometry]) -> np.ndarray:
        """The areas, converted to the plane."""
        return make_valid(self.plane.flatten(areas, self._crs))

    @staticmethod
    def measure(geometries: Geometries, dimensions: np.ndarray) -> np.ndarray:
        """The size of each geometry: a count of points, a length in m or an area in m²."""
        measures = (shapely.get_num_coordinates(geometries), shapely.length(geometries), shapely.area(geometries))
        return np.choose(dimensions, measures).astype(float)

    def touching(self, area: Geometry) -> np.ndarray:
        """The assets that have more than an edge in common with an area on the plane."""
        near = self._tree.query(area)
        shapely.prepare(area)
        is_sure = shapely.contains_xy(area, *self._vertices[near].T)
        found = near[~is_sure][shapely.intersects(area, self.geometries[near[~is_sure]])]
        edge = found[self.dimensions[found] > POINT]
        middle = shapely.contains_properly(area, shapely.point_on_surface(self.geometries[edge]))
        found = np.setdiff1d(found, edge[~middle][shapely.touches(area, self.geometries[edge[~middle]])])
        return np.union1d(near[is_sure], found)

    @cached_property
    def _vertices(self) -> Points:
        """One vertex of each asset."""
        xy, owner = shapely.get_coordinates(self.geometries, return_index=True)
        found = np.full((len(self.geometries), 2), np.nan)
        found[owner] = xy
        return found

    def within(self, area: Geometry, slack_m: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
        """The assets that an area on the plane reaches, and the count, length or area of each inside it.

        A polygon is not reached if all that they share is a small part of it, narrower than `slack_m`.
        """
        shapely.prepare(area)
        # By its parts' boxes first: a level in many patches has a box that holds every asset.
        found = np.unique(self._tree.query(shapely.get_parts(area))[1])
        found = found[shapely.intersects(area, self.geometries[found])]
        sizes = self.sizes[found]
        cut = np.flatnonzero(~shapely.contains_properly(area, self.geometries[found]))
        shapely.destroy_prepared(area)
        if len(cut):
            assets = self.geometries[found[cut]]
            tiles = as_array([tile for part in shapely.get_parts(area) for tile in _tiles(part)])
            tile, asset = shapely.STRtree(assets).query(tiles, "intersects")
            pieces, dimensions = _intersections(assets[asset], tiles[tile]), self.dimensions[found[cut]]
            common = np.bincount(asset, self.measure(pieces, dimensions[asset]), len(cut))
            is_wide = np.bincount(asset, (shapely.area(pieces) > 0) & ~is_sliver(pieces, slack_m), len(cut)) > 0
            is_slack = (dimensions == POLYGON) & ~is_wide & (common < sizes[cut] / 2)
            sizes[cut] = np.where(is_slack, 0, np.minimum(sizes[cut], common))
        least = np.minimum(np.choose(self.dimensions[found], list(_MIN_OVERLAP.values())), self.sizes[found] / 2)
        return found[sizes > least], sizes[sizes > least]


def far_away(layer: Layer) -> Text:
    """The warning for a layer that has no feature near the zones."""
    return Limitation(
        "Nothing in {layer} lies near the zones: check that it is the right layer, in the right CRS.",
        "Nothing in {layer} lies near the zones.",
        layer=layer.name,
    )


def _intersections(some: Geometries, others: Geometries) -> np.ndarray:
    if len(some) < 500:
        return shapely.intersection(some, others)
    shares = np.array_split(np.arange(len(some)), WORKERS)
    return np.concatenate(list(in_parallel(lambda share: shapely.intersection(some[share], others[share]), shares)))


def _tiles(area: Geometry, depth: int = 0) -> list[Geometry]:
    """The area in pieces of few vertices: cutting a parcel costs as much as the piece is large."""
    if shapely.get_num_coordinates(area) <= _TILE_VERTICES or depth > 24:
        return [] if area.is_empty else [area]
    west, south, east, north = area.bounds
    # Off the middle, where a road through the source would run along the seam and count twice.
    x, y = west + 0.4871 * (east - west), south + 0.4871 * (north - south)
    boxes = (
        [(west, south, x, north), (x, south, east, north)]
        if east - west > north - south
        else [(west, south, east, y), (west, y, east, north)]
    )
    return [tile for box in boxes for tile in _tiles(area_of(shapely.intersection(area, shapely.box(*box))), depth + 1)]
