"""The rules of the project itself: its imports, its French and its libraries."""

import ast
import doctest
import enum
import importlib
import json
import operator
import re
import sys
import types

import qgis.core
import sentences
import shapely
from effectzones.engine.inputs.declarations import Choice
from effectzones.engine.messages.text import LANGUAGES, fold, language, number
from effectzones.engine.models import MODELS
from effectzones.engine.reading.headers import HeaderMatcher
from effectzones.engine.reading.tables.columns import COLUMNS
from effectzones.processing_provider import compat
from effectzones.processing_provider.running import dependencies
from harness import ROOT
from qgis.core import QgsApplication

FRENCH = json.loads(sentences.CATALOGUE.read_text(encoding="utf-8"))
FORBIDDEN = {
    "engine": {
        "qgis",
        "processing",
        "pyproj",
        "geopandas",
        "pandas",
        "plugin",
        "processing_provider",
        "api",
        "scripting",
    },
    "processing_provider": {"pyproj", "geopandas", "pandas", "plugin", "api", "scripting"},
    "plugin": {"pyproj", "geopandas", "pandas", "api", "scripting"},
    "api.py": {"qgis", "processing", "plugin", "processing_provider"},
    "scripting": {"qgis", "processing", "plugin", "processing_provider"},
    "__init__.py": {"qgis", "pyproj", "geopandas"},
}


def imports(path):
    """The top of everything that a file imports: a library, or a part of the package."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            yield from ((*base, *(node.module or alias.name).split("."))[0] for alias in node.names)


def test_imports_run_one_way():
    wrong = {
        str(path): found
        for path in sentences.source_files()
        if (found := set(imports(path)) & FORBIDDEN[path.relative_to(ROOT).parts[0]])
    }
    assert not wrong
    assert not any({"shapely", "numpy"} & set(imports(path)) for path in (ROOT / "engine" / "models").rglob("*.py"))


def test_the_examples_in_docstrings():
    names = (
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "engine").rglob("*.py")
        if path.stem != "__init__"
    )
    results = [doctest.testmod(importlib.import_module(f"effectzones.{name}")) for name in names]
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) > 20


def test_every_sentence_is_translated():
    found = sentences.sentences()
    assert [sentence for sentence in found if not FRENCH.get(sentence)] == [], "run scripts/sentences.py, and translate"
    assert set(FRENCH) == set(found)
    assert [s for s in found if sorted(re.findall("{.*?}", s)) != sorted(re.findall("{.*?}", FRENCH[s]))] == []
    assert [french for french in FRENCH.values() if re.search(r"\b(the|and|with|is|of)\b", french)] == []


def test_no_english_escapes_the_catalogue():
    """What an algorithm shows differs between the languages, unless French has the very same word."""

    def shown(algorithm, code):
        with language(code):
            fresh = algorithm.create()
            return [
                fresh.displayName(),
                fresh.group(),
                fresh.shortHelpString(),
                *(
                    text
                    for parameter in fresh.parameterDefinitions()
                    for text in (parameter.description(), parameter.help())
                ),
            ]

    for algorithm in QgsApplication.processingRegistry().providerById("effectzones").algorithms():
        same = {re.sub(r" \(.*\)$", "", a) for a, b in zip(shown(algorithm, "en"), shown(algorithm, "fr")) if a == b}
        assert all(FRENCH.get(text) == text for text in same), same


def test_no_message_escapes_the_catalogue():
    for path in sentences.source_files():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = getattr(getattr(node, "func", None), "id", None) or getattr(
                getattr(node, "func", None), "attr", None
            )
            if name in ("InputError", "info", "warn") and node.args:
                assert not isinstance(node.args[0], (ast.Constant, ast.JoinedStr)), f"{path}:{node.lineno}"


def test_french_numbers():
    with language("fr"):
        assert [number(value) for value in (1234.5678, 0.031, 2e-7, 50_000.0)] == [
            "1\u00a0235",
            "0,031",
            "2e-7",
            "50\u00a0000",
        ]


def test_no_name_means_two_things():
    matcher = HeaderMatcher(COLUMNS)
    assert [
        (word, spec.name)
        for spec in COLUMNS
        for word in (spec.name, *spec.aliases)
        if matcher.column(word).spec is not spec
    ] == []
    for code in LANGUAGES:
        with language(code):
            for spec in (
                spec
                for spec in (*COLUMNS, *(s for model in MODELS.values() for s in model.inputs))
                if isinstance(spec, Choice)
            ):
                assert all(
                    spec.read(word) == o.value
                    for o in spec.options
                    for word in (o.written, str(o.label), *o.aliases)
                    if fold(word)
                )


def test_enums_that_moved_are_reached_through_compat():
    """Between 3.22 and 3.40, a member that was renamed on its way to `Qgis` may lack its old scoped name."""
    renamed = []
    for path in sentences.source_files():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute) and re.fullmatch(r"Qgs\w+\.\w+\.\w+", name := ast.unparse(node)):
                member = operator.attrgetter(name)(qgis.core) if hasattr(qgis.core, name.split(".")[0]) else None
                renamed += [name] if isinstance(member, enum.Enum) and member.name != node.attr else []
    assert renamed == []

    class As326:
        MultiLineAlign, MultiCenter = enum.Enum("LabelMultiLineAlignment", "Left Center"), 1

    assert compat.enum(As326, "MultiLineAlign", "MultiCenter") == 1


def test_a_library_is_judged_by_what_it_can_do(monkeypatch):
    monkeypatch.setattr(shapely, "__version__", "0+unknown")
    assert dependencies.missing_libraries_message() is None
    monkeypatch.delattr(shapely, "dwithin")
    assert "needs shapely ≥ 2.0" in dependencies.missing_libraries_message()


def test_scipy_interpolate_is_needed_on_macos(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.interpolate", None)  # its import now fails
    monkeypatch.setattr(dependencies, "sys", types.SimpleNamespace(platform="darwin"))
    message = dependencies.missing_libraries_message()
    assert "needs scipy ≥ 1.6" in message and "macOS: update QGIS" in message
