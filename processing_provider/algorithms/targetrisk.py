"""The risk to targets."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProviderRegistry

from ...engine import schemas
from ...engine.messages.text import sentence, tr
from ...engine.models.risk import targetrisk
from ..running import parameters
from ..running.algorithm import TABLE, Algorithm, explained

if TYPE_CHECKING:
    from ...engine.reading.tables.rose import RoseTable
    from ..running.job import Job

_SOURCE_INPUTS = tuple(dict.fromkeys((*targetrisk.SOURCE_INPUTS, *targetrisk.MODEL.inputs)))


def _wind_rose(job: Job) -> RoseTable | None:
    """The file behind the layer, whose titles, separators and accents QGIS may have misread; else the layer."""
    from ...engine.reading.tables.rose import SUFFIXES, RoseFile

    layer, given = job.map_layer("WIND_ROSE"), job.parameters.get("WIND_ROSE")
    is_selection = isinstance(given, QgsProcessingFeatureSourceDefinition) and given.selectedFeaturesOnly
    if layer is not None and not (is_selection or layer.subsetString() or layer.isModified()):
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        if (path := Path(parts.get("path") or "")).suffix.lower() in SUFFIXES and path.is_file():
            job.files["WIND_ROSE"] = path
            return RoseFile(path, parts.get("layerName") or None)
    return job.optional("WIND_ROSE")


class TargetRisk(Algorithm):
    key, section = "targetrisk", "targets"
    title, summary = targetrisk.MODEL.title, targetrisk.MODEL.help

    def paragraphs(self) -> list[object]:
        return [self.summary, sentence(targetrisk.CAUTION), *explained(targetrisk.MODEL.methods)]

    def declare(self) -> None:
        parameters.add_sources(self)
        self.add_layer("TARGETS", tr("Targets"), tr("In any CRS."))
        self.add_layer(
            "WIND_ROSE",
            tr("Wind rose"),
            tr(
                "A table with a direction, where the wind comes from, and a frequency. "
                "Without it, the wind always blows towards the target."
            ),
            True,
            TABLE,
        )
        self.add_inputs(targetrisk.TARGET_INPUTS, "TARGETS")
        self.add_inputs(_SOURCE_INPUTS, "INPUT")
        self.add_result("OUTPUT", schemas.TARGET_RISK)
        self.add_result("DETAIL", schemas.TARGET_DETAIL)
        self.add_result("STRETCHES", schemas.STRETCHES)
        self.add_note()

    def execute(self, job: Job) -> None:
        from ...engine.targets.target_risk import target_risk
        from ..running.noting import write_note

        risk = target_risk(
            job.phenomena(_SOURCE_INPUTS),
            job.layer("TARGETS", targetrisk.TARGET_INPUTS),
            _wind_rose(job),
            job.log.step(0.05, 0.6),
            job.outputs.wants("DETAIL"),
        )
        job.outputs.layer("OUTPUT", risk.targets, job.log.step(0.6, 0.62))
        job.outputs.layer("STRETCHES", risk.stretches, job.log.step(0.62, 0.7))
        job.outputs.layer("DETAIL", risk.detail, job.log.step(0.7, 0.97))
        write_note(job, lambda: risk.entries)
