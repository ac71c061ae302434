"""Fires on footprints as plans have them, and targets that are not at a person's height."""

import json
import math

import numpy as np
import pytest
import raycast
import shapely
from harness import layer, one, output, pdf_pages, raster, rows, run, wall, walls, whole
from shapely import affinity, box

HALL, SHED = box(0, 0, 60, 60), box(0, 0, 70, 18)
FUEL = {"BURN_RATE": 0.03, "HEAT_MJ": 18}
SOUTH_WALL = [(shapely.LineString([(0, 0), (70, 0)]), 6)]


def holds(larger, smaller):
    """Within what two drawings of one contour may differ by."""
    return all(name in larger and larger[name].buffer(0.15).contains(zone) for name, zone in smaller.items())


@pytest.mark.parametrize(
    "parts",
    [
        [HALL, box(61, 28, 121, 32)],
        [HALL, box(60, 28, 200, 32)],
        [HALL - shapely.union_all([box(x, 0, x + 3, 2) for x in range(5, 55, 6)])],
        [HALL - shapely.union_all([box(x, y, x + 0.6, y + 0.6) for x in range(10, 60, 10) for y in range(10, 60, 10)])],
    ],
    ids=["apart", "gallery", "docks", "columns"],
)
def test_a_hall_keeps_its_flame(parts):
    found = json.loads(output("fire", INPUT=layer([(part, {"id": "A"}) for part in parts]), **FUEL)[0]["inputs"])
    height = 42 * 60 * (0.03 / (1.2 * math.sqrt(9.81 * 60))) ** 0.61
    power = 0.1 * 0.03 * 18_000 * 3600 / (240 * height)
    assert found["flame_m"] == pytest.approx(height, rel=1e-3) and found["checked_power"] >= power * (1 - 1e-3)
    assert (found["power_area_m2"], found["power_perimeter_m"]) == pytest.approx((3600, 240), rel=1e-3)


def building(seed):
    chance = np.random.default_rng(seed)
    width, length = chance.uniform(15, 50), chance.uniform(25, 100)
    body = box(0, 0, length, width)
    return (body, body | box(0, 0, width, length), shapely.Point(0, 0).buffer(width / 2, 6))[seed % 3], chance


@pytest.mark.parametrize("seed", range(6))
def test_an_annex_never_shrinks_a_zone(seed):
    main, chance = building(seed)
    x, y = main.boundary.interpolate(chance.random(), normalized=True).coords[0]
    annex = affinity.rotate(box(x - 1, y - 40, x + chance.uniform(1, 9), y + 9), chance.choice([0, 90, 33]), (x, y))
    assert holds(whole("fire", INPUT=one(main | annex), **FUEL), whole("fire", INPUT=one(main), **FUEL))


@pytest.mark.parametrize("seed", range(6))
def test_notches_and_holes_take_off_under_one_percent(seed):
    main, chance = building(seed)
    places = [
        *main.boundary.interpolate(chance.random(4), normalized=True),
        *shapely.points(chance.uniform(2, 7, (2, 2))),
    ]
    pierced = main - shapely.union_all(shapely.buffer(places, 0.8, cap_style="square"))
    before, after = (output("fire", INPUT=one(shape), RINGS=False, **FUEL) for shape in (main, pierced))
    assert len(after) == len(before) == 3
    for plain, notched in zip(before, after):
        assert notched["distance_m"] > 0.99 * plain["distance_m"]
        assert notched["geometry"].area > 0.99 * plain["geometry"].area


@pytest.mark.parametrize("seed", range(3))
def test_cutting_a_source_into_rows_changes_nothing(seed):
    main, chance = building(seed)
    half = affinity.rotate(box(9, -500, 500, 500), chance.uniform(-40, 40), (9, 5))
    cut = whole("fire", INPUT=layer([(part, {"id": "P"}) for part in (main & half, main - half)]), **FUEL)
    single = whole("fire", INPUT=one(main), **FUEL)
    assert holds(cut, single) and holds(single, cut)


def test_more_fuel_or_a_higher_target_never_shrinks_a_zone():
    given = {"INPUT": one(SHED), "WALLS": walls(wall((-5, -4), (50, -4), height=9)), **FUEL}
    steps = [{}, {"TARGET_M": 5}, {"TARGET_M": 15}, {"TARGET_M": 40}, {"TARGET_M": 40, "BURN_RATE": 0.04}]
    zones = [whole("fire", **{**given, **step}) for step in steps]
    assert all(holds(larger, smaller) for smaller, larger in zip(zones, zones[1:]))
    assert zones[2]["SELS"].area > 1.1 * zones[0]["SELS"].area


def test_a_raised_target_against_a_ray_cast(tmp_path):
    given = {"INPUT": one(SHED), "FLAME_M": 14.7, "WALLS": walls(wall((0, 0), (70, 0), height=6)), "TARGET_M": 14}
    found = run("fire", SIDES="memory:", RASTER=tmp_path / "f.tif", CELL_SIZE=1, **given)
    for row in (row for row in rows(found["SIDES"]) if row["azimuth"] == 180):
        point = np.array([35, -row["walled_m"]])
        highest = max(raycast.flux(point, SHED, 14.7, SOUTH_WALL, z, count=4000) for z in np.arange(1.5, 14.1, 0.5))
        assert highest == pytest.approx(row["threshold"], rel=0.005)
    values, x, y = raster(found["RASTER"])
    at_top = raycast.flux(np.array([35.5, -5.5]), SHED, 14.7, SOUTH_WALL, 14)
    assert values[(x == 35.5) & (y == -5.5)][0] == pytest.approx(at_top, rel=0.01)
    assert "under 1.5 m" in run("fire", **{**given, "TARGET_M": 0}).warnings


def test_the_sides_of_a_concave_footprint(tmp_path):
    bent = box(0, 0, 60, 20) | box(0, 0, 20, 60)
    found = run("fire", INPUT=one(bent), FLAME_M=14.7, SIDES="memory:", NOTE=tmp_path / "n.pdf")
    side = [row["free_m"] for row in rows(found["SIDES"]) if row["geometry"].distance(shapely.Point(40, 20)) < 0.1]
    assert side == pytest.approx([26.1, 45.4, 61.6], abs=0.1)
    assert [raycast.flux(np.array([40, 20 + d]), bent, 14.7) for d in side] == pytest.approx([8, 5, 3], rel=0.005)
    assert "40 m, facing 0°, along another" in " ".join(pdf_pages(tmp_path / "n.pdf"))


def test_a_side_that_faces_another_wing(tmp_path):
    court = box(0, 0, 60, 60) - box(15, 15, 45, 60)
    found = run("fire", INPUT=one(court), FLAME_M=12, SIDES="memory:", NOTE=tmp_path / "n.pdf")
    side = [row["free_m"] for row in rows(found["SIDES"]) if row["geometry"].distance(shapely.Point(15, 37)) < 0.1]
    assert [raycast.flux(np.array([15 + d, 37.5]), court, 12) for d in side] == pytest.approx([8, 5, 3], rel=0.005)
    assert "across another part of the fire" in " ".join(pdf_pages(tmp_path / "n.pdf"))


def test_a_side_in_the_corner_of_an_l_says_why_it_passes_the_zone(tmp_path):
    """Two of the six sides lie in the corner. The line from each runs along the other wing."""
    bent = box(0, 0, 80, 60) - box(35, 30, 80, 60)
    found = run("fire", INPUT=one(bent), FLAME_M=25, SIDES="memory:", NOTE=tmp_path / "n.pdf")
    assert max(row["free_m"] for row in rows(found["SIDES"])) > max(row["distance_m"] for row in rows(found["OUTPUT"]))
    assert " ".join(pdf_pages(tmp_path / "n.pdf")).count("along another") == 2


def links(target, **attributes):
    source, screen = one(SHED, model="fire", flame_m=14.7), walls(wall((0, 0), (70, 0), height=6))
    return output("domino", INPUT=source, WALLS=screen, TARGETS=layer([(target, {"id": "T", **attributes})]))


def test_domino_over_the_height_of_a_tank():
    nearest = np.array([35, -8])
    assert raycast.flux(nearest, SHED, 14.7, SOUTH_WALL, 10) == pytest.approx(12.5, abs=0.1)
    assert raycast.flux(nearest, SHED, 14.7, SOUTH_WALL, 2) < 8
    tank = shapely.Point(35, -15).buffer(7)
    for found in (links(tank, height=14), links(tank), links((35, -15), diameter=14, height=14), links(tank, height=0)):
        assert [(row["target"], row["distance_m"]) for row in found] == [("T", pytest.approx(8, abs=0.1))]
        assert found[0]["reach_m"] > 8
    assert links(tank, height=2) == links((35, -15), height=14) == []


def test_domino_between_sources_looks_over_their_height():
    sources = layer(
        [
            (SHED, {"id": "F", "model": "fire", "flame_m": 14.7}),
            ((35, -15), {"id": "T", "model": "tank", "diameter": 14, "height": 14}),
        ]
    )
    found = output("domino", INPUT=sources, WALLS=walls(wall((0, 0), (70, 0), height=6, stops="fire")))
    assert ("F", "T", "thermal") in [(row["phenomenon"], row["target"], row["cause"]) for row in found]


def test_every_wall_that_earns_nothing_is_named():
    screens = walls(
        wall((1, 1), (69, 1), height=9, id="inside", stops="fire"),
        wall((35, 5), (35, 30), height=9, id="across", stops="fire"),
        wall((-5, 0), (-5, 18), height=9, id="merlon", stops="blast"),
        wall((75, 0), (75, 18), height=9, id="good", stops="fire"),
    )
    found = run("fire", INPUT=one(SHED), FLAME_M=14.7, WALLS=screens)
    assert "wall inside earns no credit: it lies inside the footprint" in found.warnings
    assert "wall across earns no credit for the 12.5 m" in found.warnings
    assert "wall merlon earns no credit: its column stops" in found.warnings and "good" not in found.warnings
    assert rows(found["OUTPUT"])[0]["method"].endswith("Walls: across, good")
    given = run("radii", INPUT=one(SHED), EFFECT="thermal", SEI=30, WALLS=screens)
    assert "no credit with this model: across, good, inside, merlon" in given.warnings
    sized = run(
        "wallheight",
        INPUT=one(SHED),
        FLAME_M=14.7,
        WALL=walls(wall((1, 1), (69, 1), height=1)),
        SITE=one(box(-99, -20, 199, 99)),
    )
    assert "inside the footprint" in sized.warnings


def test_a_lean_to_does_not_weaken_a_wing():
    bent = box(0, 0, 89, 32) | box(0, 0, 29, 64)
    assert holds(whole("fire", INPUT=one(bent | box(70, 32, 89, 36)), **FUEL), whole("fire", INPUT=one(bent), **FUEL))


def test_a_tank_in_its_burning_bund():
    (link,) = output("domino", INPUT=one(model="fire", flame_m=20, diameter=40), TARGETS=one(id="T", diameter=10))
    assert (link["target"], link["distance_m"]) == ("T", 0)
