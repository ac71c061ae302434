"""A dossier's study.gpkg, as it is compared with another."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import shapely

from ...geometry import overlay
from ...geometry.layers import Layer
from ...geometry.projection import Plane, as_array, make_valid
from ...geometry.type_aliases import Geometry, Row
from ...messages.errors import InputError
from ...messages.text import Text
from ...reading import site_plans
from ...reading.format_versions import check_version

ABOUT = "effectzones"
SETTING = "setting:"  # before the name of a parameter, among a dossier's facts
_ITEMS = ("equipment", "equipment_sources")
EQUIPMENT_TABLES = (*_ITEMS, "bunds", "congested", "events", "barriers", "substances", "overrides")
_INPUTS = ("phenomena", "walls", "site", "population", "roads", "neighbours", "regulatory_zoning", *EQUIPMENT_TABLES)
_NAMES = (*_INPUTS, "zones", "gravity", "perimeter", "envelopes", "exposed_parcels")
_PLACED = ("perimeter", "zones", "envelopes", "site")  # a hazard study stores no perimeter
_PARTS = ("", "_points", "_lines", "_polygons")
TABLES = (ABOUT, *(name + part for name in _NAMES for part in _PARTS))
_ROW_KEY = re.compile(r"fid|ez_fid(_\d+)?")  # a table gains one each time that it is copied to a GeoPackage
SAME_PLACE_M = 0.02  # a change of CRS moves a point by less


@dataclass
class StoredDossier:
    """Its facts by key, and its layers by name. `label` names it in a document."""

    label: str
    facts: Mapping[str, str]
    layers: dict[str, Layer]

    @classmethod
    def of(cls, label: str, tables: Mapping[str, Layer]) -> StoredDossier:
        """The dossier of those of `TABLES` that a file has. Raise InputError if it is no dossier."""
        facts = {row.get("key"): row.get("value") for row in tables[ABOUT].rows} if ABOUT in tables else {}
        needed = _PLACED if facts.get("public") == "true" else ("zones",)
        if "public" in facts:
            check_version(label, "study", facts.get("format_version"))
        if "public" not in facts or "envelopes" not in tables or not any(map(tables.get, needed)):
            raise InputError(Text("{file} is not the study.gpkg of a dossier, or it is damaged.", file=label))
        return cls.with_facts(label, {str(key): str(value) for key, value in facts.items()}, tables)

    @classmethod
    def with_facts(cls, label: str, facts: Mapping[str, str], tables: Mapping[str, Layer]) -> StoredDossier:
        """The dossier of tables that need no check, such as those about to be written."""
        layers = {}
        for name in _NAMES:
            parts = [tables[name + part] for part in _PARTS if name + part in tables]
            if parts:
                layers[name] = parts[0] if len(parts) == 1 else site_plans.concatenate_layers(name, parts)
        return cls(label, facts, layers)

    @property
    def is_public(self) -> bool:
        return self.facts["public"] == "true"

    def plane(self) -> Plane:
        """The plane on which it is measured."""
        return Plane.under(next(self.layers[name] for name in _PLACED if self.layers.get(name)))

    def on(self, plane: Plane) -> StoredDossier:
        """The dossier with its geometries on a plane. Its layers still name their own CRS."""
        layers = dict(self.layers)
        for name, layer in self.layers.items():
            if layer.crs is not None and len(layer.geometries):
                flat = make_valid(plane.flatten(layer.geometries, layer.crs))
                layers[name] = replace(layer, geometries=list(flat))
        return replace(self, layers=layers)

    def rows(self, name: str) -> list[tuple[Row, Geometry]]:
        """Each row of a layer with its geometry, or None. A layer that it lacks has no row."""
        layer = self.layers.get(name)
        return [] if layer is None else list(zip(layer.rows, layer.geometries or [None] * len(layer)))

    @property
    def site(self) -> Geometry:
        """The boundary, or None."""
        return next((geometry for _, geometry in self.rows("site")), None)


def whole_zones(rings: list[tuple[str, Geometry]]) -> dict[str, Geometry]:
    """Each zone with all those inside it, from named rings that run outwards."""
    found, whole = {}, None
    for name, ring in rings:
        whole = ring if whole is None else overlay.union(as_array([whole, ring]))
        found[name] = whole
    return found


def is_same_shape(first: Geometry, second: Geometry, within_m: float = SAME_PLACE_M) -> bool:
    """Whether each geometry lies within that distance of the other. Either may be None."""
    if first is None or second is None:
        return first is second
    if shapely.equals_exact(first, second, within_m):
        return True
    return bool(first.buffer(within_m).covers(second) and second.buffer(within_m).covers(first))


def is_same_table(before: StoredDossier, after: StoredDossier, name: str) -> bool:
    """Whether a table holds the same rows in both. An empty column counts for nothing."""
    old, new = before.rows(name), after.rows(name)
    if len(old) != len(new):
        return False
    for (old_row, old_shape), (new_row, new_shape) in zip(old, new):
        if filled(old_row) != filled(new_row) or not is_same_shape(old_shape, new_shape):
            return False
    return True


def filled(row: Row) -> Row:
    """The cells of a row that hold something, apart from its keys."""
    return {column: cell for column, cell in row.items() if cell not in (None, "") and not _ROW_KEY.fullmatch(column)}
