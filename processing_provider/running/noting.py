"""The optional calculation note of a single algorithm."""

from __future__ import annotations

from collections.abc import Callable

from ...engine.report.entries import Entry
from ..layouts import note
from . import main_thread
from .job import Job


def write_note(job: Job, entries: Callable[[], list[Entry]]) -> None:
    if job.outputs.wants("NOTE"):
        content = note.Note(job.algorithm.displayName(), entries())
        job.outputs.file(
            "NOTE", lambda path: main_thread.run(lambda log: note.write(path, content, log), job.log.step(0.97, 1))
        )
