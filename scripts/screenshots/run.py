"""Makes the guides' pictures: each module of guides/ follows its guide in the QGIS program, once in each language."""

from __future__ import annotations

import argparse
import os
import shutil
import sysconfig
from pathlib import Path

from checkout import ROOT
from PIL import Image
from program import played

HERE = Path(__file__).parent
GUIDES = {path.stem.replace("_", "-"): path for path in sorted((HERE / "guides").glob("*.py"))}
_PALETTES = (128, 96, 64)  # numbers of colours, tried in turn
_AIM_BYTES = 65_000


def write_small(source: Path, target: Path) -> None:
    """Write a picture with the largest palette that keeps its file small."""
    picture = Image.open(source).convert("RGB")
    target.parent.mkdir(parents=True, exist_ok=True)
    for colours in _PALETTES:
        # An octree keeps the rare colours of thin outlines, which a median cut loses.
        picture.quantize(colours, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(target, optimize=True)
        if target.stat().st_size <= _AIM_BYTES:
            break
    print(f"{target.relative_to(ROOT)}: {picture.width} × {picture.height}, {target.stat().st_size // 1000} kB")


def follow(guide: str, language: str) -> None:
    """Follow a guide on a new profile. What it made stays in build/screenshots/, with failure.png if it failed."""
    folder = ROOT / "build" / "screenshots" / f"{guide}-{language}"
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "pictures").mkdir(parents=True)
    imports = os.pathsep.join(
        [sysconfig.get_path("purelib"), str(HERE), str(ROOT / "tests"), str(ROOT / "tests/plugin")]
    )
    played(GUIDES[guide], folder, language=language, PYTHONPATH=imports)
    for picture in sorted((folder / "pictures").glob("*.png")):
        write_small(picture, ROOT / "docs" / "images" / language / picture.name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("guides", nargs="*", help=f"all by default: {', '.join(GUIDES)}")
    parser.add_argument("--languages", nargs="+", choices=("fr", "en"), default=("fr", "en"))
    asked = parser.parse_args()
    if unknown := set(asked.guides) - set(GUIDES):
        parser.error(f"no such guide: {', '.join(sorted(unknown))}")
    for guide in asked.guides or GUIDES:
        for language in asked.languages:
            follow(guide, language)
