"""Fires among many walls, with many vertices, or long and thin: what is left out for speed changes no result."""

import numpy as np
import pytest
import raycast
import shapely
from effectzones.engine.effects.fire import contours
from effectzones.engine.effects.fire.footprint_simplification import simplify_outward
from effectzones.engine.effects.fire.ray_origins import RayOrigins
from effectzones.engine.effects.fire.rays import Neighbours, Rays
from effectzones.engine.effects.fire.screening_walls import ScreeningWalls
from effectzones.engine.effects.fire.upright_flame import Fire
from effectzones.engine.messages.log import Log
from effectzones.engine.models.model import Flame
from effectzones.engine.sources.walls import Wall

SHED = shapely.box(-35, -9, 35, 9)


def fire(footprint, screens=(), flame_m=14.7):
    return Fire(footprint, Flame(flame_m, 30, 70, 1.5, False), [Wall("", height, line) for line, height in screens])


def scattered(count, seed):
    chance = np.random.default_rng(seed)
    lines = (shapely.LineString(chance.uniform(-70, 70, 2) + chance.uniform(-15, 15, (2, 2))) for _ in range(count))
    return [(line, chance.uniform(1.6, 5)) for line in lines if line.distance(SHED) > 1]


def surveyed(count, lobes=0, seed=0):
    angles = np.arange(count) * 2 * np.pi / count
    radii = 25 + 4 * np.sin(lobes * angles) + np.random.default_rng(seed).uniform(-0.01, 0.01, count)
    return shapely.Polygon(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


def holds_what_is_hot(scene, threshold, zone, spread_m=0.4):
    rim = shapely.get_coordinates(shapely.segmentize(zone.boundary, 1))
    chance = np.random.default_rng(0)
    near = rim[chance.integers(len(rim), size=8000)] + chance.uniform(-spread_m, spread_m, (8000, 2))
    points = np.vstack([near, chance.uniform(*np.reshape(zone.buffer(15).bounds, (2, 2)), (8000, 2))])
    hot = points[scene.flux(points) >= threshold]
    return len(hot) > 500 and shapely.contains_xy(zone.buffer(0.02), *hot.T).all()


@pytest.mark.parametrize("seed", range(3))
def test_many_walls_against_a_ray_cast(seed):
    screens, points = scattered(150, seed), np.random.default_rng(seed).uniform(-65, 65, (25, 2))
    expected = [raycast.flux(point, SHED, 14.7, screens) for point in points]
    assert fire(SHED, screens).flux(points).tolist() == pytest.approx(expected, rel=0.01, abs=0.003)


@pytest.mark.parametrize(("footprint", "target_m"), [(SHED, 1.5), (SHED, 4), (SHED - shapely.box(-10, -3, 10, 9), 1.5)])
def test_the_walls_that_are_left_out_change_no_flux(footprint, target_m, monkeypatch):
    chance = np.random.default_rng(3)
    lines = chance.uniform(-45, 45, (60, 1, 2)) + chance.uniform(-15, 15, (60, 2, 2))  # some end on the footprint
    scene = fire(footprint, zip(shapely.linestrings(lines), chance.uniform(0.5, 7, 60)))
    points = chance.uniform(-60, 60, (600, 2))
    found, count = scene.flux_at(points, target_m), len(scene.screens)
    monkeypatch.setattr(ScreeningWalls, "before", lambda _, own, __: np.indices((len(own), count)).reshape(2, -1))
    assert found == pytest.approx(scene.flux_at(points, target_m), rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(2))
def test_zones_among_many_walls(seed):
    scene = fire(SHED, scattered(60, seed))
    for threshold, (zone, _) in zip((8, 3), contours.thermal_zones(scene, [8, 3], Log())):
        assert holds_what_is_hot(scene, threshold, zone)


def test_a_target_on_the_end_of_a_wall_is_not_screened_by_it():
    for ends in np.random.default_rng(0).uniform([-60, -12], [-37, 12], (20, 2, 2)).round():
        screened = fire(SHED, [(shapely.LineString(ends), 5)]).flux(ends)
        assert screened == pytest.approx(fire(SHED).flux(ends))


@pytest.mark.parametrize("seed", range(4))
def test_rays_that_follow_their_neighbours_find_what_a_full_scan_does(seed):
    """Behind low walls the flux rises again, so a ray may cross a threshold three times."""
    scene, levels = fire(SHED, scattered(8, seed)), [8, 5, 3]
    fans = RayOrigins(scene.footprint, scene.edges, scene.farthest_m(3))
    places = fans.first_places(32, scene.corners)
    known, between = Rays(scene, *fans.rays(places), levels).scan(0.0), np.arange(len(places) - 1)
    widths = np.diff(places)[:, None]
    neighbours = Neighbours(known.of(between), known.of(between + 1), np.full(widths.shape, 0.5), widths)
    rays = Rays(scene, *fans.rays(places[:-1] + widths[:, 0] / 2), levels)
    sought = np.random.default_rng(seed).random((len(between), 3)) < 0.7
    assert known.has_dip.any()
    found_m, scanned_m = rays.follow(neighbours, sought).distance_m, rays.scan(0.0).distance_m
    assert (found_m > scanned_m - scene.tolerances.step_m - scene.tolerances.precision_m)[sought].all()
    ray, level = np.nonzero(found_m > scanned_m + scene.tolerances.step_m)
    assert (rays.flux(ray, found_m[ray, level]) > 0.99 * rays.levels[level]).all()


def test_a_reach_is_that_of_the_longest_ray_though_the_search_left_it_short():
    outline = contours._Outline(fire(SHED), [5])
    outline.refine()
    distance_m = outline._found.distance_m
    distance_m[distance_m > distance_m.max() - 0.07] -= 0.07  # within the search's last step
    beyond = np.array([[0, 9 + outline.farthest_m()[0] + 0.005]])
    assert fire(SHED).flux(beyond) < 5 < fire(SHED).flux(beyond - [0, 0.03])


@pytest.mark.parametrize("footprint", [SHED, SHED - shapely.box(-15, 0, 15, 30)])
def test_the_fence_of_a_search_holds_all_that_is_hot(footprint):
    scene = fire(footprint, [(shapely.LineString([(0, -12), (20, -12)]), 3)])
    points = np.random.default_rng(0).uniform([-80, -60], [80, 60], (20_000, 2))
    hot = points[scene.flux(points) >= 3]
    assert len(hot) > 5000 and shapely.contains_xy(contours.clipped_to_reach(scene, 3).clip_area, *hot.T).all()


@pytest.mark.parametrize("lobes", [0, 5])
def test_a_thinned_footprint_loses_no_ground(lobes):
    given = surveyed(2000, lobes)
    thin, slack_m = simplify_outward(shapely.MultiPolygon([given]))
    assert shapely.get_num_coordinates(thin) < 400
    assert thin.covers(given) and given.buffer(slack_m + 0.005).covers(thin) and slack_m <= 0.04


def test_a_plain_footprint_is_not_thinned():
    assert simplify_outward(SHED) == (SHED, 0)


def test_the_zones_of_a_thinned_footprint_hold_the_true_flux():
    given = surveyed(2000)
    ((zone, reach_m),) = contours.thermal_zones(fire(given), [5], Log())
    rim = shapely.get_coordinates(zone.boundary)[::60]
    assert all(4.9 < raycast.flux(point, given, 14.7) <= 5.02 for point in rim)
    assert shapely.distance(shapely.points(rim), given).max() <= reach_m + 0.15


def test_a_trench_with_one_short_wall_far_from_its_ends():
    """Few rays are shot along a long side, but those beside a wall must be among them."""
    trench, screen = shapely.box(0, 0, 3000, 4), shapely.LineString([(1711, -1.5), (1731, -1.5)])
    scene = fire(trench, [(screen, 9)], 8)
    ((zone, _),) = contours.thermal_zones(scene, [3], Log())
    assert raycast.flux(np.array([1721.0, -14]), trench, 8, [(screen, 9)]) < 3
    assert not zone.contains(shapely.Point(1721, -14)) and zone.contains(shapely.Point(1000, -14))
    assert holds_what_is_hot(scene, 3, zone)


def test_a_ridge_in_line_with_a_wall_is_in_the_zone_though_it_lies_apart():
    """Past the end of a wall that points at the fire, a target sees the flame on both sides of it."""
    footprint = shapely.box(-20, -12, 20, 12) - shapely.box(-8, -4, 8, 30)
    screens = [(shapely.LineString([(0, -20), (36, 12)]), 6.0)]
    scene, on_ridge = fire(footprint, screens, 8.0), (36.66, 12.64)
    threshold = 0.99 * raycast.flux(on_ridge, footprint, 8.0, screens)
    ((zone, _),) = contours.thermal_zones(scene, [threshold], Log())
    assert zone.contains(shapely.Point(on_ridge))


@pytest.mark.parametrize(("end", "wall_m", "point"), [((-16, 13), 15, (-18.5, 16.5)), ((-4, 19), 22, (-14.5, 19.5))])
def test_a_tall_target_gets_the_highest_of_several_peaks(end, wall_m, point):
    """It sees the flame round the end of the wall, and again over its top."""
    wall = Wall("", wall_m, shapely.LineString([(-60, end[1]), end]))
    scene, heights = Fire(SHED, Flame(14.7, 30, 70, 60, True), [wall]), np.linspace(1.5, 60, 1000)
    at_each_height = scene.flux_at(np.tile(point, (len(heights), 1)), heights)
    assert scene.flux(np.array([point]))[0] >= 0.998 * at_each_height.max()


def test_a_joint_in_a_straight_wall_adds_no_ridge():
    start, joint, end = ((0.3 * y, y) for y in (9, 42, 80))
    whole = [(shapely.LineString([start, end]), 15)]
    joined = [(shapely.LineString([start, joint]), 15), (shapely.LineString([joint, end]), 16)]
    ((zone, _),), ((with_joint, _),) = (contours.thermal_zones(fire(SHED, own), [3], Log()) for own in (whole, joined))
    assert zone.buffer(0.15).covers(with_joint)
