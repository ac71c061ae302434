"""Whether a layer of results still comes from its site: one of the panel's, or one of a dossier."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransformContext

from ...engine.messages.errors import InputError
from ...engine.messages.text import tr
from ..about import ROLE
from ..dossier import FILES, ownership
from ..reading import versions
from . import file, provenance, stored_settings

# A Qt property of the panel's layers. QGIS neither saves it nor gives it to a duplicate, which nothing would update.
IS_CURRENT = "effectzones_is_current"
PANEL_RESULTS = ("provisional", "outdated", "hazard", "zones")  # their roles


def check_panel_layer(layer: Any) -> None:
    """Refuse a result of the panel that is not the whole result of the site as it is."""
    is_from_panel = layer.providerType() == "memory" and layer.customProperty(ROLE) in PANEL_RESULTS
    if is_from_panel and not layer.property(IS_CURRENT):
        raise InputError(
            tr(
                "The layer “{layer}” is incomplete or out of date. Fix the errors that the panel shows, wait for the "
                "calculation to end, and use the panel's own layer.",
                layer=layer.name(),
            )
        )


def dossier_warning(path: Path) -> str:
    """For a file of a dossier whose site has been saved with changes since. Empty if that site is not found."""
    facts = versions.read_metadata(path)
    if ownership.KEY not in facts:
        facts = versions.read_metadata(path.with_name(FILES["PACKAGE"]))
        if f"file:{path.name}" not in facts:
            return ""
    site_files = _site_files(path.parent.resolve(), facts) if "stored_digest" in facts else []
    if not site_files or any(_stored_digest(site_file) == facts["stored_digest"] for site_file in site_files):
        return ""
    return tr("OUT-OF-DATE DOSSIER: its site has changed since it was made. Make it again.")


def _site_files(folder: Path, facts: dict[str, str]) -> list[Path]:
    """The dossier's site file, in its folder or one above. Failing that, its renamed copies beside the dossier."""
    for place in (folder, *folder.parents):
        for candidate in place.glob("*.gpkg"):
            if ownership.mark(candidate, folder) == facts.get(ownership.KEY):
                return [candidate]
    sites = [other for other in folder.parent.glob("*.gpkg") if versions.read_metadata(other).get("kind") == "site"]
    return [site for site in sites if provenance.origin_digest(site) == facts.get("origin_digest")]


def _stored_digest(site_file: Path) -> str | None:
    try:
        site = file.read(site_file, QgsCoordinateTransformContext())
        return provenance.stored_digest(site, stored_settings.read(site_file))
    except InputError:
        return None
