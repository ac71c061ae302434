"""What the map tool says of a place."""

from __future__ import annotations

import html
from typing import Any

import shapely
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ..engine import schemas
from ..engine.geometry.layers import Layer, Schema
from ..engine.inputs.thresholds import EFFECTS
from ..engine.messages.content import zone_title
from ..engine.messages.faults import InputError
from ..engine.messages.log import Log
from ..engine.messages.text import show, tr
from ..engine.models.risk.planning import LEVEL_NAMES
from ..engine.planning.explain import Verdict, explain, overall
from ..engine.planning.hazard import RANKS
from ..engine.zones.whole_zones import checked_zones
from ..processing_provider.reading.layers import read_layer
from ..processing_provider.reading.versions import check_package
from ..processing_provider.styles.colours import HAZARD
from ..processing_provider.writing.claims import source_of


def _text(value: object) -> str:
    return html.escape(show(value))


def _level(level: str | None) -> str:
    if level is None:
        return f"<b>{_text(tr('no level'))}</b>"
    return (
        f'<b style="background-color:{HAZARD[level]}; color:black">&nbsp;{level}&nbsp;</b> {_text(LEVEL_NAMES[level])}'
    )


def explanation(project: QgsProject, active: Any, point: Any, crs: Any) -> str:
    """From the active layer if it holds zones, else from the topmost that does; failing that, from hazard levels."""
    layers = [layer for layer in (active, *project.layerTreeRoot().layerOrder()) if isinstance(layer, QgsVectorLayer)]
    for schema in (schemas.ZONES, schemas.HAZARD):
        if layer := next((layer for layer in layers if schema.fits(layer.fields().names())), None):
            try:
                body = _from_layer(
                    project, layer, schema, QgsCoordinateTransform(crs, layer.crs(), project).transform(point)
                )
            except (InputError, QgsCsException) as error:
                body = f"<p>{_text(error).replace(chr(10), '<br>')}</p>"
            return f"{body}<p><i>{_text(tr('From the layer {layer}.', layer=layer.name()))}</i></p>"
    advice = tr("The project has no layer of zones or of hazard levels. Open the project of a dossier, or draw zones.")
    return f"<p>{_text(advice)}</p>"


def _from_layer(project: QgsProject, layer: QgsVectorLayer, schema: Schema, point: Any) -> str:
    if path := source_of(layer)[0]:
        check_package(path)
    request = QgsFeatureRequest().setFilterRect(QgsRectangle(point, point).buffered(1e-9))
    near: Layer = read_layer(layer, layer.name(), project.transformContext(), Log(), request=request)
    place = shapely.Point(point.x(), point.y())
    if schema is schemas.HAZARD:
        levels = [
            row["hazard"]
            for row, area in zip(near.rows, near.geometries)
            if row["hazard"] in RANKS and area.intersects(place)
        ]
        return (
            f"<h3>{_level(max(levels, key=RANKS.__getitem__, default=None))}</h3>"
            f"<p>{_text(tr('Without the zones of the phenomena, the reasons cannot be shown.'))}</p>"
        )
    verdicts = explain(checked_zones(near, Log()), place) if len(near) else []
    if not verdicts:
        return f"<p>{_text(tr('No phenomenon reaches this place.'))}</p>"
    unknown = any(verdict.lacks_class for verdict in verdicts)
    title = _text(tr("unknown: a probability class is missing")) if unknown else _level(overall(verdicts))
    return f"<h3>{tr('{name}: {detail}', name=_text(tr('Hazard level')), detail=title)}</h3>" + "".join(
        map(_effect, verdicts)
    )


def _effect(verdict: Verdict) -> str:
    rows = []
    for item in verdict.reaching:
        phenomenon = item.phenomenon
        weight = item.weight or (tr("slow") if phenomenon["kinetics"] == "slow" else "–")
        cells = (
            " – ".join(filter(None, (phenomenon["id"], phenomenon["name"]))),
            zone_title(item.zone),
            phenomenon["proba"],
            weight,
        )
        rows.append(
            "".join(f"<td>{'<b>' * bool(item.weight)}{_text(cell)}{'</b>' * bool(item.weight)}</td>" for cell in cells)
        )
    head = "".join(
        f'<th align="left">{_text(title)}</th>' for title in (tr("Phenomenon"), tr("Zone"), tr("Class"), tr("Weight"))
    )
    title = tr("{name}: {detail}", name=f"<b>{_text(EFFECTS[verdict.effect])}</b>", detail=_level(verdict.level))
    total = tr("Sum of the classes at the highest intensity: {total} (E = 1, D = 10, C = 100…).", total=verdict.total)
    return (
        f"<p>{title}</p>"
        f'<table width="100%" cellpadding="2"><tr>{head}</tr>{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'
        + (f"<p>{_text(total)}</p>" if verdict.total else "")
    )
