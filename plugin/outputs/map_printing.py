"""Prints the current map view to PDF."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from qgis.core import QgsCoordinateTransform, QgsFeatureRequest, QgsMapLayerStyle, QgsProject, QgsVectorLayer

from ...engine.geometry.projection import map_crs
from ...engine.inputs.declarations import read_setting
from ...engine.messages.log import Log
from ...engine.messages.text import short_list, tr
from ...engine.site.content import free_name
from ...engine.site.digests import fingerprint
from ...processing_provider.about import ROLE
from ...processing_provider.crs import QgisCrs, native
from ...processing_provider.layouts import background, export, items, page
from ...processing_provider.layouts.page_options import DPI, PAPER, PageOptions
from ...processing_provider.site import file, stored_settings
from ...processing_provider.writing import features, file_moves, staging
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite

_RESULTS = ("zones", "hazard")


def _page_options(site: OpenSite, digest: str | None) -> PageOptions:
    own = site.settings()
    logo, template = (
        Path(stored_settings.uri_of(own[n], site.path)) if own.get(n) else None for n in ("LOGO", "TEMPLATE")
    )
    if logo:
        items.check_image(logo)
    paper, dpi = (read_setting(spec, own.get(spec.name.upper())) for spec in (PAPER, DPI))
    title, credit, commune = (str(own.get(name) or "") for name in ("TITLE", "CREDIT", "COMMUNE"))
    return PageOptions(title, paper, credit, logo, template, dpi, commune, fingerprint=fingerprint(digest or ""))


def _remarks(updater: LiveUpdater, is_current: bool, layers: list[Any]) -> list[str]:
    """The warnings printed on a map that is out of date or incomplete."""
    if not is_current:
        return [tr("OUT-OF-DATE MAP: its zones may not be those of the site. Do not rely on it.")]
    remarks = []
    missing = [*updater.missing(), *updater.state.accidents.to_supply()]
    if missing:
        remarks.append(tr("Incomplete map: the zones of {names} are not drawn.", names=short_list(missing)))
    filtered = [layer.name() for layer in layers if layer.customProperty(ROLE) in _RESULTS and layer.subsetString()]
    if filtered:
        remarks.append(tr("Incomplete map: a filter hides part of {names}.", names=filtered))
    walls = [name for name, _ in updater.remarks.wall_errors]
    if walls:
        remarks.append(tr("These walls are not taken into account: {names}.", names=short_list(walls)))
    return remarks


def print_map(site: OpenSite, updater: LiveUpdater, is_current: bool, canvas: Any, log: Log) -> Path:
    """Print the canvas to a PDF beside the site file. The name is new, as the last map may be open in a reader."""
    stem = f"{site.path.stem}-{tr('map')}-"
    path = site.path.with_name(free_name(stem, {own.stem for own in site.path.parent.iterdir()}) + ".pdf")
    seen, middle = canvas.mapSettings().destinationCrs(), shapely.Point(canvas.center().x(), canvas.center().y())
    crs = native(map_crs(QgisCrs(seen, site.project.transformContext()), [middle]))
    extent = QgsCoordinateTransform(seen, crs, site.project).transformBoundingBox(canvas.extent())
    never_printed = ("provisional", "outdated") if is_current else ("provisional",)
    shown = [layer for layer in canvas.layers() if layer.customProperty(ROLE) not in never_printed]
    remarks = _remarks(updater, is_current, shown)
    for remark in remarks:
        log.warn(remark)
    with export.private_project() as project, staging.folder_in(path.parent, path, log) as folder:
        pairs = [
            (own.customProperty(ROLE), copy)
            for own in shown
            for copy in _printable_copies(project, site, own, crs, extent, log)
        ]
        explained = sorted((p for p in pairs if p[0] not in (None, "BACKGROUND")), key=lambda p: p[0] not in _RESULTS)
        legend = [(copy, role in _RESULTS) for role, copy in explained]
        title = tr("Hazard levels") if "hazard" in dict(pairs) else tr("Effect zones")
        if not is_current:
            title = tr("OUT OF DATE – {title}", title=title)
        sheet = page.Page(title, [copy for _, copy in pairs], legend, crs, extent, remark=" ".join(remarks))
        page_settings = _page_options(site, updater.digest)
        layout = page.build(project, sheet, page_settings)
        project.layoutManager().addLayout(layout)
        with staging.writing(path):
            export.export(layout, folder / path.name, page_settings.dpi, log)
            file_moves.rename(folder / path.name, path)
    return path


def _printable_copies(project: QgsProject, site: OpenSite, layer: Any, crs: Any, extent: Any, log: Log) -> list[Any]:
    if not isinstance(layer, QgsVectorLayer):
        return background.for_print(project, layer, crs, extent, log)
    role, style = layer.customProperty(ROLE), QgsMapLayerStyle()
    if role in file.TABLES:  # the site that the zones come from, whatever filter its layers have
        copy = features.in_memory(replace(site.table(role), schema=file.TABLES[role]), layer.name())
    elif layer.isEditable() or layer.providerType() == "memory":
        copy = layer.materialize(QgsFeatureRequest())  # a clone lacks edits, and its index
    else:
        return [project.addMapLayer(layer.clone(), False)]
    style.readFromLayer(layer)
    style.writeToLayer(copy)
    return [project.addMapLayer(copy, False)]
