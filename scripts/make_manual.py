"""Builds the manual, a site in each language that works from the disk: python make_manual.py.

It goes to manual/en and manual/fr, where the plugin's Help buttons look. Nothing is done if it is up to date.
"""

from __future__ import annotations

import fcntl
import hashlib
import re
import runpy
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from checkout import ROOT

DOCS, MANUAL, WORK = ROOT / "docs", ROOT / "manual", ROOT / "build" / "manual"
THEME = ROOT / "scripts" / "manual_theme"
SOURCES = {"en": DOCS, "fr": DOCS / "fr"}
_TOPICS = ROOT / "plugin" / "help_topics.py"
# Sphinx is in .venv, whichever Python asks for the manual. -E: conda's variables are not meant for it.
_SPHINX = (ROOT / ".venv" / "bin" / "python", "-E", "-m", "sphinx", "--quiet")


def headings(page: Path) -> list[tuple[int, str]]:
    """The level of each heading of a Markdown page, and its anchor as GitHub makes it."""
    text = re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))
    found, seen = [], Counter[str]()
    for marks, title in re.findall(r"(?m)^(#+) +(.*)", text):
        anchor = re.sub(r"[^\w\- ]", "", title.strip().lower()).replace(" ", "-")
        found.append((len(marks), f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor))
        seen[anchor] += 1
    return found


def _write_forwarding_pages(code: str) -> None:
    """A page for each Help topic. A heading is found by its rank, which is the same in both languages."""
    (MANUAL / code / "help").mkdir()
    for topic in runpy.run_path(str(_TOPICS))["Topic"]:
        target = f"../{topic.page}.html"
        try:
            sections = re.findall(r'<section id="([^"]+)"', (MANUAL / code / f"{topic.page}.html").read_text("utf-8"))
            if topic.anchor:
                anchors = [anchor for _, anchor in headings(DOCS / f"{topic.page}.md")]
                target += f"#{sections[anchors.index(topic.anchor)]}"
        except (FileNotFoundError, ValueError, IndexError):
            with (WORK / f"{code}.log").open("a", encoding="utf-8") as log:
                log.write(f"{_TOPICS}: the manual in {code} has no {topic.value}\n")
            continue
        (MANUAL / code / f"{topic.forwarding_page}.html").write_text(
            f'<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" content="0; url={target}">'
            f'<a href="{target}">{topic.page}</a>\n',
            encoding="utf-8",
        )


def _digest() -> str:
    files = [*DOCS.rglob("*.*"), *THEME.rglob("*.*"), Path(__file__), _TOPICS]
    files += [ROOT / "metadata.txt", ROOT / "requirements-dev.txt", ROOT / "icons" / "effectzones.svg"]
    digest = hashlib.sha256()
    for file in sorted(file for file in files if "__pycache__" not in file.parts):
        digest.update(file.relative_to(ROOT).as_posix().encode() + file.read_bytes())
    return digest.hexdigest()


def _run_sphinx() -> None:
    """Both languages at once, from nothing, so that no page outlives its source."""
    shutil.rmtree(MANUAL, ignore_errors=True)
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir()
    runs = []
    for code, source in SOURCES.items():
        options = ["--conf-dir", THEME, "--doctree-dir", WORK / code, "--warning-file", WORK / f"{code}.log"]
        runs.append(subprocess.Popen([*_SPHINX, *options, "--tag", code, source, MANUAL / code]))
    statuses = [run.wait() for run in runs]
    if any(statuses):
        raise RuntimeError("Sphinx could not build the manual. `make setup` installs it.")
    for unused in ("*/.buildinfo", "*/objects.inv", "*/_static/**/*.map"):
        for file in MANUAL.glob(unused):
            file.unlink()


def build() -> Path:
    """The manual's folder, built again if a source has changed."""
    WORK.parent.mkdir(exist_ok=True)
    stamp = WORK / "stamp"
    with WORK.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run side by side
        digest = _digest()
        if not (MANUAL.exists() and stamp.exists() and stamp.read_text() == digest):
            _run_sphinx()
            for code in SOURCES:
                _write_forwarding_pages(code)
            stamp.write_text(digest)
    return MANUAL


def warnings() -> list[str]:
    """What Sphinx found wrong in the last build: a broken link, a page that no list leads to."""
    return [line for code in SOURCES for line in (WORK / f"{code}.log").read_text(encoding="utf-8").splitlines()]


if __name__ == "__main__":
    build()
    print(*(MANUAL / code / "index.html" for code in SOURCES), sep="\n")
    sys.exit(f"{len(warnings())} warnings, listed in {WORK}/*.log" if warnings() else 0)
