"""A toxic cloud, out to the three concentrations that the user gives."""

from __future__ import annotations

from dataclasses import replace

from ...inputs.declarations import Number, Values
from ...inputs.rules import All, May
from ...inputs.thresholds import NAMED_LEVELS
from ...messages.faults import InputError
from ...messages.text import Text, tr
from ..model import Footprint, Model, Outcome, Radial, Reach, Step
from ..quantities import TARGET_M
from . import dispersion, fuels, release

METHOD = replace(dispersion.METHOD, name=Text("Toxic cloud, Gaussian dispersion"))
_HELP = Text("The product's threshold for the time of exposure.")
CONCENTRATIONS = (
    Number("c_sels", Text("Concentration of the SELS"), _HELP, ("concentration SELS",), unit="mg/m³", high=1e7),
    Number("c_sel", Text("Concentration of the SEL"), _HELP, ("concentration SEL",), unit="mg/m³", high=1e7),
    Number("c_sei", Text("Concentration of the SEI"), _HELP, ("concentration SEI",), unit="mg/m³", high=1e7),
)


def compute(values: Values, _: Footprint | None = None) -> list[Outcome]:
    thresholds = [values[spec.name] for spec in CONCENTRATIONS]
    if thresholds != sorted(thresholds, reverse=True):
        raise InputError(tr("the concentrations must fall from c_sels to c_sel to c_sei"))
    gas = release.released(values)
    cloud = dispersion.Cloud.of(gas, values, top_m=values["target_m"])
    reaches = [
        Reach(level.zone, level.intensity, threshold, "mg/m³", cloud.reach(threshold))
        for level, threshold in zip(NAMED_LEVELS, thresholds)
    ]
    steps = [*gas.steps, Step("worst_weather", Text("Worst weather"), cloud.worst_weather(reaches[-1].distance_m))]
    warnings = dispersion.limits(values, [reach.distance_m for reach in reaches])
    warnings += dispersion.worse_weather(cloud, thresholds)
    remarks = [*release.defaults(values), *dispersion.defaults(values)]
    return [Outcome("toxic", METHOD, reaches, steps, warnings, remarks, release.methods(gas), Radial(cloud))]


MODEL = Model(
    "toxic",
    Text("Toxic cloud (Gaussian)"),
    Text(
        "Draws the three toxic zones of a release, over all winds. The model is for a passive gas: the result says "
        "where it does not hold."
    ),
    (
        *CONCENTRATIONS,
        release.kind_input(),
        *(spec for spec in release.INPUTS if spec.name != "release_s"),
        *dispersion.INPUTS,
        fuels.MOLAR_MASS,
        TARGET_M,
    ),
    (METHOD, release.METHOD, release.FLOW),
    compute,
    ("toxic",),
    All("c_sels", "c_sel", "c_sei", release.RULES, May("molar_mass")),
    Radial,
    aliases=("toxique", "dispersion"),
    takes_walls=False,
)
