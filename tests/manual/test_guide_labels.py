"""What a guide puts in bold is a label of the window, in the guide's language."""

import json
import re

import pytest
from harness import ROOT
from make_manual import SOURCES

FRENCH = json.loads((ROOT / "i18n" / "fr.json").read_text(encoding="utf-8"))
# QGIS's own labels, which the guides quote too.
OF_QGIS = {
    "Plugins": "Extensions",
    "Manage and Install Plugins": "Installer/Gérer les extensions",
    "Install from ZIP": "Installer depuis un ZIP",
    "Install Plugin": "Installer l’extension",
    "Run": "Exécuter",
    "Log": "Journal",
    "Processing": "Traitement",
    "Toolbox": "Boîte à outils",
    "Open Model": "Ouvrir le modèle",
    "Python Console": "Console Python",
    "Add Polygon Feature": "Ajouter une entité polygonale",
}
GUIDES = [
    (language, page)
    for language, folder in SOURCES.items()
    for page in (folder / "getting-started.md", *sorted(folder.glob("guides/*.md")))
]


def plain(label):
    """Without what a writer may type otherwise: the kind of space and of apostrophe, and the final dots."""
    return " ".join(label.replace("’", "'").split()).removesuffix("…")


def unknown_labels(text, language):
    sentences = {**FRENCH, **OF_QGIS}
    known = {plain(label) for label in (sentences.values() if language == "fr" else sentences)}
    # “Issue revision {letter}” is quoted with a letter, and “To check: {count}” without its count.
    templates = [re.split(r"\{\w+}", label) for label in known if "{" in label]
    known |= {parts[0].rstrip(" :") for parts in templates if len(parts) == 2 and not parts[1]}
    patterns = [re.compile(r"\w{1,3}".join(map(re.escape, parts))) for parts in templates if len(parts[0]) > 3]
    prose = re.sub(r"(?s)```.*?```", "", text)
    quoted = [plain(label) for bold in re.findall(r"\*\*(.+?)\*\*", prose, re.S) for label in bold.split("›")]
    return [label for label in quoted if label not in known and not any(own.fullmatch(label) for own in patterns)]


@pytest.mark.parametrize(("language", "page"), GUIDES, ids=[f"{language}-{page.stem}" for language, page in GUIDES])
def test_a_guide_quotes_the_window(language, page):
    unknown = unknown_labels(page.read_text(encoding="utf-8"), language)
    assert not unknown, " | ".join(unknown)


def test_a_wrong_label_is_found():
    text = "**Voisin › Maison**, **Voisin › Château**, **Wall height**, **Hauteur\n   de mur**"
    assert unknown_labels(text, "fr") == ["Château", "Wall height"]
