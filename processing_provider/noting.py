"""The optional calculation note of a single algorithm."""

from __future__ import annotations

from collections.abc import Callable

from ..engine.entries import Entry
from . import mainthread
from .job import Job
from .layouts import note


def write_note(job: Job, entries: Callable[[], list[Entry]]) -> None:
    if job.outputs.wants("NOTE"):
        content = note.Note(job.algorithm.displayName(), entries())
        job.outputs.file(
            "NOTE", lambda path: mainthread.run(lambda log: note.write(path, content, log), job.log.step(0.97, 1))
        )
