"""What a user does in the QGIS program's window, with the mouse and the keyboard. Clicks and values are counted."""

from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QKeyEvent, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit
from screen import iface, panel, wait

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.NoButton
canvas, clicks, typed = iface.mapCanvas(), [], []


def click(widget, at=None, button=LEFT):
    clicks.append(widget)
    assert widget.isVisible() and widget.isEnabled() and not widget.visibleRegion().isEmpty(), widget
    QTest.mouseClick(widget, button, pos=at or widget.rect().center())
    wait(seconds=0.1)


def pixel_at(x, y):
    """Where the map shows these coordinates."""
    place = canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
    return QPoint(round(place.x()), round(place.y()))


def hover(at):
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(at), NONE, NONE, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(canvas.viewport(), event)


def key_in(*texts):
    """From wherever the cursor is, with Tab after each value."""
    for text in texts:
        typed.append(text)
        QApplication.setActiveWindow(iface.mainWindow())  # no window manager does it
        field = iface.mainWindow().focusWidget()
        assert isinstance(field, (QLineEdit, QAbstractSpinBox)), field
        for letter in text:
            if letter.isascii():
                QTest.keyClicks(field, letter)
            else:  # QTest would abort
                QApplication.sendEvent(
                    field, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, letter)
                )
        QTest.keyClick(QApplication.activePopupWidget() or field, Qt.Key.Key_Tab)


def choose_in_menu(menu, title):
    (action,) = [action for action in menu.actions() if action.text() == title]
    click(menu, menu.actionGeometry(action).center())


def open_menu(button, title):
    """A tool button waits for its menu to close."""
    QTimer.singleShot(300, lambda: choose_in_menu(button.menu(), title))
    click(button)


def choose_in_list(box, start):
    """The choice of a drop-down list whose words start so."""
    index = box.findText(start, Qt.MatchFlag.MatchStartsWith)
    assert index >= 0, [box.itemText(number) for number in range(box.count())]
    box.setCurrentIndex(index)
    box.activated.emit(index)


def select(selection):
    """A line of the panel's list, such as ("phenomena", 0)."""
    line = panel().list.item_of(selection)
    panel().list.scrollToItem(line)
    click(panel().list.viewport(), panel().list.visualItemRect(line).center())


def make_dossier():
    click(panel().dossier_button)
    wait(lambda: panel().dossier_task is not None, 30)
    wait(lambda: panel().dossier_task is None, 600)
