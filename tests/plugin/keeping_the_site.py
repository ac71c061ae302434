"""Run by the QGIS program itself, in French: what the panel shows is what is stored, or is marked out of date."""

import hashlib
import itertools
import os
import random
import subprocess
import sys

from qgis.core import QgsApplication, QgsGeometry, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialogButtonBox, QLineEdit, QMessageBox

sys.path.insert(0, os.environ["EZ_TESTS"])
from screen import FOLDER, answers, iface, panel, play, report, settle, shoot, wait, window

X, Y = 700_000, 6_600_000
numbers = itertools.count(1)
messages = []


class Reader(QObject):
    @pyqtSlot(QUrl)
    def open(self, url):
        report.setdefault("printed", []).append(url.toLocalFile())


READER = Reader()
QDesktopServices.setUrlHandler("file", READER, "open")


def site():
    return panel().site


def said():
    """In the message bar, since the last call."""
    text = " ".join(messages)
    messages.clear()
    iface.messageBar().clearWidgets()
    return text


def refusal(act):
    """The one error that it puts in the message bar."""
    said()
    count = len(report["errors"])
    act()
    assert len(report["errors"]) == count + 1
    return report["errors"].pop()


def notices():
    return panel().outdated.text() if panel().outdated.isVisible() else ""


def shown(role):
    return list(panel().result_layers.layers[role].getFeatures())


def distances():
    settle()
    return {zone["phenomenon"]: zone["distance_m"] for zone in shown("zones")}


def elsewhere(statement):
    subprocess.run(["ogrinfo", "-q", site().path, "-sql", statement], check=True, capture_output=True)


def mail():
    """The .gpkg alone, copied by another program."""
    copy = FOLDER / f"copy-{next(numbers)}.gpkg"
    subprocess.run(["cp", site().path, copy], check=True)
    return copy


def add(name, x, metres):
    with site().history.step():
        site().add("sources_points", {"source": name}, QgsGeometry.fromWkt(f"Point ({X + x} {Y})"))
        cells = {"id": name, "source": name, "effect": "toxic", "proba": "D", "sei": str(metres)}
        site().add("phenomena", cells)


def type_in(name, metres):
    place = [row["id"] for row in site().table("phenomena").rows].index(name)
    panel().editor.select(("phenomena", place))
    panel().editor.form.edited.emit("sei", str(metres))


def set_filter(table, subset):
    """As a user must: out of edit mode, which saves that layer."""
    layer = site().layers[table]
    assert not layer.isEditable() or layer.commitChanges()
    assert layer.setSubsetString(subset)


def save():
    panel().showing_errors(site().save)


def save_as():
    path = FOLDER / f"saved-{next(numbers)}.gpkg"

    def answer(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save).click()

    answers.append(answer)
    panel().showing_errors(panel().files.save_as)
    assert site().path == path, said()


def print_map():
    count = len(report.get("printed", []))
    iface.mapCanvas().setExtent(QgsRectangle(X - 150, Y - 120, X + 250, Y + 120))
    wait(seconds=0.2)
    panel().print_button.click()
    wait(lambda: len(report.get("printed", [])) > count, 120)


def make_dossier(writer=lambda: None):
    said()
    panel().dossier_button.click()
    wait(lambda: panel().dossier_task is not None, 30)
    writer()
    wait(lambda: panel().dossier_task is None, 300)
    wait(lambda: any("dossier est" in text for text in messages[-1:]), 2)
    wait(seconds=0.5)
    return said()


def start():
    QgsApplication.messageLog().messageReceived.connect(lambda text, *_: messages.append(text))
    window().show_panel()
    panel().files.new()
    add("A", 0, 60)
    add("B", 100, 80)
    site().add(
        "walls",
        {"id": "Mur 1", "height": 3.0, "stops": "fire"},
        QgsGeometry.fromWkt(f"LineString ({X} {Y + 9}, {X + 50} {Y + 9})"),
    )
    site().remember({"PAPER": "A4", "DPI": 50})
    panel().levels.setChecked(True)
    save()


def filters():
    set_filter("phenomena", "id = 'A'")
    set_filter("walls", "height > 9")
    report["filtered"] = distances()
    report["filtered levels reach"] = round(panel().result_layers.layers["hazard"].extent().xMaximum() - X)
    panel().levels.setChecked(False)
    print_map()
    zones = panel().result_layers.layers["zones"]
    zones.setSubsetString("phenomenon = 'A'")
    type_in("B", 90)
    settle()
    report["after the print"] = notices()
    print_map()
    zones.setSubsetString("")
    report["unfiltered zones"] = sorted(zone["distance_m"] for zone in shown("zones"))
    set_filter("phenomena", "")
    set_filter("walls", "")


def other_changes():
    elsewhere("UPDATE phenomena SET sei = '70' WHERE id = 'A'")
    wait(lambda: distances().get("A") == 70, 10)
    report["changed elsewhere"] = distances()
    phenomena = site().layers["phenomena"]
    phenomena.startEditing()
    panel().editor.select(("phenomena", 0))
    for column in ("sei", "id"):
        phenomena.renameAttribute(phenomena.fields().indexOf(column), "remarque")
        report[f"{column} renamed"] = distances()
        panel().tools["undo"].trigger()
    report["names given back"] = distances()


def dossiers():
    report["edited meanwhile"] = make_dossier(lambda: type_in("A", 75)), notices()
    report["left alone"] = make_dossier(), notices()
    report["checksum"] = hashlib.sha256(mail().read_bytes()).hexdigest()
    report["dossier"], report["heading"] = str(site().path.with_name("site-1-dossier")), panel().status.name.text()
    site().remember({"TITLE": "Autre titre"})
    settle()
    report["new title"] = notices()
    panel().tools["undo"].trigger()
    settle()
    report["title undone"] = notices()


def lost_file():
    type_in("A", 65)
    settle()
    site().path.rename(FOLDER / "renamed.gpkg")
    wait(lambda: site().stored.problem, 10)
    report["lost"] = distances(), notices(), len(shown("outdated"))
    report["refused"] = refusal(panel().tools["save"].trigger)
    said()
    shoot(iface.mainWindow(), "out-of-date")
    print_map()
    save_as()
    report["rescued"] = distances(), notices()


def damaged_file():
    damaged = FOLDER / "damaged.gpkg"
    damaged.write_bytes(mail().read_bytes()[:30_000])
    report["damaged"] = refusal(lambda: panel().showing_errors(panel().files.open, damaged)), distances()


class Player:
    """Plays at random, and keeps its own account of each phenomenon's distance: as edited, and as saved."""

    def __init__(self, seed):
        self.random, self.played = random.Random(seed), []
        self.saved = distances()
        self.states = [dict(self.saved)]  # the last is the present one
        self.in_dossier = None

    def _is_saved(self):
        self.saved, self.states = self.states[-1], self.states[-1:]

    def add(self):
        name, metres = f"P{next(numbers)}", self.random.randint(10, 99)
        add(name, self.random.randint(-99, 99), metres)
        self.states.append({**self.states[-1], name: metres})

    def edit(self):
        name, metres = self.random.choice(sorted(self.states[-1])), 100 + next(numbers)
        type_in(name, metres)
        self.states.append({**self.states[-1], name: metres})

    def undo(self):
        if len(self.states) > 1:
            panel().tools["undo"].trigger()
            self.states.pop()

    def filter(self):
        self.save()
        table = self.random.choice(["phenomena", "sources_points"])
        set_filter(table, self.random.choice(["source = 'A'", "source <> 'A'", "fid < 0", ""]))

    def save(self):
        save()
        self._is_saved()

    def save_as(self):
        save_as()
        self._is_saved()
        self.in_dossier = None

    def _open(self, path):
        if site().is_modified:
            answers.append(lambda box: box.button(QMessageBox.StandardButton.Discard).click())
        panel().showing_errors(panel().files.open, path)
        self.states = [self.saved]

    def reopen(self):
        self._open(site().path)

    def copy(self):
        self._open(mail())
        self.in_dossier = None

    def dossier(self):
        assert "est prêt" in make_dossier()
        self._is_saved()
        self.in_dossier = self.saved

    def check(self):
        from effectzones.engine import study
        from effectzones.engine.messages.log import Log
        from effectzones.engine.sources.settings import Settings
        from effectzones.processing_provider.site import file

        assert distances() == self.states[-1], "the map is not the edited site"
        stored = file.read(mail(), QgsProject.instance().transformContext())
        fresh = study.compute(study.Inputs(stored.phenomena(), stored.walls), Settings(), Log(), "fr").layers
        assert {row["phenomenon"]: row["distance_m"] for row in fresh["zones"].rows} == self.saved, "the copy differs"
        heading = panel().status.name.text()
        assert ("non enregistré" in heading) == (self.states[-1] != self.saved), heading
        if self.states[-1] == self.saved:
            levels = sorted((level["hazard"], round(level.geometry().area())) for level in shown("hazard"))
            pairs = zip(fresh["hazard"].rows, fresh["hazard"].geometries)
            assert levels == sorted((row["hazard"], round(area.area)) for row, area in pairs), "the levels differ"
        assert ("dossier est périmé" in notices()) == (self.in_dossier not in (None, self.states[-1])), notices()

    def play(self, actions):
        for action in actions:
            self.played.append(action)
            try:
                getattr(self, action)()
                self.check()
            except AssertionError as error:
                raise AssertionError(f"after {self.played}: {error}") from error


def at_random():
    panel().levels.setChecked(True)
    for seed in map(int, os.environ["EZ_SEEDS"].split()):
        player = Player(seed)
        actions = ["add", "edit", "edit", "undo", "undo", "filter", "save"] * 3 + ["save_as", "copy", "reopen"] * 2
        player.random.shuffle(actions)
        actions.insert(player.random.randrange(len(actions) // 2), "dossier")  # one only, as it takes seconds
        player.play(actions)
        player.save_as()
        report["actions"] = report.get("actions", 0) + len(player.played)


def end():
    save()
    panel().files.close()


if "EZ_SEEDS" in os.environ:
    play(start, at_random, end)
else:
    play(start, filters, other_changes, dossiers, lost_file, damaged_file, end)
