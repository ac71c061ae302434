"""Times one benchmark on one tree of the plugin: python measure.py MODULE NAME REPORT TREE PATIENCE."""

from __future__ import annotations

import cProfile
import gc
import importlib
import json
import os
import pstats
import re
import signal
import sys
import tempfile
import time
from pathlib import Path

import check_cost
import checkout
from qgis.core import QgsProcessingFeedback


class Stopwatch(QgsProcessingFeedback):
    """It notes each time that the run could be cancelled."""

    def __init__(self) -> None:
        super().__init__(False)
        self.checks = [time.perf_counter()]

    def isCanceled(self) -> bool:
        self.checks.append(time.perf_counter())
        return False


def measure(module: str, name: str, report: Path, tree: Path, patience_s: float) -> None:
    checkout.start_qgis(tree)
    scene = importlib.import_module(module).SCENES[name]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        work, profile = scene[3](), cProfile.Profile()
        Path("/proc/self/clear_refs").write_text("5")  # the peak of memory starts again from here
        signal.alarm(round(patience_s))
        if os.environ.get("PROFILE"):
            gc.disable()  # Python 3.11.2 crashes if it collects inside a generator that is being profiled
        watch, cpu_start = Stopwatch(), time.process_time()
        # Once the watch runs, as it imports the engine, which is part of a first run.
        check_seconds = check_cost.time_checks() if tree == checkout.ROOT else []
        profile.runcall(work, watch) if os.environ.get("PROFILE") else work(watch)
        checks = [*sorted(watch.checks), time.perf_counter()]
        cpu_s = time.process_time() - cpu_start
        signal.alarm(0)
        peak_kb = int(re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0])
        found = {
            "seconds": checks[-1] - checks[0],
            "cpu": cpu_s,
            "mb": peak_kb * 1.024e-3,
            "check_share": sum(check_seconds) / cpu_s,
            "deaf": max(b - a for a, b in zip(checks, checks[1:])),
            "pdf_mb": sum(path.stat().st_size for path in Path().glob("*/maps.pdf")) / 1e6,
        }
        report.write_text(json.dumps(found))
        if os.environ.get("PROFILE"):
            pstats.Stats(profile, stream=sys.stderr).sort_stats(
                os.environ["PROFILE"].replace("1", "cumulative")
            ).print_stats(45)


if __name__ == "__main__":
    measure(sys.argv[1], sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4]), float(sys.argv[5]))
