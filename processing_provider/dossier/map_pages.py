"""Printing maps.pdf: the cover, the pages that the sections declare (engine/report/sections/), and the glossary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsLayoutItemMap, QgsPrintLayout, QgsProject, QgsRectangle

from ...engine.geometry.crs import Crs
from ...engine.geometry.layers import Layer
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.report import omissions, phenomenon_map, rulebook_tables, sections
from ...engine.report.section_declarations import MapPage, PhenomenonPages, SheetPages
from ...engine.sources import retention
from ...engine.study import Study
from ..crs import native
from ..layouts import page, pictures
from ..layouts.georeference import PageGeoreferences
from ..layouts.layer_stack import extent_of, styled_copies
from ..layouts.page import Page
from ..layouts.page_options import PageOptions
from ..styles.paper import SHEET_VARIABLE
from . import text_pages
from .project import ProjectLayers


@dataclass
class _Chapter:
    """One line of the contents. Each builder takes its page's number, as it is printed."""

    title: str
    builders: list[Callable[[str], QgsPrintLayout]]
    georeferenced: bool = False


@dataclass
class MapPages:
    """The layouts of a dossier. Those of single maps, and an atlas of the cadastral sheets, stay in the project."""

    project: QgsProject
    study: Study
    layers: ProjectLayers
    page_settings: PageOptions
    crs: Crs

    def __post_init__(self) -> None:
        self._georeferences = PageGeoreferences()

    def builders(self) -> list[Callable[[], QgsPrintLayout]]:
        """A function for each page, so that each layout is built only when it is printed."""
        declared = [pages for section in sections.printed_in(self.study) for pages in section.pages(self.study)]
        chapters = [self._chapter(pages) for pages in declared]
        title = tr("What the words mean")
        chapters.append(
            _Chapter(title, [partial(text_pages.glossary, self.project, self.study, self.page_settings, title)])
        )
        total = 1 + sum(len(chapter.builders) for chapter in chapters)
        contents: list[tuple[str, str]] = []
        builders = [
            partial(
                self._record, partial(text_pages.cover, self.project, self.study, self.page_settings, contents), False
            )
        ]
        for chapter in chapters:
            first, last = len(builders) + 1, len(builders) + len(chapter.builders)
            if chapter.builders:
                contents.append((chapter.title, str(first) if first == last else f"{first}–{last}"))
            for number, build in enumerate(chapter.builders, first):
                builders.append(partial(self._record, partial(build, f"{number} / {total}"), chapter.georeferenced))
        return list(builders)

    def georeference(self, path: Path, log: Log) -> None:
        """Georeference the pages that ask for it, once they are printed in that file."""
        self._georeferences.write(path, self.page_settings.dpi, log)

    def extent(self, framed: Sequence[str] = MapPage.framed) -> QgsRectangle:
        """The extent of these tables, or of one raster, in the maps' CRS."""
        if any(raster.kind == framed[0] for raster in self.study.rasters):
            (raster_layer,) = self.layers[framed[0]]
            transform = QgsCoordinateTransform(raster_layer.crs(), native(self.crs), self.project)
            return transform.transformBoundingBox(raster_layer.extent())
        return extent_of([self.study.layers[name] for name in framed if name in self.study.layers], self.crs)

    def _record(self, build: Callable[[], QgsPrintLayout], georeferenced: bool) -> QgsPrintLayout:
        return self._georeferences.record(build(), georeferenced)

    def _chapter(self, declared: MapPage | PhenomenonPages | SheetPages) -> _Chapter:
        if isinstance(declared, MapPage):
            return _Chapter(declared.title, [partial(self._single_map, declared)], declared.georeferenced)
        if isinstance(declared, PhenomenonPages):
            return _Chapter(declared.title, [partial(self._phenomenon_map, name) for name in declared.ids])
        sheets = self._sheets(declared)
        self._add_atlas(sheets[0])
        return _Chapter(declared.title, [partial(self._build, sheet) for sheet in sheets])

    def _build(self, sheet: Page, number: str) -> QgsPrintLayout:
        return page.build(self.project, replace(sheet, number=number), self.page_settings)

    @cached_property
    def _zones_remark(self) -> str:
        """What the maps say of zones that were not given, or that took a wider contour; and of corrected tables."""
        missing = omissions.MISSING_ZONES if omissions.MISSING_ZONES in self.study.caveats else ""
        if retention.to_supply(self.study.drawn.left_out):  # not named, since these maps may be public
            missing = f"{tr('Incomplete map: some accidents were not computed, and are not drawn.')} {missing}".strip()
        remarks = (str(missing), omissions.of_enlarged_zones(self.study.zones), rulebook_tables.map_remark())
        return " ".join(filter(None, remarks))

    def _single_map(self, declared: MapPage, number: str) -> QgsPrintLayout:
        results, overlays = self.layers.of(declared.results), self.layers.of(declared.overlays)
        part = declared.framed_layer
        extent = extent_of([part], self.crs) if part else self.extent(declared.framed)
        sheet = self.layers.stack.page(declared.title, results, overlays, native(self.crs), extent)
        sheet.remark = declared.remark
        if declared.warns_of_missing_zones:
            sheet.remark = f"{declared.remark} {self._zones_remark}".strip()
        layout = self._build(sheet, number)
        layout.setCustomProperty(pictures.IN_REPORT, int(declared.in_report))
        self.project.layoutManager().addLayout(layout)
        return layout

    def _sheets(self, declared: SheetPages) -> list[Page]:
        frames, layers = self.study.layers["sheets"], self.layers
        results, overlays, whole = layers.of(declared.results), layers.of(declared.overlays), self.extent(["sheets"])
        stack = replace(layers.stack, cadastre=layers.of(["streets", "buildings", "parcels/sheet"]))
        sheets = []
        for row, frame in zip(frames.rows, frames.geometries):
            title = tr("Cadastral sheet {number}", number=row["sheet"])
            sheet = stack.page(title, results, overlays, native(self.crs), QgsRectangle(*frame.bounds))
            sheet.layers[:0] = layers["sheet_numbers"]
            sheet.scale, sheet.remark = self.study.inputs.sheet_scale, f"{declared.remark} {self._zones_remark}".strip()
            sheet.variables = {SHEET_VARIABLE: str(row["sheet"])}
            sheet.key_layers, sheet.key_extent = [*layers.of(["perimeter", "site"]), *results], whole
            sheets.append(sheet)
        return sheets

    def _add_atlas(self, sheet: Page) -> None:
        title = tr("Cadastral sheet {number}", number="###")
        layout = self._build(replace(sheet, subtitle=title, filtered=False, variables={}), "")
        layout.setName(tr("Cadastral sheets"))
        for name in ("title", "subtitle"):
            label = layout.itemById(name)
            if label is not None and label.text() == title:
                label.setText(title.replace("###", '[% "sheet" %]'))
        layout.atlas().setCoverageLayer(self.layers["sheets"][0])
        layout.atlas().setPageNameExpression('"sheet"')
        layout.atlas().setEnabled(True)
        layout.referenceMap().setAtlasDriven(True)
        layout.referenceMap().setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Fixed)
        self.project.layoutManager().addLayout(layout)

    def _phenomenon_map(self, name: str, number: str) -> QgsPrintLayout:
        zones = self.study.zones.where(phenomenon=name)
        effect_geometries = [drawn for drawn in self.study.effect_geometries if drawn.phenomenon.id == name]
        marks = phenomenon_map.marks(effect_geometries, zones.crs)
        overlays = [copy for style, layer in marks.items() for copy in self._styled_copies(layer, style)]
        stack = replace(self.layers.stack, plan=[*self._other_sources, *self.layers["site"]], locator=[])
        title = effect_geometries[0].phenomenon.map_title
        extent = extent_of([zones, marks["own_source"]], self.crs)
        sheet = stack.page(title, self._styled_copies(zones, "zones"), overlays, native(self.crs), extent)
        return self._build(replace(sheet, facts=phenomenon_map.facts(effect_geometries)), number)

    def _styled_copies(self, layer: Layer, style: str) -> list[Any]:
        opaque = not self.layers.stack.background
        return styled_copies(self.project, layer, tr("Effect zones"), style, opaque, self.page_settings.size)

    @cached_property
    def _other_sources(self) -> list[Any]:
        sources = self.study.sources
        is_alone = len({geometry.wkb for geometry in sources.geometries}) < 2
        return [] if is_alone else self._styled_copies(replace(sources, fields=[]), "other_sources")
