"""Layouts to PDF and PNG files."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import Qgis, QgsAbstractLayoutIterator, QgsApplication, QgsLayoutExporter, QgsPrintLayout, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QEvent

from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from .. import crs_lifetime
from ..writing import staging

DrawingContext = Callable[[QgsPrintLayout], AbstractContextManager[object]]  # entered while QGIS draws that layout


@contextmanager
def private_project() -> Iterator[QgsProject]:
    """A project apart from the user's, which closes its files when the block ends."""
    crs_lifetime.restore_proj_logger()
    project = QgsProject()
    metadata = project.metadata()
    metadata.setAuthor("")  # QGIS would print the account's name in every PDF file
    project.setMetadata(metadata)
    try:
        yield project
    finally:
        project.clear()
        sip.delete(project)
        # A layer's connections are closed when the event loop next turns: too late to move its file on Windows.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _pdf_settings(dpi: float) -> Any:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = dpi
    settings.forceVectorOutput = True
    # Real text keeps the file small, and lets a resident search for a parcel's number.
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    return settings


def _check(result: Any, path: Path) -> None:
    if result == QgsLayoutExporter.ExportResult.MemoryError:
        raise OSError(tr("the image is too large for the memory: lower DPI"))
    if result != QgsLayoutExporter.ExportResult.Success:
        raise OSError(tr("the file could not be written"))
    if path.suffix.lower() == ".pdf":
        staging.check_pdf(path)


@contextmanager
def _reporting_undrawn_layers(log: Log) -> Iterator[list[str]]:
    """Warn of what could not be drawn. A map server's refusal reaches only QGIS's log."""
    errors: list[str] = []

    def on_message(message: str, tag: str, level: Any) -> None:
        if tag in ("WMS", "WCS", "WFS") and level in (Qgis.MessageLevel.Warning, Qgis.MessageLevel.Critical):
            errors.append(message)

    signal = QgsApplication.messageLog().messageReceived
    signal.connect(on_message)
    try:
        yield errors
    finally:
        signal.disconnect(on_message)
    # Without the address, which changes with each tile, and may hold a key.
    for reason in list(dict.fromkeys(re.sub(r"\w+://\S+", "…", error) for error in errors))[:3]:
        log.warn(Text("A layer could not be drawn, and may be missing from the map: {reason}", reason=reason))


def _errors(layout: QgsPrintLayout | None) -> list[str]:
    main = layout.referenceMap() if layout is not None else None
    return [error.message for error in main.renderingErrors()] if main is not None else []


def export(layout: QgsPrintLayout, path: Path, dpi: float, log: Log) -> None:
    """Export one layout as a PDF or PNG file, by the suffix of `path`."""
    with _reporting_undrawn_layers(log) as errors:
        _export(layout, path, dpi)
        errors += _errors(layout)


def _export(layout: QgsPrintLayout, path: Path, dpi: float) -> None:
    exporter = QgsLayoutExporter(layout)
    if path.suffix.lower() == ".pdf":
        _check(exporter.exportToPdf(str(path), _pdf_settings(dpi)), path)
    else:
        settings = QgsLayoutExporter.ImageExportSettings()
        settings.dpi, settings.exportMetadata = dpi, False
        gdal.PushErrorHandler("CPLQuietErrorHandler")  # QGIS tries to georeference a PNG, and GDAL complains
        try:
            _check(exporter.exportToImage(str(path), settings), path)
        finally:
            gdal.PopErrorHandler()
        path.with_name(f"{path.name}.aux.xml").unlink(missing_ok=True)


class _LazyPages(QgsAbstractLayoutIterator):
    """The pages of an export. An exception cannot cross QGIS's loop, so it is kept in `error`."""

    def __init__(self, layouts: Iterator[QgsPrintLayout], count: int) -> None:
        super().__init__()
        self._layouts, self._count = layouts, count
        self._current: QgsPrintLayout | None = None
        self.error: Exception | None = None
        self.undrawn: list[str] = []

    def layout(self) -> QgsPrintLayout | None:
        return self._current

    def count(self) -> int:
        return self._count

    def filePath(self, base: str, extension: str) -> str:
        return base

    def beginRender(self) -> bool:
        return True

    def next(self) -> bool:
        self.undrawn += _errors(self._current)
        try:
            following = next(self._layouts, None)
        except Exception as error:
            self.error, following = error, None
        if following is not None:
            self._current = following
        return following is not None

    def endRender(self) -> bool:
        self._current = None
        return True


def export_pages(
    builders: Sequence[Callable[[], QgsPrintLayout]],
    path: Path,
    dpi: float,
    log: Log,
    drawing: DrawingContext = nullcontext,
) -> None:
    """Export several layouts as one PDF file. Each is built just before it is drawn."""

    def built() -> Generator[QgsPrintLayout, None, None]:
        for build in log.each(builders):
            layout = build()
            with drawing(layout):
                yield layout

    with closing(built()) as layouts, _reporting_undrawn_layers(log) as errors:
        pages = _LazyPages(layouts, len(builders))
        result, _ = QgsLayoutExporter.exportToPdf(pages, str(path), _pdf_settings(dpi))
        errors += pages.undrawn
    if pages.error:
        raise pages.error
    _check(result, path)
