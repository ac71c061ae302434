"""map.html: one file that holds its data, its style and its script, and only what a public dossier may."""

from __future__ import annotations

import base64
import hashlib
import html
import json
from collections.abc import Mapping
from pathlib import Path
from string import Template
from typing import Any

import shapely

from ..geometry.layers import Layer
from ..messages.errors import InputError
from ..messages.log import Log
from ..messages.text import Text, current_language, printable
from ..models.risk import rulebook
from ..reading.site_plans import concatenate_layers
from . import map_glossary, objective_words, omissions, web_parcels, web_texts
from .web_shapes import MapFrame
from .web_views import Palette, View, views

_SOURCES = Path(__file__).with_name("page")
_SCRIPTS = ("shapes.js", "paint.js", "map.js", "search.js", "verdict.js", "answers.js", "sheet.js", "start.js")
_OTHER_BUILDINGS = 10_000  # the most that are drawn beyond the box of the zones


def page(layers: Mapping[str, Layer], title: str, made: str, palette: Palette, log: Log, left_out: str = "") -> str:
    """The HTML of the page. `layers` are the public ones, by table name; `made` gives the date and the version.

    `left_out` is the warning of a map that lacks some zones: it then tells no place that nothing reaches it.
    """
    shown = views(layers, palette)
    if not shown:
        raise InputError(Text("No phenomenon reaches any threshold, so there is nothing to map."))
    groups, words = {view.group for view in shown}, web_texts.words()
    if "regulatory_zoning" in layers:
        groups = (groups - {"zoning"}) | {"regulatory_zoning"}
        words.update(web_texts.plan_words())
    if "pac" in layers:
        groups = (groups - {"zoning"}) | {"pac"}
        words.update(web_texts.notice_words())
    if "objectives" in groups:
        words["objectivesRemark"] = objective_words.map_remark({row["kind"] for row in layers["objectives"].rows})
    cautions = [web_texts.caution(groups), omissions.of_enlarged_zones(layers["envelopes"]), left_out]
    if rulebook.current().corrected:
        cautions.append(str(rulebook.CORRECTED_STUDY))
    words["caution"] = " ".join(filter(None, cautions))
    if left_out:
        words.update(web_texts.incomplete_words())
    slow = "pac" not in layers and any(row["kinetics"] == "slow" for row in layers["envelopes"].rows)
    data = {
        **_map_data(layers, shown, log),
        "words": words,
        "glossary": map_glossary.glossary(groups, slow),
        "perimeterColour": palette.perimeter,
    }
    log.check()
    style, script = _source("style.css"), "\n".join(['"use strict";', *map(_source, _SCRIPTS)])
    texts = {**words, "title": title, "made": made}
    return Template(_source("page.html")).substitute(
        {name: html.escape(printable(text)) for name, text in texts.items()},
        language=current_language(),
        # The browser itself then refuses any request, and any script but this one.
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
        style=style,
        code=script,
        # With no "<" left, no text can end the element that holds it.
        data=printable(json.dumps(data, ensure_ascii=False, separators=(",", ":"))).replace("<", "\\u003c"),
    )


def _map_data(layers: Mapping[str, Layer], shown: list[View], log: Log) -> dict[str, Any]:
    reach = layers.get("perimeter") or layers["envelopes"]
    zoning = layers.get("regulatory_zoning")
    whole = reach if zoning is None else concatenate_layers("", [reach, zoning])
    frame, site = MapFrame(whole), layers.get("site")
    parcels, objectives = web_parcels.parcels(layers, shown, frame, log.step(0.1, 0.85))
    return {
        "views": [_view(view, frame) for view in log.step(0, 0.1).each(shown)],
        "perimeter": frame.rings([frame.area(reach)])[0],
        "site": frame.rings([frame.area(site)])[0] if site else [],
        "hasCadastre": "parcels" in layers,
        "parcels": parcels,
        "objectives": objectives,
        "buildings": _buildings(layers.get("buildings"), frame, log),
    }


def _view(view: View, frame: MapFrame) -> dict[str, Any]:
    areas = [frame.area(band.areas) for band in view.bands]
    bands = [
        {
            "code": band.code,
            "meaning": band.meaning,
            "rule": band.rule,
            "hasWorks": band.has_works,
            "intensity": band.intensity,
            "colour": band.colour,
            "opacity": band.opacity,
            "pattern": band.pattern,
            "labels": frame.labels(area),
            "rings": rings,
        }
        for band, area, rings in zip(view.bands, areas, frame.rings(areas))
    ]
    return {"group": view.group, "effect": view.effect, "title": view.title, "slow": view.is_slow, "bands": bands}


def _buildings(buildings: Layer | None, frame: MapFrame, log: Log) -> list[list[list[int]]]:
    if not buildings:
        return []
    shapes = frame.near(buildings, log)[1].geometries
    log.check()
    return frame.rings(shapes[frame.nearest(shapes, shapely.intersects(frame.box, shapes), _OTHER_BUILDINGS)])


def _source(name: str) -> str:
    return (_SOURCES / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
