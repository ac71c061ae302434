"""Makes the dossier of the example site through qgis_process: python demo.py FOLDER [PARCELS]."""

from __future__ import annotations

import csv
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import geopandas
import headless
import numpy as np
from checkout import ROOT

EXAMPLES = ROOT / "examples"
MAIN_FILES = {
    "maps.pdf": "the maps",
    "note.pdf": "the calculation note",
    "report.odt": "the report, to edit",
    "checks.odt": "the points to check",
    "map.html": "a page to find one's parcel",
    "study.qgz": "the project, for QGIS",
}


def on_cadastre(cadastre: Path, work: Path) -> dict[str, object]:
    """The site, moved onto one of the large parcels near the middle of a real cadastre."""
    parcels = geopandas.read_file(cadastre)
    is_mainland = parcels.to_crs(4326).total_bounds[1] > 41
    parcels = parcels.to_crs(2154 if is_mainland else parcels.estimate_utm_crs())
    centres = np.column_stack([parcels.centroid.x, parcels.centroid.y])
    near = np.argsort(np.hypot(*(centres - np.median(centres, axis=0)).T))[: len(centres) // 5 + 1]
    site = geopandas.read_file(EXAMPLES / "site.geojson").centroid[0]
    dx, dy = np.round(centres[near[parcels.area.to_numpy()[near].argmax()]] - [site.x, site.y])
    parameters: dict[str, object] = {
        "PARCELS": cadastre,
        "TABLE": work / "phenomena.csv",
        "CREDIT": f"site fictif ; cadastre : DGFiP ({cadastre.name})",
    }
    for name in ("sources", "walls", "site"):
        layer = geopandas.read_file(EXAMPLES / f"{name}.geojson")
        layer.set_geometry(layer.translate(dx, dy)).set_crs(parcels.crs, allow_override=True).to_file(
            work / f"{name}.gpkg"
        )
        parameters[name.upper()] = work / f"{name}.gpkg"
    header, *rows = csv.reader((EXAMPLES / "phenomena.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    for row in rows:
        for column, shift in ((header.index("X"), dx), (header.index("Y"), dy)):
            row[column] = row[column] and f"{float(row[column]) + shift:.0f}"
    with (work / "phenomena.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([header, *rows])
    return parameters


def on_own_cadastre() -> dict[str, object]:
    layers = {
        name.upper(): EXAMPLES / f"{name}.geojson" for name in ("sources", "walls", "site", "parcels", "buildings")
    }
    return {
        **layers,
        "TABLE": EXAMPLES / "phenomena.csv",
        "PEOPLE": "habitants",
        "POLYGONS": "buildings",
        "CREDIT": "site et cadastre fictifs",
    }


def make_dossier(parameters: dict[str, object], work: Path) -> str:
    """Run `study`, and show its progress. It gives the log, or stops with it if the run fails."""
    command, environment = headless.command("study", parameters), headless.environment(work)
    log, shown = b"", ""
    with subprocess.Popen(command, env=environment, cwd=work, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as run:
        while chunk := run.stdout.read1():
            log += chunk
            # qgis_process writes "0...10...20", and goes on at the start of a line after each warning.
            progress = b"".join(re.findall(rb"(?m)^[\d.]+", log.partition(b" - done.")[0])).decode()
            print(progress.removeprefix(shown), end="", flush=True)
            shown = progress
    print(" %")
    if run.returncode:
        sys.exit(log.decode(errors="replace"))
    return log.decode(errors="replace")


def summary(folder: Path, log: str) -> str:
    counts = re.findall(r"(?m)^(?:Rows read: \d+|\w+: \d[\d,]* of .* are touched\.)$", log)
    files = [f"  {name:<12} {content}" for name, content in MAIN_FILES.items() if (folder / name).exists()]
    return "\n".join([*counts, f"Warnings: {log.count('WARNING:')}", f"The dossier is in {folder}", *files])


def main(folder: Path, cadastre: Path | None) -> None:
    if cadastre and not cadastre.is_file():
        sys.exit(f"PARCELS: there is no file {cadastre}")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        parameters = on_cadastre(cadastre, work) if cadastre else on_own_cadastre()
        if (folder / "study.gpkg").exists():
            shutil.rmtree(folder)  # the last demo
        print("Making the dossier of a fictional site: zones, hazard levels, parcels, maps and report.", flush=True)
        log = make_dossier(
            {
                **parameters,
                "TITLE": "PPRT d'un site fictif (démonstration)",
                "PER_PHENOMENON": "true",
                "OUTPUT": folder,
            },
            work,
        )
    print(summary(folder, log))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve() if len(sys.argv) > 2 else None)
