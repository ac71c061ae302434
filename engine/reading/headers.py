"""Decides what a header means: which input it gives, in which unit, and for which effect and side.

Start at `HeaderMatcher.column`. The accepted names are the `name` and `aliases` of each declared `Input`,
whatever their case and accents.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ..inputs import doses, units
from ..inputs.declarations import Input, Number, Radius
from ..inputs.thresholds import LEVELS, UNITS
from ..inputs.written_thresholds import thresholds_in
from ..inputs.zone_properties import WAVE
from ..messages.errors import InputError
from ..messages.text import fold, tr
from .loose_headers import HEADERS_WITH_A_UNIT, LOOSE_HEADERS, LOOSEST, RIVALS, loose_key, loose_names
from .side_names import split_header

_SHAPEFILE_NAME_LENGTH = 10
_MOST_WORDS_IN_A_UNIT = 6
_THRESHOLD = re.compile(r"\b(\d+) ?(kw m2|kw|mbars?|mb|hpa)\b")
_FILLER = re.compile(
    r"\b(distances?|dist|rayons?|zones?|seuils?|flux|thermiques?|surpressions?|toxiques?|d|des?|du|a|au|ou|et)\b"
)
_EFFECT_PATTERNS = {
    effect: re.compile(rf"\b(?:effets? (?:de )?)?(?:{words})s?\b")
    for effect, words in (
        ("thermal", "(?:rayonnements? )?thermique|thermal|rayonnement"),
        ("overpressure", "surpression|overpressure"),
        ("toxic", "toxique|toxic"),
        ("projection", "projection"),
    )
}
_Z_ZONE = re.compile(r"\bz ?([1-5])\b")
# The words of each intensity. A match is removed before the next pattern is tried.
_INTENSITY_WORDS = (
    (1, r"extremement graves?"),
    (2, r"letaux significatifs|tres graves?|sels|zels|els|sel 5 %"),
    (3, r"letaux|letale?s?|letalite|lethal|mortel(le)?s?|deces|graves?|s?p?el|zp?el|zolem"),
    (4, r"irreversibles?|significatifs?|blessures?|sei|zei|ire|zoleri"),
    (5, r"vitres?|indirects?|zein|zbv"),
)
_ZONE_WORDS = {"effet", "effets", "effects", "limite", "premiers", "dangers", "en", "la", "l", "pour", "sur", "homme"}
_DISTANCE_ORIGIN = re.compile(
    r"(compt[ée]+s? |mesur[ée]+s? )?(depuis (le |la |l['’])|[àa] partir du |par rapport au |from (the )?)"
    r"(centre|center|bord|edge)( (du|de la|de l['’]|des) ?[^\W\d]+)?",
    re.I,
)
# Words by which a zone's header gives something else than its distance from the source.
_ANOTHER_MEASURE = re.compile(
    r"\b((hors|au dela|en dehors|exterieur|limites?|bord|depuis)( d[eu]s?)?( la| le| l| les)? "
    r"(site|cloture|propriete|etablissement)|clotures?|depassement|off ?site|fence|personnes|habitants|population)\b"
)
_FOOTNOTE_MARK = re.compile(r"(?<![mM\d])[¹²³⁴-⁹]+")
# Where a layer has several of these, the best named one is taken: they label a row, and change no distance.
_LABELS = ("id", "name", "operator", "retained", "reason")
STATED_SEVERITY = "gravity"
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_AFTER_A_UNIT = ("de", "d", "du", "of", "eq", "equivalent", "tnt", "net", "relatif", "relatifs", "rel", "depuis", "vol")
_PRESSURE_REFERENCES = ("absolue", "absolute", "abs", "relative", "effective", "gauge")


@dataclass(frozen=True)
class MatchedColumn:
    """A header and its meaning. `unit` is the unit that the header writes, if any."""

    header: str
    spec: Input
    unit: str = ""
    effect: str = ""  # set where the header names the threshold of one effect, such as 8 kW/m²
    sides: tuple[str, ...] = ()  # as the header writes them: "SEI Nord"
    heat_kind: str = ""  # set where the header names a flux, or a dose
    looseness: int = 0  # 0 for one of the input's own names; the looser of two columns is not read


@lru_cache(maxsize=64)  # the panel reads each phenomenon as a layer of its own
def _name_tables(specs: tuple[Input, ...]) -> tuple[dict[str, Input], Any, dict[str, MatchedColumn | None]]:
    """The inputs by their names, then by their loose names; and the headers that were matched to them so far."""
    names = {
        _name_key(alias): spec
        for spec in specs
        for alias in spec.aliases
        if alias not in LOOSE_HEADERS.get(spec.name, ())
    }
    names.update({_name_key(spec.name): spec for spec in specs})
    return names, loose_names(specs), {}


class HeaderMatcher:
    """Matches headers to a set of declared inputs."""

    def __init__(self, inputs: Iterable[Input]) -> None:
        self.inputs = {spec.name: spec for spec in inputs}
        self._names, self._loose_names, self._matched = _name_tables(tuple(self.inputs.values()))

    def column(self, header: str) -> MatchedColumn | None:
        """The meaning of one header, or None if it is not recognised."""
        if header not in self._matched:
            self._matched[header] = self._meaning(header)
        return self._matched[header]

    def _meaning(self, header: str) -> MatchedColumn | None:
        column = self._by_unit(header)
        if column is None and "sei" in self.inputs:
            column = self._as_distance(header)
        column = column or self._by_name_or_threshold(header) or self._by_name_or_threshold(header, loosely=True)
        if column is None:
            return None
        if isinstance(column.spec, Radius) and _ANOTHER_MEASURE.search(fold(header)):
            # With these words for a unit, its numbers are refused unless another column gives the distance.
            remark = " ".join(_BRACKETS.findall(header)) or header
            column = replace(column, unit=remark, looseness=LOOSEST)
        return replace(column, header=header)

    def _by_unit(self, header: str) -> MatchedColumn | None:
        """A name that another input has, or none, with a unit that settles it: "SEI (ppm)" is no distance."""
        words = fold(header)
        for name, headers in HEADERS_WITH_A_UNIT.items():
            spec = self.inputs.get(name)
            for start in (f"{fold(known)} " for known in headers):
                if isinstance(spec, Number) and words.startswith(start):
                    unit = _unit_as_written(header, re.sub(r"^(en|in) ", "", words.removeprefix(start)), spec)
                    if unit != "%" and units.factor(unit, spec.unit):
                        return MatchedColumn(header, spec, unit, looseness=LOOSEST)
        return None

    def _as_distance(self, header: str, sided: bool = False) -> MatchedColumn | None:
        """A distance, whose header may also name its side, its effect, and where it counts from."""
        text, heat_kind = doses.as_flux(_in_usual_units(header))
        text = _FOOTNOTE_MARK.sub(" ", _DISTANCE_ORIGIN.sub(" ", text))
        rest, sides = split_header(text) if sided or fold(text) != "sel s" else (text, ())
        words = fold(rest)
        effects = [effect for effect, pattern in _EFFECT_PATTERNS.items() if pattern.search(words)]
        column = self._by_z_zone(rest, words) or self._by_name_or_threshold(rest)
        if column is None and len(effects) == 1:  # "Effets thermiques : SEI"
            column = (
                self._by_name_or_threshold(_EFFECT_PATTERNS[effects[0]].sub(" ", words)) if "(" not in rest else None
            )
            outside, _, remark = rest.partition("(")
            column = column or self._by_name_or_threshold(
                f"{_EFFECT_PATTERNS[effects[0]].sub(' ', fold(outside))} ({remark}"
            )
        if column is None or not isinstance(column.spec, Radius) or (sides and "side" not in self.inputs):
            return None
        if len(effects) == 1 and _EFFECT_PATTERNS[effects[0]].fullmatch(fold(column.unit)):
            column = replace(column, unit="")
        effect = column.effect or (effects[0] if len(effects) == 1 else "")
        return replace(column, sides=sides, effect=effect, heat_kind=heat_kind)

    def _by_z_zone(self, header: str, words: str) -> MatchedColumn | None:
        """Before 2005, Z1 and Z2 were the lethal and the irreversible effects: the header's other words decide."""
        ranks = _Z_ZONE.findall(words)
        if len(set(ranks)) != 1:
            return None
        found = _thresholds(words)
        rest, intensities = _split_intensities(words)
        intensities.update(_intensity(effect, value) for effect, value in found)
        # "Personnes en Z1 (effets létaux)" is no distance.
        outside = _split_intensities(fold(_BRACKETS.sub(" ", header)))[0]
        if not intensities or not all(_is_unit(word) or word in _ZONE_WORDS for word in outside):
            return None
        names = [level.zone.lower() for level in LEVELS if {level.intensity} == intensities]
        name = f"z{ranks[0]}" if f"z{ranks[0]}" in names or not names else names[0]
        if not names:  # they disagree, or the threshold is not a regulatory one: its cells are refused
            return MatchedColumn(header, self.inputs[name], header)
        unit = next((word for word in rest if _is_unit(word) or word.isdigit()), "")
        effects = {effect for effect, _ in found}
        return MatchedColumn(header, self.inputs[name], unit, effects.pop() if len(effects) == 1 else "")

    def _by_name_or_threshold(self, header: str, loosely: bool = False) -> MatchedColumn | None:
        """Try the input's name, then a threshold, then the name without its brackets, then a truncated name."""
        words, bare = fold(header), fold(_BRACKETS.sub(" ", header))
        if column := self._by_name(header, words, loosely):
            # fold() drops a unit sign such as ("), so the brackets are checked apart.
            return column if bare != words else self._with_bracketed_unit(column)
        if column := self._by_threshold(header, words):
            return column
        # A remark in brackets, such as "Cinétique (lente/rapide)".
        if bare != words and (column := self._by_name(header, bare, loosely)):
            return self._with_bracketed_unit(column)
        if len(header) == _SHAPEFILE_NAME_LENGTH:
            cut = {spec for name, spec in self._names.items() if name.startswith(_name_key(words))}
            if len(cut) > 1:  # "nature de " is an effect's: that of a wave only describes a zone
                cut.discard(WAVE)
            if len(cut) == 1:
                return MatchedColumn(header, cut.pop())
        return None

    def _by_name(self, header: str, words: str, loosely: bool = False) -> MatchedColumn | None:
        tokens = words.split()
        for size in range(len(tokens), max(0, len(tokens) - _MOST_WORDS_IN_A_UNIT - 1), -1):
            name, unit = " ".join(tokens[:size]), re.sub(r"^(en|in) ", "", " ".join(tokens[size:]))
            if loosely:
                spec, looseness = self._loose_names.get(loose_key(name), (None, 0))
            else:
                spec, looseness = self._names.get(_name_key(name)) or self._radius_input(name), 0
            if spec and not unit:
                return MatchedColumn(header, spec, _unit_in_name(spec, tokens[-1]), looseness=looseness)
            if isinstance(spec, Number):
                written = _unit_as_written(header, unit, spec)
                # A unit of another quantity is kept, so that the cells are refused.
                if units.factor(written, spec.unit) or (units.is_unit(written) and " " not in written):
                    return MatchedColumn(header, spec, written, looseness=looseness)
        return None

    def _radius_input(self, name: str) -> Input | None:
        """The radius named by "Distance SEI", "Zone Z1" and the like."""
        spec = self._names.get(_name_key(_FILLER.sub(" ", name)))
        return spec if spec and any(spec.name == level.zone.lower() for level in LEVELS) else None

    def _by_threshold(self, header: str, words: str) -> MatchedColumn | None:
        found = _thresholds(words)
        intensities = {_intensity(effect, value) for effect, value in found} - {None}
        if len(intensities) != 1:
            return None
        intensity = intensities.pop()
        rest = " ".join(_FILLER.sub(" ", _THRESHOLD.sub(" ", words)).split())
        names = [level.zone.lower() for level in LEVELS if level.intensity == intensity]
        column = self._by_name(header, rest) or self._by_name(header, f"{names[0]} {rest}".strip())
        if column is None or column.spec.name not in names:
            return None
        effects = {effect for effect, _ in found} & set(UNITS)
        return replace(column, effect=effects.pop() if len(effects) == 1 else "")

    def _with_bracketed_unit(self, column: MatchedColumn) -> MatchedColumn:
        """Words in brackets may be a unit. One that is not understood is kept, so that the cells are refused."""
        remark = " ".join(_BRACKETS.findall(column.header)).strip()
        spec, words = column.spec, re.sub(r"^(en|in) ", "", fold(remark)).split()
        if column.unit and remark and units.pressure_reference(column.unit) and fold(remark) not in fold(column.unit):
            return replace(column, unit=remark)  # "Pression absolue (pièzes)" is not in bar
        if column.unit or not remark:
            return column
        if not isinstance(spec, Number):
            return replace(column, unit=remark) if re.search(r"10 ?\^?[-⁻−]|1e-", remark, re.I) else column
        for size in (len(words), 3, 2, 1):  # "Masse (t de TNT)" is in tonnes
            unit, rest = " ".join(words[:size]), words[size:]
            unit = _unit_as_written(remark, unit, spec)
            if units.factor(unit, spec.unit) and (not rest or rest[0] in _AFTER_A_UNIT):
                return replace(column, unit=unit)
        # A position is checked against its CRS, and a distance may carry its meaning: "SEI (effets irréversibles)".
        is_prose = len(words) > 1 and not any(_is_unit(word) for word in words) and not re.search(r"\d", remark)
        is_harmless = spec.name in ("x", "y") or remark == spec.unit or self._names.get("".join(words)) is spec
        return column if is_harmless or (isinstance(spec, Radius) and is_prose) else replace(column, unit=remark)

    def match(self, headers: Sequence[str], mapping: Mapping[str, str] | None = None) -> list[MatchedColumn]:
        """The recognised columns. `mapping` gives the input that the user chose for a header, or "" to ignore it."""
        chosen = {fold(header): name for header, name in (mapping or {}).items()}
        if unknown := [header for header in mapping or {} if fold(header) not in map(fold, headers)]:
            raise InputError(
                tr("No column is named {names}. The columns are: {all}.", names=unknown, all=list(headers))
            )
        found = (self._by_user_mapping(h, chosen[fold(h)]) if fold(h) in chosen else self.column(h) for h in headers)
        columns = [column for column in found if column]
        if any(column.sides and column.spec.name == "sel" for column in columns):  # "SEL S" is then not SELS
            columns = [
                replace(self._as_distance(c.header, True) or c, header=c.header) if fold(c.header) == "sel s" else c
                for c in columns
            ]
        for name in _LABELS:
            order = [_name_key(word) for word in (name, *self.inputs[name].aliases)] if name in self.inputs else []
            candidates = [column for column in columns if column.spec.name == name]
            ranks = [
                -1 if fold(c.header) in chosen else [*order, key := _name_key(c.header)].index(key) for c in candidates
            ]
            columns = [c for c in columns if c not in candidates or ranks[candidates.index(c)] == min(ranks)]
        columns = _most_precise([replace(c, looseness=0) if fold(c.header) in chosen else c for c in columns])
        # It changes no result, so a second column of it is only reported as not read.
        severities = [column for column in columns if column.spec.name == STATED_SEVERITY]
        severities.sort(key=lambda column: fold(column.header) not in chosen)
        columns = [column for column in columns if column not in severities[1:]]
        _refuse_duplicates(columns)
        return columns

    def _by_user_mapping(self, header: str, name: str) -> MatchedColumn | None:
        if not name:
            return None
        column = self.column(name)
        if column is None:
            raise InputError(tr("“{name}” is not a known column. Use one of: {all}.", name=name, all=list(self.inputs)))
        # The header's own unit still counts, unless the mapping gives one: "Dist. (hm) = sei (m)".
        own = self.column(header)
        sets_unit = bool(column.unit) or name.endswith(f"({column.spec.unit})")  # "()" for a number that has none
        if own and own.spec is column.spec:
            effect, sides = column.effect or own.effect, column.sides or own.sides
            unit, heat_kind = column.unit if sets_unit else own.unit, column.heat_kind or own.heat_kind
            return replace(own, unit=unit, effect=effect, sides=sides, heat_kind=heat_kind)
        column = replace(column, header=header)
        return column if sets_unit else self._with_bracketed_unit(column)


def _most_precise(columns: list[MatchedColumn]) -> list[MatchedColumn]:
    """The columns, without those whose loose header gives way to another."""

    def gives_way(column: MatchedColumn, other: MatchedColumn) -> bool:
        is_rival = other.spec.name == RIVALS.get(column.spec.name)
        return other.looseness < column.looseness and (other.spec is column.spec or is_rival)

    return [column for column in columns if not any(gives_way(column, other) for other in columns)]


def _in_usual_units(header: str) -> str:
    """The header with each regulatory threshold in mbar or kW/m².

    >>> _in_usual_units("SEI (0,05 bar)"), _in_usual_units("8000 W.m-2"), _in_usual_units("1 psi")
    ('SEI (50 mbar)', '8 kW/m²', '1 psi')
    """
    if doses.names_a_dose(header):
        return header
    for found in thresholds_in(header):
        if _intensity(found.effect, found.value):
            header = header.replace(found.written, f"{found.value:g} {UNITS[found.effect]}")
    return header


def _thresholds(words: str) -> list[tuple[str, int]]:
    return [
        ("thermal" if unit.startswith("kw") else "overpressure", int(value))
        for value, unit in _THRESHOLD.findall(words)
    ]


def _split_intensities(words: str) -> tuple[list[str], set[int | None]]:
    """Split a Z zone's header into its remaining words and the intensities that it names."""
    rest = _THRESHOLD.sub(" ", _Z_ZONE.sub(" ", words))
    meant: set[int | None] = set()
    for intensity, pattern in _INTENSITY_WORDS:
        rest, count = re.subn(rf"\b({pattern})(?!\w)", " ", rest)
        meant.update([intensity] if count else [])
    return _FILLER.sub(" ", re.sub(r"\b[15] %", " ", rest)).split(), meant


def _intensity(effect: str, value: float) -> int | None:
    return next((level.intensity for level in LEVELS if level.threshold(effect) == value), None)


def _overlap(one: MatchedColumn, other: MatchedColumn) -> bool:
    """Whether two columns cover a common effect and side. A header that names none covers all."""
    if one.heat_kind and other.heat_kind and one.heat_kind != other.heat_kind:
        return False
    sides = set(map(fold, one.sides)), set(map(fold, other.sides))
    return (one.effect == other.effect or not (one.effect and other.effect)) and bool(
        sides[0] & sides[1] or not all(sides)
    )


def _is_unit(word: str) -> bool:
    """For one word among others, where "in" is more likely English than an inch."""
    return word != "in" and units.is_unit(word)


def _unit_as_written(header: str, folded: str, spec: Number) -> str:
    """The unit with the case, the slashes and the minus signs that `fold` dropped.

    >>> _unit_as_written("Débit (kg.s-1)", "kg s 1", Number("rate", "", ""))
    'kg.s-1'
    """
    words = folded.split()
    if words and words[0] in _PRESSURE_REFERENCES:  # "Pression absolue", with or without a unit
        unit = _unit_as_written(header, " ".join(words[1:]).removeprefix("en ").removeprefix("in "), spec)
        if units.pressure_reference(unit) == units.pressure_reference(f"bar {words[0]}"):
            return unit
        return f"{unit or spec.unit} {words[0]}"
    if not words:
        return ""
    pattern = r"(?:°\s?)?(?<![^\W_])" + r"[\W_]*".join(map(re.escape, words))
    found = re.findall(pattern, unicodedata.normalize("NFKC", header.replace("º", "°")), re.I)
    return found[-1] if found else folded


def _name_key(name: str) -> str:
    """The name without case, accents or spaces, so that "EffetGrave" matches "Effet Grave"."""
    return fold(name).replace(" ", "")


def _unit_in_name(spec: Input, last_word: str) -> str:
    return last_word if isinstance(spec, Number) and units.factor(last_word, spec.unit) not in (None, 1) else ""


def _refuse_duplicates(columns: list[MatchedColumn]) -> None:
    problems = []
    for name in dict.fromkeys(column.spec.name for column in columns):
        candidates = [column for column in columns if column.spec.name == name]
        candidates = [
            one for one in candidates if any(_overlap(one, other) for other in candidates if other is not one)
        ]
        if candidates:
            headers = [f"“{column.header}”" for column in candidates]
            problems.append(tr("The columns {headers} all give {name}: keep only one.", headers=headers, name=name))
    if problems:
        raise InputError("\n".join(problems))
