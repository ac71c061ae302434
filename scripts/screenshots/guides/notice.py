"""The pictures of guides/notice.md."""

import subprocess
from typing import Any

from camera import follow, shoot, shoot_page, tr
from gestures import make_dossier
from planning_steps import change_settings, choose_kind, dossier_folder, open_the_example, page_with
from screen import FOLDER


def choose_a_notice() -> None:
    def fill(dialog: Any) -> None:
        choose_kind(dialog, "Porter à connaissance")
        dialog.form.edited.emit("title", None)
        dialog.form.edited.emit("commune", "Exempleville")
        dialog.fields["PUBLIC"].setChecked(True)
        shoot("notice-settings", dialog)

    change_settings(fill)


def make_it() -> None:
    make_dossier()
    maps = dossier_folder() / "maps.pdf"
    shoot_page("notice-classes", maps, page=2)
    shoot_page("notice-synthesis", maps, page_with(maps, tr("Synthesis of the two maps")))
    options = ["--headless", "--convert-to", "pdf", "--outdir", str(FOLDER)]
    subprocess.run(["soffice", *options, dossier_folder() / "letter.odt"], check=True, capture_output=True)
    shoot_page("notice-letter", FOLDER / "letter.pdf", width=700)


follow(open_the_example, choose_a_notice, make_it)
