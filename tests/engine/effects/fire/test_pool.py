"""Pool fires: the leaning flame against a slow sum, and what must hold of its zones."""

import csv
import json
import math

import leaning_cast
import numpy as np
import pytest
import shapely
from effectzones.engine.effects.fire.interpolation import interpolated
from effectzones.engine.models.thermal import air, liquids
from harness import distances, layer, one, output, raster, refusal, run, shared, wall, walls, whole
from published import inputs
from published_fires import leaning, montoir, view_factor

BUND = shapely.box(-10, -6, 10, 6)
SHAPES = [
    BUND,
    BUND - shapely.box(0, 0, 20, 20),
    BUND | shapely.box(18, -4, 24, 4),
    shapely.box(-14, -12, 14, 12) - shapely.box(-8, -7, 8, 7),
]
SCREENS = [(shapely.LineString([(-20, 15), (5, 16), (28, 9)]), 5), (shapely.LineString([(-17, -15), (-17, 3)]), 9)]


def outside(fire, seed, count, span=32):
    points = np.random.default_rng(seed).uniform(-span, span, (20 * count, 2))
    return points[fire.distance(points) > 2][:count]


@pytest.mark.parametrize("seed", range(6))
def test_one_wind_against_a_sum_of_tiles(seed):
    chance = np.random.default_rng(seed)
    footprint, base_m, tilt = SHAPES[seed % 4], 6 * (seed == 4), seed != 5
    fire = leaning(footprint, 20, chance.uniform(25, 65), SCREENS, base_m, tilt)
    for x, y in outside(fire, seed, 5):
        heading = math.atan2(y, x) + chance.normal(0, 0.8)
        axis = fire.axis[0] * math.cos(heading), fire.axis[0] * math.sin(heading), fire.axis[1]
        slow = leaning_cast.view_factor((x, y, 1.5), footprint, axis, base_m, SCREENS, 0.25, tilt)
        if (ours := view_factor(fire, (x, y, 1.5), heading)) < 1:  # else the target is in the flame
            assert ours == pytest.approx(slow, rel=0.02, abs=5e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_misses_no_direction(seed):
    footprint = shapely.box(-28, -2, 28, 2) if seed == 5 else SHAPES[seed % 4]
    fire = leaning(footprint, 20, 55, SCREENS if seed < 4 else ())
    points, headings = outside(fire, seed, 40, 40), np.radians(np.arange(0, 360, 3))
    many = np.repeat(points, len(headings), axis=0)
    every = fire.view_factors(many, np.full(len(many), 1.5), np.tile(headings, len(points)), np.zeros(len(many)))
    worst = 30 * every.reshape(len(points), -1).max(axis=1) * air.transmissivity(fire.distance(points), 1191)
    flux = fire.flux_at(points, 1.5)
    assert (flux >= worst - 0.01).all() and (flux <= fire.upper_bound(fire.distance(points))).all()
    for level in (3, 5, 8):
        assert ((fire.with_thresholds([3, 5, 8]).flux_at(points, 1.5) >= level) == (flux >= level)).all()


@pytest.mark.parametrize(("footprint", "tilt_deg"), [(BUND, 50), (shapely.box(-20, -2, 20, 2), 65)])
@pytest.mark.parametrize("share", [0.1, 0.6, 0.95])
def test_the_search_misses_no_direction_near_the_tip(footprint, tilt_deg, share):
    """At these shares of its rise, the flame passes close to a target in a narrow range of winds."""
    fire = leaning(footprint, 20, tilt_deg)
    points, headings = outside(fire, 0, 80), np.radians(np.arange(0, 360, 1.5))
    many, height_m = np.repeat(points, len(headings), axis=0), share * fire.axis[1]
    every = fire.view_factors(many, np.full(len(many), height_m), np.tile(headings, len(points)), np.zeros(len(many)))
    worst = 30 * every.reshape(len(points), -1).max(axis=1) * air.transmissivity(fire.distance(points), 1191)
    assert (fire.flux_at(points, height_m) >= worst - 0.01).all()


@pytest.mark.parametrize("top_m", [30, 500])
def test_the_search_misses_no_height(top_m):
    fire = leaning(BUND, 20, 55, SCREENS)
    points, heights = outside(fire, 0, 60, 40), np.arange(1.5, 30, 0.5)
    every = fire.flux_at(np.repeat(points, len(heights), axis=0), np.tile(heights, len(points)))
    assert (fire.highest_flux(points, top_m) >= 0.998 * every.reshape(len(points), -1).max(axis=1)).all()


def test_zones_hold_their_raster_and_a_wall_shortens_them(tmp_path):
    given = {"INPUT": one(BUND), "LIQUID": "essence", "WALLS": walls(wall((-40, 22), (40, 22), height=14))}
    zones = whole("pool", RASTER=tmp_path / "flux.tif", CELL_SIZE=0.7, **given)
    values, x, y = raster(tmp_path / "flux.tif")
    for name, level in (("SELS", 8), ("SEL", 5), ("SEI", 3)):
        assert shapely.intersects_xy(zones[name], x, y)[values >= level].all()
        assert not shapely.intersects_xy(zones[name].buffer(-0.4), x, y)[(values < level) & (y < 0)].any()
    assert zones["SEI"].contains(shapely.Point(0, -30)) and not zones["SEI"].contains(shapely.Point(0, 30))


def test_the_lattice_follows_a_field_with_a_step():
    def field(points):
        return np.where(points[:, 0] > 7.3, 1, 0.2) * 900 / (30 + (points**2).sum(axis=1))

    points = np.mgrid[-30:30:0.25, -30:30:0.25].reshape(2, -1).T
    # The lattice accepts a square whose nodes stray by up to 2 %, and its parabola leaves 0.56 % on this field.
    # Only rasters are read from it: zones and distances come from the field itself.
    assert np.abs(interpolated(field, 5, points) / field(points) - 1).max() < 0.006


@pytest.mark.parametrize("seed", range(3))
def test_zones_hold_calm_air_and_grow_with_the_rate(seed):
    chance = np.random.default_rng(seed)
    source, rate = one(shapely.box(0, 0, *chance.uniform(4, 40, 2))), chance.uniform(0.02, 0.1)
    given = {
        "INPUT": source,
        "WIND": chance.uniform(1, 12),
        "HEAT_MJ": 44,
        "CURVE": ["mudan", "yellowbook", "clean"][seed],
    }
    found = output("pool", RINGS=False, BURN_RATE=rate, **given)
    calm = whole("fire", INPUT=source, BURN_RATE=rate, POWER=json.loads(found[0]["inputs"])["power"], FACING="worst")
    faster = whole("pool", BURN_RATE=1.2 * rate, **given)
    assert len(found) == 3
    for row in found:
        assert row["geometry"].buffer(0.05).contains(calm[row["zone"]])
        assert faster[row["zone"]].contains(row["geometry"])


def test_calm_air_is_the_upright_fire():
    given = {"INPUT": one(BUND), "BURN_RATE": 0.055, "POWER": 60}
    assert distances("pool", WIND=0, **given) == pytest.approx(distances("fire", FACING="worst", **given), abs=0.03)


def test_a_tank_fire_starts_at_its_roof():
    given = {"DIAMETER": 20, "LIQUID": "gasoline", "SOURCE_M": 12}
    found, flame = distances("pool", **given), inputs("pool", **given)
    tilt, disc = math.radians(flame["tilt_deg"]), shapely.Point(0, 0).buffer(10, quad_segs=8)
    axis = flame["length_m"] * math.sin(tilt), 0, flame["length_m"] * math.cos(tilt)
    factor = leaning_cast.view_factor((10 + found["SEI"], 0, 1.5), disc, axis, 12)
    assert flame["power"] * factor * 2.02 * (1191 * found["SEI"]) ** -0.09 == pytest.approx(3, rel=0.02)
    # Not 0: the footprint itself counts as in the flame, so the SELS is the tank and one step of the search round it.
    assert found["SELS"] < 0.15 and distances("pool", **{**given, "SOURCE_M": 0})["SELS"] > 1


def test_liquids():
    names = {"liquid hydrogen": "hydrogen", "JP-5": "jp5"}
    for name, rate, extinction in list(csv.reader(shared("tables/burning-rates.csv").read_text().splitlines()))[1:]:
        liquid = liquids.LIQUIDS[names.get(name, name.lower().replace(" ", "_"))]
        assert (liquid.large_pool_kg_m2_s, liquid.extinction_per_m or 0) == (float(rate), float(extinction or 0))
    taken = {name: inputs("pool", DIAMETER=9, LIQUID=name) for name in ("gazole", "ethanol", "GNL")}
    assert [(own["burn_rate"], own["curve"]) for own in taken.values()] == [
        (0.055, "mudan"),
        (0.025, "clean"),
        (0.14, "clean"),
    ]
    assert inputs("pool", DIAMETER=9, LIQUID="diesel", BURN_RATE=0.03)["burn_rate"] == 0.03


def test_montoir():
    found = montoir()
    assert math.dist([t for *_, t in found], [row["observed_tilt_deg"] for row, *_ in found]) / 3 < 3.65
    assert all(1.17 < row["observed_L_m"] / length < 1.57 for row, length, _ in found)


def test_refusals_and_warnings():
    assert "give burn_rate instead" in refusal("zones", INPUT=one(BUND, model="pool", liquid="huile de palme"))
    assert "give heat_mj" in refusal("pool", INPUT=one(BUND), LIQUID="crude_oil", CURVE="yellowbook")
    assert "give a point a diameter" in refusal("pool", INPUT=one(), LIQUID="diesel")
    assert "liquid, burn_rate" in refusal("pool", INPUT=one(BUND))
    said = run("pool", INPUT=one(shapely.box(0, 0, 90, 90)), LIQUID="lng", WIND=8).warnings
    assert all(words in said for words in ("Montoir", "under 8 m/s", "up to 80 m"))
    bund = walls((BUND.exterior, {"id": "M", "height": 1.2}))
    assert "leans across M" in run("pool", INPUT=one(BUND), LIQUID="diesel", WALLS=bund).warnings


def test_fire_points_to_pool():
    assert "model pool" in run("fire", INPUT=one(BUND), BURN_RATE=0.055).warnings
    assert "model pool" in run("fire", INPUT=one(), DIAMETER=8, FLAME_M=9).warnings
    assert "model pool" not in run("fire", INPUT=one(BUND), MATERIAL="wood").warnings


def test_a_tank_fire_reaches_the_top_of_its_neighbour():
    tank = one(shapely.box(-8, -8, 8, 8), model="pool", liquid="gasoline", source_m=14)
    targets = layer([((20, 0), {"id": "tall", "height": 16}), ((0, 20), {"id": "low", "height": 2})])
    assert [row["target"] for row in output("domino", INPUT=tank, TARGETS=targets)] == ["tall"]
