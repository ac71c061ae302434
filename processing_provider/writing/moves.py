"""Putting files in place on a system that may refuse, and putting the earlier ones back."""

from __future__ import annotations

import errno
import os
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...engine.messages.text import tr
from .staging import EARLIER, KEPT

PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # a virus scanner holds a new file for a moment


def rename(source: Path, target: Path) -> None:
    for pause_s in PAUSES_S:
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(pause_s)
    return os.replace(source, target)


class Moves:
    """The moves of one commit, which can be undone."""

    def __init__(self) -> None:
        self._set_aside: list[tuple[Path, Path]] = []  # where an earlier file is, and where it was
        self._placed: list[tuple[Path, Path]] = []  # where a new file is, and where it was
        self._made: list[Path] = []

    def place(self, staged: Path, folder: Path, stale: Iterable[str] = ()) -> None:
        """Move all the files of `staged` into a folder. The `stale` ones of that folder go too."""
        names = sorted(file.name for file in staged.iterdir() if file.name not in (EARLIER, KEPT))
        if any((folder / name).is_dir() for name in names):
            raise IsADirectoryError(errno.EISDIR, tr("a folder has that name"))
        if not folder.exists():
            folder.mkdir()
            self._made.append(folder)
        for earlier in (folder / name for name in dict.fromkeys((*names, *stale)) if (folder / name).exists()):
            (staged / EARLIER).mkdir(exist_ok=True)
            rename(earlier, staged / EARLIER / earlier.name)
            self._set_aside.append((staged / EARLIER / earlier.name, earlier))
        for name in names:
            self._placed.append((folder / name, staged / name))
            try:
                rename(staged / name, folder / name)
            except OSError:  # a file that is held may still be read
                shutil.copyfile(staged / name, folder / name)

    def place_folder(self, staged: Path, folder: Path) -> None:
        """As a new folder: at once, or else file by file."""
        try:
            rename(staged, folder)
        except OSError:
            self.place(staged, folder)
        else:
            self._placed.append((folder, staged))

    def undo(self) -> list[Path]:
        """It gives the files that are not as they were: new ones that stay, and earlier ones that stay aside."""
        stuck = []
        for new, staged in reversed(self._placed):
            try:
                if staged.exists():
                    new.unlink(missing_ok=True)
                elif new.exists():
                    rename(new, staged)
            except OSError:
                stuck.append(new)
        for aside, place in reversed(self._set_aside):
            try:
                rename(aside, place)
            except OSError:
                stuck.append(aside)
                with suppress(OSError):
                    (aside.parent.parent / KEPT).touch()
        for folder in self._made:
            with suppress(OSError):
                folder.rmdir()
        return stuck
