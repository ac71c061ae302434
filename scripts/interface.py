"""The public names, one a line. Run it to add the new ones to the record: it refuses if a promise is broken."""

from __future__ import annotations

import inspect
import re
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from checkout import ROOT, start_qgis

RECORD = ROOT / "tests" / "data" / "interface.txt"
_REQUIRED = " is required"


def tables_of(package: Path) -> dict[str, dict[str, str]]:
    """The type of each column of each table."""
    with closing(sqlite3.connect(f"{package.as_uri()}?immutable=1", uri=True)) as file:
        names = [name for (name,) in file.execute("select table_name from gpkg_contents")]
        return {name: dict(file.execute("select name, type from pragma_table_info(?)", [name])) for name in names}


def _dossiers() -> Iterator[str]:
    """What a dossier really holds, in each language and version."""
    import everything
    from harness import run

    for code, kind in (("fr", "whole"), ("en", "whole"), ("fr", "public"), ("fr", "edd")):
        with tempfile.TemporaryDirectory() as name:
            choices = {"LANGUAGE": code, "PUBLIC": kind == "public", "KIND": "edd" if kind == "edd" else "pprt"}
            run("study", **everything.whole_study(), **choices, OUTPUT=name)
            yield from (f"dossier {kind} file {file.name}" for file in Path(name).iterdir())
            for table, columns in tables_of(Path(name) / "study.gpkg").items():
                yield from (f"dossier {kind} table {table} column {column} {form}" for column, form in columns.items())
            for file in Path(name).glob("*.csv"):
                header = file.read_text("utf-8-sig").splitlines()[0].split(";" if code == "fr" else ",")
                yield from (f"dossier {kind} {code} {file.name} {at} {title}" for at, title in enumerate(header))


def _spellings(specs: Any) -> Iterator[str]:
    """The headers and the cells that users' tables may hold."""
    for spec in specs:
        yield from (f"header {alias} means {spec.name}" for alias in spec.aliases)
        for option in getattr(spec, "options", ()):
            yield from (f"cell {alias} of {spec.name} means {option.written}" for alias in option.aliases)


def public_names() -> set[str]:
    from effectzones import api
    from effectzones.engine import schemas
    from effectzones.engine.inputs import thresholds
    from effectzones.engine.inputs.declarations import Choice
    from effectzones.engine.messages.text import LANGUAGES, language
    from effectzones.engine.models.risk import planning_rules, targetrisk
    from effectzones.engine.reading import wall_columns
    from effectzones.engine.reading.tables.columns import COLUMNS
    from qgis.core import QgsApplication

    names = set()
    for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
        names |= {f"{algorithm.id()} output {output.name()}" for output in algorithm.outputDefinitions()}
        for parameter in algorithm.parameterDefinitions():
            names.add(f"{algorithm.id()} parameter {parameter.name()} {parameter.type()}")
            if parameter.flags() & parameter.Flag.FlagOptional:
                names.add(f"{algorithm.id()} parameter {parameter.name()} is optional")
            elif parameter.defaultValue() is None:
                names.add(f"{algorithm.id()} parameter {parameter.name()}{_REQUIRED}")
            if parameter.defaultValue() not in (None, ""):
                names.add(f"{algorithm.id()} parameter {parameter.name()} default {parameter.defaultValue()}")
    for code in LANGUAGES:  # a dialog saves a choice by its label, in its user's language
        with language(code):
            for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
                fresh = algorithm.create()
                names |= {
                    f"choice {parameter.name()} {hint}"
                    for parameter in fresh.parameterDefinitions()
                    for hint in parameter.metadata().get("widget_wrapper", {}).get("value_hints", ())
                }
    for spec in (*COLUMNS, *wall_columns.INPUTS, *targetrisk.SOURCE_INPUTS, *targetrisk.TARGET_INPUTS):
        names.add(f"column {spec.name} {spec.unit} default {spec.default}")
        names |= {f"column {spec.name} value {value}" for value in (spec.written if isinstance(spec, Choice) else ())}
    for schema in (value for value in vars(schemas).values() if isinstance(value, schemas.Schema)):
        names |= {f"field {schema.kind} {field.name} {field.type.__name__}" for field in schema.fields}
        names |= {f"field {schema.kind} {f.name} value {value}" for f in schema.fields for value in f.values or ()}
    names.update(_spellings((*COLUMNS, *wall_columns.INPUTS, *targetrisk.SOURCE_INPUTS, *targetrisk.TARGET_INPUTS)))
    names.update(_spellings(targetrisk.ROSE_INPUTS), _dossiers())
    stored = (
        *(level.zone for level in thresholds.LEVELS),
        *planning_rules.LEVELS,
        *planning_rules.ZONING,
        planning_rules.SITE_ZONE,
        *planning_rules.MEASURES.values(),
        *planning_rules.GRAVITIES,
        *planning_rules.MMR_TABLE.choices,
    )
    names |= {f"value {value}" for value in stored}
    for name in api.__all__:
        names.add(f"api {name}")
        if inspect.isfunction(function := getattr(api, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values()):
                position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
                names.add(f"api {name} {parameter.replace(annotation=parameter.empty)}{position}")
                if parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD:
                    names.add(f"api {name} {parameter.name}{_REQUIRED}")
    return names


def recorded() -> set[str]:
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


# Released defaults that gave zones too small: a corrected result is no break. An empty `state` follows the product.
_CORRECTED = {"column state  default gas"}
# These were flagged as optional, though a run without them was always refused.
_ALWAYS_NEEDED = [
    *(f"effectzones:cnig parameter {name}" for name in ("CODE", "NAME", "STATE", "DATE", "URL")),
    "effectzones:siting parameter RULES",
]
_CORRECTED |= {f"{name}{flag}" for name in _ALWAYS_NEEDED for flag in (" is optional", _REQUIRED)}


def breaks(names: set[str], record: set[str]) -> list[str]:
    """What is lost, and what an algorithm or a function that was released now requires. It may require less."""
    released = {line.split(" ")[line.startswith("api ")] for line in record}
    # A required argument that gains a default still takes every earlier call.
    without_defaults = {re.sub(r"=\S+", "", line) for line in names if line.startswith("api ")}
    lost = [f"lost: {line}" for line in record - names - without_defaults - _CORRECTED if not line.endswith(_REQUIRED)]
    added = [line for line in names - record - _CORRECTED if line.endswith(_REQUIRED)]
    return sorted([*lost, *(f"new: {line}" for line in added if line.split(" ")[line.startswith("api ")] in released)])


if __name__ == "__main__":
    start_qgis()
    found = public_names()
    if broken := breaks(found, recorded()):
        sys.exit("\n".join(["Models, scripts and files rely on the released names. Put these back:", *broken]))
    RECORD.write_text("".join(f"{name}\n" for name in sorted(found)), encoding="utf-8")
