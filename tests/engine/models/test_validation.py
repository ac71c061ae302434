"""One test for each reference table or example."""

import csv

import pytest
from effectzones.engine.models.gases import dispersion
from effectzones.engine.models.overpressure import kingery, multienergy
from harness import shared
from published import CASES, PUBLISHED, WORKED, Case, case, load_all
from reference_pages import validation

load_all()


@pytest.mark.parametrize("name", CASES)
def test_published(name):
    known = CASES[name]
    found = known.compute()
    assert len(found) == len(known.expected)
    tolerance = {"abs": known.absolute or 1e-12, "rel": known.relative}
    expected = {
        key: None if value is None else pytest.approx(value, **tolerance) for key, value in known.expected.items()
    }
    assert dict(zip(known.expected, found)) == expected


@pytest.mark.parametrize("origin", [None, "published", {"a": PUBLISHED}, {"a": PUBLISHED, "b": None}])
def test_a_value_without_its_origin_is_refused(origin):
    with pytest.raises(ValueError, match="each value needs its origin"):
        case("Title", origin, {"a": 1, "b": 2})


def test_the_page_gives_the_origin_of_each_value():
    def shown(origins):
        return validation.comparison(Case("", dict.fromkeys(origins, 1), origins, lambda: [2] * len(origins)))

    grid = {f"{row}, {column}": PUBLISHED for row in "ab" for column in "xyz"}
    assert "Origin: **published**." in shown(grid) and "worked" not in shown(grid)
    assert "| b | 1 / 2 (published) | 1 / 2 (worked by us) |" in shown({**grid, "b, y": WORKED})
    assert "| a | 1 | 2 | published |\n| b | 1 | 2 | worked by us |" in shown({"a": PUBLISHED, "b": WORKED})


def table(name):
    return list(csv.reader(shared(f"tables/{name}.csv").read_text().splitlines()))[1:]


def test_kingery_coefficients():
    fits = {"P": kingery.PRESSURE_KPA, "I": kingery.IMPULSE_PA_S, "T": kingery.DURATION_MS}
    ours = [(name, *piece, *[0] * (8 - len(piece))) for name, fit in fits.items() for piece in fit]
    assert ours == [(row[0][0], *map(float, row[1:])) for row in table("kingery-bulmash")]


def test_multi_energy_coefficients():
    pieces = [(int(row[0]), *map(float, row[1:5])) for row in table("multi-energy")]
    assert [(strength, *fit) for strength, fits in multienergy.FITS.items() for fit in fits] == [
        p for p in pieces if p[4]
    ]
    assert all(multienergy.PLATEAUS[p[0]] == p[3] for p in pieces if not p[4])


def test_dispersion_coefficients():
    assert {(t, c): row for t, by in dispersion.PLUME.items() for c, row in by.items()} == {
        (row[0], row[1]): tuple(map(float, row[2:])) for row in table("briggs-plume")
    }
    assert {row[0]: tuple(map(float, row[1:])) for row in table("puff")} == dispersion.PUFF
