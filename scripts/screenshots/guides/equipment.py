"""The pictures of guides/equipment.md."""

from camera import follow, shoot, shoot_page, shoot_work, tr
from gestures import click, key_in, select
from practice import PLACES, choose, dossier_maps, look_at, open_example, outline, pick, wait_for_findings
from screen import panel


def add_a_tank_in_its_bund() -> None:
    open_example("practice")
    look_at(-5, 49, 90)
    click(panel().add_buttons.buttons["tank"])
    pick(*PLACES["C"])
    key_in(tr("ethanol"), "400", "90", "6", "80")
    choose(panel().editors.row.form, "proba", "D")
    click(panel().add_buttons.buttons["bund"])
    outline((-20, 37), (10, 37), (10, 61), (-20, 61))
    key_in("1")
    select(("accident", "T1-rupture-pool"))
    wait_for_findings()
    shoot_work("equipment-tank")


def describe_a_vessel() -> None:
    look_at(0, 0, 260)
    click(panel().add_buttons.buttons["vessel"])
    pick(*PLACES["B"])
    key_in("propane", "30", "85", "20", "50")
    wait_for_findings()
    select(("accident", "R1-rupture-fireball"))
    panel().files.zoom(panel().editors.selection)
    shoot_work("equipment-vessel")


def give_frequencies() -> None:
    for event, frequency in (("rupture", "1e-6"), ("guillotine", "5e-5"), ("leak", "2e-3")):
        select(("event", ("R1", event)))
        key_in(frequency)
        wait_for_findings()
    panel().editors.bow_tie.add_barrier.click()
    key_in("1")
    wait_for_findings()
    panel()._scroll.ensureWidgetVisible(panel().editors.bow_tie.blocks["barriers"][0])
    shoot("equipment-barrier", panel())


def make_the_dossier() -> None:
    shoot_page("equipment-map", dossier_maps(), page=2)


follow(add_a_tank_in_its_bund, describe_a_vessel, give_frequencies, make_the_dossier)
