"""The headings, paragraphs, tables and pictures of a document, apart from how they are printed."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Union

from .diagrams import Diagram
from .text import format_value, tr

CELL_DIGITS = 5
HEADER_COLOUR = "#e6eaf0"
_A4_TEXT_MM = 174
_LETTERS_PER_MM = 115 / _A4_TEXT_MM  # in tables
# Against those letters, in DejaVu Sans, which is among the widest of usual fonts.
_WIDTHS = {**dict.fromkeys("fijlrtI.,'’()/-", 0.7), **dict.fromkeys("mwMW%", 1.75)}
_BREAKS = re.compile(r"[ \n]|(?<=-)(?=[^\W\d])")  # where a line may end: at a space, or at a hyphen before a letter
_NEVER_WRAPPED, _LONGEST_WORD = 8, 76  # letters: an id, and a SHA-256
_FIGURE = re.compile(r"[<>]?[\d\s,.]*\d")  # one that is already a text
_CAPITAL, _OTHER, _BOLD = 1.35, 1.12, 1.13


@dataclass
class Heading:
    """Level 0 is the document's title. A `wide` chapter is better read in landscape."""

    text: str
    level: int
    wide: bool = False


@dataclass
class Paragraph:
    """A paragraph. `lead` is printed before the text, in bold."""

    text: str
    lead: str = ""
    kind: str = "plain"  # or "subtitle", "aside", "warning"; an ODT has more, such as "bullet"


@dataclass
class Table:
    """A table with its title, and optional background colours."""

    title: str
    headers: list[str]
    rows: list[list[object]]
    colours: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    main_column: int | None = None  # its long texts take all the spare width that they want, before the others
    is_grid: bool = False  # its columns are equally wide

    def _letters(self) -> tuple[list[float], list[float]]:
        """For each column: the letters of its longest word, and how many more its longest text wants."""
        least, wanted = [], []
        for header, *cells in zip(self.headers, *self.rows):
            texts = {format_value(cell, CELL_DIGITS) for cell in cells}
            words = [_BOLD * _width(word) for word in header.split(" ")]
            words += map(_width, {word for text in texts for word in _BREAKS.split(text)})
            words += [_width(text) for text in texts if len(text) <= _NEVER_WRAPPED]
            least.append(1.5 + min(max(words), _LONGEST_WORD))
            wanted.append(max(0.0, min(70, max(map(len, texts), default=0)) + 1.5 - least[-1]))
        return least, wanted

    def least_width_mm(self) -> float:
        """The width under which a word would be cut."""
        return sum(self._letters()[0]) / _LETTERS_PER_MM

    def numeric(self) -> list[bool]:
        """Whether each column holds numbers. The first names the rows."""
        found = [False for _ in self.headers]
        for place, cells in list(enumerate(zip(*self.rows)))[1:]:
            has_number = any(isinstance(cell, (int, float)) and not isinstance(cell, bool) for cell in cells)
            found[place] = has_number or all(_FIGURE.fullmatch(str(cell)) for cell in cells)
        return found

    def shares(self, width_mm: float = _A4_TEXT_MM) -> list[float]:
        """Each column's share of the width: enough for its longest word, then for its longest text if space is left."""
        if self.is_grid:
            return [1 / len(self.headers) for _ in self.headers]
        least, wanted = self._letters()
        spare, widths = max(0, _LETTERS_PER_MM * width_mm - sum(least)), least.copy()
        if self.main_column is not None:
            more = min(wanted[self.main_column], spare)
            widths[self.main_column] += more
            wanted[self.main_column], spare = 0.0, spare - more
        for done, column in enumerate(sorted(range(len(least)), key=wanted.__getitem__)):
            more = min(wanted[column], spare / (len(least) - done))
            widths[column], spare = widths[column] + more, spare - more
        widths = [width + spare / len(widths) for width in widths]
        return [width / sum(widths) for width in widths]


@lru_cache(maxsize=4096)  # a note's tables repeat the same words
def _width(word: str) -> float:
    return sum(_WIDTHS.get(letter, _CAPITAL if letter.isupper() else _OTHER) for letter in word)


@dataclass
class Plot:
    """Effect against distance. The first curve is the result; a second is the same without walls."""

    title: str
    unit: str
    distances: Sequence[float]
    curves: list[Sequence[float]]
    marks: list[tuple[float, float]]  # threshold, distance


@dataclass
class Sketch:
    """Lines in metres. Bearings count clockwise from their y axis."""

    title: str
    source: Sequence[Sequence[Sequence[float]]]
    zones: Sequence[Sequence[Sequence[float]]]
    labels: Sequence[tuple[float, float, float, str]]  # x, y, the bearing on which the words stand, and the words
    north: float


@dataclass
class Picture:
    """An image with its title."""

    title: str
    data: bytes
    format: str  # "png" or "jpeg"
    aspect: float  # height over width


class Contents:
    """The place of the table of contents, in an ODT."""


class PageBreak:
    """What follows starts a page, in an ODT."""


Block = Union[Heading, Paragraph, Table, Plot, Sketch, Diagram, Picture, Contents, PageBreak]


def zone_title(zone: str) -> str:
    """A zone as people name it: stored names are in English, with a decimal point."""
    if zone[:1].isdigit():
        value, _, unit = zone.partition(" ")
        return f"{format_value(float(value), 6)} {unit}"
    return tr("Broken glass") if zone == "GLASS" else zone


def metres(distance_m: float | None) -> object:
    """A distance as a table shows it: rounded up, like the zones."""
    return math.ceil(round(10 * distance_m, 6)) / 10 if distance_m else tr("not reached")
