"""Runs the benchmarks, each in a process of its own, and prints a Markdown table. Patterns pick them by name.

Those in a module's SHARES are timed on the last release too, unless ALONE=1. PROFILE=1 shows where their time goes.
TURNS=1 runs each once.
"""

from __future__ import annotations

import compileall
import importlib
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import checkout
import measure

Result = dict[str, float]
RELEASE = "69ef6af"
_PATIENCE_S = 100  # for the release
_DEAF_S = 2.0
_CHECK_SHARE = 0.10  # of the processor time, for the checks of a result
_PEAK_MB = 1000
_TURNS, _SHORT_S = int(os.environ.get("TURNS", "3")), 8
_RATIOS = (
    ("radii", "radii-native", "Zones take {:.2f} times as long as native buffers (aim: 1.5 at most)."),
    ("radii-x10", "radii", "Ten times the sources take {:.1f} times as long (aim: 12 at most)."),
    ("fire-walls-200", "fire-walls-50", "Four times the walls take {:.1f} times as long (aim: 6 at most)."),
    ("fire-round-2000", "fire-round-500", "Four times the vertices take {:.1f} times as long (aim: 6 at most)."),
    ("pool-walls-100", "pool-walls-10", "Ten times the walls take a pool {:.1f} times as long (aim: 10 at most)."),
    ("study-again", "study-site", "A dossier's update takes {:.2f} of the time of the first (aim: a third)."),
    ("hazard-native", "hazard-small", "Native buffers and union take {:.0f} times as long as hazard levels."),
)


@dataclass(frozen=True)
class Benchmark:
    """A scene, and its aims: seconds, megabytes, and the most of the release's time."""

    module: str
    name: str
    title: str
    seconds: float | None
    mb: int
    share: float | None


def released_tree() -> Path | None:
    """None in a clone that lacks that commit."""
    tree = checkout.ROOT / "build" / f"release-{RELEASE}"
    if not (tree / "metadata.txt").exists():
        archive = subprocess.run(["git", "-C", checkout.ROOT, "archive", RELEASE], capture_output=True, check=False)
        if archive.returncode:
            return None
        tree.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", tree], input=archive.stdout, check=True)
    return tree


def benchmarks() -> list[Benchmark]:
    """Those of every `scenes*.py`."""
    found = []
    for path in sorted(Path(__file__).parent.glob("scenes*.py")):
        module = importlib.import_module(path.stem)
        shares = getattr(module, "SHARES", {})
        for name, (title, seconds, mb, _) in module.SCENES.items():
            found.append(Benchmark(path.stem, name, title, seconds, mb or _PEAK_MB, shares.get(name)))
    return found


def timed(benchmark: Benchmark, tree: Path, patience_s: float = 0) -> Result | None:
    """Its figures on one tree. None if it fails; an endless time if it outlasts that patience."""
    with tempfile.NamedTemporaryFile() as report:
        arguments = [benchmark.module, benchmark.name, report.name, str(tree), str(patience_s)]
        process = subprocess.run([sys.executable, measure.__file__, *arguments], check=False, stdout=subprocess.DEVNULL)
        if process.returncode == -signal.SIGALRM:
            return {"seconds": math.inf}
        return json.loads(Path(report.name).read_text() or "null")


def timed_in_turn(benchmark: Benchmark, release: Path | None) -> list[Result | None]:
    """Ours, then the release's if an aim is a share of it. A short run that has a peer is the best of a few turns."""
    trees = [(checkout.ROOT, 0)]
    if release and benchmark.share:
        trees.append((release, _PATIENCE_S))
    turns = [[timed(benchmark, *tree) for tree in trees]]
    has_peer = len(trees) > 1 or any(benchmark.name in ratio[:2] for ratio in _RATIOS)
    is_short = all(result and result["seconds"] < _SHORT_S for result in turns[0])
    if has_peer and is_short and not os.environ.get("PROFILE"):
        turns += [[timed(benchmark, *tree) for tree in trees] for _ in range(_TURNS - 1)]
    return [min(filter(None, own), key=lambda result: result["seconds"], default=None) for own in zip(*turns)]


def beside_release(result: Result, released: Result | None) -> tuple[str, str, float]:
    """The release's time and our share of it, as cells, and that share as a number."""
    if released is None:
        return "failed", "", math.inf
    if math.isinf(released["seconds"]):
        share = result["seconds"] / _PATIENCE_S
        return f"over {_PATIENCE_S}", f"under {share:.2f}", share
    share = result["seconds"] / released["seconds"]
    return f"{released['seconds']:.2f} (CPU {released['cpu']:.2f})", f"{share:.2f}", share


def row(benchmark: Benchmark, result: Result, released: list[Result | None]) -> str:
    """Its line of the table. The limits on memory and on the cost of checks are named only when they are passed."""
    aims = []
    if benchmark.seconds:
        aims.append((f"{benchmark.seconds} s", result["seconds"] <= benchmark.seconds))
    before = ratio = ""
    if released and benchmark.share:
        before, ratio, share = beside_release(result, released[0])
        aims.append((f"ratio {benchmark.share:.2f}", share <= benchmark.share))
    if result["mb"] > benchmark.mb:
        aims.append((f"{benchmark.mb} MB", False))
    if result["check_share"] >= 0.001:
        aims.append((f"checks {result['check_share']:.1%}", result["check_share"] < _CHECK_SHARE))
    verdicts = "; ".join(f"{words}: {'met' if is_met else 'missed'}" for words, is_met in aims)
    cancel = "" if "native" in benchmark.name else f"{result['deaf']:.1f}"
    times = f"{result['seconds']:.2f} | {result['cpu']:.2f} | {before} | {ratio}"
    return f"| {benchmark.title} | {times} | {result['mb']:.0f} | {cancel} | {verdicts} |"


def loading() -> str:
    script = (
        "import qgis.core, time, checkout; application = qgis.core.QgsApplication([], False); "
        "start = time.perf_counter(); "
        "plugin = checkout.load_package().classFactory(None); plugin.initProcessing(); "
        "print(time.perf_counter() - start)"
    )
    seconds = float(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False).stdout)
    return f"Loading the plugin and its algorithms takes {seconds:.2f} s (aim: 0.2 at most)."


def beside_pyviewfactor(seconds: float) -> str:
    command = [checkout.ROOT / "build/peer/bin/python", Path(__file__).with_name("peer_viewfactor.py")]
    peer = json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[-1])
    rate = 1e6 / seconds
    return (
        f"Flux: {rate:,.0f} cells a second; pyviewfactor: {peer['rate']:,.0f} receivers a second, with a mean error of "
        f"{100 * peer['error']:.1f} %. That is {rate / peer['rate']:,.0f} times its rate (aim: 500 at least)."
    )


def remarks(found: dict[str, Result], with_loading: bool) -> list[str]:
    said = [
        words.format(found[ours]["seconds"] / found[other]["seconds"])
        for ours, other, words in _RATIOS
        if ours in found and other in found
    ]
    if waits := {n: r["deaf"] for n, r in found.items() if "native" not in n}:
        slowest = max(waits, key=waits.__getitem__)
        said.append(f"Cancel waits {waits[slowest]:.1f} s at most, in `{slowest}` (aim: {_DEAF_S:.0f}).")
    if blocked := [result["deaf"] for name, result in found.items() if name.startswith("live")]:
        said.append(f"While zones follow an edit, the window is blocked for {max(blocked):.2f} s at most (aim: 0.1).")
    if "study" in found:
        said.append(f"The dossier's maps.pdf weighs {found['study']['pdf_mb']:.1f} MB (aim: under 30).")
    if "flux-rectangle" in found and (checkout.ROOT / "build/peer").exists():
        said.append(beside_pyviewfactor(found["flux-rectangle"]["seconds"]))
    return said + ([loading()] if with_loading else [])


def main(patterns: list[str]) -> None:
    checkout.start_qgis()
    found, release = {}, None if os.environ.get("ALONE") else released_tree()
    for tree in filter(None, (checkout.ROOT, release)):  # as Python does when an installed plugin first runs
        for folder in ("engine", "processing_provider", "plugin"):
            compileall.compile_dir(tree / folder, quiet=2)
    print("| Benchmark | Seconds | CPU | Release | Ratio | Peak MB | Cancel | Aim |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    for benchmark in benchmarks():
        if patterns and not any(re.search(pattern, benchmark.name) for pattern in patterns):
            continue
        result, *released = timed_in_turn(benchmark, release)
        if result is None:
            print(f"| {benchmark.title} | | | | | | | failed, or lacks the data of ../shared |", flush=True)
        else:
            found[benchmark.name] = result
            print(row(benchmark, result, released), flush=True)
    print("", *(f"- {line}" for line in remarks(found, not patterns or "load" in patterns)), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
