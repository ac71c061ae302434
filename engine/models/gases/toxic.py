"""A toxic cloud, out to its three thresholds."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate

from ...inputs.declarations import Values
from ...inputs.rules import All, May, When
from ...inputs.thresholds import NAMED_LEVELS
from ...messages.faults import InputError
from ...messages.text import Text, tr
from ..model import Footprint, Model, Outcome, Radial, Reach, Step
from ..quantities import TARGET_M
from . import britter, clouds, concentrations, dispersion, fuels, heavy, release, substances

METHOD = replace(dispersion.METHOD, name=Text("Toxic cloud, Gaussian dispersion"))
_METHODS = {
    dispersion.METHOD: METHOD,
    heavy.METHOD: replace(heavy.METHOD, name=Text("Toxic cloud, heavy-gas plume")),
    britter.METHOD: replace(britter.METHOD, name=Text("Toxic cloud, heavy-gas puff")),
}


def compute(values: Values, _: Footprint | None = None) -> list[Outcome]:
    thresholds, table = concentrations.thresholds(values)
    gas = release.released(values)
    cloud = replace(clouds.Cloud.of(gas, values, top_m=values["target_m"]), dilutes_passive=True)
    at_source = [threshold(cloud.duration_s or clouds.LONGEST_EXPOSURE_S) for threshold in thresholds]
    if at_source != sorted(at_source, reverse=True):
        raise InputError(
            tr(
                "the concentrations must fall from c_sels to c_sel to c_sei, and are {values} mg/m³",
                values=" / ".join(f"{value:.6g}" for value in at_source),
            )
        )
    found = [cloud.find(threshold) for threshold in thresholds]
    # A table's threshold falls as the cloud draws out, and may pass one that is given: each zone holds the last.
    distances_m = accumulate((each.distance_m for each in found), max)
    reaches = [
        Reach(level.zone, level.intensity, float(f"{each.mg_m3:.12g}"), "mg/m³", distance_m)
        for level, each, distance_m in zip(NAMED_LEVELS, found, distances_m)
    ]
    worst = found[-1].trail.method
    outcome = Outcome("toxic", _METHODS[worst], reaches, [*gas.steps, *cloud.steps(found[-1])], shape=Radial(cloud))
    outcome.warnings = clouds.limits(values, cloud, found)
    outcome.remarks = [*release.defaults(values), *clouds.defaults(values)]
    outcome.also = [*release.methods(gas), *(method for method in cloud.methods() if method is not worst)]
    if heavy.METHOD in cloud.methods():
        outcome.warnings.append(
            Text("far downwind, field trials of heavy gases measured 5 to 8 times what such a model gives")
        )
    if table:
        outcome.also.append(table)
        outcome.steps += _exposures(values, found)
        if table is substances.AEGL_METHOD:
            outcome.warnings.append(Text("these are not French thresholds: AEGL-2 for the SEI, AEGL-3 for the others"))
        if gas.puff_kg:
            outcome.remarks.append(
                Text("a puff takes the thresholds for 60 minutes: for a shorter exposure, give rate and release_s")
            )
    return [outcome]


def _exposures(values: Values, found: list[clouds.Found]) -> list[Step]:
    """Where a threshold comes from a table."""
    return [
        step
        for zone, each in zip(concentrations.ZONES, found)
        if f"c_{zone}" not in values.taken
        for step in (
            Step(
                f"{zone}_min",
                Text("Exposure at the edge of the {zone}", zone=zone.upper()),
                each.exposure_s / 60,
                "min",
            ),
            Step(
                f"ppm_{zone}",
                Text("Threshold of the {zone}", zone=zone.upper()),
                each.mg_m3 / clouds.mg_m3(1, values),
                "ppm",
            ),
        )
    ]


MODEL = Model(
    "toxic",
    Text("Toxic cloud"),
    Text(
        "Draws the three toxic zones of a release, over all winds, as a passive gas and as a heavy one. Name the "
        "substance, or give its thresholds and its molar mass. The result says where a method does not hold."
    ),
    (
        substances.SUBSTANCE,
        *concentrations.IN_MG_M3,
        *concentrations.IN_PPM,
        concentrations.AEGL,
        release.kind_input(),
        *release.INPUTS,
        *clouds.INPUTS,
        fuels.MOLAR_MASS,
        TARGET_M,
    ),
    (
        *_METHODS.values(),
        heavy.DILUTION,
        release.METHOD,
        release.FLOW,
        substances.FRENCH_METHOD,
        substances.AEGL_METHOD,
    ),
    compute,
    ("toxic",),
    All(
        concentrations.RULES,
        release.RULES,
        When(lambda values: release.is_steady(values) or release.has_pool(values), May("release_s")),
        clouds.RULES,
        May("molar_mass"),
    ),
    Radial,
    aliases=("toxique", "dispersion"),
    takes_walls=False,
)
