"""Files are made in a folder beside their destination, and take their place only once all are whole."""

from __future__ import annotations

import errno
import hashlib
import os
import platform
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile

from ...engine.messages.faults import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr

EARLIER = ".earlier"  # in a staging folder: the files that the run is replacing
KEPT = ".kept"  # in a staging folder: it holds work that could not be put in place, and is never swept
_FULL_BELOW_BYTES = 2_000_000
_NAME = re.compile(r"\..*\.([0-9a-f]{6})?([0-9a-f]{8})\.partial")
_LONGEST_RUN_S = 24 * 3600
_REMOVALS_S = (0.1, 0.3, 0.6, 0)


@contextmanager
def writing(destination: Path) -> Iterator[None]:
    """Turn a failure to write into a message that names its cause."""
    try:
        yield
    except OSError as error:
        raise InputError(
            Text(
                "{path} could not be written: {reason}. Earlier results are unchanged.",
                path=str(destination),
                reason=cause(error, destination),
            )
        ) from None


def cause(error: OSError, destination: Path) -> Text | str:
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY) or "database is locked" in str(error):
        return Text("the folder is read-only, or the file is open in QGIS or in another program")
    with suppress(OSError, StopIteration):
        folder = next(parent for parent in destination.parents if parent.exists())
        if error.errno in (errno.ENOSPC, errno.EDQUOT) or shutil.disk_usage(folder).free < _FULL_BELOW_BYTES:
            return Text("the disk is full")
    return error.strerror or str(error)


def _owner() -> str:
    """The runs that share it can see each other's locks."""
    return hashlib.sha256(os.fsencode(platform.node() + tempfile.gettempdir())).hexdigest()[:6]


def _lock(token: str) -> QLockFile:
    lock = QLockFile(str(Path(tempfile.gettempdir()) / f"effectzones-{token}.lock"))
    lock.setStaleLockTime(0)  # it is stale only once its process is dead
    return lock


def is_staging(path: Path) -> bool:
    return bool(_NAME.fullmatch(path.name)) and path.is_dir() and not path.is_symlink()


@contextmanager
def folder_in(parent: Path, destination: Path, log: Log) -> Iterator[Path]:
    """A new folder, for the files of a destination. Whatever is left in it is removed, unless it is `KEPT`."""
    sweep(parent, log)
    token = secrets.token_hex(4)
    lock = _lock(token)
    lock.tryLock(0)
    # Without the extension, by which GDAL would take the folder for an archive.
    folder = parent / f".{destination.stem[:40]}.{_owner()}{token}.partial"
    try:
        with writing(destination):
            folder.mkdir(parents=True)
        yield folder
    finally:
        if not (folder / KEPT).exists():
            _remove(folder, log)
        lock.unlock()


def _remove(folder: Path, log: Log) -> None:
    for pause_s in _REMOVALS_S:
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return
        time.sleep(pause_s)
    log.warn(Text("{path} holds unfinished work, and could not be removed: delete it.", path=str(folder)))


def sweep(parent: Path, log: Log) -> None:
    """Remove what killed runs left, as it may hold a private study."""
    try:
        folders = [path for path in parent.glob(".*.partial") if is_staging(path) and not (path / KEPT).exists()]
    except OSError:
        return
    for folder in folders:
        with suppress(OSError):
            if _is_dead(folder):
                # It may have been killed as it replaced its files.
                for file in (file for file in folder.glob(f"{EARLIER}/*") if not (parent / file.name).exists()):
                    os.replace(file, parent / file.name)
                _remove(folder, log)
                log.info(Text("{path}, left by a run that was killed, is removed.", path=str(folder)))


def _is_dead(folder: Path) -> bool:
    owner, token = _NAME.findall(folder.name)[0]
    if owner not in ("", _owner()):  # another computer or account may still be at work
        return time.time() - folder.stat().st_mtime > _LONGEST_RUN_S
    lock = _lock(token)
    if is_free := lock.tryLock(0):
        lock.unlock()
    return is_free


def check_pdf(path: Path) -> None:
    """Qt does not tell when a disk fills up under it."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 64))
        if b"%%EOF" not in file.read():
            raise OSError(tr("the file could not be written"))
