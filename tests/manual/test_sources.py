"""The manual's Markdown pages: their links, their French twins, and those that are generated."""

import os
import re
from collections import Counter
from pathlib import Path

import make_docs
import pytest
import tomllib
from harness import ROOT
from make_manual import DOCS, SOURCES, THEME, headings

FRENCH = SOURCES["fr"]
FOR_DEVELOPERS = {"architecture.md", "performance.md", "releasing.md"}
PAGES = sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md") if FRENCH not in page.parents)
FOR_USERS = [page for page in PAGES if page not in FOR_DEVELOPERS]
BLOCK = re.compile(r"(?ms)^ *```(\w*)\n(.*?)^ *```")
LINK = re.compile(r"]\(([^)\s]*)\)")


def links(page):
    """The file and the anchor of each link or image, apart from those to the web."""
    for target in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8"))):
        path, _, anchor = target.partition("#")
        if ":" not in path:
            yield Path(os.path.normpath(page.parent / path)) if path else page, anchor


def test_every_link_anchor_and_image_resolves():
    pages = [ROOT / "README.md", *DOCS.rglob("*.md")]
    anchors = {page: {anchor for _, anchor in headings(page)} for page in pages}
    found = [(page, *link) for page in pages for link in links(page)]
    broken = [
        f"{page.relative_to(ROOT)}: {file.name}#{anchor}"
        for page, file, anchor in found
        if not file.exists() or (anchor and anchor not in anchors.get(file, ()))
    ]
    assert len(found) > 500 and not broken, "\n".join(broken)


def test_every_image_is_shown():
    shown = {file for page in (ROOT / "README.md", *DOCS.rglob("*.md")) for file, _ in links(page)}
    assert [image for image in DOCS.rglob("*.png") if image not in shown] == []


def test_the_side_bar_lists_every_page():
    sections = tomllib.loads((THEME / "navigation.toml").read_text(encoding="utf-8"))["section"]
    listed = [f"{page}.md" for section in sections for page in section["pages"]]
    assert sorted(listed) == [page for page in PAGES if page != "index.md" and not page.startswith("algorithms/")]


def test_the_pages_for_users_are_in_both_languages():
    assert sorted(page.relative_to(FRENCH).as_posix() for page in FRENCH.rglob("*.md")) == FOR_USERS


def figures(text, thousands):
    """The numbers of a text, without their separators of thousands, and with a decimal point.

    What is typed, between backquotes, is read alike in both languages.
    """
    parts = LINK.sub("]", BLOCK.sub("", text)).split("`")
    parts[::2] = [re.sub(rf"(?<=\d)[{thousands}](?=\d{{3}}(?!\d))", "", prose) for prose in parts[::2]]
    text = "`".join(parts)
    return {figure.replace(",", ".") for figure in re.findall(r"\d+(?:[.,]\d+)*", text)}


def test_figures_are_compared_across_languages():
    english = figures("1,000.5 kg, 50, 140 mbar in [3.22](a1.md)", ",")
    assert english == figures("1\u00a0000,5 kg, 50, 140 mbar en 3.22", " \u00a0") == {"1000.5", "50", "140", "3.22"}


def targets(page):
    """What its links lead to, whatever the language."""
    return Counter(re.sub(r"/(en|fr)/", "/", file.relative_to(ROOT).as_posix()) for file, _ in links(page))


@pytest.mark.parametrize("name", FOR_USERS)
def test_a_page_and_its_twin_say_the_same(name):
    page, twin = DOCS / name, FRENCH / name
    english, french = page.read_text(encoding="utf-8"), twin.read_text(encoding="utf-8")
    assert [level for level, _ in headings(page)] == [level for level, _ in headings(twin)]
    commands = [[block for block in BLOCK.findall(text) if block[0] in ("sh", "python")] for text in (english, french)]
    assert commands[0] == commands[1]
    assert targets(page) == targets(twin)
    assert figures(english, ", \u00a0\u202f") == figures(french, " \u00a0\u202f")


def test_a_french_page_leads_to_french_pages_and_screenshots():
    english = {DOCS / name for name in FOR_USERS} | set(DOCS.glob("images/en/*"))
    assert [(page, file) for page in FRENCH.rglob("*.md") for file, _ in links(page) if file in english] == []


@pytest.mark.parametrize("write", make_docs.WRITERS)
def test_generated_pages_are_fresh(write):
    stale = [file for file, text in write().items() if (ROOT / file).read_text(encoding="utf-8") != text]
    assert stale == [], "run make docs"


def test_every_method_is_listed():
    from effectzones.engine.models.model import Method
    from effectzones.engine.operations import OPERATIONS
    from reference_pages import methods

    listed = [method for found in methods.declared().values() for method in found]
    assert all(isinstance(method, Method) for method in listed)
    assert {method for operation in OPERATIONS.values() for method in operation.methods} <= set(listed)
    declaring = {file for file in (ROOT / "engine").rglob("*.py") if re.search(r"\bMethod\(", file.read_text("utf-8"))}
    assert declaring <= {file for file, found in methods.declared().items() if found}


def test_no_parameter_is_described_twice():
    pages = [DOCS / "columns.md", *DOCS.glob("algorithms/*.md")]
    lines = [line.replace("**", "") for page in pages for line in page.read_text(encoding="utf-8").splitlines()]
    rows = Counter(line for line in lines if line.startswith("| `"))
    assert len(rows) > 200 and [row for row, count in rows.items() if count > 1] == []


@pytest.mark.parametrize(
    ("algorithm", "required", "optional"),
    [
        ("cnig", "CODE NAME STATE DATE URL", "OWNER EMAIL"),
        ("siting", "RULES SITE", "STAKES"),
        ("pyro", "mass_kg division", "article_g"),
    ],
)
def test_what_is_required_is_in_bold(algorithm, required, optional):
    text = (DOCS / "algorithms" / f"{algorithm}.md").read_text(encoding="utf-8")
    assert all(f"**`{name}`**" in text for name in required.split())
    assert all(f"`{name}`" in text and f"**`{name}`**" not in text for name in optional.split())
