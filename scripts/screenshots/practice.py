"""Steps that several guides take on the examples."""

from __future__ import annotations

from pathlib import Path

from camera import tr
from gestures import RIGHT, canvas, choose_in_list, click, make_dossier, pixel_at
from qgis.core import QgsRectangle
from screen import iface, panel, settle, wait, window

_ORIGIN = (612_000, 6_770_000)  # the middle of the fictional site, in Lambert-93
PLACES = {"A": (119, -10), "B": (-72, 0), "C": (-5, 49)}


def open_example(action: str) -> None:
    window().actions[action].trigger()
    settle()
    wait()
    iface.messageBar().clearWidgets()


def look_at(x: float, y: float, half_width_m: float) -> None:
    """Centre the map on a place, in metres from the middle of the site."""
    x, y = _ORIGIN[0] + x, _ORIGIN[1] + y
    canvas.setExtent(QgsRectangle(x - half_width_m, y - 1, x + half_width_m, y + 1))
    canvas.refresh()
    wait()


def pick(x: float, y: float) -> None:
    """Click “On the map”, then what stands at this place."""
    wait(seconds=0.3)
    click(panel().add_buttons.draw_modes["pick"])
    click(canvas.viewport(), pixel_at(_ORIGIN[0] + x, _ORIGIN[1] + y))
    settle()


def outline(*corners: tuple[float, float]) -> None:
    """Click each corner, then right-click."""
    wait(seconds=0.3)
    for x, y in corners:
        corner = pixel_at(_ORIGIN[0] + x, _ORIGIN[1] + y)
        click(canvas.viewport(), corner)
    click(canvas.viewport(), corner, RIGHT)
    settle()


def choose(form: object, name: str, start: str) -> None:
    choose_in_list(form.fields[name], tr(start))
    settle()


def wait_for_findings() -> None:
    settle()
    wait(lambda: panel().findings.findings is not None and not panel().findings.is_searching, 120)


def show_compliance() -> None:
    panel().pages.setCurrentIndex(1)
    wait_for_findings()


def dossier_maps() -> Path:
    """Make the dossier, and return its maps."""
    make_dossier()
    wait(seconds=1)
    (maps,) = panel().site.path.parent.glob("*-dossier/maps.pdf")
    return maps
