"""Whether the libraries that the engine needs are there. The plugin installs nothing."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from ...engine.messages.text import tr


def _check_scipy(_: Any) -> None:
    import_module("scipy.optimize")
    if sys.platform == "darwin":  # it is slow to import, and is known to fail alone only in QGIS 4.0.0 for macOS
        import_module("scipy.interpolate")


# Each library is judged by what it can do, as some builds do not know their own version.
_CHECKS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "numpy ≥ 1.23": ("numpy", lambda numpy: numpy.fromiter([None], dtype=object)),
    "scipy ≥ 1.6": ("scipy", _check_scipy),
    "shapely ≥ 2.0": ("shapely", lambda shapely: shapely.dwithin(*shapely.points([(0, 0), (1, 1)]), 2)),
}


def _works(module: str, check: Callable[[Any], object]) -> bool:
    try:
        check(import_module(module))
    except Exception:  # a library that is built wrong may raise anything
        return False
    return True


def missing_libraries_message() -> str | None:
    """Installation advice if a library is missing, else None. It imports them, so do not call it at start-up."""
    if not (lacking := [name for name, check in _CHECKS.items() if not _works(*check)]):
        return None
    return tr(
        "Effect Zones needs {libraries}. Install what is missing, then restart QGIS.\n"
        "• Windows: install a QGIS made since March 2023; or, in the OSGeo4W installer, add python3-numpy, "
        "python3-scipy and python3-shapely.\n"
        "• macOS: update QGIS to its latest version, from qgis.org. If that is not enough, install Miniforge, "
        "then QGIS with its libraries: conda create -n qgis -c conda-forge qgis numpy scipy shapely. Start it with: "
        "conda run -n qgis qgis\n"
        "• Debian 13 and later: sudo apt install python3-numpy python3-scipy python3-shapely\n"
        "• Debian 12, whose shapely is too old: sudo apt install python3-scipy python3-pip python3-dev "
        "libgeos-dev gcc, "
        "then /usr/bin/python3 -m pip install --user --break-system-packages --no-binary shapely --no-deps "
        "--ignore-installed shapely==2.0.7",
        libraries=lacking,
    )
