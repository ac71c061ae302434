"""What a user may add to a site, in the words of the trade."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages.text import Text
from ..models import MODELS


@dataclass(frozen=True)
class Trade:
    title: Text
    model: str
    is_area: bool = False  # it is usually drawn as a shape, rather than clicked
    asks: str = ""  # the input to start from, where several would do


_KNOWN = (
    Trade(Text("Warehouse"), "fire", True, "material"),
    Trade(Text("Explosives store"), "pyro"),
    Trade(Text("Tank"), "tank"),
    Trade(Text("Known distances"), "radii"),
    Trade(Text("Bund or pool fire"), "pool", True),
    Trade(Text("BLEVE"), "bleve"),
    Trade(Text("Gas cloud (UVCE)"), "cloud"),
    Trade(Text("Toxic leak"), "toxic"),
    Trade(Text("Pressure vessel or silo"), "burst"),
)


def trades() -> list[Trade]:
    """The commonest first, then every other model under its own title."""
    known = [trade for trade in _KNOWN if trade.model in MODELS]
    return known + [
        Trade(model.title, name, model.needs_footprint or bool(model.assembly and model.assembly.is_contour))
        for name, model in MODELS.items()
        if all(trade.model != name for trade in known)
    ]
