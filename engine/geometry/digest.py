"""A digest of content: equal inputs have the same one, whatever file, program or machine they come from."""

from __future__ import annotations

import dataclasses
import hashlib
import json
import numbers
from collections.abc import Mapping

import numpy as np
import shapely

from .crs import Crs
from .layers import Layer


def digest(*values: object) -> str:
    """The SHA-256, in hexadecimal, of numbers, texts, geometries, CRSs, layers, and lists, mappings and dataclasses.

    The order of a list counts. The order of a mapping does not, nor do its empty values, nor the type of a number.

    >>> digest({"mass_kg": 5, "id": "A", "name": None}) == digest({"id": "A", "mass_kg": 5.0})
    True
    """
    geometries: list[dict[str, object]] = []
    content = _canonical(values, geometries)
    if geometries:  # in one call, as a call has a fixed cost
        wkbs = shapely.to_wkb([own["geometry"] for own in geometries], byte_order=1, output_dimension=2)
        for own, wkb in zip(geometries, wkbs):
            own["geometry"] = wkb.hex().upper()
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode("ascii")).hexdigest()


def _canonical(value: object, geometries: list[dict[str, object]]) -> object:
    """The value as JSON. Each kind that JSON lacks is tagged, so that two kinds never give the same text.

    Its geometries are still to be encoded: their tags are added to `geometries`.
    """
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, (list, tuple)):
        return [_canonical(item, geometries) for item in value]
    if isinstance(value, shapely.Geometry):
        geometries.append({"geometry": value})
        return geometries[-1]
    if isinstance(value, (float, numbers.Real)):
        return float(value) + 0.0  # -0.0 becomes 0.0
    if isinstance(value, Mapping):
        return {"mapping": {str(key): _canonical(item, geometries) for key, item in value.items() if item is not None}}
    if isinstance(value, np.ndarray):
        return _canonical(value.tolist(), geometries)
    if isinstance(value, Crs):
        return {"crs": value.definition}
    if isinstance(value, Layer):  # its name and its features' ids say where it was stored, not what it holds
        return {"layer": _canonical([value.crs, value.rows, list(value.geometries), value.overrides], geometries)}
    if dataclasses.is_dataclass(value):
        return _canonical({field.name: getattr(value, field.name) for field in dataclasses.fields(value)}, geometries)
    return {type(value).__name__: repr(value)}  # a cell of a user's own column, such as a date
