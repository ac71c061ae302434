"""The plain items of a layout. Places are (left, top, width, height) in mm."""

from __future__ import annotations

import base64
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QBuffer, QRectF, Qt
from qgis.PyQt.QtGui import QFont, QFontMetricsF, QImage, QImageReader

from ...engine.messages.errors import InputError
from ...engine.messages.text import Text, current_language
from .. import compat
from .page_options import PAPERS

Place = tuple[float, float, float, float]
NAVY = "#1f3352"
_MM_PER_POINT = 25.4 / 72
_PICTURE_PX = 1200


def blank_layout(project: QgsProject, paper: str) -> QgsPrintLayout:
    """An empty page of that paper, in landscape."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.undoStack().blockCommands(True)
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*PAPERS[paper][:2]))
    return layout


def put(layout: QgsPrintLayout, item: Any, name: str, place: Place) -> Any:
    """Add an item with the id `name`, and return it."""
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(QRectF(*place))
    return item


def of_kind(layout: QgsPrintLayout, kind: type) -> list[Any]:
    """The layout's items of that class."""
    return [item for item in layout.items() if isinstance(item, kind)]


def literal(text: str) -> str:
    """Text that a label prints as it is, though it would run `[% … %]` and replace `$CURRENT_DATE`."""
    return text.replace("[%", "[% char(91) %]%").replace("$CURRENT", "[% char(36) %]CURRENT")


def whole_number(expression: str) -> str:
    """An expression that writes it in the page's language. Qt's own space is too narrow for some PDF readers to see."""
    return f"replace(format_number({expression}, 0, '{current_language()}'), char(8239), char(160))"


def label(
    layout: QgsPrintLayout,
    name: str,
    place: Place,
    points: float,
    text: str = "",
    bold: bool = False,
    colour: str = "#222222",
    align: str = "AlignLeft",
    vertical: str = "AlignTop",
) -> QgsLayoutItemLabel:
    """Add a text, shrunk from `points` until it fits its place."""
    item = put(layout, QgsLayoutItemLabel(layout), name, place)
    compat.set_label_font(item, fitting_points(text, place, points, bold), bold, colour)
    item.setHAlign(getattr(Qt.AlignmentFlag, align))
    item.setVAlign(getattr(Qt.AlignmentFlag, vertical))
    item.setMargin(0)
    item.setText(literal(text))
    return item


def measure(text: str, points: float, bold: bool = False, width_mm: float = 1e5) -> tuple[float, float]:
    """The width and height of a text in mm, wrapped at `width_mm`."""
    return measure_in(compat.font(points, bold), text, width_mm)


def measure_in(font: QFont, text: str, width_mm: float = 1e5) -> tuple[float, float]:
    """The width and height of a text in mm, in that font."""
    mm, font = font.pointSizeF() * _MM_PER_POINT / 100, QFont(font)
    font.setPixelSize(100)
    box = QFontMetricsF(font).boundingRect(QRectF(0, 0, width_mm / mm, 1e6), int(Qt.TextFlag.TextWordWrap), text)
    return box.width() * mm, box.height() * mm


def fitting_points(text: str, place: Place, points: float, bold: bool = False) -> float:
    """The size, at most `points`, at which a text fits its place."""
    for _ in range(12):
        width, height = measure(text, points, bold, 0.97 * place[2])
        if width <= place[2] and height <= place[3]:
            break
        points *= 0.9
    return points


def box(layout: QgsPrintLayout, place: Place, fill: str | None, outline: str | None = None) -> None:
    """Add a rectangle. A colour of None is not drawn."""
    shape = put(layout, QgsLayoutItemShape(layout), "", place)
    shape.setSymbol(
        QgsFillSymbol.createSimple(
            {
                "color": fill or "white",
                "style": "solid" if fill else "no",
                "outline_color": outline or "white",
                "outline_style": "solid" if outline else "no",
                "outline_width": "0.25",
                "joinstyle": "miter",
            }
        )
    )


def picture(layout: QgsPrintLayout, name: str, place: Place) -> QgsLayoutItemPicture:
    """Add an empty picture, centred in its place."""
    item = put(layout, QgsLayoutItemPicture(layout), name, place)
    item.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.Middle)
    return item


def check_image(path: Path) -> None:
    """Refuse a file that Qt cannot read as an image."""
    if not QImageReader(str(path)).canRead():
        raise InputError(Text("{file} is not an image: expected PNG, JPEG or SVG.", file=path.name))


def embed(item: QgsLayoutItemPicture, path: Path) -> None:
    """Store the image in the layout, so that the project can be moved."""
    kind = "FormatSVG" if path.suffix.lower() == ".svg" else "FormatRaster"
    item.setPicturePath(
        "base64:" + base64.b64encode(path.read_bytes()).decode(), compat.enum(QgsLayoutItemPicture, "Format", kind)
    )


def embed_plain(item: QgsLayoutItemPicture) -> None:
    """Store only the picture's pixels, as its file may tell who made it, and where."""
    path = item.evaluatedPath() or item.picturePath()
    data = QBuffer()
    if path.startswith("base64:"):
        data.setData(base64.b64decode(path[7:]))
    elif Path(path).is_file():
        data.setData(Path(path).read_bytes())
    reader = QImageReader(data)
    if b"svg" in bytes(reader.format()):
        reader.setScaledSize(reader.size().scaled(_PICTURE_PX, _PICTURE_PX, Qt.AspectRatioMode.KeepAspectRatio))
    image, plain = reader.read().convertToFormat(QImage.Format.Format_ARGB32), QBuffer()
    if not image.isNull():
        pixels = image.constBits().asstring(image.sizeInBytes())
        QImage(pixels, image.width(), image.height(), image.format()).save(plain, "PNG")
    encoded = base64.b64encode(bytes(plain.data())).decode()
    item.setPicturePath(encoded and f"base64:{encoded}", compat.enum(QgsLayoutItemPicture, "Format", "FormatRaster"))
