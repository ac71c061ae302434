"""What map.html says of each parcel. Of the cadastre's columns, only the references are read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from ..geometry.layers import Layer
from ..messages.log import Log
from ..planning.exposure import SHARED_EDGE_M, Exposure
from ..planning.parcel_buildings import standing_on
from ..reading.cadastre import parcel_reference
from . import objective_words
from .exposed_assets_table import percent_of
from .web_shapes import MapFrame
from .web_views import View

OUTSIDE = 10_000  # the most parcels kept beyond the perimeter, so that a neighbour finds that they are not in it
Shares = dict[int, list[list[float]]]
_SMALL_SHARE = 0.01  # under it, the area is given too


def parcels(
    layers: Mapping[str, Layer], views: list[View], frame: MapFrame, log: Log
) -> tuple[list[list[Any]], list[list[str]]]:
    """A row for each parcel near the zones, and the distinct lists of objectives that those rows refer to.

    A row holds the id, commune, section, number, area in m², whether it is in the perimeter, the shares, the anchor,
    the rings, the index of its objectives, and the bands that its buildings touch, or None if it has no building.
    A share is the index of a view, that of a band in it, a percentage and, if that is small, an area in m².
    """
    if not layers.get("parcels"):
        return [], []
    layer, near = frame.near(layers["parcels"], log)
    log.check()
    features = [layer.feature_ids[index] for index in near.indices.tolist()]
    names = _names(layers.get("exposed_parcels"))
    level_shares = _level_shares(layers.get("parcels_detail"), views)
    intensity_shares = _intensity_shares(near, views, frame, log.step(0.1, 0.5))
    objectives = _objectives(near, views, frame, log.step(0.5, 0.7))
    built = _building_bands(layers, near, views, frame, log)
    inside = np.array(
        [feature in names or place in intensity_shares for place, feature in enumerate(features)], dtype=bool
    )
    kept = frame.nearest(near.geometries, inside, OUTSIDE)
    shapes, found = near.geometries[kept], []
    anchors = frame.anchors(shapes)
    log.check()
    distinct = {sentences: index for index, sentences in enumerate(dict.fromkeys([(), *objectives.values()]))}
    drawn = list(zip(kept.tolist(), shapely.area(shapes).tolist(), anchors, frame.rings(shapes)))
    for place, area, anchor, rings in log.step(0.8, 1).each(drawn):
        reference = parcel_reference(layer.rows[near.indices[place]])
        shares = [*level_shares.get(names.get(features[place], ""), ()), *intensity_shares.get(place, ())]
        words = [text or "" for text in (reference.id, reference.commune, reference.section, reference.number)]
        row = [*words, round(round(area, 2)), int(inside[place]), sorted(shares), anchor, rings]
        found.append([*row, distinct[objectives.get(place, ())], built.get(place)])
    return found, [list(sentences) for sentences in distinct]


def _names(listed: Layer | None) -> dict[Any, str]:
    """The name of each exposed asset in the tables of detail, by feature id."""
    return dict(zip(listed.feature_ids, (row["ez_stake"] for row in listed.rows))) if listed else {}


def _level_shares(
    detail: Layer | None, views: list[View], groups: tuple[str, ...] = ("zoning", "sectors", "hazard")
) -> dict[str, list[list[float]]]:
    """The share of each asset in each zone, sector and hazard level, as in the list of parcels."""
    places = {
        (view.effect, "setback" if view.effect == "setback" else band.code): (place, rank)
        for place, view in enumerate(views)
        for rank, band in enumerate(view.bands)
        if view.group in groups
    }
    found = defaultdict(list)
    for row in detail.rows if detail else ():
        key = (row["effect"], row["level"])
        if key in places:
            share = [*places[key], _percent(row["share"])]
            if row["share"] < _SMALL_SHARE and row["area_m2"] is not None:
                share.append(max(0.01, row["area_m2"]))
            found[row["ez_stake"]].append(share)
    return found


def _building_bands(
    layers: Mapping[str, Layer], near: Exposure, views: list[View], frame: MapFrame, log: Log
) -> dict[int, list[tuple[float, float]]]:
    """For each parcel that has a building: the view and the band of every zone and sector that its buildings touch."""
    if not layers.get("buildings") or "buildings_detail" not in layers:
        return {}
    layer, buildings = frame.near(layers["buildings"], log)
    log.check()
    names = _names(layers["exposed_buildings"])
    shares = _level_shares(layers["buildings_detail"], views, ("zoning", "sectors"))
    found: dict[int, set[tuple[float, float]]] = defaultdict(set)
    log.check()
    pairs = standing_on(buildings.geometries, near.geometries)
    log.check()
    for building, parcel in pairs:
        name = names.get(layer.feature_ids[buildings.indices[building]], "")
        found[parcel].update((share[0], share[1]) for share in shares.get(name, ()))
    return {parcel: sorted(bands) for parcel, bands in found.items()}


def _objectives(near: Exposure, views: list[View], frame: MapFrame, log: Log) -> dict[int, tuple[str, ...]]:
    """The strictest objectives that touch each parcel, in words."""
    bands = [band for view in views if view.group == "objectives" for band in view.bands]
    touched = defaultdict(list)
    for index, band in enumerate(log.each(bands)):
        for parcel in near.within(frame.area(band.areas), SHARED_EDGE_M)[0].tolist():
            touched[parcel].append(index)
    sentences = {}
    for indices in set(map(tuple, touched.values())):
        rows = objective_words.strictest(bands[index].areas.rows[0] for index in indices)
        sentences[indices] = tuple(map(objective_words.sentence, rows))
    return {parcel: sentences[tuple(indices)] for parcel, indices in touched.items()}


def _intensity_shares(near: Exposure, views: list[View], frame: MapFrame, log: Log) -> Shares:
    """The share of each parcel in each intensity. Only these show slow phenomena and projections."""
    found: Shares = defaultdict(list)
    bands = [
        (place, rank, band)
        for place, view in enumerate(views)
        for rank, band in enumerate(view.bands)
        if view.group == "envelopes"
    ]
    for place, rank, band in log.each(bands):
        reached, sizes = near.within(frame.area(band.areas))
        for parcel, share in zip(reached.tolist(), (sizes / near.sizes[reached]).tolist()):
            found[parcel].append([place, rank, _percent(share)])
    return found


@lru_cache(maxsize=1024)  # most parcels lie wholly in their zones
def _percent(share: float) -> float:
    """Without a needless decimal, to keep the page small."""
    percent = max(0.1, percent_of(share))
    return int(percent) if percent.is_integer() else percent
