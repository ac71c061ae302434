"""The parameters of a count of people, beside its stakes: dwellings, roads, the remaining land and the toxic plume."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterExpression, QgsProperty

from ...engine.inputs.declarations import Input
from ...engine.messages.faults import InputError
from ...engine.messages.text import tr
from ...engine.models.risk.people import DWELLINGS, LAND_RATE, PEOPLE, PLUME_DEG, TRAFFIC
from .algorithm import Algorithm

if TYPE_CHECKING:
    from ...engine.geometry.layers import Layer
    from ...engine.planning.census import Counting
    from .job import Job


def add_expression(algorithm: Algorithm, spec: Input, layer: str, otherwise: str = "") -> None:
    algorithm.add(
        QgsProcessingParameterExpression(spec.name.upper(), str(spec.label), None, layer, True),
        f"{spec.help} {otherwise or tr('If not set: the column {name}.', name=spec.name)}",
    )


def add_counting(algorithm: Algorithm, layer: str = "POPULATION", plume: bool = True) -> None:
    """After `parameters.add_people`. `layer` is the parameter of the stakes."""
    add_expression(algorithm, DWELLINGS, layer, tr("If not set: the column dwellings, unless people are given."))
    algorithm.add_layer(
        "ROADS",
        tr("Roads"),
        tr("Lines, whose people are counted from their traffic. A dossier's maps show their names."),
        True,
    )
    add_expression(algorithm, TRAFFIC, "ROADS")
    algorithm.add_inputs([LAND_RATE, PLUME_DEG] if plume else [LAND_RATE])


def read_counting(job: Job, layer: str = "POPULATION") -> tuple[Layer | None, Counting]:
    """The stakes with their people and dwellings, if `layer` is set, and the rest of the count."""
    from ...engine.planning.census import Counting

    stakes, roads = _with_figures(job, layer, PEOPLE, DWELLINGS), _with_figures(job, "ROADS", TRAFFIC)
    counting = Counting(roads, job.setting(LAND_RATE), job.setting(PLUME_DEG))
    if counting.plume_deg and stakes is None and not counting.counts:
        raise InputError(tr("There is nobody to count: give a layer of population, ROADS or LAND_RATE."))
    return stakes, counting


def _with_figures(job: Job, layer: str, *specs: Input) -> Layer | None:
    expressions = {spec.name: text for spec in specs if (text := _expression(job, spec.name.upper()))}
    if expressions and not job.has(layer):
        name = next(iter(expressions)).upper()
        raise InputError(tr("{name} needs a layer to be read in: give {layer}.", name=name, layer=layer))
    return job.optional(layer, expressions=expressions)


def _expression(job: Job, name: str) -> str:
    value = job.parameters.get(name)
    return value.asExpression() if isinstance(value, QgsProperty) else job.text(name)
