"""Which source reaches which installation hard enough to start another accident."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ..fire.contours import reach_along
from ..fire.flames import Fire
from ..geometry import shapes
from ..geometry.ground import Crs, Plane, in_crs, meridians
from ..geometry.layers import Layer, Row
from ..geometry.outlines import outline
from ..inputs.thresholds import DOMINO as THRESHOLDS
from ..messages.faults import Faults
from ..messages.log import Log, grouped
from ..messages.text import Text, some, tr
from ..models.explosives import pyro
from ..models.quantities import DIAMETER, HEIGHT
from ..planning.stakes import name_of
from ..reading.rows import Reader
from ..schemas import DOMINO, refuse_result
from ..sources.phenomena import Phenomenon
from .drawings import Drawing, Drawings

_SAME_M = 0.01
_ALONG_M, _ACROSS_M = 0.25, 2.0  # the steps at which a target's outline and its inside are tried
_POINTS_AT_ONCE = 200
_DIAMETER = replace(DIAMETER, from_low=True)


@dataclass
class _Target:
    """`drawn` is as the user has it; `place` is the ground that it covers. Both are in the sources' CRS."""

    name: str
    drawn: Any
    place: Any
    height_m: float | None
    diameter_m: float | None = None


def domino(drawings: Drawings, layer: Layer | None, log: Log) -> Layer:
    """Without a layer of targets, the sources are each other's."""
    targets = _installations(drawings) if layer is None else _read_targets(layer, drawings.crs, log)
    if any(drawing.fire for drawing in drawings.items) and (unknown := [t.name for t in targets if not t.height_m]):
        log.info(tr("Targets without a height are looked at up to that of each flame: {names}", names=some(unknown)))
    planes: dict[Plane, tuple[Any, np.ndarray]] = {}
    rows, arrows, alike, remarks = [], [], [], list[tuple[str, Text]]()
    for drawing in log.each(drawings.items):
        phenomenon = drawing.phenomenon
        source, plane = phenomenon.geometry, phenomenon.plane
        if plane not in planes:
            places, drawn = (
                plane.flatten(own, drawings.crs) for own in ([t.place for t in targets], [t.drawn for t in targets])
            )
            planes[plane] = shapely.STRtree(places), drawn
        tree, drawn = planes[plane]
        for cause, zone in _causes(drawing):
            within_m = drawing.fire.farthest_m(cause["threshold"]) if drawing.fire else cause["reach_m"] * 1.0001
            for index in np.sort(tree.query(source, "dwithin", within_m)).tolist():
                target, place = targets[index], tree.geometries[index]
                if layer is None and target.name == phenomenon.id:
                    continue
                if _is_itself(phenomenon, target, drawn[index]):
                    alike.append(f"{phenomenon.id} = {target.name}")
                    continue
                reach_m = cause["reach_m"]
                if drawing.fire and not (zone is not None and zone.intersects(place)):
                    higher_m = _reach_over_height(drawing.fire, place, target.height_m, cause["threshold"])
                    if not higher_m:
                        remarks += [(phenomenon.id, text) for text in _unseen(drawing.fire, target, place, cause)]
                        continue
                    reach_m = max(reach_m, higher_m)
                rows.append(
                    {
                        "phenomenon": phenomenon.id,
                        "target": target.name,
                        **cause,
                        "reach_m": reach_m,
                        "distance_m": round(source.distance(place), 2),
                    }
                )
                arrows.append(plane.restore([shapely.multilinestrings([_arrow(source, place)])], drawings.crs)[0])
    for line in grouped(remarks):
        log.warn(line)
    if alike:
        log.info(tr("Drawn on the same ground, and so taken for one installation: {names}", names=some(alike, 30)))
    log.info(tr("Domino links found: {count}", count=len(rows)))
    return DOMINO.layer(rows, arrows, drawings.crs)


def _installations(drawings: Drawings) -> list[_Target]:
    """One for each id. A tank or a pool that is drawn as a point is reached at its edge."""
    parts: dict[str, list[_Target]] = {}
    for phenomenon in (drawing.phenomenon for drawing in drawings.items):
        place, taken = phenomenon.source, phenomenon.values.taken
        if diameter := taken.get("diameter"):
            disc = phenomenon.geometry if phenomenon.outcome.flame else _with_discs(phenomenon.geometry, diameter)
            place = phenomenon.plane.restore([disc], drawings.crs)[0]
        parts.setdefault(phenomenon.id, []).append(
            _Target(phenomenon.id, phenomenon.source, place, taken.get("height"), diameter)
        )
    return [
        _Target(
            name,
            shapely.union_all([part.drawn for part in own]),
            shapely.union_all([part.place for part in own]),
            max(part.height_m or 0 for part in own) if all(part.height_m for part in own) else None,
            max(part.diameter_m or 0 for part in own),
        )
        for name, own in parts.items()
    ]


def _read_targets(layer: Layer, crs: Crs | None, log: Log) -> list[_Target]:
    refuse_result(layer, Text("targets"))
    faults, doubts = Faults(), Faults()
    layer = shapes.prepare(layer, faults, log)
    diameters, heights = Reader(layer, [_DIAMETER], Log()), Reader(layer, [HEIGHT], Log())
    Reader.report([diameters, heights], log)
    targets, drawn = [], in_crs(layer, crs)
    for index, meridian in enumerate(meridians(layer).tolist()):
        place, plane = drawn[index], Plane(meridian)
        is_point = len(shapes.parts_of(place, shapes.POINT))
        if diameter := diameters.read(index, faults)[0].get("diameter") if is_point else None:
            place = plane.restore([_with_discs(plane.flatten([place], crs)[0], diameter)], crs)[0]
        height_m = heights.read(index, doubts)[0].get("height")
        targets.append(_Target(_name(layer, index), drawn[index], place, height_m, diameter))
    faults.check()
    if doubts:  # published buildings have 0 or 9999 for a height that is not known
        log.warn(
            tr(
                "{layer}: heights that cannot be read, and are taken as unknown: {count}",
                layer=layer.name,
                count=len(doubts),
            )
        )
    return targets


def _with_discs(geometry: Any, diameter: float) -> Any:
    return shapely.union_all([geometry, *(outline(p, diameter / 2) for p in shapes.parts_of(geometry, shapes.POINT))])


def _exposed_points(fire: Fire, place: Any, threshold: float) -> np.ndarray:
    """The places of a target that would reach the threshold without walls, at their worst height; the nearest first."""
    near = shapely.intersection(place, fire.footprint.envelope.buffer(fire.farthest_m(threshold)))
    west, south, east, north = near.bounds
    grid = np.stack(np.meshgrid(np.arange(west, east, _ACROSS_M), np.arange(south, north, _ACROSS_M)), -1).reshape(
        -1, 2
    )
    points = np.vstack(
        [
            shapely.get_coordinates(shapely.shortest_line(place, fire.footprint))[:1],
            shapely.get_coordinates(shapely.segmentize(near, _ALONG_M)),
            grid[shapely.contains_xy(near, *grid.T)],
        ]
    )
    points = points[fire.with_walls([]).highest_flux(points, fire.flame.height_m) >= threshold]
    return points[np.argsort(fire.distance(points), kind="stable")]


def _reach_over_height(fire: Fire, place: Any, height_m: float | None, threshold: float) -> float:
    """How far the threshold reaches towards a target, over its whole height; 0 if it does not reach the target."""
    top_m = height_m or fire.flame.height_m
    points = _exposed_points(fire, place, threshold)
    for start in range(0, len(points), _POINTS_AT_ONCE):
        tried = points[start : start + _POINTS_AT_ONCE]
        if len(hot := tried[fire.highest_flux(tried, top_m) >= threshold]):
            foot, tip = shapely.get_coordinates(shapely.shortest_line(fire.footprint, shapely.Point(hot[0])))
            heading = np.array([math.atan2(*(tip - foot)[::-1])])
            found = reach_along(fire.up_to(top_m), foot[None], heading, [threshold])[0, 0]
            return math.ceil(100 * max(found, math.dist(foot, tip), _SAME_M)) / 100
    return 0.0


def _unseen(fire: Fire, target: _Target, place: Any, cause: Row) -> list[Text]:
    """Walls hide the flame's sides from a tall target, but not its top."""
    if (target.height_m or 0) <= fire.flame.height_m or not len(_exposed_points(fire, place, cause["threshold"])):
        return []
    return [Text("{target} is higher than the flame, whose top does not radiate in this model", target=target.name)]


def _name(targets: Layer, index: int) -> str:
    row, name = targets.rows[index], name_of(targets, index)
    return str(row.get("name") or row.get("nom") or name) if name == targets.label(index) else name


def _is_itself(phenomenon: Phenomenon, target: _Target, flat: Any) -> bool:
    """A tank in the middle of its bund is not the bund."""
    diameter_m = phenomenon.values.taken.get("diameter")
    if diameter_m and target.diameter_m and diameter_m != target.diameter_m:
        return False
    return phenomenon.source.equals(target.drawn) or shapely.hausdorff_distance(phenomenon.geometry, flat) < _SAME_M


def _causes(drawing: Drawing) -> Iterator[tuple[Row, Any]]:
    """Each cause, with its zone where it is not a plain radius."""
    phenomenon = drawing.phenomenon
    for reach, zone in zip(drawing.reaches, drawing.zones):
        if zone is not None and reach.threshold and reach.threshold == THRESHOLDS.get(phenomenon.effect):
            cause = {
                "cause": phenomenon.effect,
                "threshold": reach.threshold,
                "unit": reach.unit,
                "reach_m": reach.distance_m,
            }
            yield cause, zone if drawing.fire else None
    if phenomenon.outcome.method is pyro.BLAST:
        mass_kg = pyro.donor_kg(phenomenon.values)
        for name, reach_m in zip(("detonation_blast", "detonation_projection"), pyro.detonation_m(mass_kg)):
            yield {"cause": name, "threshold": None, "unit": None, "reach_m": round(reach_m, 9)}, None


def _arrow(source: Any, target: Any) -> Any:
    """The shortest line; between the middles where the two touch."""
    for line in (shapely.shortest_line(source, target), shapely.shortest_line(source.centroid, target.centroid)):
        if line.length > _SAME_M:
            return line
    return shapely.LineString([(source.centroid.x - 1, source.centroid.y), source.centroid])
