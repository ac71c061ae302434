"""maps.pdf: which maps the dossier holds, in which order, and its cover."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsLayoutItemMap, QgsPrintLayout, QgsProject, QgsRectangle

from ...engine.geometry.crs import Crs
from ...engine.geometry.layers import Layer
from ...engine.inputs.thresholds import EFFECTS
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.risk.six_maps import MAPS
from ...engine.study import Study
from .. import about
from ..crs import native
from ..layouts import items, page, six_maps
from ..layouts.georeference import Places
from ..layouts.options import PAPERS, Stationery
from ..layouts.page import Page
from ..layouts.stack import extent_of, on_paper
from .project import Contents

Maker = Callable[[], QgsPrintLayout]


@dataclass
class Book:
    project: QgsProject
    study: Study
    contents: Contents
    stationery: Stationery
    crs: Crs
    sheet_scale: float

    def __post_init__(self) -> None:
        layers = self.study.layers
        self.extent = extent_of([layers[name] for name in ("perimeter", "site") if name in layers], self.crs)
        self._is_hazard_study, self._places = self.study.kind == "edd", Places()

    def makers(self, per_phenomenon: bool) -> list[Maker]:
        """One for each page. The layouts of the general maps, and one for all the sheets, stay in the project."""
        general = [*(self._of_hazard_study() if self._is_hazard_study else self._of_plan()), *self._flux()]
        per_phenomenon = per_phenomenon or (self._is_hazard_study and not self.study.public)
        ids = (
            list(dict.fromkeys(row["phenomenon"] for row in self.study.layers["zones"].rows)) if per_phenomenon else []
        )
        sheets = self._sheets()
        key = [self._key()] if sheets else []
        total = 1 + len(general) + len(ids) + len(key) + len(sheets)
        chapters: list[tuple[str, list[Any]]] = [
            *((sheet.subtitle, [partial(self._build, sheet, True)]) for sheet in general),
            (tr("Zones of each phenomenon"), [partial(self._phenomenon, name) for name in ids]),
            *((sheet.subtitle, [partial(self._build, sheet, True)]) for sheet in key),
            (
                tr("Cadastral sheets at 1:{scale}", scale=self.sheet_scale),
                [partial(self._build, sheet, False) for sheet in sheets],
            ),
        ]
        makers, listed = list[Maker](), []
        for title, pages in (chapter for chapter in chapters if chapter[1]):
            first = len(makers) + 2
            listed.append((title, str(first) if len(pages) == 1 else f"{first}–{first + len(pages) - 1}"))
            makers += [partial(make, f"{first + place} / {total}") for place, make in enumerate(pages)]
        if sheets:
            self._add_atlas(sheets[0])
        placed = range(1, 1 + len(MAPS)) if self._is_hazard_study else ()
        makers.insert(0, partial(self._cover, listed))
        return [partial(self._seen, make, place in placed) for place, make in enumerate(makers)]

    def _seen(self, make: Maker, is_placed: bool) -> QgsPrintLayout:
        return self._places.seen(make(), is_placed)

    def georeference(self, path: Path, log: Log) -> None:
        """The six maps of a hazard study, once they are printed in that file."""
        self._places.write(path, self.stationery.dpi, log)

    def _page(
        self, title: str, results: list[Any], over: list[Any], extent: QgsRectangle | None = None, remark: str = ""
    ) -> Page:
        stack = self.contents.stack
        return Page(
            title,
            stack.layers(results, over),
            stack.legend(results, over),
            native(self.crs),
            extent or self.extent,
            remark=remark,
        )

    def _of_hazard_study(self) -> list[Page]:
        found, layers = self.contents, self.study.layers
        pages = [six_maps.page_of(name, found[name], found.stack, native(self.crs), self.extent) for name in MAPS]
        if found["domino"]:
            extent = extent_of([layers[name] for name in ("domino", "phenomena", "site") if name in layers], self.crs)
            remark = tr("Each arrow goes from a source to another that it reaches.")
            pages.append(self._page(tr("Domino effects"), [], found["domino"], extent, remark))
        return pages

    def _of_plan(self) -> list[Page]:
        found, rim = self.contents, self.contents["perimeter"]
        keys = [f"{kind}/{effect}" for kind in ("envelopes", "hazard") for effect in EFFECTS]
        pages = [self._page(found[key][0].name(), found[key], rim) for key in keys if found[key]]
        pages.append(self._page(tr("Synthesis of hazard levels"), found["hazard/all"], [*rim, *found["slow"]]))
        pages.append(self._page(tr("Raw zoning"), found["zoning"], [*rim, *found["slow"]], remark=self._caution()))
        if found["exposed_parcels"] or found["exposed_buildings"]:
            pages.append(
                self._page(
                    tr("Exposed stakes"),
                    found["exposed_parcels"],
                    [*rim, *found["exposed_buildings"]],
                    remark=tr("Each parcel takes the colour of the worst level that touches it."),
                )
            )
        return pages

    def _flux(self) -> list[Page]:
        pages = []
        for layer in self.contents["flux"]:
            # The maps of a hazard study are in the official projection, which may not be the raster's.
            extent = QgsCoordinateTransform(layer.crs(), native(self.crs), self.project).transformBoundingBox(
                layer.extent()
            )
            pages.append(self._page(layer.name(), [layer], [], extent, tr("The highest flux of any computed fire.")))
        return pages

    @staticmethod
    def _caution() -> str:
        return tr("The raw zoning is a starting point for the plan, not the plan.")

    def _key(self) -> Page:
        extent = extent_of([self.study.layers["sheets"]], self.crs)
        return self._page(
            tr("Key map of the cadastral sheets"),
            self.contents["zoning"],
            [*self.contents["sheets"], *self.contents["perimeter"]],
            extent,
        )

    def _sheets(self) -> list[Page]:
        if "sheets" not in self.study.layers:
            return []
        sheets, found = self.study.layers["sheets"], self.contents
        stack = replace(found.stack, cadastre=[*found["parcels/sheet"], *found["buildings"]])
        over, whole = [*found["perimeter"], *found["slow"]], extent_of([sheets], self.crs)
        return [
            Page(
                tr("Cadastral sheet {number}", number=row["sheet"]),
                stack.layers(found["zoning"], over),
                stack.legend(found["zoning"], over),
                native(self.crs),
                QgsRectangle(*box.bounds),
                self.sheet_scale,
                self._caution(),
                key_layers=found["perimeter"] + found["site"] + found["zoning"],
                key_extent=whole,
            )
            for row, box in zip(sheets.rows, sheets.geometries)
        ]

    def _build(self, sheet: Page, kept: bool, number: str) -> QgsPrintLayout:
        layout = page.build(self.project, replace(sheet, number=number), self.stationery)
        if kept:
            self.project.layoutManager().addLayout(layout)
        return layout

    def _add_atlas(self, sheet: Page) -> None:
        title = tr("Cadastral sheet {number}", number="###")
        layout = page.build(self.project, replace(sheet, subtitle=title, filtered=False), self.stationery)
        layout.setName(tr("Cadastral sheets"))
        for name in ("title", "subtitle"):
            if (label := layout.itemById(name)) is not None and label.text() == title:
                label.setText(title.replace("###", '[% "sheet" %]'))
        layout.atlas().setCoverageLayer(self.contents["sheets"][0])
        layout.atlas().setPageNameExpression('"sheet"')
        layout.atlas().setEnabled(True)
        layout.referenceMap().setAtlasDriven(True)
        layout.referenceMap().setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Fixed)
        self.project.layoutManager().addLayout(layout)

    def _phenomenon(self, name: str, number: str) -> QgsPrintLayout:
        zones: Layer = self.study.layers["zones"].where(phenomenon=name)
        opaque = not self.contents.stack.background
        drawn = on_paper(self.project, zones, tr("Effect zones"), None, opaque, self.stationery.size)
        title = " – ".join(filter(None, (name, zones.rows[0]["name"])))
        return self._build(self._page(title, drawn, [], extent_of([zones], self.crs)), False, number)

    def _cover(self, listed: list[tuple[str, str]]) -> QgsPrintLayout:
        stationery = self.stationery
        width, height, size = PAPERS[stationery.paper]
        layout = items.blank_layout(self.project, stationery.paper)
        band, left = 0.46 * width, 16 * size
        items.box(layout, (0, 0, band, height), items.NAVY)
        inner = band - 2 * left
        items.label(
            layout,
            "",
            (left, 0.2 * height, inner, 0.28 * height),
            22 * size,
            stationery.title,
            True,
            "#ffffff",
            vertical="AlignBottom",
        )
        items.box(layout, (left, 0.51 * height, 30 * size, size), "#f8a364")
        kind = tr("Maps of the hazard study") if self._is_hazard_study else tr("Maps for the public inquiry")
        kind += "\n" + tr("Public version") if self.study.public else ""
        items.label(layout, "", (left, 0.55 * height, inner, 20 * size), 14 * size, kind, colour="#ffffff")
        made = tr("Made on {date} with Effect Zones {version}", date=page.today(), version=about.version())
        items.label(
            layout,
            "",
            (left, height - 40 * size, inner, 26 * size),
            8 * size,
            "\n".join(filter(None, (stationery.credit, made))),
            colour="#ffffff",
            vertical="AlignBottom",
        )
        left, inner = band + 16 * size, width - band - 32 * size
        if stationery.logo:
            items.embed(
                items.picture(layout, "logo", (left + inner - 50 * size, 10 * size, 50 * size, 22 * size)),
                stationery.logo,
            )
        items.label(layout, "", (left, 36 * size, inner, 10 * size), 15 * size, tr("Contents"), True, items.NAVY)
        for place, (title, numbers) in enumerate(listed):
            top = (50 + 8.5 * place) * size
            items.label(layout, "", (left, top, inner - 22 * size, 6.5 * size), 10 * size, title)
            items.label(layout, "", (left, top, inner, 6.5 * size), 10 * size, numbers, align="AlignRight")
            items.box(layout, (left, top + 6.2 * size, inner, 0.12), "#bbbbbb")
        return layout
