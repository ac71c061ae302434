"""The pictures of getting-started.md, and the README's."""

from camera import follow, shoot, shoot_page, shoot_work
from gestures import click, make_dossier, select
from screen import panel, settle, window


def open_the_example() -> None:
    window().menu.adjustSize()
    shoot("start-menu", window().menu)
    click(window().toolbar.widgetForAction(window().actions["example"]))
    settle()
    select(("phenomena", 0))
    shoot_work("panel")


def make_its_dossier() -> None:
    make_dossier()
    shoot_work("start-dossier", banner=True)
    (maps,) = panel().site.path.parent.glob("*-dossier/maps.pdf")
    shoot_page("start-map", maps, page=4)


follow(open_the_example, make_its_dossier)
