"""The layer of attenuation sectors behind blast walls."""

from __future__ import annotations

from dataclasses import replace

from ..blast import shadows
from ..blast.drawing import BlastDrawing
from ..geometry.layers import Layer
from ..inputs.declarations import Values
from ..inputs.rules import OneOf
from ..messages.faults import MAX_RADIUS_M, Faults
from ..messages.log import Log, grouped
from ..messages.text import Text, tr
from ..models import MODELS
from ..models.model import Blast, Footprint, Model, Outcome
from ..models.overpressure import attenuation
from ..reading.common_columns import MODEL
from ..reading.headers import Recogniser
from ..sources.drawing import Surroundings
from ..sources.phenomena import read_phenomena
from ..sources.settings import Settings
from ..sources.walls import read_walls
from . import by_products
from .drawings import Drawings


def _wave_alone(values: Values, _: Footprint | None) -> list[Outcome]:
    return [attenuation.set_wavelength(Outcome("overpressure", attenuation.LAWS, [], shape=Blast()), values)]


# For sources that give nothing but a wavelength.
_WAVE_ALONE = replace(
    MODELS["radii"], inputs=attenuation.INPUTS, compute=_wave_alone, rules=OneOf("wavelength", "duration")
)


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
    for p in phenomena:
        if p.effect == "overpressure" and not isinstance(p.outcome.shape, Blast):
            faults.add(p.id, tr("walls earn no credit for zones by side, in a sector, or drawn by another program"))
    faults.check()
    screens, surroundings = shadows.Screens(blast_walls, settings.end_margin), Surroundings(blast_walls, settings)
    drawings = [BlastDrawing(p, surroundings) for p in phenomena if p.effect == "overpressure"]
    for drawing in log.step(0.2, 0.6).each(drawings):
        drawing.find_shelters(screens, drawing.reach_m if drawing.reaches else MAX_RADIUS_M)
        drawing.remarks += shadows.overstrained(drawing.shelters, drawing.shape.curve)
        if drawing.shelters and not drawing.shape.has_field:
            drawing.remarks.append(Text("the free field is not known: the sectors hold only below 200 mbar"))
    for line in grouped((drawing.phenomenon.id, remark) for drawing in drawings for remark in drawing.remarks):
        log.warn(line)
    return by_products.shadows(Drawings(list(drawings), sources.crs), log.step(0.6, 1))
