"""map.html: the page on which a resident finds their parcel."""

from __future__ import annotations

from pathlib import Path

from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.report import web_page
from ...engine.report.web_views import Palette
from ...engine.study import PUBLIC_LAYERS, Study
from .. import about
from ..layouts.page import today
from ..styles import colours


def write(path: Path, study: Study, title: str, log: Log) -> None:
    """In the current language. The page is made to be published, so it is public even where the dossier is not."""
    layers = {name: layer for name, layer in study.layers.items() if name in PUBLIC_LAYERS}
    made = tr("Made on {date} with Effect Zones {version}", date=today(), version=about.version())
    palette = Palette(colours.ZONING, colours.HAZARD, colours.INTENSITY, colours.PERIMETER)
    path.write_bytes(web_page.page(layers, title, made, palette, log).encode("utf-8"))
