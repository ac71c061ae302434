"""A zones layer read back, rings or whole zones alike, as the whole zones of each phenomenon."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import rings, shapes
from ..geometry.crs import Crs
from ..geometry.ground import metres_per_unit
from ..geometry.kinds import Geometry, Row
from ..geometry.layers import Layer
from ..geometry.overlay import SLIVER_M
from ..inputs.declarations import Input, Number
from ..inputs.thresholds import NAMED_LEVELS, Z_LEVELS
from ..messages.faults import Faults, InputError
from ..messages.log import Log
from ..messages.text import Text, natural_order, tr
from ..reading import plans
from ..reading.common_columns import EFFECT, KINETICS, PROBA
from ..reading.rows import Reader
from ..reading.versions import check_zones

BEYOND = 6  # the place of an extra threshold that lies in no band
_TEXTS = tuple(Input(name, Text("Name"), Text("Name")) for name in ("phenomenon", "name", "zone", "inputs"))
_INTENSITY = Number("intensity", Text("Intensity"), Text("Intensity"), low=1, high=5, from_low=True)
_ZONE_NAMES = {level.intensity: level.zone for level in (*Z_LEVELS, *NAMED_LEVELS)}


@dataclass
class ZoneSet:
    """`whole[p, i]` is where phenomenon p reaches intensity i or worse. `names[p]` names its own zones."""

    phenomena: list[Row]
    whole: np.ndarray
    names: list[dict[int, str]]
    crs: Crs | None
    metres_per_unit: float

    @property
    def sliver(self) -> float:
        return SLIVER_M / self.metres_per_unit

    def matching(self, **wanted: object) -> list[int]:
        return [i for i, phenomenon in enumerate(self.phenomena) if all(phenomenon[k] == v for k, v in wanted.items())]


def require_columns(layer: Layer, names: tuple[str, ...], what: str) -> Layer:
    """The layer with these columns in lower case, as some formats do not keep them."""
    if layer.crs is None:  # an empty GeoJSON file keeps neither its columns nor its CRS
        layer.require_features()
    found = {column.lower(): column for column in layer.columns}
    if missing := [name for name in names if name not in found]:
        raise InputError(
            tr(
                "{layer} is not a layer of {what}: it has no column {names}.",
                layer=layer.name,
                what=what,
                names=missing,
            )
        )
    if all(found[name] == name for name in names):
        return layer
    return replace(
        layer,
        fields=[replace(field, name=field.name.lower()) for field in layer.fields],
        rows=[{key.lower(): value for key, value in row.items()} for row in layer.rows],
    )


def checked_zones(layer: Layer, log: Log) -> ZoneSet:
    faults = Faults()
    zones = read_zones(layer, faults, log)
    faults.check()
    return zones


def read_zones(layer: Layer, faults: Faults, log: Log) -> ZoneSet:
    check_zones(layer)
    layer = plans.prepare(require_columns(layer, ("effect", "intensity"), tr("zones")), faults, log, fill=False)
    inputs = (*_TEXTS, EFFECT, PROBA, KINETICS, _INTENSITY)
    layer = replace(layer, fields=[f for f in layer.fields if f.name.lower() in {spec.name for spec in inputs}])
    reader = Reader(layer, inputs, Log())
    headers: dict[tuple[str, str], Row] = {}
    parts: dict[tuple[str, str], dict[int, list[Geometry]]] = defaultdict(lambda: defaultdict(list))
    names: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    is_area = shapely.get_dimensions(layer.geometries) == shapes.POLYGON
    for index, geometry in enumerate(log.step(0, 0.6).each(layer.geometries)):
        values, sound = reader.read(index, faults, lambda i, _: str(layer.rows[i].get("phenomenon") or layer.label(i)))
        name, zone = values.get("phenomenon") or layer.label(index), values.get("zone", "")
        if not sound:
            continue
        if "effect" not in values or not is_area[index] or ("intensity" not in values and not zone[:1].isdigit()):
            faults.add(name, tr("a zone needs an effect, an intensity and a polygon"))
            continue
        key, intensity = (name, values["effect"]), int(values.get("intensity", BEYOND))
        header = {
            "id": name,
            "effect": key[1],
            "proba": values.get("proba"),
            "kinetics": values.get("kinetics", "fast"),
            "inputs": values.get("inputs"),
        }
        first = headers.setdefault(key, {**header, "name": values.get("name")})
        if differing := [field for field, value in header.items() if first[field] != value]:
            faults.add(
                name,
                tr(
                    "rows share this id and effect, but differ in {names}: give each its own id, or the same inputs",
                    names=differing,
                ),
            )
        parts[key][intensity].append(geometry)
        if intensity not in names[key] or not zone[:1].isdigit():
            names[key][intensity] = zone or _ZONE_NAMES[intensity]

    keys = sorted(headers, key=lambda key: (natural_order(key[0]), key[1]))
    unit = metres_per_unit(layer.crs, layer.geometries)
    whole = np.full((len(keys), BEYOND + 1), None, dtype=object)
    for intensity in log.step(0.6, 1).each(range(1, BEYOND + 1)):
        whole[:, intensity] = whole[:, intensity - 1]
        drawn = [place for place, key in enumerate(keys) if intensity in parts[key]]
        own = np.empty(len(drawn), dtype=object)
        own[:] = [rings.joined(parts[keys[place]][intensity], SLIVER_M / unit) for place in drawn]
        whole[drawn, intensity] = rings.grown(whole[drawn, intensity - 1], own, SLIVER_M / unit)
    return ZoneSet([headers[key] for key in keys], whole, [names[key] for key in keys], layer.crs, unit)
