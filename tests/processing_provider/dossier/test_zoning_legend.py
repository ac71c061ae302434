"""The legend of a regulatory zoning that has dozens of sub-zones."""

import subprocess
from xml.etree import ElementTree

import pytest
import shapely
from harness import layer, one, run

LETTERS = ("R", "r", "B", "b")


def strips(has_own_labels):
    """Sixty zones side by side, fifteen of each letter, and a sector."""
    zones = []
    for place in range(60):
        code = f"{LETTERS[place // 15]}{place % 15 + 1}"
        row = {"zone": code, "label": f"District {place}" if has_own_labels else None}
        zones.append((shapely.box(-120 + 4 * place, -120, -116 + 4 * place, 120), row))
    return layer([*zones, (shapely.box(-20, -20, 20, 20), {"zone": "Ex1", "label": None})])


def legend_words(path):
    """The words of the regulatory zoning's legend, with their heights in points."""
    pages = ElementTree.fromstring(subprocess.check_output(["pdftotext", "-bbox", path, "-"])).iterfind(".//{*}page")
    for page in pages:
        words = [word for word in page if float(word.get("xMin")) > 0.75 * float(page.get("width"))]
        if {"Legend", "Regulatory"} <= {word.text for word in words}:
            return {word.text.rstrip(","): float(word.get("yMax")) - float(word.get("yMin")) for word in words}
    return {}


@pytest.mark.parametrize("has_own_labels", [False, True])
def test_every_code_is_in_the_legend_and_can_be_read(tmp_path, has_own_labels):
    source = one(effect="thermal", proba="D", sels=40, sel=60, sei=100)
    run(
        "study", INPUT=source, ZONING=strips(has_own_labels), LANGUAGE="en", PAPER="A4", DPI=50, OUTPUT=tmp_path / "out"
    )
    heights = legend_words(tmp_path / "out" / "maps.pdf")
    codes = [f"{letter}{number}" for letter in LETTERS for number in range(1, 16)]
    for word in (*codes, "Ex1", "expropriation"):
        assert heights.get(word, 0) >= 5, word
