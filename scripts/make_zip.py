"""Builds the plugin's zip from an allow-list: python make_zip.py FOLDER."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

import make_manual
from checkout import ROOT

# api.py and scripting/ stay out: they use pyproj, which can crash QGIS. They come with pip.
SHIPPED = (
    "__init__.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    "engine/**/*.py",
    "engine/models/source_terms/*.json",
    "engine/models/substances/*.json",
    "engine/report/page/*.*",
    "plugin/**/*.py",
    "processing_provider/**/*.py",
    "i18n/*.json",
    "icons/*.svg",
    "examples/*.*",
    "examples/*/*.*",
)


def build(folder: Path, with_manual: bool = False) -> Path:
    """The zip. Most tests do without the manual, which is slow to build and needs Sphinx."""
    files = {file for pattern in SHIPPED for file in ROOT.glob(pattern)}
    if with_manual:
        files.update(make_manual.build().rglob("*.*"))
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"effectzones-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for file in sorted(files):
            entry = zipfile.ZipInfo(
                f"effectzones/{file.relative_to(ROOT).as_posix()}"
            )  # undated: the same tree, the same zip
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1]), with_manual=True))
