"""The maps of two annexes on explosives, which stand beside the regulatory zones: lethality and ground shock."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ..geometry.layers import Layer
from ..geometry.outlines import outline
from ..geometry.rasters import Emitter, Raster, radial
from ..inputs.thresholds import Z_LEVELS
from ..messages.log import Log
from ..models import MODELS
from ..models.curves import Scaled
from ..models.explosives import groundshock, pyro
from ..models.model import Curve, Outcome, reaches
from ..schemas import GROUND_SHOCK, LETHALITY
from ..sources.phenomena import Phenomenon
from ..zones.drawings import Drawing, Drawings
from ..zones.effect_rasters import around


def lethality_contours(drawings: Drawings, as_rings: bool, log: Log) -> Layer:
    zones = drawings.layer(as_rings, log)
    return LETHALITY.layer([{**row, "lethality": row["threshold"]} for row in zones.rows], zones.geometries, zones.crs)


def regulatory_zones(drawings: Drawings, as_rings: bool, log: Log) -> Layer:
    """Z1 to Z5 of the same charges."""
    items = []
    for drawing in drawings.items:
        source = drawing.phenomenon
        found = reaches(
            "overpressure", Z_LEVELS, [round(d, 9) for d in pyro.mass_explosion_m(source.outcome.tnt_kg or 0)]
        )
        phenomenon = replace(
            source, model=MODELS["pyro"], outcome=Outcome("overpressure", pyro.BLAST, found, source.outcome.steps)
        )
        warnings = pyro.shrunk(source.values, source.outcome.tnt_kg or 0)
        items.append(
            Drawing(phenomenon, found, warnings, [outline(source.geometry, reach.distance_m) for reach in found])
        )
    return replace(drawings, items=items).layer(as_rings, log)


def _frequency(phenomenon: Phenomenon) -> Curve:
    return groundshock.frequency_hz(phenomenon.values, cast("Scaled", phenomenon.outcome.curve))


def ground_shock_zones(drawings: Drawings, log: Log) -> Layer:
    zones = drawings.layer(False, log)
    laws = {d.phenomenon.id: _frequency(d.phenomenon) for d in drawings.items}
    rows = [
        {**row, "velocity": row["threshold"], "frequency": laws[row["phenomenon"]].value(row["distance_m"])}
        for row in zones.rows
    ]
    return GROUND_SHOCK.layer(rows, zones.geometries, zones.crs)


def raster(drawings: Drawings, kind: str, cell_size: float | None) -> Raster:
    """`kind` is lethality, velocity or frequency. Where sources overlap, the highest value holds."""
    emitters = []
    for drawing in drawings.items:
        phenomenon, reach_m = drawing.phenomenon, max(reach.distance_m for reach in drawing.reaches)
        curve: Curve | None = _frequency(phenomenon) if kind == "frequency" else phenomenon.outcome.curve
        if curve and reach_m:
            source = phenomenon.geometry
            emitters.append(
                Emitter(phenomenon.plane, around(source, 1.2 * reach_m), radial(source, curve.value, reach_m))
            )
    unit = {"lethality": "%", "velocity": "m/s", "frequency": "Hz"}[kind]
    return Raster.covering(kind, unit, emitters, drawings.crs, cell_size)
