"""One test for each published table or example."""

import csv

import pytest
from effectzones.engine.models import dispersion, kingery, multienergy
from harness import shared
from published import CASES


@pytest.mark.parametrize("name", CASES)
def test_published(name):
    case = CASES[name]
    found = case.compute()
    assert len(found) == len(case.expected)
    assert dict(zip(case.expected, found)) == pytest.approx(
        case.expected, abs=case.absolute or 1e-12, rel=case.relative
    )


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
