"""Reading the declared inputs from the rows of any layer or table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..geometry.kinds import Row
from ..geometry.layers import Layer
from ..inputs.declarations import Input, Number
from ..inputs.numbers import as_text, decimal_mark, trim
from ..inputs.thresholds import EFFECTS
from ..messages.faults import Faults, InputError
from ..messages.log import Log
from ..messages.text import some, tr
from .headers import Column, Recogniser


class Reader:
    """A value comes from the parameter if it is set, else from the column. Defaults are left to `Values`."""

    def __init__(
        self,
        layer: Layer,
        inputs: Iterable[Input],
        log: Log,
        mapping: Mapping[str, str] | None = None,
        mark: str | None = None,
    ) -> None:
        self.layer = layer
        recogniser = Recogniser(inputs)
        self.columns = recogniser.match(layer.columns, mapping)
        self._overrides = [
            (recogniser.inputs[name], value) for name, value in layer.overrides.items() if name in recogniser.inputs
        ]
        numeric = [column.header for column in self.columns if isinstance(column.spec, Number)]
        self._mark = decimal_mark(row[header] for header in numeric for row in layer.rows) or mark
        self._plain = [column for column in self.columns if not column.effect]
        self._by_effect = [column for column in self.columns if column.effect]
        self.report([self], log)

    @staticmethod
    def report(readers: Sequence[Reader], log: Log) -> None:
        """Say where each value comes from, for readers of one layer."""
        if not readers:
            return
        layer = readers[0].layer
        for name in layer.overrides:
            log.info(tr("{name}: from the parameter {parameter}", name=name, parameter=name.upper()))
        columns = {column.header: column for reader in readers for column in reader.columns}
        for header, column in columns.items():
            if isinstance(layer.overrides.get(column.spec.name, []), list):
                name = f"{column.spec.name} ({column.unit})" if column.unit else column.spec.name
                log.info(
                    tr("{name}: from the column “{header}” of {layer}", name=name, header=header, layer=layer.name)
                )
        if unread := [header for header in layer.columns if header not in columns and header != "fid"]:
            log.info(tr("Columns of {layer} that are not read: {names}", layer=layer.name, names=some(unread, 30)))

    def has(self, name: str) -> bool:
        return name in self.layer.overrides or any(column.spec.name == name for column in self.columns)

    def read(self, index: int, faults: Faults, place: Callable[[int, str], str] | None = None) -> tuple[Row, bool]:
        """A row's values, and whether all could be read. `place` names a cell; by default, its row's id does."""
        row, values = self.layer.rows[index], {}
        problems: list[tuple[str, object, object]] = []

        def take(spec: Input, cell: object, header: str, unit: str = "") -> Any:
            if (cell := trim(cell)) is None:
                return None
            try:
                return spec.read(cell, unit, self._mark)
            except InputError as error:
                problems.append((header, cell, error))
                return None

        for spec, override in self._overrides:
            value = take(spec, override[index] if isinstance(override, list) else override, spec.name.upper())
            if value is not None:
                values[spec.name] = value
        for column in self._plain:
            if column.spec.name not in values:
                value = take(column.spec, row[column.header], column.header, column.unit)
                if value is not None:
                    values[column.spec.name] = value
        if self._by_effect:
            cells = [
                (column, take(column.spec, row[column.header], column.header, column.unit))
                for column in self._by_effect
                if column.spec.name not in values
            ]
            problems += _take_for_effect(values, cells)

        for header, cell, problem in problems:
            where = place(index, header) if place else values.get("id") or self.layer.label(index)
            faults.add(
                where, tr("{column} = “{value}”: {problem}", column=header, value=str(cell)[:80], problem=problem)
            )
        return values, not problems


def _take_for_effect(values: Row, cells: list[tuple[Column, Any]]) -> list[tuple[str, object, object]]:
    """Distances under headers such as 8 kW/m² tell the row's effect, and must agree with it."""
    filled = [column for column, value in cells if value] or [column for column, value in cells if value is not None]
    if filled:
        values.setdefault("effect", filled[0].effect)
    problems: list[tuple[str, object, object]] = []
    for column, value in cells:
        if value is not None and column.effect == values["effect"]:
            values[column.spec.name] = value
        elif value:
            problem = tr(
                "this column is for another effect than the row's ({effect}): give one row for each effect",
                effect=EFFECTS[values["effect"]],
            )
            problems.append((column.header, f"{value:g}", problem))
    return problems


def name_of(layer: Layer, index: int) -> str:
    """What a stake or a target is called: its id, or failing that its layer and feature."""
    row = layer.rows[index]
    for column in (spelling(name) for name in ("id", "idu") for spelling in (str.lower, str.upper, str.title)):
        if (name := trim(row.get(column))) is not None:
            return as_text(name)
    return layer.label(index)
