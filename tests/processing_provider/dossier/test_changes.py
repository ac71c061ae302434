"""`changes` lists all that differs between two dossiers, and nothing else."""

import itertools
import random
import shutil
import sqlite3
from contextlib import closing

import pytest
import shapely
from dossiers import table
from effectzones import api
from effectzones.engine.messages.text import language
from harness import ROOT, layer, one, output, pdf_pages, refusal, rows, run, wall, walls

FIRST_RELEASE = ROOT / "tests/data/format-1/study.gpkg"
QUICK = {"PAPER": "A4", "DPI": 50, "CELL_SIZE": 50}
FACTORS = {"Z1": 5, "Z2": 8, "Z3": 15, "Z4": 22, "Z5": 44}  # of the cube root of the mass: order of 20 April 2007
SPACING, FENCE = 2000, 180  # magazines are too far apart to meet; the boundary runs north of them all
IDS = [f"M{number}" for number in range(6)]


def random_site(chance):
    """By id: the mass, the class, the name, the place to the north, and the height of a wall to the south."""
    choices = {"mass_kg": (1500, 1500, 2500, 200), "proba": "DDDC", "name": ("Dépôt", "Dépôt", "Igloo")}
    choices |= {"north": (0, 0, 0, 30), "wall": (8, 8, 8, 12, None)}
    present = [name for name in IDS if chance.random() < 0.85]
    return {name: {key: chance.choice(values) for key, values in choices.items()} for name in present}


def dossier_of(site, folder, chance, **more):
    """The rows are shuffled and written in several ways, which changes nothing."""
    magazines, screens = [], [wall((-900, -900), (-890, -900), height=2, id="far")]
    for name, own in site.items():
        x = SPACING * IDS.index(name)
        mass = chance.choice([f"{own['mass_kg']}", f"{own['mass_kg'] / 1000:g} t", f"{own['mass_kg']}.0000001"])
        cells = {"id": name, "name": own["name"], "model": "pyro", "mass_kg": mass, "division": "1.1"}
        cells |= {"proba": own["proba"], "kinetics": chance.choice(["fast", None])}
        magazines.append(((x, own["north"]), {**cells, "tnt_factor": chance.choice(["1", None])}))
        if own["wall"]:
            screens.append(wall((x - 60, -120), (x + 60, -120), height=own["wall"], id=f"W{name}"))
    chance.shuffle(magazines)
    places = itertools.product(range(len(IDS)), range(200, 700, 60))
    parcels = [(shapely.box(SPACING * i, y, SPACING * i + 20, y + 20), {"id": f"P{i}-{y}"}) for i, y in places]
    boundary = one(shapely.box(-1000, -1000, SPACING * len(IDS), FENCE))
    given = {"INPUT": layer(magazines), "WALLS": walls(*screens), "SITE": boundary, "PARCELS": layer(parcels)}
    run("study", **given, **QUICK, SHEET_SCALE=25_000, OUTPUT=folder, **more)
    return folder


def facts_of(own):
    radii = {zone: factor * own["mass_kg"] ** (1 / 3) for zone, factor in FACTORS.items()}
    leaving = next((zone for zone, radius in radii.items() if own["north"] + radius > FENCE), None)
    labels = {"mass_kg": own["mass_kg"], "proba": own["proba"], "name": own["name"]}
    return {**labels, "place": own["north"], "walls": own["wall"], "off_site": leaving, **radii}


@pytest.fixture(scope="module")
def dossiers(tmp_path_factory):
    chance, folder = random.Random(30), tmp_path_factory.mktemp("changes")
    sites = [random_site(chance) for _ in range(3)]
    sites.append(sites[0])
    return [(site, dossier_of(site, folder / str(index), chance)) for index, site in enumerate(sites)]


def changes(before, after, **more):
    return output("changes", BEFORE=before / "study.gpkg", AFTER=after / "study.gpkg", **more)


def test_random_edits_are_all_listed_and_nothing_else(dossiers):
    seen = set()
    for (old, before), (new, after) in itertools.permutations(dossiers, 2):
        expected = {(name, "status"): None for name in old.keys() ^ new.keys()}
        for name in old.keys() & new.keys():
            first, second = facts_of(old[name]), facts_of(new[name])
            expected |= {(name, key): (first[key], second[key]) for key in first if first[key] != second[key]}
        found = changes(before, after)
        listed = {(row["id"], row["field"]): row for row in found if row["subject"] == "phenomenon"}
        areas = {key for key in listed if key[1].endswith(":area_m2")}
        assert {(name, "walls") for name, _ in areas} <= expected.keys()
        assert listed.keys() - areas == expected.keys()
        for (name, field), values in expected.items():
            cells = listed[name, field]["before"], listed[name, field]["after"]
            if field in (*FACTORS, "mass_kg"):
                assert tuple(map(float, cells)) == pytest.approx(values, abs=0.1)
            elif field in ("proba", "name", "off_site"):
                assert cells == values
        zones = [{row["id"]: row["ez_zone"] for row in table(own, "exposed_parcels")} for own in (before, after)]
        moved = {(name, zones[0].get(name), zones[1].get(name)) for name in {*zones[0], *zones[1]}}
        parcels = [(row["id"], row["before"], row["after"]) for row in found if row["subject"] == "parcel"]
        assert sorted(parcels, key=str) == sorted((row for row in moved if row[1] != row[2]), key=str)
        assert {row["cause"] for row in found} <= {"inputs"}
        assert bool(found) == (old != new)
        seen |= {row["field"] for row in found}
    assert seen >= {"status", "mass_kg", "proba", "name", "place", "walls", "off_site", "Z3", "zone"}


def test_the_api_gives_the_same_list(dossiers):
    before, after = dossiers[0][1], dossiers[1][1]
    frame = api.changes(before / "study.gpkg", after / "study.gpkg")
    expected = [{name: row[name] for name in frame.columns} for row in changes(before, after)]
    assert frame.astype(object).where(frame.notna(), None).to_dict("records") == expected != []


def test_a_public_dossier_gives_the_parcels_and_names_no_phenomenon(dossiers, tmp_path):
    before, (site, after) = dossiers[0][1], dossiers[1]
    public = dossier_of(site, tmp_path / "public", random.Random(1), PUBLIC=True)
    found = changes(before, public, REPORT=tmp_path / "changes.pdf")
    parcels = [row for row in changes(before, after) if row["subject"] == "parcel"]
    assert [{**row, "cause": "inputs"} for row in found] == parcels != []
    text = " ".join(pdf_pages(tmp_path / "changes.pdf"))
    assert "Envelopes" in text and not any(word in text for word in (*IDS, "Dépôt", "Igloo", "kg"))
    assert changes(after, public) == []


def test_the_list_of_changes_explains_the_letters_of_its_zones(dossiers, tmp_path):
    found = changes(dossiers[0][1], dossiers[1][1], REPORT=tmp_path / "changes.pdf")
    used = {row[side] for row in found if row["field"] == "zone" for side in ("before", "after")}
    text = " ".join(" ".join(pdf_pages(tmp_path / "changes.pdf")).split())
    meanings = {"R": "strict ban", "B": "limited building", "b": "building allowed", "v": "recommendations"}
    assert {zone for zone, words in meanings.items() if f"{zone} {words}" in text} == used & meanings.keys() != set()


def magazine(folder, mass_kg):
    """Without an id, as many tables have it."""
    row = ((0, 0), {"name": "M2", "model": "pyro", "division": "1.1", "mass_kg": mass_kg, "proba": "D"})
    house = layer([(shapely.box(0, 195, 10, 200), {"id": "H", "people": 12})])
    given = {"SITE": one(shapely.box(-600, -600, 600, FENCE)), "PARCELS": house, "POPULATION": house}
    run("study", INPUT=layer([row]), **given, POLYGONS="buildings", **QUICK, OUTPUT=folder)
    return folder


@pytest.fixture(scope="module")
def magazines(tmp_path_factory):
    folder = tmp_path_factory.mktemp("magazine")
    return magazine(folder / "light", 1500), magazine(folder / "heavy", 2500)


def test_the_report_says_it_in_a_sentence(magazines, tmp_path):
    changes(*magazines, REPORT=tmp_path / "changes.pdf")
    text = " ".join(pdf_pages(tmp_path / "changes.pdf"))
    for words in ("1,500 to 2,500 kg", "Z3: 171.8 to 203.6 m", "Z3 now off site", "Severity: ", "light → heavy"):
        assert words in text
    assert "corrected model" not in text


def edited_copy(dossier, folder, *statements):
    folder.mkdir()
    with closing(sqlite3.connect(shutil.copy(dossier / "study.gpkg", folder))) as package:
        for (trigger,) in package.execute("select name from sqlite_master where type = 'trigger'").fetchall():
            package.execute(f'drop trigger "{trigger}"')
        for statement in statements:
            package.execute(statement)
        package.commit()
    return folder


def test_a_corrected_model_is_said_to_be_the_cause(magazines, tmp_path):
    """A dossier with the light magazine's zones and the heavy one's table is what an earlier, wrong model gave."""
    heavier = "update phenomena_points set mass_kg = 2500", "update zones set inputs = replace(inputs, '1500', '2500')"
    edited_copy(magazines[0], tmp_path / "wrong", *heavier)
    with language("fr"):
        found = changes(tmp_path / "wrong", magazines[1], REPORT=tmp_path / "changes.pdf")
    assert {row["field"] for row in found} == {*FACTORS, "off_site", "n_sel", "gravity", "mmr", "zone"}
    assert {row["cause"] for row in found} == {"model"}
    assert "modèle corrigé" in " ".join(pdf_pages(tmp_path / "changes.pdf"))


def test_the_first_release_made_again_shows_no_change_of_its_inputs(tmp_path):
    earlier = shutil.copy(FIRST_RELEASE, tmp_path)
    given = {name.upper(): f"{earlier}|layername={name}" for name in ("walls", "site", "parcels", "population")}
    run(
        "study",
        INPUT=f"{earlier}|layername=phenomena_points",
        **given,
        POLYGONS="buildings",
        **QUICK,
        OUTPUT=tmp_path / "b",
    )
    assert changes(tmp_path, tmp_path / "b") == changes(tmp_path, tmp_path) == []
    assert len(rows(f"{earlier}|layername=exposed_parcels")) == 3


def test_a_zone_without_a_ring_keeps_its_distance(tmp_path):
    """Z1 to Z5 are 5, 8, 15, 22 and 44 times the cube root of the mass, here rounded up to 5 m."""
    for name, mass_kg, cells in (("a", 0.125, {"sel": 10, "sei": 30}), ("b", 1, {"sel": 20})):
        store = (0, 0), {"id": "M", "model": "pyro", "division": "1.1", "mass_kg": mass_kg, "proba": "D"}
        typed = (500, 0), {"id": "T", "effect": "toxic", "sels": 10, "proba": "D", **cells}
        run("study", INPUT=layer([store, typed]), ROUND_UP=5, **QUICK, OUTPUT=tmp_path / name)
    found = {row["field"]: (row["before"], row["after"]) for row in changes(tmp_path / "a", tmp_path / "b")}
    assert (found["Z2"], found["SEL"], found["SEI"]) == (("5", "10"), ("10", "20"), ("30", None))
    assert "Z1" not in found


def test_a_dossier_made_again_through_a_site_blames_no_input(tmp_path):
    """Earlier releases gave a frequency of 1e-5 class E. Each copy of the population gains a key."""
    row = (0, 0), {"id": "M", "model": "pyro", "division": "1.1", "mass_kg": 1500, "proba": "1e-5"}
    keys = dict.fromkeys(("fid", "ez_fid", "ez_fid_2"), 1)
    house = layer([(shapely.box(0, 195, 10, 200), {**keys, "id": "H", "people": 12})])
    given = {"SITE": one(shapely.box(-600, -600, 600, FENCE)), "POPULATION": house, "POLYGONS": "buildings"}
    run("study", INPUT=layer([row]), **given, **QUICK, OUTPUT=tmp_path / "first")
    earlier = edited_copy(tmp_path / "first", tmp_path / "earlier", "update zones set proba = 'E'")
    run("sitefile", DOSSIER=earlier / "study.gpkg", OUTPUT=tmp_path / "site.gpkg")
    run("study", SITE_FILE=tmp_path / "site.gpkg", OUTPUT=tmp_path / "again")
    found = changes(earlier, tmp_path / "again", REPORT=tmp_path / "changes.pdf")
    assert [(row["field"], row["after"], row["cause"]) for row in found] == [("proba", "D", "model")]
    assert "population" not in " ".join(pdf_pages(tmp_path / "changes.pdf"))


def test_a_file_that_is_no_dossier_is_refused_by_name(tmp_path):
    (tmp_path / "broken.gpkg").write_bytes(FIRST_RELEASE.read_bytes()[:20_000])
    earlier = shutil.copy(FIRST_RELEASE, tmp_path)
    for path in (tmp_path / "broken.gpkg", shutil.copy(FIRST_RELEASE.with_name("site.gpkg"), tmp_path)):
        assert "AFTER (" in refusal("changes", BEFORE=earlier, AFTER=path)
        with pytest.raises(api.InputError, match="BEFORE"):
            api.changes(path, earlier)


def varied_site(is_later):
    """Each phenomenon has one edit of its own kind, but the last."""

    def edited(before, after):
        return after if is_later else before

    given = {"model": "radii", "proba": "E"}
    fire = {"model": "fire", "flame_m": 6, "proba": "C"}
    return layer(
        [
            (shapely.box(0, 0, edited(10, 14), 6), {"id": "shed", **fire}),
            ((200, 0), {"id": "both", **given, "effect": "thermal", "sei": 30}),
            ((200, 0), {"id": "both", **given, "effect": "toxic", "sei": edited(40, 45)}),
            (shapely.box(0, 200, 20, 210), {"id": "sides", **given, "effect": "thermal", "side": "N", "sei": 30}),
            (
                shapely.box(0, 200, 20, 210),
                {"id": "sides", **given, "effect": "thermal", "side": "S", "sei": edited(9, 20)},
            ),
            ((200, 200), {"id": "dropped", **given, "effect": "toxic", "sei": 20, "retained": edited("yes", "no")}),
            ((100, 100), {"id": "slowed", **given, "effect": "toxic", "sei": 20, "kinetics": edited("fast", "slow")}),
            (shapely.box(100, 0, 110, 6), {"id": "same", **fire}),
        ]
    )


def test_footprints_sides_effects_and_rows_left_out(tmp_path):
    for name, is_later in (("a", False), ("b", True)):
        run("study", INPUT=varied_site(is_later), **QUICK, OUTPUT=tmp_path / name)
    found = changes(tmp_path / "a", tmp_path / "b", REPORT=tmp_path / "changes.pdf")
    others = {(row["id"], row["field"]): (row["before"], row["after"]) for row in found if row["id"] != "shed"}
    assert float(others["sides", "SEI:area_m2"][0]) < float(others.pop(("sides", "SEI:area_m2"))[1])
    assert others == {
        ("both", "toxic:sei"): ("40", "45"),
        ("both", "toxic:SEI"): ("40", "45"),
        ("sides", "thermal S:sei"): ("9", "20"),
        ("dropped", "status"): ("retained", "not retained"),
        ("slowed", "kinetics"): ("fast", "slow"),
    }
    assert "Footprint redrawn: 60 to 84 m²" in " ".join(pdf_pages(tmp_path / "changes.pdf"))


def test_the_inputs_of_an_accident_come_from_its_equipment_or_from_the_source_terms(tmp_path):
    pipe = one(
        id="T", equipment="pipe", substance="methane", pressure=4, pipe_mm=25, pipe_m=10, isolate_s=60, proba="D"
    )
    run("sitefile", EQUIPMENT=pipe, **QUICK, OUTPUT=tmp_path / "site.gpkg")
    run("study", SITE_FILE=tmp_path / "site.gpkg", OUTPUT=tmp_path / "b")
    slower = "update phenomena_points set rate = rate / 2"
    corrected = changes(edited_copy(tmp_path / "b", tmp_path / "wrong", slower), tmp_path / "b")
    assert {(row["field"].rpartition(":")[2], row["cause"]) for row in corrected} == {("rate", "model")}
    earlier = edited_copy(tmp_path / "b", tmp_path / "a", slower, "update equipment set pressure = 2")
    item, *accidents = changes(earlier, tmp_path / "b")
    assert [item[name] for name in ("subject", "id", "field", "before", "after")] == [
        "equipment",
        "T",
        "pressure",
        "2",
        "4",
    ]
    assert accidents == [{**row, "cause": "inputs"} for row in corrected]
