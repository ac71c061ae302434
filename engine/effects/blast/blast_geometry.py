"""A blast's zones: its radii, less the ground in the shadow of walls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.projection import as_array
from ...geometry.rasters import SourceField, radial_field, raster_box
from ...geometry.type_aliases import Geometry, Numbers, Points, Row
from ...messages.document_blocks import Table
from ...messages.log import Log
from ...messages.remarks import Assumption
from ...messages.text import Text, format_value, tr
from ...models.model import Blast, Method
from ...models.overpressure import attenuation
from ..plain.radius import RadiusGeometry
from . import blast_wall_shadows
from .blast_wall_shadows import BlastWalls, WallShadow


def _farthest_m(zone: Geometry, source: Geometry) -> float:
    """How far a zone goes from its source. From a point, that is at one of its vertices."""
    if isinstance(source, shapely.Point):
        return float(np.hypot(*(shapely.get_coordinates(zone) - shapely.get_coordinates(source)).T).max())
    places = shapely.points(shapely.get_coordinates(shapely.segmentize(zone, 5.0)))
    return float(shapely.distance(places, source).max())


class BlastGeometry(RadiusGeometry[Blast], draws=Blast):
    """The zones, raster and wall shadows of one overpressure effect."""

    follows_joined_walls = True
    solved_attributes = (
        *RadiusGeometry.solved_attributes,
        *("walls", "wall_shadows", "wall_remarks", "_open_reaches", "_searched_m"),
    )
    wall_shadows: Sequence[WallShadow] = ()
    wall_remarks: Sequence[Text] = ()  # on the walls that withstand a blast
    _searched_m = 0.0  # how far walls were looked for, if there are any: its reach in the open

    @classmethod
    def draw(cls, effect_geometries: Sequence[BlastGeometry], log: Log) -> None:  # type: ignore[override]
        super().draw(effect_geometries, log.step(0, 0.2))
        run_context = effect_geometries[0].run_context
        screens = BlastWalls(run_context.walls, run_context.settings.end_margin)
        for effect_geometry in log.step(0.2, 1).each(effect_geometries if run_context.walls else ()):
            effect_geometry.find_shadows(screens, effect_geometry.reach_m)
            effect_geometry._cut_zones()

    @classmethod
    def screening_inputs(cls, effect_geometries: Sequence[BlastGeometry]) -> list[object]:
        run_context = effect_geometries[0].run_context
        walls = BlastWalls(run_context.walls, run_context.settings.end_margin)
        return [walls.screens(blast.phenomenon, blast.shape, blast.reach_m) for blast in effect_geometries]

    @property
    def wall_range_m(self) -> float:
        return self._searched_m or self.reach_m

    def find_shadows(self, screens: BlastWalls, reach_m: float) -> None:
        """Find the shadows of the walls within `reach_m` of the source."""
        self._searched_m = reach_m
        self.wall_shadows, self.wall_remarks = screens.wall_shadows(self.phenomenon, self.shape, reach_m)

    def report_walls(self) -> None:
        plane, source = self.phenomenon.plane, self.phenomenon.geometry
        stopped_by = "blast" if self.shape.takes_walls else None
        reach_m = self._searched_m or self.reach_m
        self.remarks += self.run_context.walls.ignored_wall_warnings(plane, source, reach_m, stopped_by)
        self.remarks += self.wall_remarks

    def _cut_zones(self) -> None:
        source, settings = self.phenomenon.geometry, self.run_context.settings
        self._open_reaches = list(self.reaches)
        helpers, highest_read = set[int](), 0.0
        for index, reach in enumerate(self.reaches if self.wall_shadows else ()):
            if self.zones[index] is None:
                continue
            zone, helping, read = blast_wall_shadows.cut_out_shadows(
                self.zones[index], reach, self.wall_shadows, source, self.shape.curve, settings
            )
            self.zones[index], highest_read = zone, max(highest_read, read)
            helpers.update(map(id, helping))
            if helping:
                farthest = _farthest_m(zone, source)
                self.reaches[index] = replace(reach, distance_m=min(reach.distance_m, round(farthest, 2)))
        self._record([shadow for shadow in self.wall_shadows if id(shadow) in helpers])
        out_of_range = self.phenomenon.outcome.out_of_range
        warning = out_of_range(highest_read) if helpers and out_of_range else None
        if warning:
            self.warnings.append(Assumption("behind walls, {warning}", warning=warning))

    def _record(self, credited: list[WallShadow]) -> None:
        counts, names = Counter(shadow.wall for shadow in self.wall_shadows), {shadow.wall for shadow in credited}
        self.walls = [
            {
                "id": shadow.wall,
                "height": shadow.height_m,
                **({"within_m": round(shadow.farthest_m, 1)} if counts[shadow.wall] > 1 else {}),
                "wavelength": round(shadow.wavelength_m, 2),
                "phi": [round(phi, 3) for phi in shadow.phis],
            }
            for shadow in credited
        ]
        self.warnings += blast_wall_shadows.out_of_range_warnings(credited, self.shape.curve)
        uncredited = [shadow for shadow in self.wall_shadows if shadow.wall not in names]
        remarks = [*self.wall_remarks, *blast_wall_shadows.out_of_range_warnings(uncredited, self.shape.curve)]
        self.wall_remarks = remarks + [
            Assumption(
                "wall {wall} earns no credit in the zones: behind it, the overpressure stays above the same thresholds",
                wall=wall,
            )
            for wall in counts
            if wall not in names
        ]

    def run_inputs(self) -> Row:
        return {**super().run_inputs(), **({"end_margin": self.run_context.settings.end_margin} if self.walls else {})}

    @property
    def has_computed_outlines(self) -> bool:
        return bool(self.walls)

    def effect_at(self, points: Points) -> Numbers:
        curve, places = self.shape.curve, shapely.points(points)
        if curve is None:
            raise TypeError("a blast without a curve credits no wall, and has no outline to check")
        distances_m = shapely.distance(places, self.phenomenon.geometry)
        free = np.array([curve.value(distance_m) for distance_m in distances_m.tolist()])
        phis = np.array([phi for shadow in self.wall_shadows for phi in shadow.phis])
        areas = as_array([area for shadow in self.wall_shadows for area in shadow.areas])
        band, point = shapely.STRtree(places).query(areas, "dwithin", distance=blast_wall_shadows.WIDEST_SEAM_M)
        phi = np.ones(len(points))
        np.minimum.at(phi, point, phis[band])
        return np.where(free > attenuation.MAX_FREE_FIELD_MBAR, free, phi * free)

    def redraw(self, missed: Sequence[Points], log: Log) -> None:
        """Draw the zones as if there were no wall, after they failed their check."""
        self.reaches, self.wall_shadows, self.walls = self._open_reaches, (), []
        self._outline([self], log)
        self.warnings.append(
            Assumption("the zones behind its walls failed their check, so they are drawn as if there were no wall")
        )

    def source_field(self) -> SourceField | None:
        if self.shape.curve is None or not self.reach_m:
            return None
        source = self.phenomenon.geometry
        free_field = radial_field(source, self.shape.curve.value, self.reach_m)
        # As bytes: GEOS prepares a geometry for point tests in place, which threads must not share.
        bands = [(phi, area.wkb) for s in self.wall_shadows for phi, area in zip(s.phis, s.areas)]
        boxes = np.reshape([area.bounds for s in self.wall_shadows for area in s.areas], (-1, 4))

        def field(points: Points) -> Numbers:
            free, phi = free_field(points), np.ones(len(points))
            x, y = points.T
            is_near = (boxes[:, :2] <= (x.max(), y.max())) & (boxes[:, 2:] >= (x.min(), y.min()))
            for index in np.flatnonzero(is_near.all(axis=1)):
                (band_phi, wkb), (west, south, east, north) = bands[index], boxes[index]
                near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north) & (phi > band_phi))
                if len(near):
                    phi[near[shapely.contains_xy(shapely.from_wkb(wkb), x[near], y[near])]] = band_phi
            return np.where(free > attenuation.MAX_FREE_FIELD_MBAR, free, phi * free)

        return SourceField(self.phenomenon.plane, raster_box(source, self.reach_m), field, free_field.upper_bound)

    def shadows(self) -> list[tuple[Row, Geometry]]:
        """The rows and polygons of the wall shadows layer, one for each attenuation band."""
        if not self.wall_shadows:
            return []
        bands = blast_wall_shadows.attenuation_bands(self.wall_shadows, self.phenomenon.geometry, self.shape.curve)
        return [
            (
                {
                    "wall": shadow.wall,
                    "band": band,
                    "ratio": round(shadow.wavelength_m / shadow.height_m, 4),
                    "phi": round(shadow.phis[band - 1], 4),
                    "wavelength": round(shadow.wavelength_m, 2),
                    "height": shadow.height_m,
                },
                area,
            )
            for shadow, band, area in bands
        ]

    def methods(self) -> list[Method]:
        return [*super().methods(), *((attenuation.LAWS, attenuation.MAPPING) if self.walls else ())]

    def tables(self) -> list[Table]:
        rows = []
        for wall in self.walls:
            name = wall["id"]
            if "within_m" in wall:
                name = tr("{wall}, up to {distance} m from the source", wall=name, distance=wall["within_m"])
            rows.append([name, wall["height"], wall["wavelength"], " ; ".join(map(format_value, wall["phi"]))])
        margin = self.run_context.settings.end_margin
        title = tr("Walls credited, their free ends shortened by {margin} × their height", margin=margin)
        headers = [tr("Wall"), tr("Height (m)"), tr("Wavelength (m)"), tr("φ, band by band")]
        return [Table(title, headers, rows)] if rows else []
