"""The page of reference values and field trials, from tests/published*.py.

Its French is made from the English page, line by line and cell by cell, so the figures are computed once and cannot
differ. In validation_fr.json, `#` stands for a figure; in the French, `@` is one that is copied as it is written, such
as a division or a version.
"""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from checkout import ROOT
from effectzones.engine.messages.text import number

from .wording import NOTICE, table

CATALOGUE = Path(__file__).with_name("validation_fr.json")
_TRIALS = "## Field trials"
_FIGURE = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)*")
# Units, and symbols such as SEI or Z1, are the same in both languages.
_SAME_WORDS = re.compile(r"\b(mbar|bar|kg|km|kW|kPa|MPa|Pa|mg|mm|ms|ppm|[A-Z]+|[a-z])(?![a-z])|`.*?`")


def comparison(case: Any) -> str:
    """A case's values beside ours. Their origin is given once if they share it, else beside each."""

    def shown(value: float | None) -> str:
        return "none" if value is None else number(round(value, 6))

    words = {name: origin.word for name, origin in case.origins.items()}
    is_mixed = len(set(words.values())) > 1
    pairs = zip(case.expected.items(), case.compute())
    if all(", " in name for name in case.expected) and len(case.expected) > 5:
        grid: dict[str, dict[str, str]] = {}
        for (name, expected), ours in pairs:
            row, _, column = name.rpartition(", ")
            cell = "–" if expected is None and ours is None else f"{shown(expected)} / {shown(ours)}"
            grid.setdefault(row, {})[column] = f"{cell} ({words[name]})" if is_mixed else cell
        body = table(
            ["Reference / ours", *next(iter(grid.values()))], ([row, *cells.values()] for row, cells in grid.items())
        )
    else:
        body = table(
            ["", "Reference", "Ours", *["Origin"] * is_mixed],
            ([name, shown(expected), shown(ours), *[words[name]] * is_mixed] for (name, expected), ours in pairs),
        )
    origin = "beside each value" if is_mixed else f"**{next(iter(words.values()))}**"
    tolerance = f"{100 * case.relative:g} %" if case.relative else f"{case.absolute:g}"
    return f"Origin: {origin}. Tolerance: {tolerance}.\n\n{body}"


def _by_module(compute: Any) -> str:
    """The order of the page, whichever module was imported first."""
    return str(compute.__module__)


def trials() -> list[str]:
    """The measurements are kept outside the project: without them, the page keeps what it says."""
    from published import TRIALS

    if not (ROOT.parent / "shared" / "tables").exists():
        _, title, rest = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8").partition(_TRIALS)
        return [(title + rest).strip()]
    return [
        _TRIALS,
        "Measurements, model-transcribed from the publications named, beside our results. Nothing was fitted to them.",
        *(f"### {title}\n\n{text().strip()}" for title, text in sorted(TRIALS.items(), key=lambda t: _by_module(t[1]))),
    ]


def in_english() -> str:
    from published import CASES, Origin, load_all

    load_all()
    cases = sorted(CASES.values(), key=lambda case: _by_module(case.compute))
    counts = Counter(origin for case in CASES.values() for origin in case.origins.values())
    parts = [
        "# Validation",
        NOTICE,
        "Each reference value stands beside the plugin's, with its origin. The plugin's tests check them all. "
        "[Sources and status of the methods](method-list.md) says how well each rule is known.",
        table(["Origin", "Values", "Meaning"], ([f"**{o.word}**", counts[o], o.meaning] for o in Origin)),
        "The tests also compare outlines with geodesics at Dunkerque, Ajaccio and La Réunion; flux rasters with a slow "
        "ray cast, within 1 %; wall shadows and hazard levels with point-by-point counts; and exposed assets and "
        "severity with an independent overlay of real parcels, buildings and population.",
        *(f"## {case.title}\n\n{comparison(case)}" for case in cases),
        *trials(),
    ]
    return "\n\n".join(parts) + "\n"


def _in_french(text: str, catalogue: dict[str, str], missing: dict[str, str]) -> str:
    """One heading, paragraph or cell. What the catalogue lacks is added to `missing`."""
    figures, pattern = iter(_FIGURE.findall(text)), _FIGURE.sub("#", text)
    if pattern not in catalogue and re.search("[A-Za-z]", _SAME_WORDS.sub("", pattern)):
        missing[pattern] = ""

    def filled(mark: re.Match[str]) -> str:
        figure = next(figures)
        return figure if mark[0] == "@" else figure.replace(",", "\u00a0").replace(".", ",")

    french = re.sub("[#@]", filled, catalogue.get(pattern, pattern.replace(", ", "\u00a0; ")))
    if next(figures, None):
        raise ValueError(f"{CATALOGUE.name}: the French of “{pattern}” drops a figure")
    return french


def in_french(english: str) -> str:
    catalogue, missing, lines = json.loads(CATALOGUE.read_text(encoding="utf-8")), {}, []
    for line in english.splitlines():
        if line.startswith("| "):
            cells = [_in_french(cell, catalogue, missing) for cell in line[2:-2].split(" | ")]
            lines.append(f"| {' | '.join(cells)} |")
        elif line == NOTICE:
            lines.append(line)
        else:
            text = line.lstrip("# ")
            lines.append(line.removesuffix(text) + _in_french(text, catalogue, missing))
    if missing:
        raise LookupError(f"Translate these in {CATALOGUE}:\n{json.dumps(missing, ensure_ascii=False, indent=1)}")
    return "\n".join(lines) + "\n"
