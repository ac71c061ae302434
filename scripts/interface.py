"""The public names, one a line. Run it to add the new ones to the record, from which it never removes any."""

from __future__ import annotations

import inspect

from checkout import ROOT, start_qgis

RECORD = ROOT / "tests" / "data" / "interface.txt"


def public_names() -> set[str]:
    from effectzones import api
    from effectzones.engine import schemas, thresholds
    from effectzones.engine.inputs import Choice
    from effectzones.engine.models import planning, targetrisk, walls
    from effectzones.engine.tables.declarations import COLUMNS
    from effectzones.engine.text import LANGUAGES, language
    from qgis.core import QgsApplication

    names = set()
    for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
        names |= {f"{algorithm.id()} output {output.name()}" for output in algorithm.outputDefinitions()}
        for parameter in algorithm.parameterDefinitions():
            names.add(f"{algorithm.id()} parameter {parameter.name()} {parameter.type()}")
            if parameter.flags() & parameter.Flag.FlagOptional:
                names.add(f"{algorithm.id()} parameter {parameter.name()} is optional")
            if parameter.defaultValue():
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
    for spec in (*COLUMNS, *walls.INPUTS, *targetrisk.SOURCE_INPUTS, *targetrisk.TARGET_INPUTS):
        names.add(f"column {spec.name} {spec.unit} default {spec.default}")
        names |= {f"column {spec.name} value {value}" for value in (spec.written if isinstance(spec, Choice) else ())}
    for schema in (value for value in vars(schemas).values() if isinstance(value, schemas.Schema)):
        names |= {f"field {schema.kind} {field.name} {field.type.__name__}" for field in schema.fields}
    stored = (
        *(level.zone for level in thresholds.LEVELS),
        *planning.LEVELS,
        *planning.ZONING,
        planning.SITE_ZONE,
        *planning.MEASURES.values(),
        *planning.GRAVITIES,
        *(place for row in planning.MMR.values() for place in row),
    )
    names |= {f"value {value}" for value in stored}
    for name in api.__all__:
        names.add(f"api {name}")
        if inspect.isfunction(function := getattr(api, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values()):
                position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
                names.add(f"api {name} {parameter.replace(annotation=parameter.empty)}{position}")
    return names


def recorded() -> set[str]:
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


if __name__ == "__main__":
    start_qgis()
    RECORD.write_text("".join(f"{name}\n" for name in sorted(recorded() | public_names())), encoding="utf-8")
