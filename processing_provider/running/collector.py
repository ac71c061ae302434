"""Python's collector of cycles, slowed while an algorithm runs.

Each of its full passes walks over all of QGIS's Python objects, and a run that reads a large table would start dozens.
"""

from __future__ import annotations

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RARELY = (50_000, 20, 100)
_lock = threading.Lock()
_earlier: list[tuple[int, ...]] = []  # for each run that is under way, the thresholds that it found


@contextmanager
def slowed() -> Iterator[None]:
    with _lock:
        _earlier.append(gc.get_threshold())
        gc.set_threshold(*_RARELY)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_earlier.pop())
