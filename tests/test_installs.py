"""Each way to install, away from the checkout, running the main job."""

import configparser
import json
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import headless
import make_zip
import pytest
from harness import EXAMPLES, ROOT, pdf_pages


def call(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """The work tree as it stands, committed in a repository of its own."""
    copy = tmp_path / "repository"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".git", ".venv", "build", "dist", "manual", ".*_cache", "__pycache__")
    )
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All"],
    ):
        call("git", *step, cwd=copy)
    return copy


def main_job(home, environment):
    examples = home / "profiles/default/python/plugins/effectzones/examples"
    given = {
        "TABLE": examples / "modele-tableau.xlsx",
        "SOURCES": examples / "sources.geojson",
        "PARCELS": examples / "parcels.geojson",
    }
    log = call(
        *headless.command("study", {**given, "PAPER": "A4", "OUTPUT": home / "dossier"}), env=environment, cwd=home
    )
    assert "Synthèse des aléas" in pdf_pages(home / "dossier" / "maps.pdf")[0]
    return log


def test_the_zip_in_a_new_profile(tmp_path):
    environment = headless.environment(tmp_path, link=False)
    zipfile.ZipFile(make_zip.build(tmp_path, with_manual=True)).extractall(tmp_path / "profiles/default/python/plugins")
    assert "Rows read: 5" in main_job(tmp_path, environment)


def test_a_clone_in_the_plugins_folder_speaks_french(tmp_path, repository):
    environment = headless.environment(tmp_path, link=False)
    call("git", "clone", repository.as_uri(), tmp_path / "profiles/default/python/plugins/effectzones")
    with (tmp_path / "profiles/default/QGIS/QGIS3.ini").open("a") as settings:
        settings.write("[locale]\noverrideFlag=true\nuserLocale=fr_FR\n")
    assert "Lignes lues\u00a0: 5" in main_job(tmp_path, environment)


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_pip(tmp_path, repository, way):
    if way == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, repository)
    source = next(tmp_path.glob("*.whl")) if way == "wheel" else f"git+{repository.as_uri()}"
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        tmp_path / "site",
        source,
    )
    script = shutil.copytree(EXAMPLES, tmp_path / "examples") / "script.py"
    check = (
        "import runpy, sys; runpy.run_path(sys.argv[1]); assert 'qgis' not in sys.modules; from effectzones "
        "import api; "
        "api.set_language('fr'); from effectzones.engine.messages.text import tr; "
        "print(tr('Legend'), api.__file__)"
    )
    printed = call(
        sys.executable, "-c", check, script, cwd=tmp_path, env={"PYTHONPATH": str(tmp_path / "site"), "PYTHONUTF8": "1"}
    )
    assert all(
        words in " ".join(printed.split())
        for words in ("PhD3 overpressure SEI 77.2", "Highest flux: 30.0", f"Légende {tmp_path}/site")
    )


def test_the_zip_meets_the_repositorys_rules(tmp_path):
    path = make_zip.build(tmp_path, with_manual=True)
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        archive.extractall(tmp_path)
    assert path.stat().st_size < 25e6 and {name.split("/")[0] for name in names} == {"effectzones"}
    assert {"effectzones/LICENSE", "effectzones/metadata.txt", "effectzones/__init__.py"} <= set(names)
    assert {f"effectzones/manual/{code}/algorithms/tnt.html" for code in ("en", "fr")} <= set(names)
    assert not [name for name in names if "/test" in name or "/." in name or name.endswith((".pyc", ".so", ".sh"))]
    metadata = configparser.ConfigParser()
    metadata.read(tmp_path / "effectzones" / "metadata.txt", encoding="utf-8")
    general = dict(metadata["general"])
    assert {
        "name",
        "qgisminimumversion",
        "description",
        "about",
        "version",
        "author",
        "email",
        "repository",
        "tracker",
        "about[fr]",
    } <= set(general)
    assert (general["hasprocessingprovider"], general["qgismaximumversion"]) == (
        "yes",
        "4.99",
    ) and "supportsqt6" not in general
    assert (
        f"effectzones/{general['icon']}" in names
        and f'version = "{general["version"]}"' in (ROOT / "pyproject.toml").read_text()
    )
    call(
        sys.executable,
        "-m",
        "bandit",
        "-q",
        "-r",
        "-o",
        tmp_path / "bandit.json",
        "-f",
        "json",
        tmp_path / "effectzones",
    )
    report = json.loads((tmp_path / "bandit.json").read_text())
    assert report["results"] == report["errors"] == [] and report["metrics"]["_totals"]["loc"] > 1000


@pytest.mark.parametrize(
    ("library", "stand_in"),
    [
        ("shapely", "__version__ = '1.8.5'"),
        ("shapely", "raise ModuleNotFoundError"),
        ("scipy", "raise ModuleNotFoundError"),
    ],
)
def test_a_library_that_is_missing_or_too_old(tmp_path, library, stand_in):
    environment = headless.environment(tmp_path)
    (tmp_path / f"{library}.py").write_text(stand_in)
    environment["PYTHONPATH"] = f"{tmp_path}:{sysconfig.get_path('purelib')}"
    done = subprocess.run(
        headless.command("radii", {"INPUT": EXAMPLES / "sources.geojson", "OUTPUT": tmp_path / "z.gpkg"}),
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    said = done.stdout + done.stderr
    assert done.returncode == 1 and "Traceback" not in said
    assert all(words in said for words in (f"needs {library} ≥", "Windows", "macOS", "Debian 12"))


def test_loading_imports_no_heavy_library():
    script = (
        "import sys, qgis.core, checkout; application = qgis.core.QgsApplication([], False); before = "
        "set(sys.modules); "
        "plugin = checkout.load_package().classFactory(None); plugin.initProcessing(); import "
        "effectzones.plugin.menu; "
        "print(len(plugin.provider.algorithms()), *set(sys.modules) - before, flush=True); import os; os._exit(0)"
    )
    count, *loaded = call(sys.executable, "-c", script, cwd=ROOT / "scripts").split()
    assert int(count) > 20 and not {"numpy", "scipy", "shapely", "pyproj", "pandas", "osgeo"} & set(loaded)
