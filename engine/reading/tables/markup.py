"""What GDAL does not tell of a workbook: merged cells, which cells are numbers, and formulas that were never computed.

The sheets' XML is streamed, so that an oversized one is refused before GDAL loads it into memory.
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from ...messages.faults import InputError
from ...messages.text import tr
from .grid import MAX_COLUMNS, check_size

_Attributes = dict[str, str]


@dataclass
class Markup:
    """Rows count from 1 and columns from 0."""

    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # first row and column, then last
    numbers: set[int] = field(default_factory=set)  # see `key`
    uncomputed: list[tuple[int, int]] = field(default_factory=list)
    first_row: int = 0  # that holds a value


def key(row: int, column: int) -> int:
    return row * MAX_COLUMNS + column


def _stream(
    archive: zipfile.ZipFile,
    member: str,
    start: Callable[[str, _Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise expat.ExpatError

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.StartDoctypeDeclHandler = refuse  # no workbook has one, and its entities could swell without bound
    if text:
        parser.CharacterDataHandler = text
    with archive.open(member) as file:
        parser.ParseFile(file)


def _elements(archive: zipfile.ZipFile, member: str, wanted: str) -> list[_Attributes]:
    found: list[_Attributes] = []
    _stream(archive, member, lambda tag, attributes: found.append(attributes) if tag == wanted else None)
    return found


def _place(reference: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,3})(\d+)", reference)
    if not match:
        raise expat.ExpatError
    return int(match[2]), sum(26**i * (ord(letter) - 64) for i, letter in enumerate(reversed(match[1]))) - 1


def scan(archive: zipfile.ZipFile, wanted: Callable[[str], bool]) -> dict[str, Markup | None]:
    """Every sheet, with the markup of those that are wanted."""
    if "content.xml" in archive.namelist():
        sheets = _Ods(wanted)
        _stream(archive, "content.xml", sheets.start)
        return sheets.found
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(tr("This archive is not a workbook: expected CSV, XLSX or ODS."))
    targets = {a["Id"]: a["Target"] for a in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")}
    found: dict[str, Markup | None] = {}
    for attributes in _elements(archive, "xl/workbook.xml", "sheet"):
        found[attributes["name"]] = None
        if wanted(attributes["name"]):
            target = targets[next((value for name, value in attributes.items() if name.endswith(":id")), "")]
            sheet = _Xlsx()
            _stream(archive, posixpath.join("/xl", target).lstrip("/"), sheet.start, sheet.text)
            sheet.close_cell()
            found[attributes["name"]] = sheet.markup
    return found


class _Xlsx:
    def __init__(self) -> None:
        self.markup = Markup()
        self._row, self._column, self._type, self._tag = 0, -1, "", ""
        self._awaits_value = False
        self._columns: dict[str, int] = {}

    def start(self, tag: str, attributes: _Attributes) -> None:
        self._tag = tag
        if tag == "c":
            self.close_cell()
            letters = attributes.get("r", "").rstrip("0123456789")
            if letters and letters not in self._columns:
                self._columns[letters] = _place(f"{letters}1")[1]
            self._column, self._type = self._columns[letters] if letters else self._column + 1, attributes.get("t", "n")
        elif tag == "row":
            self.close_cell()
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        elif tag == "f":
            self._awaits_value = self._type != "str"
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.markup.merges.append((*_place(first), *_place(last or first)))

    def text(self, data: str) -> None:
        if self._tag in ("v", "t") and not data.isspace():
            check_size(self._row, self._column + 1)
            self._awaits_value = False
            self.markup.first_row = self.markup.first_row or self._row
            if self._type == "n":
                self.markup.numbers.add(key(self._row, self._column))

    def close_cell(self) -> None:
        if self._awaits_value:
            self.markup.uncomputed.append((self._row, self._column))
        self._awaits_value = False


class _Ods:
    def __init__(self, wanted: Callable[[str], bool]) -> None:
        self.found: dict[str, Markup | None] = {}
        self._wanted = wanted
        self._markup = Markup()
        self._row = self._last_row = self._column = 0

    def start(self, tag: str, attributes: _Attributes) -> None:
        if tag == "table":
            name = attributes.get("table:name", "")
            self._markup, self._last_row = Markup(), 0
            self.found[name] = self._markup if self._wanted(name) else None
        elif tag == "table-row":
            self._row, self._column = self._last_row + 1, 0
            self._last_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: _Attributes) -> None:
        markup, row, column = self._markup, self._row, self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if kind := attributes.get("office:value-type"):
            check_size(self._last_row, self._column)  # in every sheet: GDAL loads them all
            markup.first_row = markup.first_row or row
            if kind in ("float", "percentage", "currency"):
                markup.numbers.update(
                    key(r, c) for r in range(row, self._last_row + 1) for c in range(column, self._column)
                )
        elif "table:formula" in attributes:
            markup.uncomputed.append((row, column))
        down, across = (int(attributes.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            markup.merges.append((row, column, row + down - 1, column + across - 1))
