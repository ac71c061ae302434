"""Steady releases through degadisx, in the peers' environment: JSON cases in, a distance and a time for each out."""

from __future__ import annotations

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import degadisx

SOURCE_RADIUS_M, AVERAGING_S = 1.0, 60.0


def deck(case: dict[str, Any]) -> str:
    """Dry air at 15 °C over ground of 0.03 m, and no heat from the ground: what our model assumes."""
    source_k, fraction = case["source_c"] + 273.15, case["ppm"] / 1e6
    density = 101.325 * case["molar_mass"] / (8.314462 * source_k)
    rates = ((0, case["rate"]), (60230, case["rate"]), (60231, 0), (60232, 0))
    lines = [
        *["benchmark"] * 4,
        f"{case['weather'][1:]} 10 0.03",
        "ABCDEF".index(case["weather"][0]) + 1,
        f"0 {AVERAGING_S}",
        "1 0",
        "288.15 1 0 0",
        "0 288.15",
        "0 0",
        "0 0",
        "GAS",
        f"{case['molar_mass']} {source_k} {density}",
        f"{case['cp_j_kg_k']} 0",
        f"{2 * fraction} {fraction / 2} 0",
        fraction / 2,
        0,
        len(rates),
        *(f"{second} {rate} {SOURCE_RADIUS_M if rate else 0} 1 {source_k} 1" for second, rate in rates),
        "T",
    ]
    return "\n".join(map(str, lines)) + "\n"


def measure(case: dict[str, Any]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "case.inp").write_text(deck(case))
        start = time.process_time()
        distance_m = degadisx.run_steady(path)[0].distance_to(case["ppm"] / 1e6)
        return {"distance_m": distance_m, "seconds": time.process_time() - start}


if __name__ == "__main__":
    print(json.dumps({name: measure(case) for name, case in json.load(sys.stdin).items()}))
