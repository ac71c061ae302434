"""study.qgz: the layers of the dossier, grouped and named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsReferencedRectangle, QgsVectorLayer

from ...engine.messages.text import tr
from ...engine.report import sections
from ...engine.report.section_declarations import LayerGroup, SectionLayer
from ...engine.study import Study
from ..layouts.layer_stack import LayerStack
from ..styles import style_layer
from ..styles.rasters import style_raster
from . import package

# On every map, from the top down.
_SITE_PLAN, _CADASTRE = ("phenomena", "walls", "site", "neighbours"), ("streets", "buildings", "parcels")


@dataclass
class ProjectLayers:
    """The project's QGIS layers, by a key such as `zoning` or `hazard/thermal`. An empty result has none."""

    by_key: dict[str, list[Any]] = field(default_factory=dict)
    pending: dict[str, Callable[[], list[Any]]] = field(default_factory=dict)  # rasters that are being written
    stack: LayerStack = field(default_factory=LayerStack)

    def __getitem__(self, key: str) -> list[Any]:
        if key in self.pending:
            self.by_key[key] = self.pending.pop(key)()
        return self.by_key.get(key, [])

    def of(self, keys: Sequence[str]) -> list[Any]:
        return [layer for key in keys for layer in self[key]]


def _declared_in(group: LayerGroup, study: Study) -> list[SectionLayer]:
    declared = [layer for section in sections.present_in(study) for layer in section.layers if layer.group is group]
    return sorted(declared, key=lambda layer: layer.position)


def add_layers(
    project: QgsProject, folder: Path, study: Study, backgrounds: list[Any], size: float, raster: Callable[[str], Path]
) -> ProjectLayers:
    """Add the layers, but not their tree, which every new legend would copy. `raster` waits for a raster's file."""

    def add_raster(kind: str, title: str) -> list[Any]:
        layer = QgsRasterLayer(str(raster(kind)), title, "gdal", QgsRasterLayer.LayerOptions(loadDefaultStyle=False))
        style_raster(layer, kind)
        project.addMapLayer(layer, False)
        return [layer]

    layers, tables, names = ProjectLayers(), package.stored_tables(study), set[str]()
    for group in LayerGroup:
        for declared in _declared_in(group, study):
            if any(computed.kind == declared.key for computed in study.rasters):
                layers.pending[declared.key] = partial(add_raster, declared.key, declared.label())
                names.add(declared.label())
            else:
                opened = layers.by_key[declared.key] = _open(folder, tables, declared, not backgrounds, size)
                project.addMapLayers(opened, False)
                names.update(layer.name() for layer in opened)
    for layer in backgrounds:
        if layer.name() in names:
            layer.setName(tr("{name}: {detail}", name=tr("Background"), detail=layer.name()))
    layers.stack = LayerStack(layers.of(_SITE_PLAN), layers.of(_CADASTRE), backgrounds, layers["locator"])
    return layers


def add_layer_tree(project: QgsProject, study: Study, layers: ProjectLayers) -> None:
    """Add the groups that have a layer, then the background."""
    for group in LayerGroup:
        members = [(declared, layer) for declared in _declared_in(group, study) for layer in layers[declared.key]]
        if not members:
            continue
        group_node = project.layerTreeRoot().addGroup(str(group.value))
        for place, (declared, layer) in enumerate(members):
            visible = declared.visible and not (declared.hidden_by_others and place > 0)
            node = group_node.addLayer(layer)
            node.setItemVisibilityChecked(visible)
            node.setExpanded(visible)
    for layer in layers.stack.background:
        project.layerTreeRoot().addLayer(layer)


def _open(
    folder: Path, tables: list[package.StoredTable], declared: SectionLayer, opaque: bool, size: float
) -> list[Any]:
    parts = [table for table in tables if table.declared_name == declared.table]
    geometry_kinds = {"points": tr("points"), "lines": tr("lines"), "polygons": tr("polygons")}
    layers = []
    for table in parts:
        rows = table.layer.where(effect=declared.effect) if declared.effect else table.layer
        rows = rows.where(**declared.where) if declared.where else rows
        if not rows:
            continue
        title = f"{declared.label()} ({geometry_kinds[table.geometry_kind]})" if len(parts) > 1 else declared.label()
        source = f"{folder / table.package}|layername={table.name}"
        layer = QgsVectorLayer(source, title, "ogr", QgsVectorLayer.LayerOptions(loadDefaultStyle=False))
        # The style picks the effect. With a subset instead, QGIS 3.22 mixes up the filters of layers that share a
        # table, and draws blank maps.
        style_layer(layer, rows, declared.style, opaque, size)
        layers.append(layer)
    return layers


def save(project: QgsProject, path: Path, title: str, crs: Any, extent: Any) -> None:
    """Save the project with relative paths. It opens on `extent`."""
    project.setTitle(title)
    project.setCrs(crs)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, crs))
    project.writeEntry("Paths", "/Absolute", False)
    if not project.write(str(path)):
        raise OSError(project.error())
