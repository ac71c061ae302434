"""The rulebook that a site points to, and the one that a dossier keeps."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.risk import rulebook
from ...engine.reading import rulebook_file
from ..reading import versions
from . import stored_settings

_CORRECTED, _CHECKS = "corrected_tables", "checked_tables"  # keys of a dossier's metadata


def stamp_of(settings: Mapping[str, Any], site_file: Path) -> tuple[Path, int] | None:
    """The path of a site's rulebook and the time of its last change, which is 0 if it is missing."""
    record = settings.get("RULEBOOK")
    if not (isinstance(record, dict) and isinstance(record.get("path"), str)):
        return None
    try:
        path = stored_settings.path_of(record, site_file)
    except InputError:
        return None
    try:
        return path, path.stat().st_mtime_ns
    except OSError:
        return path, 0


def of_site(settings: Mapping[str, Any], site_file: Path) -> rulebook.Rulebook:
    """The rulebook in a site's settings, or the plugin's own. Raise InputError if it cannot be used."""
    if not settings.get("RULEBOOK"):
        return rulebook.OWN
    path = stored_settings.path_of(settings["RULEBOOK"], site_file)
    if not path.is_file():
        raise InputError(
            tr("The site points to {path}, which is not there: choose it again in its settings.", path=str(path))
        )
    return _read(path, stamp_of(settings, site_file))


@lru_cache(maxsize=4)
def _read(path: Path, stamp: object) -> rulebook.Rulebook:
    return rulebook_file.read(path, Log())


def as_facts() -> dict[str, str]:
    """The corrected tables of the current run and its checks, for a dossier's metadata."""
    book = rulebook.current()
    checks = {name: [check.text, check.person, check.day.isoformat()] for name, check in book.checks.items()}
    return {key: json.dumps(value) for key, value in ((_CORRECTED, book.corrected), (_CHECKS, checks)) if value}


def of_dossier(package: Path) -> rulebook.Rulebook:
    """The tables that a dossier was made with, without their checks. Any other file has the plugin's own."""
    stored = json.loads(versions.read_metadata(package).get(_CORRECTED) or "{}")
    return rulebook.Rulebook({key: tuple(map(tuple, cells)) for key, cells in stored.items()})


def checks_of_dossier(package: Path) -> dict[str, rulebook.Check]:
    """Who checked each table of a dossier. An earlier dossier does not tell."""
    stored = json.loads(versions.read_metadata(package).get(_CHECKS) or "{}")
    return {name: rulebook.Check(text, person, date.fromisoformat(day)) for name, (text, person, day) in stored.items()}
