"""Runs qgis_process in a throw-away profile, for the demo, the tests and the benchmarks."""

from __future__ import annotations

import os
import shutil
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path

from checkout import ROOT

# QGIS takes its Python from the PATH, and must find the one that it was built for: the system's, or conda's.
_PROGRAMS = Path(sys.base_prefix) / "bin"
# Debian 12's wrapper script passes an option that its program does not know.
PROGRAM = shutil.which("qgis_process.bin", path=_PROGRAMS) or "qgis_process"


def environment(home: Path, link: bool = True) -> dict[str, str]:
    """A profile in `home` with the plugin enabled. With `link`, the plugin is this checkout."""
    profile = home / "profiles" / "default"
    (profile / "python" / "plugins").mkdir(parents=True, exist_ok=True)
    (profile / "QGIS").mkdir(exist_ok=True)
    (profile / "QGIS" / "QGIS3.ini").write_text("[PythonPlugins]\neffectzones=true\nprocessing=true\n")
    if link and not (target := profile / "python" / "plugins" / "effectzones").exists():
        target.symlink_to(ROOT)
    (home / "run").mkdir(mode=0o700, exist_ok=True)
    return {
        **os.environ,
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(home),
        "PATH": f"{_PROGRAMS}:/usr/bin:/bin",
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "XDG_RUNTIME_DIR": str(home / "run"),
        "LC_ALL": "C.UTF-8",
    }


def command(algorithm: str, parameters: Mapping[str, object]) -> list[str]:
    name = algorithm if algorithm.endswith(".model3") else f"effectzones:{algorithm}"
    return [PROGRAM, "run", name, "--", *(f"{key}={value}" for key, value in parameters.items())]
