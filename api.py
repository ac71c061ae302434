"""Effect Zones for notebooks and scripts: GeoDataFrames in and out, without QGIS.

Each function does what the algorithm of its name does, and its keywords are that algorithm's parameters in lower case.
Where the algorithm has several outputs, `output` names the one to return. Bad input raises `InputError`; remarks and
warnings go to the logger named `effectzones`.
"""

from __future__ import annotations

import logging
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .engine.geometry.layers import Layer
from .engine.geometry.rasters import Raster
from .engine.inputs.declarations import Input, read_setting
from .engine.messages.faults import InputError
from .engine.messages.log import Log
from .engine.messages.text import set_default_language, tr
from .engine.models import MODELS
from .engine.models.explosives import debris as _debris_model
from .engine.models.explosives import groundshock as _groundshock_model
from .engine.models.explosives import lethality as _lethality_model
from .engine.models.model import Model
from .engine.models.overpressure import attenuation
from .engine.models.risk import cnig as _cnig_model
from .engine.models.risk import targetrisk as _targetrisk_model
from .engine.models.risk.people import DWELLINGS, LAND_RATE, PEOPLE, PLUME_DEG, TRAFFIC
from .engine.planning import compare as _compare
from .engine.planning import delivery, six_maps
from .engine.planning import envelopes as _envelopes
from .engine.planning import gravity as _gravity
from .engine.planning import hazard as _hazard
from .engine.planning import siting as _siting
from .engine.planning import stakes as _stakes
from .engine.planning import zoning as _zoning
from .engine.planning.census import Counting
from .engine.reading import common_columns
from .engine.reading.tables.importing import import_table
from .engine.reading.tables.rose import RoseFile
from .engine.report import cnig_file, cnig_tables
from .engine.sources import settings
from .engine.sources.settings import Settings
from .engine.targets import annexes
from .engine.targets import debris as _debris
from .engine.targets import target_risk as _targetrisk
from .engine.zones import by_products
from .engine.zones import domino as _domino
from .engine.zones.drawings import Drawings, draw
from .engine.zones.shadow_layer import wall_shadows
from .engine.zones.wall_sizing import wall_heights
from .engine.zones.whole_zones import checked_zones
from .frames import PyprojCrs, to_frame, to_layer

Frame = Any  # a geopandas.GeoDataFrame; a pandas.DataFrame for a table

_logger = logging.getLogger("effectzones")
_LOG = Log(_logger.info, _logger.warning)


class Grid(NamedTuple):
    """A raster. `transform` is GDAL's: west, cell size, 0, north, 0, minus the cell size."""

    values: np.ndarray
    transform: tuple[float, ...]
    crs: Any
    unit: str


def set_language(code: str) -> None:
    """Messages in "en" or "fr". Stored values do not depend on it."""
    set_default_language(code)


def _optional(frame: Frame | None) -> Layer | None:
    return None if frame is None else to_layer(frame)


def _draw(
    phenomena: Frame, walls: Frame | None, model: Model | None, values: Mapping[str, Any], run: Settings
) -> Drawings:
    inputs = (*model.inputs, *common_columns.IDENTITY) if model else ()
    return draw(to_layer(phenomena, inputs, values), _optional(walls), run, _LOG, model)


def _pick(name: str, /, **outputs: Callable[[], Layer | Raster]) -> Any:
    if name not in outputs:
        raise ValueError(f"output must be one of {', '.join(outputs)}")
    result = outputs[name]()
    return to_frame(result) if isinstance(result, Layer) else _grid(result)


def _grid(raster: Raster) -> Grid:
    values = np.empty((raster.height, raster.width), dtype=np.float32)
    for column, row, block in raster.blocks(_LOG):
        values[row : row + block.shape[0], column : column + block.shape[1]] = block
    transform = (raster.west, raster.cell_size, 0.0, raster.north, 0.0, -raster.cell_size)
    return Grid(values, transform, getattr(raster.crs, "native", None), raster.unit)


def zones(
    phenomena: Frame,
    walls: Frame | None = None,
    *,
    rings: bool = True,
    thresholds: Any = None,
    round_up: float = 0,
    end_margin: float = 1,
) -> Frame:
    """The zones of phenomena whose `model` column says how to compute each."""
    return to_frame(_draw(phenomena, walls, None, {}, Settings(thresholds, round_up, end_margin)).layer(rings, _LOG))


def _of_model(model: Model) -> Callable[..., Frame]:
    def function(
        phenomena: Frame,
        walls: Frame | None = None,
        *,
        rings: bool = True,
        thresholds: Any = None,
        round_up: float = 0,
        end_margin: float = 1,
        **inputs: Any,
    ) -> Frame:
        return to_frame(
            _draw(phenomena, walls, model, inputs, Settings(thresholds, round_up, end_margin)).layer(rings, _LOG)
        )

    function.__name__ = function.__qualname__ = model.name
    function.__doc__ = f"{model.help.english}\n\nColumns, or keywords: {', '.join(spec.name for spec in model.inputs)}."
    return function


# radii, pyro, fire, tnt, cloud, burst, tank, drift, toxic, and any model to come.
globals().update({name: _of_model(model) for name, model in MODELS.items()})


def flux(
    phenomena: Frame,
    walls: Frame | None = None,
    *,
    cell_size: float | None = None,
    thresholds: Any = None,
    **inputs: Any,
) -> Grid:
    """The thermal flux, in kW/m²: the `RASTER` of `fire`; or of `fire`, `pool` and `jet`, as a `model` column says."""
    radiating = {name for name, model in MODELS.items() if model.shape.raster == "flux"}
    is_mixed = not inputs and {"fire"} != set(phenomena.get("model", ["fire"])) <= radiating
    drawings = _draw(phenomena, walls, None if is_mixed else MODELS["fire"], inputs, Settings(thresholds))
    return _grid(by_products.raster(drawings, "flux", cell_size))


def overpressure(
    phenomena: Frame,
    walls: Frame | None = None,
    *,
    cell_size: float | None = None,
    thresholds: Any = None,
    end_margin: float = 1,
) -> Grid:
    """The overpressure, in mbar, of phenomena that have a `model` column: the `RASTER` of their algorithms."""
    return _grid(
        by_products.raster(
            _draw(phenomena, walls, None, {}, Settings(thresholds, 0, end_margin)), "overpressure", cell_size
        )
    )


def sides(
    phenomena: Frame, walls: Frame | None = None, *, thresholds: Any = None, round_up: float = 0, **inputs: Any
) -> Frame:
    """The distance to each threshold from each side of fires: the `SIDES` of `fire`."""
    return to_frame(
        by_products.sides(_draw(phenomena, walls, MODELS["fire"], inputs, Settings(thresholds, round_up)), _LOG)
    )


def wallheight(
    phenomena: Frame, wall: Frame, site: Frame, walls: Frame | None = None, *, threshold: float = 3, **inputs: Any
) -> Frame:
    """For each fire, the lowest height of `wall` that keeps a threshold inside the site."""
    fires = to_layer(phenomena, MODELS["fire"].inputs, inputs)
    return to_frame(
        wall_heights(
            fires, to_layer(wall), to_layer(site), _optional(walls), read_setting(settings.THRESHOLD, threshold), _LOG
        )[0]
    )


def wallshadows(phenomena: Frame, walls: Frame, *, end_margin: float = 1, **inputs: Any) -> Frame:
    """The attenuation sectors behind blast walls. `wavelength` or `duration` may be given."""
    sources = to_layer(phenomena, attenuation.INPUTS, inputs)
    return to_frame(wall_shadows(sources, to_layer(walls), Settings(end_margin=end_margin), _LOG))


def importtable(
    table: str | os.PathLike[str],
    sources: Frame | None = None,
    *,
    crs: Any = None,
    sheet: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    source_field: str | None = None,
) -> Frame:
    """The phenomena of a CSV file or, with GDAL's Python bindings, of a workbook."""
    return to_frame(
        import_table(
            Path(table), _optional(sources), PyprojCrs(crs) if crs else None, _LOG, sheet, columns, source_field
        )
    )


def envelopes(zones: Frame, *, classes: str | Iterable[str] | None = None, rings: bool = True) -> Frame:
    """The envelopes by effect, kinetics and intensity, for classes such as "A-D"."""
    return to_frame(_envelopes.envelopes(checked_zones(to_layer(zones), _LOG), "".join(classes or ""), rings, _LOG))


def hazard(zones: Frame, *, output: str = "output") -> Frame:
    """The hazard levels; or "slow", or "perimeter"."""
    result = _hazard.hazard(_hazard.classed_zones(to_layer(zones), _LOG), _LOG)
    return _pick(output, output=lambda: result.levels, slow=lambda: result.slow, perimeter=lambda: result.perimeter)


def zoning(levels: Frame, site: Frame | None = None) -> Frame:
    """The raw zoning, from hazard levels."""
    return to_frame(_zoning.zoning(to_layer(levels), _optional(site), _LOG))


def sixmaps(zones: Frame) -> dict[str, Frame]:
    """The six maps of a hazard study, by the names of their layers, in the official projection of the place."""
    placed = six_maps.in_official_projection(six_maps.classed_zones(to_layer(zones), _LOG), _LOG)
    return {name: to_frame(layer) for name, layer in six_maps.by_name(six_maps.six_maps(placed, _LOG)).items()}


def cnig(
    zones: Frame,
    site: Frame | None = None,
    zoning: Frame | None = None,
    *,
    code: str,
    name: str,
    state: str,
    date: Any,
    url: str,
    owner: str = "",
    email: str = "",
    output: str | os.PathLike[str] | None = None,
) -> dict[str, Frame]:
    """The tables of a CNIG delivery, by their names without the plan's prefix.

    With GDAL's Python bindings, the GeoPackage is also written in the folder `output`.
    """
    procedure = _cnig_model.read_procedure(
        {"code": code, "name": name, "state": state, "date": date, "url": url, "owner": owner, "email": email}
    )
    plan = delivery.plan(_hazard.classed_zones(to_layer(zones), _LOG), _optional(site), _optional(zoning), _LOG)
    tables = cnig_tables.tables(plan, procedure)
    if output is not None:
        Path(output).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=output) as folder:
            staged = Path(folder) / cnig_file.name_of(procedure)
            cnig_file.write(staged, tables, procedure, _LOG)
            staged.replace(Path(output) / staged.name)
    return {table: to_frame(layer) for table, layer in tables.items()}


def stakes(areas: Frame, stakes: Frame, *, output: str = "output") -> Frame:
    """The stakes that zones, hazard levels or a zoning touch; or their "detail"."""
    touched, detail = _stakes.stakes(to_layer(areas), to_layer(stakes), _LOG)
    return _pick(output, output=lambda: touched, detail=lambda: detail)


def _with_figures(frame: Frame | None, figures: Mapping[Input, Any]) -> Layer | None:
    """Each figure is a column's name, a number, or one number for each row."""
    given = {spec.name: value for spec, value in figures.items() if value is not None}
    if frame is None:
        if given:
            raise InputError(tr("{names}: there is no layer to read this in.", names=list(given)))
        return None
    if missing := [value for value in given.values() if isinstance(value, str) and value not in frame]:
        raise InputError(tr("No column is named {names}. The columns are: {all}.", names=missing, all=list(frame)))
    return to_layer(frame, figures, {name: frame[v] if isinstance(v, str) else v for name, v in given.items()})


def gravity(
    zones: Frame,
    stakes: Frame | None,
    people: Any,
    site: Frame,
    *,
    polygons: str | None = None,
    new_site: bool = False,
    dwellings: Any = None,
    roads: Frame | None = None,
    traffic: Any = None,
    land_rate: float | None = None,
    plume_deg: float | None = None,
    output: str = "output",
) -> Frame:
    """Gravity and the MMR grid; or the "detail" of each count.

    `people`, `dwellings` and `traffic` are each a column's name, a number, one number for each row, or None.
    """
    layer = to_layer(zones)
    counting = Counting(
        _with_figures(roads, {TRAFFIC: traffic}),
        read_setting(LAND_RATE, land_rate),
        read_setting(PLUME_DEG, plume_deg),
        layer,
    )
    result, detail = _gravity.gravity_with_detail(
        checked_zones(layer, _LOG),
        _with_figures(stakes, {PEOPLE: people, DWELLINGS: dwellings}),
        to_layer(site),
        polygons,
        new_site,
        _LOG,
        counting,
        None if output == "detail" else 0,
    )
    return _pick(output, output=lambda: result, detail=lambda: detail)


def siting(
    zones: Frame,
    site: Frame,
    stakes: Frame | None = None,
    sources: Frame | None = None,
    *,
    rules: str,
    more_stakes: Iterable[Frame] = (),
    population: Frame | None = None,
    people: Any = None,
    polygons: str | None = None,
    dwellings: Any = None,
    roads: Frame | None = None,
    traffic: Any = None,
    land_rate: float | None = None,
    output: str = "output",
) -> Frame:
    """Each siting rule of a "warehouse" or of "explosives": met, breached or unchecked. Or the head "counts"."""
    result, counts = _siting.siting(
        checked_zones(to_layer(zones), _LOG),
        rules,
        to_layer(site),
        [to_layer(frame) for frame in (stakes, *more_stakes) if frame is not None],
        _optional(sources),
        _LOG,
        _with_figures(population, {PEOPLE: people, DWELLINGS: dwellings}),
        polygons,
        Counting(_with_figures(roads, {TRAFFIC: traffic}), read_setting(LAND_RATE, land_rate)),
    )
    return _pick(output, output=lambda: result, counts=lambda: counts)


def domino(phenomena: Frame, targets: Frame | None = None, walls: Frame | None = None) -> Frame:
    """Which source reaches which installation."""
    return to_frame(_domino.domino(_draw(phenomena, walls, None, {}, Settings()), _optional(targets), _LOG))


def compare(before: Frame, after: Frame) -> Frame:
    """Where the hazard level rose or fell."""
    return to_frame(_compare.compare(to_layer(before), to_layer(after), _LOG))


def targetrisk(
    phenomena: Frame,
    targets: Frame,
    wind_rose: Frame | str | os.PathLike[str] | None = None,
    *,
    output: str = "output",
    **inputs: Any,
) -> Frame:
    """The risk to each target; or the "detail" by source, or the "stretches" that threaten it.

    `wind_rose` is a table, or the path of a CSV, XLSX or ODS file.
    """
    model = _targetrisk_model
    of_targets = {spec.name: inputs.pop(spec.name) for spec in model.TARGET_INPUTS if spec.name in inputs}
    risk = _targetrisk.target_risk(
        to_layer(phenomena, (*model.SOURCE_INPUTS, *model.MODEL.inputs), inputs),
        to_layer(targets, model.TARGET_INPUTS, of_targets),
        RoseFile(Path(wind_rose)) if isinstance(wind_rose, (str, os.PathLike)) else _optional(wind_rose),
        _LOG,
        output == "detail",
    )
    return _pick(output, output=lambda: risk.targets, detail=lambda: risk.detail, stretches=lambda: risk.stretches)


def lethality(
    phenomena: Frame, *, rings: bool = True, cell_size: float | None = None, output: str = "output", **inputs: Any
) -> Any:
    """The contours of direct lethality; or the regulatory "zones", which they do not replace, or the "raster"."""
    drawings = _draw(phenomena, None, _lethality_model.MODEL, inputs, Settings())
    return _pick(
        output,
        output=lambda: annexes.lethality_contours(drawings, rings, _LOG),
        zones=lambda: annexes.regulatory_zones(drawings, rings, _LOG),
        raster=lambda: annexes.raster(drawings, "lethality", cell_size),
    )


def groundshock(phenomena: Frame, *, cell_size: float | None = None, output: str = "output", **inputs: Any) -> Any:
    """The zone of a particle velocity; or its "raster", or the "frequency_raster"."""
    drawings = _draw(phenomena, None, _groundshock_model.MODEL, inputs, Settings())
    return _pick(
        output,
        output=lambda: annexes.ground_shock_zones(drawings, _LOG),
        raster=lambda: annexes.raster(drawings, "velocity", cell_size),
        frequency_raster=lambda: annexes.raster(drawings, "frequency", cell_size),
    )


def debris(
    phenomena: Frame,
    fragments: Frame,
    *,
    sector_deg: float = 10,
    ring_m: float = 20,
    output: str = "output",
    **inputs: Any,
) -> Frame:
    """The distance to inhabited buildings by the three methods, beside Z4; or the "cells" with their densities."""
    result = _debris.debris(
        to_layer(phenomena, _debris_model.MODEL.inputs, inputs), to_layer(fragments), sector_deg, ring_m, _LOG
    )
    return _pick(output, output=lambda: result.outlines, cells=lambda: result.cells)


__all__ = [
    "Grid",
    "InputError",
    "cnig",
    "compare",
    "debris",
    "domino",
    "envelopes",
    "flux",
    "gravity",
    "groundshock",
    "hazard",
    "importtable",
    "lethality",
    "overpressure",
    "set_language",
    "sides",
    "siting",
    "sixmaps",
    "stakes",
    "targetrisk",
    "wallheight",
    "wallshadows",
    "zones",
    "zoning",
]
__all__ += list(MODELS)
