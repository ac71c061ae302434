"""The pictures of guides/equipment.md."""

from camera import follow, shoot, shoot_page, shoot_work
from gestures import click, key_in, select
from practice import PLACES, dossier_maps, look_at, open_example, pick, wait_for_findings
from screen import panel, report, settle


def lines() -> list[list[str]]:
    found, waiting = [], [panel().list.invisibleRootItem()]
    while waiting:
        line = waiting.pop()
        found.append([line.text(column) for column in range(4)])
        waiting += [line.child(place) for place in reversed(range(line.childCount()))]
    return found[1:]


def describe_a_vessel() -> None:
    open_example("practice")
    click(panel().add_buttons.buttons["vessel"])
    pick(*PLACES["B"])
    key_in("propane", "30", "85", "20", "50")
    wait_for_findings()
    look_at(-72, 0, 380)
    report["vessel"] = lines()
    shoot_work("equipment-vessel")


def give_frequencies() -> None:
    for event, frequency in (("rupture", "1e-6"), ("guillotine", "5e-5"), ("leak", "2e-3")):
        select(("event", ("R1", event)))
        key_in(frequency)
        wait_for_findings()
    report["frequencies"] = lines()
    panel().editors.bow_tie.add_barrier.click()
    key_in("1")
    wait_for_findings()
    report["barrier"] = lines()
    shoot("equipment-barrier", panel())


def look_at_an_accident() -> None:
    select(("accident", "R1-rupture-fireball"))
    settle()
    shoot_work("equipment-accident")


def make_the_dossier() -> None:
    shoot_page("equipment-map", dossier_maps(), page=2)


follow(describe_a_vessel, give_frequencies, look_at_an_accident, make_the_dossier)
