"""Which source reaches which installation hard enough to start another accident."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.crs import Crs
from ..geometry.layers import Layer
from ..geometry.outlines import outline
from ..geometry.projection import Plane, in_crs, meridians
from ..geometry.type_aliases import Geometry, Row
from ..inputs.thresholds import DOSE_UNIT, UNITS
from ..inputs.zone_properties import FIREBALL, FLASH_FIRE, STEADY, heat_in_words
from ..messages.errors import RowErrors
from ..messages.log import Log, group_by_remark
from ..messages.text import Text, short_list, tr
from ..models.quantities import DIAMETER, HEIGHT
from ..reading import site_plans
from ..reading.row_reader import RowReader, feature_name
from ..schemas import CAUSES, DOMINO, refuse_result
from ..sources.effect_geometry import DominoCause, EffectGeometry
from ..sources.phenomena import Phenomenon
from .detonation import Detonation
from .zone_drawing import EffectGeometries

_SAME_M = 0.01
_SLIVER_SHARE = 1e-4  # of an area: what rounding leaves between a fire and its cells
_AT_THE_ITEM = ("bleve", "burst", "jet", "tank")  # other accidents of equipment may lie on a pool or a congested place
_HEAT_BY_UNIT = {UNITS["thermal"]: STEADY, DOSE_UNIT: FIREBALL}
_DIAMETER = replace(DIAMETER, from_low=True)


@dataclass
class _Target:
    """An installation in the sources' CRS: `drawn` is its geometry as given, and `place` the ground it covers."""

    name: str
    drawn: Geometry
    place: Geometry
    height_m: float | None
    diameter_m: float | None = None
    warehouse: str | None = None  # the one that it is a cell of


@dataclass
class _Link:
    """A source that reaches a target, whose `place` is on the source's plane."""

    phenomenon: Phenomenon
    target: str
    place: Geometry
    cause: DominoCause
    is_above: bool = False  # the target is outside the zone, and is reached higher up

    def row(self) -> Row:
        return {
            "phenomenon": self.phenomenon.id,
            "target": self.target,
            "cause": self.cause.name,
            "threshold": self.cause.threshold,
            "unit": self.cause.unit,
            "reach_m": self.cause.reach_m,
            "distance_m": round(self.phenomenon.geometry.distance(self.place), 2),
            "reached": "above" if self.is_above else "zone",
        }


def domino_links(effect_geometries: EffectGeometries, layer: Layer | None, log: Log) -> Layer:
    """The layer of links from each source to each target that it can set off.

    Without a `layer` of targets, the sources are each other's targets.
    """
    targets = _installations(effect_geometries) if layer is None else _read_targets(layer, effect_geometries.crs, log)
    crs, effects = effect_geometries.crs, effect_geometries.items
    unknown = [target.name for target in targets if not target.height_m]
    if unknown and any(effect.full_screening_height_m for effect in effects):
        log.info(
            tr("Targets without a height are looked at up to that of each flame: {names}", names=short_list(unknown))
        )
    planes: dict[Plane, tuple[Geometry, np.ndarray]] = {}
    links, same_ground, remarks = [], [], list[tuple[str, Text]]()
    detonations = {id(detonation.donor): detonation for detonation in effect_geometries.detonations}
    for effect_geometry in log.each(effects):
        phenomenon = effect_geometry.phenomenon
        source, plane = phenomenon.geometry, phenomenon.plane
        if plane not in planes:
            places = plane.flatten([target.place for target in targets], crs)
            planes[plane] = shapely.STRtree(places), plane.flatten([target.drawn for target in targets], crs)
        tree, drawn = planes[plane]
        for cause in effect_geometry.domino_causes():
            for index in np.sort(tree.query(source, "dwithin", cause.within_m)).tolist():
                target, place = targets[index], tree.geometries[index]
                if layer is None and _is_part_of(target, phenomenon):
                    continue
                if _is_same_installation(phenomenon, target, drawn[index]):
                    same_ground.append(f"{phenomenon.id} = {target.name}")
                    continue
                reach_m, warning = _reach(effect_geometry, cause, place, target.height_m)
                remarks += [(f"{phenomenon.id} → {target.name}", warning)] if warning else []
                if reach_m is None:
                    continue
                is_above = effect_geometry.has_computed_outlines and not effect_geometry.zone_touches(cause, place)
                is_above = is_above and phenomenon.effect == "thermal"
                links.append(_Link(phenomenon, target.name, place, replace(cause, reach_m=reach_m), is_above))
        if id(phenomenon) in detonations:
            detonation = detonations[id(phenomenon)]
            receivers = [(store.id, store.geometry) for store in detonation.stores]
            if layer is not None:
                near = _in_reach(detonation, tree)
                others = [i for i in near if not _is_same_installation(phenomenon, targets[i], drawn[i])]
                receivers = [(targets[i].name, tree.geometries[i]) for i in others]
            links += _detonation_links(detonation, receivers)
    for line in group_by_remark(remarks):
        log.warn(line)
    if same_ground:
        log.info(
            tr(
                "Drawn on the same ground, and so taken for one installation: {names}",
                names=short_list(same_ground, 30),
            )
        )
    unassessed = [effect.phenomenon.id for effect in effects if not effect.is_domino_assessed]
    if unassessed:
        log.warn(not_assessed(unassessed))
    log.info(tr("Domino links found: {count}", count=len(links)))
    return DOMINO.layer([link.row() for link in links], _arrows(links, crs), crs)


def _reach(
    effect_geometry: EffectGeometry[Any], cause: DominoCause, place: Geometry, height_m: float | None
) -> tuple[float | None, Text | None]:
    """How far a cause reaches towards a target. That may take a search where the outlines did."""
    find = partial(effect_geometry.domino_reach, cause, place, height_m)
    if not effect_geometry.has_computed_outlines:
        return find()
    return effect_geometry.remembered(("domino", cause, place.wkb, height_m), find)


def _arrows(links: list[_Link], crs: Crs | None) -> list[Geometry]:
    """The line of each link, in `crs`."""
    arrows: list[Geometry] = []
    for plane, own in groupby(links, lambda link: link.phenomenon.plane):
        lines = [[_arrow(link.phenomenon.geometry, link.place)] for link in own]
        arrows.extend(plane.restore(shapely.multilinestrings(lines), crs))
    return arrows


def _in_reach(detonation: Detonation, tree: shapely.STRtree) -> list[int]:
    places = [member.geometry for member in (detonation.donor, *detonation.stores)]
    return np.unique(tree.query(places, "dwithin", 1.0001 * max(detonation.reaches_m.values()))[1]).tolist()


def _detonation_links(detonation: Detonation, receivers: list[tuple[str, Geometry]]) -> list[_Link]:
    links = []
    for name, place in receivers:
        for cause in detonation.causes_at(place):
            reach_m = detonation.reaches_m[cause]
            links.append(_Link(detonation.donor, name, place, DominoCause(cause, None, None, reach_m, reach_m)))
    return links


def not_assessed(ids: Iterable[str]) -> str:
    """The warning for phenomena whose domino zone is not given."""
    return tr(
        "{ids}: domino effects are not assessed, as the SELS or Z2 is not given.",
        ids=short_list(dict.fromkeys(ids), 100),
    )


def cause_title(cause: str, links: Iterable[Row]) -> str:
    """The label of a cause, with the thermal thresholds of the `links` that have it. A fireball's is a dose."""
    if cause != "thermal":
        return str(CAUSES[cause])
    kinds = {_HEAT_BY_UNIT.get(link["unit"], FLASH_FIRE) for link in links if link["cause"] == cause}
    return f"{CAUSES[cause]}, {heat_in_words(2, kinds)}"


def _installations(effect_geometries: EffectGeometries) -> list[_Target]:
    """A target for each id, item of equipment or cell. A tank or a pool drawn as a point is reached at its edge."""
    phenomena = _once_for_each_cell([effect_geometry.phenomenon for effect_geometry in effect_geometries.items])
    placed = {phenomenon.parent for phenomenon in phenomena if phenomenon.model.name in _AT_THE_ITEM}
    parts: dict[str, list[_Target]] = {}
    for phenomenon in phenomena:
        if phenomenon.parent and phenomenon.parent in placed and phenomenon.model.name not in _AT_THE_ITEM:
            continue
        place, taken = phenomenon.source, phenomenon.values.taken
        diameter = taken.get("diameter")
        if diameter:
            disc = _with_discs(phenomenon.geometry, diameter)
            place = phenomenon.plane.restore([disc], effect_geometries.crs)[0]
        name = phenomenon.installation
        parts.setdefault(name, []).append(
            _Target(name, phenomenon.source, place, taken.get("height"), diameter, phenomenon.warehouse)
        )
    return [
        _Target(
            name,
            shapely.union_all([part.drawn for part in own]),
            shapely.union_all([part.place for part in own]),
            max(part.height_m or 0 for part in own) if all(part.height_m for part in own) else None,
            max(part.diameter_m or 0 for part in own),
            own[0].warehouse,
        )
        for name, own in parts.items()
    ]


def _once_for_each_cell(phenomena: list[Phenomenon]) -> list[Phenomenon]:
    """Without a warehouse's smoke and spread fires, where the fires of its cells already cover the same ground."""
    covered: dict[str, Geometry] = {}
    repeated = set()
    for fire in sorted(phenomena, key=lambda own: (own.effect != "thermal", own.source.area)):
        if fire.warehouse is None:
            continue
        ground = covered.get(fire.warehouse, shapely.Polygon())
        if _lies_on(fire.source, ground):
            repeated.add(id(fire))
        covered[fire.warehouse] = shapely.union_all([ground, fire.source])
    return [phenomenon for phenomenon in phenomena if id(phenomenon) not in repeated]


def _is_part_of(target: _Target, phenomenon: Phenomenon) -> bool:
    """Whether a target is the phenomenon's own installation, or a cell that already burns in it."""
    if target.name == phenomenon.installation:
        return True
    is_same_warehouse = target.warehouse is not None and target.warehouse == phenomenon.warehouse
    return is_same_warehouse and _lies_on(target.drawn, phenomenon.source)


def _lies_on(area: Geometry, ground: Geometry) -> bool:
    return bool(area.difference(ground).area < _SLIVER_SHARE * area.area)


def _read_targets(layer: Layer, crs: Crs | None, log: Log) -> list[_Target]:
    refuse_result(layer, Text("targets"))
    errors, height_errors = RowErrors(), RowErrors()
    layer = site_plans.prepare_layer(layer, errors, log)
    diameters, heights = RowReader(layer, [_DIAMETER], Log()), RowReader(layer, [HEIGHT], Log())
    RowReader.report([diameters, heights], log)
    targets, drawn = [], in_crs(layer, crs)
    for index, meridian in enumerate(meridians(layer).tolist()):
        place, plane = drawn[index], Plane(meridian)
        is_point = len(shapes.parts_of(place, shapes.POINT))
        diameter = diameters.read(index, errors)[0].get("diameter") if is_point else None
        if diameter:
            place = plane.restore([_with_discs(plane.flatten([place], crs)[0], diameter)], crs)[0]
        height_m = heights.read(index, height_errors)[0].get("height")
        targets.append(_Target(id_or_name(layer, index), drawn[index], place, height_m, diameter))
    errors.check()
    if height_errors:  # published buildings have 0 or 9999 for a height that is not known
        log.warn(
            tr(
                "{layer}: heights that cannot be read, and are taken as unknown: {count}",
                layer=layer.name,
                count=len(height_errors),
            )
        )
    return targets


def _with_discs(geometry: Geometry, diameter: float) -> Geometry:
    return shapely.union_all([geometry, *(outline(p, diameter / 2) for p in shapes.parts_of(geometry, shapes.POINT))])


def id_or_name(targets: Layer, index: int) -> str:
    """The id of a feature; else its name; else its layer and number."""
    row, name = targets.rows[index], feature_name(targets, index)
    return str(row.get("name") or row.get("nom") or name) if name == targets.label(index) else name


def _is_same_installation(phenomenon: Phenomenon, target: _Target, flat: Geometry) -> bool:
    """Whether a target has the source's geometry and diameter. A tank in the middle of its bund does not."""
    diameter_m = phenomenon.values.taken.get("diameter")
    if diameter_m and target.diameter_m and diameter_m != target.diameter_m:
        return False
    return phenomenon.source.equals(target.drawn) or shapely.hausdorff_distance(phenomenon.geometry, flat) < _SAME_M


def _arrow(source: Geometry, target: Geometry) -> Geometry:
    """The shortest line from a source to a target, or the line between their centres if they touch."""
    for line in (shapely.shortest_line(source, target), shapely.shortest_line(source.centroid, target.centroid)):
        if line.length > _SAME_M:
            return line
    return shapely.LineString([(source.centroid.x - 1, source.centroid.y), source.centroid])
