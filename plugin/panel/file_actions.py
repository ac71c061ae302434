"""Opening, making and closing the panel's site."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from qgis.core import Qgis, QgsCoordinateTransform, QgsProject, QgsRectangle, QgsReferencedRectangle
from qgis.PyQt.QtCore import QObject, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from ...engine.geometry.projection import map_crs
from ...engine.geometry.type_aliases import Geometry
from ...engine.messages.log import Log
from ...engine.messages.text import current_language, tr
from ...engine.site.live_zones import all_zones
from ...engine.site.table_update import compare_with_table
from ...processing_provider import about
from ...processing_provider.about import ROLE
from ...processing_provider.crs import native
from ...processing_provider.reading.cadastre import kind_of, read_cadastre
from ...processing_provider.site import file, stored_settings
from ...processing_provider.writing.file_claims import source_of
from .. import banners
from ..site import new_sites, save_as
from ..site.freshness import Freshness
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from ..site.result_layers import CONTEXT, ResultLayers
from .phenomenon_editor import Selection
from .table_preview_dialog import ask_for_table
from .table_update_dialog import TableUpdateDialog

_MIN_VIEW_M = 250


def _shape_of(site: OpenSite, selection: Selection) -> Geometry:
    """The place of what is selected; None for an event or an accident."""
    name, place = selection
    if name not in file.TABLES:
        return None
    table = site.table(name)
    if "source" in table.columns:
        return site.site().place(table.rows[place]["source"])
    return table.geometries[place] if table.geometries else None


def _zones_of(site: OpenSite, updater: LiveUpdater, selection: Selection) -> list[Geometry]:
    """The zones of the selected accident, or those of all the accidents of the selected item of equipment."""
    kind, key = selection
    if kind == "equipment":
        item = site.table(kind).rows[key]["id"]
        ids = [name for name, own in updater.state.accidents.accidents.items() if own.parent == item]
    elif kind == "accident":
        ids = [key]
    else:
        return []
    results = {name: updater.results[name] for name in ids if name in updater.results}
    return list(all_zones(updater.state, results).geometries)


class SitePanel(Protocol):
    """What its parts need of the panel, which is also the parent of their dialogs."""

    iface: Any
    site: OpenSite | None
    result_layers: ResultLayers
    updater: LiveUpdater
    freshness: Freshness
    log: Log

    @property
    def opened(self) -> OpenSite: ...

    def attach(self, path: Path) -> None: ...

    def detach(self) -> None: ...

    def show(self) -> None: ...

    def refresh(self) -> None: ...

    def after_update(self, callback: Callable[[], object]) -> Callable[[], None]: ...

    def showing_errors(self, act: Callable[..., object], *arguments: object) -> None: ...


class FileActions(QObject):
    """What the Site menu and the file buttons of the panel do."""

    def __init__(self, panel: SitePanel) -> None:
        super().__init__(panel)
        self._panel, self._canvas, self._project = panel, panel.iface.mapCanvas(), QgsProject.instance()
        panel.iface.projectRead.connect(self.adopt)

    def disconnect_project(self) -> None:
        self._panel.iface.projectRead.disconnect(self.adopt)

    def adopt(self) -> None:
        """Open the site whose layers are already in the project, if any."""
        own = [layer for layer in self._project.mapLayers().values() if layer.customProperty(ROLE) in file.TABLES]
        if self._panel.site is None and own and (path := source_of(own[0])[0]):
            self._panel.showing_errors(self._panel.attach, path)
            self._panel.show()

    def on_site_lost(self) -> None:
        """Detach the site and remove its zones, as one of its layers has left the project."""
        shown = self._panel.result_layers
        self._panel.detach()
        QTimer.singleShot(0, shown.remove_results)

    def close(self) -> bool:
        """Close the site, asking to save its changes. Returns False if the user cancels."""
        if (site := self._panel.site) is None:
            return True
        if site.is_modified:
            kinds = QMessageBox.StandardButton
            question = tr("Save the changes to {file}?", file=site.path.name)
            answer = QMessageBox.question(
                self._panel, tr("Effect Zones"), question, kinds.Save | kinds.Discard | kinds.Cancel
            )
            if answer == kinds.Save:
                site.save()
            elif answer != kinds.Discard:
                return False
        self._panel.detach()
        site.close()
        return True

    def open(self, path: Path, zooms: bool = True) -> None:
        file.read(path, self._project.transformContext())  # an invalid file leaves the open site as it is
        self.adopt()
        if not self.close():
            return
        was_empty = not self._project.mapLayers()
        self._panel.attach(path)
        self._panel.show()
        shown_in = self._project.crs()
        if was_empty or shown_in.isGeographic() or not shown_in.isValid():  # degrees would flatten every circle
            self._project.setCrs(self._panel.opened.crs)
        if zooms:  # after QGIS's own zoom on a project's first layer
            QTimer.singleShot(0, self.zoom)

    def zoom(self, selection: Selection | None = None) -> None:
        if (site := self._panel.site) is None:
            return
        layers = [site.layers[name] for name in (*file.SOURCES, "site")]
        boxes = [(layer.crs(), own.geometry().boundingBox()) for layer in layers for own in layer.getFeatures()]
        if selection:
            shapes = [_shape_of(site, selection), *_zones_of(site, self._panel.updater, selection)]
            boxes = [(site.crs, QgsRectangle(*shape.bounds)) for shape in shapes if shape]
        elif not boxes and (parcels := self._panel.result_layers.layers.get("PARCELS")):
            boxes = [(parcels.crs(), parcels.extent())]
        crs = self._canvas.mapSettings().destinationCrs()
        seen = [QgsCoordinateTransform(own, crs, self._project).transformBoundingBox(box) for own, box in boxes]
        if seen:
            xs, ys = zip(
                *((x, y) for b in seen for x, y in ((b.xMinimum(), b.yMinimum()), (b.xMaximum(), b.yMaximum())))
            )
            margin = _MIN_VIEW_M / 2 / (111_000 if crs.isGeographic() else 1)
            self._canvas.setExtent(QgsRectangle(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin))
            self._canvas.refresh()

    def ensure_site(self) -> OpenSite | None:
        """The open site, after creating one if needed."""
        self.adopt()
        if self._panel.site is None:
            self.new()
        return self._panel.site

    def _open_new(self, path: Path, zooms: bool = True) -> None:
        self.open(path, zooms)
        text = tr("The site is kept in {path}.", path=str(path))
        banners.show(self._panel.iface, text, Qgis.MessageLevel.Info, seconds=6)

    def new(self) -> None:
        """Start an empty site, in the same view, and with the cadastre and the background of the one that closes."""
        earlier = self._panel.site
        settings = earlier.settings() if earlier else {}
        has_map = bool(self._canvas.layers())  # closing a site may leave no layer
        if not self.close():
            return
        path = new_sites.create_empty(self._canvas, has_map)
        view = QgsReferencedRectangle(self._canvas.extent(), self._canvas.mapSettings().destinationCrs())
        self._open_new(path, zooms=False)
        if earlier:
            # A layer that was copied into the earlier site's file stays there.
            linked = [role for role in CONTEXT if settings.get(role) and "table" not in settings[role]]
            self._panel.opened.remember(
                {role: stored_settings.moved(settings[role], earlier.path, path) for role in linked}
            )
            self._panel.result_layers.add_context_layers(self._panel.log)
        QTimer.singleShot(0, lambda: self._canvas.setReferencedExtent(view))

    def example(self) -> None:
        if self.close():
            self._open_new(new_sites.create_example())

    def equipment_example(self) -> None:
        if self.close():
            self._open_new(new_sites.create_equipment_example())

    def practice_site(self) -> None:
        if self.close():
            self._open_new(new_sites.create_practice_site())

    def from_table(self) -> None:
        from qgis import processing

        table = ask_for_table(self._folder(), {}, self._panel)
        if table is None:
            return
        path, choices = table
        parameters = {
            "TABLE": str(path),
            **choices,
            "LANGUAGE": current_language(),
            "OUTPUT": str(new_sites.new_path()),
        }
        dialog = processing.createAlgorithmDialog(f"{about.PROVIDER_ID}:sitefile", parameters)
        dialog.algorithmFinished.connect(self._open_result)
        dialog.show()
        self.dialog = dialog

    def _open_result(self, succeeded: bool, results: dict[str, Any]) -> None:
        if succeeded and results:
            self._panel.showing_errors(self.open, Path(results["OUTPUT"]))

    def _folder(self) -> str:
        return str(self._panel.site.path.parent) if self._panel.site else self._project.homePath()

    def _ask_for_file(self, title: str, patterns: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(
            self._panel, title, self._folder(), f"{patterns};;{tr('All files')} (*.*)"
        )
        return Path(name) if name else None

    def from_dossier(self) -> None:
        if (
            path := self._ask_for_file(tr("The study.gpkg of an earlier dossier"), "study.gpkg (*.gpkg)")
        ) and self.close():
            self._open_new(
                new_sites.create(DOSSIER=str(path), OUTPUT=str(new_sites.new_path(folder=path.parent.parent)))
            )

    def choose(self) -> None:
        if path := self._ask_for_file(tr("Open a site"), "GeoPackage (*.gpkg)"):
            self.open(path)

    def save_as(self) -> None:
        site = self._panel.opened
        name, _ = QFileDialog.getSaveFileName(
            self._panel,
            tr("Save the site as…"),
            str(site.path),
            "GeoPackage (*.gpkg)",
            "",
            QFileDialog.Option.DontConfirmOverwrite,
        )
        if name:
            self.move_to_copy(Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg"))

    def move_to_copy(self, path: Path) -> None:
        site = self._panel.opened
        save_as.write_copy(site, path, self._panel.log)
        self._panel.detach()
        site.close()
        self.open(path, zooms=False)

    def choose_cadastre(self) -> None:
        patterns = f"{tr('Cadastre')} (*.json *.geojson *.gz *.zip *.bz2 *.thf *.THF *.shp *.gpkg)"
        if not (path := self._ask_for_file(tr("The cadastre, as it was downloaded"), patterns)):
            return
        if self._panel.site is None:
            found = read_cadastre(path, self._project.transformContext())
            layer = next(own for own in (found.parcels, found.buildings) if own is not None)
            self._open_new(new_sites.create(CRS=native(map_crs(layer.crs, layer.geometries))), zooms=False)
        site = self._panel.opened
        is_buildings = kind_of(path.name.partition(".")[0]) == "buildings"
        site.remember({"BUILDINGS" if is_buildings else "PARCELS": stored_settings.of_path(path, site.path)})
        self._panel.result_layers.add_context_layers(self._panel.log)
        QTimer.singleShot(0, self.zoom)

    def import_corrected_table(self) -> None:
        site, warnings = self._panel.opened, list[str]()
        table = ask_for_table(self._folder(), site.settings(), self._panel)
        if table is None:
            return
        path, choices = table
        log = Log(on_warning=warnings.append)
        update = compare_with_table(site.site(), path, log, choices["SHEET"], choices["COLUMNS"])
        site.remember(choices)
        TableUpdateDialog(site, update, warnings, self._panel).exec()
