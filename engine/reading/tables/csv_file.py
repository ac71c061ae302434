"""CSV files, in whatever encoding and with whatever separator."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Callable
from pathlib import Path
from statistics import mode

from ...inputs.numbers import trim
from ...messages.errors import InputError
from ...messages.log import Log
from ...messages.text import tr
from ..formulas import unescaped
from .grid import MAX_COLUMNS, Grid, check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
_DELIMITERS = ";\t,|"
_SAMPLE_BYTES = 32_768
_LONGEST_LINE = 200 * MAX_COLUMNS


def read(path: Path, score: Callable[[Grid], int], log: Log) -> Grid:
    """Read a CSV file with the encoding and separator that give the best `score`, then the most columns."""
    data = path.read_bytes()
    samples = {name: data[:_SAMPLE_BYTES].decode(name, errors="replace") for name in _encodings(data)}
    readings = [(name, delimiter) for name in samples for delimiter in _DELIMITERS]
    grids = {(name, delimiter): _sample(path.stem, samples[name], delimiter) for name, delimiter in readings}
    encoding, delimiter = max(grids, key=lambda reading: (score(grids[reading]), _usual_width(grids[reading])))
    try:
        text = data.decode(encoding).rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise InputError(
            tr(
                "{file} is not sound {encoding} text (byte {position}): save it again as CSV UTF-8.",
                file=path.name,
                encoding=encoding,
                position=error.start,
            )
        ) from None
    if "\0" in text:
        raise InputError(tr("{file} is not a text file: expected CSV, XLSX or ODS.", file=path.name))
    log.info(
        tr(
            "{file}: read as {encoding}, with {delimiter} between cells.",
            file=path.name,
            encoding=encoding,
            delimiter=repr(delimiter),
        )
    )
    return _parse(path.stem, text, delimiter, log, strict=True)


def _usual_width(grid: Grid) -> int:
    return mode([len(row) for row in grid.rows.values()] or [0])


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return (name,)
    head = data[:1000]
    if head.count(0) > len(head) / 4:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Some accents in UTF-8 and some not: no code page reads both.
        return ("utf-8",) if re.search(rb"\xc3[\xa0\xa7-\xaa]", data) else _LEGACY
    return ("utf-8",)


def _sample(name: str, text: str, delimiter: str) -> Grid:
    try:
        return _parse(name, text.replace("\0", ""), delimiter, Log(), strict=False)
    except InputError:
        return Grid(name, {})


def _parse(name: str, text: str, delimiter: str, log: Log, strict: bool) -> Grid:
    if max(map(len, text.replace("\r", "\n").split("\n"))) >= _LONGEST_LINE:
        check_size(0, MAX_COLUMNS + 1)
    rows: dict[int, list[object]] = {}
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if number % 1000 == 0:
                log.check()
            row = [cell if cell.isalnum() else _cell(cell) for cell in cells]
            if any(row):
                if strict and _swallows_rows(cells, delimiter, len(rows.get(number - 1, cells))):
                    raise csv.Error
                rows[number] = row
                check_size(len(rows), len(row))
    except csv.Error:
        raise InputError(
            tr(
                "Near line {line}, a quotation mark is left open, and swallows the rows after it.",
                line=max(rows, default=0) + 1,
            )
        ) from None
    return Grid(name, rows, delimiter)


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell has several lines, and as many separators as a row of this width."""
    if "\n" not in "".join(cells):
        return False
    return any("\n" in cell and cell.count(delimiter) >= max(2, width - 1) for cell in cells)


def _cell(text: str) -> object:
    """Spreadsheets guard a leading zero by writing ="01053"; our own files guard a formula with an apostrophe."""
    return trim(text[2:-1] if text.startswith('="') and text.endswith('"') else unescaped(text))
