"""note.pdf, report.odt and tables.xlsx, whose content is gathered once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import QgsProject

from ...engine.messages.document_blocks import Table
from ...engine.messages.log import Log
from ...engine.models.risk.dossier_kinds import TITLES
from ...engine.report import odt, points, study_note, study_report, summary, workbook_sheets, xlsx
from ...engine.report.front_matter import Identity, Revision
from ...engine.report.odt_template import Template
from ...engine.study import Study
from ..layouts import note, page, pictures
from ..layouts.export import DrawingContext
from ..layouts.page_options import PageOptions
from . import FILES, PRIVATE_FILES


@dataclass
class ReportOptions:
    """What only the editable report takes."""

    texts: Mapping[str, str] = field(default_factory=dict)  # the author's, by parameter
    template: Template | None = None
    revisions: Sequence[Revision] = ()  # from the first to this one


class Documents:
    """The text documents of a dossier. A public one has only the note."""

    def __init__(
        self, study: Study, page_settings: PageOptions, checksums: Table, report: ReportOptions, log: Log
    ) -> None:
        self._study, self._checksums, self._template = study, checksums, report.template
        self._lines = summary.summary_rows(study.entries, study.layers, log)
        self._note = study_note.gather(study, page_settings.title, self._lines, checksums)
        self._note.fingerprint, self._note.revision = page_settings.fingerprint, page_settings.revision
        self._report: odt.Document | None = None
        self._checks: odt.Document | None = None
        if not study.public:
            made = page.made_by_line(page_settings.fingerprint, page_settings.revision)
            self._checks = points.document(points.study_review(study), page_settings.title, made)
            identity = Identity(
                page_settings.title,
                str(TITLES[study.kind]),
                page.today(),
                page.made_by_line(page_settings.fingerprint),
                page_settings.commune,
                page_settings.notice,
                report.texts,
                report.revisions,
            )
            self._report = study_report.gather(study, identity, self._lines, checksums, report.template, log.step(1, 1))

    def write_tables(self, folder: Path, log: Log) -> None:
        if not self._study.public:
            sheets = workbook_sheets.gather(self._study, self._note, self._lines, self._checksums)
            xlsx.write(folder / PRIVATE_FILES["TABLES"], sheets, log)

    def write_note(self, folder: Path, log: Log) -> None:
        """Write note.pdf. Call it on the main thread."""
        note.write(folder / FILES["NOTE"], self._note, log)

    def write_report(self, folder: Path, project: QgsProject, log: Log, drawing: DrawingContext = nullcontext) -> None:
        """Write checks.odt and report.odt. Call it on the main thread, once the project holds its layouts."""
        if self._checks is not None:
            odt.write(folder / PRIVATE_FILES["CHECKS"], self._checks, log.step(0, 0))
        if self._report is not None:
            report = study_report.with_maps(self._report, pictures.of_maps(project, log.step(0, 0.6), drawing))
            odt.write(folder / PRIVATE_FILES["REPORT"], report, log.step(0.6, 1), self._template, pictures.of_drawing)
