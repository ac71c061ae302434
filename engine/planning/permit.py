"""The answer for one plot or building: its zones, its objectives, and the sources that reach it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ..geometry.layers import Field, Layer
from ..geometry.outlines import outline
from ..geometry.projection import Plane, as_array, in_crs, make_valid, metres_per_unit
from ..geometry.shapes import POLYGON, area_of
from ..geometry.type_aliases import Geometry, Row
from ..inputs.declarations import Input
from ..inputs.numbers import as_text
from ..inputs.zone_properties import OPERATOR
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log
from ..messages.text import Text, fold, short_list, tr
from ..models.risk import objectives as rules
from ..models.risk import rulebook
from ..reading import site_plans
from ..reading.cadastre import parcel_reference
from ..reading.common_columns import ID
from ..reading.headers import HeaderMatcher
from ..reading.regulatory_zoning import is_raw, read_zoning
from ..schemas import OBJECTIVES, refuse_result
from ..sources.operators import qualified
from ..zones.stored_inputs import figure, parsed_inputs
from ..zones.whole_zones import BEYOND, ZoneSet, checked_zones
from . import bearings, hazard_levels
from .demands import Demand, find_demands, lacks_heat_kind
from .objectives import check_against_zones, merge_demands
from .zoning import raw_zoning

# It also tells the objectives of one plot from those of a whole plan.
_SHARE = Field("plot_share", float, Text("Share of the plot"))
_MOST_FEATURES = 30
_NEAR_M, _FAR_M = 2.0, 5000.0
_SURROUNDINGS_M = 25.0
_WINDOW_FRAMES = 4  # a map is wider than high, and its scale is rounded
_SHARED_EDGE_M = 0.01  # a zoning that follows a parcel's edge may cross it by rounding


@dataclass
class Source:
    """A phenomenon whose objectives reach the plot. Angles are in degrees, and `place` is on the permit's plane."""

    id: str
    name: str | None
    kind: str
    place: Geometry
    is_estimated: bool  # its place is the centre of its zones
    bearing_deg: float | None  # from true north; None if it touches the plot
    distance_m: float
    angles_deg: list[float | None]  # to each façade; None for one that it does not reach


@dataclass
class Permit:
    """What a permit sheet says. Its layers, and `window`, the ground that its map may show, are in the plot's CRS."""

    plot: Layer  # one feature
    parcels: list[str]  # their references, if the plot is made of parcels
    plane: Plane
    flat_plot: Geometry
    framed: Geometry  # the least that its map shows
    window: Geometry
    facades: list[bearings.Facade]
    is_simplified: bool  # the façades are those of the smallest rectangle round the plot
    surroundings: Layer = field(default_factory=lambda: OBJECTIVES.layer([]))  # the objectives round the plot
    sources: list[Source] | None = None  # None where only the objectives are known
    other_effects: set[str] = field(default_factory=set)  # "slow" and "projection", if they reach the plot
    zoning: Layer | None = None
    is_raw_zoning: bool = False
    lacks_zones: bool = False  # some were not given
    lacks_heat_kind: bool = False  # of a fire that reaches the plot
    warnings: list[object] = field(default_factory=list)  # more for its sheet, which name no phenomenon

    @property
    def north_deg(self) -> float:
        """The bearing of true north on the plane."""
        return self.plane.north(*self.flat_plot.centroid.coords[0])

    @property
    def objectives(self) -> Layer:
        """The objectives on the plot, each with the part of it that they cover."""
        (plot,) = self.plot.geometries
        touched = self.surroundings.select(np.flatnonzero(shapely.intersects(self.surroundings.geometries, plot)))
        ground = plot
        if not plot.area:
            ground = shapely.buffer(plot, 0.5 / metres_per_unit(self.plot.crs, [plot]))
        parts = [area_of(shapely.intersection(area, ground)) for area in touched.geometries]
        kept = [index for index, part in enumerate(parts) if not part.is_empty]
        rows = [{**row, _SHARE.name: round(part.area / ground.area, 6)} for row, part in zip(touched.rows, parts)]
        return replace(touched, fields=[*touched.fields, _SHARE], rows=rows, geometries=parts).select(kept)

    def zone_shares(self) -> list[tuple[Row, float]]:
        """Each row of the zoning that the plot lies in, from the strictest, with its share of the plot."""
        if self.zoning is None:
            return []
        plot = self.flat_plot
        core = plot.buffer(-_SHARED_EDGE_M)
        areas = make_valid(self.plane.flatten(self.zoning.geometries, self.zoning.crs))
        return [
            (row, area.intersection(plot).area / plot.area if plot.area else 1.0)
            for row, area in zip(self.zoning.rows, areas)
            if area.intersects(plot if core.is_empty else core)
        ]


def answer(results: Layer, plot: Layer, zoning: Layer | None, sources: Sequence[Layer], log: Log) -> Permit:
    """The permit of a plot, from a layer of zones or of objectives. Without `zoning`, the raw one is computed."""
    results.require_features()
    permit = _start(plot, results, log)
    if rulebook.current().corrected:
        permit.warnings.append(rulebook.CORRECTED_STUDY)
    if zoning is not None:
        permit.zoning, permit.is_raw_zoning = read_zoning(zoning, log), is_raw(zoning)
    if OBJECTIVES.fits(results.columns):
        permit.surroundings = _stored_objectives(results)
        _check_distance(permit, permit.surroundings.geometries, plot.name, log)
        return permit
    every = checked_zones(results, log.step(0, 0.3))
    permit.lacks_zones = any(phenomenon["not_given"] for phenomenon in every.phenomena)
    _check_distance(permit, every.whole[:, BEYOND].tolist(), plot.name, log)
    has_classes = all(own["proba"] for own in every.phenomena if hazard_levels.counts_in_levels(own))
    if zoning is None and has_classes:
        log.info(Text("ZONING is empty, so the sheet gives the raw zoning."))
        quiet = Log(is_cancelled=log.is_cancelled)
        raw = raw_zoning(hazard_levels.compute_hazard(_reaching(every, permit.window), quiet).levels, None, quiet)
        permit.zoning, permit.is_raw_zoning = read_zoning(raw, quiet), True
    # Without a zoning, the map shows the objectives round the plot.
    margin = _NEAR_M / every.metres_per_unit
    ground = permit.window if permit.zoning is None else shapely.buffer(permit.plot.geometries[0], margin).envelope
    _add_zones(permit, _reaching(every, ground), ground, sources, log.step(0.5, 1))
    return permit


def parcel_names(parcels: Layer) -> list[str]:
    """The section and number of each feature that has them."""
    references = [reference for reference in map(parcel_reference, parcels.rows) if reference.section]
    return [f"{reference.section} {reference.number or ''}".strip() for reference in references]


def _reaching(zones: ZoneSet, ground: Geometry) -> ZoneSet:
    return zones.select(np.flatnonzero(shapely.intersects(zones.whole[:, BEYOND], ground)).tolist())


def _stored_objectives(layer: Layer) -> Layer:
    if _SHARE.name in layer.columns:
        raise InputError(
            tr(
                "{layer} holds the objectives of one plot alone. Remove it, and use the zones or the objectives of "
                "the whole plan.",
                layer=layer.name,
            )
        )
    errors = RowErrors()
    for index, row in enumerate(layer.rows):
        is_known = (row["kind"], row["wave"] or None) in rules.GROUPS and row["status"] in rules.STATUSES
        needs_level = row["status"] == rules.SET and row["kind"] != rules.FLASH_FIRE
        has_level = isinstance(row["level"], (int, float)) or not needs_level
        if not (is_known and has_level and (row["duration"] or None) in rules.DURATION_ORDER):
            errors.add(layer.label(index), tr("this objective is not as the plugin wrote it: compute it again"))
    errors.check()
    rows = [{name: value or None for name, value in row.items()} for row in layer.rows]
    return replace(layer, rows=rows, geometries=list(make_valid(as_array(layer.geometries))), schema=OBJECTIVES)


def _check_distance(permit: Permit, areas: Sequence[Geometry], name: str, log: Log) -> None:
    """A plot in the wrong CRS would be told that nothing reaches it."""
    gap = np.nanmin(shapely.distance(as_array(areas), permit.plot.geometries[0]))
    gap_m = gap * metres_per_unit(permit.plot.crs, areas)
    if gap_m > _FAR_M:
        warning = Text(
            "The plot is over {distance} km from every zone: check its place and its CRS.", distance=_FAR_M / 1000
        )
        permit.warnings.append(warning)
        log.warn(tr("{name}: {detail}", name=name, detail=warning))


def _start(plot: Layer, results: Layer, log: Log) -> Permit:
    """A permit that holds only its plot, in the CRS of the results. The features of `plot` are one property."""
    plot.require_features()
    refuse_result(plot, Text("a plot"))
    if len(plot) > _MOST_FEATURES:
        raise InputError(
            Text(
                "{layer} has {count} features, and a sheet is for one property: select its parcels or its building, "
                "and tick “Selected features only”.",
                layer=plot.name,
                count=len(plot),
            )
        )
    errors = RowErrors()
    plot = site_plans.prepare_layer(plot, errors, log)
    errors.check()
    whole = shapely.union_all(in_crs(plot, results.crs))
    if shapely.get_dimensions(whole) == POLYGON:
        whole = area_of(whole)
    layer = Layer(plot.name, [], [{}], [whole], results.crs)
    plane = Plane.under(layer)
    (flat,) = make_valid(plane.flatten([whole], results.crs))
    west, south, east, north = flat.bounds
    half_m = _SURROUNDINGS_M + math.hypot(east - west, north - south) / 2
    x, y = (west + east) / 2, (south + north) / 2
    boxes = [shapely.box(x - m, y - m, x + m, y + m) for m in (half_m, _WINDOW_FRAMES * half_m)]
    framed, window = plane.restore(boxes, results.crs)
    return Permit(layer, parcel_names(plot), plane, flat, framed, window, *bearings.facades_of(flat))


def _add_zones(permit: Permit, zones: ZoneSet, ground: Geometry, sources: Sequence[Layer], log: Log) -> None:
    """Give a permit the objectives of these zones on some ground, and the sources that reach its plot."""
    (plot,) = permit.plot.geometries
    demands = find_demands(zones, log.step(0, 0.4))
    permit.surroundings = merge_demands([demand.within(ground) for demand in demands], zones, log.step(0.4, 0.9))
    check_against_zones(permit.surroundings, zones, plot)
    for phenomenon, whole in zip(zones.phenomena, zones.whole[:, BEYOND - 1]):
        if shapely.intersects(whole, plot):
            permit.other_effects |= {phenomenon["kinetics"], phenomenon["effect"]} & {"slow", "projection"}
            permit.lacks_heat_kind |= lacks_heat_kind(phenomenon)
    places = {name: place for layer in sources for name, place in _places_by_id(layer, permit).items()}
    reaching = [demand for demand in demands if any(area.intersects(plot) for _, area in demand.bands)]
    permit.sources = [_source(permit, zones, demand, places) for demand in reaching]
    estimated = [source.id for source in permit.sources if source.is_estimated]
    if estimated:
        log.warn(
            Text(
                "{names}: the source is taken at the centre of its zones. For its true bearing, give it in SOURCES.",
                names=short_list(estimated),
            )
        )


def _column_of(spec: Input, layer: Layer) -> str | None:
    matcher = HeaderMatcher([spec])
    return next((name for name in layer.columns if matcher.column(name)), None)


def _places_by_id(sources: Layer, permit: Permit) -> dict[str, Geometry]:
    """Each source under its id, and under the id that its zones have if several operators use that one."""
    column, operator_column = (_column_of(spec, sources) for spec in (ID, OPERATOR))
    if column is None:
        raise InputError(Text("{layer} has no column for the id of each phenomenon.", layer=sources.name))
    located = sources.select([index for index, place in enumerate(sources.geometries) if place is not None])
    parts: dict[str, list[Geometry]] = {}
    for row, place in zip(located.rows, make_valid(permit.plane.flatten(located.geometries, located.crs))):
        name = as_text(row[column]).strip()
        parts.setdefault(name, []).append(place)
        if operator_column and row[operator_column]:
            parts.setdefault(fold(qualified(name, as_text(row[operator_column]))), []).append(place)
    return {name: shapely.union_all(as_array(own)) for name, own in parts.items()}


def _source(permit: Permit, zones: ZoneSet, demand: Demand, places: dict[str, Geometry]) -> Source:
    index, plot = demand.phenomenon, permit.flat_plot
    phenomenon, intensities = zones.phenomena[index], sorted(zones.names[index])
    inner, reach = make_valid(permit.plane.flatten(zones.whole[index, [intensities[0], BEYOND - 1]], zones.crs))
    place = places.get(phenomenon["id"])
    if place is None and phenomenon["operator"]:
        place = places.get(fold(phenomenon["id"]))
    # A drawn phenomenon's own geometry is its contours, and an id may be that of something else.
    if place is not None and (not place.intersects(reach) or place.area > 0.99 * reach.area):
        place = None
    if place is None:
        place = zones.origins[index].source_on(permit.plane, inner, intensities[0])
    is_estimated = place is None
    if is_estimated:
        place = inner.centroid
    bearing = bearings.bearing_deg(plot, place)
    origin = _blast_origin(place, phenomenon) if demand.kind == rules.BLAST else place
    # The sides of a rectangle are not the walls, so one that lies outside the zones may stand for a wall inside.
    is_reached = [permit.is_simplified or reach.intersects(facade.line) for facade in permit.facades]
    return Source(
        phenomenon["id"],
        phenomenon["name"],
        demand.kind,
        place,
        is_estimated,
        None if bearing is None else (bearing - permit.north_deg) % 360,
        plot.distance(place),
        [facade.angle_to(origin) if own else None for facade, own in zip(permit.facades, is_reached)],
    )


def _blast_origin(source: Geometry, phenomenon: Row) -> Geometry:
    """Where a blast may start, on a plane: a cloud explodes anywhere within its drift of the source."""
    inputs = parsed_inputs(phenomenon["inputs"])
    drift_m = max(figure(inputs.get(name)) or 0 for name in ("drift_m", "other_drift_m"))
    return outline(source, drift_m) if drift_m else source
