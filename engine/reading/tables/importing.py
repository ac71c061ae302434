"""From a table and a site plan to a layer of phenomena."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...geometry.crs import Crs
from ...geometry.ground import known, reproject
from ...geometry.layers import Field, Layer
from ...inputs.declarations import YES_NO, Choice, Input, Number
from ...inputs.numbers import as_text
from ...messages.faults import Faults, InputError
from ...messages.log import Log
from ...messages.text import fold, tr
from ...schemas import PHENOMENA
from ..headers import Recogniser
from ..rows import Reader
from . import placing
from .columns import COLUMNS
from .table import Table, read_table

RANK = "#"  # in a mapping: each row's rank in the table, from 1


def read_mapping(text: str | Mapping[str, str] | None) -> dict[str, str]:
    """
    >>> read_mapping("Dist. 3 = sei; Remarque =")
    {'Dist. 3': 'sei', 'Remarque': ''}
    """
    if not isinstance(text, str):
        return dict(text or {})
    pairs = [item.rpartition("=") for item in re.split(r"[;\n]", text) if item.strip()]
    if not all(header.strip() for header, _, _ in pairs):
        raise InputError(tr("COLUMNS: expected pairs such as “Distance 3 = sei; Local = source”."))
    return {header.strip(): name.strip() for header, _, name in pairs}


def import_table(
    path: Path,
    sources: Layer | None,
    crs: Crs | None,
    log: Log,
    sheet: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    source_field: str | None = None,
) -> Layer:
    mapping, faults = read_mapping(columns), Faults()
    ranked = mapping.pop(RANK, None)
    table = read_table(path, sheet, Recogniser(COLUMNS), mapping, faults, log.step(0, 0.5))
    reader = Reader(table.layer, COLUMNS, log, mapping, table.mark)
    headers = {column.spec.name: column.header for column in reader.columns}

    def place(index: int, header: str) -> str:
        name = table.layer.rows[index].get(headers.get("id", ""))
        header = header if header in table.positions else headers.get(header, "")
        cell = table.cell(index, header) if header else tr("row {number}", number=str(table.row_numbers[index]))
        return cell if name is None else f"{cell} ({as_text(name)})"

    read = [reader.read(index, faults, place) for index in log.step(0.5, 0.9).each(range(len(table.layer)))]
    rows = [{ranked: str(rank), **values} if ranked else values for rank, (values, _) in enumerate(read, 1)]
    geometries = (
        placing.on_sources(rows, sources, source_field, place, faults, log)
        if sources is not None
        else [None] * len(rows)
    )
    loose = [
        index
        for index, row in enumerate(rows)
        if geometries[index] is None and read[index][1] and (sources is None or ("x" in row and "source" not in row))
    ]
    if sources is None and not {"x", "y"} <= set(headers):
        raise InputError(tr("The table has no x and y columns: give the layer of SOURCES to join it to."))
    if loose:
        if crs is None and sources is not None:
            crs = sources.crs
            log.info(tr("CRS is not set: x and y are taken in that of the sources."))
        if crs is None:
            raise InputError(tr("CRS is missing: say which CRS the x and y columns are in."))
        points = placing.at_coordinates(rows, loose, crs, place, faults)
        faults.check()
        placed = reproject(list(points.values()), crs, known(sources.crs if sources is not None else crs).definition)
        for index, point in zip(points, placed):
            geometries[index] = point
    faults.check()

    fields, kept = _fields(table, reader, {name for row in rows for name in row}, log)
    for index, (row, raw) in enumerate(zip(rows, table.layer.rows)):
        row.setdefault("id", table.layer.label(index))
        row.update({name: None if raw[header] is None else as_text(raw[header]) for header, name in kept.items()})
    rows = [{field.name: row.get(field.name) for field in fields} for row in rows]
    log.info(tr("Rows read: {count}", count=len(rows)))
    layer = PHENOMENA.layer(rows, geometries, sources.crs if sources is not None else crs)
    return replace(layer, name=path.stem, fields=fields)


def _fields(table: Table, reader: Reader, filled: set[str], log: Log) -> tuple[list[Field], dict[str, str]]:
    """The standard columns, then the table's others as text, under names that no algorithm will take for an input."""
    present = {"id", *filled, *(column.spec.name for column in reader.columns)}
    fields = [Field(spec.name, _type(spec), spec.label) for spec in COLUMNS if spec.name in present]
    read, recogniser = {column.header for column in reader.columns}, Recogniser(COLUMNS)
    taken, kept = {"fid", "geom"}, {}
    for header in (header for header in table.layer.columns if header not in read):
        name = header
        while name.lower() in taken or recogniser.column(name):
            name = f"raw_{name}"
        taken.add(name.lower())
        kept[header] = name
    sample = table.layer.rows[:1000]
    if numeric := [h for h in kept if any(re.fullmatch(r"[\d\s.,]+m?", as_text(row[h])) for row in sample)]:
        log.warn(
            tr(
                "These columns hold numbers, but are not read: {names}. If one is a distance or an input, map it "
                "with COLUMNS.",
                names=numeric,
            )
        )
    if paces := [h for h in kept if any(fold(as_text(row[h])) in ("lente", "slow") for row in sample)]:
        log.warn(
            tr("These columns seem to give the kinetics, but are not read: {names}. Map one with COLUMNS.", names=paces)
        )
    ids = (row[c.header] for c in reader.columns if c.spec.name == "id" for row in table.layer.rows)
    if any(isinstance(cell, float) and not cell.is_integer() for cell in ids):
        log.warn(tr("Some ids are stored as numbers, so 1.1 and 1.10 are the same id: format that column as text."))
    return [*fields, *map(Field, kept.values())], kept


def _type(spec: Input) -> type:
    return float if isinstance(spec, Number) else bool if isinstance(spec, Choice) and spec.options is YES_NO else str
