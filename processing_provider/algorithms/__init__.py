"""One algorithm a file: it declares its parameters, reads them, calls the engine, and writes the results."""

from ...engine.models import MODELS
from ..running.algorithm import Algorithm
from .compare import Compare
from .debris import Debris
from .domino import Domino
from .envelopes import Envelopes
from .gravity import Gravity
from .groundshock import GroundShock
from .hazard import Hazard
from .importtable import ImportTable
from .lethality import Lethality
from .maps import Maps
from .model import ModelZones
from .stakes import Stakes
from .study import Study
from .targetrisk import TargetRisk
from .wallheight import WallHeight
from .wallshadows import WallShadows
from .zones import Zones
from .zoning import Zoning


def all_algorithms() -> list[Algorithm]:
    others = (
        Zones,
        WallShadows,
        WallHeight,
        Envelopes,
        Hazard,
        Zoning,
        Stakes,
        Gravity,
        Domino,
        Compare,
        TargetRisk,
        Lethality,
        GroundShock,
        Debris,
    )
    return [Study(), ImportTable(), Maps(), *map(ModelZones, MODELS.values()), *(kind() for kind in others)]
