"""One published method per module: numbers in, numbers out.

A model is a module with a `MODEL`, in the package of its effect. That alone makes it an algorithm, a value of the
`model` column, a function of the API, a form in the panel, a page of the reference and an entry of the note.

These modules import neither numpy nor scipy when they load, as QGIS reads their declarations when it starts.
"""

from importlib import import_module
from pathlib import Path

from .model import Model

_PACKAGES = ("given", "thermal", "explosives", "overpressure", "gases")
_ANNEXES = ("debris", "groundshock", "lethality")  # they give no regulatory zones
# Where models share a column, the reference describes that of the first.
_FIRST = ("radii", "drawn", "pyro", "fire", "tnt", "cloud", "burst", "tank", "drift", "toxic")


def _found() -> dict[str, Model]:
    paths = (path for package in _PACKAGES for path in sorted((Path(__file__).parent / package).glob("[!_]*.py")))
    modules = (import_module(f".{p.parent.name}.{p.stem}", __package__) for p in paths if p.stem not in _ANNEXES)
    models = {module.MODEL.name: module.MODEL for module in modules if hasattr(module, "MODEL")}
    return {name: models[name] for name in (*_FIRST, *models)}


MODELS = _found()
