"""From phenomena and walls to the zones layer, in which every model ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from ..blast import shadows
from ..fire import contours
from ..fire.flames import Fire
from ..geometry import rings
from ..geometry.ground import Crs, as_array
from ..geometry.layers import Layer, Row
from ..geometry.outlines import outlines, tolerance
from ..geometry.threads import in_parallel
from ..inputs.thresholds import UNITS, read_thresholds
from ..messages.faults import Faults, InputError
from ..messages.log import Log, grouped
from ..messages.text import Text, language, number, tr
from ..models.model import Model, Reach
from ..schemas import ZONES
from ..sources.phenomena import Phenomenon, check_radius, read_phenomena, stored_method
from ..sources.settings import Settings
from ..sources.walls import Walls, read_walls
from . import detonation


@dataclass
class Drawing:
    """A phenomenon, its thresholds from the highest, and the whole zone of each on its plane, or None."""

    phenomenon: Phenomenon
    reaches: list[Reach]
    warnings: list[Text]
    zones: list[Any] = field(default_factory=list)
    fire: Fire | None = None
    shelters: list[shadows.Shelter] = field(default_factory=list)
    walls: list[Row] = field(default_factory=list)  # those credited
    remarks: list[Text] = field(default_factory=list)


@dataclass
class Drawings:
    items: list[Drawing]
    crs: Crs | None
    settings: Settings
    fire_walls: Walls

    def layer(self, as_rings: bool = True, log: Log = Log()) -> Layer:  # noqa: B008
        return _layer(self, as_rings, log)


def draw(sources: Layer, walls: Layer | None, settings: Settings, log: Log, model: Model | None = None) -> Drawings:
    """Check every input, then draw every zone."""
    faults = Faults()
    phenomena = read_phenomena(sources, faults, log.step(0, 0.3), model)
    standing = read_walls(walls, {p.effect for p in phenomena}, faults, log)
    fire_walls = standing.stopping("fire")
    extras = _extra_thresholds(settings, phenomena)
    drawings = []
    for phenomenon in phenomena:
        with faults.of(phenomenon.id):
            drawings.append(_plan(phenomenon, extras.get(phenomenon.effect, []), settings, fire_walls))
    faults.check()
    blasts = {drawing.phenomenon.id: drawing for drawing in drawings if drawing.phenomenon.effect == "overpressure"}
    for name, warning in detonation.left_out(phenomena):
        blasts[name].remarks.append(warning)

    if plain := [drawing for drawing in drawings if not drawing.fire]:
        _draw_radii(plain, log.step(0.3, 0.4))
    _draw_fires([drawing for drawing in drawings if drawing.fire], log.step(0.4, 0.8))
    screens = shadows.Screens(standing, settings.end_margin)
    for drawing in log.step(0.8, 1).each(drawings if standing else ()):
        phenomenon, reach_m = drawing.phenomenon, max(reach.distance_m for reach in drawing.reaches)
        if phenomenon.effect == "overpressure":
            _shelter(drawing, screens, settings)
        else:
            what = "fire" if drawing.fire else None
            drawing.remarks += standing.unfit(phenomenon.plane, phenomenon.geometry, reach_m, what)
    _report(drawings, log)
    return Drawings(drawings, sources.crs, settings, fire_walls)


def _extra_thresholds(settings: Settings, phenomena: list[Phenomenon]) -> dict[str, list[float]]:
    effects = {p.effect for p in phenomena if p.effect in UNITS and (p.outcome.curve or p.outcome.flame)}
    extras: dict[str, list[float]] = {}
    for value, effect in read_thresholds(settings.thresholds):  # type: ignore[arg-type]
        if effect is None and len(effects) > 1:
            raise InputError(
                tr(
                    "THRESHOLDS: this run holds fires and explosions, so say whether {value} is in mbar or in kW/m².",
                    value=value,
                )
            )
        for name in [effect] if effect else effects or UNITS:
            extras.setdefault(name, []).append(value)
    return extras


def _plan(phenomenon: Phenomenon, extras: list[float], settings: Settings, fire_walls: Walls) -> Drawing:
    outcome = phenomenon.outcome
    drawing = Drawing(phenomenon, outcome.reaches, list(outcome.warnings), remarks=list(outcome.cautions))
    if extras := sorted(set(extras) - {reach.threshold for reach in outcome.reaches}):
        if outcome.curve or outcome.flame:
            added = [_extra_reach(phenomenon, threshold) for threshold in extras]
            drawing.reaches = sorted([*outcome.reaches, *added], key=lambda reach: -(reach.threshold or 0))
        else:
            drawing.remarks.append(Text("there is no curve to read the extra thresholds on: they are not drawn"))
    drawing.reaches = [
        reach
        if (rounded := settings.rounded(reach.distance_m)) == reach.distance_m
        else replace(reach, distance_m=rounded)
        for reach in drawing.reaches
    ]
    if outcome.out_of_range:
        found = (outcome.out_of_range(r.threshold) for r in drawing.reaches if r.threshold and r.distance_m)
        drawing.warnings += [warning for warning in found if warning]
    if outcome.flame:
        fire = Fire(phenomenon.geometry, outcome.flame)
        check_radius(farthest_m := fire.farthest_m(drawing.reaches[-1].threshold or 0))
        walls = fire_walls.on(phenomenon.plane)
        near = [walls[index] for index in fire_walls.near(phenomenon.plane, phenomenon.geometry, farthest_m)]
        drawing.fire = fire.with_walls(near) if near else fire
        for wall in near:
            counts, remark = fire.credit(wall)
            drawing.walls += [{"id": wall.id, "height": wall.height_m}] * counts
            drawing.remarks += [remark] if remark else []
    for reach in drawing.reaches:
        check_radius(reach.distance_m)
    return drawing


def _extra_reach(phenomenon: Phenomenon, threshold: float) -> Reach:
    outcome, unit = phenomenon.outcome, UNITS[phenomenon.effect]
    band = next((reach for reach in outcome.reaches if (reach.threshold or 0) <= threshold), None)
    # What is said not to reach a threshold does not reach a higher one, whatever its curve would give; unless it is
    # also said to reach a higher one still.
    is_reached = band is None or any(r.distance_m for r in outcome.reaches[: outcome.reaches.index(band) + 1])
    with language("en"):
        zone = f"{number(threshold, 6).replace(',', '')} {unit}"
    return Reach(
        zone,
        band.intensity if band else None,
        threshold,
        unit,
        outcome.curve.reach(threshold) if outcome.curve and is_reached else 0.0,
    )


def _draw_radii(drawings: list[Drawing], log: Log) -> None:
    radii = np.array([reach.distance_m for drawing in drawings for reach in drawing.reaches], dtype=float)
    sources = np.repeat(as_array([d.phenomenon.geometry for d in drawings]), [len(d.reaches) for d in drawings])
    zones = iter(outlines(sources[radii > 0], radii[radii > 0], log))
    for drawing in drawings:
        drawing.zones = [next(zones) if reach.distance_m else None for reach in drawing.reaches]


def _draw_fires(drawings: list[Drawing], log: Log) -> None:
    def work(drawing: Drawing) -> None:
        if fire := drawing.fire:
            found = contours.zones(fire, [reach.threshold or 0 for reach in drawing.reaches], log)
            drawing.zones = [zone for zone, _ in found]
            drawing.reaches = [replace(r, distance_m=distance) for r, (_, distance) in zip(drawing.reaches, found)]

    for done, _ in enumerate(in_parallel(work, drawings), 1):
        log.advance(done / len(drawings))


def _shelter(drawing: Drawing, screens: shadows.Screens, settings: Settings) -> None:
    phenomenon = drawing.phenomenon
    drawing.shelters, remarks = screens.shelters(phenomenon, max(r.distance_m for r in drawing.reaches))
    helpers, highest_read = set[int](), 0.0
    for index, reach in enumerate(drawing.reaches):
        if drawing.shelters and drawing.zones[index] is not None:
            zone, helping, read = shadows.cut(drawing.zones[index], reach, drawing.shelters, phenomenon, settings)
            drawing.zones[index], highest_read = zone, max(highest_read, read)
            helpers.update(map(id, helping))
            if helping:
                vertices = shapely.points(shapely.get_coordinates(shapely.segmentize(zone, 5.0)))
                farthest = float(shapely.distance(vertices, phenomenon.geometry).max())
                drawing.reaches[index] = replace(reach, distance_m=min(reach.distance_m, round(farthest, 2)))
    credited = [shelter for shelter in drawing.shelters if id(shelter) in helpers]
    counts = Counter(shelter.wall for shelter in drawing.shelters)
    drawing.walls = [
        {
            "id": s.wall,
            "height": s.height_m,
            **({"within_m": round(s.farthest_m, 1)} if counts[s.wall] > 1 else {}),
            "wavelength": round(s.wavelength_m, 2),
            "phi": [round(p, 3) for p in s.phis],
        }
        for s in credited
    ]
    drawing.warnings += shadows.overstrained(credited, phenomenon)
    if credited and (out_of_range := phenomenon.outcome.out_of_range) and (text := out_of_range(highest_read)):
        drawing.warnings.append(Text("behind walls, {warning}", warning=text))
    drawing.remarks += remarks
    drawing.remarks += shadows.overstrained(
        [s for s in drawing.shelters if s.wall not in {c.wall for c in credited}], phenomenon
    )
    drawing.remarks += [
        Text(
            "wall {wall} earns no credit in the zones: behind it, the overpressure stays above the same thresholds",
            wall=wall,
        )
        for wall in counts
        if all(shelter.wall != wall for shelter in credited)
    ]


def _report(drawings: list[Drawing], log: Log) -> None:
    missed = [
        (d.phenomenon.id, Text("{zone} is not reached: no zone", zone=_title(reach)))
        for d in drawings
        for reach, zone in zip(d.reaches, d.zones)
        if zone is None
    ]
    for line in grouped(missed):
        log.info(line)
    for line in grouped((d.phenomenon.id, text) for d in drawings for text in (*d.warnings, *d.remarks)):
        log.warn(line)


def _title(reach: Reach) -> str:
    named = reach.threshold and not reach.zone[0].isdigit()
    return f"{reach.zone} ({number(reach.threshold or 0)} {reach.unit})" if named else reach.zone


def _layer(drawings: Drawings, as_rings: bool, log: Log) -> Layer:
    nests = [_nest(drawing) for drawing in drawings.items]
    shapes = iter(rings.finish(nests, drawings.crs, as_rings, log))
    rows, geometries, merged = [], [], []
    methods: dict[object, str] = {}
    for drawing in drawings.items:
        p = drawing.phenomenon
        key = (p.outcome.method, *drawing.warnings)
        method = methods.get(key) or methods.setdefault(key, stored_method(p.outcome.method.name, drawing.warnings))
        if drawing.walls:
            method += ". Walls: " + ", ".join(dict.fromkeys(wall["id"] for wall in drawing.walls))
        inputs = p.trace(**_run_inputs(drawing, drawings.settings))
        for reach in (reach for reach, zone in zip(drawing.reaches, drawing.zones) if zone is not None):
            _check_drawn(drawing, reach, shape := next(shapes), as_rings)
            if shape is None:
                merged.append(
                    (p.id, Text("{zone} reaches no farther than the zone inside it: no ring", zone=_title(reach)))
                )
                continue
            geometries.append(shape)
            rows.append(
                {
                    "phenomenon": p.id,
                    "name": p.name,
                    "effect": p.effect,
                    "proba": p.proba,
                    "kinetics": p.kinetics,
                    "zone": reach.zone,
                    "intensity": reach.intensity,
                    "threshold": reach.threshold,
                    "unit": reach.unit,
                    "distance_m": reach.distance_m,
                    "method": method,
                    "inputs": inputs,
                }
            )
    for line in grouped(merged):
        log.info(line)
    return ZONES.layer(rows, geometries, drawings.crs)


def _check_drawn(drawing: Drawing, reach: Reach, shape: Any, as_rings: bool) -> None:
    """Only a ring that has no width may lack a shape."""
    if shape is not None and not shape.is_empty:
        return
    inside = [r for r, zone in zip(drawing.reaches[: drawing.reaches.index(reach)], drawing.zones) if zone is not None]
    slack = 2 * float(tolerance(reach.distance_m))
    if not (as_rings and shape is None and inside and reach.distance_m <= inside[-1].distance_m + slack):
        raise InputError(
            tr(
                "{id}: {zone} reaches {distance} m, but its outline could not be drawn.",
                id=drawing.phenomenon.id,
                zone=_title(reach),
                distance=reach.distance_m,
            )
        )


def _run_inputs(drawing: Drawing, settings: Settings) -> Row:
    inputs: Row = {"round_up": settings.round_up} if settings.round_up and not drawing.fire else {}
    if drawing.walls:
        inputs["walls"] = drawing.walls
        inputs.update({} if drawing.fire else {"end_margin": settings.end_margin})
    return inputs


def _nest(drawing: Drawing) -> rings.Nest:
    zones = [zone for zone in drawing.zones if zone is not None]
    radii: Sequence[float] = [reach.distance_m for reach in drawing.reaches if reach.distance_m]
    plain = not (drawing.fire or drawing.walls)
    apart = plain and all(far - near > float(tolerance(far)) for near, far in zip(radii, radii[1:]))
    return rings.Nest(
        drawing.phenomenon.plane,
        zones,
        apart,
        plain and drawing.phenomenon.geometry.geom_type == "Point",
        contours.GRAIN_M if drawing.fire else rings.SLIVER_M,
    )
