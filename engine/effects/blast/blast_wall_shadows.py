"""The shadows that walls cast in a blast, and the zones cut by them. The laws are in `attenuation`."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.outlines import outlines
from ...geometry.overlay import without_slivers
from ...geometry.projection import as_array
from ...geometry.shapes import area_of
from ...geometry.type_aliases import Geometry, Numbers, Points, Segments
from ...messages.log import Log
from ...messages.remarks import Assumption, Limitation
from ...messages.text import Text
from ...models.model import Blast, Curve, Reach, Wave
from ...models.overpressure import attenuation
from ...sources.phenomena import Phenomenon
from ...sources.settings import Settings
from ...sources.walls import Wall, Walls
from .wall_ends import TOUCHING_M, unbroken_runs, wall_networks

_ARC_STEP = math.radians(1.5)
_SHORTFALL = 0.0005  # of a band's depth, given up to cover the chords that stand for its curved edge
_SEAM_M = 0.002
WIDEST_SEAM_M = 10 * _SEAM_M  # a narrower gap between two shadows may be counted as sheltered


@dataclass
class WallShadow:
    """The shadow of one wall for one phenomenon. `areas[n]` is the ground within n + 1 wall heights behind it.

    Where the wavelength grows along a wall, the wall has one shadow for each step of φ. For a point source, these are
    consecutive stretches. For a line or a polygon, which only an unbroken wall hides, each includes the earlier ones.
    """

    wall: str
    height_m: float
    wavelength_m: float
    phis: list[float]
    areas: list[Geometry]
    nearest_m: float  # from the source to the wall
    farthest_m: float


class BlastWalls:
    """The blast walls of a run, which give each phenomenon its shadows."""

    def __init__(self, walls: Walls, end_margin: float) -> None:
        self._walls = walls.stopping("blast")
        self._end_margin = end_margin

    def screens(self, phenomenon: Phenomenon, blast: Blast, reach_m: float) -> list[tuple[Wall, np.ndarray]]:
        """Each wall within reach that withstands a blast, with its segments once its free ends are shortened."""
        plane, source = phenomenon.plane, phenomenon.geometry
        near = self._walls.near(plane, source, reach_m) if reach_m and blast.takes_walls else []
        if not near:
            return []
        walls = self._walls.on(plane)
        if blast.wave is None:
            return [(walls[index], np.empty((0, 2, 2))) for index in near]
        networks, key = self._walls.networks, (plane, self._end_margin)
        if key not in networks:
            networks[key] = wall_networks(walls, self._end_margin)
        corners = shapely.get_coordinates(source.convex_hull)
        screens = []
        for index in near:
            network, segments = networks[key][index]
            screens.append((walls[index], network.credited(segments, corners)))
        return screens

    def wall_shadows(self, phenomenon: Phenomenon, blast: Blast, reach_m: float) -> tuple[list[WallShadow], list[Text]]:
        """The shadows of the walls within `reach_m`, and a remark for each wall that earns no credit."""
        source, screens = phenomenon.geometry, self.screens(phenomenon, blast, reach_m)
        if not screens:
            return [], []
        if blast.wave is None:
            unknown = Assumption(
                "{walls}: no credit, as the blast's wavelength is not known: give wavelength or duration",
                "{walls}: no credit, as the blast's wavelength is not known",
                walls=[wall.id for wall, _ in screens],
            )
            return [], [unknown]
        corners = shapely.get_coordinates(source.convex_hull)
        remarks: list[Text] = []
        wall_shadows = []
        for wall, pieces in screens if len(corners) == 1 else _merge_touching(screens):
            found, remark = _shadows_of_wall(wall, pieces, source, corners, blast.wave, reach_m)
            wall_shadows += found
            remarks += [remark] if remark else []
        return wall_shadows, remarks


def _merge_touching(screens: list[tuple[Wall, np.ndarray]]) -> list[tuple[Wall, np.ndarray]]:
    """Merge touching walls of one height: together they may hide a long source that none hides alone."""
    groups: list[list[tuple[Wall, np.ndarray]]] = []
    for screen in screens:
        wall = screen[0]
        touching = [
            g
            for g in groups
            if any(w.height_m == wall.height_m and w.lines.dwithin(wall.lines, TOUCHING_M) for w, _ in g)
        ]
        groups = [group for group in groups if not any(group is other for other in touching)]
        groups.append([*(member for group in touching for member in group), screen])
    merged = []
    for group in groups:
        walls, pieces = zip(*group)
        lines = shapely.geometrycollections([wall.lines for wall in walls])
        merged.append((Wall(" + ".join(wall.id for wall in walls), walls[0].height_m, lines), np.concatenate(pieces)))
    return merged


def _shadows_of_wall(
    wall: Wall, pieces: Segments, source: Geometry, corners: Points, wave: Wave, reach_m: float
) -> tuple[list[WallShadow], Text | None]:
    """The shadows of one wall, or the reason why it has none. `corners` are those of the source's hull."""
    if not len(pieces):
        if wall.lines.dwithin(source.convex_hull, 0.01):
            return [], Assumption("wall {wall} earns no credit: it runs through the source, or along it", wall=wall.id)
        return [], Assumption(
            "wall {wall} earns no credit: nothing is left of it once it is shortened at its free ends, and at the "
            "edges of its shadow",
            wall=wall.id,
        )
    spread = math.dist(corners.min(axis=0), corners.max(axis=0))
    pieces = _within_all(_within_all(pieces, corners[:1], reach_m + spread + 1), corners, wave.limit_m)
    if not len(pieces):
        return [], Assumption(
            "wall {wall} earns no credit: it lies beyond the zones, or where the blast's duration is not known",
            wall=wall.id,
        )
    nearest = float(shapely.distance(shapely.multilinestrings(pieces), source))
    steps = attenuation.steps(wave, wall.height_m, nearest, _farthest(pieces, corners))
    wall_shadows, helps = [], False
    for (within_m, phis), (last_m, _) in zip(steps, [(0.0, []), *steps]):
        stretch = _within_all(pieces, corners, within_m)
        if len(corners) == 1 and last_m:
            stretch = _outside(stretch, corners[0], last_m)
        if not len(stretch):
            continue
        helps, farthest = True, _farthest(stretch, corners)
        depths = wall.height_m * np.arange(1, len(phis) + 1) * (1 - _SHORTFALL)
        areas = (
            _shadow_from_point(corners[0], stretch, depths)
            if len(corners) == 1
            else _shadow_from_shape(source, stretch, depths)
        )
        if not areas[-1].is_empty:
            wall_shadows.append(
                WallShadow(wall.id, wall.height_m, wave.length_m(farthest), phis, areas, nearest, farthest)
            )
    if wall_shadows:
        return wall_shadows, None
    if helps:
        return [], Assumption(
            "wall {wall} earns no credit: it hides no ground from the whole of the source", wall=wall.id
        )
    wavelength_m = wave.length_m(_farthest(pieces, corners))
    return [], Assumption(
        "wall {wall} is too low to help: λ / H = {ratio}; it would from a height of {height} m",
        wall=wall.id,
        ratio=round(wavelength_m / wall.height_m, 1),
        height=math.ceil(10 * attenuation.useful_height_m(wavelength_m)) / 10,
    )


def _farthest(pieces: Segments, corners: Points) -> float:
    offsets = pieces.reshape(-1, 1, 2) - corners
    return float(np.hypot(offsets[..., 0], offsets[..., 1]).max(initial=0))


def _within_all(pieces: Segments, corners: Points, radius: float) -> np.ndarray:
    """The parts of the pieces that are within a radius of every corner."""
    for corner in corners if _farthest(pieces, corners) > radius else ():
        pieces = _between(pieces, *_crossings(pieces, corner, radius))
    return pieces


def _outside(pieces: Segments, centre: np.ndarray, radius: float) -> np.ndarray:
    low, high = _crossings(pieces, centre, radius)
    low, high = np.where(low < high, [low, high], 1.0)
    return _between(np.concatenate([pieces, pieces]), np.append(0 * low, high), np.append(low, 0 * high + 1))


def _crossings(pieces: Segments, centre: np.ndarray, radius: float) -> tuple[Numbers, Numbers]:
    """Where the line of each piece enters a circle and leaves it, as shares of the piece."""
    start, course = pieces[:, 0] - centre, pieces[:, 1] - pieces[:, 0]
    square = (course**2).sum(axis=1)
    middle = -(start * course).sum(axis=1) / square
    half = np.sqrt(np.maximum(0, middle**2 - ((start**2).sum(axis=1) - radius**2) / square))
    return middle - half, middle + half


def _between(pieces: Segments, low: Numbers, high: Numbers) -> np.ndarray:
    cut = pieces[:, :1] + np.array([low, high]).T[..., None] * (pieces[:, 1:] - pieces[:, :1])
    cut = np.where(np.array([low > 0, high < 1]).T[..., None], cut, pieces)
    return cut[np.minimum(high, 1) - np.maximum(low, 0) > 1e-9]


def _shadow_of_segment(point: np.ndarray, piece: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """The ground behind one straight wall, to each depth along the rays from a point."""
    # Points are complex numbers here, which takes fewer calls to numpy: this runs for each step of each wall.
    start, end = (complex(*corner) for corner in (piece - point).tolist())
    if not 1e-5 < abs(cmath.phase(end * start.conjugate())) < math.pi - 1e-5:
        return np.full(len(depths), shapely.Polygon())
    # Rays at equal steps of asinh(distance along the wall / distance to it): finer where they graze it.
    along = (end - start) / abs(end - start)
    start_m, end_m, gap_m = (start / along).real, (end / along).real, abs((start / along).imag)
    first, last = math.asinh(start_m / gap_m), math.asinh(end_m / gap_m)
    count = math.ceil((last - first) / _ARC_STEP)
    feet = start + along * (gap_m * np.sinh(first + np.arange(count + 1) * ((last - first) / count)) - start_m)
    feet[0], feet[-1] = start, end
    edges = complex(*point) + feet * (1 + depths[:, None] / np.abs(feet))
    rings = np.empty((len(depths), count + 3, 2))
    rings[:, :-2, 0], rings[:, :-2, 1], rings[:, -2:] = edges.real, edges.imag, piece[::-1]
    return shapely.polygons(rings)


def _shadow_from_point(point: np.ndarray, pieces: Segments, depths: np.ndarray) -> list[Geometry]:
    shadows = [_shadow_of_segment(point, piece, depths) for piece in pieces]
    return list(shadows[0] if len(pieces) == 1 else shapely.union_all(np.array(shadows), axis=0))


def _shadow_from_shape(source: Geometry, pieces: Segments, depths: np.ndarray) -> list[Geometry]:
    """The ground that an unbroken wall hides from every point of a line or polygon, within each depth of each."""
    hidden = [_shadow_of_chain(source, chain, depths) for chain in unbroken_runs(pieces)]
    return hidden[0] if len(hidden) == 1 else [area_of(shapely.union_all(areas)) for areas in zip(*hidden)]


def _shadow_of_chain(source: Geometry, pieces: Segments, depths: np.ndarray) -> list[Geometry]:
    """The ground that one unbroken wall hides from the whole source.

    For a straight wall, checking the corners of the source's hull is enough. For a bent wall, the rays through the
    wall's corners are checked too.
    """
    hull = shapely.get_coordinates(source.convex_hull)[: -1 if source.convex_hull.area else None]
    shadows = np.array([[_shadow_of_segment(corner, piece, depths) for piece in pieces] for corner in hull])
    alone = shapely.union_all(shapely.intersection_all(shadows, axis=0), axis=0)
    if len(pieces) == 1:
        return [area_of(area) for area in alone]
    together = shapely.intersection_all(shapely.union_all(shadows, axis=1), axis=0)
    neighbours: dict[tuple[float, ...], list[list[float]]] = defaultdict(list)
    for start, end in pieces.round(3).tolist():
        neighbours[tuple(start)].append(end)
        neighbours[tuple(end)].append(start)
    doubtful = []
    for end, others in neighbours.items():
        gap = source.convex_hull.distance(shapely.Point(end))
        if gap < 0.01:
            return [area_of(area) for area in alone]
        cone = shapely.convex_hull(shapely.multipoints([end, *(end + (end - hull) * 1e4 / gap)]))
        radii = depths if len(others) > 1 else 0 * depths  # rays pass a free end unscreened
        near = shapely.buffer(shapely.Point(end), radii, quad_segs=32)
        doubtful.append(shapely.difference(area_of(cone), near))
    together = shapely.difference([area_of(area) for area in together], shapely.union_all(np.array(doubtful), axis=0))
    return [area_of(shapely.union(area_of(a), b)) for a, b in zip(alone, together)]


def _union_without_seams(areas: np.ndarray) -> Geometry:
    """The union of areas, without seams between neighbours or slivers."""
    area = shapely.union_all(areas)
    if len(areas) > 1:
        area = shapely.buffer(shapely.buffer(area, _SEAM_M, join_style="mitre"), -_SEAM_M, join_style="mitre")
    return without_slivers(area, 10 * _SEAM_M)


def _beyond(areas: Sequence[Geometry], source: Geometry, radii_m: Sequence[float]) -> np.ndarray:
    """The part of each area that is farther than its radius from the source."""
    found, radii = as_array(areas), np.array(radii_m, dtype=float)
    near = (radii > 0) & (shapely.distance(found, source) <= 1.001 * radii + 0.1)
    if near.any():
        distinct, which = np.unique(radii[near], return_inverse=True)
        inner = outlines(as_array([source] * len(distinct)), distinct, Log())
        found[near] = shapely.difference(found[near], inner[which])
    return found


def cut_out_shadows(
    zone: Geometry,
    reach: Reach,
    wall_shadows: Sequence[WallShadow],
    source: Geometry,
    curve: Curve | None,
    settings: Settings,
) -> tuple[Geometry, list[WallShadow], float]:
    """Remove from a zone the ground where φ × the free-field overpressure is under its threshold.

    Returns the zone, the shadows that reduced it, and the highest free-field overpressure read for them, in mbar.
    """
    threshold = reach.threshold
    if curve is None or threshold is None or threshold >= attenuation.MAX_FREE_FIELD_MBAR:
        return zone, [], 0.0
    tried = []
    for shadow in (shadow for shadow in wall_shadows if shadow.nearest_m < reach.distance_m):
        for band, (phi, area) in enumerate(zip(shadow.phis, shadow.areas), 1):
            free_mbar = min(threshold / phi, attenuation.MAX_FREE_FIELD_MBAR)
            radius_m = settings.rounded(curve.reach(free_mbar))
            if radius_m < min(reach.distance_m, shadow.farthest_m + band * shadow.height_m):
                tried.append((shadow, free_mbar, area, radius_m))
    if not tried:
        return zone, [], 0.0
    owners, read, areas, radii_m = zip(*tried)
    shapely.prepare(zone)
    reliefs = _beyond(areas, source, radii_m)
    kept = np.flatnonzero(shapely.intersects(zone, reliefs))
    if not len(kept):
        return zone, [], 0.0
    helping = list({id(owners[index]): owners[index] for index in kept}.values())
    # A band that is sheltered whole holds the bands before it.
    last_whole = {id(owners[index]): index for index in kept if reliefs[index] is areas[index]}
    needed = [index for index in kept if index >= last_whole.get(id(owners[index]), 0)]
    return (
        area_of(shapely.difference(zone, _union_without_seams(reliefs[needed]))),
        helping,
        max(read[index] for index in kept),
    )


def out_of_range_warnings(wall_shadows: Sequence[WallShadow], curve: Curve | None) -> list[Text]:
    """A warning for each wall exposed to more than the 200 mbar up to which the laws are stated."""
    found = {shadow.wall: curve.value(shadow.nearest_m) for shadow in wall_shadows} if curve else {}
    return [
        Limitation(
            "wall {wall} stands at {mbar} mbar: the laws are stated up to 200 mbar, and the wall must withstand "
            "the blast",
            wall=wall,
            mbar=round(mbar),
        )
        for wall, mbar in found.items()
        if mbar > attenuation.MAX_FREE_FIELD_MBAR
    ]


def attenuation_bands(
    wall_shadows: Sequence[WallShadow], source: Geometry, curve: Curve | None
) -> list[tuple[WallShadow, int, Geometry]]:
    """Each shadow's bands, numbered from 1, where no lower φ applies and the free field is at most 200 mbar."""
    radius_m = curve.reach(attenuation.MAX_FREE_FIELD_MBAR) if curve else 0.0
    ranked = sorted(((phi, index, band) for index, s in enumerate(wall_shadows) for band, phi in enumerate(s.phis)))
    areas = _beyond([wall_shadows[index].areas[band] for _, index, band in ranked], source, [radius_m] * len(ranked))
    areas = as_array([area if area.geom_type == "Polygon" else area_of(area) for area in areas])
    own = areas.copy()
    for later, earlier in sorted(zip(*shapely.STRtree(areas).query(areas)), reverse=True):
        if earlier < later and not own[later].is_empty:
            own[later] = shapely.difference(own[later], areas[earlier])
    # The side edges of nested shadows nearly coincide, and leave slivers.
    own = shapely.intersection(own, shapely.buffer(shapely.buffer(own, -_SEAM_M), 2 * _SEAM_M, join_style="mitre"))
    found = {(index, band): without_slivers(area, 10 * _SEAM_M) for (_, index, band), area in zip(ranked, own)}
    return [(wall_shadows[i], band + 1, area) for (i, band), area in sorted(found.items()) if not area.is_empty]
