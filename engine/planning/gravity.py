"""The people outside the site in each phenomenon's zones, its gravity class, and its place in the MMR grid."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.kinds import Geometry
from ..geometry.layers import Layer
from ..geometry.overlay import SLIVER_M, without_slivers
from ..inputs.declarations import read_setting
from ..messages.faults import Faults, InputError
from ..messages.log import Log
from ..messages.text import tr
from ..models.risk import planning
from ..models.risk.people import LAND_FROM_M2, PEOPLE, POLYGONS
from ..reading import plans
from ..reading.rows import Reader, name_of
from ..schemas import GRAVITY
from ..zones.whole_zones import BEYOND, ZoneSet
from .exposure import Exposure, far_away

_COUNTED = {"n_sels": 2, "n_sel": 3, "n_sei": 4}


def gravity(zones: ZoneSet, stakes: Layer, site: Layer, polygons: str | None, new_site: bool, log: Log) -> Layer:
    """One row for each id: the effects of one accident are counted together."""
    stakes = plans.prepare(stakes, None, log, fill=plans.is_drawing(stakes))
    reader = Reader(stakes, (PEOPLE,), Log())
    if not reader.has("people"):
        raise InputError(
            tr("PEOPLE is missing: give the field or the expression that counts the people in each stake.")
        )
    exposure = Exposure(stakes, [zone for zone in zones.whole[:, 4] if zone is not None], zones.crs)
    boundary = plans.site_outline(site, Layer("", [], [], crs=zones.crs), log)
    if zones.phenomena and not len(exposure.indices):
        log.warn(far_away(stakes))
    if zones.phenomena and not shapely.intersects(zones.whole[:, BEYOND], boundary).any():
        log.warn(far_away(site))
    (inside,) = exposure.flatten([boundary]) if len(zones.phenomena) else (None,)
    by_share = (exposure.dimensions == shapes.LINE) | (
        (exposure.dimensions == shapes.POLYGON) & _is_land(exposure, polygons, log)
    )

    faults, people = Faults(), dict[int, float]()
    # Nobody who is counted lives inside the site: a cell's people are all on the part of it that lies outside.
    lived_in = exposure.sizes.copy()
    if inside is not None:
        cut = np.intersect1d(exposure.touching(inside), np.flatnonzero(by_share))
        outside_parts = shapely.difference(exposure.geometries[cut], inside)
        lived_in[cut] = np.maximum(exposure.measure(outside_parts, exposure.dimensions[cut]), 1e-9)

    def count(area: Geometry) -> float:
        found, sizes = exposure.within(area)
        for stake in (stake for stake in found.tolist() if stake not in people):
            index = int(exposure.indices[stake])
            values, sound = reader.read(index, faults, lambda row, _: name_of(stakes, row))
            if sound and "people" not in values:
                faults.add(name_of(stakes, index), tr("this stake is exposed, and its number of people is empty"))
            people[stake] = values.get("people", 0.0)
        shares = np.where(by_share[found], np.minimum(1, sizes / lived_in[found]), 1.0)
        total = float(np.dot(shares, [people[stake] for stake in found.tolist()]))
        return round(total, 6) or total

    accidents: dict[str, list[int]] = defaultdict(list)
    for index, phenomenon in enumerate(zones.phenomena):
        accidents[phenomenon["id"]].append(index)
    rows = []
    for name, members in log.each(list(accidents.items())):
        outside = {
            field: without_slivers(
                shapely.difference(
                    shapely.union_all(exposure.flatten([z for z in zones.whole[members, intensity] if z is not None])),
                    inside,
                ),
                SLIVER_M,
            )
            for field, intensity in _COUNTED.items()
        }
        numbers = {field: count(area) for field, area in outside.items()}
        grade = planning.gravity_class(
            **numbers, sel_leaves=not outside["n_sel"].is_empty, sei_leaves=not outside["n_sei"].is_empty
        )
        headers = [zones.phenomena[index] for index in members]
        proba = min((header["proba"] for header in headers if header["proba"]), default=None)
        if grade and not proba:
            log.warn(tr("{id} has no probability class, and so no place in the MMR grid.", id=name))
        rows.append(
            {
                "phenomenon": name,
                "name": headers[0]["name"],
                "effect": ", ".join(h["effect"] for h in headers),
                "proba": proba,
                **numbers,
                "gravity": grade,
                "mmr": planning.mmr_place(grade, proba, new_site) if grade and proba else None,
            }
        )
    faults.check()
    return GRAVITY.layer(rows)


def _is_land(exposure: Exposure, polygons: str | None, log: Log) -> bool:
    areas = exposure.sizes[exposure.dimensions == shapes.POLYGON]
    if (chosen := read_setting(POLYGONS, polygons)) or not len(areas):
        return chosen == "land"
    is_land = bool(np.median(areas) >= LAND_FROM_M2)
    log.warn(
        tr("The polygons are taken as land, and count by their share of area. If they are buildings, set POLYGONS.")
        if is_land
        else tr("The polygons are taken as buildings, and count whole once touched. If they are land, set POLYGONS.")
    )
    return is_land
