"""The layers that show a site's results and surroundings. None is saved: they are made again when it opens."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt import sip

from ...engine import schemas
from ...engine.geometry.layers import Field, Layer, Schema
from ...engine.geometry.type_aliases import Geometry
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import Text, tr
from ...engine.site.live_zones import PhenomenonResult, all_zones
from ...processing_provider.about import ROLE
from ...processing_provider.reading.cadastre import read_cadastre
from ...processing_provider.reading.layers import read_layer
from ...processing_provider.site import file, stored_settings
from ...processing_provider.site.outdated_layers import IS_CURRENT, PANEL_RESULTS
from ...processing_provider.styles import style_layer
from ...processing_provider.styles.site_plan import style_outdated, style_provisional, style_table
from ...processing_provider.writing import features
from .live_updater import LiveUpdater
from .open_site import OpenSite

_OF_WAREHOUSES, CONTEXT = ("fire_walls", "cells"), ("BUILDINGS", "PARCELS", "BACKGROUND")
_ORDER = (*_OF_WAREHOUSES, *PANEL_RESULTS, *CONTEXT)
_CELLS = Schema("cells", Text("Cells"), "MultiPolygon", (Field("id"),))
_PROVISIONAL = Schema("provisional", Text("Provisional outlines"), "MultiPolygon", (Field("phenomenon"),))
_FIRE_WALLS = Schema("fire_walls", Text("Fire walls"), "MultiLineString", (Field("height", float),))


class ResultLayers:
    """The project's layers of zones, hazard levels, cadastre and background for the open site."""

    def __init__(self, site: OpenSite) -> None:
        self._site, self.layers = site, dict[str, Any]()
        self._results: dict[str, PhenomenonResult] = {}
        self._classes: set[tuple[str, str]] = set()
        self._levels: Layer | None = None
        self._outlines: dict[str, Geometry] = {}
        self._warehouses: dict[str, Layer] = {}  # what the layers of cells and fire walls show
        self._context: dict[str, Any] = {}
        site.invalidated.connect(self._mark)
        earlier = site.project.mapLayers()
        site.project.removeMapLayers([key for key, layer in earlier.items() if layer.customProperty(ROLE) in _ORDER])

    def _has(self, role: str) -> bool:
        return role in self.layers and not sip.isdeleted(self.layers[role])

    def _replace_layer(self, role: str, layer: Any) -> None:
        project, group = self._site.project, self._site.group
        if self._has(role):
            project.removeMapLayer(self.layers[role].id())
        self.layers.pop(role, None)
        if layer is None:
            return
        layer.setCustomProperty(ROLE, role)
        layer.setCustomProperty("skipMemoryLayersCheck", 1)
        if isinstance(layer, QgsVectorLayer):
            layer.setReadOnly(True)
        above = (*file.TABLES, *_ORDER[: _ORDER.index(role)])
        place = sum(node.layer().customProperty(ROLE) in above for node in group.findLayers() if node.layer())
        self.layers[role] = project.addMapLayer(layer, False)
        group.insertLayer(min(place, len(group.children())), layer).setExpanded(role in ("zones", "hazard"))

    def follow(self, updater: LiveUpdater) -> None:
        """Show the updater's results. Zones that are out of date move to a grey layer."""
        crs = updater.state.site.crs
        if not (self._has("zones") and self._has("outdated")):
            self._replace_layer("zones", features.in_memory(schemas.ZONES.layer([], [], crs), tr("Effect zones")))
            self._replace_layer("outdated", features.in_memory(schemas.ZONES.layer([], [], crs), tr("Being computed")))
            style_outdated(self.layers["outdated"])
            self._results, self._classes = {}, {("", "")}
        zones, grey = self.layers["zones"], self.layers["outdated"]
        gone = {name: own for name, own in self._results.items() if updater.results.get(name) is not own}
        new = {name: own for name, own in updater.results.items() if self._results.get(name) is not own}
        is_blocked = updater.digest is None
        waiting = set(updater.state.ids) - set(updater.results) if updater.is_busy or is_blocked else set()
        grey.setName(tr("Out of date") if is_blocked else tr("Being computed"))
        if gone:
            _filter_features(zones, lambda name: name not in gone)
        _filter_features(grey, waiting.__contains__)
        for layer, results in ((zones, new), (grey, {name: own for name, own in gone.items() if name in waiting})):
            if results:
                features.fill(layer.dataProvider(), all_zones(updater.state, results), Log())
                layer.updateExtents()
                layer.triggerRepaint()
        self._results = dict(updater.results)
        whole = all_zones(updater.state, self._results)
        # The legend grows at once, and shrinks only when nothing is awaited.
        classes = {(row["effect"], row["zone"]) for row in whole.rows}
        if not classes <= self._classes or (classes != self._classes and not waiting):
            self._classes = classes
            style_layer(zones, whole)
        self._follow_outlines(updater)
        self._follow_levels(updater.levels)
        self._follow_warehouses(updater)
        self._mark(not is_blocked and updater.digest == self._site.digest() and not updater.missing())

    def _mark(self, is_current: bool = False) -> None:
        """Tell the algorithms and the map tool whether they may use the zones and the levels."""
        for role in filter(self._has, ("zones", "hazard")):
            self.layers[role].setProperty(IS_CURRENT, is_current)

    def remove_results(self) -> None:
        roles = (*_OF_WAREHOUSES, *PANEL_RESULTS)
        self._site.project.removeMapLayers([self.layers[role].id() for role in roles if self._has(role)])

    def _follow_outlines(self, updater: LiveUpdater) -> None:
        """Their layer comes with the first of them. It lacks the columns of zones, so nothing takes it for those."""
        if updater.outlines == self._outlines:
            return
        self._outlines = dict(updater.outlines)
        rows = [{"phenomenon": name} for name in self._outlines]
        outlines = _PROVISIONAL.layer(rows, list(self._outlines.values()), updater.state.site.crs)
        if self._has("provisional"):
            layer = self.layers["provisional"]
            layer.dataProvider().truncate()
            features.fill(layer.dataProvider(), outlines, Log())
            layer.updateExtents()
            layer.triggerRepaint()
        elif rows:
            layer = features.in_memory(outlines, str(_PROVISIONAL.title))
            style_provisional(layer)
            self._replace_layer("provisional", layer)

    def _follow_warehouses(self, updater: LiveUpdater) -> None:
        designs, crs = updater.state.accidents.warehouses.designs, updater.state.site.crs
        cells = [cell for design in designs for cell in design.cells.items()]
        walls = [wall for design in designs for wall in design.walls if wall.height_m]
        for layer in (
            _CELLS.layer([{"id": key} for key, _ in cells], [shape for _, shape in cells], crs),
            _FIRE_WALLS.layer([{"height": wall.height_m} for wall in walls], [wall.line for wall in walls], crs),
        ):
            earlier = self._warehouses.get(layer.name) or Layer("", [], [])
            if (layer.rows, layer.geometries) == (earlier.rows, earlier.geometries):
                continue
            self._warehouses[layer.name] = layer
            shown = features.in_memory(layer, str(layer.schema and layer.schema.title)) if layer.rows else None
            if shown is not None:
                style_table(shown, layer.name)
            self._replace_layer(layer.name, shown)

    def _follow_levels(self, levels: Layer | None) -> None:
        if levels is self._levels:
            return
        self._levels, layer = levels, None if levels is None else features.in_memory(levels, tr("Hazard levels"))
        if levels is not None:
            style_layer(layer, levels)
        self._replace_layer("hazard", layer)
        if node := self._site.project.layerTreeRoot().findLayer(self.layers["zones"].id()):
            node.setItemVisibilityChecked(not levels)

    def add_context_layers(self, log: Log) -> None:
        """The cadastre and the background that the site remembers, unless the project has them already."""
        settings = self._site.settings()
        wanted = {role: settings.get(role) or None for role in CONTEXT}
        if wanted == self._context or not (any(wanted.values()) or self._context):
            return
        self._context, found = wanted, dict[str, Any]()
        for role in ("PARCELS", "BUILDINGS", "BACKGROUND"):
            try:
                found.update(self._load_context(role, record, log) if (record := wanted[role]) else {})
            except InputError as error:
                log.warn(str(error))
        for role in wanted:
            self._replace_layer(role, found.get(role))

    def _load_context(self, role: str, record: dict[str, str], log: Log) -> dict[str, Any]:
        project, path = self._site.project, self._site.path
        uri = stored_settings.uri_of(record, path)
        if any(layer.source() == uri and not layer.customProperty(ROLE) for layer in project.mapLayers().values()):
            return {}
        if role == "BACKGROUND":
            return {role: stored_settings.layer_of(record, path)}
        if "path" in record and "provider" not in record:
            cadastre = read_cadastre(
                stored_settings.path_of(record, path), project.transformContext(), log, role.lower()
            )
            parts = {"BUILDINGS": cadastre.buildings, **({"PARCELS": cadastre.parcels} if role == "PARCELS" else {})}
        else:
            parts = {role: read_layer(stored_settings.layer_of(record, path), role, project.transformContext(), Log())}
        return {own: _styled_layer(own, layer) for own, layer in parts.items() if layer}


def _styled_layer(role: str, layer: Layer) -> QgsVectorLayer:
    shown = features.in_memory(layer, tr("Parcels") if role == "PARCELS" else tr("Buildings"))
    shown.dataProvider().createSpatialIndex()
    style_layer(shown, layer, role.lower())
    return shown


def _filter_features(layer: QgsVectorLayer, is_kept: Any) -> None:
    request = QgsFeatureRequest().setSubsetOfAttributes(["phenomenon"], layer.fields())
    request.setFlags(request.flags() | QgsFeatureRequest.Flag.NoGeometry)
    provider, subset = layer.dataProvider(), layer.subsetString()
    if subset:  # an old zone that the user's filter hides would come back without it
        provider.setSubsetString("")
    dropped = [feature.id() for feature in provider.getFeatures(request) if not is_kept(feature["phenomenon"])]
    if subset:
        provider.setSubsetString(subset)
    if dropped:
        provider.deleteFeatures(dropped)
        layer.triggerRepaint()
