"""Reads a plan's zoning, with its own codes, labels and sectors: ours, CNIG's, COVADIS's or a planner's."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..geometry import overlay
from ..geometry.layers import Layer
from ..geometry.projection import ground_areas_m2, metres_per_unit
from ..geometry.shapes import POLYGON, area_of
from ..geometry.type_aliases import Geometry, Row
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log
from ..messages.text import fold, short_list, tr
from ..models.risk import cnig, plan_zones, planning_rules
from ..schemas import REGULATORY_ZONING, ZONING
from . import site_plans, zone_numbering
from .published_plans import ZONE_COLUMNS, cell_text, find_column

# The tables that hold a zoning in a CNIG file, a COVADIS delivery, a dossier or a site file, by their folded names.
TABLES = r"zonereglementaire(urba|foncier)|zone reg pprt|^(regulatory|plan) zoning$"

# Folded, and without spaces. A shapefile cuts a name to 10 characters.
_LABEL_COLUMNS = ("libellezonereglement", "libellezon", "libzonereg", "libelle", "label", "nom")
_CNIG_COLUMNS = ("typereglement", "typereglem", "cnigtype")
_COVADIS_COLUMNS = ("typeregstd", "typeregst", "typereg")

# The two standards share 01 to 04. COVADIS's 05 and 06 are sectors, where CNIG's are recommendations and the site.
_SHARED_TYPES = {"01": "b", "02": "B", "03": "r", "04": "R"}  # 02 is prescriptions: of B and b, the stricter
_CNIG_TYPES = {**_SHARED_TYPES, "05": "v", "06": "G"}
_CNIG_CODES = {zone_type: code for code, zone_type in _CNIG_TYPES.items()}
_COVADIS_TYPES = {**_SHARED_TYPES, "05": "delaissement", "06": "expropriation"}
_LAND_TYPES = {code: measure for measure, (_, code, _) in cnig.MEASURES.items()}
_TYPE_WORDS = {
    "prescriptions hors zone d alea": "b",
    "prescriptions": "B",
    "interdiction": "r",
    "interdiction stricte": "R",
    "recommandations": "v",
    "zones grisees": "G",
    "delaissement possible": "delaissement",
    "expropriation possible": "expropriation",
}
BANS = ("R", "r")
_NOTICED_OVERLAP_M2 = 1


@dataclass(frozen=True)
class _Feature:
    """What one feature says of itself. `cnig_type` is empty unless it gives a type that CNIG shares."""

    code: str
    zone_type: str
    label: str
    cnig_type: str


def zones_of(zoning: Layer) -> Layer:
    """The zones of a regulatory zoning, from the strictest."""
    return zoning.select([index for index, row in enumerate(zoning.rows) if not is_sector(row)])


def sectors_of(zoning: Layer) -> Layer:
    """The sectors of expropriation, then those of délaissement, of a regulatory zoning."""
    return zoning.select([index for index, row in enumerate(zoning.rows) if is_sector(row)])


def is_sector(row: Row) -> bool:
    """Whether a row of a regulatory zoning is a sector of land measures, which lies over the zones."""
    return row["zone_type"] in plan_zones.SECTOR_TYPES


def meaning(row: Row) -> str:
    """The plan's own label for a zone or a sector, or else the name of its type."""
    return row["label"] or str(plan_zones.TYPES.get(row["zone_type"], ""))


def raw_meaning(row: Row) -> str:
    """The name of a zone of a raw zoning. It tells of a land measure only if the row has one."""
    names = planning_rules.ZONE_NAMES if row["measure"] else plan_zones.ZONE_TYPES
    return str(names[row["zone"]])


def is_raw(layer: Layer) -> bool:
    """Whether a layer is a raw zoning, whose codes nobody has changed."""
    if not ZONING.fits(layer.columns) or find_column(layer, _LABEL_COLUMNS):
        return False
    return all(row["zone"] in planning_rules.ZONE_NAMES for row in layer.rows)


def has_zoning(layer: Layer) -> bool:
    """Whether the layer has a column of zoning codes. `zone` is a common name, so most of its codes must be ours."""
    column = find_column(layer, ZONE_COLUMNS)
    if not column:
        return False
    if fold(column).startswith("code") or find_column(layer, ("zonetype", *_CNIG_COLUMNS, *_COVADIS_COLUMNS)):
        return True
    known = sum(plan_zones.type_of_code(cell_text(row[column])) is not None for row in layer.rows)
    return 2 * known > len(layer) or not layer.rows


def read_zoning(layer: Layer, log: Log) -> Layer:
    """The layer as a `REGULATORY_ZONING`: one row for each code, from the strictest zone, then the sectors.

    Zones do not overlap each other, nor do sectors. One `InputError` lists every bad feature.
    """
    if not find_column(layer, ZONE_COLUMNS):
        raise InputError(
            tr(
                "{layer} is not a layer of {what}: it has no column {names}.",
                layer=layer.name,
                what=tr("zoning"),
                names="zone",
            )
        )
    errors = RowErrors()
    layer = site_plans.prepare_layer(layer, errors, log)
    for index in np.flatnonzero(shapely.get_dimensions(layer.geometries) != POLYGON):
        errors.add(layer.label(index), tr("a zone must be a polygon or a closed line"))
    reader, features = _FeatureReader(layer), []
    for index, row in enumerate(layer.rows):
        with errors.of(layer.label(index)):
            features.append(reader.read(row))
    errors.check()
    for warning in dict.fromkeys(reader.warnings):
        log.warn(tr("{name}: {detail}", name=layer.name, detail=warning))
    if features and all(feature.zone_type in plan_zones.SECTOR_TYPES for feature in features):
        raise InputError(
            tr(
                "{layer} holds the sectors of expropriation and délaissement, not the zones: choose the layer of "
                "the zoning.",
                layer=layer.name,
            )
        )
    features = _with_distinct_codes(features, layer.name, log)
    rows, areas = [], []
    for wants_sectors in (False, True):
        own = [i for i, one in enumerate(features) if (one.zone_type in plan_zones.SECTOR_TYPES) == wants_sectors]
        for row, area in _merge_by_code(layer.select(own), [features[index] for index in own], log):
            rows.append(row)
            areas.append(area)
    ranked = [f"{row['zone']} → {row['zone_type']}" for row in rows if row["zone"] != row["zone_type"]]
    if ranked:
        log.info(
            tr("{layer}: the zones are ranked as follows: {names}", layer=layer.name, names=short_list(ranked, 100))
        )
    return replace(REGULATORY_ZONING.layer(rows, areas, layer.crs), name=layer.name)


def _with_distinct_codes(features: list[_Feature], layer_name: str, log: Log) -> list[_Feature]:
    """Lists and counts go by code, so one code has one type. A sector's has no comma, which separates them."""
    types: dict[str, set[str]] = {}
    for feature in features:
        types.setdefault(feature.code, set()).add(feature.zone_type)
    found, renamed = [], []
    for feature in features:
        code, others = feature.code, types[feature.code] - {feature.zone_type}
        is_told_by_code = plan_zones.type_of_code(code) == feature.zone_type
        if feature.zone_type in plan_zones.SECTOR_TYPES:
            code = re.sub(r",\s+", "/", code)
            if others and not is_told_by_code:
                code = f"{cnig.MEASURES[feature.zone_type][0]} {code}"
        elif others - plan_zones.SECTOR_TYPES.keys() and not is_told_by_code:
            code = f"{code} ({feature.zone_type})"
        if code != feature.code:
            renamed.append(f"{feature.code} → {code}")
        found.append(replace(feature, code=code))
    if renamed:
        log.warn(
            tr(
                "{layer}: these codes could be taken for others, and are renamed: {names}. Give each its own code.",
                layer=layer_name,
                names=short_list(list(dict.fromkeys(renamed))),
            )
        )
    return found


class _FeatureReader:
    """Reads the code, the type and the label of a layer's rows."""

    def __init__(self, layer: Layer) -> None:
        self._name = layer.name
        self._code = str(find_column(layer, ZONE_COLUMNS))
        self._label = find_column(layer, _LABEL_COLUMNS)
        self._own_type = find_column(layer, ("zonetype",))
        self._origin = find_column(layer, ("layer",))
        self._standard_type = find_column(layer, (*_CNIG_COLUMNS, *_COVADIS_COLUMNS))
        self._is_covadis = not find_column(layer, _CNIG_COLUMNS)
        self.warnings: list[str] = []

    def read(self, row: Row) -> _Feature:
        code, label, own_type = (self._cell(row, column) for column in (self._code, self._label, self._own_type))
        by_code = plan_zones.type_of_code(code)
        declared, cnig_type = self._declared_type(row, by_code)
        sectors = [found for found in (declared, by_code, own_type) if found in plan_zones.SECTOR_TYPES]
        if by_code in plan_zones.SECTOR_TYPES and by_code != sectors[0]:
            self.warnings.append(
                tr(
                    "The code and the type of the sector {code} disagree. Its type is taken, “{measure}”: correct one.",
                    code=code,
                    measure=plan_zones.TYPES[sectors[0]],
                )
            )
        if sectors:
            return _Feature(code or cnig.MEASURES[sectors[0]][0], sectors[0], label, "")
        zone_type = by_code or (own_type if own_type in plan_zones.ZONE_TYPES else declared)
        if not zone_type:
            problem = tr("a code that starts with R, r, B, b, L, v or G is expected, or Ex or De for a sector")
            raise InputError(tr("{column} = “{value}”: {problem}", column=self._code, value=code, problem=problem))
        if declared in BANS and zone_type not in (*BANS, planning_rules.SITE_ZONE):
            self.warnings.append(
                tr("{code} is ranked as {zone}, since its type of regulation is a ban.", code=code, zone=declared)
            )
            zone_type = declared
        elif declared and declared not in BANS and zone_type in BANS:
            self.warnings.append(
                tr("{code} has the code of a ban, but not its type of regulation: correct one.", code=code)
            )
        elif declared == "v" and zone_type in ("B", "b"):
            self.warnings.append(
                tr("{code} has the code of prescriptions, but its type only recommends: correct one.", code=code)
            )
        if label.partition(";")[0].strip() in _names_of_other_types(zone_type):
            self.warnings.append(
                tr("{code} has the label of another type of zone, “{label}”: correct one.", code=code, label=label)
            )
        if self._is_covadis and zone_type in ("v", planning_rules.SITE_ZONE):
            cnig_type = ""  # COVADIS has no type for them, and CNIG has
        return _Feature(code or zone_type, zone_type, label, cnig_type)

    @staticmethod
    def _cell(row: Row, column: str | None) -> str:
        return cell_text(row[column]) if column else ""

    def _declared_type(self, row: Row, by_code: str | None) -> tuple[str, str]:
        """The type that a standard's column gives, and its CNIG code. Both are empty if it gives none."""
        given = self._cell(row, self._standard_type)
        if not given:
            return "", ""
        types = _COVADIS_TYPES if self._is_covadis else _CNIG_TYPES
        is_land_table = "zonereglementairefoncier" in fold(self._cell(row, self._origin) or self._name)
        if not self._is_covadis and (is_land_table or by_code in plan_zones.SECTOR_TYPES):
            types = _LAND_TYPES
        number, _, words = re.sub(r"^(\d*) ?", r"\1|", fold(given)).partition("|")
        if words in _TYPE_WORDS:  # words are the same in both standards, so they decide
            named = _TYPE_WORDS[words]
            return named, _CNIG_CODES.get(named, "")
        if number.zfill(2) in types:
            return types[number.zfill(2)], number.zfill(2)
        problem = tr("one of {options}", options=list(types))
        raise InputError(
            tr("{column} = “{value}”: {problem}", column=self._standard_type, value=given, problem=problem)
        )


def _names_of_other_types(zone_type: str) -> set[str]:
    """The labels of a draft. One stays on its zone when a planner changes the code."""
    names = [name for other, name in plan_zones.ZONE_TYPES.items() if other != zone_type]
    return {name.in_language(language) for name in names for language in ("en", "fr")}


def _merge_by_code(layer: Layer, features: list[_Feature], log: Log) -> list[tuple[Row, Geometry]]:
    """The row and the area of each code. Where they overlap the site holds, or else the strictest."""
    if not features:
        return []
    keys = [(feature.zone_type, feature.code) for feature in features]
    given = [area_of(geometry) for geometry in layer.geometries]
    in_order = zone_numbering.from_strictest(keys, _is_numbered_inward(features, given, layer.name, log))
    by_precedence = in_order[::-1]
    by_precedence.sort(key=lambda key: key[0] == planning_rules.SITE_ZONE)
    ranks = {key: rank for rank, key in enumerate(by_precedence, 1)}
    areas = overlay.partition(given, [ranks[key] for key in keys], overlay.SLIVER_M / metres_per_unit(layer.crs, given))
    sizes = dict(zip(areas, ground_areas_m2(list(areas.values()), layer.crs)))
    shared_m2 = round(sum(ground_areas_m2(given, layer.crs)) - sum(sizes.values()))
    if shared_m2 > _NOTICED_OVERLAP_M2:
        log.warn(
            tr(
                "{name}: zones overlap on {area} m², where the site or else the strictest holds.",
                name=layer.name,
                area=shared_m2,
            )
        )
    found = []
    for zone_type, code in in_order:
        rank = ranks[zone_type, code]
        if rank not in areas:
            log.warn(tr("{layer}: {code} lies wholly under others, and is left out.", layer=layer.name, code=code))
            continue
        own = [feature for feature, key in zip(features, keys) if key == (zone_type, code)]
        row = {
            "zone": code,
            "label": _label_of(own, layer.name, log),
            "zone_type": zone_type,
            "cnig_type": max(feature.cnig_type for feature in own) or None,
            "area_m2": sizes[rank],
        }
        found.append((row, areas[rank]))
    return found


def _is_numbered_inward(features: list[_Feature], areas: list[Geometry], layer_name: str, log: Log) -> bool:
    """A draft is numbered from the highest hazard levels, wherever they lie. It is known by its labels."""
    draft_labels = _names_of_other_types(planning_rules.SITE_ZONE)
    if any(feature.label.partition(";")[0].strip() in draft_labels for feature in features):
        return False
    by_key: dict[zone_numbering.Key, list[Geometry]] = {}
    for feature, area in zip(features, areas):
        if not area.is_empty:
            by_key.setdefault((feature.zone_type, feature.code), []).append(area)
    is_inward = zone_numbering.rises_inward(by_key)
    if is_inward:
        log.warn(
            tr(
                "{layer}: its numbers rise toward the site, so b2 is taken as stricter than b1, and so on in each "
                "letter. Check it against the plan's rules.",
                layer=layer_name,
            )
        )
    return is_inward


def _label_of(features: list[_Feature], layer_name: str, log: Log) -> str | None:
    labels = list(dict.fromkeys(feature.label for feature in features if feature.label))
    if len(labels) > 1:
        log.warn(
            tr(
                "{layer}: {code} has several labels, and only “{label}” is kept. Give each label a code of its own.",
                layer=layer_name,
                code=features[0].code,
                label=labels[0],
            )
        )
    return labels[0] if labels else None
