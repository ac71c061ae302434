"""The folder that a dossier may go to."""

from __future__ import annotations

from pathlib import Path

from ...engine.messages.faults import InputError
from ...engine.messages.text import Text
from ..writing import staging

# What a system leaves in a folder, or on a disk, that its user sees as empty.
_SYSTEM_FILES = {
    *("desktop.ini", "thumbs.db", "$recycle.bin", "system volume information"),
    *(".ds_store", ".localized", ".trashes", ".fseventsd", ".spotlight-v100"),
    *(".directory", "lost+found"),
}


def _counts(entry: Path) -> bool:
    return not (entry.name.lower() in _SYSTEM_FILES or entry.name.startswith("._") or staging.is_staging(entry))


def check_free(destination: Path) -> None:
    with staging.writing(destination):
        if destination.exists() and (not destination.is_dir() or any(map(_counts, destination.iterdir()))):
            raise InputError(
                Text(
                    "{path} is not empty. A dossier never replaces anything: name a new folder.", path=str(destination)
                )
            )
