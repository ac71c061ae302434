"""In the real QGIS program: what is shown is what is stored, or is marked out of date."""

from pathlib import Path

import pytest
from harness import pdf_pages
from program import played


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return played("keeping_the_site.py", tmp_path_factory.mktemp("keeping"), seconds=240)


def test_a_filter_drops_nothing_from_zones_levels_or_prints(report):
    assert report["filtered"] == {"A": 60, "B": 80} and report["filtered levels reach"] == 100 + 80
    (page,) = pdf_pages(report["printed"][0])
    letters = page.replace(" ", "")
    # pdftotext reads a label that runs up the page from its last letter.
    assert all(label in letters or label[::-1] in letters for label in ("SEI60m", "SEI80m")), page
    assert "Mur" in page and "incomplète" not in page


def test_a_filter_on_the_zones_is_printed_and_keeps_no_old_zone(report):
    assert "un filtre masque" in pdf_pages(report["printed"][1])[0]
    assert report["unfiltered zones"] == [60, 90]


def test_zones_follow_another_program_and_a_renamed_column(report):
    assert report["changed elsewhere"] == report["names given back"] == {"A": 70, "B": 90}
    assert report["sei renamed"] == report["id renamed"] == {}


def test_a_dossier_that_ran_during_an_edit_is_not_ready(report):
    said, notices = report["edited meanwhile"]
    assert "déjà périmé" in said and "est prêt" not in said and "Le dossier est périmé" in notices
    said, notices = report["left alone"]
    assert "est prêt" in said and "périmé" not in said and "dossier" not in notices


def test_the_panel_says_which_results_are_out_of_date(report):
    assert "site-1-carte-1.pdf est périmée" in report["after the print"]
    assert "Le dossier est périmé" in report["new title"] and "dossier" not in report["title undone"]


def test_a_dossier_has_the_saved_files_checksum_and_the_panels_fingerprint(report):
    dossier, fingerprint = Path(report["dossier"]), report["heading"].split()[-1]
    note = "".join(pdf_pages(dossier / "note.pdf")).replace(" ", "")
    assert report["checksum"] in note and len(fingerprint) == 8 and fingerprint in note
    maps = [page for page in pdf_pages(dossier / "maps.pdf") if "Échelle 1" in page]
    assert maps and all(f"Empreinte du site : {fingerprint}" in page for page in maps)


def test_a_renamed_file_loses_no_edit(report):
    zones, notices, grey = report["lost"]
    assert zones == {} and grey == 2 and "Les zones sont périmées" in notices
    (page,) = pdf_pages(report["printed"][2])
    assert "renommé" in report["refused"] and all(words in page for words in ("PÉRIMÉ – Zones", "Mur 1")), page
    assert report["rescued"] == [{"A": 65, "B": 90}, ""]


def test_a_damaged_file_leaves_the_open_site_alone(report):
    said, zones = report["damaged"]
    assert "endommagé" in said and zones == {"A": 65, "B": 90}


def test_random_actions_never_show_a_stale_result_as_current(tmp_path):
    assert played("keeping_the_site.py", tmp_path, seconds=240, EZ_SEEDS="1 2")["actions"] == 56
