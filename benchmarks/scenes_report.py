"""The report and the workbook of a study that is already computed and mapped."""

from __future__ import annotations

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


SCENES = {
    "report": ("The report, with its maps, and the workbook: 200 phenomena", 5, None, partial(report, 200, 20)),
}
