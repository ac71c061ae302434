"""Exposure to a short release, and no step in a zone where a gas model passes from one method to another."""

import math

import numpy as np
import pytest
from harness import distances
from published_gases import compute

CHLORINE = {"substance": "chlorine", "state": "gas"}
A_TONNE_A_MINUTE = {"rate": 1000 / 60, "release_s": 60, "state": "gas"}
FOR_1_MINUTE = {"ppm_sels": 1082, "ppm_sel": 910, "ppm_sei": 110}
# The slower releases of a heavy gas are tried at a few durations, between which a peak may hide.
DURATIONS_SLACK = 0.02


def reaches(model, **given):
    return np.array([reach.distance_m for reach in compute(model, **given).reaches])


def warnings(model, **given):
    return " ".join(map(str, compute(model, **given).warnings))


def test_typed_thresholds_are_not_credited_twice():
    given = {name.upper(): value for name, value in {**A_TONNE_A_MINUTE, **FOR_1_MINUTE}.items()}
    assert distances("toxic", SUBSTANCE="chlorine", EXPOSE_MIN=1, **given)["SEI"] == pytest.approx(2596, rel=0.001)
    assert distances("toxic", MOLAR_MASS=70.9, EXPOSE_MIN=1, **given)["SEI"] > 2596
    unsaid = {"substance": "chlorine", **A_TONNE_A_MINUTE, **FOR_1_MINUTE}
    assert reaches("toxic", **unsaid)[-1] > 2596 and "expose_min is empty" in warnings("toxic", **unsaid)
    assert "expose_min" not in warnings("toxic", expose_min=1, **unsaid)


@pytest.mark.parametrize(("minutes", "held_s"), [(None, 120), (1, 60), (3, 180), (60, None)])
def test_a_typed_threshold_holds_a_dose(minutes, held_s):
    """By hand: at the edge, the dose of the Gaussian plume is the threshold's; a shorter passage earns no credit."""
    given = {"molar_mass": 17, "c_sels": 9e3, "c_sel": 9e3, "c_sei": 500, "weather": "F3", "target_m": 0}
    given.update({"expose_min": minutes} if minutes else {})
    x = reaches("toxic", rate=20, release_s=120, **given)[-1]
    steady = 20e6 / (math.pi * 3 * 0.04 * x / math.sqrt(1 + 1e-4 * x) * 0.016 * x / (1 + 3e-4 * x))
    kept = math.erf(3 * 120 / (2 * 2**0.5 * 0.17 * x**0.97))
    assert steady * (120 / held_s if held_s else kept) == pytest.approx(500)


def test_a_toxic_puff_takes_the_thresholds_of_its_time_of_passage():
    """By hand: a Gaussian puff with Briggs's σy and σz, and ALOHA's σx, passes in √(2π) σx / u."""
    x = reaches("toxic", substance="ammonia", state="gas", mass_kg=1000, weather="F3", target_m=0)[-1]
    sigma_x, sigma_y, sigma_z = 0.17 * x**0.97, 0.04 * x / math.sqrt(1 + 1e-4 * x), 0.016 * x / (1 + 3e-4 * x)
    mg_m3 = 2e9 / ((2 * math.pi) ** 1.5 * sigma_x * sigma_y * sigma_z)
    minutes = math.sqrt(2 * math.pi) * sigma_x / 3 / 60
    assert mg_m3 * 23.645 / 17.03 == pytest.approx(1500 * (866 / 1500) ** math.log10(minutes), rel=1e-3)


@pytest.mark.parametrize(
    ("model", "given"),
    [
        ("toxic", CHLORINE),
        ("toxic", {**CHLORINE, "dispersion": "dense", "weather": "B3"}),
        ("toxic", {"molar_mass": 20, "c_sels": 3000, "c_sel": 1000, "c_sei": 100, "source_m": 15}),
        ("flashfire", {"fuel": "ethylene"}),
        ("flashfire", {"fuel": "hydrogen"}),
        ("drift", {"fuel": "propane", "state": "gas"}),
    ],
)
def test_a_puff_and_a_release_over_a_second_agree(model, given):
    """The flash fire of a heavy puff has curves of its own, and a warning: see test_heavy_puff_bound.py."""
    puff = reaches(model, mass_kg=1000, **given)
    for seconds in (1, 0.01):
        assert reaches(model, rate=1000 / seconds, release_s=seconds, **given) == pytest.approx(puff, rel=0.001)


def test_a_large_tank_of_chlorine_is_drawn():
    assert 15_000 < distances("toxic", SUBSTANCE="chlorine", MASS_KG=60_000)["SEI"] < 50_000


def test_the_flash_fire_of_a_neutral_puff():
    """By hand, in F3: the peak of the shortest plume is at the flammable limit, 2.3 % of ethylene."""
    cold, warm = (reaches("flashfire", fuel="ethylene", mass_kg=1000, temp_c=celsius)[0] for celsius in (5, 6))
    sigmas = 0.17 * warm**0.97 * 0.04 * warm / math.sqrt(1 + 1e-4 * warm) * 0.016 * warm / (1 + 3e-4 * warm)
    assert 2000 / ((2 * math.pi) ** 1.5 * sigmas) == pytest.approx(0.023 * 28.05 / 23.645, rel=1e-3)
    assert cold == pytest.approx(warm, rel=0.02)


def test_a_puff_on_the_dense_curves_alone_says_how_far_a_short_leak_would_reach():
    propane = {"fuel": "propane", "state": "gas", "mass_kg": 1000, "dispersion": "dense"}
    leak_m = reaches("flashfire", rate=1000, **propane)[0]
    assert f"would reach {round(leak_m)} m" in warnings("flashfire", **propane)


def test_a_raised_release_starts_from_the_zone_on_the_ground_despite_its_nine_weathers():
    given = {"fuel": "propane", "state": "gas", "mass_kg": 100}
    assert reaches("flashfire", source_m=0.01, **given) == pytest.approx(reaches("flashfire", **given), rel=0.01)


ETHYLENE_STACK = {"fuel": "ethylene", "rate": 5, "release_s": 3600, "source_m": 10, "weather": "D5"}
SWITCHES = {
    "dense or light puff": ("flashfire", "temp_c", -70, 30, {"fuel": "ethylene", "mass_kg": 1000}),
    "dense or light stack": ("drift", "temp_c", 0, 20, ETHYLENE_STACK),
    "dense or light plume": ("toxic", "molar_mass", 26, 31, {"rate": 5, "weather": "B3", **FOR_1_MINUTE}),
    "boiling, flash fire": ("flashfire", "temp_c", -10, 60, {"fuel": "butane", "state": "liquefied", "mass_kg": 2e4}),
    "boiling, drift": ("drift", "temp_c", -10, 20, {"fuel": "butane", "state": "liquefied", "mass_kg": 2e4}),
    "boiling, toxic": ("toxic", "temp_c", -40, 20, {"substance": "ammonia", "state": "liquefied", "mass_kg": 5000}),
    "choked flow": ("flashfire", "pressure", 0.3, 2, {"fuel": "methane", "hole_mm": 50}),
    "cold store": ("toxic", "pressure", 4, 9, {"substance": "ammonia", "hole_mm": 10}),
    "source height": ("toxic", "source_m", 0, 3, {**CHLORINE, "rate": 1}),
    "a second": ("toxic", "release_s", 0.5, 3, {**CHLORINE, "rate": 100}),
    "a minute": ("toxic", "release_s", 30, 130, {"molar_mass": 70.9, "rate": 1, **FOR_1_MINUTE}),
    "an hour": ("toxic", "release_s", 1500, 5000, {**CHLORINE, "rate": 10}),
    "last curve": (
        "flashfire",
        "lfl",
        0.11,
        0.4,
        {"fuel": "methane", "state": "refrigerated", "mass_kg": 1, "pool_rate": 1e-6},
    ),
    "first curve": ("flashfire", "lfl", 5, 15, {"molar_mass": 60, "mass_kg": 1000}),
}


@pytest.mark.parametrize("name", SWITCHES)
def test_no_step_at_a_switch(name):
    """Halving the interval where the zones change most closes in on a step, if there is one."""
    model, varied, low, high, given = SWITCHES[name]

    def at(value):
        return value, np.log(1 + reaches(model, **{"weather": "F3", **given, varied: float(value)}))

    def change(pair):
        return np.abs(pair[0][1] - pair[1][1]).max()

    points = [at(value) for value in np.linspace(low, high, 6)]
    for _ in range(8):
        left, right = max(zip(points, points[1:]), key=change)
        points = [left, at((left[0] + right[0]) / 2), right]
    assert change((points[0], points[-1])) < 0.02


def some_vessel(chance):
    model = str(chance.choice(["toxic", "drift", "flashfire"]))
    given = {
        "mass_kg": 10 ** chance.uniform(0, 4),
        "weather": f"{chance.choice(list('ABCDEF'))}{chance.integers(2, 9)}",
    }
    if model == "toxic":
        given["substance"] = str(chance.choice(["ammonia", "chlorine"]))
        given.update(FOR_1_MINUTE if chance.random() < 0.3 else {})
    else:
        given["fuel"] = str(chance.choice(["methane", "ethylene", "propane", "butane"]))
    if chance.random() < 0.7:
        given["state"] = str(chance.choice(["gas", "liquefied", "refrigerated"]))
    if chance.random() < 0.7:
        given.update(hole_mm=10 ** chance.uniform(0.5, 2.5), pressure=chance.uniform(1, 15))
    return model, given


def test_more_mass_or_a_larger_hole_never_gives_less():
    chance = np.random.default_rng(24)
    for _ in range(50):
        model, given = some_vessel(chance)
        before = reaches(model, **given)
        for name, slack in (("mass_kg", 1e-9), ("hole_mm", DURATIONS_SLACK)):
            if name in given:
                after = reaches(model, **{**given, name: given[name] * chance.choice([1.02, 1.5, 5])})
                assert (after >= before * (1 - slack)).all(), (model, name, given)
