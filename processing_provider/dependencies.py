"""Whether the libraries that the engine needs are there. The plugin installs nothing."""

from __future__ import annotations

import importlib
import re
from contextlib import suppress

from ..engine.text import tr

OLDEST = {"numpy": (1, 23), "scipy": (1, 6), "shapely": (2, 0)}


def _installed(name: str) -> tuple[int, ...] | None:
    with suppress(ImportError, OSError, ValueError, AttributeError):
        return tuple(map(int, re.findall(r"\d+", importlib.import_module(name).__version__)[:2]))
    return None


def advice() -> str | None:
    """What to install, if anything. It imports the libraries, so it is not for QGIS's start."""
    lacking = [
        f"{name} ≥ {major}.{minor}"
        for name, (major, minor) in OLDEST.items()
        if (_installed(name) or (0,)) < (major, minor)
    ]
    if not lacking:
        return None
    return tr(
        "Effect Zones needs {libraries}. Install what is missing, then restart QGIS.\n"
        "• Windows: install a current QGIS; or, in the OSGeo4W installer, add python3-numpy, python3-scipy and "
        "python3-shapely.\n"
        "• macOS: install a current QGIS from qgis.org, which holds them.\n"
        "• Debian 13 and later: sudo apt install python3-numpy python3-scipy python3-shapely\n"
        "• Debian 12, whose shapely is too old: sudo apt install python3-scipy python3-pip python3-dev "
        "libgeos-dev gcc, "
        "then /usr/bin/python3 -m pip install --user --break-system-packages --no-binary shapely --no-deps "
        "--ignore-installed shapely==2.0.7",
        libraries=lacking,
    )
