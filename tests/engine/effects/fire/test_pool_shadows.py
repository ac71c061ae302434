"""What a pool's flame skips for speed, against calculations that skip nothing."""

import math

import leaning_cast
import numpy as np
import pytest
import shapely
from effectzones.engine.effects.fire import contours
from effectzones.engine.effects.fire.wall_shadow_cells import FlameBounds, shadow_cells
from effectzones.engine.geometry.shapes import cross
from effectzones.engine.models.thermal import air
from published_fires import leaning, view_factor

BUND = shapely.box(-20, -8, 20, 8)


def random_walls(chance, count):
    """They cross the pool and each other. Some share a height or an end, and some are as high as a person."""
    lines = chance.uniform(-40, 40, (count, 1, 2)) + chance.uniform(-18, 18, (count, 2, 2))
    lines[1::4, 0] = lines[:-1:4, 1]
    return lines, np.where(np.arange(count) % 3, chance.uniform(0.5, 9, count), chance.choice([1.5, 4], count))


@pytest.mark.parametrize("seed", range(8))
def test_a_point_of_the_flame_is_in_one_cell_if_a_wall_hides_it_and_else_in_none(seed):
    chance = np.random.default_rng(seed)
    walls, tops = random_walls(chance, [3, 12, 40, 80][seed % 4])
    base, slope = chance.choice([0, 3]), chance.uniform(0, 2)
    bounds = FlameBounds(shapely.get_coordinates(BUND)[:-1], base, 15 * slope, slope)
    eyes = np.column_stack([chance.uniform(-50, 50, (40, 2)), chance.choice([0, 1.5, 1.5, 6, 20], 40)])
    rise, heading = 15 * chance.random(1500) ** 2, chance.uniform(0, 2 * np.pi, 1500)
    lean = slope * rise[:, None] * np.column_stack([np.cos(heading), np.sin(heading)])
    flame = np.column_stack([chance.uniform(-1.5, 1.5, (1500, 2)).clip(-1, 1) * [20, 8] + lean, base + rise])
    cells = shadow_cells(walls, tops, bounds, eyes[:, :2], eyes[:, 2])
    for eye, first, count in zip(eyes, cells.firsts, cells.counts):
        rays, courses, offsets = (flame - eye)[:, None], walls[:, 1] - walls[:, 0], walls[:, 0] - eye[:2]
        turn = cross(rays, courses)
        along_ray, along_wall = cross(offsets, courses) / turn, cross(offsets, rays) / turn
        is_crossed = (along_ray > 0) & (along_ray < 1) & (along_wall > 0) & (along_wall < 1)
        is_hidden = (is_crossed & (eye[2] + along_ray * rays[..., 2] < tops)).any(axis=1)
        planes = cells.planes[:, :, first : first + count]
        is_inside = (np.tensordot(flame - eye, planes[:3], 1) + planes[3] > 0).all(axis=1)
        assert is_inside.sum(axis=1).tolist() == is_hidden.astype(int).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_many_walls_against_a_sum_of_tiles(seed):
    chance = np.random.default_rng(seed)
    lines = shapely.linestrings((walls := random_walls(chance, 30))[0])
    screens = [(line, top) for line, top in zip(lines, walls[1]) if line.distance(BUND) > 1]
    fire = leaning(BUND, 20, 55, screens)
    for turn in chance.uniform(0, 2 * np.pi, 4):
        eye, heading = (40 * math.cos(turn), 30 * math.sin(turn), 1.5), turn + chance.normal(0, 0.8)
        axis = fire.axis[0] * math.cos(heading), fire.axis[0] * math.sin(heading), fire.axis[1]
        slow = leaning_cast.view_factor(eye, BUND, axis, 0, screens, 0.2)
        assert view_factor(fire, eye, heading) == pytest.approx(slow, rel=0.02, abs=5e-4)


@pytest.mark.parametrize("eye", [(-10, 1, 1.5), (7, -3, 1.5), (12, -2, 1.5), (0, 14, 1.5), (27, 0, 4)])
def test_a_bund_with_holes_against_a_sum_of_tiles(eye):
    """One hole is round, and the other is bent. The notch is so small that the outline counts as convex."""
    bent = shapely.box(4, -6, 16, 6) - shapely.box(10, 1, 20, 9)
    footprint = BUND - shapely.Point(-10, 0).buffer(6, quad_segs=2) - bent - shapely.box(0, 7.8, 0.2, 9)
    fire = leaning(footprint, 12, 30)
    for heading in (0.3, 2.5):
        axis = fire.axis[0] * math.cos(heading), fire.axis[0] * math.sin(heading), fire.axis[1]
        slow = leaning_cast.view_factor(eye, footprint, axis, tile_m=0.25)
        assert view_factor(fire, eye, heading) == pytest.approx(slow, rel=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_no_threshold_is_reached_outside_the_area_that_is_searched(seed):
    chance = np.random.default_rng(seed)
    footprint = BUND - shapely.box(0, 0, 30, 30) if seed % 2 else BUND
    walls, tops = random_walls(chance, 6)
    fire = leaning(footprint, 20, chance.uniform(25, 65), zip(shapely.linestrings(walls), tops), tilt=seed < 2)
    area = contours.clipped_to_reach(fire, 3).clip_area
    assert fire.flux(shapely.get_coordinates(area.segmentize(2))).max() < 3


@pytest.mark.parametrize("seed", range(3))
def test_behind_walls_a_threshold_is_found_though_few_winds_reach_it(seed):
    """A wall runs along a trench and beyond it. Past the trench's end, only a narrow range of winds shows the flame."""
    trench, chance = shapely.box(-40, -1, 40, 1), np.random.default_rng(seed)
    fire = leaning(trench, 30, chance.uniform(50, 62), [(shapely.LineString([(-55, -1), (55, -1)]), 3.0)])
    headings = np.radians(np.arange(150, 250, 0.5))
    for point in chance.uniform((-51, -1.6), (-44, -1.1), (6, 2)):
        factors = fire.view_factors(np.tile(point, (200, 1)), np.full(200, 1.5), headings, np.zeros(200))
        in_worst_wind = 30 * factors.max() * air.transmissivity(fire.distance(point[None])[0], fire.flame.water_pa)
        assert fire.with_thresholds([in_worst_wind]).flux(point[None])[0] >= in_worst_wind
