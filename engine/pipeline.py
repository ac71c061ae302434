"""The chain of a study: phenomena → zones → envelopes, hazard levels, zoning → exposed assets.

The dossier, the panel and the operations all ask this module. Given `Caches`, a step reuses the result that it has for
the same inputs. Without them, as in a run that happens once, nothing is digested, copied or kept.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import shapely

from .geometry.cache import Cache
from .geometry.crs import Crs
from .geometry.digest import digest
from .geometry.layers import Layer
from .geometry.projection import ground_areas_m2
from .geometry.type_aliases import Geometry
from .messages.errors import RowErrors
from .messages.log import Log
from .messages.text import current_wording, reworded
from .models.model import Model
from .models.risk import rulebook
from .planning import hazard_levels, level_regions, six_maps
from .planning.envelopes import merge_envelopes
from .planning.exposed_assets import find_exposed_assets
from .planning.hazard_levels import HazardLayers
from .planning.objectives import building_objectives
from .planning.zoning import raw_zoning
from .schemas import IN_PLAN, PERIMETER, ZONING_WORST
from .sources.effect_geometry import EffectGeometry, RunContext
from .sources.phenomena import Phenomenon, read_phenomena
from .sources.retention import left_out_rows
from .sources.settings import Settings
from .sources.walls import read_walls
from .zones import enlarged_zones, zone_drawing
from .zones.whole_zones import ZoneSet
from .zones.zone_drawing import EffectGeometries

T = TypeVar("T")


@dataclass(frozen=True)
class Caches:
    """The solved zones of each phenomenon, and the layers that cover a whole site, which are far larger."""

    solutions: Cache = field(default_factory=partial(Cache, 2000))
    layers: Cache = field(default_factory=partial(Cache, 12))
    by_products: Cache = field(default_factory=partial(Cache, 2000))  # of each phenomenon, in a dossier
    files: Cache = field(default_factory=partial(Cache, 60_000_000))  # bytes of a dossier's rasters


SITE_CACHES = Caches()  # shared by the panel and by the dossiers of site files


@dataclass
class ExposedAssets:
    """The assets that are reached, and their detail by effect and level."""

    assets: Layer
    detail: Layer


@dataclass
class PreventionPlan:
    """The maps of a prevention plan (PPRT), and the zones that they come from."""

    zones: ZoneSet
    hazard: HazardLayers
    zoning: Layer  # the raw one
    regulatory_zoning: Layer | None = None


@dataclass
class HazardStudy:
    """The six maps of a hazard study as one layer, and the zones that they come from.

    The maps and the perimeter, which gives their extent, are in the official projection of the place.
    """

    zones: ZoneSet
    maps: Layer
    perimeter: Layer


def draw_zones(
    sources: Layer,
    walls: Layer | None,
    settings: Settings,
    log: Log,
    model: Model | None = None,
    caches: Caches | None = None,
) -> EffectGeometries:
    """Check every phenomenon and wall, then draw every zone. Without `model`, each row names its own."""
    errors = RowErrors()
    phenomena = read_phenomena(sources, errors, log.step(0, 0.3), model)
    run_context = RunContext(read_walls(walls, {p.effect for p in phenomena}, errors, log), settings)
    drawn = draw_phenomena(phenomena, run_context, sources.crs, errors, log.step(0.3, 1), caches)
    return replace(drawn, left_out=list(dict.fromkeys(left_out_rows(sources).values())))


def draw_phenomena(
    phenomena: list[Phenomenon],
    run_context: RunContext,
    crs: Crs | None,
    errors: RowErrors,
    log: Log,
    caches: Caches | None = None,
    extras: dict[str, list[float]] | None = None,
) -> EffectGeometries:
    """Draw the zones of phenomena that are already read. It stops first on any of `errors`, earlier ones included.

    Where `phenomena` are only part of a site, `extras` are the extra thresholds of the whole site.
    """
    if extras is None:
        extras = zone_drawing.extra_thresholds(run_context.settings, phenomena)
    effect_geometries = zone_drawing.prepare_all(phenomena, run_context, crs, extras, errors, log)
    return draw_prepared(effect_geometries, crs, errors, log, caches)


def draw_prepared(
    effect_geometries: list[EffectGeometry[Any]], crs: Crs | None, errors: RowErrors, log: Log, caches: Caches | None
) -> EffectGeometries:
    """The second half of `draw_phenomena`, after `zone_drawing.prepare_all`."""
    zone_drawing.draw_prepared(effect_geometries, log, caches.solutions if caches else None)
    zone_drawing.refuse_larger_readings(effect_geometries, errors)
    zone_drawing.report_drawn(effect_geometries, log)
    return EffectGeometries(effect_geometries, crs)


def envelopes(zones: ZoneSet, classes: str | None, as_rings: bool, log: Log, caches: Caches | None = None) -> Layer:
    """The zones merged by effect, kinetics and intensity, for some probability classes or for all."""
    merge = partial(merge_envelopes, zones, classes, as_rings)
    merged = _cached(caches, merge, zones.crs, log, lambda: ("envelopes", _without_names(zones), classes, as_rings))
    return enlarged_zones.marked(merged, enlarged_zones.is_among(zones.phenomena))


def hazard(zones: ZoneSet, log: Log, caches: Caches | None = None) -> HazardLayers:
    """The hazard levels, the slow-kinetics envelope and the study perimeter."""
    hazard_levels.report_left_out(zones, log)
    layers = _cached(
        caches, partial(hazard_levels.compute_hazard, zones), zones.crs, log, lambda: ("hazard", _without_names(zones))
    )
    is_enlarged = enlarged_zones.is_among(zones.phenomena)
    return HazardLayers(*(enlarged_zones.marked(layer, is_enlarged) for layer in vars(layers).values()))


def objectives(zones: ZoneSet, log: Log, caches: Caches | None = None) -> Layer:
    """What buildings must withstand."""
    return _cached(caches, partial(building_objectives, zones), zones.crs, log, lambda: ("objectives", zones))


def hazard_of_layer(zones: Layer, log: Log, caches: Caches | None = None) -> HazardLayers:
    """The same from a zones layer, which is checked first."""
    return hazard(hazard_levels.zones_with_classes(zones, log.step(0, 0.3)), log.step(0.3, 1), caches)


def zoning(levels: Layer, site: Layer | None, log: Log, caches: Caches | None = None) -> Layer:
    """The raw zoning of hazard levels. The site's outline is the zone G."""
    return _cached(
        caches, partial(raw_zoning, levels, site), levels.crs, log, lambda: ("zoning", levels, _as_read(site))
    )


def prevention_plan(zones: Layer, site: Layer | None, log: Log, caches: Caches | None = None) -> PreventionPlan:
    """The hazard levels and the raw zoning of a zones layer."""
    zone_set = hazard_levels.zones_with_classes(zones, log.step(0, 0.25))
    layers = hazard(zone_set, log.step(0.25, 0.8), caches)
    return PreventionPlan(zone_set, layers, zoning(layers.levels, site, log.step(0.8, 1), caches))


def hazard_study(zones: Layer, log: Log) -> HazardStudy:
    """The six maps of a zones layer, and their perimeter."""
    zone_set = six_maps.zones_with_classes(zones, log.step(0, 0.25))
    projected = six_maps.in_official_projection(zone_set, log)
    maps = six_maps.merge_six_maps(projected, log.step(0.25, 0.85))
    reach = level_regions.union_of_zones(projected.whole[:, 5].tolist(), projected.sliver, log.step(0.85, 1))
    areas = [] if reach is None else [reach]
    rows = [{"perimeter": "study", "area_m2": size} for size in ground_areas_m2(areas, projected.crs)]
    return HazardStudy(zone_set, maps, PERIMETER.layer(rows, areas, projected.crs))


def exposed_assets(areas: Layer, assets: Layer, log: Log) -> ExposedAssets:
    """The assets that any layer of zones, hazard levels or zoning reaches."""
    return ExposedAssets(*find_exposed_assets(areas, assets, log))


def exposed_in_plan(
    plan: PreventionPlan,
    assets: Layer,
    site: Sequence[Geometry],
    log: Log,
    caches: Caches | None = None,
    *,
    names_phenomena: bool,
) -> ExposedAssets:
    """Every asset inside the study perimeter or the plan, with its worst hazard level and its strictest zone."""

    def find(log: Log) -> ExposedAssets:
        perimeter, quiet = plan.hazard.perimeter.geometries, Log(is_cancelled=log.is_cancelled)
        zoning, plan_fields = plan.zoning, []
        if plan.regulatory_zoning is not None:
            zoning, plan_fields = plan.regulatory_zoning, list(IN_PLAN)
        zoned, zoned_detail = find_exposed_assets(zoning, assets, quiet, checks_coverage=False)
        touched, detail = find_exposed_assets(
            plan.hazard.levels,
            assets,
            log.step(0, 0.5),
            plan.zones,
            perimeter,
            site,
            names_phenomena=names_phenomena,
            also_listed=set(zoned.feature_ids if plan_fields else ()),
        )
        in_zoning = dict(zip(zoned.feature_ids, zoned.rows))
        for feature, row in zip(touched.feature_ids, touched.rows):
            own = in_zoning.get(feature, {})
            row["ez_zone"] = own.get("ez_worst")
            row.update({field.name: own.get(field.name) for field in plan_fields})
        touched.fields.insert(touched.columns.index("ez_slow"), ZONING_WORST)
        touched.fields += plan_fields
        detail.rows += [{**row, "effect": "zoning"} for row in zoned_detail.where(effect="all").rows]
        detail.rows += zoned_detail.where(effect="sector").rows
        return ExposedAssets(touched, detail)

    return _cached(
        caches, find, assets.crs, log, lambda: ("exposed assets", plan, _as_read(assets), site, names_phenomena)
    )


def _without_names(zones: ZoneSet) -> object:
    """What envelopes and hazard levels depend on."""
    classes = [(p["effect"], p["proba"], p["kinetics"], p["heat_kind"]) for p in zones.phenomena]
    return classes, [list(intensities) for intensities in zones.names], zones.whole, zones.crs


def _as_read(layer: Layer | None) -> object:
    """A user's layer, with what its plain digest leaves out: messages name it, and results copy its features."""
    if layer is None:
        return None
    columns = [(spec.name, spec.type.__name__) for spec in layer.fields]
    geometries = shapely.to_wkb(layer.geometries, hex=True)  # with their heights
    return layer.name, layer.crs, columns, repr(layer.feature_ids), repr(layer.rows), geometries


def _cached(
    caches: Caches | None, compute: Callable[[Log], T], crs: Crs | None, log: Log, inputs: Callable[[], object]
) -> T:
    """The result of a step, with the messages that computing it gave. Those are text, so their wording is an input.

    Its layers are stored without their CRS, which is `crs`: that object belongs to one run, and to its thread.
    """
    if caches is None:
        return compute(log)
    key = digest(inputs(), current_wording(), rulebook.current())
    stored = caches.layers.get(key)
    if stored is not None:
        result, messages = stored
        for channel, message in messages:
            getattr(log, channel)(message)
        log.advance(1)
        return _with_crs(result, crs)
    messages = []

    def record(channel: str, message: object) -> None:
        messages.append((channel, reworded(message) if isinstance(message, str) else message))
        getattr(log, channel)(message)

    recording = replace(
        log,
        on_info=partial(record, "on_info"),
        on_warning=partial(record, "on_warning"),
        on_caveat=partial(record, "on_caveat"),
        on_remark=partial(record, "on_remark"),
    )
    result = compute(recording)
    caches.layers.put(key, (_with_crs(result, None), messages))
    return result


def _with_crs(result: Any, crs: Crs | None) -> Any:
    """A layer, or a dataclass of layers, with this CRS on all but its tables."""
    if not isinstance(result, Layer):
        return replace(result, **{name: _with_crs(layer, crs) for name, layer in vars(result).items()})
    is_table = result.schema is not None and not result.schema.geometry
    return result if is_table else replace(result, crs=crs)
