"""The benchmarks of map.html. They time the writing; its weight and its opening in Chromium go to standard error."""

from __future__ import annotations

import statistics
import sys
from pathlib import Path

import browser
import numpy as np
import shapely
from effectzones.engine.messages.log import Log
from effectzones.processing_provider.dossier import webmap
from scenes import CADASTRE, CHANCE, Work, save
from studies import studied


def _phenomena(reach_m: float) -> str:
    rows = []
    for i in range(30):
        r = reach_m * (CHANCE.uniform(0.1, 0.7) if i else 1)
        effect = ("toxic", "thermal", "overpressure")[i % 3]
        row = {"id": f"PhD{i}", "effect": effect, "proba": "EEED"[i % 4], "sels": r / 4, "sel": r / 2, "sei": r}
        rows.append((shapely.Point(CHANCE.uniform(-200, 200, 2) if i else (0, 0)), row))
    return save("phenomena", rows)


def _town(side: int) -> dict[str, str]:
    """Parcels of 25 m with 16 uneven vertices, each with a house."""
    corners = 25.0 * (np.indices((side, side)).reshape(2, -1).T - side / 2)
    outline = shapely.get_coordinates(shapely.segmentize(shapely.box(0, 0, 24, 24), 6))[:-1]
    parcels = shapely.polygons(corners[:, None] + outline + CHANCE.uniform(-0.4, 0.4, (len(corners), 16, 2)))
    ids = [f"01999000A{chr(65 + i // 2000)}{i % 2000 + 1:04}" for i in range(len(corners))]
    return {
        "PARCELS": save("parcels", [(shape, {"id": name}) for shape, name in zip(parcels, ids)]),
        "BUILDINGS": save("buildings", [(shape, {}) for shape in shapely.box(*(corners + 6).T, *(corners + 16).T)]),
    }


def _report(path: Path, exposed: int, mb: float, seconds: float) -> None:
    weight = path.stat().st_size / 1e6
    print(f"- map.html, {exposed:,} exposed parcels: {weight:.1f} MB (aim: under {mb}).", file=sys.stderr)
    if not browser.PROGRAM:
        print("- Chromium is not installed, so the page was not opened.", file=sys.stderr)
        return
    with browser.Browser() as chromium:
        for name, screen in (("phone", browser.PHONE), ("desktop", browser.DESKTOP)):
            ready = statistics.median(chromium.open(path, screen) for _ in range(3))
            print(f"- At a {name}'s size it is ready in {ready:.2f} s (aim: {seconds} at most).", file=sys.stderr)


def _scene(reach_m: float, cadastre: dict[str, str], mb: float, seconds: float) -> Work:
    study, path = studied(INPUT=_phenomena(reach_m), PUBLIC=True, **cadastre), Path("map.html")
    webmap.write(path, study, "Benchmark", Log())
    _report(path, len(study.layers["exposed_parcels"]), mb, seconds)
    return lambda feedback: webmap.write(path, study, "Benchmark", Log(is_cancelled=feedback.isCanceled))


def real() -> Work:
    return _scene(1200, {"PARCELS": str(CADASTRE)}, 3, 1)


def town() -> Work:
    return _scene(3600, _town(200), 20, 5)


SCENES = {
    **({"webmap-real": ("map.html on the real cadastre", None, None, real)} if CADASTRE.exists() else {}),
    "webmap-town": ("map.html with 40,000 exposed parcels and their houses", None, None, town),
}
