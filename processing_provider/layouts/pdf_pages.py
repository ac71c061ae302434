"""Taking the pages out of a PDF file that Qt has just written, and printing several of them on one sheet.

QGIS has no library for this. Qt writes the plainest PDF: one table of objects, none of them inside another.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

_REFERENCE = re.compile(rb"\b(\d+) 0 R\b")
_FONT_NAME = re.compile(rb"(/BaseFont|/FontName) /(?:[A-Z]{6}\+)?")
_TURNED_OR_SCALED = re.compile(rb"/Rotate|/UserUnit")
_STREAM = b"\nstream\n"
_CATALOGUE, _PAGE_TREE, _PROPERTIES = 1, 2, 3  # the first objects of a file that is written here


class UnexpectedPdfError(Exception):
    """Qt wrote a file whose pages cannot safely be taken apart here."""


@dataclass(frozen=True)
class Drawing:
    """What a page shows, as a PDF form that any page can draw."""

    source: bytes  # the digest of its file, whose drawings share their fonts and images
    box: bytes  # that of its page
    form: int  # its number among `objects`
    objects: dict[int, bytes]  # the form and all that it refers to

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(map(len, self.objects.values()))


def read(path: Path, count: int) -> tuple[list[Drawing], bytes]:
    """The drawing of each of `count` pages, and the file's properties; or `UnexpectedPdfError`."""
    data = path.read_bytes()
    try:
        source, objects = hashlib.sha256(data).digest(), _objects(data)
        trailer = data[data.rindex(b"trailer") :]
        tree = objects[_number(b"/Pages", objects[_number(b"/Root", trailer)])]
        pages = [objects[int(number)] for number in _REFERENCE.findall(_found(rb"/Kids\s*\[([^]]*)]", tree))]
        drawings, properties = [_drawing(page, objects, source) for page in pages], objects[_number(b"/Info", trailer)]
    except (KeyError, ValueError) as error:
        raise UnexpectedPdfError from error
    if len(drawings) != count or _REFERENCE.search(properties) or b"/Encrypt" in trailer:
        raise UnexpectedPdfError
    return drawings, properties


def _found(pattern: bytes, text: bytes) -> bytes:
    match = re.search(pattern, text)
    if match is None:
        raise UnexpectedPdfError
    return match[1]


def _number(name: bytes, dictionary: bytes) -> int:
    return int(_found(name + rb"\s+(\d+) 0 R", dictionary))


def _objects(data: bytes) -> dict[int, bytes]:
    """The content of each object, by its number."""
    table = int(_found(rb"startxref\s+(\d+)", data[-64:]))
    offsets = sorted({int(offset) for offset in re.findall(rb"(\d{10}) 00000 n", data[table:])} - {0})
    objects = {}
    for start, end in zip(offsets, [*offsets[1:], table]):
        number, _, content = data[start : data.rindex(b"endobj", start, end)].partition(b" 0 obj")
        if content.rstrip().endswith(b"endstream") and _STREAM not in content:  # its bytes would be taken for text
            raise UnexpectedPdfError
        objects[int(number)] = content.lstrip()
    return objects


def _drawing(page: bytes, objects: dict[int, bytes], source: bytes) -> Drawing:
    box, form = _found(rb"/MediaBox\s*(\[[^]]*])", page), _number(b"/Contents", page)
    if _STREAM not in objects[form] or _TURNED_OR_SCALED.search(page):
        raise UnexpectedPdfError
    entries = b"<< /Type /XObject /Subtype /Form /BBox %b /Resources %d 0 R" % (box, _number(b"/Resources", page))
    own = {form: objects[form].replace(b"<<", entries, 1)}
    waiting = [form]
    while waiting:
        dictionary = own[waiting.pop()].partition(_STREAM)[0]
        for number in set(map(int, _REFERENCE.findall(dictionary))) - own.keys():
            own[number] = objects[number]
            waiting.append(number)
    return Drawing(source, box, form, own)


def write(path: Path, pages: Iterable[Sequence[Drawing]], properties: bytes) -> None:
    """Write a file. Each page shows its drawings one over the other, the last on top."""
    objects = [b"", b"<< /Type /Catalog /Pages %d 0 R >>" % _PAGE_TREE, b"", properties]
    numbers: dict[bytes, dict[int, int]] = {}  # for each source, the new number of each of its objects
    kids = []
    for drawings in pages:
        forms = [_add(drawing, objects, numbers.setdefault(drawing.source, {})) for drawing in drawings]
        content = b"".join(b"/Form%d Do\n" % form for form in forms)
        names = b"".join(b"/Form%d %d 0 R " % (form, form) for form in forms)
        objects.append(b"<< /Length %d >>%b%b\nendstream" % (len(content), _STREAM, content))
        place = b"/Parent %d 0 R /MediaBox %b" % (_PAGE_TREE, drawings[0].box)
        shown = b"/Contents %d 0 R /Resources << /XObject << %b>> >>" % (len(objects) - 1, names)
        objects.append(b"<< /Type /Page %b %b >>" % (place, shown))
        kids.append(b"%d 0 R" % (len(objects) - 1))
    objects[_PAGE_TREE] = b"<< /Type /Pages /Count %d /Kids [%b] >>" % (len(kids), b"\n".join(kids))
    _write_objects(path, objects)


def _add(drawing: Drawing, objects: list[bytes], numbers: dict[int, int]) -> int:
    """Add the drawing's objects that the file lacks, and return the new number of its form."""
    missing = sorted(drawing.objects.keys() - numbers.keys())
    numbers.update({number: len(objects) + place for place, number in enumerate(missing)})
    # A font holds only the letters of its own file. Some readers tell two fonts apart by their names alone.
    tag = bytes(ord("A") + byte % 26 for byte in drawing.source[:6])
    for number in missing:
        dictionary, mark, stream = drawing.objects[number].partition(_STREAM)
        dictionary = _REFERENCE.sub(lambda reference: b"%d 0 R" % numbers[int(reference[1])], dictionary)
        objects.append(_FONT_NAME.sub(rb"\1 /" + tag + b"+", dictionary) + mark + stream)
    return numbers[drawing.form]


def _write_objects(path: Path, objects: list[bytes]) -> None:
    table = [b"xref\n0 %d\n0000000000 65535 f \n" % len(objects)]
    with path.open("wb") as file:
        file.write(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
        for number, content in enumerate(objects[1:], 1):
            table.append(b"%010d 00000 n \n" % file.tell())
            file.write(b"%d 0 obj\n%b\nendobj\n" % (number, content))
        trailer = b"trailer\n<< /Size %d /Root %d 0 R /Info %d 0 R >>\n" % (len(objects), _CATALOGUE, _PROPERTIES)
        file.write(b"".join(table) + trailer + b"startxref\n%d\n%%%%EOF\n" % file.tell())
