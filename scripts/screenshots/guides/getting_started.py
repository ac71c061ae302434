"""The pictures of getting-started.md, and the README's."""

from camera import follow, shoot, shoot_page, shoot_work
from gestures import key_in, select
from practice import dossier_maps, look_at, open_example, wait_for_findings
from screen import iface, window


def open_the_example() -> None:
    window().menu.adjustSize()
    shoot("start-menu", window().menu)
    open_example("example")
    select(("phenomena", 9))
    key_in("8 t")
    wait_for_findings()
    look_at(20, 30, 250)
    shoot_work("panel")


def make_its_dossier() -> None:
    maps = dossier_maps()
    shoot("start-dossier", iface.messageBar())
    shoot_page("start-map", maps, page=8)


follow(open_the_example, make_its_dossier)
