"""A layer of a DXF, checked against the file itself: GDAL skips some entities, and cuts curves into chords."""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import shapely
from osgeo import gdal, ogr

from ...engine.geometry.curves import TOLERANCE_M
from ...engine.geometry.layers import Layer
from ...engine.geometry.projection import make_valid
from ...engine.geometry.shapes import LINE, POINT, POLYGON, parts_of
from ...engine.geometry.threads import run_cancellable
from ...engine.geometry.type_aliases import Geometry
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.remarks import Limitation
from ...engine.messages.text import short_list, tr
from ...engine.reading import cad
from ...engine.reading.dxf import curved_entities, entities
from ...engine.reading.dxf.entities import ANNOTATIONS, Drawing, Entity, Placed
from .containers import gdal_path
from .geometries import from_wkb

_HATCH_STEP_DEG = "0.1"  # the chords of an arc of 2.6 km then fall 1 mm short


@dataclass(frozen=True)
class Scope:
    """Which of a file's features were asked for."""

    is_selection: bool = False
    is_filtered: bool = False
    is_one_geometry_type: bool = False


@dataclass(frozen=True)
class _Feature:
    """What GDAL made of an entity."""

    id: int
    layer: str
    wkb: bytes | None  # only where it is needed


def checked_drawing(layer: Layer, path: str, scope: Scope, is_source: bool, log: Log) -> Layer | None:
    """The layer with its curves followed; None if GDAL's `path` is no ASCII DXF. Warns of each entity not read.

    Sources also get the width of their polylines, and a row without geometry for each entity that GDAL skips: a
    calculation that uses such a row is refused.
    """
    try:
        drawing = run_cancellable(partial(entities.parse, _text_of(gdal_path(path))), log)
        contents = {id(own): _on_the_ground(drawing, own) for own in drawing.entities if not own.number(67)}
        log.check()
        leaves = {id(placed.entity): placed.entity for own in contents.values() for placed in own}
        curved = {key for key, entity in leaves.items() if curved_entities.is_curved(entity)}
        widths = {key: curved_entities.width_of(entity) for key, entity in leaves.items()}
        if not drawing.entities:
            return None
        is_plain = not (curved or any(widths.values()) or any(own.kind == "INSERT" for own in drawing.entities))
        if is_plain and len(layer) == len(drawing.entities) and shapely.get_num_coordinates(layer.geometries).all():
            return layer
        reshaped = set()
        for key, own in contents.items():
            if any(id(placed.entity) in curved or (is_source and widths[id(placed.entity)]) for placed in own):
                reshaped.add(key)
        features = _read_again(_labelled_copy(drawing, contents, curved), reshaped, log)
    except (ValueError, IndexError, ArithmeticError):
        return None
    except RuntimeError:  # an older GDAL that was made to raise
        raise InputError(
            tr("{file} cannot be read: it is damaged, or lacks its other files.", file=layer.name)
        ) from None

    places = {feature_id: index for index, feature_id in enumerate(layer.feature_ids)}
    layers_read = {cad.decode_layer_name(str(row.get("Layer"))) for row in layer.rows}
    geometries = list(layer.geometries)
    skipped, other_types = list[Placed](), list[Placed]()
    for key, own in contents.items():
        read = [feature for feature in features.get(key, ()) if feature.id in places]
        for feature in read if key in reshaped else ():
            if feature.layer != layer.rows[places[feature.id]].get("Layer", feature.layer):
                raise InputError(tr("{file} cannot be read: it is damaged, or lacks its other files.", file=layer.name))
            width = max(widths[id(placed.entity)] * placed.scale for placed in own) if is_source else 0
            geometries[places[feature.id]] = _reshaped(feature.wkb, own, width)
        for placed in own:
            is_asked = not scope.is_selection and (not scope.is_filtered or _layer_name(placed) in layers_read)
            if id(placed.entity) not in features or key not in features:
                skipped += [placed] if read or is_asked else []
            elif is_asked and not read and scope.is_one_geometry_type:
                other_types.append(placed)
    _warn(layer.name, drawing, contents, skipped, other_types, log)
    layer = replace(layer, geometries=geometries)
    if not is_source:
        return layer
    return cad.with_unread_entities(layer, {(_layer_name(placed), placed.entity.kind): None for placed in skipped})


def _text_of(path: str) -> str:
    """One character for each byte, so that GDAL decodes a copy as it does the file."""
    file = gdal.VSIFOpenL(path, "rb")
    if file is None:
        return ""
    try:
        chunks = list(iter(lambda: bytes(gdal.VSIFReadL(1, 1 << 22, file) or b""), b""))
    finally:
        gdal.VSIFCloseL(file)
    return b"".join(chunks).removeprefix(b"\xef\xbb\xbf").decode("latin-1")


def _on_the_ground(drawing: Drawing, entity: Entity) -> list[Placed]:
    return [placed for placed in drawing.contents(entity) if placed.entity.kind not in ANNOTATIONS]


def _layer_name(placed: Placed) -> str:
    return cad.decode_layer_name(placed.layer)


def _labelled_copy(drawing: Drawing, contents: dict[int, list[Placed]], curved: set[int]) -> str:
    """The drawing with polylines for curves, and the `id` of each entity as its handle.

    The entities of blocks are repeated after the last entity, to see which of them GDAL reads.
    """
    scales: dict[int, float] = {}
    for own in contents.values():
        for placed in own:
            scales[id(placed.entity)] = max(placed.scale, scales.get(id(placed.entity), 0))
    records, in_blocks = [], []
    for record in drawing.records:
        key, copy = id(record), record
        if key in curved:
            copy = curved_entities.as_polyline(record, TOLERANCE_M / (scales[key] or 1))
        if key in scales or key in contents:
            copy = copy.with_handle(f"#{key}")
        if key in scales and key not in contents:
            in_blocks.append(copy)
        records.append(copy)
        if record is drawing.entities[-1]:
            end = len(records)
    return entities.write([*records[:end], *in_blocks, *records[end:]])


def _read_again(text: str, with_geometry: set[int], log: Log) -> dict[int, list[_Feature]]:
    """The features that GDAL makes of each labelled entity. They have the same ids as those of the file itself."""
    found: dict[int, list[_Feature]] = {}
    with _opened_copy(text) as source, _without_exceptions():
        for feature in source:
            log.check()
            handle, geometry = feature.GetField("EntityHandle") or "", feature.GetGeometryRef()
            if not handle.startswith("#") or geometry is None or geometry.IsEmpty():
                continue
            key, wkb = int(handle[1:]), None
            if key in with_geometry:
                geometry.FlattenTo2D()
                wkb = bytes(geometry.ExportToWkb())
            found.setdefault(key, []).append(_Feature(feature.GetFID(), feature.GetField("Layer"), wkb))
    return found


def _without_exceptions() -> Any:
    """QGIS or a plugin may have made GDAL raise at each entity that it skips, which would end the reading there."""
    if hasattr(ogr, "ExceptionMgr"):  # from GDAL 3.7; it holds for this thread alone
        return ogr.ExceptionMgr(useExceptions=False)
    return nullcontext()


@contextmanager
def _opened_copy(text: str) -> Iterator[Any]:
    path = f"/vsimem/{uuid.uuid4().hex}.dxf"
    step = gdal.GetThreadLocalConfigOption("OGR_ARC_STEPSIZE", None)
    gdal.FileFromMemBuffer(path, text.encode("latin-1"))
    gdal.SetThreadLocalConfigOption("OGR_ARC_STEPSIZE", _HATCH_STEP_DEG)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        file = gdal.OpenEx(path, gdal.OF_VECTOR)
        if file is None:
            raise ValueError(path)
        yield file.GetLayerByName("entities")
    finally:
        file = None
        gdal.PopErrorHandler()
        gdal.SetThreadLocalConfigOption("OGR_ARC_STEPSIZE", step)
        gdal.Unlink(path)


def _reshaped(wkb: bytes | None, contents: list[Placed], width: float) -> Geometry:
    """A feature of the copy. A wide line keeps its axis, which may enclose ground, and gains the band round it."""
    geometry = from_wkb([wkb])[0]
    has_hatch = any(own.entity.kind == "HATCH" and curved_entities.is_curved(own.entity) for own in contents)
    if geometry is None or not (width or has_hatch):
        return geometry
    lines, areas = parts_of(geometry, LINE), parts_of(geometry, POLYGON)
    if has_hatch:  # grown by what its chords lose, and by what is then simplified away
        areas = shapely.simplify(shapely.buffer(make_valid(areas), 2 * TOLERANCE_M, join_style="mitre"), TOLERANCE_M)
    bands = shapely.buffer(lines, width / 2, cap_style="flat", join_style="mitre") if width else []
    parts = parts_of([*areas, *bands, *lines, *parts_of(geometry, POINT)])
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(list(parts))


def _warn(
    name: str,
    drawing: Drawing,
    contents: dict[int, list[Placed]],
    skipped: list[Placed],
    other_types: list[Placed],
    log: Log,
) -> None:
    if skipped:
        log.warn(
            Limitation(
                "{layer}: these entities cannot be read: {entities}. If they matter, explode them or redraw them as "
                "polylines in the CAD program.",
                "{layer}: these entities cannot be read, and are left out: {entities}.",
                layer=name,
                entities=_listed(skipped),
            )
        )
    if other_types:
        log.warn(
            Limitation(
                "{layer} holds one type of geometry, so these entities of its file are not read: {entities}. If they "
                "matter, add the file's other layers to the project, and give them too.",
                "{layer} holds one type of geometry, so these entities of its file are not read: {entities}.",
                layer=name,
                entities=_listed(other_types),
            )
        )
    moved, coarse = [], []
    for entity in drawing.entities:
        for placed in contents.get(id(entity), ()):
            moved += [placed] if placed.layer != entity.layer else []
            coarse += [placed] if curved_entities.has_spline_edge(placed.entity) else []
    if moved:
        log.warn(
            tr(
                "{layer}: these entities are inside blocks, and may be read under the CAD layer of their block: "
                "{entities}. To use them under their own, explode the blocks.",
                layer=name,
                entities=_listed(moved),
            )
        )
    if coarse:
        log.warn(
            tr(
                "{layer}: these hatches are bounded by splines, which are followed roughly: {entities}. Draw their "
                "outlines too.",
                layer=name,
                entities=_listed(coarse),
            )
        )


def _listed(found: list[Placed]) -> str:
    """Such as “2 MESH (HALL), 1 REGION (TANKS)”."""
    counts = Counter((placed.entity.kind, _layer_name(placed)) for placed in found)
    return short_list((f"{count} {kind} ({layer})" for (kind, layer), count in counts.items()), 30)
