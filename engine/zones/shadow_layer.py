"""The layer of attenuation sectors behind blast walls."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..blast import shadows
from ..geometry.ground import Crs, repaired
from ..geometry.layers import Layer
from ..geometry.shapes import area_of
from ..inputs.declarations import Values
from ..messages.faults import MAX_RADIUS_M, Faults
from ..messages.log import Log, grouped
from ..messages.text import Text, tr
from ..models import MODELS
from ..models.model import Footprint, Model, Outcome
from ..models.overpressure import attenuation
from ..reading.common_columns import MODEL
from ..reading.headers import Recogniser
from ..schemas import SHADOWS
from ..sources.phenomena import Phenomenon, read_phenomena
from ..sources.settings import Settings
from ..sources.walls import read_walls


def _wave_alone(values: Values, _: Footprint | None) -> list[Outcome]:
    values.one("wavelength", "duration")
    return [attenuation.set_wavelength(Outcome("overpressure", attenuation.LAWS, []), values)]


# For sources that give nothing but a wavelength.
_WAVE_ALONE = replace(MODELS["radii"], inputs=attenuation.INPUTS, compute=_wave_alone)


def _model_for(sources: Layer, log: Log) -> Model | None:
    """None where the rows name their own. A layer made for one algorithm has no model column, but its columns tell."""
    recogniser = Recogniser([MODEL, *(spec for model in MODELS.values() for spec in model.inputs)])
    names = {column.spec.name for header in sources.columns if (column := recogniser.column(header))}
    if "model" in names:
        return None
    telling = {
        "radii": {"sels", "sel", "sei", "glass", "z1", "z2", "z3", "z4", "z5"},
        "pyro": {"division"},
        "cloud": {"strength", "ignition", "setting", "obstacles"},
        "burst": {"burst_bar", "base_bar"},
        "tnt": {"mass_kg", "energy_j"},
    }
    name = next((name for name, columns in telling.items() if names & columns), None)
    if name:
        log.info(tr("There is no model column: from the others, the model is {name}.", name=name))
    return MODELS[name] if name else _WAVE_ALONE


def wall_shadows(sources: Layer, walls: Layer, settings: Settings, log: Log) -> Layer:
    faults = Faults()
    phenomena = read_phenomena(sources, faults, log.step(0, 0.2), _model_for(sources, log))
    blast_walls = read_walls(walls, {p.effect for p in phenomena}, faults, log)
    faults.check()
    screens = shadows.Screens(blast_walls, settings.end_margin)
    found, remarks = [], list[tuple[str, Text]]()
    for phenomenon in log.step(0.2, 0.6).each([p for p in phenomena if p.effect == "overpressure"]):
        reach_m = max((reach.distance_m for reach in phenomenon.outcome.reaches), default=MAX_RADIUS_M)
        shelters, said = screens.shelters(phenomenon, reach_m)
        found.append((phenomenon, shelters))
        remarks += [(phenomenon.id, remark) for remark in (*said, *shadows.overstrained(shelters, phenomenon))]
        if shelters and phenomenon.outcome.curve is None:
            remarks.append((phenomenon.id, Text("the free field is not known: the sectors hold only below 200 mbar")))
    for line in grouped(remarks):
        log.warn(line)
    return sectors(found, sources.crs, log.step(0.6, 1))


def sectors(found: list[tuple[Phenomenon, list[shadows.Shelter]]], crs: Crs | None, log: Log) -> Layer:
    rows, geometries = [], list[Any]()
    for phenomenon, shelters in log.each([pair for pair in found if pair[1]]):
        bands = shadows.bands(shelters, phenomenon)
        geometries += map(area_of, repaired(phenomenon.plane.restore([area for *_, area in bands], crs)))
        rows += [
            {
                "phenomenon": phenomenon.id,
                "wall": shelter.wall,
                "band": band,
                "ratio": round(shelter.wavelength_m / shelter.height_m, 4),
                "phi": round(shelter.phis[band - 1], 4),
                "wavelength": round(shelter.wavelength_m, 2),
                "height": shelter.height_m,
            }
            for shelter, band, _ in bands
        ]
    return SHADOWS.layer(rows, geometries, crs)
