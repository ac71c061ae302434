"""The setbacks of a porter à connaissance as they were given, so that a site can be made from its dossier."""

from __future__ import annotations

from ...geometry.layers import Layer
from ...messages.log import Log
from ...schemas import SETBACKS
from ..section_declarations import Section, SectionLayer
from ..study_results import Study


def _compute(study: Study, log: Log) -> dict[str, Layer | None]:
    return {"given_setbacks": study.inputs.setbacks}


SECTION = Section(SETBACKS.title, [SectionLayer("given_setbacks", SETBACKS.title)], _compute, kinds=["pac"])
