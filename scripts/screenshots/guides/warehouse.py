"""The pictures of guides/warehouse.md."""

from camera import follow, shoot_page, shoot_work, tr
from gestures import choose_in_menu, click, key_in, open_menu
from practice import PLACES, choose, dossier_maps, look_at, open_example, pick, show_compliance, wait_for_findings
from screen import panel, report

HOUSE = (218, -2)


def describe_the_building() -> None:
    open_example("practice")
    look_at(135, -10, 150)
    click(panel().add_buttons.buttons["warehouse"])
    pick(*PLACES["A"])
    key_in("3", "8", "PS", "12")
    choose(panel().editors.warehouse.form, "proba", "C")
    wait_for_findings()
    shoot_work("warehouse-cells")


def check_the_rules() -> None:
    open_menu(panel().add_buttons.buttons["neighbour"], tr("House"))
    pick(*HOUSE)
    key_in("0")
    show_compliance()
    report["breached"] = panel().compliance.text.toPlainText()
    shoot_work("warehouse-rules")


def size_a_wall() -> None:
    view = panel().compliance
    click(view.remedies["height"])
    choose_in_menu(view.menu, tr("{name}: façade {side}", name=f"{tr('WH')}1", side=tr("East").lower()))
    wait_for_findings()
    report["answer"] = view.answer.text()
    shoot_work("warehouse-wall")
    click(view.apply)
    wait_for_findings()
    report["met"] = view.text.toPlainText()


def make_the_dossier() -> None:
    maps = dossier_maps()
    shoot_page("warehouse-map", maps, page=12)


follow(describe_the_building, check_the_rules, size_a_wall, make_the_dossier)
