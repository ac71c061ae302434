"""What the two menu entries for permit sheets do: take a plot on the map, print its sheet, and offer it."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from qgis.core import Qgis, QgsCsException, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QFileDialog

from ..engine.geometry.layers import Layer
from ..engine.messages.errors import InputError
from ..engine.messages.log import Log
from ..engine.messages.text import tr
from . import banners
from .map_tools.permit_tool import PermitTool
from .outputs.permit_printing import PermitRequest, request_for

ACTIONS = {"pick": "permit", "shape": "permit_draw"}  # the menu's action for each way of taking a plot
_HINT_S = 6


class _Menu(Protocol):
    iface: Any
    panel: Any
    actions: dict[str, Any]

    def announce(self, text: str, *offers: tuple[str, Callable[[], object]]) -> None: ...


class PermitActions:
    """Each sheet is shown by `open_file` as soon as it is printed."""

    def __init__(self, menu: _Menu, open_file: Callable[[Path], None]) -> None:
        self._menu, self._open_file = menu, open_file
        self.tool = PermitTool(menu.iface.mapCanvas())
        self.tool.told.connect(partial(self._tell, level=Qgis.MessageLevel.Info, seconds=_HINT_S))
        self.tool.chosen.connect(lambda plot: self._guarded(partial(self._answer, plot)))
        self.tool.deactivated.connect(partial(self._check, None))

    def start(self, way: str) -> None:
        self.tool.start(way)
        self._check(way)

    def remove(self) -> None:
        self.tool.remove()
        self.tool.deleteLater()

    def _check(self, way: str | None) -> None:
        for own, name in ACTIONS.items():
            self._menu.actions[name].setChecked(own == way)

    def _tell(self, text: object, level: Qgis.MessageLevel, seconds: int = 0) -> None:
        banners.show(self._menu.iface, str(text), level, seconds=seconds)

    def _guarded(self, work: Callable[[Log], None]) -> None:
        """The sheet prints the warnings that bear on it, so only errors are shown here."""
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            work(Log())
        except (InputError, QgsCsException) as error:
            self._tell(error, Qgis.MessageLevel.Warning)
        finally:
            QApplication.restoreOverrideCursor()

    def _answer(self, plot: Layer, log: Log) -> None:
        request = request_for(plot, QgsProject.instance(), self._menu.iface.activeLayer(), self._menu.panel, log)
        self._show(request, request.permit.sources is None, log)

    def _show(self, request: PermitRequest, is_public: bool, log: Log) -> None:
        path = request.print(is_public, log)
        offers = [(tr("Open the sheet"), partial(self._open_file, path)), (tr("Save as…"), partial(self._save, path))]
        if not is_public:
            offers.append((tr("Public version"), partial(self._guarded, partial(self._show, request, True))))
        self._menu.announce(tr("The sheet is ready."), *offers)
        self._open_file(path)

    def _save(self, path: Path) -> None:
        window, suggested = self._menu.iface.mainWindow(), str(Path.home() / path.name)
        target, _ = QFileDialog.getSaveFileName(window, tr("Permit sheet"), suggested, "PDF (*.pdf)")
        if not target:
            return
        try:
            shutil.copyfile(path, target)
        except OSError as error:
            self._tell(f"{target}: {error.strerror}", Qgis.MessageLevel.Warning)
