"""The pages of the algorithms and of the columns. Each parameter or column is described once, and linked elsewhere.

The columns that belong to no model are in columns.md. Any other entry is on the page of the first algorithm that takes
it, and later ones link to that page.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import Any

from effectzones.engine.inputs.declarations import Choice, Input, Number, Values, by_name
from effectzones.engine.messages.text import language, number
from effectzones.engine.models import MODELS
from effectzones.engine.models.explosives import debris, groundshock, lethality
from effectzones.engine.models.model import Model
from effectzones.engine.models.overpressure import attenuation
from effectzones.engine.models.risk import targetrisk
from effectzones.engine.reading import common_columns, wall_columns
from effectzones.engine.reading.tables.columns import SOURCE, X, Y
from qgis.core import QgsApplication

from . import methods
from .wording import anchor, page, plain, say, table

_KINDS = {
    "source": "layer",
    "vector": "layer",
    "layer": "layer or raster",
    "multilayer": "layers",
    "string": "text",
    "boolean": "yes or no",
    "sink": "output layer",
    "rasterDestination": "output raster",
    "fileDestination": "output file",
    "folderDestination": "output folder",
}
_COLUMN_SECTIONS = {
    "Every phenomenon": (
        common_columns.MODEL,
        *common_columns.IDENTITY,
        common_columns.PROBA_YEAR,
        *common_columns.BOOKKEEPING,
    ),
    "To place the rows of a table": (SOURCE, X, Y),
    "Any overpressure, with walls": attenuation.INPUTS,
    "Walls": wall_columns.INPUTS,
    "Wind rose": targetrisk.ROSE_INPUTS,
    "Targets of `targetrisk`": targetrisk.TARGET_INPUTS,
    "Fragments of `debris`": debris.FRAGMENT_INPUTS,
}
# The columns of their first layer, whether or not a parameter can set them.
_SOURCE_COLUMNS = {
    "targetrisk": targetrisk.SOURCE_INPUTS,
    "lethality": lethality.MODEL.inputs,
    "groundshock": groundshock.INPUTS,
}
_MOST_VALUES_IN_A_CELL = 6
# The order in which algorithms describe what they share. The models follow `zones`; the rest come last.
_FIRST = ("zones", *MODELS, "equipment", "importtable", "maps", "hazard", "gravity", "siting", "setback", "study")


@dataclass(frozen=True)
class Entry:
    """A parameter or a column, as the current language shows it. Its cells are its meaning, values and default."""

    name: str
    label: str
    cells: tuple[str, ...]
    is_column: bool = False


def _values(spec: Input) -> str:
    if not isinstance(spec, Choice) or not spec.options:
        return plain(spec.expected)
    words = []
    for option in spec.options:
        needs_label = not spec.is_typed and str(option.label) != option.written
        words.append(f"`{option.written}` ({plain(option.label)})" if needs_label else f"`{option.written}`")
    return ", ".join(words)


def _default(value: Any) -> str:
    if value is None or value == "" or type(value).__name__ == "QVariant":
        return ""
    if isinstance(value, bool):
        return f"`{str(value).lower()}`"
    return number(value, 6) if isinstance(value, (int, float)) else f"`{value}`"


def _column(spec: Input) -> Entry:
    label = plain(spec.label)
    aliases = say(" Also found as: *{names}*.", names=plain(", ".join(spec.aliases))) if spec.aliases else ""
    cells = (f"{label}. {plain(spec.help)}{aliases}", _values(spec), _default(spec.default))
    return Entry(spec.name, label, cells, is_column=True)


def _parameter(definition: Any, spec: Input | None) -> Entry:
    if spec:
        label, meaning, default = plain(spec.label), spec.help, spec.default
    else:
        label, meaning, default = plain(definition.description()), definition.help(), definition.defaultValue()
    has_range = isinstance(spec, (Choice, Number))
    values = _values(spec) if has_range else say(_KINDS.get(definition.type(), definition.type()))
    return Entry(definition.name(), label, (f"{label}. {plain(meaning)}", values, _default(default)))


def _required_columns(model: Model) -> set[str]:
    """Those that an empty row lacks, and that no other input or choice can stand in for."""
    declared = by_name(model.inputs)
    required = model.rules.check_row(Values(declared, {})).required
    for spec in model.inputs:
        any_value = 1.0 if isinstance(spec, Number) else "SEI 3 kW/m²"  # as a contour's name, it tells the effect
        for value in [option.value for option in spec.options] if isinstance(spec, Choice) else [any_value]:
            required &= model.rules.check_row(Values(declared, {spec.name: value})).required
    return required


def _required(algorithm: Any) -> set[str]:
    """The names of its required parameters and columns."""
    names = {
        definition.name()
        for definition in algorithm.parameterDefinitions()
        if not definition.flags() & definition.Flag.FlagOptional and definition.type() != "boolean"
    }
    return names | _required_columns(MODELS[algorithm.name()]) if algorithm.name() in MODELS else names


def _entries(algorithm: Any) -> list[Entry]:
    """Its parameters and columns. A parameter that can be read in a column is described as that column."""
    entries, columns = [], dict.fromkeys(_SOURCE_COLUMNS.get(algorithm.name(), ()))
    for definition in algorithm.parameterDefinitions():
        spec = algorithm.specs.get(definition.name())
        if spec and definition.isDynamic():
            columns[spec] = None
        else:
            entries.append(_parameter(definition, spec))
    for output in algorithm.outputDefinitions():
        if not algorithm.parameterDefinition(output.name()):
            label = plain(output.description())
            entries.append(Entry(output.name(), label, (f"{label}.", say("output"), "")))
    return list(dict.fromkeys([*entries, *map(_column, columns)]))


def _table(entries: Iterable[Entry], required: Container[str] = ()) -> str:
    """A long list of values stands under the table, whose other cells it would squeeze."""
    rows, long_lists = [], []
    for entry in entries:
        meaning, values, default = entry.cells
        if values.count("`, `") + values.count("), `") >= _MOST_VALUES_IN_A_CELL:
            long_lists.append(say("Values of `{name}`: {values}.", name=entry.name, values=values))
            values = say("see under the table")
        rows.append((_name(entry, required), meaning, values, default))
    headers = [say("Name"), say("Meaning"), say("Values"), say("If empty")]
    return "\n\n".join([table(headers, rows), *long_lists]) if rows else ""


def _name(entry: Entry, required: Container[str]) -> str:
    return f"**`{entry.name}`**" if entry.name in required else f"`{entry.name}`"


def _links(names: Iterable[str]) -> str:
    return ", ".join(f"[`{name}`](algorithms/{name}.md)" for name in names)


class Reference:
    """Every algorithm in the current language, and the place where each of its entries is described."""

    def __init__(self) -> None:
        registered = QgsApplication.processingRegistry().providerById("effectzones").algorithms()
        with language("en"):
            registered = sorted(registered, key=lambda algorithm: (algorithm.group(), algorithm.name()))
        self.algorithms = {algorithm.name(): algorithm.create() for algorithm in registered}
        self.entries = {name: _entries(algorithm) for name, algorithm in self.algorithms.items()}
        self.sections = {say(title): [_column(spec) for spec in specs] for title, specs in _COLUMN_SECTIONS.items()}
        self.homes: dict[Entry, str] = {}  # the title of a section, or the name of an algorithm
        in_order = {name: self.entries[name] for name in (*_FIRST, *self.entries)}
        for home, entries in {**self.sections, **in_order}.items():
            for entry in entries:
                self.homes.setdefault(entry, home)

    def _described(self, name: str, entries: Iterable[Entry]) -> list[str]:
        """A table of the entries that this algorithm describes, and a list of links to the others."""
        by_home, required = defaultdict(list), _required(self.algorithms[name])
        for entry in entries:
            by_home[self.homes[entry]].append(entry)
        starts_with_its_own = next(iter(by_home)) == name
        own, lines = by_home.pop(name, []), []
        for home, shared in by_home.items():
            if home in self.sections:
                link = f"[{home}](../columns.md#{anchor(home)})"
            else:
                heading = say("Columns") if shared[0].is_column else say("Parameters")
                link = f"[{self.algorithms[home].displayName()}]({home}.md#{anchor(heading)})"
            names = say("; ").join(f"{_name(entry, required)} {entry.label}" for entry in shared)
            lines.append(say("- As in {link}: {names}.", link=link, names=names))
        parts = [_table(own, required), "\n".join(lines)]
        return parts if starts_with_its_own else parts[::-1]

    def algorithm_page(self, name: str) -> str:
        algorithm, entries = self.algorithms[name], self.entries[name]
        operation = getattr(algorithm, "operation", None)
        remarks = operation.remarks() if operation and name not in MODELS else []
        paragraphs = [algorithm.summary, *remarks] if operation else algorithm.paragraphs()
        parts = [plain(paragraph) for paragraph in paragraphs]
        parts.append(
            say(
                "Its id is `effectzones:{name}`. Names in **bold** are required: see [Algorithms](../algorithms.md).",
                name=name,
            )
        )
        if operation and operation.methods:
            parts.append(say("Methods: {links}.", links=methods.links(operation.methods, "../")))
        columns = [entry for entry in entries if entry.is_column]
        if columns:
            parts += [f"## {say('Columns')}", *self._described(name, columns)]
        parameters = [entry for entry in entries if not entry.is_column]
        parts += [f"## {say('Parameters')}", *self._described(name, parameters)]
        return page(algorithm.displayName(), *parts)

    def index_page(self) -> str:
        groups = defaultdict(list)
        for name, algorithm in self.algorithms.items():
            groups[algorithm.group()].append([f"[{algorithm.displayName()}](algorithms/{name}.md)", f"`{name}`"])
        return page(
            say("Algorithms"),
            say(
                "Run an algorithm from the Processing toolbox, from a model, or with "
                "`qgis_process run effectzones:ID -- NAME=value`. [Results](results.md) explains the fields that it "
                "writes."
            ),
            say(
                "On each page, the names in **bold** are always required. The columns are those of the input layer. A "
                "parameter of the same name, in capitals, sets a column for every row: a value comes from its "
                "parameter, else from its column, else from its default."
            ),
            *(f"## {group}\n\n{table([say('Algorithm'), say('Id')], rows)}" for group, rows in groups.items()),
        )

    def columns_page(self) -> str:
        models = [
            [_links([name]), plain(model.title), ", ".join(f"`{spec.name}`" for spec in model.inputs)]
            for name, model in MODELS.items()
        ]
        return page(
            say("Columns"),
            say("The columns of tables and layers. [Tables](tables.md) says how names and values are read."),
            f"## {say('The columns of each model')}",
            say(
                "Each model's page describes its columns. So do those of {algorithms}.",
                algorithms=_links(_SOURCE_COLUMNS),
            ),
            table(["`model`", say("Meaning"), say("Columns")], models),
            *(f"## {title}\n\n{_table(entries)}" for title, entries in self.sections.items()),
        )

    def pages(self) -> dict[str, str]:
        return {
            "algorithms.md": self.index_page(),
            "columns.md": self.columns_page(),
            **{f"algorithms/{name}.md": self.algorithm_page(name) for name in self.algorithms},
        }
