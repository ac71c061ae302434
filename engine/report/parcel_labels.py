"""Where each parcel's number is written on the sheets: on the parcel if it fits, else beside it, with a leader.

QGIS drops a label that does not fit, and a resident would not find that parcel. So the places are chosen here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry.cache import Cache
from ..geometry.digest import digest
from ..geometry.projection import as_array
from ..geometry.type_aliases import Geometries, Geometry, Points, Row
from ..messages.log import Log
from ..messages.text import tr

POINTS = 5.5  # the size of the text
_EM_MM = POINTS * 25.4 / 72
_CELL_MM = 0.4
_FRAME_MM = 1.0  # left free along the edge of the map
_LEAST_SHARE_INSIDE = 0.75  # the share of a number that must lie on its parcel
_LEADERS_MM = (12.0, 40.0)  # the radius of the first search for free space, and of the last


@dataclass
class ParcelLabels:
    """Each line runs from a parcel to the middle of its number, and is a leader if its row says so."""

    rows: list[Row]
    lines: list[Geometry]
    sheets: list[list[int]]  # for each parcel, the sheets that bear its number
    crowded: int = 0  # the numbers that found no free place


def _size_mm(text: str) -> tuple[float, float]:
    """The width and height of a label, in the widest font that the maps use."""
    lines = text.split("\n")
    widths = (sum(0.65 if c.isdigit() else 1.0 if c in "MWmw" else 0.8 for c in line) for line in lines)
    return _EM_MM * max(widths) + 0.3, 1.2 * _EM_MM * len(lines) + 0.2


class _FreeSpace:
    """A grid over one sheet, which records the cells that labels and lines have taken."""

    def __init__(self, bounds: np.ndarray, metres_per_mm: float) -> None:
        self._step = _CELL_MM * metres_per_mm
        self._origin = bounds[:2] + _FRAME_MM * metres_per_mm
        self._taken = np.zeros(((bounds[2:] - bounds[:2]) / self._step - 2 * _FRAME_MM / _CELL_MM).astype(int), bool)

    def take(self, middle: Points, size_m: Points) -> bool:
        """Take the cells of a label, if they are all free and on the sheet."""
        left, bottom = np.floor((middle - size_m / 2 - self._origin) / self._step + 1e-6).astype(int)
        right, top = np.ceil((middle + size_m / 2 - self._origin) / self._step - 1e-6).astype(int)
        if min(left, bottom) < 0 or right > len(self._taken) or top > self._taken.shape[1]:
            return False
        cells = self._taken[left:right, bottom:top]
        if cells.any():
            return False
        cells[:] = True
        return True

    def keep_clear(self, points: Points) -> None:
        cells = np.floor((points - self._origin) / self._step).astype(int)
        self._taken[tuple(np.clip(cells, 0, np.array(self._taken.shape) - 1).T)] = True

    def take_nearest(self, anchor: Points, size_m: Points) -> Points | None:
        """Take the nearest free space that leaves a visible leader, and return its middle."""
        size, at = np.ceil(size_m / self._step).astype(int), (anchor - self._origin) / self._step
        for reach_mm in _LEADERS_MM:
            low = np.maximum(0, at - reach_mm / _CELL_MM).astype(int)
            high = np.maximum(0, at + reach_mm / _CELL_MM).astype(int)
            sums = np.pad(self._taken[low[0] : high[0], low[1] : high[1]].cumsum(0).cumsum(1), (1, 0))
            rows = sums[size[0] :] - sums[: -size[0]]
            middles = np.argwhere(rows[:, size[1] :] == rows[:, : -size[1]]) + low + size / 2
            gaps = np.hypot(*np.maximum(0, np.abs(middles - at) - size / 2).T) * _CELL_MM
            middles = middles[gaps >= 1.5]
            if len(middles):
                middle = self._origin + self._step * middles[np.hypot(*(middles - at).T).argmin()]
                self.take(middle, size * self._step)
                self.keep_clear(np.linspace(anchor, middle, int(2 * np.hypot(*(middle - anchor)) / self._step)))
                return middle
        return None


def place_labels(
    sheets: np.ndarray,
    scale: float,
    parcels: Geometries,
    texts: Sequence[str],
    exposed: Geometries,
    site_plan: Geometry,
    log: Log,
    cache: Cache | None = None,
) -> ParcelLabels:
    """Place the parcels' numbers on sheets, given by their bounds, at 1:`scale`.

    The exposed parcels come first, and each is always numbered: `exposed` holds a point of each that a sheet shows.
    Numbers avoid the lines and points of `site_plan`.
    """
    inputs = sheets, scale, parcels, texts, exposed, site_plan
    if cache is None:
        labels = _placed(*inputs, log)
    else:
        key = digest("parcel labels", *inputs)
        labels = cache.get(key)
        if labels is None:
            labels = _placed(*inputs, log)
            cache.put(key, labels)
    if labels.crowded:
        log.warn(
            tr(
                "On the cadastral sheets, {count} parcels' numbers overlap others: lower SHEET_SCALE.",
                count=labels.crowded,
            )
        )
    return labels


def _placed(
    sheets: np.ndarray,
    scale: float,
    parcels: Geometries,
    texts: Sequence[str],
    exposed: Geometries,
    site_plan: Geometry,
    log: Log,
) -> ParcelLabels:
    metres_per_mm, tree = scale / 1000, shapely.STRtree(parcels)
    sizes = metres_per_mm * np.array([_size_mm(text) for text in texts]).reshape(-1, 2)
    main_sheet = np.full(len(parcels), -1)
    main_sheet[: len(exposed)] = _main_sheets(sheets, shapely.get_coordinates(exposed))
    obstacles = shapely.get_coordinates(shapely.segmentize(site_plan, _CELL_MM * metres_per_mm))
    labels = ParcelLabels([], [], [[] for _ in exposed])
    for index, bounds in enumerate(log.each(list(sheets))):
        frame, sheet = shapely.box(*bounds), _FreeSpace(bounds, metres_per_mm)
        on_sheet = np.array([p for p in np.sort(tree.query(frame, "intersects")) if texts[p]], dtype=int)
        anchors, fits = _anchors(parcels[on_sheet], frame, sizes[on_sheet])
        is_whole, placed, need_leader = shapely.covers(frame, shapely.envelope(parcels[on_sheet])), [], []
        sheet.keep_clear(obstacles[shapely.contains_xy(frame, *obstacles.T)])
        for parcel, anchor, fit, whole in zip(on_sheet, anchors, fits, is_whole):
            if parcel < len(exposed) and fit and sheet.take(anchor, sizes[parcel]):
                placed.append((parcel, anchor, anchor))
            elif main_sheet[parcel] == index or (whole and parcel < len(exposed)):
                need_leader.append((parcel, anchor))
        sheet.keep_clear(np.array([anchor for _, anchor in need_leader]).reshape(-1, 2))
        for parcel, anchor in need_leader:
            middle = sheet.take_nearest(anchor, sizes[parcel])
            if middle is not None:
                placed.append((parcel, anchor, middle))
            elif main_sheet[parcel] == index:
                placed.append((parcel, anchor, anchor))
                labels.crowded += 1
        others = (on_sheet >= len(exposed)) & fits
        placed += [(p, at, at) for p, at in zip(on_sheet[others], anchors[others]) if sheet.take(at, sizes[p])]
        for parcel, anchor, middle in placed:
            labels.rows.append(
                {"sheet": index + 1, "text": texts[parcel], "leader": _leader_share(anchor, middle, sizes[parcel])}
            )
            if parcel < len(exposed):
                labels.sheets[parcel].append(index + 1)
        # A line of no length is not valid.
        ends = np.array([(anchor, middle + 1e-3) for _, anchor, middle in placed]).reshape(-1, 2, 2)
        labels.lines += list(shapely.linestrings(ends))
    return labels


def _main_sheets(sheets: np.ndarray, points: Points) -> np.ndarray:
    """For each point, the sheet in which it lies deepest."""
    best, depth = np.zeros(len(points), dtype=int), np.full(len(points), -np.inf)
    for index, bounds in enumerate(sheets):
        margin = np.minimum(points - bounds[:2], bounds[2:] - points).min(axis=1)
        best[margin > depth], depth = index, np.maximum(depth, margin)
    return best


def _anchors(parcels: Geometries, frame: Geometry, sizes: np.ndarray) -> tuple[Points, np.ndarray]:
    """A point of what the frame shows of each parcel, and whether its number fits there."""
    shown, cut = as_array(parcels), ~shapely.contains_properly(frame, shapely.envelope(parcels))
    shown[cut] = shapely.intersection(shown[cut], frame)
    anchors, fits = np.zeros((len(shown), 2)), np.zeros(len(shown), dtype=bool)
    grid = np.stack(np.meshgrid(*[np.linspace(-0.375, 0.375, 4)] * 2), axis=-1).reshape(-1, 2)
    shapely.prepare(shown)
    for choose in (shapely.centroid, shapely.point_on_surface):
        left = np.flatnonzero(~fits)
        anchors[left] = shapely.get_coordinates(choose(shown[left]))
        x, y = (anchors[left, None] + grid * sizes[left, None]).transpose(2, 0, 1)
        is_on = shapely.contains_xy(shown[left], *anchors[left].T)
        fits[left] = is_on & (shapely.contains_xy(shown[left, None], x, y).mean(axis=1) >= _LEAST_SHARE_INSIDE)
    shapely.destroy_prepared(shown)
    return anchors, fits


def _leader_share(anchor: Points, middle: Points, size_m: Points) -> float:
    """The share of the line that lies outside the number."""
    return round(max(0.0, 1 - float((size_m / 2 / np.maximum(np.abs(middle - anchor), 1e-9)).min())), 3)
