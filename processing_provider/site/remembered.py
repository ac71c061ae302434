"""The parameters that a site file gives to `study`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer

from ...engine.messages.faults import InputError
from ...engine.messages.text import tr
from .. import compat
from ..running import studying
from ..running.algorithm import Algorithm
from ..writing.claims import identity, source_of
from . import choices, file


def remembered(path: Path, algorithm: Algorithm, parameters: dict[str, Any], context: Any) -> dict[str, Any]:
    """Those that the run leaves empty or at their default: a dialog gives them all, chosen or not."""
    file.check(path)
    for layer in context.project().mapLayers().values() if context.project() else ():
        is_edited = isinstance(layer, QgsVectorLayer) and layer.isModified()
        if is_edited and (own := source_of(layer)[0]) and identity(own) == identity(path):
            raise InputError(tr("{file} has edits that are not saved: save the site first.", file=path.name))
    settings, found = choices.read(path), {}
    for definition in studying.settings_of(algorithm):
        name, default = definition.name(), compat.plain([definition.defaultValue()])[0]
        given = compat.plain([parameters.get(name)])[0]
        is_chosen = given is not None and not (isinstance(given, (str, int, float)) and given in ("", default))
        if settings.get(name) is not None and not is_chosen:
            found[name] = choices.as_parameter(settings[name], path)
    return found
