"""The folder that a dossier may go to, and the earlier dossier that it may replace.

A dossier lists its own files, with their checksums, in the table `effectzones` of study.gpkg.
"""

from __future__ import annotations

import itertools
import shutil
from collections.abc import Mapping
from pathlib import Path

from osgeo import gdal, ogr

from ...engine.messages.faults import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text
from ..reading import versions
from ..writing import geopackage, staging
from ..writing.claims import Claims
from ..writing.commit import Staged
from . import FILES, checksums

SETTING, _FILE = "setting:", "file:"
_PACKAGE = FILES["PACKAGE"]
# The files of a dossier that does not list them.
_UNLISTED = (_PACKAGE, "study.qgz", "maps.pdf", "note.pdf", "parcels.csv")
_UNLISTED_RASTERS = ("flux.tif", "flux.qml", "overpressure.tif", "overpressure.qml")
# What QGIS, GDAL and SQLite keep beside a file, and that would not fit the next.
_COMPANIONS = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr")
# What a system leaves in a folder, or on a disk, that its user sees as empty.
_SYSTEM_FILES = {
    *("desktop.ini", "thumbs.db", "$recycle.bin", "system volume information"),
    *(".ds_store", ".localized", ".trashes", ".fseventsd", ".spotlight-v100"),
    *(".directory", "lost+found"),
}


def _counts(entry: Path) -> bool:
    return not (entry.name.lower() in _SYSTEM_FILES or entry.name.startswith("._") or staging.is_staging(entry))


def check_free(folder: Path) -> None:
    with staging.writing(folder):
        if folder.exists() and (not folder.is_dir() or any(map(_counts, folder.iterdir()))):
            raise InputError(
                Text("{path} is not empty: name a new folder, or tick REPLACE to update a dossier.", path=str(folder))
            )


def _fingerprint(path: Path) -> str:
    """A GeoPackage changes when it is merely opened: it is known by its layers."""
    if path.suffix != ".gpkg":
        return checksums.of_file(path)
    with geopackage.gdal_errors():
        package = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        layers = [package.GetLayer(index) for index in range(package.GetLayerCount())] if package else []
        own = (layer for layer in layers if not geopackage.is_reserved(layer.GetName()))
        return " ".join(sorted(f"{layer.GetName()}:{layer.GetFeatureCount()}" for layer in own))


def sign(staged: Path, settings: Mapping[str, str]) -> None:
    """`settings` are in JSON, by parameter."""
    facts = {_FILE + path.name: _fingerprint(path) for path in sorted(staged.iterdir()) if _counts(path)}
    with geopackage.Transaction(staged / _PACKAGE) as transaction, geopackage.gdal_errors():
        table = transaction.package.GetLayerByName(versions.ABOUT)
        for key, value in {**facts, **{SETTING + name: text for name, text in settings.items()}}.items():
            row = ogr.Feature(table.GetLayerDefn())
            row["key"], row["value"] = key, value
            geopackage.checked(table.CreateFeature(row) == ogr.OGRERR_NONE)
        del table
        transaction.commit()


def earlier_files(folder: Path, claims: Claims) -> dict[str, str | None]:
    """Those that a dossier wrote there, with their fingerprints where it kept them. None may be an input."""
    versions.check_package(folder / _PACKAGE)
    facts = versions.facts_of(folder / _PACKAGE)
    listed: dict[str, str | None] = {key[len(_FILE) :]: v for key, v in facts.items() if key.startswith(_FILE)}
    if not facts or facts.get("kind") == "site":
        return {}
    found = {
        n: v
        for n, v in (listed or dict.fromkeys(_UNLISTED + _UNLISTED_RASTERS)).items()
        if n == Path(n).name and (folder / n).is_file()
    }
    if read := [name for name in found if claims.holds(folder / name)]:
        raise InputError(
            Text(
                "This run reads {names}, which it would replace. Make a site from that dossier first, with “New site”.",
                names=read,
            )
        )
    return found


def replace(staged: Staged, claims: Claims, public: bool, log: Log) -> None:
    """Have the earlier dossier go as the new one comes. A file that its user has since changed is kept, renamed."""
    folder, earlier = staged.path, earlier_files(staged.path, claims)
    with staging.writing(folder):
        if foreign := [p.name for p in staged.folder.iterdir() if p.name not in earlier and (folder / p.name).exists()]:
            raise InputError(
                Text("{path} holds {names}, which no dossier wrote: move them first.", path=str(folder), names=foreign)
            )
        changed = [
            name for name, known in earlier.items() if known is not None and known != _fingerprint(folder / name)
        ]
        if changed and public and versions.facts_of(folder / _PACKAGE).get("public") != "true":
            raise InputError(
                Text("{names} were changed by hand, and may not stay in a public dossier: move them.", names=changed)
            )
        for path in (folder / name for name in changed):
            names = (f"{path.stem}-{number}{path.suffix}" for number in itertools.count(1))
            kept = next(name for name in names if not (folder / name).exists())
            for suffix in (suffix for suffix in ("", "-wal") if Path(f"{path}{suffix}").exists()):
                shutil.copy2(f"{path}{suffix}", staged.folder / (kept + suffix))
            log.warn(Text("{file} was changed by hand: it is kept as {kept}.", file=path.name, kept=kept))
        staged.stale = [name + suffix for name in earlier for suffix in ("", *_COMPANIONS)]
        others = [p.name for p in folder.glob("*") if _counts(p) and p.name not in staged.stale]
    if others and public:
        log.warn(Text("The folder also holds {names}: check them before you publish it.", names=others))
