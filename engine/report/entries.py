"""What the calculation note says of each phenomenon, gathered apart from how it is printed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..geometry.layers import Row
from ..inputs.declarations import Input
from ..inputs.thresholds import EFFECTS, OVERPRESSURE_DAMAGE
from ..messages.log import Log
from ..messages.text import Text, show, tr
from ..models.model import Method
from ..models.overpressure import attenuation
from ..reading.common_columns import KINETICS
from ..sources.phenomena import Phenomenon
from ..sources.settings import Settings
from ..zones import sides
from ..zones.drawings import Drawing, Drawings

_MOST_SIDES = 12


@dataclass
class Table:
    title: str
    headers: list[str]
    rows: list[list[object]]


@dataclass
class Plot:
    """Effect against distance. The first curve is the result; a second is the same without walls."""

    title: str
    unit: str
    distances: np.ndarray
    curves: list[np.ndarray]
    marks: list[tuple[float, float]]  # threshold, distance


@dataclass
class Entry:
    title: str
    facts: str = ""
    methods: list[Method] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    plot: Plot | None = None


def zone_title(zone: str) -> str:
    """A zone as people name it: stored names are in English, with a decimal point."""
    if zone[:1].isdigit():
        value, _, unit = zone.partition(" ")
        return f"{show(float(value), 6)} {unit}"
    return tr("Broken glass") if zone == "GLASS" else zone


def input_row(spec: Input, value: object, origin: str) -> list[object]:
    return [spec.label, f"{show(spec.shown(value), 10)} {spec.unit}".strip(), origin]


def inputs_table(rows: list[list[object]]) -> Table:
    return Table(tr("Inputs and intermediate values"), [tr("Quantity"), tr("Value"), tr("Origin")], rows)


def title_of(phenomenon: Phenomenon) -> str:
    return " – ".join(filter(None, (phenomenon.id, phenomenon.name)))


def inputs_of(phenomenon: Phenomenon) -> Table:
    values = phenomenon.values
    rows = [
        input_row(
            values.declared[name],
            value,
            tr("given")
            if name in values
            else tr("default")
            if value == values.declared[name].default
            else tr("deduced"),
        )
        for name, value in phenomenon.inputs.items()
    ]
    rows += [
        [step.label, f"{show(step.value)} {step.unit}".strip(), tr("computed")] for step in phenomenon.outcome.steps
    ]
    return inputs_table(rows)


def entries(drawings: Drawings, log: Log) -> list[Entry]:
    return [_entry(drawing, drawings.settings) for drawing in log.each(drawings.items)]


def _entry(drawing: Drawing, settings: Settings) -> Entry:
    phenomenon, outcome = drawing.phenomenon, drawing.phenomenon.outcome
    facts = tr(
        "{effect} · probability {proba} · kinetics: {kinetics}",
        effect=EFFECTS[phenomenon.effect],
        proba=phenomenon.proba or "–",
        kinetics=KINETICS.shown(phenomenon.kinetics),
    )
    distances = Table(
        tr("Distances from the edge of the source"),
        [tr("Zone"), tr("Threshold"), tr("Distance (m)")],
        [
            [
                zone_title(reach.zone),
                f"{show(reach.threshold)} {reach.unit or ''}".strip() or "–",
                _metres(reach.distance_m) if zone is None or reach.distance_m else tr("the footprint only"),
            ]
            for reach, zone in zip(drawing.reaches, drawing.zones)
        ],
    )
    methods = [outcome.method, *outcome.also]
    if drawing.walls and not drawing.fire:
        methods += [attenuation.LAWS, attenuation.MAPPING]
    tables = [inputs_of(phenomenon), distances, *_walls(drawing, settings), *_sides(drawing, settings)]
    if settings.round_up:
        tables[0].rows.append([tr("Distances rounded up to"), f"{show(settings.round_up)} m", tr("given")])
    return Entry(
        title_of(phenomenon),
        facts,
        methods,
        tables,
        [*drawing.warnings, *drawing.remarks, *outcome.remarks],
        _plot(drawing),
    )


def _metres(distance_m: float | None) -> object:
    """Rounded up, like the zones."""
    return float(np.ceil(round(10 * distance_m, 6)) / 10) if distance_m else tr("not reached")


def _walls(drawing: Drawing, settings: Settings) -> list[Table]:
    if not drawing.walls:
        return []
    if drawing.fire:
        return [
            Table(tr("Walls"), [tr("Wall"), tr("Height (m)")], [[wall["id"], wall["height"]] for wall in drawing.walls])
        ]
    rows = [
        [
            tr("{wall}, up to {distance} m from the source", wall=wall["id"], distance=wall["within_m"])
            if "within_m" in wall
            else wall["id"],
            wall["height"],
            wall["wavelength"],
            " ; ".join(map(show, wall["phi"])),
        ]
        for wall in drawing.walls
    ]
    return [
        Table(
            tr("Walls credited, their free ends shortened by {margin} × their height", margin=settings.end_margin),
            [tr("Wall"), tr("Height (m)"), tr("Wavelength (m)"), tr("φ, band by band")],
            rows,
        )
    ]


def _sides(drawing: Drawing, settings: Settings) -> list[Table]:
    if not drawing.fire:
        return []
    rows, count = sides.sides_of(drawing, settings)[0], len(drawing.reaches)
    by_side = [rows[start : start + count] for start in range(0, len(rows), count)]
    longest = sorted(
        sorted(by_side, key=lambda side: -side[0]["length_m"])[:_MOST_SIDES], key=lambda side: side[0]["side"]
    )
    keys: Sequence[str] = ("walled_m", "free_m") if drawing.walls else ("walled_m",)
    title = (
        tr("From the middle of each side, in metres: with walls / without")
        if drawing.walls
        else tr("From the middle of each side, in metres")
    )
    if len(longest) < len(by_side):
        title = tr(
            "{title} (the {shown} longest sides of {count})", title=title, shown=len(longest), count=len(by_side)
        )
    return [
        Table(
            title,
            [tr("Side"), *(f"{show(reach.threshold)} kW/m²" for reach in drawing.reaches)],
            [
                [
                    _side_title(side[0]),
                    *(" / ".join(show(_metres(row[key]), 6) for key in keys) for row in side),
                ]
                for side in longest
            ],
        )
    ]


def _side_title(row: Row) -> str:
    title = tr("{length} m, facing {azimuth}°", length=round(row["length_m"], 1), azimuth=row["azimuth"])
    return tr("{side}, across another part of the fire", side=title) if row["across"] else title


def _plot(drawing: Drawing) -> Plot | None:
    marks = [(reach.threshold, reach.distance_m) for reach in drawing.reaches if reach.threshold and reach.distance_m]
    curve, fire = drawing.phenomenon.outcome.curve, drawing.fire
    if not marks or not (curve or fire):
        return None
    distances = np.linspace(0, 1.15 * max(distance for _, distance in marks), 161)[1:]
    unit = drawing.reaches[-1].unit or ""
    if curve:
        values = np.array([curve.value(distance) for distance in distances.tolist()])
        return Plot(tr("In the open, against distance"), unit, distances, [values], marks)
    if not fire:
        return None
    a, b = max(fire.edges, key=lambda edge: round(float(np.hypot(*(edge[1] - edge[0]))), 2))
    points = (a + b) / 2 + distances[:, None] * np.array([b[1] - a[1], a[0] - b[0]]) / np.hypot(*(b - a))
    curves = [fire.flux(points), *([fire.with_walls([]).flux(points)] if drawing.walls else [])]
    title = (
        tr("From the middle of a longest side; dashed, without walls")
        if drawing.walls
        else tr("From the middle of a longest side")
    )
    return Plot(title, unit, distances, curves, [(threshold, 0.0) for threshold, _ in marks])


def damage_table() -> Table:
    return Table(
        tr("What each overpressure does"),
        [tr("Threshold"), tr("To people; to structures")],
        [[f"{mbar} mbar", text] for mbar, text in OVERPRESSURE_DAMAGE.items()],
    )
