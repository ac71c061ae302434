"""A PDF document that flows from page to page: headings, paragraphs, tables and drawings."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.PyQt.QtCore import QMarginsF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QTextDocument

from ...engine.messages.content import Table
from ...engine.messages.text import show, tr
from .. import compat
from ..writing import staging
from .items import NAVY

DPI = 300
MM = DPI / 25.4
_LEFT, _TOP, WIDTH, _BOTTOM = 18 * MM, 18 * MM, 174 * MM, 277 * MM
_ROWS_AT_ONCE = 25
_STRIPES = ("#ffffff", "#f4f5f8")


def text(value: object, digits: int = 4) -> str:
    """A value as HTML that shows it as it is."""
    return html.escape(show(value, digits))


def heading(title: str, points: float = 12) -> str:
    return f'<p style="font-size:{points}pt; font-weight:600; color:{NAVY}">{text(title)}</p>'


def table_html(table: Table, rows: slice | None = None, colours: dict[tuple[int, int], str] | None = None) -> str:
    head = "".join(f'<th align="left" bgcolor="#e6eaf0">{text(header)}</th>' for header in table.headers)
    body = "".join(
        "<tr>"
        + "".join(
            f'<td bgcolor="{(colours or {}).get((r, c), _STRIPES[r % 2])}">{text(cell, 5)}</td>'
            for c, cell in enumerate(row)
        )
        + "</tr>"
        for r, row in enumerate(table.rows[rows or slice(None)])
    )
    title = f"<p><b>{text(table.title)}</b></p>" if table.title and not (rows and rows.start) else ""
    return (
        f'{title}<table width="100%" cellspacing="0" cellpadding="1.5" style="font-size:7.5pt">'
        f"<tr>{head}</tr>{body}</table>"
    )


class Document:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self._y, self._page = _TOP, 1
        self._font = compat.font(8.5)

    def _print_footer(self) -> None:
        painter, place = self._painter, QRectF(_LEFT, _BOTTOM + 5 * MM, WIDTH, 5 * MM)
        painter.setFont(compat.font(7))
        painter.setPen(QColor("#666666"))
        footer = painter.fontMetrics().elidedText(self._footer, Qt.TextElideMode.ElideRight, int(0.9 * WIDTH))
        painter.drawText(place, int(Qt.AlignmentFlag.AlignLeft), footer)
        painter.drawText(place, int(Qt.AlignmentFlag.AlignRight), str(self._page))

    def new_page(self) -> None:
        if self._y > _TOP:
            self._print_footer()
            self._writer.newPage()
            self._y, self._page = _TOP, self._page + 1

    def need(self, height_mm: float) -> None:
        if self._y + height_mm * MM > _BOTTOM:
            self.new_page()

    def draw(self, height_mm: float, paint: Callable[[QPainter], None], gap_mm: float = 2.5) -> None:
        self.need(height_mm)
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
        block.setHtml(markup)
        block.setTextWidth(WIDTH)
        return block

    def add(self, markup: str, gap_mm: float = 2.5) -> None:
        """A block that stays on one page, if one can hold it."""
        block = self._laid_out(markup)
        height, room = block.size().height(), _BOTTOM - _TOP
        for top in range(0, max(1, int(height)), int(room)):
            window = QRectF(0, top, WIDTH + MM, min(room, height - top) + 1)

            def paint(painter: QPainter, window: QRectF = window) -> None:
                painter.translate(0, -window.top())
                block.drawContents(painter, window)

            self.draw(min(room, height - top) / MM, paint, gap_mm)

    def add_table(self, table: Table) -> None:
        for start in range(0, len(table.rows), _ROWS_AT_ONCE):
            self.add(table_html(table, slice(start, start + _ROWS_AT_ONCE)))


@contextmanager
def document(path: Path, title: str) -> Iterator[Document]:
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
        result = Document(writer, painter, title)
        yield result
        result._print_footer()
    finally:
        painter.end()
    del result, painter, writer
    staging.check_pdf(path)
