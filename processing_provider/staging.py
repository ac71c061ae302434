"""Files are made in a hidden folder beside their destination, and take their place only once all are whole."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..engine.faults import InputError
from ..engine.text import Text, tr

_FULL_BELOW_BYTES = 2_000_000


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
                reason=_cause(error, destination),
            )
        ) from None


def _cause(error: OSError, destination: Path) -> Text | str:
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return Text("the folder is read-only, or the file is open in another program")
    with suppress(OSError, StopIteration):
        folder = next(parent for parent in destination.parents if parent.exists())
        if error.errno in (errno.ENOSPC, errno.EDQUOT) or shutil.disk_usage(folder).free < _FULL_BELOW_BYTES:
            return Text("the disk is full")
    return error.strerror or str(error)


@contextmanager
def folder_beside(destination: Path) -> Iterator[Path]:
    """A new folder on the destination's disk. Whatever is left in it is removed."""
    # Without the extension, by which GDAL would take the folder for an archive.
    folder = destination.parent / f".{destination.stem[:40]}.{secrets.token_hex(4)}.partial"
    with writing(destination):
        folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def move_files(folder: Path, destination: Path) -> None:
    """Put a file and its companions in place. If one cannot be replaced, the earlier ones are all put back."""
    files, earlier = sorted(folder.iterdir()), folder / ".earlier"
    earlier.mkdir()
    # An index or statistics of the file that is replaced would no longer fit.
    stale = (
        [destination.with_suffix(suffix) for suffix in (".qix", ".sbn", ".sbx")] if destination.suffix == ".shp" else []
    )
    targets = [destination.parent / file.name for file in files]
    if any(target.is_dir() for target in targets):
        raise IsADirectoryError(errno.EISDIR, tr("a folder has that name"))
    if len(files) == 1:
        os.replace(files[0], targets[0])
        return
    try:
        for target in (*targets, *stale, destination.with_name(f"{destination.name}.aux.xml")):
            if target.exists():
                os.replace(target, earlier / target.name)
        for file, target in zip(files, targets):
            os.replace(file, target)
    except OSError:
        for file in earlier.iterdir():
            os.replace(file, destination.parent / file.name)
        raise


def check_pdf(path: Path) -> None:
    """Qt does not tell when a disk fills up under it."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 64))
        if b"%%EOF" not in file.read():
            raise OSError(tr("the file could not be written"))
