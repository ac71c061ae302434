"""A site of 200 phenomena in the panel: from an edit to its zones on the map."""

from __future__ import annotations

import importlib
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import shapely
from qgis.core import QgsGeometry
from qgis.gui import QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import QCoreApplication, QEventLoop, QSize, QThreadPool, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QMainWindow
from scenes import Work, run, save

_KINDS = (
    {"model": "fire", "material": "wood"},
    {"model": "radii", "effect": "thermal", "sels": 20.0, "sel": 35.0, "sei": 60.0},
    {"model": "pyro", "mass_kg": 100.0, "division": "1.1"},
    {"model": "tnt", "mass_kg": 50.0},
    {"model": "radii", "effect": "toxic", "sels": 40.0, "sel": 70.0, "sei": 150.0},
)
_VESSEL = {"equipment": "vessel", "burst_bar": "27", "pipe_mm": "80", "proba": "E"}
Edit = Callable[[Any], object]  # of a panel


class _Window(QMainWindow):
    """As much of QGIS's interface as the panel uses. It is never shown, so the time to paint the map is left out."""

    projectRead = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._canvas, self._bar = QgsMapCanvas(self), QgsMessageBar(self)

    def mainWindow(self) -> QMainWindow:
        return self

    def mapCanvas(self) -> QgsMapCanvas:
        return self._canvas

    def messageBar(self) -> QgsMessageBar:
        return self._bar

    def iconSize(self, _: bool = False) -> QSize:
        return QSize(16, 16)


def _open_panel(path: Path) -> tuple[Any, Any]:
    """The panel of a site, and what updates its zones. The last release has other names for both."""
    from effectzones.plugin import panel as module

    is_release = hasattr(module, "Follower")
    panel = (module if is_release else importlib.import_module(f"{module.__name__}.dock")).Panel(_Window())
    panel.attach(path.absolute())
    return panel, panel.follower if is_release else panel.updater


def _site_file() -> Path:
    """Every fifth phenomenon is a fire with a wall along one side. A wall has a dozen phenomena around it."""
    phenomena, walls = [], []
    for index in range(200):
        x, y, kind = 110 * (index % 15), 110 * (index // 15), _KINDS[index % 5]
        ground = shapely.box(x, y, x + 50, y + 25) if kind is _KINDS[0] else shapely.Point(x, y)
        phenomena.append((ground, {**kind, "id": f"P{index}", "proba": "DE"[index % 2]}))
        if kind is _KINDS[0]:
            line = shapely.LineString([(x - 5, y + 30), (x + 55, y + 30)])
            walls.append((line, {"id": f"W{index}", "height": 5.0, "stops": "both"}))
    return Path(run("sitefile", None, "site.gpkg", INPUT=save("phenomena", phenomena), WALLS=save("walls", walls)))


def _add_equipment(site: Any) -> None:
    """Twenty vessels of propane or ammonia, which give 250 accidents."""
    for index in range(20):
        name, place = f"R{index}", QgsGeometry.fromWkt(f"Point ({700_000 + 40 * index} 6600000)")
        cells = {"substance": ("propane", "ammonia")[index % 2], "vessel_m3": str(50 + index), "fill": "85"}
        site.add("sources_points", {"source": name}, place)
        site.add("equipment", {**_VESSEL, **cells, "id": name, "source": name})


def _is_done(updater: Any) -> bool:
    return not updater.is_busy


def after(
    edit: Edit, is_shown: Callable[[Any], object] = _is_done, has_equipment: bool = False, has_levels: bool = False
) -> Work:
    """The time from an edit to the first refresh of the panel for which `is_shown(updater)`."""
    path = Path(run("sitefile", None, "site.gpkg", CRS="EPSG:2154")) if has_equipment else _site_file()
    panel, updater = _open_panel(path)
    if has_equipment:
        _add_equipment(panel.site)
    else:
        panel.list.setCurrentItem(panel.list.topLevelItem(100))
    panel.levels.setChecked(has_levels)

    def wait(until: Callable[[Any], object]) -> None:
        loop = QEventLoop()
        connection = updater.refreshed.connect(lambda: until(updater) and loop.quit())
        loop.exec()
        updater.refreshed.disconnect(connection)

    wait(lambda own: own.results and _is_done(own))  # an empty site is done before it hears of its equipment
    # The siting rules come after the zones. `waitForDone` would end the thread, and with it PROJ's transforms.
    while any(pool.activeThreadCount() for pool in QCoreApplication.instance().findChildren(QThreadPool)):
        time.sleep(0.01)
    QCoreApplication.processEvents()

    def work(feedback: Any) -> None:
        ticks = QTimer(interval=2, timeout=feedback.isCanceled)
        ticks.start()
        QTimer.singleShot(0, partial(edit, panel))
        wait(lambda own: is_shown(own) or _is_done(own))
        if not is_shown(updater) or updater.problem or (_is_done(updater) and updater.missing()):
            raise RuntimeError(updater.problem or updater.missing())
        updater.stop()

    return work


def _change(table: str, place: int, values: dict[str, object], panel: Any) -> None:
    panel.site.change(table, [panel.site.table(table).feature_ids[place]], values)


def _scene(title: str, seconds: float, edit: Edit, **options: Any) -> tuple[Any, ...]:
    return f"Panel, {title}", seconds, None, partial(after, edit, **options)


_DISTANCE = partial(_change, "phenomena", 101, {"sei": "80"})
_MASS = partial(_change, "phenomena", 102, {"mass_kg": "300"})
_NAME = partial(_change, "phenomena", 100, {"name": "Timber yard"})
_HEIGHT = partial(_change, "walls", 20, {"height": 8.0})
SCENES = {
    "live-radius": _scene("200 phenomena: a new distance", 0.1, _DISTANCE),
    "live-explosion": _scene("200 phenomena: a new mass", 0.1, _MASS),
    "live-name": _scene("200 phenomena: a new name for a fire", 0.1, _NAME),
    "live-wall": _scene("200 phenomena: a new height for a fire's wall", 1, _HEIGHT),
    "live-outline": _scene(
        "200 phenomena: the provisional outline of that fire", 0.1, _HEIGHT, is_shown=lambda own: "P100" in own.outlines
    ),
    "live-levels": _scene("200 phenomena: hazard levels", 2, lambda panel: panel.levels.setChecked(True)),
    "live-levels-edit": _scene("200 phenomena: hazard levels after a new mass", 1, _MASS, has_levels=True),
}
for _place, _product in enumerate(("propane", "ammonia")):
    _volume = partial(_change, "equipment", _place, {"vessel_m3": "500"})
    SCENES[f"live-{_product}"] = _scene(f"20 vessels: a new volume of {_product}", 2, _volume, has_equipment=True)
SHARES = {
    "live-radius": 1 / 5,
    "live-explosion": 1 / 5,
    "live-name": 1 / 5,
    "live-wall": 1 / 3,
    "live-levels-edit": 1 / 4,
}
