"""One algorithm a file: it declares its parameters, reads them, calls the engine, and writes the results."""

from importlib import import_module
from pathlib import Path

from ...engine.models import MODELS
from ..running.algorithm import Algorithm
from .model import ModelZones

_FIRST = ("study", "sitefile", "importtable", "maps", "zones")


def all_algorithms() -> list[Algorithm]:
    """Each file here is named after its algorithm's id."""
    names = sorted({path.stem for path in Path(__file__).parent.glob("[!_]*.py")} - {"model"})
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    members = [(name, vars(import_module(f".{name}", __package__)).values()) for name in names]
    own = [next(kind for kind in kinds if getattr(kind, "key", None) == name)() for name, kinds in members]
    return [*own, *map(ModelZones, MODELS.values())]
