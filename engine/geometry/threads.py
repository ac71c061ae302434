"""Sharing work among the processor's cores. numpy and GEOS let other threads run while they compute."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

WORKERS = min(4, os.cpu_count() or 1)
T = TypeVar("T")
R = TypeVar("R")


def in_parallel(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """The results, in order. No two items may share a prepared geometry."""
    with ThreadPoolExecutor(WORKERS) as pool:
        yield from pool.map(work, items)
