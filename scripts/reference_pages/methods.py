"""The page of every declared method, with its source, its verification status and the limits that a run reports."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path

from checkout import ROOT
from effectzones.engine.messages.text import as_sentence, from_english
from effectzones.engine.models.model import Method
from effectzones.engine.operations import OPERATIONS

from .wording import anchor, page, plain, say, table

FILE = "method-list.md"
# By package of the engine.
_THEMES = {
    "models/thermal": "Fires",
    "models/overpressure": "Explosions",
    "models/explosives": "Explosives",
    "models/gases": "Gases and smoke",
    "models/source_terms": "Source terms",
    "models/substances": "Source terms",
    "models/given": "Zones that the user gives",
    "equipment": "Probabilities",
    "reading": "Probabilities",
    "models/risk": "Planning, people and siting",
}


def _module(file: Path) -> object:
    return import_module(".".join(["effectzones", *file.relative_to(ROOT).with_suffix("").parts]))


def _files(package: str) -> list[Path]:
    return sorted((ROOT / "engine" / package).glob("[!_]*.py"))


def _assigned_methods(file: Path) -> Iterator[Method]:
    """Those that the file assigns to a name, alone or in a dict, and not those that it imports."""
    for statement in ast.parse(file.read_text(encoding="utf-8")).body:
        target = statement.targets[0] if isinstance(statement, ast.Assign) else getattr(statement, "target", None)
        if isinstance(target, ast.Name):
            value = getattr(_module(file), target.id, None)
            candidates = value.values() if isinstance(value, dict) else [value]
            yield from (candidate for candidate in candidates if isinstance(candidate, Method))


@cache
def declared() -> dict[Path, list[Method]]:
    """The methods of each file, each once."""
    found, seen = {}, set()
    for file in (file for package in _THEMES for file in _files(package)):
        found[file] = [method for method in dict.fromkeys(_assigned_methods(file)) if method not in seen]
        seen.update(found[file])
    return found


def _stated_limits(file: Path) -> Iterator[str]:
    """The file's assumptions and limitations as a report states them, with an ellipsis for each value."""
    calls = [node for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: node.lineno):
        if getattr(call.func, "id", "") in ("Assumption", "Limitation"):
            sentence = from_english(ast.literal_eval(call.args[-1]))
            sentence = re.sub(r"{.*?}", "…", sentence)
            is_about_an_input = "_" in sentence.split()[0]
            yield plain(f"{sentence}." if is_about_an_input else as_sentence(sentence)).replace("….", "…")


def links(methods: Iterable[Method], folder: str = "") -> str:
    return say("; ").join(f"[{plain(method.name)}]({folder}{FILE}#{anchor(method.name)})" for method in methods)


def _described(method: Method) -> str:
    facts = [say("**Source:** {source}.", source=plain(method.source).rstrip("."))] if method.source else []
    facts.append(say("**Status:** {status}", status=plain(method.verification)))
    users = sorted(name for name, operation in OPERATIONS.items() if method in operation.methods)
    if users:
        names = ", ".join(f"[`{name}`](algorithms/{name}.md)" for name in users)
        facts.append(say("**Inputs and their ranges:** {names}.", names=names))
    return f"### {plain(method.name)}\n\n{plain(method.formula)}\n\n" + "\n".join(f"- {fact}" for fact in facts)


def _limits(files: Iterable[Path]) -> list[str]:
    """By the model or the method that the file declares. Those of a file that declares none come last."""
    by_subject = defaultdict(list)
    for file in files:
        model, methods = getattr(_module(file), "MODEL", None), declared()[file]
        subject = getattr(model, "title", None) or (methods[0].name if methods else "")
        by_subject[str(subject)] += _stated_limits(file)
    by_subject[say("Several of these methods")] = by_subject.pop("", [])
    parts = []
    for subject, limits in by_subject.items():
        if limits:
            parts += [f"**{plain(subject)}**", "\n".join(f"- {limit}" for limit in dict.fromkeys(limits))]
    return parts


def methods_page() -> str:
    themes, by_status = defaultdict(list), defaultdict(list)
    for package, theme in _THEMES.items():
        themes[theme] += _files(package)
    parts = []
    for theme, files in themes.items():
        methods = [method for file in files for method in declared()[file]]
        for method in methods:
            by_status[plain(method.verification)].append(method)
        parts += [f"## {say(theme)}", *map(_described, methods)]
        limits = _limits(file for file in files if "models" in file.parts)
        if limits:
            parts += [f"### {say('{theme}: limits that a run reports', theme=say(theme))}", *limits]
    statuses = [[status, links(methods).replace(FILE, "")] for status, methods in by_status.items()]
    return page(
        say("Sources and status of the methods"),
        say(
            "Each method stands here in the words that the calculation note prints. [Methods](methods.md) gives the "
            "reasons for the choices, and [Validation](validation.md) compares the results with published values."
        ),
        say(
            "A run reports a limit only where it applies, with its own figures in place of “…”. An input outside its "
            "range is refused."
        ),
        f"## {say('Verification status')}",
        table([say("Status"), say("Methods")], statuses),
        *parts,
    )
