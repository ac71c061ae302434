"""Sentences and numbers in the reader's language.

English is the source. `i18n/fr.json` maps each sentence to French, and is read as it is, with no compiled copy.
"""

from __future__ import annotations

import json
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = ("fr", "en")
_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_default = "en"
_labels: ContextVar[Mapping[str, object] | None] = ContextVar("labels", default=None)
_NAMING_KEYS = frozenset(("name", "names", "column", "parameter", "inner", "outer"))
# Words of a sentence that can be nothing but the name of an input or of a parameter.
_CODE_WORD = re.compile(
    r"(?<![{\w])(?!(?:CRS|SEI|SELS?)\b)([a-z]+(?:_[a-z0-9]+)+|[a-z]+(?=\s=\s)|[A-Z]{3,}(?:_[A-Z]+)*)\b"
)
_WORD = re.compile(r"(?<![{\w’'])[a-z][a-z0-9_]*\b")
# Where English uses a plain word as the name of an input or of a model.
_AS_A_NAME = (
    r"(?:^|(?<=[Gg]ive )|(?<=leave )|(?<=column )|(?<=model )|(?<=add a )|(?<= or )|(?<= or a )|(?<= and )|(?<=need ))"
)
# Names of inputs that are French words too.
_FRENCH_WORDS = frozenset(
    ("accident", "cause", "direction", "distance", "division", "jet", "parent", "source", "substance", "zone", "x", "y")
)
_SETTING = re.compile(r"\b([a-z_0-9]+)(\s=\s)([a-z]+)\b")
_last_translated: ContextVar[tuple[str, Text] | None] = ContextVar("last_translated", default=None)
_ABOUT_HEADERS = re.compile(r"(?<!{)\b(columns?|names)\b")  # which the user sees as they are
_rewording: ContextVar[Rewording | None] = ContextVar("rewording", default=None)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_REWORDED = 5000  # ten times the errors that one message details


def set_default_language(locale: str) -> None:
    """Set the interface's language: French for a French locale, else English."""
    global _default
    _default = "fr" if locale.lower().startswith("fr") else "en"


def current_language() -> str:
    """The language of the enclosing `language` block, or else the interface's."""
    return _chosen.get() or _default


@contextmanager
def language(code: str) -> Iterator[None]:
    """Translate into `code` inside the block, on this thread only."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


@contextmanager
def inputs_by_label(labels: Mapping[str, object] | None) -> Iterator[None]:
    """Inside the block, sentences call these inputs by their labels, as a form does. `input=value` is a choice."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


class Rewording:
    """The sentences made inside its block, as `inputs_by_label` would have made them.

    The sentences themselves do not change, as some are stored or printed: only a message that is passed to it does.
    """

    def __init__(self, labels: Mapping[str, object]) -> None:
        self.labels = labels
        self._named: dict[str, str] = {}

    def __enter__(self) -> Rewording:
        self._token = _rewording.set(self if self.labels else None)
        return self

    def __exit__(self, *_: object) -> None:
        _rewording.reset(self._token)

    def note(self, text: Text, plain: str) -> None:
        if plain not in self._named and len(self._named) < _MOST_REWORDED:
            with inputs_by_label(self.labels):
                if (named := str(text)) != plain:
                    self._named[plain] = named

    def __call__(self, message: str) -> str:
        # A sentence comes before those that it quotes.
        for plain in sorted((plain for plain in self._named if plain in message), key=len, reverse=True):
            message = re.sub(rf"(?<!\w){re.escape(plain)}(?!\w)", self._named[plain].replace("\\", r"\\"), message)
        return message


class LabelledValue:
    """A stored word, which a form calls by its label."""

    def __init__(self, word: str, label: object) -> None:
        self.word, self.label = word, label

    def __str__(self) -> str:
        return quoted(self.label) if uses_labels() and str(self.label) != self.word else self.word


def current_wording() -> object:
    """All that decides how a sentence reads here: the languages, and the labels that stand for inputs."""
    rewording = _rewording.get()
    return _default, current_language(), _labels.get(), rewording and rewording.labels


def reworded(message: str) -> str:
    """A message as the enclosing `Rewording` shows it."""
    rewording = _rewording.get()
    return rewording(message) if rewording else message


def uses_labels() -> bool:
    """Whether inputs are being named by their labels (see `inputs_by_label`)."""
    return bool(_labels.get())


def quoted(words: object) -> str:
    """The words between the quotation marks of the current language."""
    return f"«\u00a0{words}\u00a0»" if current_language() == "fr" else f"“{words}”"


def _labelled(value: object, labels: Mapping[str, object]) -> object:
    if isinstance(value, (list, tuple)):
        return [_labelled(item, labels) for item in value]
    if not isinstance(value, str):
        return value
    return " + ".join(quoted(labels[name]) if name in labels else name for name in value.split(" + "))


def _chosen_label(value: object, inputs: Iterable[object], labels: Mapping[str, object]) -> object:
    if isinstance(value, (list, tuple)):
        return [_chosen_label(item, inputs, labels) for item in value]
    keys = (f"{name}={value}" for name in inputs) if isinstance(value, str) else ()
    return next((labels[key] for key in keys if key in labels), value)


def _plain_names(english: str, labels: Mapping[str, object]) -> list[str]:
    """The inputs that a sentence names by a plain word, such as "pressure": the French leaves those untranslated."""
    shared = set(_WORD.findall(english)) & set(_WORD.findall(_french().get(english, "")))
    return sorted(word for word in shared - _FRENCH_WORDS if word in labels and "_" not in word)


def _with_labels(template: str, english: str, labels: Mapping[str, object]) -> str:
    """A template, in any language, with a label for each input and each choice that it names."""

    def label_choice(found: re.Match[str]) -> str:
        key = f"{found[1]}={found[3]}"
        return f"{found[1]}{found[2]}{quoted(labels[key])}" if key in labels else found[0]

    pattern, names = _CODE_WORD.pattern, "|".join(_plain_names(english, labels))
    if names:
        before = _AS_A_NAME if template == english else r"(?<![{\w])"
        pattern += rf"|{before}(?:{names})\b"
    return re.sub(pattern, lambda word: str(_labelled(word[0], labels)), _SETTING.sub(label_choice, template))


def _named(text: Text, template: str, labels: Mapping[str, object]) -> tuple[str, dict[str, object]]:
    """The choices of the inputs that the sentence is about go by their labels too."""
    name = text.values.get("name")
    inputs = [*_CODE_WORD.findall(text.template), name]
    if isinstance(name, str) and name in labels:
        template = template.replace(" ({label})", "")
    keys = _NAMING_KEYS - {"names"} if _ABOUT_HEADERS.search(text.template) else _NAMING_KEYS
    return _with_labels(template, text.template, labels), {
        key: _labelled(value, labels) if key in keys else _chosen_label(value, inputs, labels)
        for key, value in text.values.items()
    }


@cache
def _french() -> dict[str, str]:
    return json.loads((Path(__file__).parents[2] / "i18n" / "fr.json").read_text(encoding="utf-8"))


class Text:
    """A sentence that is translated when it is shown, rather than when it is made."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        template = (_french().get(self.template) or self.template) if current_language() == "fr" else self.template
        values = self.values
        if labels := _labels.get():
            template, values = _named(self, template, labels)
        words = template.format(**{key: format_value(value) for key, value in values.items()}) if values else template
        if not labels and (rewording := _rewording.get()):
            rewording.note(self, words)
        return words

    def __repr__(self) -> str:
        return f"Text({self.english!r})"

    def with_values(self, values: Mapping[str, object]) -> Text:
        """The same sentence with other values."""
        return Text(self.template, **values)

    def in_language(self, code: str) -> str:
        with language(code):
            return str(self)

    @property
    def english(self) -> str:
        """The form that is stored in layers, which must not depend on the user's language."""
        with inputs_by_label(None):
            return self.in_language("en")


def tr(template: str, /, **values: object) -> str:
    """A sentence translated now, with its values filled in."""
    text = Text(template, **values)
    words = str(text)
    _last_translated.set((words, text))
    return words


def as_text(message: Text | str) -> Text:
    """A message as a `Text`. What `tr` has just returned gets its template and its values back."""
    if isinstance(message, Text):
        return message
    last = _last_translated.get()
    return last[1] if last and last[0] is message else Text("{message}", message=message)


def from_english(stored: str) -> str:
    """A sentence without values, that was stored in English, in the reader's language."""
    return (_french().get(stored) or stored) if current_language() == "fr" else stored


def for_user(message: Text | str) -> str:
    """A message in the interface's language, even while a document is being written in another."""
    return message if isinstance(message, str) else message.in_language(_default)


def format_value(value: object, digits: int = 4) -> str:
    """Any value as the reader expects it."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, (int, float)):
        return number(value, digits)
    if isinstance(value, (list, tuple)):
        return ", ".join(format_value(item, digits) for item in value)
    return "" if value is None else str(value)


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant figures, its whole part kept. A very large one takes a power of ten.

    >>> number(8.557e10).split()
    ['8.557', '×', '10¹⁰']
    """
    if not math.isfinite(value):
        return str(value)
    if value and not 1e-3 <= abs(value) < 1e8:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        power = f"e{int(exponent)}" if abs(value) < 1 else f"\u00a0×\u00a010{str(int(exponent)).translate(_RAISED)}"
        text = f"{float(mantissa):.{digits}g}{power}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    return text.replace(",", "\u00a0").replace(".", ",") if current_language() == "fr" else text


def short_list(names: Iterable[object], most: int = 10) -> str:
    """The first names of a list that may be long."""
    unique = [str(name) for name in dict.fromkeys(names)]
    shown = ", ".join(unique[:most])
    return shown if len(unique) <= most else tr("{names} and {count} more", names=shown, count=len(unique) - most)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text without case, accents or punctuation, to compare what people type.

    >>> fold("  Type d’Effet ")
    'type d effet'
    """
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").casefold()).replace("œ", "oe")
    return " ".join(re.findall(r"[^\W_]+|%", "".join(c for c in letters if not unicodedata.combining(c))))


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key under which PhD2 comes before PhD10."""
    return [(len(run.lstrip("0")), run) if run.isdigit() else (0, run) for run in re.split(r"(\d+)", text)]


def as_sentence(remark: object) -> str:
    """A remark with a capital letter and a full stop."""
    words = str(remark)
    return f"{words[:1].upper()}{words[1:]}."


def printable(text: str) -> str:
    """The text with a space for each control character, which XML cannot hold."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
