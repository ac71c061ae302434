"""Printing pages whose main map may be kept from an earlier dossier.

A page is then printed in two parts. The map is drawn only if it is not kept. The rest, with its title, legend, inset,
date, revision and fingerprint, is drawn each time, and laid over it.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsLayoutExporter, QgsLayoutItem, QgsLayoutItemPage, QgsPrintLayout
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage, QPainter

from ...engine.geometry.cache import Cache
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from . import export, items, pdf_pages
from .map_digests import MapDigests


@dataclass
class _Pending:
    """A drawing that is being printed, with the key to keep it by, if any."""

    key: str | None = None


@dataclass
class KeptMaps:
    """The maps of earlier dossiers, and the digests by which those of this one are found among them."""

    cache: Cache
    digests: MapDigests


@dataclass
class MapPrinter:
    """Prints a dossier's layouts. Without `kept`, each is printed whole."""

    drawing: export.DrawingContext
    kept: KeptMaps | None = None

    def export_pages(self, builders: Sequence[Callable[[], QgsPrintLayout]], path: Path, dpi: float, log: Log) -> None:
        """Export several layouts as one PDF file. Each is built just before it is drawn.

        With `kept`, it may raise `pdf_pages.UnexpectedPdfError`.
        """
        if self.kept is None:
            export.export_pages(builders, path, dpi, log, self.drawing)
            return
        cache, digests = self.kept.cache, self.kept.digests
        pages: list[list[pdf_pages.Drawing | _Pending]] = []

        def parts() -> Generator[QgsPrintLayout, None, None]:
            for build in log.each(builders):
                layout = build()
                key = digests.of(layout)
                if key is None:
                    pages.append([_Pending()])
                    with self.drawing(layout):
                        yield layout
                    continue
                kept, pending = cache.get(f"pdf {key}"), _Pending(f"pdf {key}")
                pages.append([kept or pending, _Pending()])
                with self.drawing(layout):
                    if kept is None:
                        with _map_alone(layout):
                            yield layout
                        if export.drawing_errors(layout):
                            pending.key = None
                    with _without_map(layout):
                        yield layout

        export.export_layouts(parts(), len(builders), path, dpi, log)
        if any(len(page) > 1 for page in pages):
            _assemble(path, pages, cache, log)

    def image(self, layout: QgsPrintLayout, size: QSize) -> QImage:
        """A layout's first page as an opaque image."""
        key = self.kept.digests.of(layout) if self.kept else None
        with self.drawing(layout):
            if self.kept is None or key is None:
                return _rendered(layout, size).convertToFormat(QImage.Format.Format_RGB32)
            map_image = _map_image(layout, size, f"image {size.width()} {key}", self.kept.cache)
            with items.hidden([layout.referenceMap()]):  # on paper, as Qt smooths letters differently on clear ground
                image = _rendered(layout, size).convertToFormat(QImage.Format.Format_RGB32)
        painter = QPainter(image)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Darken)  # the two do not overlap
        painter.drawImage(0, 0, map_image)
        painter.end()
        return image


def _map_image(layout: QgsPrintLayout, size: QSize, key: str, cache: Cache) -> QImage:
    """The paper and the main map. They are kept as bytes, as any thread may drop them."""
    kept = cache.get(key)
    if kept is None:
        with _map_alone(layout):
            drawn = _rendered(layout, size).convertToFormat(QImage.Format.Format_RGB888)
        kept = drawn.constBits().asstring(drawn.sizeInBytes()), drawn.width(), drawn.height()
        if not export.drawing_errors(layout):
            cache.put(key, kept, drawn.sizeInBytes())
    pixels, width, height = kept
    image = QImage(pixels, width, height, len(pixels) // height, QImage.Format.Format_RGB888)
    return image.convertToFormat(QImage.Format.Format_RGB32)


def _assemble(path: Path, pages: list[list[pdf_pages.Drawing | _Pending]], cache: Cache, log: Log) -> None:
    """Turn a file that holds the pending parts, one on each page, into that of the whole pages. Keep its maps."""
    count = sum(isinstance(part, _Pending) for page in pages for part in page)
    drawings, properties = pdf_pages.read(path, count)
    printed = iter(drawings)

    def drawing_of(part: pdf_pages.Drawing | _Pending) -> pdf_pages.Drawing:
        if isinstance(part, pdf_pages.Drawing):
            return part
        drawing = next(printed)
        if part.key:
            cache.put(part.key, drawing, drawing.size)
        return drawing

    pdf_pages.write(path, (list(map(drawing_of, page)) for page in log.step(1, 1).each(pages)), properties)


def _rendered(layout: QgsPrintLayout, size: QSize) -> QImage:
    image = QgsLayoutExporter(layout).renderPageToImage(0, size)
    if image.isNull():
        raise OSError(tr("the file could not be written"))
    return image


@contextmanager
def _map_alone(layout: QgsPrintLayout) -> Iterator[None]:
    """Inside the block, the layout shows only its paper and its main map, which lie under all else."""
    main = layout.referenceMap()
    others = [i for i in items.of_kind(layout, QgsLayoutItem) if i is not main and not isinstance(i, QgsLayoutItemPage)]
    with items.hidden(others):
        yield


@contextmanager
def _without_map(layout: QgsPrintLayout) -> Iterator[None]:
    """Inside the block, the layout shows the rest, on clear ground."""
    layout.renderContext().setPagesVisible(False)
    try:
        with items.hidden([layout.referenceMap()]):
            yield
    finally:
        layout.renderContext().setPagesVisible(True)
