"""The pictures of guides/permit.md."""

import shutil

from camera import follow, shoot_page, shoot_work, tr
from gestures import canvas, click, pixel_at
from planning_steps import PdfReader, draw, look_at, open_the_example
from qgis.PyQt.QtWidgets import QPushButton
from screen import FOLDER, iface, window

GARDEN = (612_160, 6_769_862)  # of the parcel AD 24
EXTENSION = ((612_150, 6_769_856), (612_162, 6_769_856), (612_162, 6_769_848), (612_150, 6_769_848))
reader = PdfReader()


def click_the_parcel() -> None:
    look_at(612_130, 6_769_890, 90)
    window().actions["permit"].trigger()
    iface.messageBar().clearWidgets()
    click(canvas.viewport(), pixel_at(*GARDEN))
    shoot_work("permit-click", banner=True)
    shoot_page("permit-sheet", reader.opened[-1], width=760)


def draw_the_building() -> None:
    window().actions["permit_draw"].trigger()
    draw(*EXTENSION)
    buttons = iface.messageBar().currentItem().findChildren(QPushButton)
    click(next(button for button in buttons if button.text() == tr("Public version")))
    shoot_page("permit-public", reader.opened[-1], width=760)
    for number, sheet in enumerate(reader.opened):
        shutil.copy(sheet, FOLDER / f"sheet-{number}.pdf")


follow(open_the_example, click_the_parcel, draw_the_building, reader.close)
