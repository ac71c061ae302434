"""Heavy gases: many releases at once, and a few beside degadisx."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import shapely
from checkout import ROOT
from scenes import CHANCE, Work, run, save

_PEERS = ROOT / "build" / "peer"
PEER_PYTHON = (
    _PEERS / "bin" / "python"
    if any(_PEERS.glob("lib/*/site-packages/degadisx"))
    else sys.executable
    if find_spec("degadisx")
    else None
)
_KINDS = (
    {"model": "toxic", "substance": "chlorine", "state": "liquefied"},
    {"model": "toxic", "substance": "ammonia", "state": "liquefied"},
    {"model": "flashfire", "fuel": "propane", "state": "liquefied"},
    {"model": "drift", "fuel": "methane", "state": "refrigerated"},
)


def releases(count: int) -> Work:
    """No two alike, as equal rows are computed once."""
    rows = (
        {"id": f"R{i}", **_KINDS[i % 4], "rate": CHANCE.uniform(0.1, 10), "release_s": CHANCE.uniform(30, 3600)}
        for i in range(count)
    )
    sources = save("releases", [(shapely.Point(CHANCE.uniform(0, 2000, 2)), row) for row in rows])
    return lambda feedback: run("zones", feedback, INPUT=sources)


def _compare(_: object) -> None:
    """Its table goes to the error stream, which the runner lets through."""
    from published_gases import PEER_CASES, PEER_M, beside_peer_m

    if not PEER_PYTHON:
        return
    command = [str(PEER_PYTHON), str(Path(__file__).with_name("peer_degadis.py"))]
    output = subprocess.run(command, input=json.dumps(PEER_CASES), check=True, stdout=subprocess.PIPE, text=True).stdout
    beside_peer_m(next(iter(PEER_CASES.values())))  # the peer's imports are not timed either
    for name, peer in json.loads(output.splitlines()[-1]).items():
        start = time.process_time()
        ours_m = beside_peer_m(PEER_CASES[name])
        seconds = time.process_time() - start
        is_recorded = abs(peer["distance_m"] / PEER_M[name] - 1) < 0.01
        print(
            f"- {name}: {ours_m:,.0f} m in {seconds:.3f} s; degadisx: {peer['distance_m']:,.0f} m in "
            f"{peer['seconds']:.2f} s (aim, faster: {'met' if seconds < peer['seconds'] else 'MISSED'})."
            + ("" if is_recorded else f" The validation page says {PEER_M[name]} m: mend tests/published_gases.py."),
            file=sys.stderr,
        )


SCENES = {
    "gases": ("1,000 releases of heavy gases, each in two weathers", 30, None, partial(releases, 1000)),
    "gases-peer": (
        "Peer: eight steady releases by degadisx and by us"
        if PEER_PYTHON
        else "Peer: NOT RUN, as degadisx is absent from build/peer",
        None,
        None,
        lambda: _compare,
    ),
}
