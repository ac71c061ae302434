"""Filling one page with its map, legend and texts."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
)

from ...engine.messages.rounding import round_up
from ...engine.messages.text import current_language, format_value, tr
from .. import about, compat
from . import export, items, legend, page_design, template
from .page_options import PageOptions

_ROUND_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
_MARGIN_FACTOR = 1.06
_LARGEST_SCALE = 200


@dataclass
class Page:
    """The content of one map page.

    `layers` go from the top down. `legend` lists those to explain, each with whether its name heads its classes.
    """

    subtitle: str
    layers: list[Any]
    legend: list[tuple[Any, bool]]
    crs: Any
    extent: QgsRectangle
    scale: float | None = None
    remark: str = ""
    number: str = ""
    filtered: bool = True  # whether the legend leaves out what lies outside the map
    key_layers: list[Any] = field(default_factory=list)  # for a small map that shows where this one lies
    key_extent: QgsRectangle | None = None
    facts: str = ""  # a description of the map's subject, above its legend
    variables: dict[str, str] = field(default_factory=dict)  # for the styles of its layers


def today() -> str:
    """Today's date, as the current language writes it."""
    return datetime.date.today().strftime("%d/%m/%Y" if current_language() == "fr" else "%Y-%m-%d")


def made_by_line(fingerprint: str = "", revision: str = "") -> str:
    """Today's date and the plugin's version; and under them the revision and the site's fingerprint, if given."""
    made = tr("Made on {date} with Effect Zones {version}", date=today(), version=about.version())
    marks = [tr("Revision {label}", label=revision)] if revision else []
    if fingerprint:
        marks.append(tr("Site fingerprint: {fingerprint}", fingerprint=fingerprint))
    return f"{made}\n{' – '.join(marks)}".strip()


def build(project: QgsProject, page: Page, page_settings: PageOptions) -> QgsPrintLayout:
    """The layout of a page, on the built-in design or on the user's template."""
    is_built_in = page_settings.template is None
    remark = " ".join(filter(None, (_cut_off_warning(page, page_settings), page.remark)))
    if is_built_in:
        layout = page_design.empty_page(project, page_settings, remark, page.facts, page.key_extent is not None)
    else:
        layout = template.load(project, page_settings)
    layout.setName(page.subtitle)
    for name, value in page.variables.items():
        QgsExpressionContextUtils.setLayoutVariable(layout, name, value)
    main = _main_map(layout)
    layout.setReferenceMap(main)
    scale = set_map(main, page.layers, page.crs, page.extent, page.scale)
    if is_built_in:
        page_design.add_grid(main, scale, page_settings.size)
    key = layout.itemById("key")
    if page.key_extent and key:
        whole = QgsRectangle(page.key_extent)
        whole.combineExtentWith(main.extent())
        set_map(key, page.key_layers, page.crs, whole, _fitting_scale(key, whole))
        key.overview().setLinkedMap(main)

    for item in items.of_kind(layout, QgsLayoutItemLegend):
        legend.fill(item, main, page.legend, page_settings.size if is_built_in else None, page.filtered)
    for bar in items.of_kind(layout, QgsLayoutItemScaleBar):
        if is_built_in:
            page_design.size_scale_bar(bar, main, scale, page_settings.size)
            continue
        bar.setLinkedMap(main)
        if bar.segmentSizeMode() != page_design.FITTING_BAR:
            bar.applyDefaultSize(bar.guessUnits())
    for item in items.of_kind(layout, QgsLayoutItemPicture):
        if item.id() == "north":
            item.setLinkedMap(main)
        elif item.id() == "logo" and page_settings.logo:
            items.embed(item, page_settings.logo)
    texts = _texts(page, page_settings, scale)
    if is_built_in:
        page_design.add_texts(layout, texts, page_settings)
    else:
        template.fill(layout, {**texts, "remark": remark, "facts": page.facts})
    _link_scale_label(layout, main, scale)
    return layout


def _link_scale_label(layout: QgsPrintLayout, main: QgsLayoutItemMap, scale: float) -> None:
    """Make the label read the scale from the map, so that it follows the user's changes."""
    for other in items.of_kind(layout, QgsLayoutItem):
        if other is not main and other.id() == "map":
            other.setId("")
    main.setId("map")
    live = items.whole_number("map_get(item_variables('map'), 'map_scale')")
    for item in items.of_kind(layout, QgsLayoutItemLabel):
        if item.id() == "scale":
            item.setText(item.text().replace(f":{format_value(round(scale))}", f":[% {live} %]"))


def map_size(page_settings: PageOptions) -> tuple[float, float]:
    """The width and height of a page's map, in mm."""
    if page_settings.template is None:
        return page_design.map_place(page_settings.paper)[2:]
    with export.private_project() as project:
        layout = template.load(project, page_settings)
        project.layoutManager().addLayout(layout)
        return _main_map(layout).rect().width(), _main_map(layout).rect().height()


def _main_map(layout: QgsPrintLayout) -> QgsLayoutItemMap:
    return max(items.of_kind(layout, QgsLayoutItemMap), key=lambda item: (item.id() == "map", item.rect().width()))


def _cut_off_warning(page: Page, page_settings: PageOptions) -> str:
    if not page.scale:
        return ""
    width_m, height_m = (mm / 1000 * page.scale + 0.02 for mm in map_size(page_settings))
    is_cut = page.extent.width() > width_m or page.extent.height() > height_m
    return tr("At this scale, part of the result lies outside the map.") if is_cut else ""


def _texts(page: Page, page_settings: PageOptions, scale: float) -> dict[str, str]:
    credits = dict.fromkeys(filter(None, (page_settings.credit, *(compat.credit(layer) for layer in page.layers))))
    return {
        "title": page_settings.title or page.subtitle,
        "subtitle": page.subtitle if page_settings.title else "",
        "scale": tr("Scale 1:{scale}", scale=round(scale))
        + ("" if page_settings.template else f" ({page_settings.paper})"),
        "crs": f"{page.crs.description()} ({page.crs.authid()})" if page.crs.authid() else tr("User-defined CRS"),
        "date": made_by_line(page_settings.fingerprint, page_settings.revision),
        "credit": tr("Data: {credits}", credits=" ; ".join(credits) or tr("supplied by the user")),
        "commune": page_settings.commune,
        "notice": page_settings.notice,
        "page": page.number,
    }


def _fitting_scale(item: QgsLayoutItemMap, extent: QgsRectangle) -> float:
    return 1000 * _MARGIN_FACTOR * max(extent.width() / item.rect().width(), extent.height() / item.rect().height())


def set_map(item: QgsLayoutItemMap, layers: list[Any], crs: Any, extent: QgsRectangle, scale: float | None) -> float:
    """Show the layers round an extent, at `scale` or else at the largest round one that fits, and return it."""
    width_m, height_m = item.rect().width() / 1000, item.rect().height() / 1000
    scale = scale or round_up(max(_LARGEST_SCALE, _fitting_scale(item, extent)), _ROUND_SCALES)
    x, y = extent.center().x(), extent.center().y()
    item.setCrs(crs)
    item.setFollowVisibilityPreset(False)
    item.setKeepLayerStyles(False)
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.zoomToExtent(
        QgsRectangle(
            x - scale * width_m / 2, y - scale * height_m / 2, x + scale * width_m / 2, y + scale * height_m / 2
        )
    )
    return scale
