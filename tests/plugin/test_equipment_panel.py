"""Equipment in the panel: its accidents follow it, keep what was typed over them, and reach the dossier."""

import pytest
from desks import open_desk
from dossiers import table
from effectzones.engine.messages.errors import InputError
from effectzones.engine.messages.log import Log
from effectzones.engine.site import live_zones
from effectzones.plugin.panel.substances_dialog import SubstancesDialog
from effectzones.processing_provider.site import file
from harness import pdf_pages, refusal, run
from program import played
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDialogButtonBox

FIREBALL, JET = "R1-rupture-fireball", "R1-leak-jet"
THRESHOLDS = "min 10 60\nSELS (ppm) 769 414\nSPEL (ppm) 688 372\nSEI (ppm) 150 80"


@pytest.fixture
def desk(tmp_path):
    yield from open_desk(tmp_path)


def test_accidents_follow_their_item_and_keep_what_was_typed(desk):
    desk.place("R1")
    desk.place("R2", 900)
    before, other = desk.reaches(), desk.updater.results["R2-rupture-fireball"]
    desk.type_in(("accident", JET), reason="Mounded")
    desk.site.change("equipment", desk.site.table("equipment").feature_ids[:1], {"vessel_m3": "800"})
    desk.updater.follow()
    assert FIREBALL in desk.updater.missing() and FIREBALL not in desk.updater.results
    desk.settle()
    # Eight times the mass: a fireball twice as wide, which also lasts longer; and a blast that goes twice as far.
    assert desk.reaches()[FIREBALL, "SEI"] > 2 * before[FIREBALL, "SEI"]
    burst = ("R1-rupture-burst", "SEI")
    assert desk.reaches()[burst] == pytest.approx(2 * before[burst], rel=0.01)
    assert desk.updater.results["R2-rupture-fireball"] is other
    assert (JET, "SEI") not in desk.reaches() and desk.summary(("accident", JET)) == "not retained"

    desk.type_in(("accident", FIREBALL), mass_kg="1000", why="Level switch")
    small = desk.reaches()[FIREBALL, "SEI"]
    desk.type_in(("equipment", 0), vessel_m3="100", id="S7")
    assert desk.reaches()["S7-rupture-fireball", "SEI"] == small < before[FIREBALL, "SEI"]
    assert desk.summary(("accident", "S7-leak-jet")) == "not retained" and "S7" in desk.site.site().sources
    desk.editors.select(("accident", "S7-rupture-fireball"))
    assert "Level switch" in desk.editors.accident.warnings.text()
    desk.editors.accident.restore.click()
    desk.settle()
    assert desk.reaches()["S7-rupture-fireball", "SEI"] == before[FIREBALL, "SEI"]

    desk.type_in(("equipment", 0), id="R2")
    assert desk.site.table("equipment").rows[0]["id"] == "S7"
    desk.type_in(("equipment", 0), id="S7", substance="nitrogen", pressure="10")
    assert "no longer arise" in " ".join(desk.updater.remarks.warnings)
    desk.editors.row.remove.click()
    assert list(desk.site.site().tables) == ["equipment"] and list(desk.site.site().sources) == ["R2"]


def test_an_explosion_asks_for_a_flash_fire_only_if_its_event_has_none(desk):
    def asks_for_it():
        return "burns are not in these zones" in " ".join(desk.updater.results["R1-leak-explosion"].warnings)

    desk.place("R1")
    assert not asks_for_it()
    desk.type_in(("accident", "R1-leak-flashfire"), reason="Studied apart")
    assert asks_for_it()


def test_the_tip_of_the_distances_names_each_zone_as_the_map_does(desk):
    desk.place("R1")
    tip = desk.list.item_of(("accident", "R1-rupture-burst")).toolTip(2).replace("\u00a0", " ")
    assert "Broken glass" in tip and "GLASS" not in tip


def test_an_invalid_item_or_cause_stops_the_levels_and_the_dossier(desk, tmp_path):
    desk.place("R1", substance="propanne")
    desk.editors.select(("equipment", 0))
    assert "nearest" in desk.editors.row.errors.text() + desk.editors.row.form._rows["substance"][3].text()
    desk.place("R2", 900)
    desk.type_in(("event", ("R2", "leak")), cause="Corrosion")
    assert len(desk.updater.missing()) == 2 and desk.summary(("event", ("R2", "leak"))) == "to fix"
    with pytest.raises(InputError, match=r"R1, R2 \(leak\)"):
        live_zones.site_hazard_levels(desk.updater.state, desk.updater.results, Log())
    desk.site.save()
    message = refusal("study", SITE_FILE=desk.site.path, OUTPUT=str(tmp_path / "d"))
    assert "propanne" in message and "frequency" in message and not (tmp_path / "d").exists()


def test_an_accident_cannot_take_the_id_of_a_phenomenon(desk):
    desk.site.add("phenomena", {"id": JET, "source": "R1", "effect": "thermal", "sei": "5"})
    desk.place("R1")
    assert desk.updater.missing() == ["R1"] and desk.reaches() == {(JET, "SEI"): 5}


def test_the_dossier_has_the_zones_of_the_panel(desk, tmp_path):
    desk.place("R1", burst_bar=None)
    missing = desk.updater.state.accidents.to_supply()
    assert missing and desk.summary(("accident", missing[0])) == "to supply"
    desk.type_in(("accident", missing[0]), sei="333")
    desk.type_in(("accident", JET), reason="Mounded")
    assert desk.reaches()[missing[0], "SEI"] == 333 and missing[0] not in desk.updater.state.accidents.to_supply()
    desk.site.save()
    result = run("study", SITE_FILE=desk.site.path, OUTPUT=str(tmp_path / "d"))
    stored = {(row["phenomenon"], row["zone"]): row["distance_m"] for row in table(tmp_path / "d", "zones")}
    assert stored == pytest.approx(desk.reaches()) and "Mounded" in result.warnings
    assert {row["key"]: row["value"] for row in table(tmp_path / "d", "effectzones")}[
        "site_digest"
    ] == desk.site.digest()


def test_pasted_thresholds_give_the_toxic_zones_and_travel_as_a_table(desk, tmp_path):
    desk.place("R1", substance="H2S", vessel_m3="0.2", pipe_mm="5")
    toxic = [name for name in desk.updater.state.accidents.to_supply() if name.endswith("toxic")]
    dialog = SubstancesDialog(desk.site, None)
    ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    dialog.form.edited.emit("substance", "H2S")
    dialog.thresholds.setPlainText("SEI 150")
    ok.click()
    assert dialog.problem.text() and not len(desk.site.table("substances"))
    dialog.thresholds.setPlainText(THRESHOLDS)
    dialog.buttons["add"].click()
    for name, text in {"substance": "=Gaz X", "molar_mass": "44.125", "boiling_c": "-40"}.items():
        dialog.form.edited.emit(name, text)
    ok.click()
    desk.settle()
    assert toxic and all(desk.reaches()[name, "SEI"] > 0 for name in toxic)
    stored = desk.site.table("substances").rows
    dialog.export_file(tmp_path / "substances.xlsx")
    desk.site.history.undo()
    again = SubstancesDialog(desk.site, None)
    again.import_file(tmp_path / "substances.xlsx")
    (tmp_path / "more.csv").write_text(
        "produit;expose_min;sels_ppm;sel_ppm;sei_ppm\nCO;10;7000;7000;2600\nCO;60;3200;3200;800\n"
    )
    again.import_file(tmp_path / "more.csv")
    again.findChild(QDialogButtonBox).accepted.emit()
    *same, added = desk.site.table("substances").rows
    assert same == stored and added["toxicity"].endswith("SEI (ppm): 2600; 800")


def test_a_sphere_takes_8_clicks_and_5_values_at_most(tmp_path):
    report = played("placing_a_sphere.py", tmp_path, size="1366x768")
    assert report["clicks"] <= 8 and report["typed"] <= 5
    assert set(report["reaches"]) == set(report["accidents"]) >= {FIREBALL, JET, "R1-rupture-burst"}
    assert report["height"] == 700 and report["rows"] >= 8
    assert report["class"] == ["B", "D"]  # 2e-3 a year, then 2e-5 behind a barrier of level 2
    assert report["set aside"] == [JET] and report["congested"]
    assert (report["without a height"], report["with a height"]) == (["Zone encombrée 1"], [])
    assert report["same when reopened"]
    printed = " ".join(pdf_pages(next((tmp_path / report["site"]).parent.glob("*.pdf")))[0].split())
    assert "Carte incomplète" in printed and "R1-rupture-burst" in printed
    saved = file.read(tmp_path / report["site"], QgsProject.instance().transformContext())
    assert set(saved.tables) == {"equipment", "events", "barriers", "overrides", "congested", "substances"}
