"""The steps that the guides of planners share: the example, the dossier's settings, and its files."""

from __future__ import annotations

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from camera import tr
from gestures import LEFT, RIGHT, canvas, choose_in_list, click, pixel_at
from qgis.core import QgsRectangle
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction
from screen import answers, iface, panel, settle, wait, window


class PdfReader(QObject):
    """Stands for the program that opens the plugin's files."""

    def __init__(self) -> None:
        super().__init__()
        self.opened: list[Path] = []
        QDesktopServices.setUrlHandler("file", self, "show")

    @pyqtSlot(QUrl)
    def show(self, url: QUrl) -> None:
        self.opened.append(Path(url.toLocalFile()))

    def close(self) -> None:
        QDesktopServices.unsetUrlHandler("file")


def open_the_example() -> None:
    window().actions["example"].trigger()
    settle()


def choose_in_site_menu(english: str) -> None:
    (action,) = [own for own in panel().findChildren(QAction) if own.text() == tr(english)]
    action.trigger()
    wait()


def look_at(x: float, y: float, radius_m: float) -> None:
    canvas.setExtent(QgsRectangle(x - radius_m, y - radius_m, x + radius_m, y + radius_m))
    canvas.refresh()
    wait()


def draw(*corners: tuple[float, float]) -> None:
    """Click each corner, then right-click."""
    iface.messageBar().clearWidgets()
    for corner in corners:
        click(canvas.viewport(), pixel_at(*corner), LEFT)
    click(canvas.viewport(), pixel_at(*corners[-1]), RIGHT)


def change_settings(change: Callable[[Any], object]) -> None:
    """Open the settings of the dossier, let `change` fill the dialog, and accept it."""

    def answer(dialog: Any) -> None:
        try:
            change(dialog)
        finally:  # an open dialog would hang the run
            dialog.accept()

    answers.append(answer)
    panel().tools["options"].trigger()
    settle()


def choose_kind(dialog: Any, english: str) -> None:
    choose_in_list(dialog.form.fields["kind"], tr(english))


def dossier_folder() -> Path:
    path = panel().site.path
    return path.with_name(f"{path.stem}-dossier")


def page_with(pdf: Path, words: str) -> int:
    """The number of the first page after the cover whose heading has these words."""
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], check=True, capture_output=True, encoding="utf-8").stdout
    headings = [" ".join(page.split()[:30]) for page in text.split("\f")]
    wanted = " ".join(words.split())
    return next(number for number, heading in enumerate(headings[1:], 2) if wanted in heading)
