"""The pictures of guides/revision.md."""

from typing import Any

from camera import follow, shoot, shoot_page, shoot_work, tr
from gestures import click, key_in, select
from planning_steps import dossier_folder, open_the_example
from screen import answers, panel, settle, wait

SUBJECTS = {"Indice": "Chargement porté à 600 kg", "Revision": "Load raised to 600 kg"}  # by the language's word


def issue(subject: str = "", picture: str = "") -> None:
    def answer(dialog: Any) -> None:
        dialog.subject.setText(subject)
        if picture:
            shoot(picture, dialog)
        click(dialog.issue_button)

    answers.append(answer)
    panel().revision_button.issue_action.trigger()
    wait(lambda: panel().dossier_task is not None, 30)
    wait(lambda: panel().dossier_task is None, 600)
    wait(seconds=1.5)


def double_the_load() -> None:
    select(("phenomena", 3))
    mass = panel().editor.form.fields["mass_kg"]
    mass.setFocus()
    mass.selectAll()
    key_in("600")
    settle()
    shoot_work("revision-change")


def issue_the_second() -> None:
    issue(SUBJECTS[tr("Revision")], "revision-issue")
    changes = dossier_folder() / "changes.pdf"
    shoot_page("revision-list", changes, width=700)
    shoot_page("revision-map", changes, page=2, width=700)


follow(open_the_example, issue, double_the_load, issue_the_second)
