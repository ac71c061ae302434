"""A PDF document that flows from page to page: headings, paragraphs, tables and drawings."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.PyQt.QtCore import QMarginsF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QTextDocument

from ...engine.messages.document_blocks import CELL_DIGITS, HEADER_COLOUR, Table
from ...engine.messages.text import format_value, tr
from ..compat import font
from ..writing import staging

DPI = 300
MM = DPI / 25.4
_LEFT, _TOP, WIDTH, _BOTTOM = 18 * MM, 18 * MM, 174 * MM, 277 * MM
_ROWS_AT_ONCE = 70  # more than a page holds
_LEAST_PART, _KEPT_WHOLE = 35 * MM, 80 * MM  # the heights of a table that is cut, and of one that is not
_STRIPES = ("#ffffff", "#f4f5f8")


def text(value: object, digits: int = 4) -> str:
    """A value as HTML that shows it as it is."""
    return html.escape(format_value(value, digits))


def _table_html(table: Table, rows: range, shares: list[float]) -> str:
    head = "".join(
        f'<th align="left" width="{100 * share:.1f}%" bgcolor="{HEADER_COLOUR}">{text(header)}</th>'
        for header, share in zip(table.headers, shares)
    )
    body = "".join(
        "<tr>"
        + "".join(
            f'<td bgcolor="{table.colours.get((r, c), _STRIPES[r % 2])}">{text(cell, CELL_DIGITS)}</td>'
            for c, cell in enumerate(table.rows[r])
        )
        + "</tr>"
        for r in rows
    )
    title = f"<p><b>{text(table.title)}</b></p>" if table.title and not rows.start else ""
    return (
        f'{title}<table width="100%" cellspacing="0" cellpadding="1.5" style="font-size:7.5pt">'
        f"<tr>{head}</tr>{body}</table>"
    )


class Document:
    """The pages being written. Heights are in mm."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self._y, self._page = _TOP, 1
        self._font = font(8.5)

    def _print_footer(self) -> None:
        painter, place = self._painter, QRectF(_LEFT, _BOTTOM + 5 * MM, WIDTH, 5 * MM)
        painter.setFont(font(7))
        painter.setPen(QColor("#666666"))
        footer = painter.fontMetrics().elidedText(self._footer, Qt.TextElideMode.ElideRight, int(0.9 * WIDTH))
        painter.drawText(place, int(Qt.AlignmentFlag.AlignLeft), footer)
        painter.drawText(place, int(Qt.AlignmentFlag.AlignRight), str(self._page))

    def new_page(self) -> None:
        if self._y > _TOP:
            self._print_footer()
            self._writer.newPage()
            self._y, self._page = _TOP, self._page + 1

    def ensure_space(self, height_mm: float) -> None:
        """Start a new page unless this height is left."""
        if self._y + height_mm * MM > _BOTTOM:
            self.new_page()

    def skip(self, height_mm: float) -> None:
        self._y += height_mm * MM if self._y > _TOP else 0

    def draw(self, height_mm: float, paint: Callable[[QPainter], None], gap_mm: float = 2.5) -> None:
        self.ensure_space(height_mm)
        self._painter.save()
        self._painter.translate(_LEFT, self._y)
        paint(self._painter)
        self._painter.restore()
        self._y += (height_mm + gap_mm) * MM

    def _laid_out(self, markup: str) -> QTextDocument:
        block = QTextDocument()
        block.documentLayout().setPaintDevice(self._writer)
        block.setDefaultFont(self._font)
        block.setDocumentMargin(0)
        block.setDefaultStyleSheet("p { margin-top: 0; margin-bottom: 3px; color: #222222 } td, th { color: #222222 }")
        block.setTextWidth(WIDTH)  # first, or the text would be laid out twice
        block.setHtml(markup)
        return block

    def add(self, markup: str, gap_mm: float = 2.5) -> None:
        """Add HTML, on one page if a page can hold it."""
        self._print(self._laid_out(markup), gap_mm)

    def _print(self, block: QTextDocument, gap_mm: float = 2.5) -> None:
        height, free_height = block.size().height(), _BOTTOM - _TOP
        for top in range(0, max(1, int(height)), int(free_height)):
            window = QRectF(0, top, WIDTH + MM, min(free_height, height - top) + 1)

            def paint(painter: QPainter, window: QRectF = window) -> None:
                painter.translate(0, -window.top())
                block.drawContents(painter, window)

            self.draw(min(free_height, height - top) / MM, paint, gap_mm)

    def add_table(self, table: Table, above: str = "") -> None:
        """Add a table, with its header on each page. The HTML `above` stays with its first rows."""
        shares, start = table.shares(), 0
        while start < len(table.rows):
            count = min(_ROWS_AT_ONCE, len(table.rows) - start)
            while True:
                markup = (above if not start else "") + _table_html(table, range(start, start + count), shares)
                block = self._laid_out(markup)
                height, free_height = block.size().height(), _BOTTOM - self._y
                if height <= free_height or (count == 1 and self._y == _TOP):
                    break
                if self._y > _TOP and (count == 1 or free_height < _LEAST_PART or (not start and height < _KEPT_WHOLE)):
                    self.new_page()
                    count = min(_ROWS_AT_ONCE, len(table.rows) - start)
                else:
                    count = max(1, min(count - 1, int(count * free_height / height)))
            self._print(block)
            start += count
            if start < len(table.rows):
                self.new_page()


@contextmanager
def document(path: Path, title: str, footer: str) -> Iterator[Document]:
    """Open an A4 PDF file for writing. Any failure raises OSError."""
    writer = QPdfWriter(str(path))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    writer.setResolution(DPI)
    writer.setTitle(title)
    writer.setCreator("Effect Zones")
    painter = QPainter()
    if not painter.begin(writer):
        raise OSError(tr("the file could not be written"))
    try:
        result = Document(writer, painter, footer)
        yield result
        result._print_footer()
    finally:
        painter.end()
    del result, painter, writer
    staging.check_pdf(path)
