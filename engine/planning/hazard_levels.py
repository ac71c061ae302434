"""Decides the hazard level (aléa) of each place, and draws the slow-kinetics envelope and the study perimeter.

For each effect, the level depends on the highest intensity that reaches a place, and on the sum of the probability
classes that reach it with that intensity. The grid is `planning_rules.HAZARD_TABLE`; `levels_of_effect` applies it.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..geometry import overlay
from ..geometry.crs import Crs
from ..geometry.layers import Layer, Schema
from ..geometry.projection import ground_areas_m2
from ..geometry.type_aliases import Geometry, Row
from ..messages.errors import RowErrors
from ..messages.log import Log
from ..messages.remarks import Limitation
from ..messages.text import short_list, tr
from ..models.risk import planning_rules
from ..reading import published_plans, site_plans
from ..schemas import HAZARD, PERIMETER, SLOW
from ..zones import enlarged_zones
from ..zones.whole_zones import ZoneSet, accident_key, read_zones, require_columns
from . import level_regions

RANKS = {level: rank for rank, level in enumerate(planning_rules.LEVELS, 1)}
RankedAreas = dict[int, Geometry]  # by the rank of their level


@dataclass
class HazardLayers:
    """The hazard levels, the slow-kinetics envelope and the study perimeter."""

    levels: Layer
    slow: Layer
    perimeter: Layer


def counts_in_levels(phenomenon: Row) -> bool:
    """Whether a phenomenon takes part in the levels."""
    return phenomenon["kinetics"] == "fast" and phenomenon["effect"] in planning_rules.HAZARD_EFFECTS


def zones_with_classes(layer: Layer, log: Log) -> ZoneSet:
    """The zones, where every phenomenon that counts has a probability class."""
    errors = RowErrors()
    zones = read_zones(require_columns(layer, ("phenomenon",), tr("zones")), errors, log)
    for phenomenon in zones.phenomena:
        if counts_in_levels(phenomenon) and not phenomenon["proba"]:
            errors.add(phenomenon["id"], tr("proba is missing: a fast phenomenon needs a class, A to E"))
    errors.check()
    return zones


def report_left_out(zones: ZoneSet, log: Log) -> None:
    """Name the phenomena that get no hazard level."""
    if left_out := zones.matching(effect="projection"):
        log.info(
            tr(
                "Projections count in the perimeter, but not in the hazard levels: {names}",
                names=short_list(zones.phenomena[index]["id"] for index in left_out),
            )
        )
    levelled = {phenomenon["id"] for phenomenon in zones.phenomena if phenomenon["effect"] != "projection"}
    if alone := [name for index in left_out if (name := zones.phenomena[index]["id"]) not in levelled]:
        log.warn(
            Limitation(
                "{names}: their only effect is projections, which get no hazard level and no zoning. Their zones are "
                "dangerous all the same: print them beside this map.",
                "{names}: their only effect is projections, which get no hazard level and no zoning. Their "
                "zones are dangerous all the same.",
                names=short_list(alone),
            )
        )
    if not any(map(counts_in_levels, zones.phenomena)):
        log.warn(
            tr("The map of hazard levels is empty: only fast thermal, overpressure and toxic effects get a level.")
        )


def compute_hazard(zones: ZoneSet, log: Log) -> HazardLayers:
    """The levels of each effect and their synthesis, the slow-kinetics envelope and the perimeter."""
    levels = levels_layer(level_areas(zones, log.step(0, 0.8)), zones.crs)
    slow = level_regions.union_of_zones(
        zones.whole[zones.matching(kinetics="slow"), 4].tolist(), zones.sliver, log.step(0.8, 0.85)
    )
    perimeter = level_regions.union_of_zones(zones.whole[:, 5].tolist(), zones.sliver, log.step(0.85, 1))
    return HazardLayers(
        levels,
        _single_area_layer(SLOW, {"kinetics": "slow"}, slow, zones),
        _single_area_layer(PERIMETER, {"perimeter": "study"}, perimeter, zones),
    )


def level_areas(zones: ZoneSet, log: Log) -> dict[str, RankedAreas]:
    """The levels of each effect, and under "all" their synthesis."""
    effects = [effect for effect in planning_rules.HAZARD_EFFECTS if zones.matching(effect=effect, kinetics="fast")]
    found = {effect: levels_of_effect(zones, effect, step) for effect, step in log.step(0, 0.85).steps(effects)}
    return {**found, "all": synthesis(list(found.values()), zones.sliver)}


def synthesis(of_effects: list[RankedAreas], sliver: float) -> RankedAreas:
    """The highest level of any effect. `sliver` is a width in the units of the areas."""
    ranked = [(rank, area) for by_rank in of_effects for rank, area in by_rank.items()]
    if sum(map(bool, of_effects)) < 2:
        return dict(ranked)
    return overlay.partition([area for _, area in ranked], [rank for rank, _ in ranked], sliver)


def levels_layer(areas: dict[str, RankedAreas], crs: Crs | None) -> Layer:
    """The layer of `level_areas`, from the highest level of each effect."""
    effects = (*planning_rules.HAZARD_EFFECTS, "all")
    entries = [(effect, rank) for effect in effects for rank in sorted(areas.get(effect, {}), reverse=True)]
    rows = [{"effect": effect, "hazard": planning_rules.LEVELS[rank - 1]} for effect, rank in entries]
    return HAZARD.layer(rows, [areas[effect][rank] for effect, rank in entries], crs)


def weighted_zones(zones: ZoneSet, effect: str, log: Log) -> tuple[list[Geometry], list[int], list[int]]:
    """The zones that count in the levels of an effect, with their row in the grid and their weight in the sum."""
    grid, class_weights = planning_rules.hazard_grid(), planning_rules.weights()
    by_accident: dict[tuple[object, int], list[int]] = {}
    for index in zones.matching(effect=effect, kinetics="fast"):
        for intensity in {max(intensity, 2) for intensity in zones.names[index]} & set(grid):
            by_accident.setdefault((accident_key(zones.phenomena[index]), intensity), []).append(index)
    areas, grid_rows, weights = [], [], []
    for (_, intensity), indices in by_accident.items():
        own = zones.whole[indices, intensity].tolist()
        if len(own) > 1:
            own = [level_regions.union_of_zones(own, zones.sliver, Log(is_cancelled=log.is_cancelled))]
        areas.append(own[0])
        grid_rows.append(intensity - 2)
        weights.append(class_weights[zones.phenomena[indices[0]]["proba"]])
    return areas, grid_rows, weights


def levels_of_effect(zones: ZoneSet, effect: str, log: Log, window: Geometry = None) -> RankedAreas:
    """The levels of one effect: everywhere, or inside a box."""
    ranks = [[RANKS[level] for level in row] for row in planning_rules.hazard_grid().values()]
    level_table = level_regions.LevelTable(ranks, planning_rules.least_sums())
    return level_regions.areas_by_level(*weighted_zones(zones, effect, log), level_table, zones.sliver, log, window)


def _single_area_layer(schema: Schema, row: Row, area: Geometry, zones: ZoneSet) -> Layer:
    areas = [] if area is None else [area]
    return schema.layer([{**row, "area_m2": size} for size in ground_areas_m2(areas, zones.crs)], areas, zones.crs)


def read_levels(layer: Layer, log: Log) -> Layer:
    """A layer of hazard levels, checked."""
    errors = RowErrors()
    enlarged_zones.warn_if_marked(layer, log)
    is_enlarged = enlarged_zones.is_in(layer)
    layer = site_plans.prepare_layer(published_plans.read_published_levels(layer, errors, log), errors, log, fill=False)
    errors.check()
    return enlarged_zones.marked(layer, is_enlarged)
