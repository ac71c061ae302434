"""The zones, raster, side distances and domino reach of an upright flame among walls."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby
from typing import ClassVar

import numpy as np

from ...geometry.rasters import SourceField, raster_box
from ...geometry.rings import NestedZones
from ...geometry.type_aliases import Geometry, Numbers, Points, Row
from ...messages.document_blocks import Plot, Table
from ...messages.log import Log
from ...messages.text import Text, tr
from ...models.model import Flame
from ...models.thermal.fire import ABOVE_THE_FLAME
from ...sources.effect_geometry import DominoCause, EffectGeometry, RunContext, SideMark
from ...sources.phenomena import Phenomenon, check_radius
from ...sources.walls import Wall
from . import contours, outline_refinement, side_distances, target_heights
from .upright_flame import Fire

_INSIDE_M = 0.05


def _has_failed(wall: Wall, footprint: Geometry) -> bool:
    """Whether a wall is a warehouse's partition that the fire has crossed. That is no mistake, and needs no remark."""
    return bool(wall.storage_m) and footprint.buffer(-_INSIDE_M).intersects(wall.lines)


class FireGeometry(EffectGeometry[Flame], draws=Flame):
    """One fire of a run, with the walls within its reach."""

    kind: ClassVar[type[Fire]] = Fire
    stopped_by = "fire"

    def __init__(self, phenomenon: Phenomenon, run_context: RunContext, extras: Sequence[float] = ()) -> None:
        super().__init__(phenomenon, run_context, extras)
        fire, walls = self.kind(phenomenon.geometry, self.shape), run_context.walls.stopping("fire")
        farthest_m = fire.farthest_m(self.reaches[-1].threshold or 0)
        check_radius(farthest_m)
        near = [walls.on(phenomenon.plane)[i] for i in walls.near(phenomenon.plane, phenomenon.geometry, farthest_m)]
        near = [wall for wall in near if not _has_failed(wall, phenomenon.geometry)]
        self.fire = fire.with_walls(near) if near else fire
        for wall in near:
            counts, remark = fire.credit(wall)
            self.walls += [{"id": wall.id, "height": wall.height_m}] * counts
            self.remarks += [remark] if remark else []

    @classmethod
    def draw(cls, effect_geometries: Sequence[FireGeometry], log: Log) -> None:
        # One by one: a search makes many small calls, and threads would only wait on each other.
        for effect_geometry in log.each(effect_geometries):
            effect_geometry._draw(log)

    @classmethod
    def screening_inputs(cls, effect_geometries: Sequence[FireGeometry]) -> list[object]:
        return [own._screened_fire and own._screened_fire.placed_walls for own in effect_geometries]

    @cached_property
    def _screened_fire(self) -> Fire | None:
        """The fire with only the walls that can change its zones; None if it has no walls, or no zones."""
        lowest = self.reaches[-1].threshold or 0
        is_screened = self.fire.has_walls and lowest <= self.fire.flame.power_kw_m2
        return contours.clipped_to_reach(self.fire, lowest) if is_screened else None

    def provisional_zone(self) -> Geometry:
        fire = self._screened_fire
        if not (fire and fire.clip_area):
            return self._around_source(self.wall_range_m)
        # That area joins the tips of a few rays by chords, which may pass close to the zones.
        return fire.clip_area.buffer(1 + 0.02 * self.wall_range_m)

    @property
    def wall_range_m(self) -> float:
        return self.fire.farthest_m(self.reaches[-1].threshold or 0)

    def solution(self) -> Row:
        return {**super().solution(), "tolerances": self.fire.tolerances}  # `redraw` tightens them

    def restore(self, solution: Row) -> None:
        self.fire.tolerances = solution.pop("tolerances")
        super().restore(solution)

    def _draw(self, log: Log) -> None:
        found = contours.thermal_zones(self.fire, [reach.threshold or 0 for reach in self.reaches], log)
        self.zones = [zone for zone, _ in found]
        self.reaches = [replace(r, distance_m=distance) for r, (_, distance) in zip(self.reaches, found)]

    def nested_zones(self) -> NestedZones:
        return replace(super().nested_zones(), sliver_m=contours.SAME_OUTLINE_M)

    @property
    def has_computed_outlines(self) -> bool:
        return True

    def effect_at(self, points: Points) -> Numbers:
        return self.fire.with_thresholds([reach.threshold or 0 for reach in self.reaches]).flux(points)

    def redraw(self, missed: Sequence[Points], log: Log) -> None:
        """Draw the zones again with more rays, adding the ground around each point that the check found outside."""
        self.fire = self.fire.finer()
        self._draw(log)
        for index, reach in enumerate(self.reaches):
            if len(missed[index]):
                self.zones[index], reach_m = outline_refinement.extend_zone(
                    self.fire, self.zones[index], reach.threshold or 0, missed[index], log
                )
                self.reaches[index] = replace(reach, distance_m=max(reach.distance_m, math.ceil(100 * reach_m) / 100))

    def source_field(self) -> SourceField:
        # A raster goes beyond the zones, among walls that they could ignore.
        fire = self.fire.with_walls(self.run_context.walls.stopping("fire").on(self.phenomenon.plane))
        west, south, east, north = fire.footprint.bounds

        def upper_bound(points: Points, within_m: float) -> Numbers:
            outside = np.maximum(0, np.maximum([west, south] - points, points - [east, north]))
            return fire.upper_bound(np.hypot(*outside.T) - within_m)

        # Even a fire that walls contain shows some of the ground round it.
        extent = raster_box(fire.footprint, max(self.reaches[-1].distance_m, self.shape.height_m / 2))
        return SourceField(
            self.phenomenon.plane, extent, partial(fire.flux_at, height_m=self.shape.target_m), upper_bound
        )

    def domino_causes(self) -> Iterator[DominoCause]:
        return (
            replace(cause, within_m=self.fire.farthest_m(cause.threshold or 0)) for cause in super().domino_causes()
        )

    def domino_reach(
        self, cause: DominoCause, place: Geometry, height_m: float | None
    ) -> tuple[float | None, Text | None]:
        found = super().domino_reach(cause, place, height_m)
        if found[0] is not None:
            return found
        top_m, threshold = height_m or self.shape.height_m, cause.threshold or 0
        points = target_heights.exposed_points(self.fire, place, threshold)
        higher_m = target_heights.reach_towards(self.fire.up_to(top_m), points, threshold)
        if higher_m:
            return max(cause.reach_m, higher_m), None
        # Walls hide the flame's sides from a tall target, but not its top.
        if top_m > self.shape.height_m and len(points):
            return None, ABOVE_THE_FLAME
        return None, None

    @property
    def full_screening_height_m(self) -> float:
        return max(self.shape.height_m, self.shape.target_m)

    def sides(self) -> list[tuple[Row, Geometry]]:
        thresholds, settings = [reach.threshold or 0 for reach in self.reaches], self.run_context.settings
        return self.remembered(
            "sides", partial(side_distances.side_distance_rows, self.fire, self.phenomenon, thresholds, settings)
        )

    def side_marks(self) -> list[SideMark]:
        by_side = (list(own) for _, own in groupby(self.sides(), lambda found: found[0]["side"]))
        marks = [SideMark(str(own[0][0]["side"]), own[0][1], [row["walled_m"] for row, _ in own]) for own in by_side]
        return [] if self.phenomenon.source.geom_type == "Point" else marks

    def tables(self) -> list[Table]:
        walls = Table(tr("Walls"), [tr("Wall"), tr("Height (m)")], [[w["id"], w["height"]] for w in self.walls])
        sides = side_distances.side_distance_table([row for row, _ in self.sides()], bool(self.walls))
        return [walls, sides] if self.walls else [sides]

    def plot(self) -> Plot | None:
        if not self.marks():
            return None
        distances = self.plotted_distances()
        a, b = max(self.fire.edges, key=lambda edge: round(float(np.hypot(*(edge[1] - edge[0]))), 2))
        points = (a + b) / 2 + distances[:, None] * np.array([b[1] - a[1], a[0] - b[0]]) / np.hypot(*(b - a))
        title, curves = tr("From the middle of a longest side"), [self.fire.flux(points).tolist()]
        if self.walls:
            title = tr("From the middle of a longest side; dashed, without walls")
            curves.append(self.fire.with_walls([]).flux(points).tolist())
        marks = [(threshold, 0.0) for threshold, _ in self.marks()]
        return Plot(title, self.reaches[-1].unit or "", distances.tolist(), curves, marks)
