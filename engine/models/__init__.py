"""One published method per module: numbers in, numbers out.

A model is a module with a `MODEL`. List it here, and it becomes an algorithm, a value of the `model` column, a function
of the API, a page of the reference and an entry of the note.

These modules import neither numpy nor scipy when they load, as QGIS reads their declarations when it starts.
"""

from .explosives import pyro
from .gases import drift, toxic
from .given import drawn, radii
from .model import Model
from .overpressure import burst, cloud, tank, tnt
from .thermal import fire

MODELS: dict[str, Model] = {
    module.MODEL.name: module.MODEL for module in (radii, drawn, pyro, fire, tnt, cloud, burst, tank, drift, toxic)
}
