"""A dossier that is made again after an edit; and the report of a study that is already computed and mapped."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path
from unittest import mock

import scenes
from effectzones.engine.messages.log import Log
from effectzones.processing_provider.dossier import folder
from effectzones.processing_provider.dossier.documents import Documents
from qgis.core import QgsProcessingFeedback, QgsProject


def report(count: int, fires: int) -> scenes.Work:
    study = scenes.study(count, fires)
    with mock.patch.object(folder, "Documents", wraps=Documents) as made:
        dossier = Path(study(None, **({} if scenes.CADASTRE.exists() else {"PARCELS": None})))  # type: ignore
    project = QgsProject()
    project.read(str(dossier / "study.qgz"))

    def work(feedback: QgsProcessingFeedback) -> None:
        log = Log(is_cancelled=feedback.isCanceled)
        documents = Documents(*made.call_args.args[:-1], log)
        documents.write_tables(Path(), log)
        documents.write_report(Path(), project, log)

    return work


def of_a_site(edit: str = "") -> scenes.Work:
    """The dossier of the scene `study`, from a site file. Given an SQL statement, its update after that edit."""
    inputs = {name: value for name, value in scenes.study(200, 20).keywords.items() if name != "to"}  # type: ignore
    site_file = scenes.run("sitefile", None, "site-file.gpkg", **inputs)
    work = partial(scenes.run, "study", to="dossier", SITE_FILE=site_file, REPLACE=True)
    if edit:
        work(None)
        with closing(sqlite3.connect(site_file)) as package, package:
            if package.execute(edit).rowcount != 1:
                raise RuntimeError(f"This edit did not change one row: {edit}")
    return work


_NEW_MASS = "UPDATE phenomena SET mass_kg = '500' WHERE id = 'PhD21'"
SCENES = {
    "study-site": ("The first dossier of that study's site file", None, None, of_a_site),
    "study-again": ("Its update, after one new mass", None, None, partial(of_a_site, _NEW_MASS)),
    "report": ("The report, with its maps, and the workbook: 200 phenomena", 5, None, partial(report, 200, 20)),
}
