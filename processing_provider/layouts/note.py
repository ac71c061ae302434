"""The calculation note."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ...engine.geometry.layers import Layer
from ...engine.messages.content import Table
from ...engine.messages.log import Log
from ...engine.messages.text import sentence, some, tr
from ...engine.models.model import Method
from ...engine.models.risk import planning
from ...engine.report.entries import Entry
from .. import about
from . import plot, sketch
from .document import Document, document, heading, table_html, text
from .page import today

_MMR_COLOURS = {"NON": "#f3a6a0", "MMR 2": "#fbd0a0", "MMR 1": "#fdf0b8", "–": "#e2efdc"}


@dataclass
class Note:
    title: str
    entries: Sequence[Entry] = ()
    opening: Sequence[str] = ()
    tables: Sequence[Table] = ()
    methods: Sequence[Method] = ()  # beside those of the entries
    gravity: Layer | None = None
    new_site: bool = False
    closing: list[Table] = field(default_factory=list)


def write(path: Path, note: Note, log: Log) -> None:
    name = tr("Calculation note")
    with document(path, f"{name} – {note.title}") as pages:
        pages.add(
            heading(name, 19)
            + heading(note.title, 13)
            + f"<p>{text(tr('Made on {date} with Effect Zones {version}', date=today(), version=about.version()))}</p>",
            5,
        )
        for paragraph in note.opening:
            pages.add(f"<p>{text(paragraph)}</p>")
        for table in note.tables:
            pages.add_table(table)
        if note.gravity is not None:
            _gravity(pages, note.gravity, note.new_site)
        for entry in log.each(note.entries):
            _entry(pages, entry)
        methods = dict.fromkeys([*(method for entry in note.entries for method in entry.methods), *note.methods])
        if methods:
            pages.need(80)
            pages.add(heading(tr("The rules, and how well each is known"), 13))
        for method in methods:
            source = f"{text(tr('Source: {source}.', source=method.source))} " if method.source else ""
            pages.add(f"{_formula(method)}<p><i>{source}{text(method.standing)}</i></p>")
        for table in note.closing:
            pages.add_table(table)


def _formula(method: Method) -> str:
    return f"<p><b>{text(method.name)}.</b> {text(method.formula)}</p>"


def _entry(pages: Document, entry: Entry) -> None:
    pages.need(90)
    pages.add(
        "<hr>"
        + heading(entry.title)
        + (f"<p>{text(entry.facts)}</p>" if entry.facts else "")
        + "".join(map(_formula, entry.methods))
    )
    if entry.warnings:
        pages.add(
            "".join(
                f'<p style="color:#9b1c1c"><b>{text(tr("Warning."))}</b> {text(sentence(warning))}</p>'
                for warning in entry.warnings
            )
        )
    for table in entry.tables:
        pages.add_table(table)
    if entry.sketch:
        pages.draw(sketch.HEIGHT_MM, partial(sketch.paint, sketch=entry.sketch))
    if entry.plot:
        pages.draw(plot.HEIGHT_MM, partial(plot.paint, plot=entry.plot))


def _gravity(pages: Document, gravity: Layer, new_site: bool) -> None:
    pages.need(70)
    pages.add(heading(tr("Gravity"), 13))
    headers = [tr("Phenomenon"), tr("Probability class"), "SELS", "SEL", "SEI", tr("Gravity"), "MMR"]
    pages.add_table(
        Table(
            tr("People outside the site, in each whole zone"),
            headers,
            [
                [
                    row["phenomenon"],
                    row["proba"],
                    *(
                        float(f"{row[name]:.3g}") if row[name] < 100 else round(row[name], 1)
                        for name in ("n_sels", "n_sel", "n_sei")
                    ),
                    planning.GRAVITIES.get(row["gravity"]) or tr("stays inside the site"),
                    row["mmr"],
                ]
                for row in gravity.rows
            ],
        )
    )
    rows, colours = list[list[object]](), {}
    for r, (grade, name) in enumerate(planning.GRAVITIES.items()):
        rows.append([name])
        for c, proba in enumerate(planning.MMR_COLUMNS, 1):
            place = planning.mmr_place(grade, proba, new_site)
            names = [row["phenomenon"] for row in gravity.rows if (row["gravity"], row["proba"]) == (grade, proba)]
            rows[-1].append(tr("{name}: {detail}", name=place, detail=some(names, 25)) if names else place)
            colours[r, c] = _MMR_COLOURS[place]
    pages.add(table_html(Table(tr("MMR grid"), [tr("Gravity"), *planning.MMR_COLUMNS], rows), colours=colours))
