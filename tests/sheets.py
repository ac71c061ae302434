"""Writes a table, given as rows of cells, in the forms that users have."""

import csv
import html
import zipfile

import openpyxl


def write_csv(path, table, encoding="utf-8", delimiter=";", newline="\r\n"):
    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows(table)
    return path


def write_xlsx(path, table, merges=(), others=None, struck=(), hidden=()):
    """`merges` are (first row, first column, last row, last column), from 0; `struck` and `hidden` are rows, from 1."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in {**(others or {}), "PhD": table}.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    for top, left, bottom, right in merges:
        sheet.merge_cells(start_row=top + 1, start_column=left + 1, end_row=bottom + 1, end_column=right + 1)
    for cell in (cell for number in struck for cell in sheet[number]):
        cell.font = openpyxl.styles.Font(strike=True)
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    book.save(path)
    return path


def write_ods(path, table, merges=(), others=None, raw=""):
    def cell(value, row, column, spans):
        if any(
            top <= row <= bottom and left <= column <= right and (row, column) != (top, left)
            for top, left, bottom, right in spans
        ):
            return "<table:covered-table-cell/>"
        span = "".join(
            f' table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
            for top, left, bottom, right in spans
            if (row, column) == (top, left)
        )
        if value is None or value == "":
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = "".join(f"<text:p>{html.escape(line)}</text:p>" for line in str(value).split("\n"))
        return f"<table:table-cell office:value-type={kind}{span}>{text}</table:table-cell>"

    def sheet(name, content, spans, tail):
        lines = (
            "".join(cell(value, r, c, spans) for c, value in enumerate(row or [None])) for r, row in enumerate(content)
        )
        body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
        return f'<table:table table:name="{name}">{body}{tail}</table:table>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = "".join(sheet(name, content, (), "") for name, content in (others or {}).items()) + sheet(
        "PhD", table, merges, raw
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<?xml version="1.0" encoding="UTF-8"?><office:document-content {spaces}><office:body>'
            f"<office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def mangle(path, chance):
    def spoil(data):
        place = chance.randrange(len(data) + 1)
        return (
            data[:place]
            + chance.choice([b"", b'"', b"\0", b";", b"9", b"-", chance.randbytes(3)])
            + data[place + chance.choice([0, 1, 9, 10**6]) :]
        )

    try:  # inside the archive where it still opens, to get past its checksums
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        victim = chance.choice([name for name in members if "sheet" in name or "content" in name or "workbook" in name])
    except Exception:
        members = {}
    if not members or chance.random() < 0.2:
        path.write_bytes(spoil(path.read_bytes()))
        return
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, spoil(data) if name == victim else data)


WRITERS = {"csv": write_csv, "xlsx": write_xlsx, "ods": write_ods}
