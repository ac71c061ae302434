"""The rasters of drawn phenomena: thermal flux, and overpressure behind walls."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import shapely

from ..fire.flames import Fire
from ..geometry.rasters import Emitter, Raster, radial
from ..models.overpressure.attenuation import MAX_FREE_FIELD_MBAR
from .drawings import Drawing, Drawings

_BORDER = 1.05


def flux_raster(drawings: Drawings, cell_size: float | None = None) -> Raster:
    # A raster goes beyond the zones, among walls that they could ignore.
    walls = drawings.fire_walls
    emitters = [_flux(d, d.fire.with_walls(walls.on(d.phenomenon.plane))) for d in drawings.items if d.fire]
    return Raster.covering("flux", "kW/m²", emitters, drawings.crs, cell_size)


def _flux(drawing: Drawing, fire: Fire) -> Emitter:
    west, south, east, north = fire.footprint.bounds

    def ceiling(points: np.ndarray) -> np.ndarray:
        outside = np.maximum(0, np.maximum([west, south] - points, points - [east, north]))
        return fire.ceiling(np.hypot(*outside.T))

    # Even a fire that walls contain shows some of the ground round it.
    reach_m = max(drawing.reaches[-1].distance_m, fire.flame.height_m / 2)
    field = partial(fire.flux_at, height_m=fire.flame.target_m)
    return Emitter(drawing.phenomenon.plane, around(fire.footprint, reach_m), field, ceiling)


def has_blast(drawing: Drawing) -> bool:
    outcome = drawing.phenomenon.outcome
    return outcome.effect == "overpressure" and outcome.curve is not None and any(r.distance_m for r in drawing.reaches)


def overpressure_raster(drawings: Drawings, cell_size: float | None = None) -> Raster:
    emitters = [_overpressure(drawing) for drawing in drawings.items if has_blast(drawing)]
    return Raster.covering("overpressure", "mbar", emitters, drawings.crs, cell_size)


def _overpressure(drawing: Drawing) -> Emitter:
    phenomenon = drawing.phenomenon
    reach_m = max(reach.distance_m for reach in drawing.reaches)
    free_field = radial(phenomenon.geometry, phenomenon.outcome.curve.value, reach_m)  # type: ignore[union-attr]
    # As bytes: GEOS prepares a geometry for point tests in place, which threads must not share.
    bands = [
        (phi, area.bounds, area.wkb) for shelter in drawing.shelters for phi, area in zip(shelter.phis, shelter.areas)
    ]

    def field(points: np.ndarray) -> np.ndarray:
        free, phi = free_field(points), np.ones(len(points))
        x, y = points.T
        for band_phi, (west, south, east, north), wkb in bands:
            near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north) & (phi > band_phi))
            if len(near):
                phi[near[shapely.contains_xy(shapely.from_wkb(wkb), x[near], y[near])]] = band_phi
        return np.where(free > MAX_FREE_FIELD_MBAR, free, phi * free)

    return Emitter(phenomenon.plane, around(phenomenon.geometry, reach_m), field)


def around(source: Any, reach_m: float) -> Any:
    """The box that a raster covers for a source."""
    return shapely.box(*(np.array(source.bounds) + _BORDER * reach_m * np.array([-1, -1, 1, 1])))
