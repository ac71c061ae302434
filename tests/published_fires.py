"""Reference values and field trials of pool fires, fireballs and jet fires."""

import csv
import math

import leaning_cast
import numpy as np
import shapely
from effectzones.engine.effects.fire.jet_flame import JetFlame
from effectzones.engine.effects.fire.leaning_flame import LeaningFire
from effectzones.engine.inputs.declarations import Values, by_name
from effectzones.engine.models.thermal import air, bleve, jet, pool
from effectzones.engine.sources.walls import Wall
from harness import distances, shared
from published import INDEPENDENT, PUBLISHED, WORKED, case, cells, inputs, trial
from reference_pages.wording import table

ZONES = ["SELS", "SEL", "SEI"]
SECOND_HAND = "as open transcriptions give it"


def leaning(footprint, length_m, tilt_deg, screens=(), base_m=0.0, tilt=True):
    flame = pool.LeaningFlame(base_m + length_m, 30.0, 70.0, 1.5, tilt, base_m, length_m, tilt_deg, 1191.0)
    walls = [Wall(str(i), height, shapely.multilinestrings([line])) for i, (line, height) in enumerate(screens)]
    return LeaningFire(footprint, flame, walls)


def view_factor(fire, eye, heading):
    return float(fire.view_factors(np.array([eye[:2]], float), *np.array([[eye[2]], [heading], [0.0]]))[0])


@case(
    f"Yellow Book 6.6.3, {SECOND_HAND}: a pool of benzene, seen 100 m downwind of its centre",
    PUBLISHED,
    {"Length (m)": 46.7725, "Tilt (°)": 50.8286, "Power (kW/m²)": 66.48, "View factor": 0.0964, "Flux (kW/m²)": 4.581},
    relative=0.003,
)
def yellow_book_pool():
    length, tilt = pool.length_m(42.445, 0.085, 5, 1.2243), pool.tilt_deg(42.445, 5, 7.5133e-6)
    power = pool.heat_power_kw_m2("yellowbook", 0.085, 40.15, length / 42.445)
    factor = view_factor(leaning(shapely.Point(0, 0).buffer(42.445 / 2, quad_segs=32), length, tilt), (100, 0, 0), 0)
    return [length, tilt, power, factor, power * factor * 0.71474]


_POOLS = {20: (19.4, 24.5, 30.6), 40: (24.3, 33.9, 44.0), 80: (37.3, 54.9, 72.9)}


@case(
    "Round pools of 0.055 kg/m²/s in a wind of 5 m/s, on the ground: distances from the edge (m)",
    WORKED,
    cells({f"{diameter} m across": found for diameter, found in _POOLS.items()}, ZONES),
    relative=0.01,
)
def round_pools():
    found = (distances("pool", DIAMETER=diameter, BURN_RATE=0.055, TARGET_M=0) for diameter in _POOLS)
    return [own[zone] for own in found for zone in ZONES]


_BUND, _SCREEN = shapely.box(-15, -10, 15, 10), [(shapely.LineString([(32, -25), (32, 4)]), 8)]
_VIEWS = {
    "Downwind": ((60, 0, 1.5), ()),
    "Upwind": ((-30, 5, 1.5), ()),
    "Crosswind": ((10, 30, 1.5), ()),
    "Under the overhang": ((22, 3, 1.5), ()),
    "Behind a wall of 8 m": ((40, -8, 1.5), _SCREEN),
    "Past the end of that wall": ((45, 7, 1.5), _SCREEN),
}


@case(
    "A flame of 30 m that leans 55° from a bund of 30 × 20 m: our view factor over that of a sum of small tiles",
    INDEPENDENT,
    dict.fromkeys(_VIEWS, 1),
    relative=0.02,
)
def leaning_against_tiles():
    axis = 30 * math.sin(math.radians(55)), 0, 30 * math.cos(math.radians(55))
    return [
        round(view_factor(leaning(_BUND, 30, 55, own), eye, 0) / leaning_cast.view_factor(eye, _BUND, axis, 0, own), 3)
        for eye, own in _VIEWS.values()
    ]


@case("Bagster's transmissivity over 176.3 m, at 15 °C and 70 %", WORKED, {"Transmissivity": 0.670}, absolute=0.0005)
def bagster():
    return [air.transmissivity(176.3, air.vapour_pa(15, 70))]


@case(
    f"Yellow Book 6.6.5, {SECOND_HAND}: 19,775 kg of propane, at 200 m. Its own factors give a flux of 20.26",
    PUBLISHED,
    {
        "Radius (m)": 80.68,
        "Duration (s)": 11.15,
        "Share radiated": 0.314,
        "Power (kW/m²)": 280.2,
        "View factor": 0.09856,
        "Flux (kW/m²)": 20.361,
    },
    relative=0.007,
)
def yellow_book_fireball():
    given = {"MASS_KG": 19_775, "HEAT_MJ": 46.013, "LATENT": 426.134, "CP": 2.582, "AIR_C": 10, "BURST_BAR": 14.987}
    found = inputs("bleve", CURVE="yellowbook", **given)
    ball = bleve.FireballDose(found["radius_m"], found["fireball_s"], found["centre_m"], found["power"], 0)
    factor = ball.view_factor(200)
    return [
        ball.radius_m,
        ball.duration_s,
        found["radiated"],
        ball.power_kw_m2,
        factor,
        found["power"] * factor * 0.7335,
    ]


@case(
    "A fireball of 50 t at 1.6 MPa, by CCPS's formulas",
    WORKED,
    {"Radius (m)": 106.8, "Duration (s)": 15.78, "Power (kW/m²)": 319.0, "SELS": 211.9, "SEL": 284.4, "SEI": 356.4},
    absolute=0.06,
)
def ccps_fireball():
    given = {"MASS_KG": 50_000, "HEAT_MJ": 46.013, "BURST_BAR": 14.987}
    found, reached = inputs("bleve", **given), distances("bleve", **given)
    return [found["radius_m"], found["fireball_s"], found["power"], *(reached[zone] for zone in ZONES)]


@case(
    "Fireballs of 100 t by the circular's formulas, which were not checked against its text (m)",
    WORKED,
    cells({"Butane": (183.4, 263.3, 333.0), "Propane": (222.4, 311.4, 396.1)}, ZONES),
    absolute=0.06,
)
def circular_fireballs():
    found = (distances("bleve", MASS_KG=1e5, FUEL=fuel, CURVE="circular") for fuel in ("butane", "propane"))
    return [own[zone] for own in found for zone in ZONES]


@case(
    f"Chamberlain's flame, a published run {SECOND_HAND}: 30 kg/s at 10 MPa. Its lift-off has 0.187 for our 0.185",
    PUBLISHED,
    {
        "Temperature of the jet (K)": 74.3445,
        "Its speed (m/s)": 805.92,
        "Source diameter (m)": 0.1967,
        "Length in still air (m)": 59.759,
        "Length (m)": 34.420,
        "Tilt (°)": 10.630,
        "Width at the base (m)": 2.7587,
        "Width at the tip (m)": 10.044,
        "Lift-off (m)": 6.236,
        "Area (m²)": 658.4,
    },
    relative=0.011,
)
def chamberlain():
    gamma, ambient = 1520 / (1520 - 8.31451 / 0.0186), jet.Air(288, 1.225, 1e5)
    gas = jet.Gas(30, 1e7, 288, 18.6, gamma, 50, jet.paraffin_share(18.6))
    expanded = jet.expanded_jet(gas, ambient)
    flame = jet.frustum(expanded, ambient, 5, 85)
    jet_k = 288 * 18.6 / 28.96 / expanded.relative_density
    sizes = flame.still_m, flame.flame_m, flame.tilt_deg, flame.base_m, flame.tip_m, flame.lift_m, flame.area_m2
    return [jet_k, expanded.speed_m_s, expanded.source_m(ambient), *sizes]


_NATURAL_GAS = {"molar_mass": 17, "gamma": 1.3}


@case("The flame of Spadeadam's first trial, which measured 19.8 m", WORKED, {"Length (m)": 20.7}, absolute=0.05)
def spadeadam():
    gas = jet.Gas(2.9, 6.1e6, 281, 17, 1.3, 48.2, jet.paraffin_share(17))
    ambient = jet.Air(281, air.density_kg_m3(7.85))
    return [jet.frustum(jet.expanded_jet(gas, ambient), ambient).flame_m]


def _measured(name):
    rows = csv.DictReader(shared(f"tables/{name}.csv").read_text().splitlines())
    return [{key: text if key == "test" else float(text) for key, text in row.items()} for row in rows]


def montoir():
    """Each period's row, with our length and our tilt."""
    return [
        (row, pool.length_m(row["D_m"], row["m_kg_m2_s"], wind, air.density_kg_m3(15)), pool.tilt_deg(row["D_m"], wind))
        for row in _measured("trials-montoir-pool")
        for wind in [row["u9_m_s"]]
    ]


@trial("`pool`: LNG fires of 35 m at Montoir")
def montoir_page():
    found = montoir()
    longer = [100 * (row["observed_L_m"] / length - 1) for row, length, _ in found]
    error = math.sqrt(np.mean([(row["observed_tilt_deg"] - tilt) ** 2 for row, _, tilt in found]))
    rows = (
        [
            row["test"],
            row["u9_m_s"],
            f"{row['observed_L_m']:g} / {length:.0f}",
            f"{row['observed_tilt_deg']:g} / {tilt:.0f}",
        ]
        for row, length, tilt in found
    )
    return (
        f"From NIST's collection of experiments. The tilt is within {error:.1f}° rms. The measured flames are "
        f"{min(longer):.0f} to {max(longer):.0f} % longer than ours: `pool` warns of it for LNG.\n\n"
        + table(["Test", "Wind (m/s)", "Length, measured / ours (m)", "Tilt, measured / ours (°)"], rows)
    )


def jet_gauges():
    """Ours over measured at each gauge, by trial."""
    ratios = {}
    for row in _measured("trials-jet-fires"):
        given = {
            **_NATURAL_GAS,
            "rate": row["rate_kg_s"],
            "pressure": row["P_Pa"] / 1e5 - 1.01325,
            "temp_c": row["T_K"] - 273.15,
            "air_c": 7.85,
            "heat_mj": row["heat_MJ_kg"],
            "humidity": row["RH_pct"],
            "source_m": row["nozzle_z_m"],
        }
        shape = jet.compute(Values(by_name(jet.INPUTS), given))[0].shape
        flux = JetFlame(shape, shape.flames[0]).flux_at(np.array([[row["x_from_nozzle_m"], row["y_m"]]]), row["z_m"])
        ratios.setdefault(row["test"], []).append(flux[0] / row["observed_kW_m2"])
    return {name: np.array(own) for name, own in {**ratios, "All": np.concatenate([*ratios.values()])}.items()}


@trial("`jet`: horizontal fires of natural gas")
def jet_page():
    rows = (
        [
            name,
            len(own),
            f"{np.exp(np.log(own).mean()):.2f}",
            f"{100 * np.mean((own >= 0.5) & (own <= 2)):.0f} %",
            f"{own.min():.2f} to {own.max():.2f}",
        ]
        for name, own in jet_gauges().items()
    )
    return (
        "Flux at the gauges of Spadeadam (through NIST's collection) and of Johnson and others (1994), with 17 g/mol, "
        "γ = 1.3 and air at 281 K assumed. The rule for a horizontal jet was chosen on these same gauges, so they are "
        "no independent check of it.\n\n"
        + table(["Trial", "Gauges", "Ours / measured, geometric mean", "Within a factor of two", "Range"], rows)
    )
