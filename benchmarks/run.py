"""Runs the benchmarks, each in a process of its own, and prints a Markdown table. Words pick them by name.

With PROFILE=1, each also prints where its time goes.
"""

from __future__ import annotations

import cProfile
import importlib
import json
import os
import pstats
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import checkout

checkout.start_qgis()

from qgis.core import QgsProcessingFeedback  # noqa: E402
from scenes import CADASTRE  # noqa: E402

SCENES = {
    name: scene
    for module in sorted(Path(__file__).parent.glob("scenes*.py"))
    for name, scene in importlib.import_module(module.stem).SCENES.items()
}


class Stopwatch(QgsProcessingFeedback):
    """It notes each time that the run could be cancelled."""

    def __init__(self) -> None:
        super().__init__(False)
        self.checks = [time.perf_counter()]

    def isCanceled(self) -> bool:
        self.checks.append(time.perf_counter())
        return False


def measure(name: str, report: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        work, profile = SCENES[name][3](), cProfile.Profile()
        Path("/proc/self/clear_refs").write_text("5")  # the peak of memory starts again from here
        watch = Stopwatch()
        profile.runcall(work, watch) if os.environ.get("PROFILE") else work(watch)
        checks = [*sorted(watch.checks), time.perf_counter()]
        peak_kb = int(re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0])
        report.write_text(
            json.dumps(
                {
                    "seconds": checks[-1] - checks[0],
                    "mb": peak_kb * 1.024e-3,
                    "deaf": max(b - a for a, b in zip(checks, checks[1:])),
                    "pdf_mb": sum(path.stat().st_size for path in Path().glob("*/maps.pdf")) / 1e6,
                }
            )
        )
        if os.environ.get("PROFILE"):
            pstats.Stats(profile, stream=sys.stderr).sort_stats("cumulative").print_stats(45)


def main(words: list[str]) -> None:
    found: dict[str, Any] = {}
    print("| Benchmark | Seconds | Peak MB | Aim |\n|---|--:|--:|---|")
    for name, (title, seconds, mb, _) in SCENES.items():
        if words and not any(re.search(word, name) for word in words):
            continue
        if name == "study" and not CADASTRE.exists():
            print(f"| {title} | | | skipped: the cadastre of ../shared is absent |")
            continue
        with tempfile.NamedTemporaryFile() as report:
            command = [sys.executable, __file__, "--one", name, report.name]
            if subprocess.run(command, check="native" not in name, stdout=subprocess.DEVNULL).returncode:
                print(f"| {title} | | | QGIS failed |")
                continue
            found[name] = result = json.loads(Path(report.name).read_text())
        aims = [
            f"{aim} {unit}: {'met' if result[key] <= aim else 'MISSED'}"
            for aim, unit, key in ((seconds, "s", "seconds"), (mb, "MB", "mb"))
            if aim
        ]
        print(
            f"| {title} | {result['seconds']:.2f} | {result['mb']:.0f} | {'; '.join(aims)} |",
            flush=True,
        )
    print()
    for ours, other, words_for in (
        ("radii", "radii-native", "Zones take {:.2f} times as long as native buffers (aim: 1 at most)."),
        ("radii-x10", "radii", "Ten times the sources take {:.1f} times as long (aim: 12 at most)."),
        ("hazard-native", "hazard-small", "Native buffers and union take {:.0f} times as long as hazard levels."),
    ):
        if ours in found and other in found:
            print("-", words_for.format(found[ours]["seconds"] / found[other]["seconds"]))
    if not words or "load" in words:
        script = (
            "import qgis.core, time, checkout; application = qgis.core.QgsApplication([], False); "
            "start = time.perf_counter(); "
            "plugin = checkout.load_package().classFactory(None); plugin.initProcessing(); "
            "print(time.perf_counter() - start)"
        )
        seconds_to_load = float(
            subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False).stdout
        )
        print(f"- Loading the plugin and its algorithms takes {seconds_to_load:.2f} s (aim: 0.2 at most).")
    if "flux-rectangle" in found:
        peer_command = [checkout.ROOT / "build/peer/bin/python", Path(__file__).with_name("peer_viewfactor.py")]
        peer = json.loads(
            subprocess.run(peer_command, check=True, capture_output=True, text=True).stdout.splitlines()[-1]
        )
        rate = 1e6 / found["flux-rectangle"]["seconds"]
        print(
            f"- Flux: {rate:,.0f} cells a second; pyviewfactor: {peer['rate']:,.0f} receivers a second, "
            "with a mean error of "
            f"{100 * peer['error']:.1f} %. That is {rate / peer['rate']:,.0f} times its rate (aim: 500 at least)."
        )
    if blocked := [result["deaf"] for name, result in found.items() if name.startswith("live")]:
        print(f"- While zones follow an edit, the window is blocked for {max(blocked):.2f} s at most (aim: 0.1).")
    if "study" in found:
        print(
            f"- The dossier's maps.pdf weighs {found['study']['pdf_mb']:.1f} MB (aim: under 30). Cancelling waits "
            f"{found['study']['deaf']:.1f} s at most (aim: 2)."
        )


if __name__ == "__main__":
    measure(sys.argv[2], Path(sys.argv[3])) if sys.argv[1:2] == ["--one"] else main(sys.argv[1:])
