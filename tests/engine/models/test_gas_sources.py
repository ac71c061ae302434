"""Source terms: an empty state, a breach that empties its vessel, the spray and the pool of a rupture."""

import csv
import math

import pytest
from effectzones.engine.models.source_terms import evaporation
from effectzones.engine.models.source_terms.liquid import Liquid
from effectzones.engine.models.substances import library
from harness import distances, one, output, refusal, rows, run, shared
from published import inputs
from published_gases import compute

TOXIC = {"c_sels": 3000, "c_sel": 1000, "c_sei": 100}
HOLE_M2 = math.pi * 0.005**2  # of 10 mm


def steps(model, **given):
    return {step.name: step.value for step in compute(model, **given).steps}


def reaches(model, **given):
    return [reach.distance_m for reach in compute(model, **given).reaches]


def warnings(model, **given):
    outcome = compute(model, **given)
    return " ".join(str(text) for text in outcome.warnings + outcome.cautions)


def test_the_audited_table():
    path = shared("cases/34-state-a.csv")
    zones = run("zones", INPUT=run("importtable", TABLE=path, CRS="EPSG:2154")["OUTPUT"])
    sei = {zone["phenomenon"]: zone for zone in rows(zones["OUTPUT"]) if zone["zone"] == "SEI"}
    assert len(sei) == len(list(csv.reader(path.read_text().splitlines()))) - 1
    assert sei["nh3-state-empty"]["distance_m"] == pytest.approx(1054, rel=0.005)
    assert sei["propane-state-empty"]["distance_m"] == pytest.approx(sei["propane-liquid"]["distance_m"], rel=0.005)
    for name in ("nh3-inventory-ignored", "nh3-19s", "nh3-mass-only"):
        assert sei[name]["distance_m"] == pytest.approx(1600, rel=0.03)
    assert "state is empty" in zones.warnings and "state is empty" in sei["nh3-state-empty"]["method"]
    assert "state is empty" not in sei["nh3-liquid"]["method"]


@pytest.mark.parametrize(
    ("model", "given", "density"),  # of the saturated liquid at 15 °C, in NIST's tables
    [
        ("toxic", {"SUBSTANCE": "ammonia"}, 617.5),
        ("flashfire", {"FUEL": "propane"}, 507.5),
        ("drift", {"FUEL": "propane", "RELEASE_S": 60}, 507.5),
        ("jet", {"FUEL": "propane"}, 507.5),
    ],
)
def test_an_empty_state_leaks_as_a_liquid(model, given, density):
    found = inputs(model, HOLE_MM=10, PRESSURE=9, **given)
    assert found["state"] == "liquefied"
    assert found["rate"] == pytest.approx(HOLE_M2 * math.sqrt(2 * density * 9e5), rel=0.002)


def test_a_target_is_judged_on_the_liquid():
    def mbar(**state):
        source = one((400, 0), fuel="propane", hole_mm=30, pressure=8, release_s=300, frequency=1e-5, **state)
        return output("targetrisk", INPUT=source, TARGETS=one())[0]["wave_mbar"]

    assert mbar() == mbar(state="liquefied") > 2 * mbar(state="gas")


def test_a_low_pressure_without_a_temperature_is_a_cold_store():
    """Ammonia boils at −9.1 °C under 3.013 bar, where its liquid weighs 651 kg/m³."""
    found = inputs("toxic", SUBSTANCE="ammonia", HOLE_MM=10, PRESSURE=2)
    assert found["temp_c"] == pytest.approx(-9.1, abs=0.1)
    assert found["rate"] == pytest.approx(HOLE_M2 * math.sqrt(2 * 651 * 2e5), rel=0.002)
    assert "vapour pressure" not in warnings("toxic", substance="ammonia", hole_mm=10, pressure=2)


@pytest.mark.parametrize(
    ("model", "given", "warning"),
    [
        ("flashfire", {"fuel": "methane", "pressure": 60}, None),
        ("flashfire", {"fuel": "ethylene", "pressure": 60}, None),
        ("flashfire", {"fuel": "ethane", "pressure": 10}, None),
        ("flashfire", {"fuel": "ethylene", "pressure": 10, "temp_c": -30}, "the product is a gas"),
        ("toxic", {"substance": "ammonia", "pressure": 2, "temp_c": 20}, "the product is a gas"),
        ("toxic", {"substance": "ammonia", "pressure": 200, "temp_c": 150}, "the product is a gas"),
        ("toxic", {"molar_mass": 17, "pressure": 12, **TOXIC}, "the product is unknown"),
    ],
)
def test_what_stays_a_gas(model, given, warning):
    assert reaches(model, hole_mm=10, **given) == reaches(model, hole_mm=10, state="gas", **given)
    said = warnings(model, hole_mm=10, **given)
    assert warning in said if warning else "state is empty" not in said


@pytest.mark.parametrize(("state", "bar"), [({"state": "liquefied"}, 2), ({}, 7.5)])
def test_a_liquid_is_at_its_vapour_pressure_at_least(state, bar):
    """At 20 °C, ammonia boils under 8.57 bar and weighs 610.3 kg/m³."""
    given = {"substance": "ammonia", "hole_mm": 10, "pressure": bar, "temp_c": 20, **state}
    assert steps("toxic", **given)["rate"] == pytest.approx(HOLE_M2 * math.sqrt(2 * 610.3 * 7.557e5), rel=0.002)
    assert "under the liquid's vapour pressure" in warnings("toxic", **given)


def test_an_empty_state_is_never_under_the_gas():
    """The Gaussian puff of all the hexane drifts farther than the vapour of its pool."""
    given = {"fuel": "hexane", "mass_kg": 1000}
    gas, liquid = reaches("drift", state="gas", **given), reaches("drift", state="liquefied", **given)
    assert reaches("drift", **given) == gas and gas[0] > 2 * liquid[0]


def test_a_zone_is_never_cut_at_the_limit_of_distance():
    leak = {"INPUT": one(), "SUBSTANCE": "chlorine", "HOLE_MM": 60, "PRESSURE": 6}
    assert "with state empty, a zone would pass the limit" in refusal("toxic", **leak)
    assert "the limit is 50 km" in refusal("toxic", STATE="liquefied", **leak)
    short = {"molar_mass": 70, "rate": 60, "release_s": 160, **TOXIC}
    assert "with expose_min empty" in refusal("toxic", INPUT=one(**short))


@pytest.mark.parametrize(
    ("given", "kg_m3"),
    [
        ({"fuel": "methane", "temp_c": -162, "pressure": 5}, 423),
        ({"fuel": "ethylene", "temp_c": -30, "pressure": 20}, 440),
        ({"fuel": "ethane", "pressure": 40}, 359),
    ],
)
def test_a_light_gas_that_the_row_makes_liquid_leaks_as_a_liquid(given, kg_m3):
    """The densities are those of the saturated liquids, in NIST's Chemistry WebBook."""
    expected = HOLE_M2 * math.sqrt(2 * kg_m3 * 1e5 * given["pressure"])
    assert steps("flashfire", hole_mm=10, **given)["rate"] == pytest.approx(expected, rel=0.01)
    assert "can be a liquid" in warnings("flashfire", hole_mm=10, **given)


@pytest.mark.parametrize(
    ("model", "product"),
    [("toxic", {"substance": "chlorine"}), ("flashfire", {"fuel": "propane"}), ("drift", {"fuel": "propane"})],
)
def test_a_breach_ends_when_the_mass_is_out(model, product):
    leak = {"state": "liquefied", "rate": 50, **product}
    over_4_s = reaches(model, release_s=4, **leak)
    assert reaches(model, mass_kg=200, **leak) == over_4_s
    assert reaches(model, mass_kg=200, release_s=600, **leak) == over_4_s
    assert reaches(model, mass_kg=9000, release_s=4, **leak) == over_4_s
    assert over_4_s[-1] < 0.9 * reaches(model, release_s=600, **leak)[-1]


@pytest.mark.parametrize(("substance", "share"), [("ammonia", 0.388), ("propane", 0.883)])
def test_the_spray_of_a_rupture(substance, share):
    found = steps("toxic", substance=substance, state="liquefied", mass_kg=1000, **TOXIC)
    assert found["puff_kg"] == pytest.approx(1000 * share, rel=0.005)
    assert found["puff_kg"] + found["pool_kg"] == pytest.approx(1000)


def test_a_rupture_keeps_the_liquid_that_does_not_flash():
    """Butane at 0 °C hardly flashes. Its liquid, of 601 kg/m³, spreads to 5 mm; 328 m is the least for such a pool."""
    butane = {"FUEL": "butane", "STATE": "liquefied", "MASS_KG": 20_000, "TEMP_C": 0}
    found = inputs("flashfire", **butane)
    assert found["pool_m2"] == pytest.approx(found["pool_kg"] / 601 / 0.005, rel=0.002) and found["pool_kg"] > 19_800
    assert distances("flashfire", **butane)["SELS"] > 328


def test_the_flash_fire_of_a_rupture_adds_its_puff_to_its_pool():
    """6 t in the air, and 14 t that boil off: the cloud reaches as far as a puff of all 20 t."""
    butane = {"fuel": "butane", "mass_kg": 20_000, "weather": "F3"}
    together = reaches("flashfire", state="liquefied", flash=1, **butane)
    found = reaches("flashfire", state="liquefied", flash=0.1325, pool_rate=10, **butane)
    assert found == pytest.approx(together, rel=0.001)


@pytest.mark.parametrize("product", [{"molar_mass": 60, "flash": 0.02}, {"substance": "phosgene"}])
def test_a_pool_that_cannot_be_computed_is_in_the_puff(product):
    assert steps("toxic", state="liquefied", mass_kg=100, **product, **TOXIC)["puff_kg"] == 100


@pytest.mark.parametrize("name", ["carbon_dioxide", "acetylene", "benzene", "hydrogen_fluoride", "hydrogen", "diesel"])
@pytest.mark.parametrize("air_k", [250, 320])
def test_a_pool_gives_off_no_more_than_it_holds(name, air_k):
    """These sublime, freeze, or leave the library's tables."""
    pool = evaporation.evaporate(Liquid(library.get(name)), 500, 100, air_k, air_k, 3)
    assert 0 < 60 * pool.highest_minute_kg_s <= pool.mass_kg * (1 + 1e-12) <= 500 * (1 + 1e-9)


@pytest.mark.parametrize("state", [{"state": "refrigerated"}, {"state": "liquefied", "temp_c": 15}])
def test_lng_leaks_at_its_boiling_point(state):
    """Methane is no liquid at 15 °C. At its boiling point it weighs 422.4 kg/m³."""
    found = steps("flashfire", fuel="methane", hole_mm=10, pressure=2, **state)
    assert found["rate"] == pytest.approx(HOLE_M2 * math.sqrt(2 * 422.4 * 2e5), rel=0.002)
