"""Reference values, each with its origin and the way to get ours. The tests and the manual's page both read this."""

import json
import math
from dataclasses import dataclass
from enum import Enum
from importlib import import_module
from pathlib import Path

import shapely
from effectzones.engine.models.explosives import lethality
from effectzones.engine.models.gases import dispersion
from effectzones.engine.models.overpressure import attenuation, kingery, multienergy, room
from harness import distances, one, output, raster, rows, run, wall, walls


class Origin(Enum):
    """Where a reference value comes from: its word on the page, and what agreeing with it shows."""

    PUBLISHED = "published", "Printed in the publication named, and read there."
    INDEPENDENT = "independent", "Calculated by another method or another program. It checks our calculation."
    WORKED = (
        "worked by us",
        "Worked by us from the same formula or figures. It catches a slip in the code, and says nothing of the method.",
    )

    def __init__(self, word, meaning):
        self.word, self.meaning = word, meaning


PUBLISHED, INDEPENDENT, WORKED = Origin


@dataclass
class Case:
    """`compute` gives one value for each of `expected`, whose keys name them. None stands for "not reached"."""

    title: str
    expected: dict
    origins: dict
    compute: object
    absolute: float = 0
    relative: float = 0


CASES, TRIALS = {}, {}


def case(title, origin, expected, **tolerance):
    """`origin` is that of all the values, or a dict that gives each its own."""
    origins = origin if isinstance(origin, dict) else dict.fromkeys(expected, origin)
    if origins.keys() != expected.keys() or not all(isinstance(each, Origin) for each in origins.values()):
        raise ValueError(f"{title}: each value needs its origin")

    def register(compute):
        CASES[compute.__name__] = Case(title, expected, origins, compute, **tolerance)

    return register


def trial(title):
    """Measurements beside our results, good or bad. The function gives the section's text, in Markdown."""

    def register(compute):
        TRIALS[title] = compute
        return compute

    return register


def load_all():
    """Each `published_TOPIC.py` beside this file adds its own cases and trials."""
    for path in sorted(Path(__file__).parent.glob("published_*.py")):
        import_module(path.stem)


def cells(table, columns):
    return {f"{row}, {column}": value for row, values in table.items() for column, value in zip(columns, values)}


ZONES, MBAR, FLUX = ["Z1", "Z2", "Z3", "Z4", "Z5"], [20, 50, 140, 200], [3, 5, 8, 16, 20, 200]
EXPLOSIVES = {
    "1.1, 1,000 kg": ({"MASS_KG": 1000, "DIVISION": "1.1"}, [50, 80, 150, 220, 440]),
    "1.5, 500 kg worth twice TNT": ({"MASS_KG": 500, "DIVISION": "1.5", "TNT_FACTOR": 2}, [50, 80, 150, 220, 440]),
    "1.2, 1,000 kg of light articles": (
        {"MASS_KG": 1000, "DIVISION": "1.2", "ARTICLE_G": 749},
        [15, 90, 200, 300, 600],
    ),
    "1.2, 1,000 t of light articles": ({"MASS_KG": 1e6, "DIVISION": "1.2", "ARTICLE_G": 100}, [15, 90, 200, 600, 1200]),
    "1.2, 1,000 kg of heavy articles": (
        {"MASS_KG": 1000, "DIVISION": "1.2", "ARTICLE_G": 750},
        [25, 135, 300, 400, 800],
    ),
    "1.2, 1,000 t of heavy articles": (
        {"MASS_KG": 1e6, "DIVISION": "1.2", "ARTICLE_G": 750},
        [25, 135, 300, 750, 1500],
    ),
    "1.2, 50 kg, reduced": (
        {"MASS_KG": 50, "DIVISION": "1.2", "ARTICLE_G": 100, "REDUCED": True},
        [10, 60, 133.33, 200, 400],
    ),
    "1.3a, 1,000 kg": ({"MASS_KG": 1000, "DIVISION": "1.3a"}, [25, 35, 50, 65, None]),
    "1.3b, 1,000 kg": ({"MASS_KG": 1000, "DIVISION": "1.3b"}, [15, 20, 25, 32.5, None]),
    "1.4, 8 kg": ({"MASS_KG": 8, "DIVISION": "1.4"}, [None, 1, 10, 25, None]),
    "1.4, 8,000 kg": ({"MASS_KG": 8000, "DIVISION": "1.4"}, [None, 5, 10, 25, None]),
}
# The guide prints the fixed distances, and which zones a division lacks: P. The rest comes from its formulas: W.
_PRINTED = ("WWWWW", "WWWWW", "PPPPP", "PPPWW", "PPPPP", "PPPWW", "WWWWW", "WWWWP", "WWWWP", "PWPPP", "PPPPP")


@case(
    "Arrêté of 20 April 2007, in the DGA and Ineris guide: the zones of explosives (m)",
    cells({name: [PUBLISHED if c == "P" else WORKED for c in row] for name, row in zip(EXPLOSIVES, _PRINTED)}, ZONES),
    cells({name: values for name, (_, values) in EXPLOSIVES.items()}, ZONES),
    absolute=0.01,
)
def explosives():
    return [
        found.get(zone) for found in (distances("pyro", **given) for given, _ in EXPLOSIVES.values()) for zone in ZONES
    ]


def _from_side(side_m, depth_m, flame_m, wall_m=None):
    """The distances from the middle of the south side, at each of FLUX."""
    screen = {"WALLS": walls(wall((0, 0), (side_m, 0), height=wall_m))} if wall_m else {}
    found = run(
        "fire",
        INPUT=one(shapely.box(0, 0, side_m, depth_m)),
        FLAME_M=flame_m,
        THRESHOLDS="16;20;200",
        SIDES="memory:",
        **screen,
    )
    south = {row["threshold"]: row["walled_m"] for row in rows(found["SIDES"]) if row["azimuth"] == 180}
    return [south[threshold] for threshold in FLUX]


FIRES = {
    "18 × 14.7 m": (18, 70, 14.7),
    "70 × 14.7 m": (70, 18, 14.7),
    "17 × 21.1 m": (17, 17, 21.1),
    "18 × 14.7 m, 6 m wall": (18, 70, 14.7, 6),
    "70 × 14.7 m, 6 m wall": (70, 18, 14.7, 6),
}
_KW = [f"{threshold} kW/m²" for threshold in FLUX]
_NONE = [None] * 5


@case(
    "Socotec, Estimation des flux thermiques émis par un incendie: its two tables, by side × flame (m)",
    PUBLISHED,
    cells(
        dict(
            zip(
                FIRES,
                (
                    [24, 17, 12, 5, 3, None],
                    [42, 29, 19, 6, 3, None],
                    [26, 19, 12, 5, 3, None],
                    [13, *_NONE],
                    [26, *_NONE],
                ),
            )
        ),
        _KW,
    ),
    absolute=1,
)
def socotec_tables():
    return [value for fire in FIRES.values() for value in _from_side(*fire)]


@case(
    "The same fires by an independent ray cast (m)",
    INDEPENDENT,
    cells(
        dict(
            zip(
                FIRES,
                (
                    [23.22, 16.58, 11.32, 4.50, 2.75, None],
                    [41.90, 28.51, 18.05, 5.45, 2.96, None],
                    [25.87, 18.03, 11.93, 4.53, 2.75, None],
                    [13.10, *_NONE],
                    [26.49, *_NONE],
                ),
            )
        ),
        _KW,
    ),
    relative=0.01,
)
def ray_cast_distances():
    return [value for fire in FIRES.values() for value in _from_side(*fire)]


def _flux_at(footprint, flame_m, x, y, *screens):
    """The scene is moved so that the point is the centre of a cell."""

    def moved(geometry):
        return shapely.transform(geometry, lambda xy: xy - [x - 0.5, y - 0.5])

    more = {"WALLS": walls(*((moved(line), attributes) for line, attributes in screens))} if screens else {}
    values, xs, ys = raster(
        run("fire", INPUT=one(moved(footprint)), FLAME_M=flame_m, CELL_SIZE=1, RASTER="TEMPORARY_OUTPUT", **more)[
            "RASTER"
        ]
    )
    return float(values[(xs == 0.5) & (ys == 0.5)][0])


@case(
    "Flux by an independent ray cast (kW/m²)",
    INDEPENDENT,
    {"Middle of a 30 m courtyard": 9.65, "Off a corner": 4.74, "2 m behind a 4 m wall": 0, "15 m behind it": 3.32},
    relative=0.01,
)
def ray_cast_flux():
    shed, screen = shapely.box(0, 0, 70, 18), wall((10, -10), (60, -10), height=4)
    return [
        _flux_at(shapely.box(0, 0, 60, 60) - shapely.box(15, 15, 45, 45), 12, 30, 30),
        _flux_at(shed, 14.7, 80, -10),
        _flux_at(shed, 14.7, 35, -12, screen),
        _flux_at(shed, 14.7, 35, -25, screen),
    ]


def inputs(algorithm, source=None, **parameters):
    return json.loads(output(algorithm, INPUT=source or one(), **parameters)[0]["inputs"])


@case(
    "Thomas's flame height for the report's two fires (m); the report itself prints 0.875 of it",
    WORKED,
    {"70 × 18 m at 0.031 kg/m²/s": 16.8, "17 × 17 m at 0.060 kg/m²/s": 24.1},
    absolute=0.05,
)
def thomas():
    return [
        inputs("fire", one(shapely.box(0, 0, 70, 18)), BURN_RATE=0.031)["flame_m"],
        inputs("fire", one(shapely.box(0, 0, 17, 17)), MATERIAL="bois")["flame_m"],
    ]


@case(
    "Socotec, §3.1.4: the burning rate of its mixture (kg/m²/s)",
    PUBLISHED,
    {"500 t of food, 10 t of wood and 10 t of polyethylene": 0.031},
    absolute=0.00051,  # the mean is 0.0305, which the report rounds up
)
def socotec_mixture():
    mixture = "food: 500 t; wood: 10 t; polyethylene: 10 t"
    return [inputs("fire", one(shapely.box(0, 0, 70, 18)), MATERIAL=mixture)["burn_rate"]]


@case("Socotec, §3.2.4: equivalent diameters (m)", PUBLISHED, {"70 × 18 m": 18, "17 × 17 m": 17}, absolute=0.01)
def socotec_diameters():
    return [
        inputs("fire", one(shapely.box(0, 0, *size)), BURN_RATE=0.031)["equivalent_diameter_m"]
        for size in ((70, 18), (17, 17))
    ]


def _by_threshold(algorithm, thresholds, **parameters):
    found = output(algorithm, INPUT=one(), THRESHOLDS=";".join(map(str, thresholds)) + ";", **parameters)
    return [
        next((row["distance_m"] for row in found if row["threshold"] == threshold), None) for threshold in thresholds
    ]


def _in_mbar(thresholds, values):
    return {f"{threshold} mbar": value for threshold, value in zip(thresholds, values)}


@case(
    "Kingery-Bulmash: scaled distances from Swisdak's fit (m/kg^⅓)",
    WORKED,
    _in_mbar([*MBAR, 300, 430], [45.19, 23.41, 10.46, 8.11, 6.22, 5.02]),
    absolute=0.006,
)
def kingery_distances():
    return _by_threshold("tnt", [*MBAR, 300, 430], MASS_KG=1)


@case(
    "DGA and Ineris, §5.1.1: the rounded scaled distances of each overpressure, against Kingery-Bulmash (m/kg^⅓)",
    PUBLISHED,
    _in_mbar([20, 50, 80, 140, 200, 430], [44, 22, 15, 11, 8, 5]),
    relative=0.08,
)
def guide_distances():
    return _by_threshold("tnt", [20, 50, 80, 140, 200, 430], MASS_KG=1)


@case(
    "The `kingery-bulmash` Python package, another program on Swisdak's fits: 10 t of TNT at 500 m",
    INDEPENDENT,
    {"Incident (kPa)": 5.05496, "Reflected (kPa)": 10.24462, "Time of arrival (ms)": 1276.165},
    relative=1e-5,
)
def reflected_shock():
    shock = room.first_shock(10_000, 500)
    return [kingery.overpressure_mbar(500 / 10_000 ** (1 / 3)) / 10, shock.mbar / 10, shock.arrival_ms]


@case(
    "UN SaferGuard calculator, as quoted second-hand: 1,000 kg of TNT at 50 m",
    INDEPENDENT,
    {"Overpressure (kPa)": 43.18, "Impulse (Pa·s)": 592.6, "Duration (ms)": 37.85},
    relative=0.005,
)
def saferguard():
    return [kingery.overpressure_mbar(5) / 10, kingery.impulse_pa_s(1000, 50), kingery.duration_ms(1000, 50)]


@case(
    "GTDLI curve: its usual points, not checked against its text (m/kg^⅓)",
    WORKED,
    _in_mbar([20, 50, 140, 170, 200], [44, 22, 10.1, 8.9, 7.6]),
    absolute=1e-6,
)
def gtdli_distances():
    return _by_threshold("tnt", [20, 50, 140, 170, 200], ENERGY_J=4.69e6, CURVE="gtdli")


@case(
    "RFS I.2.d, annex 2: its table, whose 549 is a misprint for 539 (m)",
    cells({"1 t": [PUBLISHED] * 2, "10 t": [WORKED, PUBLISHED], "100 t": [PUBLISHED] * 2}, ["50 mbar", "100 mbar"]),
    cells({"1 t": [250, 135], "10 t": [539, 291], "100 t": [1160, 627]}, ["50 mbar", "100 mbar"]),
    absolute=0.5,
)
def rfs_table():
    return [value for mass in (1e3, 1e4, 1e5) for value in _by_threshold("tnt", [50, 100], MASS_KG=mass, CURVE="rfs")]


@case(
    "RFS I.2.d, annex 2: 15 g of picric acid (g of TNT)",
    PUBLISHED,
    {"By its c.u.p. of 100": 15.96, "By its name": 15.96},
    absolute=0.005,
)
def rfs_cup():
    return [
        1000 * inputs("tnt", MASS_KG=0.015, **given)["tnt_kg"] for given in ({"CUP": 100}, {"CUP_OF": "picric_acid"})
    ]


@case(
    "Safege, §4.1.2: the highest overpressure of each Multi-Energy strength, with P0 rounded to 1 bar (mbar)",
    PUBLISHED,
    {f"Strength {n}": mbar for n, mbar in enumerate((10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000), 1)},
    relative=0.014,
)
def multi_energy_plateaus():
    return [multienergy.MultiEnergy(strength).value(0) for strength in range(1, 11)]


@case(
    "Multi-Energy: scaled distance at 50 mbar, from Díaz Alonso's fits",
    WORKED,
    {"Strength 4": 1.31, "Strength 5": 2.39, "Strength 6": 5.10, "Strength 10": 5.20},
    absolute=0.006,
)
def multi_energy():
    return [distances("cloud", ENERGY_J=101_325, STRENGTH=strength)["SEI"] for strength in (4, 5, 6, 10)]


@case(
    "Multi-Energy: how much farther strength 7 reaches than 10, at most (%)",
    WORKED,
    {"At a regulatory threshold": 17},
    absolute=0.6,
)
def strength_seven():
    return [max(100 * (multienergy.MultiEnergy(7).reach(p) / multienergy.MultiEnergy(10).reach(p) - 1) for p in MBAR)]


@case(
    "Vessel burst by Ineris's factors: 10 m³ of air at 40 bar, so 10⁸ J (m)",
    WORKED,
    _in_mbar([*MBAR, 300], [k * 1e8 ** (1 / 3) for k in (0.22, 0.11, 0.05, 0.032, 0.028)]),
    absolute=1e-6,
)
def burst_ineris():
    return _by_threshold("burst", [*MBAR, 300], VOLUME_M3=10, BURST_BAR=40, CURVE="ineris")


@case(
    "Vessel burst: Ineris's factors against the default curve (%)",
    WORKED,
    {"Shortest": -14, "Longest": 11},
    absolute=0.6,
)
def burst_curves():
    ineris, default = (
        _by_threshold("burst", [*MBAR, 300], VOLUME_M3=10, BURST_BAR=40, CURVE=curve) for curve in ("ineris", None)
    )
    gaps = [100 * (a / b - 1) for a, b in zip(ineris, default)]
    return [min(gaps), max(gaps)]


@case("Fixed-roof tank, 20 m across and 10 m high (m)", WORKED, {"50 mbar": 77.2}, absolute=0.05)
def tank():
    return [distances("tank", DIAMETER=20, HEIGHT=10)["SEI"]]


def _bands(source, **parameters):
    return output("wallshadows", INPUT=source, WALLS=walls(wall((150, -100), (150, 100), height=10)), **parameters)


_FIRST_EXAMPLE = {
    "Wavelength (m)": (51, PUBLISHED),
    "Ratio": (5.1, PUBLISHED),
    "φ at the foot, to one decimal": (0.7, PUBLISHED),
    "φ at the foot": (0.69, WORKED),
    "Bands": (1, PUBLISHED),
    "φ of that band": (0.79, WORKED),
    "Its depth (m)": (10, PUBLISHED),
}


@case(
    "Ineris on walls, first example: 2,000 m³ of propane behind 10 m",
    {name: origin for name, (_, origin) in _FIRST_EXAMPLE.items()},
    {name: value for name, (value, _) in _FIRST_EXAMPLE.items()},
    absolute=0.0051,
)
def wall_example_1():
    found = _bands(one(model="cloud", fuel="propane", volume_m3=2000, strength=5))
    depth = found[0]["geometry"].intersection(shapely.LineString([(0, 0), (500, 0)])).length
    return [
        found[0]["wavelength"],
        found[0]["ratio"],
        round(attenuation.attenuation(51, 10, 0), 1),
        attenuation.attenuation(51, 10, 0),
        len(found),
        found[0]["phi"],
        depth,
    ]


@case("Ineris on walls, second example: 50 t of propane behind 10 m", PUBLISHED, {"Ratio": 34, "Bands": 0})
def wall_example_2():
    found = run(
        "wallshadows",
        INPUT=one(model="cloud", fuel="propane", mass_kg=50_000, strength=5),
        WALLS=walls(wall((150, -100), (150, 100), height=10)),
    )
    return [float(found.warnings.split("λ / H = ")[1].split(";")[0]), len(rows(found["OUTPUT"]))]


_RATIOS = {0.5: 5, 1.5: 4, 3: 2, 4.5: 1, 7.5: 0}


@case(
    "Ineris on walls, Table 3: the depth that is sheltered, in wall heights, at the middle of each class",
    PUBLISHED,
    {f"λ / H = {ratio}": heights for ratio, heights in _RATIOS.items()},
)
def wall_classes():
    return [len(attenuation.bands(10 * ratio, 10)) for ratio in _RATIOS]


@case(
    "Ineris's laws: φ by band for a 17 m wave behind 10 m",
    WORKED,
    {"1": 0.63, "2": 0.68, "3": 0.73, "4": 0.78, "5": None},
    absolute=0.005,
)
def wall_laws():
    phis = {row["band"]: row["phi"] for row in _bands(one(), WAVELENGTH=17)}
    return [phis.get(band) for band in range(1, 6)]


@case(
    "Two releases by the Gaussian formulas of Crowl and Louvar, not checked against their book (mg/m³)",
    WORKED,
    {"10 kg/s from 100 m, B, 3.5 m/s, at 1 km": 35.0, "10 kg puff on the ground, B, at 100 m": 885},
    relative=0.01,
)
def crowl_and_louvar():
    return [
        1e6 * dispersion.plume_kg_m3(10, 1000, ("B", 3.5), "rural", 100, 0),
        1e6 * dispersion.puff_kg_m3(10, 100, "B", 0, 0),
    ]


@case(
    "The same plume through `toxic`, and puff through `drift`: the distance to those concentrations (m)",
    WORKED,
    {"Plume": 1000, "Puff": 100},
    relative=0.01,
)
def toxic_distances():
    given = {"C_SELS": 1e6, "C_SEL": 1e6, "WEATHER": "B3.5", "TARGET_M": 0}
    return [
        distances("toxic", RATE=10, SOURCE_M=100, C_SEI=35, **given)["SEI"],
        # At 15 °C, 0.1 % of a gas of 20.93 g/mol is 885 mg/m³.
        inputs("drift", MASS_KG=10, MOLAR_MASS=20.93, LFL=0.100001, WEATHER="B3.5")["drift_m"],
    ]


@case(
    "DGA and Ineris, annex 3: probits at 200 kPa and 2,500 Pa·s, with 7,380 for its 7,280",
    WORKED,
    {"Lung": -0.864, "Head": 6.767, "Body": 2.634},
    absolute=0.001,
)
def probits():
    return [probit(200_000, 2500) for probit in (lethality.lung_probit, lethality.head_probit, lethality.body_probit)]


@case(
    "DGA and Ineris, annex 3: from a probit to a share; the guide reads a table of whole percents (%)",
    PUBLISHED,
    {"Probit 4.88": 46, "Probit just over 7.33": 100},
    absolute=0.8,
)
def probit_shares():
    return [lethality.percent(4.88), lethality.percent(7.331)]


@case(
    "DGA and Ineris, annex 3: the scaled impulse of 1 kPa·s on a body of 70 kg",
    PUBLISHED,
    {"Scaled impulse": 0.7673},
    absolute=0.00005,
)
def scaled_impulse():
    """Under a boundless pressure, only the impulse is left in the lung's probit."""
    return [1.3 / math.exp((5 - lethality.lung_probit(math.inf, 1000)) / 5.74)]


@case(
    "Pressure on the chest behind a shock at Mach 2, from the conservation laws for air (kPa)",
    INDEPENDENT,
    # Pressure × 4.5, density × 8 / 3, and the air at 1.25 times the speed of sound; reflected, × 15 in all.
    {"Lying": 350, "Standing": 641.67, "Against a wall": 1400},
    absolute=0.005,
)
def chest_pressures():
    return [lethality.chest_pressure_pa(350_000, posture) / 1000 for posture in ("lying", "standing", "wall")]
