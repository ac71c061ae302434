"""The explosion models, beyond the published values."""

import itertools
import json

import numpy as np
import pytest
from effectzones.engine.inputs.declarations import Values, by_name
from effectzones.engine.models import MODELS
from harness import distances, layer, one, output, refusal, run
from published import inputs


def outcome(model, **given):
    return MODELS[model].compute(Values(by_name(MODELS[model].inputs), given), None)[0]


@pytest.mark.parametrize(
    ("ignition", "congestion", "confined", "span"),
    [
        ("Fort", "Fort", "Existant", "7-10"),
        ("fort", "fort", "inexistant", "7-10"),
        ("faible", "fort", "oui", "5-7"),
        ("fort", "faible", "oui", "5-7"),
        ("fort", "faible", "non", "4-6"),
        ("fort", "inexistant", "oui", "4-6"),
        ("faible", "fort", "non", "4-5"),
        ("high", "none", "no", "4-5"),
        ("low", "low", "yes", "3-5"),
        ("low", "low", False, "2-3"),
        ("low", "none", True, "1-2"),
    ],
)
def test_kinsella(ignition, congestion, confined, span):
    found = inputs("cloud", ENERGY_J=1e9, IGNITION=ignition, CONGESTION=congestion, CONFINED=confined)
    assert (found["strength_range"], found["strength"]) == (span, int(span.split("-")[1]))


def test_baker_strehlow():
    """The table's peaks, by hand against plateaus of 1, 2, 5, 10, 20, 50, 100, 200, 500 and 1,000 kPa."""
    expected = [10, 10, 10, 10, 9, 8, 10, 8, 6, 9, 8, 7, 9, 8, 4, 8, 7, 3, 7, 5, 3, 5, 4, 1, 5, 4, 1]
    grades = ("high", "medium", "low")
    found = [
        outcome("cloud", energy_j=1e9, expansion=e, reactivity=r, obstacles=o).steps[1].value
        for e, r, o in itertools.product(("1d", "2d", "3d"), grades, grades)
    ]
    assert found == expected
    assert inputs("cloud", FUEL="hydrogène", MASS_KG=5, EXPANSION="3D", OBSTACLES="forte")["strength"] == 7


def test_simplified_choice():
    assert [outcome("cloud", energy_j=1e9, setting=s).steps[1].value for s in ("congested", "turbulent", "still")] == [
        10,
        4,
        1,
    ]


def test_energy_of_combustion():
    assert inputs("cloud", FUEL="propane", MASS_KG=100, STRENGTH=5)["energy_j"] == pytest.approx(4.634e9)
    # Ineris's tables put 150 kg of propane beside 2,000 m³.
    assert inputs("cloud", FUEL="propane", VOLUME_M3=2000, STRENGTH=5)["gas_kg"] == pytest.approx(150, rel=0.01)
    own = inputs("cloud", HEAT_MJ=50, MOLAR_MASS=16, STOICH=10, VOLUME_M3=1000, STRENGTH=5)
    assert own["energy_j"] == pytest.approx(50e6 * 100 * 16 / 23.645, rel=1e-3)  # 23.645 litres a mole at 15 °C


@pytest.mark.parametrize(
    ("strength", "zones"),
    [(1, []), (2, ["GLASS"]), (3, ["SEI", "GLASS"]), (4, ["SEI", "GLASS"]), (5, ["SELS", "SEL", "SEI", "GLASS"])],
)
def test_a_plateau_equal_to_a_threshold_reaches_it(strength, zones):
    found = run("cloud", INPUT=one(), ENERGY_J=1e9, STRENGTH=strength)
    assert [feature["zone"] for feature in found["OUTPUT"].getFeatures()] == zones
    assert ("SELS (200 mbar) is not reached" in found.log) == (strength < 5)


@pytest.mark.parametrize(
    ("parameters", "bar"),
    [
        ({"BASE_BAR": 10}, 30),
        ({"BASE_BAR": 10, "CASE": "fire_valve"}, 12.1),
        ({"BASE_BAR": 10, "CASE": "runaway_service"}, 75),
        ({"BURST_BAR": 4}, 4),
    ],
)
def test_brode(parameters, bar):
    found = inputs("burst", VOLUME_M3=2, **parameters)
    assert (found["burst_bar"], found["energy_j"]) == pytest.approx((bar, bar * 1e5 * 2 / 0.4))


def test_burst_on_kingerys_curve():
    assert distances("burst", VOLUME_M3=46.9, BURST_BAR=400, CURVE="kingery")["SEI"] == pytest.approx(
        234.1, abs=0.1
    )  # 1 t of TNT


def test_a_slender_tank():
    assert distances("tank", DIAMETER=10, HEIGHT=15)["SEI"] == pytest.approx(22 * 5.975e-3 * 151_987_500 ** (1 / 3))


def test_the_rfs_curve_past_its_points():
    found = distances("tnt", MASS_KG=1000, CURVE="rfs")
    assert found["GLASS"] == 500 and found["SELS"] == pytest.approx(81.1, rel=0.002)


def test_fragments_of_a_mass_explosion():
    found = output("pyro", INPUT=one(), MASS_KG=1000, DIVISION="1.1", ARTICLE_G=800)
    assert [row["distance_m"] for row in found if row["effect"] == "projection"] == [25, 135, 300, 400, 800]
    for factor, z4 in ((0.5, 750), (64, 1500)):
        assert distances("pyro", MASS_KG=1e6, DIVISION="1.1", ARTICLE_G=800, TNT_FACTOR=factor)["Z4"] == pytest.approx(
            z4
        )
    assert "left out" in run("pyro", INPUT=one(), MASS_KG=1000, DIVISION="1.1").log
    assert distances("pyro", MASS_KG=100, DIVISION="1.2", ARTICLE_G=5, REDUCED="oui")["Z4"] == 300


@pytest.mark.parametrize(
    ("model", "given", "size"),
    [
        *(("tnt", {"curve": curve}, "energy_j") for curve in ("kingery", "gtdli", "rfs")),
        *(("cloud", {"strength": strength}, "energy_j") for strength in range(2, 11)),
        *(("burst", {"curve": curve, "burst_bar": 10}, "volume_m3") for curve in ("multi-energy", "kingery", "ineris")),
        ("tank", {"diameter": 12}, "height"),
    ],
)
def test_more_energy_never_gives_a_shorter_radius(model, given, size):
    chance = np.random.default_rng(1)
    outcomes = [
        outcome(model, **given, **{size: value}) for value in np.sort(10 ** chance.uniform(0, 2.5, 40)).tolist()
    ]
    radii = np.array([[reach.distance_m for reach in found.reaches] for found in outcomes])
    assert (np.diff(radii, axis=0) >= 0).all() and (np.diff(radii, axis=1) >= 0).all()
    curve = outcomes[0].shape.curve
    for mbar in chance.uniform(5, 600, 50).tolist():  # the radius is the outermost distance that reaches its threshold
        radius = curve.reach(mbar)
        assert all(curve.value(max(radius, 1e-6) * factor) < mbar for factor in (1.0001, 1.003, 1.01, 1.1, 2))
        assert not radius or curve.value(radius * 0.9999) >= mbar


@pytest.mark.parametrize(
    ("algorithm", "parameters", "cause"),
    [
        ("tnt", {"MASS_KG": 1, "ENERGY_J": 1}, "mass_kg, energy_j contradict"),
        ("tnt", {"MASS_KG": 1, "CUP": 90, "TNT_FACTOR": 2}, "tnt_factor, cup"),
        ("cloud", {"ENERGY_J": 1e9, "STRENGTH": 5, "IGNITION": "low"}, "strength, ignition contradict"),
        ("cloud", {"ENERGY_J": 1e9, "IGNITION": "low"}, "congestion is missing"),
        ("cloud", {"MASS_KG": 5, "STRENGTH": 5}, "heat_mj is missing"),
        ("cloud", {"ENERGY_J": 1e9, "STRENGTH": 5.5}, "whole number"),
        ("cloud", {"MASS_KG": 5, "VOLUME_M3": 5, "STRENGTH": 5}, "contradict"),
        ("burst", {"VOLUME_M3": 1, "BURST_BAR": 5, "CASE": "fire_valve"}, "burst_bar, case contradict"),
        ("tnt", {"MASS_KG": 1, "WAVELENGTH": 5, "DURATION": 5}, "wavelength, duration contradict"),
        ("tnt", {"MASS_KG": 1, "CURVE": "ineris"}, "one of"),
        ("pyro", {"MASS_KG": 50, "DIVISION": "1.3"}, "50 mm/s"),
        ("pyro", {"MASS_KG": 50, "DIVISION": "1.3C"}, "50 mm/s"),
        ("pyro", {"MASS_KG": 50, "DIVISION": "1.6"}, "not covered"),
        ("pyro", {"MASS_KG": 9, "DIVISION": "1.2", "ARTICLE_G": 5}, "study of their own"),
        ("pyro", {"MASS_KG": 50, "DIVISION": "1.2"}, "article_g is missing"),
    ],
)
def test_refusals(algorithm, parameters, cause):
    assert cause in refusal(algorithm, INPUT=one(), **parameters)


@pytest.mark.parametrize(
    ("algorithm", "parameters", "warning"),
    [
        ("tnt", {"MASS_KG": 1, "THRESHOLDS": "1"}, "extrapolated"),
        ("tank", {"DIAMETER": 9, "HEIGHT": 9, "THRESHOLDS": "300"}, "extrapolated"),
        ("cloud", {"ENERGY_J": 1e6, "STRENGTH": 3, "THRESHOLDS": "1"}, "extrapolated"),
        ("cloud", {"ENERGY_J": 1e6, "STRENGTH": 7}, "17 %"),
    ],
)
def test_warnings_stay_in_the_method(algorithm, parameters, warning):
    assert warning in output(algorithm, INPUT=one(), **parameters)[0]["method"]


@pytest.mark.parametrize(
    ("model", "given"),
    [
        ("tnt", {"mass_kg": 50}),
        ("cloud", {"energy_j": 1e9, "strength": 6}),
        ("burst", {"volume_m3": 5, "base_bar": 8}),
        ("tank", {"diameter": 10, "height": 8}),
    ],
)
def test_the_same_in_zones_and_from_the_stored_inputs(model, given):
    found = output(model, INPUT=one(**given))
    assert output("zones", INPUT=one(model=model, **given)) == found
    assert given.items() <= json.loads(found[0]["inputs"]).items()


def test_charges_that_detonate_together():
    """1,000 kg reaches 24 m, and 2,000 kg reaches 30 m."""

    def warnings(**more):
        places = {"A": 0, "A again": 0, "B": 20, "C": 48, "D": 200}
        stores = layer([((x, 0), {"id": name}) for name, x in places.items()])
        return run("pyro", INPUT=stores, MASS_KG=1000, DIVISION="1.1", **more).warnings

    assert "A, A again: it is near enough to set off B, C at once" in warnings() and "added_kg = 2,000" in warnings()
    assert "D" not in warnings() and warnings(ADDED_KG=2000) == ""
    assert "A, A again: charges on one source are taken as alternatives" in warnings()
    mixed = [((0, 0), {"id": "A", "model": "tnt"}), ((3, 0), {"id": "B", "model": "pyro", "division": "1.3a"})]
    said = run("zones", INPUT=layer([(place, {**row, "mass_kg": 1000}) for place, row in mixed])).warnings
    assert "A: it is near enough to set off B" in said and "B: it is" not in said
