"""Heavy gases, flash fires and toxic thresholds: reference values, field trials, and a peer."""

import csv
import math
from itertools import groupby
from statistics import geometric_mean

from effectzones.engine.inputs.declarations import Values, by_name
from effectzones.engine.models import MODELS
from effectzones.engine.models.gases import britter, clouds, dispersion, heavy
from effectzones.engine.models.source_terms import evaporation
from effectzones.engine.models.source_terms.liquid import Liquid
from effectzones.engine.models.substances import library
from harness import distances, shared
from published import INDEPENDENT, WORKED, case, inputs, trial
from reference_pages.wording import table

CHLORINE = {"1,800 s in D5": ("D5", 1800), "1,800 s in F5": ("F5", 1800), "60 s in F3": ("F3", 60)}
# 0.23 m³/s of liquid at 425.6 kg/m³; that molar mass gives the example's vapour, 1.76 kg/m³ at 111.7 K.
CCPS_LNG = {"RATE": 0.23 * 425.6, "MOLAR_MASS": 16.13, "BOILING_C": -161.45, "STATE": "refrigerated", "LFL": 5}
CCPS_LNG.update(AIR_C=24.85, WEATHER="D10.9")


def _chlorine_m():
    given = {"SUBSTANCE": "chlorine", "RATE": 10, "AIR_C": 5, "PPM_SEI": 20, "DISPERSION": "dense"}
    given.update(STATE="gas", EXPOSE_MIN=60)  # a plain concentration, whatever the time of passage
    return [distances("toxic", WEATHER=w, RELEASE_S=seconds, **given)["SEI"] for w, seconds in CHLORINE.values()]


@case(
    "10 kg/s of chlorine at 5 °C, to 20 ppm, as a heavy gas (m)",
    WORKED,
    dict(zip(CHLORINE, (2657, 4376, 1985))),
    relative=0.002,
)
def heavy_chlorine():
    return _chlorine_m()


@case(
    "The same by ALOHA 5.4.7, as others ran it: ours falls short (m)",
    INDEPENDENT,
    dict(zip(CHLORINE, (3100, 5000, 2100))),
    relative=0.15,
)
def aloha_chlorine():
    return _chlorine_m()


@case(
    "The LNG example of the CCPS guidelines, second-hand, to 5 %: Britter and McQuaid's plume, which `flashfire` "
    "prints as a check (m)",
    INDEPENDENT,
    {"0.23 m³/s of liquid, in 10.9 m/s": 367},
    relative=0.005,
)
def ccps_lng():
    return [inputs("flashfire", **CCPS_LNG)["check_m"]]


@case(
    "The same by the steady heavy-gas plume, which draws the zone and is half as long (m)",
    WORKED,
    {"`flashfire`": 190, "The drift of `drift`": 190},
    relative=0.02,
)
def ccps_lng_steady():
    return [distances("flashfire", **CCPS_LNG)["SELS"], inputs("drift", RELEASE_S=3600, **CCPS_LNG)["drift_m"]]


@case(
    "The flash fire of a puff of 10 t of propane (m)",
    WORKED,
    {"SELS": 379, "SEL": 379, "SEI": 1.1 * 379, "SEL of a passive puff": 7800},
    relative=0.005,
)
def propane_puff():
    given = {"FUEL": "propane", "STATE": "gas", "MASS_KG": 10_000, "RINGS": False}
    dense, passive = (distances("flashfire", DISPERSION=kind, **given) for kind in ("both", "passive"))
    return [*dense.values(), passive["SEL"]]


POOLS = {
    "Acetone, 1,000 kg on 10 m², 5 m/s": ("acetone", 1000, 10, 5, 0.0694, 137.3),
    "Toluene, 20 t on 200 m², 3 m/s": ("toluene", 20_000, 200, 3, 0.1131, 371.0),
    "Ammonia, 5 t on 50 m², 3 m/s": ("ammonia", 5000, 50, 3, 1.778, 1133),
}


@case(
    "Evaporation of a pool at 15 °C, without sun: its highest minute (kg/s), and its first hour (kg)",
    WORKED,
    {f"{name}: {what}": value for name, pool in POOLS.items() for what, value in zip(("minute", "hour"), pool[4:])},
    relative=0.02,
)
def pool_evaporation():
    found = []
    for name, mass_kg, area_m2, wind_m_s, *_ in POOLS.values():
        pool = evaporation.evaporate(Liquid(library.get(name)), mass_kg, area_m2, 288.15, 288.15, wind_m_s)
        found += [pool.highest_minute_kg_s, pool.mass_kg]
    return found


def compute(model, **given):
    """Without QGIS, for many rows or for a timing."""
    values = Values(by_name(MODELS[model].inputs), given)
    assert not MODELS[model].rules.check_row(values).errors
    return MODELS[model].compute(values, None)[0]


def rows(name):
    return list(csv.DictReader(shared(f"tables/trials-{name}.csv").read_text().splitlines()))


def score(ratios):
    """How many; their geometric mean; the share within a factor of two."""
    within = sum(0.5 <= ratio <= 2 for ratio in ratios) / len(ratios)
    return [len(ratios), f"{geometric_mean(ratios):.2f}", f"{100 * within:.0f} %"]


SCORES = ["Values", "Ours over measured, geometric mean", "Within a factor of two"]


def prairie_grass_ratios():
    found = {}
    for row in rows("prairie-grass"):
        weather = row["class_from_L"], float(row["u10_derived_m_s"])
        ours = dispersion.plume_kg_m3(float(row["Q_g_s"]), float(row["x_m"]), weather, "rural", 0.46, 1.5)
        found.setdefault(weather[0], []).append(ours / float(row["observed_max_g_m3"]))
    return dict(sorted(found.items()))


@trial("Passive plume: Prairie Grass (Barad 1958)")
def prairie_grass():
    found = prairie_grass_ratios()
    found["All"] = [ratio for ratios in found.values() for ratio in ratios]
    return (
        "The highest concentration on each arc, from 50 to 800 m, at 1.5 m above the ground, from a release at "
        "0.46 m, with the wind at 10 m. Under 1, we fall short.\n\n"
        + table(["Class", *SCORES], ([name, *score(ratios)] for name, ratios in found.items()))
    )


def _measured_m(points, percent):
    """The last crossing, on log-log axes; past the last arc, along the last two."""
    pairs = list(zip(points, points[1:]))
    (near, high), (far, low) = next((p for p in reversed(pairs) if p[0][1] >= percent), pairs[0])
    return near * (far / near) ** (math.log(percent / high) / math.log(low / high))


def lng_results():
    """For each trial: ours over measured on each arc; then the distance to 5 %, measured, ours, and by the curves."""
    found = {}
    for name, arcs in groupby(rows("lng-dispersion"), lambda row: row["trial"]):
        arcs = list(arcs)
        first, points = arcs[0], [(float(arc["x_m"]), float(arc["observed_pct"])) for arc in arcs]
        given = {
            "fuel": "methane",
            "state": "refrigerated",
            "lfl": 5,
            "weather": first["class_from_L"] + first["u10_m_s"],
        }
        columns = {"rate": "rate_kg_s", "release_s": "duration_s", "roughness": "z0_m", "air_c": "T_C"}
        given.update({key: float(first[column]) for key, column in columns.items()})
        outcome = compute("flashfire", **given)
        vapour = outcome.shape.cloud.vapour
        curves = britter.plume(vapour.volume_m3(given["rate"]), vapour.buoyancy_m_s2, float(first["u10_m_s"]))
        found[name] = (
            [outcome.shape.percent(x) / percent for x, percent in points],
            _measured_m(points, 5),
            outcome.reaches[0].distance_m,
            curves.distance_m(vapour.share(5 * outcome.shape.mg_m3_per_percent / 1e6)),
        )
    return found


@trial("LNG vapour: Burro, Coyote and Maplin Sands")
def lng():
    found = lng_results().values()
    return "\n\n".join(
        [
            "`flashfire` with each trial's rate, duration, weather, roughness and air, from a point, at sea level. The "
            "measured distance is interpolated between the arcs.",
            table(
                ["", *SCORES],
                [
                    ["Highest concentration on an arc", *score([ratio for each in found for ratio in each[0]])],
                    ["Distance to 5 %", *score([each[2] / each[1] for each in found])],
                    ["The same by Britter and McQuaid's plume", *score([each[3] / each[1] for each in found])],
                ],
            ),
            table(
                ["Distance to 5 % (m)", "Measured", "Ours", "Britter and McQuaid's plume"],
                ([name, *map(round, each[1:])] for name, each in lng_results().items()),
            ),
        ]
    )


def toxic_results():
    """(trial, distance, measured, ours, unit, remark)."""
    for row in rows("toxic"):
        wind = float(row["u_m_s"]) * (10 / float(row["z_wind_m"])) ** heavy.STABILITY[row["class"]][0]
        given = {"substance": {"Cl2": "chlorine", "NH3": "ammonia"}[row["gas"]], "state": "liquefied"}
        given.update(rate=float(row["rate_kg_s"]), release_s=float(row["duration_s"]), roughness=float(row["z0_m"]))
        given.update(weather=f"{row['class']}{wind:.2f}", air_c=float(row["T_K"]) - 273.15)
        mg_m3 = compute("toxic", **given).shape.curve.value(float(row["x_m"]))
        per_unit = (
            clouds.ppm_to_mg_m3(1, Values(by_name(MODELS["toxic"].inputs), given)) if row["unit"] == "ppm" else 1e6
        )
        yield row["trial"], int(row["x_m"]), float(row["observed"]), mg_m3 / per_unit, row["unit"], row["note"]


@trial("Liquefied toxic gases: Jack Rabbit II (chlorine) and Desert Tortoise (ammonia)")
def toxic():
    found = list(toxic_results())
    return "\n\n".join(
        [
            "`toxic` with each trial's rate, duration, weather, roughness and air, at sea level; the wind is raised to "
            "10 m by its class's power law. **Far downwind we fall well short.**",
            table(
                ["Trial", "Distance (m)", "Measured", "Ours", "Unit", "Ours over measured", "Remark"],
                ([n, x, f"{m:g}", f"{float(f'{o:.3g}'):g}", u, f"{o / m:.2f}", note] for n, x, m, o, u, note in found),
            ),
            table(SCORES, [score([each[3] / each[2] for each in found])]),
        ]
    )


_GASES = {
    "Chlorine, 10 kg/s, to 20 ppm": {"molar_mass": 70.9, "source_c": -34.0, "cp_j_kg_k": 480, "rate": 10, "ppm": 20},
    "Chlorine, 1 kg/s, to 110 ppm": {"molar_mass": 70.9, "source_c": -34.0, "cp_j_kg_k": 480, "rate": 1, "ppm": 110},
    "Propane, 10 kg/s, to 1.7 %": {"molar_mass": 44.1, "source_c": -42.1, "cp_j_kg_k": 1500, "rate": 10, "ppm": 17e3},
    "LNG, 100 kg/s, to 4.4 %": {"molar_mass": 16.04, "source_c": -161.5, "cp_j_kg_k": 2100, "rate": 100, "ppm": 44e3},
}
PEER_CASES = {f"{name}, {w}": {**gas, "weather": w} for name, gas in _GASES.items() for w in ("D5", "F3")}
PEER_M = dict(zip(PEER_CASES, (3761, 4687, 466, 464, 84, 135, 295, 556)))  # degadisx 0.1.4


def beside_peer_m(peer, kind="dense"):
    given = {name: peer[name] for name in ("molar_mass", "rate", "weather")}
    given.update(state="refrigerated", boiling_c=peer["source_c"], dispersion=kind)
    given.update(dict.fromkeys(("ppm_sels", "ppm_sel", "ppm_sei"), peer["ppm"]))
    return compute("toxic", **given).reaches[-1].distance_m


@trial("Heavy-gas plume beside another program: degadisx")
def degadisx():
    def line(name):
        dense_m, both_m = (beside_peer_m(PEER_CASES[name], kind) for kind in ("dense", "both"))
        return [name, PEER_M[name], round(dense_m), f"{dense_m / PEER_M[name]:.2f}", round(both_m)]

    return (
        "These are not measurements: degadisx 0.1.4 is a port of DEGADIS 2.1. Steady releases at their boiling point, "
        "in dry air at 15 °C, over a roughness of 0.03 m; degadisx has a source of 1 m in radius, no heat from the "
        "ground, and averages over 60 s. `make bench ONLY=gases-peer` runs it again, and says if a figure moved.\n\n"
        + table(["Distance (m)", "degadisx", "Ours, `dense`", "Ratio", "Ours, `both`"], map(line, PEER_CASES))
    )
