"""Reading the declared inputs from the rows of any layer or table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..geometry.layers import Layer
from ..geometry.type_aliases import Row
from ..inputs.declarations import UNKNOWN_DISTANCE, Input, Number, Radius
from ..inputs.numbers import as_text, decimal_mark, lines_of, trim
from ..inputs.thresholds import EFFECTS
from ..inputs.zone_properties import FIREBALL, STEADY
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log
from ..messages.text import fold, short_list, tr
from ..models import MODELS
from ..models.model import Model
from . import effect_wording, frequencies, not_given, shared_headers, side_names
from .headers import HeaderMatcher, MatchedColumn

_MAX_CACHED_CELLS = 5000
_EFFECT_OF_INPUT = {"glass": "overpressure", "wave": "overpressure", "duration": "overpressure", "heat_kind": "thermal"}
_ENTRIES_PER_LOG_LINE = 4
_TNT_FACTORS = {"tnt_factor": 1, "cup": 94, "cup_of": "tnt"}  # each with its value for TNT itself


@dataclass
class RowValues:
    """What one row gives: a set of values for each of its sides and effects."""

    sets: list[Row] = field(default_factory=list)
    problems: list[tuple[str, object, object]] = field(default_factory=list)  # header, cell, problem
    unreadable: set[str] = field(default_factory=set)
    shared: dict[str, str] = field(default_factory=dict)  # the input that a header gave because of the row's model

    def refuse(self, column: MatchedColumn, cell: object, problem: object) -> None:
        self.problems.append((column.header, cell, problem))
        self.unreadable.add(column.spec.name)


class RowReader:
    """Reads declared inputs from a layer's rows. A parameter overrides its column. `Values` applies the defaults."""

    def __init__(
        self,
        layer: Layer,
        inputs: Iterable[Input],
        log: Log,
        mapping: Mapping[str, str] | None = None,
        mark: str | None = None,
        model: Model | None = None,
    ) -> None:
        """`model` is that of every row; without it, each row names its own."""
        self.layer = layer
        matcher = HeaderMatcher(inputs)
        self.columns = matcher.match(layer.columns, mapping)
        self._inputs = matcher.inputs
        self._overrides = [
            (MatchedColumn(name.upper(), self._inputs[name]), value)
            for name, value in layer.overrides.items()
            if name in self._inputs
        ]
        self._model, self._mark = model, mark
        self._model_column = next((column for column in self.columns if column.spec.name == "model"), None)
        mapped = set(map(fold, mapping or ()))
        unmapped = [header for header in layer.columns if fold(header) not in mapped]
        self._shared = self._find_shared_columns(unmapped)
        self._wind = shared_headers.wind_column(unmapped, self.columns) if "weather" in self._inputs else None
        shared = [each.column for columns in self._shared.values() for each in columns]
        numeric = {c.header for c in (*self.columns, *shared, self._wind) if c and isinstance(c.spec, Number)}
        cells = {cell for header in numeric for row in layer.rows if isinstance(cell := row[header], str)}
        self._mark = decimal_mark(line for cell in cells for line in lines_of(trim(cell))) or mark
        # Even where a parameter's expression gives nothing: the column may count something else.
        read = [column for column in self.columns if column.spec.name not in layer.overrides]
        self._plain = [column for column in read if not (column.effect or column.sides)]
        self._cell_caches: list[dict[object, Any]] = [{} for _ in self._plain]  # most columns repeat a few values
        self._qualified = [column for column in read if column.effect or column.sides]
        self._distances = [column for column in read if isinstance(column.spec, Radius)]
        self._keys = [column for column in self._plain if column.spec.name in ("side", "effect") and self._distances]
        self._proba_header = next((column.header for column in self._plain if column.spec.name == "proba"), "")
        self._effect_header = next((column.header for column in self._plain if column.spec.name == "effect"), "")
        self._present: dict[tuple[object, ...], bool] = {}
        self.report([self], log)

    def _model_name(self, row: Row) -> str | None:
        if self._model or not self._model_column:
            return self._model.name if self._model else None
        return self._read_cell(self._model_column, row[self._model_column.header], RowValues())

    def _find_shared_columns(self, headers: list[str]) -> dict[str | None, list[shared_headers.SharedColumn]]:
        """For each model of the layer, the columns that have a meaning of their own on its rows."""
        models = [self._model] if self._model else []
        if self._model_column and not self._model:
            samples = {str(row[self._model_column.header]): row for row in self.layer.rows}
            models = [MODELS[name] for name in map(self._model_name, samples.values()) if name in MODELS]
        found: dict[str | None, list[shared_headers.SharedColumn]] = {}
        for model in models:
            for shared in shared_headers.shared_columns(headers, model):
                name, header = shared.column.spec.name, shared.column.header
                cells = (trim(row[header]) for row in self.layer.rows if self._model_name(row) == model.name)
                is_wanted = name in self._inputs and name not in self.layer.overrides
                if is_wanted and any(cell is not None and shared.applies(shared.column, cell) for cell in cells):
                    found.setdefault(model.name, []).append(shared)
        return found

    @staticmethod
    def report(readers: Sequence[RowReader], log: Log) -> None:
        """Say where each value comes from, for readers of one layer, in one small table."""
        if not readers:
            return
        layer = readers[0].layer
        entries = [
            tr("{name}: from the parameter {parameter}", name=name, parameter=name.upper()) for name in layer.overrides
        ]
        columns = {c.header: c for reader in readers for c in reader.columns if c.spec.name not in layer.overrides}
        for header, column in columns.items():
            details = [str(word) for word in (EFFECTS.get(column.effect), *column.sides, column.unit) if word]
            name = f"{column.spec.name} ({', '.join(details)})" if details else column.spec.name
            entries += [f"{name} ← “{header}”"] if name != header else []
        for reader in readers:
            for model, shared in reader._shared.items():
                for column in (each.column for each in shared):
                    entries.append(f"{column.spec.name} ({model}) ← “{column.header}”")
                    columns.setdefault(column.header, column)
        lines = [
            " | ".join(entries[start : start + _ENTRIES_PER_LOG_LINE])
            for start in range(0, len(entries), _ENTRIES_PER_LOG_LINE)
        ]
        if own := [header for header, column in columns.items() if header == column.spec.name]:
            lines.append(tr("under their own names: {names}", names=own))
        if unread := [header for header in layer.columns if header not in columns and header != "fid"]:
            lines.append(tr("not read: {names}", names=short_list(unread, 30)))
        if lines:
            log.info("\n  ".join([tr("Columns of {layer}:", layer=layer.name), *lines]))

    def has(self, name: str) -> bool:
        """Whether a column or a parameter gives this input."""
        return name in self.layer.overrides or any(column.spec.name == name for column in self.columns)

    def header_of(self, name: str, values: Row) -> str:
        """The column from which a set of values has, or lacks, an input; "" if there is none."""
        for column in (c for c in self.columns if c.spec.name == name and c.effect in ("", values.get("effect"))):
            if column.heat_kind and (column.heat_kind == FIREBALL) != (values.get("heat_kind") == FIREBALL):
                continue
            sides = [
                self._read_cell(MatchedColumn("", self._inputs["side"]), word, RowValues()) for word in column.sides
            ]
            if not sides or values.get("side") in sides:
                return column.header
        return ""

    def _has_column(self, name: str, values: Row) -> bool:
        key = (name, values.get("effect"), values.get("side"), values.get("heat_kind"))
        if key not in self._present:
            self._present[key] = name in self.layer.overrides or bool(self.header_of(name, values))
        return self._present[key]

    def read(self, index: int, errors: RowErrors, place: Callable[[int, str], str] | None = None) -> tuple[Row, bool]:
        """A row's values, and whether all could be read. `place` names a cell; by default, its row's id does."""
        reading = self.read_all_sets(index, errors, place)
        values = reading.sets[0]
        if len(reading.sets) > 1:
            errors.add(
                values.get("id") or self.layer.label(index),
                tr("this row holds several sides or effects: give one row for each"),
            )
        return values, not reading.problems and len(reading.sets) == 1

    def read_all_sets(self, index: int, errors: RowErrors, place: Callable[[int, str], str] | None = None) -> RowValues:
        """Like `read`, for a row that may hold several sides or effects: stacked in its cells, or under its headers."""
        reading = self.read_row(index)
        self.add_problems(index, reading, errors, place)
        return reading

    def read_row(self, index: int) -> RowValues:
        """What a row gives, with the problems of its cells."""
        reading = RowValues()
        for row in self._split_stacked_cells(self.layer.rows[index], reading):
            values = {}
            for column, override in self._overrides:
                cell = override[index] if isinstance(override, list) else override
                if (value := self._read_cell(column, cell, reading)) is not None:
                    values[column.spec.name] = value
            if self._shared:
                row = self._read_shared_columns(row, values, reading)
            for column, cache in zip(self._plain, self._cell_caches):
                cell = row[column.header]
                if cell is None:
                    continue
                is_cacheable = type(cell) is str or type(cell) is float  # as keys, True and 1.0 are the same
                value = cache.get(cell) if is_cacheable else None
                if value is None:
                    value = self._read_cell(column, cell, reading)
                    if is_cacheable and len(cache) < _MAX_CACHED_CELLS:
                        cache[cell] = value
                if value is not None:
                    values[column.spec.name] = value
            if self._wind and "weather" in values:
                self._join_class_and_wind(self._wind, row, values, reading)
            if "mass_kg" in values:
                self._refuse_second_tnt_factor(row, values, reading)
            if "effect" in values and self._effect_header:
                self._read_effect_wording(row[self._effect_header], values, reading)
            if "proba_year" in self._inputs:
                self._pair_class_and_frequency(values, row, index)
            reading.sets += self._split_by_headers(values, row, reading) if self._qualified else [values]
        for values in reading.sets if "not_given" in self._inputs else ():
            not_given.list_missing_zones(values, self._has_column)
        return reading

    def add_problems(
        self, index: int, reading: RowValues, errors: RowErrors, place: Callable[[int, str], str] | None = None
    ) -> None:
        """Add the problems of a row's cells to `errors`."""
        for header, cell, problem in reading.problems:
            where = place(index, header) if place else reading.sets[0].get("id") or self.layer.label(index)
            errors.add(
                where, tr("{column} = “{value}”: {problem}", column=header, value=str(cell)[:80], problem=problem)
            )

    def _refuse_second_tnt_factor(self, row: Row, values: Row, reading: RowValues) -> None:
        """A mass that is given in TNT already must not be converted again."""
        factors = [name for name, neutral in _TNT_FACTORS.items() if values.get(name, neutral) != neutral]
        for column in self._plain if factors else ():
            if column.spec.name == "mass_kg" and "tnt" in fold(f"{column.header} {row[column.header]}").split():
                problem = tr(
                    "this mass is in TNT already, and {name} would convert it again: empty it, or give the mass of "
                    "the product",
                    name=factors[0],
                )
                reading.refuse(column, row[column.header], problem)

    def _read_shared_columns(self, row: Row, values: Row, reading: RowValues) -> Row:
        """Read the cells to which the row's model gives a meaning, and return the row without them."""
        for shared in self._shared.get(self._model_name(row), ()):
            column, cell = shared.column, trim(row[shared.column.header])
            name = column.spec.name
            rivals = (name, *shared.unless)
            has_own = any(trim(row[own.header]) is not None for own in self._plain if own.spec.name in rivals)
            if cell is None or has_own or not values.keys().isdisjoint(rivals) or not shared.applies(column, cell):
                continue
            reading.shared[column.header] = name
            value = self._read_cell(column, cell, reading)
            if value is not None:
                values[name] = value
            if shared.expose_min:
                self._take_exposure(shared, row, values, reading)
            # A product's name also labels the zones.
            if not any(own.header == column.header and own.spec.name == "substance" for own in self._plain):
                row = {**row, column.header: None}
        return row

    def _take_exposure(self, shared: shared_headers.SharedColumn, row: Row, values: Row, reading: RowValues) -> None:
        """The time in a concentration's header holds for all the row's thresholds, so they must agree on it."""
        own = [column for column in self._plain if column.spec.name == "expose_min"]
        times = {self._read_cell(column, row[column.header], RowValues()) for column in own}
        times.add(values.setdefault("expose_min", shared.expose_min))
        if times - {None, shared.expose_min}:
            problem = tr("the thresholds of a row must all hold for one time of exposure")
            reading.refuse(shared.column, row[shared.column.header], problem)

    def _join_class_and_wind(self, wind: MatchedColumn, row: Row, values: Row, reading: RowValues) -> None:
        """A stability class in one cell and a wind's speed in another are one weather."""
        if not values["weather"].replace(" ", "").isalpha():
            return
        model = MODELS.get(self._model_name(row) or "")
        names = [spec.name for spec in model.inputs] if model else []
        if "weather" not in names or wind.spec.name in reading.unreadable:
            return
        speed = values.pop("wind", None) or self._read_cell(wind, row[wind.header], reading)
        if speed is None:
            return
        reading.shared[wind.header] = "weather"
        try:
            values["weather"] = shared_headers.with_wind(self._inputs["weather"], values["weather"], speed)
        except InputError as error:
            reading.refuse(wind, row[wind.header], error)

    def _read_effect_wording(self, cell: object, values: Row, reading: RowValues) -> None:
        """The side or the kind of heat that the effect's cell names."""
        for name, value in effect_wording.other_inputs(str(cell)).items():
            if name not in self._inputs or (name == "side" and values.get("model", "radii") != "radii"):
                continue
            if values.setdefault(name, value) != value:
                problem = tr("{names} contradict each other: give one or the other", names=["effect", name])
                reading.refuse(MatchedColumn(self._effect_header, self._inputs[name]), cell, problem)

    def _pair_class_and_frequency(self, values: Row, row: Row, index: int) -> None:
        """A frequency typed as the class is kept beside it, and a frequency alone gives the class."""
        if "proba" not in values:
            if "proba_year" in values:
                values["proba"] = frequencies.class_of(values["proba_year"])
            return
        cell = row[self._proba_header] if self._proba_header else self.layer.overrides.get("proba")
        if isinstance(cell, list):
            cell = cell[index]
        if cell != values["proba"]:
            frequency = frequencies.read_frequency(trim(cell))
            if frequency:
                values["proba_year"] = frequency
        if values.get("proba_year"):
            values["proba"] = frequencies.reclassed(values["proba"], values["proba_year"])

    def _read_cell(self, column: MatchedColumn, cell: object, reading: RowValues) -> Any:
        if (cell := trim(cell)) is None:
            return None
        try:
            return column.spec.read(cell, column.unit, self._mark)
        except InputError as error:
            reading.refuse(column, cell, error)
            return None

    def _split_stacked_cells(self, row: Row, reading: RowValues) -> list[Row]:
        """A row for each side, or each effect, that one cell lists."""
        for key in self._keys:
            cell = trim(row[key.header])
            if not isinstance(cell, str) or cell.isalpha():
                continue
            lines = [side_names.sides_in_list(line) for line in side_names.cell_lines(cell)]
            words = [word for line in lines for word in line]
            if len(words) < 2 or any(self._read_cell(key, word, RowValues()) is None for word in words):
                continue
            if key.spec.name == "effect" and any(column.effect for column in self._qualified):
                row = {**row, key.header: None}  # the headers tell them apart
                continue
            stacks = {column: lines_of(trim(row[column.header])) for column in self._distances}
            if key.spec.name == "effect" and (len(words) > len(lines) or all(len(s) == 1 for s in stacks.values())):
                continue  # the same distances for two effects are more likely those of one
            rows = [dict(row) for _ in lines]
            for column, stack in stacks.items() if any(len(stack) > 1 for stack in stacks.values()) else ():
                if len(stack) != len(lines) and (len(stack) > 1 or self._read_cell(column, stack[0], RowValues())):
                    problem = tr(
                        "expected {count} values, a line each, as in “{header}”; write 0 where none is reached",
                        count=len(lines),
                        header=key.header,
                    )
                    reading.refuse(column, trim(row[column.header]), problem)
                    stack = (None,)
                for place, each in enumerate(rows):
                    each[column.header] = stack[place % len(stack)]
            return [{**each, key.header: word} for each, line in zip(rows, lines) for word in line]
        return [row]

    def _split_by_headers(self, values: Row, row: Row, reading: RowValues) -> list[Row]:
        """Headers such as "8 kW/m²" and "SEI Nord" tell the effect and the side, and must agree with the row's own."""
        taken = ((column, self._read_cell(column, row[column.header], reading)) for column in self._qualified)
        cells = [(column, value) for column, value in taken if value is not None]
        unknown = [(column, value) for column, value in cells if value == UNKNOWN_DISTANCE]
        cells = self._keep_one_heat_kind([cell for cell in cells if cell not in unknown], values, reading)
        reached = [column.effect for column, value in cells if value and column.effect]
        if reached and values.get("glass"):
            reached.append("overpressure")
        effects = list(dict.fromkeys(reached)) or [next((c.effect for c, _ in cells if c.effect), "")]
        if "effect" in values:
            effects = [values["effect"]]
        elif not any(effects) and reading.problems:
            reading.unreadable.add("effect")
        for column, value in cells:
            if value and column.effect not in ("", *effects):
                problem = tr(
                    "this column is for another effect than the row's ({effect}): give one row for each effect",
                    effect=EFFECTS[effects[0]],
                )
                reading.refuse(column, f"{value:g}", problem)
            elif column.sides and "side" in values:
                reading.refuse(column, f"{value:g}", tr("the row already has a side: give it in one place only"))
        for column in self._distances if len(effects) > 1 else ():
            if (
                not column.effect
                and column.spec.name != "glass"
                and self._read_cell(column, row[column.header], RowValues())
            ):
                reading.refuse(column, row[column.header], tr("the row has several effects: name one in this header"))

        sets = []
        for effect in effects:
            own = [(column, value) for column, value in cells if column.effect in ("", effect)]
            common = {**values, **{column.spec.name: value for column, value in own if not column.sides}}
            common.update({"effect": effect} if effect else {})
            for name, only in _EFFECT_OF_INPUT.items():
                if len(effects) > 1 and effect != only:
                    common.pop(name, None)
            sides: dict[str, Row] = {}
            for column, value in own:
                for word in column.sides:
                    if side := self._read_cell(MatchedColumn(column.header, self._inputs["side"]), word, reading):
                        found = sides.setdefault(side, {**common, "side": side})
                        found[column.spec.name] = max(value, found.get(column.spec.name, 0))
            for column, value in unknown:
                named = [
                    self._read_cell(MatchedColumn("", self._inputs["side"]), word, reading) for word in column.sides
                ]
                for found in sides.values() or [common]:
                    if column.effect in ("", effect) and (not named or found.get("side") in named):
                        found.setdefault(column.spec.name, value)
            sets += list(sides.values()) or [common]
        return sets

    def _keep_one_heat_kind(
        self, cells: list[tuple[MatchedColumn, Any]], values: Row, reading: RowValues
    ) -> list[tuple[MatchedColumn, Any]]:
        """A row is one of flux or one of dose. A distance under a dose's header makes it a fireball's."""
        filled = [(column, value) for column, value in cells if column.heat_kind and value]
        if any(column.heat_kind == FIREBALL for column, _ in filled):
            values.setdefault("heat_kind", FIREBALL)
        if not filled:
            return cells
        kind = values.get("heat_kind", STEADY)
        for column, value in filled:
            if column.heat_kind != kind:
                problem = tr(
                    "this column is for another kind of heat than the row's ({kind}): give a flux and a dose a row "
                    "each, or name the columns SELS, SEL and SEI",
                    kind=self._inputs["heat_kind"].shown(kind),
                )
                reading.refuse(column, f"{value:g}", problem)
        return [(column, value) for column, value in cells if column.heat_kind in ("", kind)]


def feature_name(layer: Layer, index: int) -> str:
    """The display name of a feature: its id, or else its layer and feature number."""
    row = layer.rows[index]
    for column in ("id", "ID", "Id", "idu", "IDU", "Idu"):
        if (name := trim(row.get(column))) is not None:
            return as_text(name)
    return layer.label(index)
