"""From a layer of sources to checked phenomena, each with what its model makes of it."""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.crs import Crs
from ..geometry.digest import digest
from ..geometry.layers import Layer
from ..geometry.projection import Plane, as_array, meridians
from ..geometry.threads import run_cancellable
from ..geometry.type_aliases import Geometries, Geometry, Row
from ..inputs.declarations import Input, Values, by_name
from ..inputs.zone_properties import NOT_GIVEN
from ..messages.errors import MAX_RADIUS_M, InputError, RowErrors, check_count
from ..messages.log import Log, group_by_remark
from ..messages.remarks import StatedWarning
from ..messages.text import Text, natural_order, tr
from ..models.model import TOO_EXTREME, Model, Outcome, RowAssembly, Step
from ..reading import frequencies, row_ids, site_plans, vertex_limit
from ..reading.common_columns import IDENTITY, MEANING, MODEL
from ..schemas import EVENT, refuse_result
from . import contour_layers, footprints, paired_rows, partial_rows, retention, zone_properties
from .row_groups import RowGroup, group_rows
from .unused_cells import OtherReading, unused_warning

_IDENTITY_NAMES = frozenset(spec.name for spec in (MODEL, *IDENTITY, NOT_GIVEN))


@dataclass
class Phenomenon:
    """One effect of one accident. `source` is in the layer's CRS; `geometry` is the same on `plane`."""

    id: str
    name: str | None
    proba: str | None
    kinetics: str
    model: Model
    values: Values
    outcome: Outcome
    source: Geometry
    geometry: Geometry
    plane: Plane
    extras: Row = field(default_factory=dict)
    pieces: list[Geometry] = field(default_factory=list)  # on `plane`, where its model takes it piece by piece
    piece_inputs: list[Mapping[str, object]] = field(default_factory=list)  # those of each of `pieces`
    proba_year: float | None = None  # the yearly frequency that gave its class, if one did
    operator: str | None = None
    stated: Row = field(default_factory=dict)  # what its row says of its zones, where its model has no such input
    other_readings: Sequence[OtherReading] = ()  # of the cells that its model does not use
    row_no: str | None = None  # if its row has no id of its own
    parent: str | None = None  # the item of equipment, and its event, that it follows from
    event: str | None = None
    warehouse: str | None = None  # the one whose cells burn in it
    stated_severities: Sequence[str] = ()  # as the operator's table writes them

    @property
    def effect(self) -> str:
        return self.outcome.effect

    @property
    def installation(self) -> str:
        """The id of what it happens to: its item of equipment, or else its own."""
        return self.parent or self.id

    @property
    def map_title(self) -> str:
        return row_ids.map_title(self.id, self.name, self.row_no)

    @property
    def substance(self) -> str | None:
        """The substance that its row names; else the fuel or the liquid of its model."""
        named = {**self.values.given, **self.stated}
        return named.get("substance") or named.get("fuel") or named.get("liquid")

    @property
    def inputs(self) -> Row:
        """The inputs that its model used, defaults included."""
        return {name: value for name, value in self.values.taken.items() if name not in _IDENTITY_NAMES}

    @property
    def physical_inputs(self) -> object:
        """All that its effect depends on. Its id, name, probability, kinetics and operator are no part of it."""
        given = (self.values.given, self.piece_inputs)
        return self.model.name, self.effect, given, self.plane, self.geometry, self.pieces

    @cached_property
    def identity(self) -> str:
        """The digest by which an accepted warning finds it again, whatever it is called."""
        return digest(self.model.name, self.effect, self.values.given, self.source)

    @property
    def proba_label(self) -> str:
        """Its probability class, with the yearly frequency that gave it."""
        if self.proba_year:
            return tr("{proba} ({frequency} a year)", proba=self.proba, frequency=self.proba_year)
        return self.proba or "–"

    @property
    def proba_warnings(self) -> list[Text]:
        warning = frequencies.bound_warning(self.proba_year) if self.proba_year else None
        return [warning] if warning else []

    def trace(self, **more: object) -> str:
        """The model, its inputs and its intermediate values, as JSON."""
        if self.proba_year:
            more["proba_year"] = self.proba_year
        return inputs_as_json({"model": self.model.name, **self.inputs}, self.outcome.steps, **more)


def inputs_as_json(inputs: Row, steps: Iterable[Step], **more: object) -> str:
    """The text of a zone's `inputs` field: intermediate values to six digits, inputs, and anything more."""
    worked = {s.name: float(f"{s.value:.6g}") if isinstance(s.value, float) else s.value for s in steps}
    record = {name: _plain(value) for name, value in {**worked, **inputs, **more}.items()}
    return json.dumps(record, ensure_ascii=False, separators=(",", ":"))


def _plain(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def stored_method(name: Text, warnings: Sequence[Text]) -> str:
    """The text of a zone's `method` field, in English: the method's name and its warnings."""
    return ". Warning: ".join(text.english for text in (name, *warnings))


def read_phenomena(
    layer: Layer,
    errors: RowErrors,
    log: Log,
    model: Model | None = None,
    extras: Sequence[Input] = (),
    fill: bool = True,
    event_models: Collection[str] = (),
) -> list[Phenomenon]:
    """The valid phenomena of a layer, sorted by id. The others go to `errors`.

    Without `model`, each row names its own. `extras` are further columns that the caller needs. `fill` takes closed
    lines as polygons. For one accident of equipment read alone, `event_models` are those of its whole event.
    """
    check_count(layer.name, len(layer))
    refuse_result(layer, Text("sources"))
    layer.require_features()
    layer = retention.only_retained(layer, log)
    layer = vertex_limit.within_limit(layer, vertex_limit.MAX_SOURCE_VERTICES, errors)
    layer = contour_layers.contours_of(site_plans.prepare_layer(layer, errors, log, fill), model, log)
    groups = group_rows(layer, model, extras, errors, log.step(0, 0.5))
    groups = _within_vertex_limit(groups, layer, errors)
    sources = _unwrap_single_parts(
        as_array([_join_parts([layer.geometries[i] for i in group.rows], fill) for group in groups])
    )
    if fill:  # parts that close only once they are together
        several = [index for index, group in enumerate(groups) if len(group.rows) > 1]
        sources[several] = site_plans.fill_closed_lines(layer.name, sources[several], log, layer.crs)
    planes, flat = meridians(replace(layer, geometries=list(sources))), sources.copy()
    for meridian in np.unique(planes):
        flat[planes == meridian] = Plane(meridian).flatten(sources[planes == meridian], layer.crs)

    runner, phenomena = _ModelRunner(extras, log), list[Phenomenon]()
    for index, group in enumerate(log.step(0.5, 1).each(groups)):
        try:
            found = runner.run(group, sources[index], flat[index], Plane(float(planes[index])))
            phenomena += _with_origin(found, layer.rows[group.rows[0]])
        except InputError as error:
            errors.add(group.id, error)
        except ArithmeticError:
            errors.add(group.id, TOO_EXTREME)
    for index, outcome in enumerate(paired_rows.paired_outcomes(phenomena, event_models)):
        if outcome is not phenomena[index].outcome:
            phenomena[index] = replace(phenomena[index], outcome=outcome)
    phenomena = _without_covered_remarks(phenomena, event_models)
    remarks = [(phenomenon.id, remark) for phenomenon in phenomena for remark in phenomenon.outcome.remarks]
    phenomena = _assemble_pieces(phenomena, layer.crs, fill, errors, log)
    _refuse_clashes(phenomena, errors)
    runner.report(remarks, log)
    for line in group_by_remark((p.id, warning) for p in phenomena for warning in p.proba_warnings):
        log.warn(line)
    return sorted(phenomena, key=lambda phenomenon: (natural_order(phenomenon.id), phenomenon.effect))


def studied_with(phenomena: Sequence[Phenomenon]) -> dict[str, set[str]]:
    """By id: the effects and the models of the rows that share that id, or its event of equipment."""
    studied: dict[object, set[str]] = {}
    for own in phenomena:
        for accident in (own.id, (own.installation, own.event)):
            studied.setdefault(accident, set()).update((own.effect, own.model.name))
    return {own.id: studied[own.id] | studied[own.installation, own.event] for own in phenomena}


def is_covered(warning: Text, studied: set[str]) -> bool:
    """A model sees one row: whether its warning asks for one of the effects or models that are `studied`."""
    return isinstance(warning, StatedWarning) and not studied.isdisjoint(warning.covered_by)


def _without_covered_remarks(phenomena: Sequence[Phenomenon], event_models: Collection[str]) -> list[Phenomenon]:
    studied, found = studied_with(phenomena), []
    for own in phenomena:
        kept = [text for text in own.outcome.remarks if not is_covered(text, studied[own.id].union(event_models))]
        found.append(own if kept == own.outcome.remarks else replace(own, outcome=replace(own.outcome, remarks=kept)))
    return found


def _with_origin(found: list[Phenomenon], row: Row) -> list[Phenomenon]:
    """The phenomena of a row, with their warehouse or their item of equipment."""
    if row.get("cells_of"):
        return [replace(phenomenon, warehouse=str(row["cells_of"])) for phenomenon in found]
    # Only a row that `equipment` could have written counts: a user's own column `parent` may mean anything.
    if not row.get("parent") or row.get("event") not in (EVENT.values or ()):
        return found
    return [replace(phenomenon, parent=str(row["parent"]), event=row["event"]) for phenomenon in found]


def _within_vertex_limit(groups: list[RowGroup], layer: Layer, errors: RowErrors) -> list[RowGroup]:
    """The rows of a group are joined into one source, so their vertices count together."""
    counts = shapely.get_num_coordinates(as_array(layer.geometries)).tolist()
    kept = []
    for group in groups:
        count = sum(counts[row] for row in group.rows)
        if count > vertex_limit.MAX_SOURCE_VERTICES:
            errors.add(group.id, vertex_limit.limit_message(count, vertex_limit.MAX_SOURCE_VERTICES))
        else:
            kept.append(group)
    return kept


def _assemble_pieces(
    found: list[Phenomenon], crs: Crs | None, fill: bool, errors: RowErrors, log: Log
) -> list[Phenomenon]:
    """The phenomena, with the sides or the contours of each joined into one."""
    whole, sets = [], dict[tuple[object, ...], list[Phenomenon]]()
    for p in found:
        if partial_rows.is_piece(p.model, p.values.given):
            alike = (*partial_rows.shared_inputs(p.model, p.values.given).items(), *p.extras.items())
            sets.setdefault((p.id, p.effect, p.model.name, p.proba, p.kinetics, *sorted(alike)), []).append(p)
        else:
            whole.append(p)
    for own in sets.values():
        assembly = own[0].model.assembly
        with errors.of(own[0].id):
            whole += [_join_pieces(own, assembly, crs, fill, log)] if assembly else own
    return whole


def _join_pieces(own: list[Phenomenon], assembly: RowAssembly, crs: Crs | None, fill: bool, log: Log) -> Phenomenon:
    first = own[0]
    model, plane = first.model, first.plane
    flat = [p.geometry if p.plane == plane else plane.flatten([p.source], crs)[0] for p in own]
    grounds = {p.source.wkb: p.source for p in own}
    if assembly.is_contour:  # the source lies somewhere in the innermost zone
        inmost = min(own, key=lambda p: (-(p.outcome.reaches[0].threshold or 0), p.outcome.reaches[0].intensity or 0))
        source, geometry = inmost.source, flat[own.index(inmost)]
    elif len(grounds) == 1:
        source, geometry = first.source, first.geometry
    else:
        sources = _unwrap_single_parts(as_array([_join_parts(list(grounds.values()), fill)]))
        source = (site_plans.fill_closed_lines(first.id, sources, log, crs) if fill else sources)[0]
        geometry = plane.flatten([source], crs)[0]
    return replace(
        first,
        name=" / ".join(sorted({p.name for p in own if p.name})) or None,
        values=Values(
            first.values.declared,
            *(partial_rows.shared_inputs(model, v) for v in (first.values.given, first.values.taken)),
        ),
        outcome=assembly.join([p.outcome for p in own]),
        source=source,
        geometry=geometry,
        pieces=flat,
        piece_inputs=[p.values.given for p in own],
        proba_year=max(p.proba_year or 0 for p in own) or None,
    )


def _join_parts(parts: list[Geometry], merge_lines: bool) -> Geometry:
    """One geometry, whatever the order of the parts. Routes stay apart: each direction carries its own traffic."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(shapely.normalize(parts), key=shapely.to_wkb)
    if not merge_lines and (shapely.get_dimensions(parts) == shapes.LINE).all():
        return shapely.multilinestrings(shapes.parts_of(parts, shapes.LINE))
    joined = shapely.union_all(parts)
    # The axes of wide polylines lie inside their bands, and may enclose ground together.
    axes = shapes.parts_of(as_array([part for part in parts if part.geom_type == "GeometryCollection"]), shapes.LINE)
    if merge_lines and len(axes) and joined.geom_type != "GeometryCollection":
        return shapely.GeometryCollection([*shapes.parts_of(joined), *axes])
    return joined


def _unwrap_single_parts(geometries: Geometries) -> np.ndarray:
    """A multi-part geometry of one part becomes that part."""
    single = (shapely.get_type_id(geometries) > shapely.GeometryType.POLYGON) & (
        shapely.get_num_geometries(geometries) == 1
    )
    geometries[single] = shapely.get_geometry(geometries[single], 0)
    return geometries


class _ModelRunner:
    """Runs the models, once for each distinct set of inputs, and gathers their defaults and warnings."""

    def __init__(self, extras: Sequence[Input], log: Log) -> None:
        self._extras, self._log = extras, log
        self._extra_names = {spec.name for spec in extras}
        self._declared: dict[str, dict[str, Input]] = {}
        self._done: dict[tuple[object, ...], tuple[Values, list[Outcome]]] = {}
        self._defaults: dict[str, object] = {}
        self._unused: list[tuple[str, Text]] = []

    def run(self, group: RowGroup, source: Geometry, geometry: Geometry, plane: Plane) -> list[Phenomenon]:
        model = group.model
        if model.name not in self._declared:
            self._declared[model.name] = by_name((MODEL, *IDENTITY, *model.inputs))
        own = {k: v for k, v in group.given.items() if k not in self._extra_names and k not in ("proba", "kinetics")}
        labels = [spec.name for spec in MEANING if spec.name in own and spec.name not in self._declared[model.name]]
        stated = {name: own.pop(name) for name in labels}
        key = (model.name, *sorted(own.items()))
        if model.needs_footprint or model.needs_size or key not in self._done:
            values, footprint = Values(self._declared[model.name], own), None
            errors = model.rules.check_row(values).errors
            if errors:
                raise InputError(" ; ".join(str(problem) for _, problem in errors))
            if model.needs_footprint:
                measure = partial(footprints.measure_footprint, geometry, values)  # seconds, for many vertices
                geometry, footprint = run_cancellable(measure, self._log)
            elif model.needs_size:
                footprint = footprints.smallest_part(geometry)
            self._done[key] = values, model.run(values, footprint)
            for name, value in values.taken.items():
                if name not in own and value == values.declared[name].default:
                    self._defaults[name] = value
        values, outcomes = self._done[key]
        _check_outcomes(group, outcomes)
        untaken = [name for name in own if name not in ("model", *values.taken)]
        unused = [name for name in untaken if own[name] != values.declared[name].default]
        if unused:
            self._unused.append((group.id, unused_warning(unused)))
        self._unused += [
            (group.id, warning) for warning in zone_properties.property_warnings(outcomes, stated, group.names)
        ]
        extras = {spec.name: group.given.get(spec.name, spec.default) for spec in self._extras}
        return [
            Phenomenon(
                group.id,
                " / ".join(sorted(group.names)) or None,
                group.given.get("proba"),
                group.given.get("kinetics", "fast"),
                model,
                values,
                outcome,
                source,
                geometry,
                plane,
                extras,
                proba_year=group.proba_year,
                operator=group.operator,
                stated=stated,
                other_readings=group.other_readings,
                row_no=group.row_no,
                stated_severities=group.stated_severities,
            )
            for outcome in outcomes
        ]

    def report(self, remarks: list[tuple[str, Text]], log: Log) -> None:
        if self._defaults:
            taken = self._defaults.items()
            log.info(" | ".join(tr("{name}: where empty, the default, {value}", name=n, value=v) for n, v in taken))
        for line in group_by_remark(remarks):
            log.info(line)
        for line in group_by_remark(self._unused):
            log.warn(line)


def _check_outcomes(group: RowGroup, outcomes: list[Outcome]) -> None:
    effects = [outcome.effect for outcome in outcomes]
    wrong = sorted(group.effects.difference(effects))
    if wrong:
        raise InputError(tr("effect = “{effect}”: these inputs give {expected}", effect=wrong[0], expected=effects))
    for distance_m in (reach.distance_m for outcome in outcomes for reach in outcome.reaches):
        check_radius(distance_m)


def check_radius(distance_m: float) -> None:
    """Raise `InputError` for a distance, in metres, that is not a number or is over the limit."""
    if math.isnan(distance_m):
        raise InputError(TOO_EXTREME)
    if distance_m > MAX_RADIUS_M:
        raise InputError(tr("a zone would reach {distance} m or more: the limit is 50 km", distance=distance_m))


def _refuse_clashes(phenomena: list[Phenomenon], errors: RowErrors) -> None:
    first: dict[tuple[str, str], Phenomenon] = {}
    for phenomenon in phenomena:
        other = first.setdefault((phenomenon.id, phenomenon.effect), phenomenon)
        if other is not phenomenon:
            a, b = (
                {"model": p.model.name, "proba": p.proba, "kinetics": p.kinetics, **p.values.given, **p.extras}
                | p.stated
                for p in (other, phenomenon)
            )
            names = [name for name in {**a, **b} if a.get(name) != b.get(name)]
            errors.add(
                phenomenon.id,
                tr(
                    "rows share this id and effect, but differ in {names}: give each its own id, or the same inputs",
                    names=names,
                ),
            )
