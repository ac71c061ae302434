"""The zones of a site that is being edited. Only the phenomena that an edit concerns are computed again."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import shapely

from .. import pipeline
from ..equipment.columns import ITEM_INPUTS
from ..geometry.crs import Crs
from ..geometry.layers import Layer
from ..geometry.projection import as_array
from ..geometry.type_aliases import Geometry
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log
from ..messages.remarks import Remark
from ..messages.text import inputs_by_label, short_list, tr
from ..planning import hazard_levels
from ..planning.level_updates import LevelUpdater
from ..report import points, warning_words
from ..schemas import ZONES
from ..sources.effect_geometry import EffectGeometry, RunContext
from ..sources.phenomena import Phenomenon, read_phenomena
from ..sources.retention import LeftOutRow, left_out_rows
from ..sources.settings import Settings
from ..zones import detonation
from ..zones.zone_drawing import extra_thresholds, is_unsolved_among_walls, prepare_all
from . import neighbours
from .accidents import Assessed, SiteAccidents, assess_site
from .content import Site
from .forms import form_labels
from .site_review import review_of
from .site_walls import CheckedWalls, SiteWalls, WallRange


@dataclass(eq=False)
class PhenomenonResult:
    """The zones, errors and warnings of the rows that share an id, and the inputs that they came from."""

    inputs: object
    zones: Layer
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    phenomena: list[Phenomenon] = field(default_factory=list)
    left_out: LeftOutRow | None = None  # if none of its rows is retained
    wall_range: WallRange = field(default_factory=WallRange)
    walls: list[object] = field(default_factory=list)  # what it took from those in that range
    ignores_unsaid_walls: bool = False  # see `CheckedWalls`
    remarks: list[Remark] = field(default_factory=list)  # the warnings of its zones, untranslated
    credited_walls: set[str] = field(default_factory=set)
    wall_remarks: list[tuple[str, str]] = field(default_factory=list)  # a wall's id, and why it lacks credit
    extras: dict[str, list[float]] | str = field(default_factory=dict)  # the site's extra thresholds, or their error


class SiteSnapshot:
    """A site at one moment, with a quick test of which results an edit may have changed.

    Its `site` holds the accidents of the equipment too. Without `assessed`, the equipment is assessed at once.
    Walls that are the same as in an `earlier` snapshot are not checked again.
    """

    def __init__(
        self, site: Site, settings: Settings, assessed: Assessed | None = None, earlier: SiteSnapshot | None = None
    ) -> None:
        self.accidents = SiteAccidents(site, assessed or assess_site(site, Log()))
        site = self.accidents.added_to(site)
        self.site, self.settings, self.ids = site, settings, site.by_id()
        wkbs = iter(shapely.to_wkb(as_array([part for parts in site.sources.values() for part in parts])))
        places = {name: [next(wkbs) for _ in parts] for name, parts in site.sources.items()}
        run = (settings, site.crs and site.crs.definition)
        self.event_models = _event_models(self.accidents)
        self.inputs = {
            name: (
                run,
                [(site.rows[key], places.get(site.rows[key].get("source", ""))) for key in keys],
                self.event_models.get(name),
            )
            for name, keys in self.ids.items()
        }
        for name, own in self.accidents.accidents.items():
            if own.parent in self.accidents.waiting:  # no result fits it
                del self.inputs[name]
        self.walls: SiteWalls = earlier.walls if earlier and earlier.walls.are_those_of(site) else SiteWalls(site)

    @cached_property
    def neighbour_errors(self) -> list[tuple[str, str]]:
        """Each with the name of its row."""
        return neighbours.errors_of(self.site)

    def fitting(self, results: Mapping[str, PhenomenonResult]) -> dict[str, PhenomenonResult]:
        """The results that still hold: their rows, their sources and the walls that bear on them are unchanged."""
        same = {name: result for name, result in results.items() if result.inputs == self.inputs.get(name)}
        walls = self.walls.bearing_on([result.wall_range for result in same.values()])
        return {name: result for (name, result), own in zip(same.items(), walls) if result.walls == own}


def _event_models(accidents: SiteAccidents) -> dict[str, set[str]]:
    """By accident: the models of the retained accidents of its event, which its warnings need not ask for."""
    of_events: dict[object, set[str]] = {}
    of_accidents = {}
    for name, own in accidents.accidents.items():
        of_accidents[name] = models = of_events.setdefault((own.parent, own.row.get("event")), set())
        if not (own.is_set_aside or own.is_to_supply):
            models.add(own.row.get("model", ""))
    return of_accidents


@dataclass
class SiteRemarks:
    """The errors and warnings that concern more than one phenomenon."""

    wall_errors: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    detonations: list[Remark] = field(default_factory=list)


def update(
    state: SiteSnapshot,
    results: dict[str, PhenomenonResult],
    publish: Callable[[str, PhenomenonResult], None],
    log: Log,
    caches: pipeline.Caches | None = None,
    publish_outline: Callable[[str, Geometry], None] | None = None,
) -> SiteRemarks:
    """Compute the `results` that are missing or out of date, and publish each as it comes.

    Those that must be solved among walls come last. Before any is, each publishes an outline that holds its zones.
    """
    site, results = state.site, state.fitting(results)
    fresh = {name: _read(state, name, log) for name in state.ids if name not in results}
    phenomena = [p for result in (*results.values(), *fresh.values()) for p in result.phenomena]
    extras = _extras(state.settings, phenomena)
    walls = state.walls.checked({p.effect for p in phenomena})
    for name, result in results.items():  # these two are known only once every phenomenon is read
        if result.extras != extras or (result.walls and result.ignores_unsaid_walls != walls.ignores_unsaid):
            fresh[name] = _read(state, name, log)
    context, prepared, slow = RunContext(walls.valid, state.settings), {}, set()
    solutions = caches.solutions if caches else None
    for name, result in fresh.items():
        log.check()
        prepared[name] = effects = _prepare(result, context, extras, log)
        if publish_outline and any(is_unsolved_among_walls(own, solutions) for own in effects):
            slow.add(name)
            outline = _provisional_outline(effects, site.crs)
            if outline is not None:
                publish_outline(name, outline)
    for name in sorted(fresh, key=slow.__contains__):
        log.check()
        result = fresh[name]
        if prepared[name]:
            _draw(result, prepared.pop(name), log, caches)
        for row in result.zones.rows:  # the panel finds its zones by this id; their operator tells them apart
            row["phenomenon"] = name
        (result.walls,) = state.walls.bearing_on([result.wall_range])
        result.ignores_unsaid_walls = walls.ignores_unsaid
        publish(name, result)
    return _site_remarks(state, phenomena, walls)


def _site_remarks(state: SiteSnapshot, phenomena: list[Phenomenon], walls: CheckedWalls) -> SiteRemarks:
    detonations = detonation.detonation_warnings(phenomena, walls.valid, state.site.crs)
    warnings = list(walls.warnings)
    warnings += [warning_words.sentence(warning_words.worded(text), [name]) for name, text in detonations]
    warnings += [problem for name, problem in state.accidents.table_errors if name == "substances"]
    warnings += state.accidents.general_warnings()
    state.site.report_unused_sources(Log(on_warning=warnings.append))
    return SiteRemarks(list(walls.errors), warnings, [Remark(name, text) for name, text in detonations])


def points_to_check(
    state: SiteSnapshot,
    results: dict[str, PhenomenonResult],
    general: SiteRemarks,
    of_dossier: Sequence[points.Point] = (),
) -> list[points.PointGroup]:
    """The points of the zones that the panel shows, with those that only a dossier found; the open ones first."""
    review = review_of(state.site, state.accidents)
    current = [results[name] for name in state.ids if name in results]
    remarks = [*review.remarks, *general.detonations, *(remark for result in current for remark in result.remarks)]
    review = points.with_phenomena(replace(review, remarks=remarks), [p for own in current for p in own.phenomena])
    return points.grouped([*points.points_of(review), *of_dossier], review.reasons)


def assess_for_forms(site: Site, log: Log, earlier: Assessed) -> Assessed:
    """As `assess_site`, with messages that call each input by its label in a form."""
    with inputs_by_label({spec.name: spec.label for spec in ITEM_INPUTS}):
        return assess_site(site, log, earlier)


def _extras(settings: Settings, phenomena: list[Phenomenon]) -> dict[str, list[float]] | str:
    """The extra thresholds of the whole site, which decides the unit of a bare one; or the text of their error."""
    try:
        return extra_thresholds(settings, phenomena)
    except InputError as error:
        return str(error)


def _read(state: SiteSnapshot, name: str, log: Log) -> PhenomenonResult:
    layer, errors = state.site.phenomena(state.ids[name]), RowErrors()
    result = PhenomenonResult(state.inputs[name], ZONES.layer([], [], layer.crs))
    left_out = left_out_rows(layer)
    if len(left_out) == len(layer):
        result.left_out = left_out[0]
        result.remarks = [Remark(name, result.left_out.warning)]
        result.warnings.append(str(result.left_out.warning))
        return result
    if any(place is None for index, place in enumerate(layer.geometries) if index not in left_out):
        result.errors.append(tr("its source is not on the map: draw it, or choose another"))
        return result
    remarks: list[Remark] = []
    with form_labels(layer.rows[0]), errors.of(name):
        log = replace(log, on_warning=result.warnings.append, on_remark=remarks.append)
        result.phenomena = read_phenomena(layer, errors, log, event_models=state.event_models.get(name, ()))
    result.remarks = [remark for remark in remarks if remark.subject]  # a dossier words the others for all rows at once
    result.errors += dict.fromkeys(problem for _, problem in errors)
    return result


@contextmanager
def _noting_errors(result: PhenomenonResult, log: Log) -> Iterator[tuple[RowErrors, Log]]:
    """Errors and warnings go to the result, in the words of its form. Any wall may be the cause of an error."""
    errors = RowErrors()
    with form_labels({"model": result.phenomena[0].model.name}):
        try:
            yield errors, replace(log, on_warning=result.warnings.append)
        except InputError as error:
            result.errors += [problem for _, problem in errors] or [str(error)]
            result.wall_range = WallRange.without_limit(result.phenomena)


def _prepare(
    result: PhenomenonResult, context: RunContext, extras: dict[str, list[float]] | str, log: Log
) -> list[EffectGeometry[Any]]:
    """The checked, undrawn effects of a result that was just read; none if it has an error."""
    result.extras = extras
    if isinstance(extras, str):
        result.errors.append(extras)
    elif not (result.errors or result.left_out):
        with _noting_errors(result, log) as (errors, own_log):
            return prepare_all(result.phenomena, context, result.zones.crs, extras, errors, own_log)
    return []


def _provisional_outline(effects: list[EffectGeometry[Any]], crs: Crs | None) -> Geometry | None:
    """One convex area in `crs` that holds all the zones of these effects, or None if one of them knows of none."""
    zones = [effect.provisional_zone() for effect in effects]
    if any(zone is None for zone in zones):
        return None
    restored = [effect.phenomenon.plane.restore([zone], crs)[0] for effect, zone in zip(effects, zones)]
    return shapely.GeometryCollection(restored).convex_hull


def _draw(
    result: PhenomenonResult, effects: list[EffectGeometry[Any]], log: Log, caches: pipeline.Caches | None
) -> None:
    with _noting_errors(result, log) as (errors, own_log):
        result.zones = pipeline.draw_prepared(effects, result.zones.crs, errors, own_log, caches).layer(True, own_log)
        result.wall_range = WallRange.of(effects)
        result.remarks += points.remarks_of(effects)
        for effect in effects:
            result.credited_walls.update(wall["id"] for wall in effect.walls)
            for remark in effect.remarks:
                names = [remark.values["wall"]] if "wall" in remark.values else remark.values.get("walls")
                result.wall_remarks += [(name, str(remark)) for name in names] if isinstance(names, list) else []


def all_zones(state: SiteSnapshot, results: dict[str, PhenomenonResult]) -> Layer:
    """The zones of all the results, as one layer in the site's order."""
    layers = [results[name].zones for name in state.ids if name in results]
    rows, areas = [row for layer in layers for row in layer.rows], [g for layer in layers for g in layer.geometries]
    return ZONES.layer(rows, areas, state.site.crs)


def site_hazard_levels(
    state: SiteSnapshot, results: dict[str, PhenomenonResult], log: Log, updater: LevelUpdater | None = None
) -> Layer:
    """The hazard levels of the site. They are refused if a phenomenon has an error, as they would be too low.

    An `updater` computes only what changed since it last gave them.
    """
    invalid = [name for name in state.ids if results[name].errors]
    invalid += [name for name, _ in state.accidents.errors()]
    if invalid:
        raise InputError(tr("No hazard levels until these are fixed: {names}", names=short_list(invalid)))
    zones = all_zones(state, results)
    lacking = [row["phenomenon"] for row in zones.rows if hazard_levels.counts_in_levels(row) and not row["proba"]]
    if lacking:
        raise InputError(
            tr("No hazard levels until these have a probability class: {names}", names=short_list(lacking))
        )
    return (updater or LevelUpdater()).levels_of(zones, log)
