"""Which source reaches which installation hard enough to start another accident."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from . import shapes
from .faults import Faults
from .ground import Crs, Plane, as_array, in_crs
from .layers import Layer, Row
from .log import Log
from .models import pyro
from .outlines import outline
from .phenomena import Phenomenon
from .schemas import DOMINO
from .stakes import name_of
from .text import tr
from .thresholds import DOMINO as THRESHOLDS
from .zones import Drawing, Drawings

_SAME_M = 0.01


def domino(drawings: Drawings, targets: Layer | None, log: Log) -> Layer:
    """Without `targets`, the sources are each other's targets."""
    if targets is None:
        parts: dict[str, list[Any]] = {}
        for drawing in drawings.items:
            parts.setdefault(drawing.phenomenon.id, []).append(_installation(drawing.phenomenon, drawings.crs))
        names, places = list(parts), as_array([shapely.union_all(own) for own in parts.values()])
    else:
        faults = Faults()
        targets = shapes.prepare(targets, faults, log)
        faults.check()
        names = [_name(targets, index) for index in range(len(targets))]
        places = in_crs(targets, drawings.crs)
    trees: dict[Plane, Any] = {}
    rows, arrows = [], []
    for drawing in log.each(drawings.items):
        phenomenon = drawing.phenomenon
        source, plane = phenomenon.geometry, phenomenon.plane
        if plane not in trees:
            trees[plane] = shapely.STRtree(plane.flatten(places, drawings.crs))
        for cause, zone in _causes(drawing):
            tree = trees[plane]
            hits = (
                tree.query(source, "dwithin", cause["reach_m"] * 1.0001)
                if zone is None
                else tree.query(zone, "intersects")
            )
            for index in np.sort(hits).tolist():
                target = tree.geometries[index]
                if (targets is None and names[index] == phenomenon.id) or _is_itself(
                    phenomenon.source, places[index], source, target
                ):
                    continue
                rows.append(
                    {
                        "phenomenon": phenomenon.id,
                        "target": names[index],
                        **cause,
                        "distance_m": round(source.distance(target), 2),
                    }
                )
                arrows.append(plane.restore([shapely.multilinestrings([_arrow(source, target)])], drawings.crs)[0])
    log.info(tr("Domino links found: {count}", count=len(rows)))
    return DOMINO.layer(rows, arrows, drawings.crs)


def _installation(phenomenon: Phenomenon, crs: Crs | None) -> Any:
    """A tank or a pool that is drawn as a point is reached at its edge."""
    diameter = phenomenon.values.taken.get("diameter")
    if not diameter or shapely.get_dimensions(phenomenon.source) > shapes.POINT:
        return phenomenon.source
    disc = phenomenon.geometry if phenomenon.outcome.flame else outline(phenomenon.geometry, diameter / 2)
    return phenomenon.plane.restore([disc], crs)[0]


def _name(targets: Layer, index: int) -> str:
    row, name = targets.rows[index], name_of(targets, index)
    return str(row.get("name") or row.get("nom") or name) if name == targets.label(index) else name


def _is_itself(source: Any, target: Any, flat_source: Any, flat_target: Any) -> bool:
    return source.equals(target) or shapely.hausdorff_distance(flat_source, flat_target) < _SAME_M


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
        mass_kg = max(phenomenon.outcome.tnt_kg or 0, phenomenon.values.given["mass_kg"])
        for name, reach_m in zip(("detonation_blast", "detonation_projection"), pyro.detonation_m(mass_kg)):
            yield {"cause": name, "threshold": None, "unit": None, "reach_m": round(reach_m, 9)}, None


def _arrow(source: Any, target: Any) -> Any:
    """The shortest line; between the middles where the two touch."""
    for line in (shapely.shortest_line(source, target), shapely.shortest_line(source.centroid, target.centroid)):
        if line.length > _SAME_M:
            return line
    return shapely.LineString([(source.centroid.x - 1, source.centroid.y), source.centroid])
