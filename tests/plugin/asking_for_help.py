"""Run by the QGIS program itself, in French: the Help of the menu, the panel, a dialog and an algorithm."""

import os
import sys

from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialogButtonBox

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import iface, play, report, shoot, wait, window


class Browser(QObject):
    @pyqtSlot(QUrl)
    def open(self, url):
        report.setdefault("opened", []).append(url.toLocalFile())


BROWSER = Browser()
QDesktopServices.setUrlHandler("file", BROWSER, "open")


def press_help(name):
    dialog = window().dialogs[-1]
    shoot(dialog, name)
    boxes = dialog.findChildren(QDialogButtonBox)
    (button,) = [own for box in boxes for own in box.buttons() if box.buttonRole(own) == box.ButtonRole.HelpRole]
    button.click()
    dialog.close()


def ask_the_menu():
    for title in ("Prise en main", "Manuel"):
        next(action for action in window().menu.actions() if action.text() == title).trigger()


def ask_the_panel():
    panel = window().show_panel()
    panel.help_button.click()
    window().actions["example"].trigger()
    wait(lambda: panel.findings.findings is not None, 120)
    panel.editors.select(("phenomena", 0))
    shoot(iface.mainWindow(), "panel")
    panel.help_button.click()
    panel.pages.setCurrentWidget(panel.compliance)
    panel.help_button.click()


def ask_the_dialogs():
    window().show_rulebook()
    press_help("rulebook")
    window().open_dialog("cnig")
    press_help("cnig")


play(ask_the_menu, ask_the_panel, ask_the_dialogs)
