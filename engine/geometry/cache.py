"""Results kept by the digest of their inputs, for any thread to reuse."""

from __future__ import annotations

import copy
import dataclasses
import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np
import shapely


class Cache:
    """Results whose sizes add up to `capacity` at most. The one that has gone unused the longest is dropped first.

    A result is copied on its way in and on its way out. GEOS prepares a geometry in place and callers edit rows,
    so two callers must never hold the same one.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._results: OrderedDict[str, Any] = OrderedDict()
        self._sizes: dict[str, int] = {}
        self._used = 0
        self._lock = threading.Lock()

    def __contains__(self, key: str) -> bool:
        return key in self._results

    def get(self, key: str) -> Any:
        """A copy of the result stored under a digest, or None."""
        with self._lock:
            if key not in self._results:
                return None
            self._results.move_to_end(key)
            return _private_copy(self._results[key])

    def put(self, key: str, result: object, size: int = 1) -> None:
        """Store a copy of a result under the digest of its inputs. `size` is in the unit of the capacity."""
        stored = _private_copy(result)
        with self._lock:
            self._used += size - self._sizes.get(key, 0)
            self._results[key], self._sizes[key] = stored, size
            while self._used > self.capacity:
                self._used -= self._sizes.pop(self._results.popitem(last=False)[0])


def _private_copy(value: Any) -> Any:
    """A deep copy of geometries, containers and mutable dataclasses. Anything else is shared, and must not change."""
    if isinstance(value, (shapely.Geometry, np.ndarray)):  # a geometry is rebuilt from its bytes, unprepared
        return copy.deepcopy(value)
    if isinstance(value, (list, tuple)):
        return type(value)(_private_copy(item) for item in value)
    if isinstance(value, dict):
        return {key: _private_copy(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value) and not isinstance(value, Hashable):  # a frozen dataclass is hashable
        return dataclasses.replace(value, **_private_copy(vars(value)))
    return value
