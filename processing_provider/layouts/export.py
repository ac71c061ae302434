"""Layouts to PDF and PNG files."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import Qgis, QgsAbstractLayoutIterator, QgsLayoutExporter, QgsPrintLayout, QgsProject
from qgis.PyQt import sip

from ...engine.log import Log
from ...engine.text import Text, tr
from .. import staging


@contextmanager
def private_project() -> Iterator[QgsProject]:
    """A project apart from the user's, which lets go of its files when the block ends."""
    project = QgsProject()
    try:
        yield project
    finally:
        project.clear()
        sip.delete(project)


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


def export(layout: QgsPrintLayout, path: Path, dpi: float, log: Log) -> None:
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
    for error in layout.referenceMap().renderingErrors():
        log.warn(Text("A layer could not be drawn, and may be missing from the map: {reason}", reason=error.message))


class _Pages(QgsAbstractLayoutIterator):
    """Each layout is made when its turn comes. An error cannot cross QGIS's own loop, so it is kept for after."""

    def __init__(self, makers: Sequence[Callable[[], QgsPrintLayout]], log: Log) -> None:
        super().__init__()
        self._count, self._layouts = len(makers), (make() for make in log.each(makers))
        self._current: QgsPrintLayout | None = None
        self.error: Exception | None = None

    def layout(self) -> QgsPrintLayout | None:
        return self._current

    def count(self) -> int:
        return self._count

    def filePath(self, base: str, extension: str) -> str:
        return base

    def beginRender(self) -> bool:
        return True

    def next(self) -> bool:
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


def export_pages(makers: Sequence[Callable[[], QgsPrintLayout]], path: Path, dpi: float, log: Log) -> None:
    pages = _Pages(makers, log)
    result, _ = QgsLayoutExporter.exportToPdf(pages, str(path), _pdf_settings(dpi))
    if pages.error:
        raise pages.error
    _check(result, path)
