"""The maps of two annexes on explosives, which stand beside the regulatory zones: lethality and ground shock."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..geometry.layers import Layer
from ..geometry.rasters import Emitter, Raster, around, radial
from ..inputs.thresholds import Z_LEVELS
from ..messages.log import Log
from ..models import MODELS
from ..models.explosives import groundshock, pyro
from ..models.model import Curve, Outcome, reaches
from ..schemas import GROUND_SHOCK, LETHALITY
from ..sources.drawing import Drawing
from ..zones.by_products import covering
from ..zones.drawings import Drawings, draw_planned, plan


def lethality_contours(drawings: Drawings, as_rings: bool, log: Log) -> Layer:
    zones = drawings.layer(as_rings, log)
    return LETHALITY.layer([{**row, "lethality": row["threshold"]} for row in zones.rows], zones.geometries, zones.crs)


def regulatory_zones(drawings: Drawings, as_rings: bool, log: Log) -> Layer:
    """Z1 to Z5 of the same charges."""
    items = []
    for drawing in drawings.items:
        source, tnt_kg = drawing.phenomenon, drawing.shape.curve.tnt_kg
        found = reaches("overpressure", Z_LEVELS, pyro.mass_explosion_m(tnt_kg))
        outcome = Outcome("overpressure", pyro.BLAST, found, source.outcome.steps, pyro.shrunk(source.values, tnt_kg))
        items.append(plan(replace(source, model=MODELS["pyro"], outcome=outcome), drawing.surroundings))
    draw_planned(items, log.step(0, 0.5))
    return replace(drawings, items=items).layer(as_rings, log.step(0.5, 1))


def _frequency(drawing: Drawing[Any]) -> Curve:
    return groundshock.frequency_hz(drawing.phenomenon.values, drawing.shape.curve)


def ground_shock_zones(drawings: Drawings, log: Log) -> Layer:
    zones = drawings.layer(False, log)
    laws = {d.phenomenon.id: _frequency(d) for d in drawings.items}
    rows = [
        {**row, "velocity": row["threshold"], "frequency": laws[row["phenomenon"]].value(row["distance_m"])}
        for row in zones.rows
    ]
    return GROUND_SHOCK.layer(rows, zones.geometries, zones.crs)


def raster(drawings: Drawings, kind: str, cell_size: float | None) -> Raster:
    """`kind` is lethality, velocity or frequency. Where sources overlap, the highest value holds."""
    emitters = []
    for drawing in (drawing for drawing in drawings.items if drawing.reach_m):
        source, reach_m = drawing.phenomenon.geometry, drawing.reach_m
        curve = _frequency(drawing) if kind == "frequency" else drawing.shape.curve
        emitters.append(
            Emitter(drawing.phenomenon.plane, around(source, 1.2 * reach_m), radial(source, curve.value, reach_m))
        )
    return covering(kind, emitters, drawings, cell_size)
