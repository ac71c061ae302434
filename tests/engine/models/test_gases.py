"""Heavy gases, short releases, substances by name, ppm, and the flash fire."""

import csv
import json
import math
from statistics import geometric_mean

import numpy as np
import published_gases
import pytest
from effectzones.engine.messages.errors import InputError
from effectzones.engine.models.gases import britter, dispersion, heavy, substances
from effectzones.engine.models.substances import toxicity
from harness import distances, layer, one, output, pdf_pages, refusal, run, shared
from published import inputs
from published_gases import compute
from scipy.integrate import solve_ivp

LITRES_A_MOLE = 23.645  # at 15 °C
CHLORINE = {"SUBSTANCE": "chlorine", "RATE": 1}


def table(name):
    return list(csv.reader(shared(f"tables/{name}.csv").read_text().splitlines()))[1:]


def reaches(model, **given):
    return np.array([reach.distance_m for reach in compute(model, **given).reaches])


def test_the_coefficients_are_the_tables():
    assert {
        row[0]: tuple(float(cell or 0) for cell in row[1:]) for row in table("dense-gas-stability")
    } == heavy.STABILITY
    assert [(row[0], *map(float, row[1:])) for row in table("britter-mcquaid")] == [
        (kind, share, *piece)
        for kind, curves in (("plume", britter.PLUME), ("puff", britter.PUFF))
        for share, pieces in curves.items()
        for piece in pieces
    ]


def test_the_thresholds_are_the_tables():
    for name, zone, *ppm in table("french-toxic-ppm"):
        ours = toxicity.FRENCH[substances.SUBSTANCE.read(name)][("SELS", "SEL", "SEI").index(zone)]
        assert ours == dict(zip((1, 10, 20, 30, 60), map(float, ppm)))
    for name, level, *ppm in table("aegl-ppm"):
        if level != "1" and name not in ("NH3", "Cl2"):
            ours = toxicity.AEGL[substances.SUBSTANCE.read(name)][3 - int(level)]
            assert ours == {minutes: float(cell) for minutes, cell in zip((10, 30, 60), ppm) if cell}


def test_no_threshold_falls_as_fast_as_the_exposure_grows():
    """The search for a reach rests on that."""
    for each in (each for tables in (*toxicity.FRENCH.values(), *toxicity.AEGL.values()) for each in tables):
        doses = [minutes * ppm for minutes, ppm in each.items()]
        assert doses == sorted(doses)


@pytest.mark.parametrize(("rate", "stability", "u"), [(0.001, "F", 1), (10, "A", 3), (10, "D", 5), (3000, "F", 3)])
def test_the_plume_against_a_slow_integration(rate, stability, u):
    plume = heavy.Plume(rate, 3.0, 14.2, stability, u, 0.03)
    n, friction = heavy.STABILITY[stability][0], heavy.friction_m_s(stability, u, 0.03)
    gamma, radius = math.gamma(1 / (1 + n)), plume.blanket_radius_m()

    def sigma_y(x):
        return dispersion.plume_sigmas(x, stability, "rural")[0]

    def share(x, sz, b):
        flow = u * (sz / 10) ** n * sz / (1 + n) * max(2 * b, math.sqrt(2 * math.pi) * sigma_y(x))
        return min(1, rate / flow / 3.0)

    def slopes(x, state):
        head = 14.2 * share(x, *state) * state[0] * gamma / (1 + n)
        wind = u * (state[0] / 10) ** n
        return [0.35 * friction * (1 + n) / heavy.damping(head / friction**2) / wind, 1.15 * gamma * head**0.5 / wind]

    places = np.geomspace(3 * radius, 3e4, 25)
    start = [rate / (2 * radius * u * 3.0) * (1 + n) / gamma, math.pi * radius / 4]
    slow = solve_ivp(slopes, (radius, 3e4), start, t_eval=places, rtol=1e-8, atol=1e-12)
    ours = plume.dilution(sigma_y)
    assert [ours(x) for x in places] == pytest.approx([share(*each) for each in zip(places, *slow.y)], rel=0.015)


def test_the_trials_come_out_as_the_manual_says():
    prairie = published_gases.prairie_grass_ratios()
    assert geometric_mean(ratio for each in prairie.values() for ratio in each) == pytest.approx(0.8, abs=0.05)
    assert geometric_mean(prairie["E"]) == pytest.approx(0.35, abs=0.02)
    lng = published_gases.lng_results().values()
    assert geometric_mean(ratio for each in lng for ratio in each[0]) == pytest.approx(2, abs=0.2)
    assert geometric_mean(each[2] / each[1] for each in lng) == pytest.approx(1.5, abs=0.1)
    assert all(each[2] > 0.9 * each[1] for each in lng)
    assert geometric_mean(each[3] / each[1] for each in lng) == pytest.approx(1.7, abs=0.05)
    far = [each[2] / each[3] for each in published_gases.toxic_results() if each[1] > 2500]
    assert len(far) == 3 and 4 < min(far) < max(far) < 8.5


def some_release(chance):
    model = str(chance.choice(["toxic", "drift", "flashfire"]))
    given = {"state": str(chance.choice(["gas", "liquefied", "refrigerated"])), "air_c": chance.uniform(-10, 35)}
    given["weather"] = f"{chance.choice(list('ABCDEF'))}{chance.uniform(1, 10):.1f}"
    if model == "toxic":
        given.update(substance=str(chance.choice([*toxicity.FRENCH, *toxicity.AEGL])), aegl=True)
    else:
        given.update(fuel=str(chance.choice(["methane", "ethylene", "propane", "hexane", "hydrogen"])))
    if chance.random() < 0.06:
        given.update(source_m=chance.uniform(1, 30))
    if chance.random() < 0.4:
        flash = {"flash": 0.4} if given["state"] == "liquefied" else {}
        return model, "mass_kg", {**given, **flash, "mass_kg": 10 ** chance.uniform(-1, 5)}
    given.update(release_s=10 ** chance.uniform(0.5, 4), roughness=10 ** chance.uniform(-4, 0))
    return model, "rate", {**given, "rate": 10 ** chance.uniform(-3, 2.5)}


def test_more_gas_or_a_longer_release_never_shrinks_a_zone():
    chance = np.random.default_rng(1)
    for model, size, given in (some_release(chance) for _ in range(120)):
        before = reaches(model, **given)
        assert (np.diff(before) >= 0).all()
        for name in {size, "release_s"} & set(given):
            try:
                after = reaches(model, **{**given, name: given[name] * chance.choice([1.01, 1.3, 10])})
            except InputError as error:  # a zone that passes the limit of distance has not shrunk
                assert "limit of 50 km" in str(error)
                continue
            assert (after >= before * (1 - 1e-9)).all(), (model, name, given)


def test_a_heavy_puff_never_shrinks_at_a_joint_of_the_curves():
    found = [[distance for _, distance in britter.puff(v, 5, 3).points] for v in np.geomspace(1e-6, 1e9, 6000)]
    assert (np.diff(found, axis=0) > -1e-9).all() and (np.diff(found, axis=1) > 0).all()


def test_both_is_never_under_passive():
    chance, farther = np.random.default_rng(2), 0
    for model, size, given in (some_release(chance) for _ in range(120)):
        if (model, size) != ("flashfire", "mass_kg"):
            both, passive = reaches(model, **given), reaches(model, dispersion="passive", **given)
            assert (both >= passive).all(), (model, given)
            farther += (both > passive).any()
    assert farther > 15


def test_a_release_that_ends_is_diluted_and_credited_once():
    """Ammonia gas is light. By hand: the Gaussian plume, drawn out, against the threshold for its time of passage."""
    found = output(
        "toxic", INPUT=one(), SUBSTANCE="Ammoniac", STATE="gas", RATE=20, RELEASE_S=120, WEATHER="F3", TARGET_M=0
    )[-1]
    x = found["distance_m"]
    kept = math.erf(3 * 120 / (2 * 2**0.5 * 0.17 * x**0.97))
    mg_m3 = kept * 20e6 / (math.pi * 3 * 0.04 * x / math.sqrt(1 + 1e-4 * x) * 0.016 * x / (1 + 3e-4 * x))
    minutes = 2 / kept
    ppm = 1500 * (866 / 1500) ** math.log10(minutes)
    assert 3 < minutes < 10 and mg_m3 == pytest.approx(ppm * 17.03 / LITRES_A_MOLE, rel=1e-4)
    assert (found["threshold"], found["unit"]) == (pytest.approx(mg_m3, rel=1e-4), "mg/m³")
    stored = json.loads(found["inputs"])
    assert stored["substance"] == "ammonia"
    assert (stored["sei_min"], stored["ppm_sei"]) == pytest.approx((minutes, ppm), rel=1e-4)


def test_a_named_substance_is_its_data_at_60_minutes():
    by_hand = {"MOLAR_MASS": 70.906, "BOILING_C": -33.95, "PPM_SELS": 127, "PPM_SEL": 110, "PPM_SEI": 19}
    leak = {"RATE": 1, "STATE": "liquefied"}
    assert distances("toxic", SUBSTANCE="chlore", **leak) == pytest.approx(
        distances("toxic", **by_hand, **leak), rel=1e-4
    )
    own = output("toxic", INPUT=one(), C_SEI=30, **CHLORINE)
    assert [zone["threshold"] for zone in own] == pytest.approx([380.8, 329.8, 30], rel=1e-3)


@pytest.mark.parametrize(
    "cell",
    [
        {"ppm_sei": 10},
        {"c_sei": "10 ppm"},
        {"c_sei": "10,0 PPMV"},
        {"c_sei (ppmv)": 10},
        {"c_sei (ppm)": 10},
        {"Concentration SEI en ppm": "10,0"},
    ],
)
def test_ppm_wherever_it_is_written(cell):
    zone = output("toxic", INPUT=one(rate=1, molar_mass=34.08, c_sels=900, c_sel=600, **cell))[-1]
    assert zone["threshold"] == pytest.approx(10 * 34.08 / LITRES_A_MOLE, rel=1e-4)


def test_the_aegl_on_request():
    zones = output("toxic", INPUT=one(), SUBSTANCE="H2S", RATE=1, AEGL="oui", RINGS=False)
    assert [zone["threshold"] * LITRES_A_MOLE / 34.08 for zone in zones] == pytest.approx([50, 50, 27], rel=1e-4)
    assert "not French thresholds" in zones[0]["method"]


def test_liquefied_ammonia_is_a_heavy_cloud():
    same = {"dispersion": "dense", "weather": "D5"}
    ammonia = compute("toxic", substance="ammonia", state="liquefied", rate=8.4, **same).shape.curve
    cloud = compute("toxic", molar_mass=1.46 * LITRES_A_MOLE, rate=100, c_sels=3, c_sel=2, c_sei=1, **same).shape.curve
    assert ammonia.value(500) == pytest.approx(0.084 * cloud.value(500), rel=1e-3)


def test_a_heavy_puff_keeps_its_last_slope_below_the_curves():
    """In a strong wind the curves are flat: 10^1.83 sizes at 0.2 %, and 10^2.075 at 0.1 %."""
    assert britter.puff(1, 0.01, 10).share(10 ** (2.075 + 0.245)) == pytest.approx(0.0005)


def test_the_free_jet():
    """Chamberlain's steps, by way of the Mach number, for methane at 70 bar."""
    ratio = 71.01325 / 1.01325
    throat = ratio * (2 / 2.3) ** (1.3 / 0.3)
    mach = math.sqrt((2.3 * throat ** (0.3 / 1.3) - 2) / 0.3)
    speed = mach * math.sqrt(1.3 * 8.3145 * 288.15 * ratio ** (-0.3 / 1.3) / 0.01604)
    expected = 6 * math.sqrt(4 * 0.5 / (math.pi * 1.2248 * speed)) / 0.024857
    given = {"FUEL": "methane", "RATE": 0.5, "PRESSURE": 70, "GAMMA": 1.3, "WEATHER": "A10", "RINGS": False}
    assert inputs("flashfire", **given)["drift_m"] < expected
    assert list(distances("flashfire", **given).values()) == pytest.approx(
        [expected, expected, 1.1 * expected], rel=1e-3
    )


@pytest.mark.parametrize(
    ("model", "given", "cause"),
    [
        ("toxic", {"SUBSTANCE": "produit X", "RATE": 1}, "give its molar_mass, and c_sels"),
        ("toxic", {"SUBSTANCE": "toluène", "RATE": 1, "AEGL": True}, "no thresholds for toluene: give c_sels"),
        ("toxic", {"SUBSTANCE": "produit X", "HOLE_MM": 5, "PRESSURE": 2}, "is not in the library"),
        ("toxic", {"SUBSTANCE": "phosgène", "RATE": 1, "C_SEI": 1}, "give c_sels, c_sel, or set aegl"),
        ("toxic", {"RATE": 1, "C_SELS": 900, "C_SEL": 600, "PPM_SEI": 10}, "give substance or molar_mass, or mg/m³"),
        ("toxic", {**CHLORINE, "C_SEI": 30, "PPM_SEI": 10}, "c_sei, ppm_sei contradict"),
        ("toxic", {**CHLORINE, "PPM_SEI": 500}, "must fall"),
        ("toxic", {"RATE": 1, "C_SELS": 9, "C_SEL": 6, "C_SEI": 1, "DISPERSION": "dense"}, "give molar_mass"),
        ("flashfire", {"FUEL": "methane", "RATE": 1, "DISPERSION": "dense"}, "give its state and boiling_c"),
        ("flashfire", {"RATE": 1, "MOLAR_MASS": 44}, "lfl is missing"),
        ("flashfire", {"FUEL": "propane", "RATE": 1, "HOLE_MM": 5, "PRESSURE": 3}, "contradict"),
    ],
)
def test_refusals(model, given, cause):
    assert cause in refusal(model, INPUT=one(), **given)


@pytest.mark.parametrize(
    ("model", "given", "warning"),
    [
        ("toxic", {"substance": "chlorine", "rate": 1}, "5 to 8 times"),
        ("toxic", {"substance": "chlorine", "rate": 1, "source_m": 20}, "taken at the ground"),
        ("toxic", {"substance": "chlorine", "rate": 1, "roughness": 1}, "0.1 m is taken"),
        ("toxic", {"substance": "chlorine", "rate": 100, "dispersion": "dense"}, "beyond about 10 km"),
        (
            "flashfire",
            {"molar_mass": 44, "lfl": 0.11, "mass_kg": 10, "state": "refrigerated", "boiling_c": -42},
            "stop at 0.1 %",
        ),
        ("toxic", {"substance": "ammonia", "rate": 1, "state": "refrigerated"}, "droplets"),
        ("flashfire", {"molar_mass": 16, "lfl": 5, "rate": 1, "state": "refrigerated"}, "give boiling_c"),
        ("flashfire", {"molar_mass": 44, "lfl": 2, "rate": 1, "state": "liquefied"}, "boiling_c is empty"),
        ("flashfire", {"molar_mass": 44, "lfl": 15, "mass_kg": 100}, "start at 10 %"),
        ("flashfire", {"fuel": "propane", "mass_kg": 1e5, "weather": "F1"}, "last value is kept"),
        ("flashfire", {"fuel": "propane", "rate": 1, "state": "liquefied"}, "two-phase jet"),
        ("flashfire", {"fuel": "methane", "rate": 1}, "pressure is empty"),
        ("flashfire", {"fuel": "methane", "rate": 4, "pressure": 50}, "above 3 kg/s"),
    ],
)
def test_warnings(model, given, warning):
    assert warning in " ".join(text.english for text in compute(model, **given).warnings)


def test_explosions_say_where_the_burns_are():
    propane = {"INPUT": one(), "FUEL": "propane", "MASS_KG": 10_000}
    assert "add a flashfire row" in run("cloud", SETTING="still", **propane).warnings
    assert "add a flashfire row" in run("cloud", STRENGTH=6, **propane).log
    assert "add a flashfire row" in run("drift", **propane).log


def test_a_flash_fire_in_the_chain(tmp_path):
    cloud = {"id": "A", "fuel": "propane", "mass_kg": 10_000, "proba": "D"}
    rows = [
        ((0, 0), {**cloud, "model": "feu de nuage", "state": "gas"}),
        ((0, 0), {**cloud, "model": "cloud", "strength": 5}),
    ]
    zones = run("zones", INPUT=layer(rows), NOTE=tmp_path / "n.pdf")["OUTPUT"]
    note = " ".join(pdf_pages(tmp_path / "n.pdf"))
    assert "Gas in the air, by volume" in note and "Britter" in note
    levels = {row["hazard"] for row in output("hazard", INPUT=zones) if row["effect"] == "thermal"}
    assert len(levels) == 2  # the SELS, then the SEI: the SEL adds no ground
    targets = layer([((375, 0), {"id": "near"}), ((385, 0), {"id": "far"})], name="targets")
    struck = output("domino", INPUT=layer(rows[:1]), TARGETS=targets)
    assert [(row["target"], row["cause"]) for row in struck] == [("near", "thermal")]


def test_from_a_table(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "id;modèle;x;y;Substance;débit;Concentration SEI (ppm);effet;SEI;combustible;dispersion\n"
        "A;toxique;650000;6840000;Chlore;1;10;;;;gaz lourd\n"
        "B;radii;650000;6840000;gazole;;;thermique;30;;\n"
        "C;feu de nuage;650000;6840000;;2;;;;propane;\n",
        encoding="utf-8",
    )
    zones = output("zones", INPUT=run("importtable", TABLE=path, CRS="EPSG:2154")["OUTPUT"])
    assert {zone["phenomenon"]: zone["distance_m"] for zone in zones} == pytest.approx(
        {
            "A": distances("toxic", PPM_SEI=10, DISPERSION="dense", **CHLORINE)["SEI"],
            "B": 30,
            "C": distances("flashfire", FUEL="propane", RATE=2)["SEI"],
        }
    )


def test_a_table_mixes_ppm_and_mg_m3(tmp_path):
    text = "id;model;x;y;substance;rate;c_sei;ppm_sei\nA;toxic;650000;6840000;Cl2;1;30;\n"
    text += "B;toxic;650000;6840000;Cl2;1;10 ppm;"
    (path := tmp_path / "t.csv").write_text(text)
    zones = output("zones", INPUT=run("importtable", TABLE=path, CRS="EPSG:2154")["OUTPUT"])
    found = [zone["threshold"] for zone in zones if zone["zone"] == "SEI"]
    assert found == pytest.approx([30, 709 / LITRES_A_MOLE], rel=1e-4)
    path.write_text(text + "5")
    assert "c_sei, ppm_sei contradict" in refusal("importtable", TABLE=path, CRS="EPSG:2154")
