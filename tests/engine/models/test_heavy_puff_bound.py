"""The flash fire of a heavy puff keeps to Britter and McQuaid's curves; that of a leak does not."""

import math

import pytest
from harness import distances, layer, refusal, run

PROPANE = {"FUEL": "propane", "STATE": "gas", "WEATHER": "F3", "RINGS": False}


def puff_m(mass_kg):
    """Britter and McQuaid by hand, at 3 m/s, between their curves of 5 % and 2 % or of 2 % and 1 %."""
    size_m = (mass_kg / 1.865) ** (1 / 3)
    alpha = 0.5 * math.log10(9.81 * (1.865 / 1.225 - 1) * size_m / 9)
    at_2, at_1 = 1.38 - 0.26 * alpha, 1.66 - 0.38 * alpha
    return size_m * 10 ** (at_2 + (at_1 - at_2) * math.log(2 / 1.7, 2))


@pytest.mark.parametrize("seconds", [1, 10, 50])
def test_a_short_leak_is_not_bounded_by_its_puff(seconds):
    leak = {"RATE": 30_000 / seconds, "RELEASE_S": seconds, **PROPANE}
    found = distances("flashfire", **leak)["SELS"]
    assert found >= distances("flashfire", DISPERSION="passive", **leak)["SELS"]
    assert found > puff_m(30_000) + 3 * seconds


def test_a_puff_takes_the_curves():
    assert distances("flashfire", MASS_KG=30_000, **PROPANE)["SELS"] == pytest.approx(puff_m(30_000), rel=0.005)


@pytest.mark.parametrize("gas", [{"FUEL": "propane"}, {"MOLAR_MASS": 34, "LFL": 2.5}])
def test_a_puff_says_how_far_a_breach_would_reach(gas):
    given = {"MASS_KG": 1000, "STATE": "gas", "WEATHER": "F3", "RINGS": False, **gas}
    breach_m = distances("flashfire", RATE=1000, **given)["SELS"]
    assert f"would reach {round(breach_m)} m" in run("flashfire", INPUT=layer([((0, 0), {})]), **given).warnings


def test_a_hole_needs_a_pressure_above_zero():
    assert "nothing else drives" in refusal("flashfire", INPUT=layer([((0, 0), {})]), HOLE_MM=9, PRESSURE=0, **PROPANE)
