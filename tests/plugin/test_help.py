"""The Help buttons of the plugin's own dialogs, and what its algorithms say of their parameters."""

import re
from pathlib import Path

import make_zip
import pytest
from desks import open_desk
from effectzones.engine.messages.text import language
from effectzones.plugin import help_buttons
from effectzones.plugin.help_topics import Topic
from effectzones.plugin.panel.report_texts_dialog import ReportTextsDialog
from effectzones.processing_provider import about
from harness import ROOT
from program import played
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialogButtonBox


class Opened(QObject):
    """Stands for the user's browser."""

    def __init__(self):
        super().__init__()
        self.files = []

    @pyqtSlot(QUrl)
    def show(self, url):
        self.files.append(Path(url.toLocalFile()))


@pytest.fixture
def opened():
    receiver = Opened()
    QDesktopServices.setUrlHandler("file", receiver.show)
    yield receiver.files
    QDesktopServices.unsetUrlHandler("file")


@pytest.fixture
def desk(tmp_path):
    yield from open_desk(tmp_path)


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"effectzones:{name}")


def test_each_help_button_of_the_installed_zip_opens_a_french_page(tmp_path):
    report = played("asking_for_help.py", tmp_path, EZ_ZIP=str(make_zip.build(tmp_path / "zip", with_manual=True)))
    french = tmp_path / "home/profiles/default/python/plugins/effectzones/manual/fr"
    assert all(Path(file).is_file() for file in report["opened"])
    assert [Path(file).relative_to(french).as_posix() for file in report["opened"]] == [
        "help/getting_started.html",
        "help/home.html",
        "help/panel.html",
        "algorithms/fire.html",
        "help/compliance.html",
        "help/rulebook.html",
        "algorithms/cnig.html",
    ]


def test_help_opens_the_manual_and_leaves_the_dialog_open(desk, opened):
    dialog = ReportTextsDialog(desk.site, None)
    dialog.show()
    box = dialog.findChild(QDialogButtonBox)
    (button,) = [button for button in box.buttons() if box.buttonRole(button) == box.ButtonRole.HelpRole]
    button.click()
    assert opened == [help_buttons.file_of(Topic.REPORT_TEXTS)] and dialog.isVisible()
    dialog.close()


def test_every_dialog_has_a_help_button():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "plugin").rglob("*.py")]
    dialogs = {name: text for text in sources for name in re.findall(r"class (\w+)\(QDialog\)", text)}
    assert len(dialogs) >= 10 and [name for name, text in dialogs.items() if "with_help(" not in text] == []


def test_the_panels_help_follows_what_is_edited(desk):
    desk.place("R1")
    desk.site.add("phenomena", {"id": "PhD1", "source": "R1", "model": "tnt", "mass_kg": "10"})
    desk.settle()
    for selection, subject in (
        (None, Topic.PANEL),
        (("equipment", 0), Topic.EQUIPMENT),
        (("accident", "R1-rupture-fireball"), Topic.ACCIDENTS),
        (("phenomena", 0), "algorithms/tnt"),
    ):
        desk.editors.select(selection)
        assert desk.editors.help_subject() == subject


def test_a_clone_without_the_built_manual_opens_its_sources(tmp_path, monkeypatch):
    root = tmp_path / "Mes extensions é#"
    monkeypatch.setattr(about, "ROOT", root)
    assert help_buttons.file_of(Topic.RULEBOOK) == root / "docs" / "planning.md"
    with language("fr"):
        assert Path(QUrl(algorithm("tnt").helpUrl()).toLocalFile()) == root / "docs/fr/algorithms/tnt.md"


def test_a_required_option_is_not_shown_as_optional():
    for name, required in (("cnig", {"CODE", "NAME", "STATE", "DATE", "URL"}), ("siting", {"RULES"})):
        own = algorithm(name)
        options = [own.parameterDefinition(option) for option in own.specs]
        assert {option.name() for option in options if not option.flags() & option.Flag.FlagOptional} == required


def test_a_default_is_named_like_the_values_that_are_listed():
    wallheight = algorithm("wallheight")
    help_text = wallheight.parameterDefinition("FACING").help()
    assert help_text.endswith("Values: vertical, worst. If not set: the column facing, else vertical.")
