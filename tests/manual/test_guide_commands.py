"""Runs the `sh` and `python` blocks of each guide, in order, in a folder that holds a copy of the examples.

A Python block that imports `processing` runs inside QGIS. What must not run is fenced as `bat` or `text`.
The French twins have the same blocks, which test_sources.py checks.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap

import headless
import pytest
from harness import EXAMPLES, ROOT
from make_manual import DOCS

PAGES = [DOCS / "getting-started.md", *sorted(DOCS.glob("guides/*.md"))]
BLOCKS = {page.stem: re.findall(r"(?ms)^ *```(sh|python)\n(.*?)^ *```", page.read_text("utf-8")) for page in PAGES}


def command(kind, code):
    if kind == "sh":
        return ["bash", "-e", "-o", "pipefail", "-c", code]
    start = "start_qgis" if re.search(r"import processing\b", code) else "load_package"
    return [sys.executable, "-c", f"import checkout; checkout.{start}()\n{code}"]


def test_the_guides_have_commands():
    assert any(BLOCKS.values())


@pytest.mark.parametrize("guide", [guide for guide, blocks in BLOCKS.items() if blocks])
def test_the_commands_of_a_guide(tmp_path, guide):
    environment, work, programs = headless.environment(tmp_path / "home"), tmp_path / "work", tmp_path / "bin"
    shutil.copytree(EXAMPLES, work / "examples")
    programs.mkdir()
    (programs / "qgis_process").symlink_to(shutil.which(headless.PROGRAM, path=environment["PATH"]))
    environment["PATH"] = f"{programs}:{environment['PATH']}"
    for kind, code in BLOCKS[guide]:
        own = {"PYTHONPATH": os.pathsep.join([str(ROOT / "scripts"), *sys.path])} if kind == "python" else {}
        done = subprocess.run(
            command(kind, textwrap.dedent(code)), cwd=work, env=environment | own, capture_output=True, text=True
        )
        assert done.returncode == 0, code + done.stdout + done.stderr
