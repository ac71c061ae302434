"""The tables of the administration that a service may correct and confirm, and the version of them that a run uses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from ...messages.text import Text
from ..model import Method

Cells = tuple[tuple[Any, ...], ...]
# For a page that is read without the note.
CORRECTED_STUDY = Text("This study uses corrected tables of the administration, which differ from the plugin's own.")
_CORRECTED = Text("The rulebook corrects this table: see “Tables of the administration”.")


@dataclass(frozen=True, eq=False)
class RuleTable:
    """A table with the plugin's own cells. It is confirmed with the other tables of its `method`.

    Users' files hold its title and its headings, in either language: rewording one breaks those files.
    """

    key: str
    title: Text
    method: Method
    corner: Text  # the heading of the first column
    rows: Sequence[Text | str]
    columns: Sequence[Text | str]
    own_cells: Cells
    choices: Sequence[str] = ()  # without them, the cells are numbers

    def cells(self) -> Cells:
        """The cells of the current run."""
        return current().cells_of(self)


@dataclass(frozen=True)
class Check:
    """The text that a table was checked against, by whom and when."""

    text: str
    person: str
    day: date


@dataclass(frozen=True)
class Rulebook:
    """The tables that differ from the plugin's, by key; and the checks, by the English name of their method."""

    corrected: Mapping[str, Cells] = field(default_factory=dict)
    checks: Mapping[str, Check] = field(default_factory=dict)
    corrected_methods: tuple[str, ...] = ()

    def cells_of(self, table: RuleTable) -> Cells:
        return self.corrected.get(table.key, table.own_cells)

    def check_of(self, method: Method) -> Check | None:
        return self.checks.get(method.name.english)


OWN = Rulebook()
_current: ContextVar[Rulebook] = ContextVar("rulebook", default=OWN)


def current() -> Rulebook:
    """The rulebook of the enclosing `applied` block, or else the plugin's own."""
    return _current.get()


@contextmanager
def applied(book: Rulebook) -> Iterator[None]:
    """Use these tables inside the block, on this thread only."""
    token = _current.set(book)
    try:
        yield
    finally:
        _current.reset(token)


def as_checked(method: Method) -> Method:
    """A method with the statement of the current rulebook, if that confirms it. A corrected one loses its formula."""
    check = current().check_of(method)
    if check is None:
        return method
    statement = Text(
        "Checked against “{text}” by {person}, on {day}.",
        text=check.text,
        person=check.person,
        day=check.day.strftime("%d/%m/%Y"),
    )
    if method.name.english in current().corrected_methods:
        return replace(method, formula=_CORRECTED, source="", verification=statement)
    return replace(method, verification=statement)
