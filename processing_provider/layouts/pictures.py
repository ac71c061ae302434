"""Maps, plots and sketches as the pictures of a report."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.core import QgsLayoutExporter, QgsLayoutItemLabel, QgsProject
from qgis.PyQt.QtCore import QBuffer, QIODevice, QSize, Qt
from qgis.PyQt.QtGui import QImage, QPainter

from ...engine.messages.diagrams import Diagram
from ...engine.messages.document_blocks import Picture, Plot, Sketch
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.messages.vertical_section import VerticalSection
from . import diagram, items, plot, sketch, vertical_section
from .document import DPI, MM, WIDTH
from .export import DrawingContext

IN_REPORT = "effectzones/in_report"  # a custom property of a layout: 1 or 0
_MAP_PIXELS = 1600  # across: 180 dpi on the report's page
_DRAWING_SCALE = 0.5  # of the note's resolution


def of_maps(project: QgsProject, log: Log, drawing: DrawingContext) -> list[Picture]:
    """A picture of each of the project's layouts that is marked `IN_REPORT`."""
    layouts = [layout for layout in project.layoutManager().printLayouts() if int(layout.customProperty(IN_REPORT, 0))]
    pictures = []
    for layout in log.each(layouts):
        # The scale and the page number would be wrong in the report.
        hidden = [i for i in items.of_kind(layout, QgsLayoutItemLabel) if i.id() in ("scale", "page") and i.isVisible()]
        for item in hidden:
            item.setVisibility(False)
        paper = layout.pageCollection().page(0).rect()
        size = QSize(_MAP_PIXELS, round(_MAP_PIXELS * paper.height() / paper.width()))
        with drawing(layout):
            image = QgsLayoutExporter(layout).renderPageToImage(0, size)
        for item in hidden:
            item.setVisibility(True)
        if image.isNull():
            raise OSError(tr("the file could not be written"))
        image = image.convertToFormat(QImage.Format.Format_RGB32)
        pictures.append(_encoded(layout.name(), image, "jpeg", 90))  # small even with an orthophoto
    return pictures


def painting(block: Plot | Sketch | Diagram) -> tuple[float, Callable[[QPainter], None]]:
    """The height of a drawing in millimetres, and the function that paints it."""
    if isinstance(block, Diagram):
        return block.height_mm, partial(diagram.paint, diagram=block)
    if isinstance(block, VerticalSection):
        return vertical_section.HEIGHT_MM, partial(vertical_section.paint, section=block)
    if isinstance(block, Plot):
        return plot.HEIGHT_MM, partial(plot.paint, plot=block)
    return sketch.HEIGHT_MM, partial(sketch.paint, sketch=block)


def of_drawing(block: Plot | Sketch | Diagram) -> Picture:
    """A drawing as a PNG picture."""
    height_mm, paint = painting(block)
    image = QImage(round(_DRAWING_SCALE * WIDTH), round(_DRAWING_SCALE * height_mm * MM), QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(DPI / 0.0254))  # for the size of the fonts
    image.setDotsPerMeterY(round(DPI / 0.0254))
    image.fill(Qt.GlobalColor.white)
    painter = QPainter(image)
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_DRAWING_SCALE, _DRAWING_SCALE)
        paint(painter)
    finally:
        painter.end()
    # A palette is several times quicker to compress, and a study has hundreds of plots.
    indexed = image.convertToFormat(QImage.Format.Format_Indexed8, Qt.ImageConversionFlag.ThresholdDither)
    return _encoded(block.title, indexed, "png", 80)


def _encoded(title: str, image: QImage, kind: str, quality: int) -> Picture:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if not image.save(buffer, kind, quality):
        raise OSError(tr("the file could not be written"))
    return Picture(title, bytes(buffer.data()), kind, image.height() / image.width())
