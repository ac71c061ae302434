"""The pictures of guides/pyrotechnics.md."""

from camera import follow, shoot_page, shoot_work, tr
from gestures import choose_in_menu, click, key_in, open_menu, select
from practice import PLACES, choose, dossier_maps, look_at, open_example, pick, show_compliance, wait_for_findings
from screen import panel, report


def add_magazine(place: str, mass: str, division: str) -> None:
    click(panel().add_buttons.buttons["pyro"])
    pick(*PLACES[place])
    key_in(mass)
    choose(panel().editor.form, "division", division)
    choose(panel().editor.form, "proba", "D")


def describe_the_magazines() -> None:
    open_example("practice")
    look_at(-20, 0, 280)
    add_magazine("B", "3000", "1.1")
    add_magazine("C", "500", "1.3b")
    select(("phenomena", 0))
    wait_for_findings()
    shoot_work("pyrotechnics-zones")


def check_the_rules() -> None:
    open_menu(panel().add_buttons.buttons["neighbour"], tr("Building of the site"))
    pick(*PLACES["A"])
    show_compliance()
    report["breached"] = panel().compliance.text.toPlainText()
    shoot_work("pyrotechnics-rules")


def find_the_largest_charge() -> None:
    view = panel().compliance
    click(view.remedies["mass"])
    choose_in_menu(view.menu, "PhD1")
    wait_for_findings()
    report["answer"] = view.answer.text()
    shoot_work("pyrotechnics-charge")
    click(view.apply)
    wait_for_findings()
    report["met"] = view.text.toPlainText()


def make_the_dossier() -> None:
    shoot_page("pyrotechnics-map", dossier_maps(), page=8)


follow(describe_the_magazines, check_the_rules, find_the_largest_charge, make_the_dossier)
