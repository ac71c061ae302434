"""How far a zone leaves the site."""

import numpy as np
import shapely
from effectzones.engine.geometry.projection import Plane
from effectzones.engine.planning.site_overrun import overrun_of


def test_the_farthest_point_is_that_of_a_search_through_all():
    chance = np.random.default_rng(3)
    for _ in range(40):
        corners = chance.uniform(-100, 100, (4, 2))
        site = shapely.union_all(shapely.box(*corners.T, *(corners + chance.uniform(20, 90, (4, 2))).T))
        lobes = shapely.buffer(shapely.points(chance.uniform(-100, 150, (3, 2))), chance.uniform(10, 80, 3))
        beyond = shapely.union_all(lobes).difference(site)
        outline = shapely.points(shapely.get_coordinates(shapely.segmentize(beyond, max(0.5, beyond.length / 2000))))
        farthest_m = shapely.distance([*outline, beyond.point_on_surface()], site).max()
        assert farthest_m - 0.006 <= overrun_of(beyond, site, Plane(3)).distance_m <= farthest_m + 0.1
