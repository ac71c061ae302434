"""The risk that fixed installations, pipelines and traffic put on targets."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from . import entries, shapes
from .faults import Faults
from .ground import Plane
from .inputs import Values, by_name
from .layers import Layer, Row
from .log import Log, grouped
from .models import targetrisk as model
from .models.curves import Scaled
from .phenomena import Phenomenon, read_phenomena
from .records import Reader
from .schemas import STRETCHES, TARGET_DETAIL, TARGET_RISK
from .stakes import name_of
from .text import Text, tr
from .windrose import WindRose, read_rose

_FAMILIES = [option.value for option in model.FAMILY.options]
_QUARTER_SIDES = 512  # a circle then falls short by a millionth of its radius
_STEPS_PER_DRIFT = 200
_MOST_IN_NOTE = 30


@dataclass
class Risk:
    targets: Layer
    detail: Layer
    stretches: Layer
    entries: list[entries.Entry]


@dataclass
class _Sources:
    """One item in each array for each source."""

    phenomena: list[Phenomenon]
    geometries: np.ndarray
    families: list[str]
    frequencies: np.ndarray  # a year, or a year and a kilometre
    curves: list[Scaled]
    kinds: np.ndarray  # which curve

    @cached_property
    def are_lines(self) -> np.ndarray:
        """Whose frequency is per kilometre. A fixed installation's never is, even if it is drawn as a line."""
        return np.array(self.families) != "fixed"


@dataclass
class _Exposure:
    """Of one target: one item in each array for each source."""

    distances: np.ndarray
    mbar: np.ndarray
    p1: np.ndarray
    stretches: dict[int, Any] = field(default_factory=dict)


def target_risk(sources: Layer, targets: Layer, wind: Layer | None, log: Log, with_detail: bool = True) -> Risk:
    faults = Faults()
    phenomena = read_phenomena(sources, faults, log.step(0, 0.3), model.MODEL, model.SOURCE_INPUTS, fill=False)
    families = [_family(phenomenon, faults) for phenomenon in phenomena]
    targets = shapes.prepare(targets, faults, log)
    targets.require_features()
    reader = Reader(targets, model.TARGET_INPUTS, log)
    designs = [Values(by_name(model.TARGET_INPUTS), reader.read(index, faults)[0]) for index in range(len(targets))]
    rose = read_rose(wind, faults, log) if wind is not None else None
    faults.check()

    plane = Plane.under(targets)
    curves: dict[Any, int] = {
        curve: index for index, curve in enumerate(dict.fromkeys(p.outcome.curve for p in phenomena))
    }
    found = _Sources(
        phenomena,
        plane.flatten([p.source for p in phenomena], sources.crs),
        families,
        np.array([p.extras["frequency"] / (model.LNG_DIVISOR if p.extras["lng_pool"] else 1) for p in phenomena]),
        list(curves),
        np.array([curves[p.outcome.curve] for p in phenomena]),
    )
    warnings = [(p.id, warning) for p in phenomena for warning in p.outcome.warnings]
    for design in {values["design"] for values in designs}:
        warnings += [
            (p.id, text) for p in phenomena if p.outcome.out_of_range and (text := p.outcome.out_of_range(design))
        ]
    for line in grouped(warnings):
        log.warn(line)

    risk = Risk(
        TARGET_RISK.layer([], targets.geometries, targets.crs),
        TARGET_DETAIL.layer([]),
        STRETCHES.layer([], [], sources.crs),
        [],
    )
    flat_targets = plane.flatten(targets.geometries, targets.crs)
    for index in log.step(0.3, 1).each(range(len(targets))):
        exposure = _expose(found, flat_targets[index], designs[index]["design"], rose, plane)
        _record(risk, name_of(targets, index), designs[index], found, exposure, with_detail)
    risk.stretches.geometries = list(plane.restore(risk.stretches.geometries, sources.crs))
    risk.entries += _source_entries(found, warnings)
    return risk


def _family(phenomenon: Phenomenon, faults: Faults) -> str:
    extras, is_line = phenomenon.extras, shapely.get_dimensions(phenomenon.source) == shapes.LINE
    if extras["frequency"] is None:
        faults.add(phenomenon.id, tr("frequency is missing: give it a year, or a year and per kilometre for a line"))
    if is_line and extras["family"] is None:
        faults.add(phenomenon.id, tr("family is missing: say whether this line is a pipeline or traffic"))
    if not is_line and extras["family"] not in (None, "fixed"):
        faults.add(phenomenon.id, tr("a pipeline or a route must be a line"))
    given = phenomenon.values.given
    is_pool = given.get("state") == "refrigerated" and given.get("fuel", "methane") == "methane"
    if extras["lng_pool"] and not is_pool:
        faults.add(phenomenon.id, tr("lng_pool holds only for refrigerated methane, and never for a gas pipeline"))
    return extras["family"] or "fixed"


def _expose(sources: _Sources, target: Any, design_mbar: float, rose: WindRose | None, plane: Plane) -> _Exposure:
    distances = shapely.distance(sources.geometries, target)
    mbar = np.array([sources.curves[k].value(d) for k, d in zip(sources.kinds.tolist(), distances.tolist())])
    exposure = _Exposure(distances, mbar, np.zeros(len(distances)))
    reaches = np.array([curve.reach(design_mbar) for curve in sources.curves])[sources.kinds]
    threatening, are_lines = distances < reaches, sources.are_lines
    for kind in np.unique(sources.kinds[threatening]).tolist():
        members = np.flatnonzero(threatening & (sources.kinds == kind))
        drift_m, reach_m = sources.curves[kind].offset_m, float(reaches[members[0]])
        area = shapely.buffer(target, reach_m, quad_segs=_QUARTER_SIDES)
        # From the inner area, the blast is too strong even if the cloud does not move.
        inner = shapely.buffer(target, reach_m - drift_m, quad_segs=_QUARTER_SIDES) if rose and drift_m else area
        shapely.prepare(area)
        north = plane.north(*target.centroid.coords[0])
        for index in members.tolist():
            geometry, size = sources.geometries[index], 1.0
            if are_lines[index]:
                # Part by part, so that a stretch that is drawn twice counts twice however the features are cut.
                parts = shapely.get_parts(geometry)
                if not area.contains(geometry):
                    parts = parts[shapely.intersects(area, parts)]
                    cut = ~shapely.contains(area, parts)
                    parts = [*parts[~cut], *shapes.parts_of(shapely.intersection(parts[cut], area), shapes.LINE)]
                geometry = exposure.stretches[index] = shapely.MultiLineString(list(parts))
                size = geometry.length / 1000
            if rose and inner is not area and size:
                size *= _mean_chance(geometry, bool(are_lines[index]), inner, drift_m, rose, north)
            exposure.p1[index] = sources.frequencies[index] * size
    return exposure


def _mean_chance(source: Any, is_line: bool, inner: Any, drift_m: float, rose: WindRose, north: float) -> float:
    """Along a line, the mean; for an installation, that of its worst place."""
    step_m = max(drift_m / _STEPS_PER_DRIFT, 0.05)
    if not is_line:
        places = shapely.get_coordinates(shapely.segmentize(source, max(step_m, source.length / 500)))
        return 1.0 if source.intersects(inner) else float(rose.chance(places, inner, drift_m, north).max())
    outside = shapes.segments_of(shapely.segmentize(shapely.difference(shapely.get_parts(source), inner), step_m))
    if not len(outside):
        return 1.0
    lengths = np.hypot(*(outside[:, 1] - outside[:, 0]).T)
    return 1 - float(lengths @ (1 - rose.chance(outside.mean(axis=1), inner, drift_m, north))) / source.length


def _record(risk: Risk, name: str, design: Values, sources: _Sources, exposure: _Exposure, with_detail: bool) -> None:
    p, families = exposure.p1 * design["p2"] * design["p3"], np.array(sources.families)
    totals = {family: math.fsum(p[families == family]) for family in _FAMILIES}
    total = math.fsum(totals.values())
    exceeded = [family for family in _FAMILIES if totals[family] > model.FAMILY_LIMIT * (1 + 1e-9)]
    exceeded += ["total"] if total > model.TOTAL_LIMIT * (1 + 1e-9) else []
    governing = np.flatnonzero((p > 0) & (np.isin(families, exceeded) | ("total" in exceeded))).tolist()
    blasts = [
        (
            float(exposure.mbar[i]),
            sources.phenomena[i].outcome.tnt_kg or 0,
            max(0.0, exposure.distances[i] - sources.curves[sources.kinds[i]].offset_m),
        )
        for i in governing
    ]
    row = {
        "target": name,
        "design": design["design"],
        "max_mbar": float(exposure.mbar.max()),
        **{f"p_{family}": value for family, value in totals.items()},
        "p_total": total,
        "status": "exceeded" if exceeded else "acceptable",
        "exceeded": ", ".join(exceeded) or None,
        **model.design_wave(design["design"], blasts).loads(),
    }
    risk.targets.rows.append(row)

    def detail(i: int) -> Row:
        return {
            "target": name,
            "phenomenon": sources.phenomena[i].id,
            "family": sources.families[i],
            "distance_m": round(float(exposure.distances[i]), 2),
            "mbar": float(exposure.mbar[i]),
            "length_m": exposure.stretches[i].length if i in exposure.stretches else None,
            "p1": float(exposure.p1[i]),
            "p": float(p[i]),
        }

    if with_detail:
        risk.detail.rows += map(detail, range(len(p)))
    for index, stretch in sorted(exposure.stretches.items()):
        if not stretch.is_empty:
            risk.stretches.rows.append(detail(index))
            risk.stretches.geometries.append(stretch)
    worst = np.lexsort((-exposure.mbar, -p))[:_MOST_IN_NOTE].tolist()
    risk.entries.append(_target_entry(row, design, [detail(index) for index in worst], len(p)))


def _target_entry(row: Row, design: Values, worst: list[Row], count: int) -> entries.Entry:
    given = entries.inputs_table(
        [
            entries.input_row(spec, design[spec.name], tr("given") if spec.name in design else tr("default"))
            for spec in model.TARGET_INPUTS
        ]
    )
    results = entries.Table(
        tr("Results"),
        [tr("Quantity"), tr("Value")],
        [[f.label, row[f.name]] for f in TARGET_RISK.fields[2:] if f.type is float],
    )
    columns = TARGET_DETAIL.fields[1:]
    table = entries.Table(
        tr("The sources that weigh most: {shown} of {count}", shown=len(worst), count=count),
        [str(f.label) for f in columns],
        [[model.FAMILY.shown(r[f.name]) if f.name == "family" else r[f.name] for f in columns] for r in worst],
    )
    warnings = [Text("the probability exceeds the rule's limits")] if row["exceeded"] else []
    return entries.Entry(tr("Target {name}", name=row["target"]), "", [model.METHOD], [given, results, table], warnings)


def _source_entries(sources: _Sources, warnings: list[tuple[str, Text]]) -> list[entries.Entry]:
    """One for each distinct set of inputs: a road is often cut into many features."""
    alike: dict[tuple[int, float], list[Phenomenon]] = {}
    for phenomenon, frequency in zip(sources.phenomena, sources.frequencies.tolist()):
        alike.setdefault((id(phenomenon.outcome), frequency), []).append(phenomenon)
    said: dict[str, list[Text]] = {}
    for name, warning in warnings:
        said.setdefault(name, []).append(warning)
    found = []
    for first, *others in alike.values():
        table = entries.inputs_of(first)
        table.rows += [
            entries.input_row(spec, first.extras[spec.name], tr("given"))
            for spec in model.SOURCE_INPUTS
            if first.extras[spec.name]
        ]
        title = tr("{names} and {count} more", names=first.id, count=len(others)) if others else entries.title_of(first)
        found.append(
            entries.Entry(title, "", [first.outcome.method, *first.outcome.also], [table], said.get(first.id, []))
        )
    return found
