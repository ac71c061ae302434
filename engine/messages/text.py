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
_CODE_WORD = re.compile(r"(?<![{\w])([a-z]+(?:_[a-z0-9]+)+|[A-Z]{3,}(?:_[A-Z]+)*)\b")


def set_default_language(locale: str) -> None:
    global _default
    _default = "fr" if locale.lower().startswith("fr") else "en"


def current_language() -> str:
    return _chosen.get() or _default


@contextmanager
def language(code: str) -> Iterator[None]:
    """Speak `code` inside the block, on this thread only."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


@contextmanager
def naming(labels: Mapping[str, object] | None) -> Iterator[None]:
    """Inside the block, sentences call these inputs by their labels, as a form does."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


def is_naming() -> bool:
    return bool(_labels.get())


def quoted(words: object) -> str:
    return f"«\u00a0{words}\u00a0»" if current_language() == "fr" else f"“{words}”"


def _labelled(value: object, labels: Mapping[str, object]) -> object:
    if isinstance(value, (list, tuple)):
        return [_labelled(item, labels) for item in value]
    if not isinstance(value, str):
        return value
    return " + ".join(quoted(labels[name]) if name in labels else name for name in value.split(" + "))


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
            template = _CODE_WORD.sub(lambda word: str(_labelled(word[0], labels)), template)
            values = {key: _labelled(value, labels) if key in _NAMING_KEYS else value for key, value in values.items()}
        return template.format(**{key: show(value) for key, value in values.items()}) if values else template

    def __repr__(self) -> str:
        return f"Text({self.english!r})"

    def spoken_in(self, code: str) -> str:
        with language(code):
            return str(self)

    @property
    def english(self) -> str:
        """The form that is stored in layers, which must not depend on the user's language."""
        with naming(None):
            return self.spoken_in("en")


def tr(template: str, /, **values: object) -> str:
    return str(Text(template, **values))


def for_user(message: Text | str) -> str:
    """A message in the interface's language, even while a document is being written in another."""
    return message if isinstance(message, str) else message.spoken_in(_default)


def show(value: object, digits: int = 4) -> str:
    """Any value as the reader expects it."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, (int, float)):
        return number(value, digits)
    if isinstance(value, (list, tuple)):
        return ", ".join(show(item, digits) for item in value)
    return "" if value is None else str(value)


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant figures, its whole part kept."""
    if not math.isfinite(value):
        return str(value)
    if value and not 1e-3 <= abs(value) < 1e8:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):.{digits}g}e{int(exponent)}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    return text.replace(",", "\u00a0").replace(".", ",") if current_language() == "fr" else text


def some(names: Iterable[object], most: int = 10) -> str:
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


def sentence(remark: object) -> str:
    """A remark, written to follow a colon, made to stand alone."""
    words = str(remark)
    return f"{words[:1].upper()}{words[1:]}."


def printable(text: str) -> str:
    """With a space for each control character, which XML cannot hold. Word and Excel paste them for a line break."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
