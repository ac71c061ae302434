"""Takes the pictures of a guide, inside the QGIS program. The gestures are in tests/plugin/gestures.py."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.PyQt.QtCore import QPoint, QRect, QTimer
from qgis.PyQt.QtWidgets import QApplication, QLabel, QLineEdit, QTextEdit, QToolBar, QWidget
from screen import FOLDER, iface, panel, play, report, settle, wait, write_report

_PICTURES = FOLDER / "pictures"
_WINDOW_PX = (1280, 700)  # what a screen of 1280 × 768 leaves, under the title bar and above the task bar
_PATIENCE_MS = 30_000


def tr(english: str, **values: object) -> str:
    """The plugin's words in the window's language."""
    return sys.modules["effectzones.engine.messages.text"].tr(english, **values)


def examples() -> Path:
    """The folder of the examples, as the zip installed it."""
    return Path(sys.modules["effectzones"].__file__).with_name("examples")


@contextmanager
def _without_paths(widget: QWidget) -> Iterator[None]:
    """Show “…” in place of this machine's folders."""
    originals = []
    for field in widget.findChildren((QLabel, QLineEdit, QTextEdit)):
        is_page = isinstance(field, QTextEdit)
        text, write = (field.toHtml(), field.setHtml) if is_page else (field.text(), field.setText)
        if str(FOLDER) in text:
            originals.append((field, write, text))
            field.blockSignals(True)
            write(text.replace(str(examples().parent), "…").replace(str(FOLDER), "…"))
    yield
    for field, write, text in originals:
        write(text)
        field.blockSignals(False)


def _wait_for_the_map() -> None:
    if panel() and panel().site:
        settle()
    wait()
    wait(lambda: not iface.mapCanvas().isDrawing(), 30)


def shoot(name: str, *widgets: QWidget, height: int | None = None) -> None:
    """Save `name`.png: the smallest rectangle of a window that holds these widgets, cut at `height` pixels."""
    _wait_for_the_map()
    top, frame = widgets[0].window(), QRect()
    for widget in widgets:
        frame = frame.united(QRect(widget.mapTo(top, QPoint(0, 0)), widget.size()))
    frame.setHeight(min(frame.height(), height or frame.height()))
    with _without_paths(top):
        top.grab(frame).save(str(_PICTURES / f"{name}.png"))
    top.grab().save(str(FOLDER / f"{name}-whole.png"))  # to see what a user sees; not published


def shoot_work(name: str, banner: bool = False) -> None:
    """The map and the panel; with `banner`, the message bar stays over the map."""
    _wait_for_the_map()
    if not banner:
        iface.messageBar().clearWidgets()
    shoot(name, iface.mapCanvas(), panel())


def shoot_page(name: str, pdf: Path, page: int = 1, width: int = 900) -> None:
    """A page of a PDF file, `width` pixels wide."""
    pages = ["-f", str(page), "-l", str(page), "-singlefile"]
    size = ["-scale-to-x", str(width), "-scale-to-y", "-1"]
    subprocess.run(["pdftoppm", "-png", *pages, *size, pdf, _PICTURES / name], check=True)


def _arrange_window() -> None:
    for toolbar in iface.mainWindow().findChildren(QToolBar):
        if toolbar.parent() is iface.mainWindow():
            toolbar.setVisible(toolbar.objectName() in ("mFileToolBar", "mMapNavToolBar", "EffectZonesToolbar"))
    iface.mainWindow().setGeometry(0, 0, *_WINDOW_PX)
    wait()


def _give_up_on_a_question() -> None:
    """A dialog that no step answers would wait for ever. This ends the run, with a picture of it."""
    dialog = QApplication.activeModalWidget()
    if dialog and dialog.property("waiting"):
        dialog.grab().save(str(FOLDER / "failure.png"))
        report["errors"].append(f"Nothing answered the dialog “{dialog.windowTitle()}”.")
        write_report()
        os._exit(1)
    if dialog:
        dialog.setProperty("waiting", True)


def follow(*steps: Callable[[], object]) -> None:
    """Install the zip, take these steps, and leave QGIS."""

    def save() -> None:
        if panel() and panel().site:
            panel().tools["save"].trigger()

    QTimer(iface.mainWindow(), timeout=_give_up_on_a_question).start(_PATIENCE_MS)
    play(_arrange_window, *steps, save)
