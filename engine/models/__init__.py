"""One published method per module: numbers in, numbers out.

A model is a module with a `MODEL`. List it here, and it becomes an algorithm, a value of the `model` column, a function
of the API, a page of the reference and an entry of the note.

These modules import neither numpy nor scipy when they load, as QGIS reads their declarations when it starts.
"""

from . import burst, cloud, drift, fire, pyro, radii, tank, tnt, toxic
from .model import Model

MODELS: dict[str, Model] = {
    module.MODEL.name: module.MODEL for module in (radii, pyro, fire, tnt, cloud, burst, tank, drift, toxic)
}
