"""Runs a script in the real QGIS program, in French by default, on a virtual screen."""

import json
import subprocess
from pathlib import Path

import headless
import make_zip

_TIMED_OUT = 124  # the exit status of `timeout`


def played(script, folder, status=0, seconds=900, size="1280x800", language="fr", **more):
    """The report of a script: one of tests/plugin, or a full path.

    `more` are environment variables; EZ_ZIP is the zip to start with.
    """
    environment = headless.environment(folder / "home", link=False)
    (folder / "home/profiles/default/QGIS/QGIS3.ini").write_text(
        "[PythonPlugins]\nprocessing=true\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\naskToSaveMemoryLayers=false\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\nplugin_installer\\checkOnStart=false\n"
        "[plugins]\nautomatically-check-for-updates=false\n"
    )
    here = Path(__file__).with_name("plugin")
    environment.update(QT_QPA_PLATFORM="xcb", HOME=str(folder), EZ_FOLDER=str(folder), EZ_TESTS=str(here), **more)
    environment.setdefault("EZ_ZIP", str(make_zip.build(folder)))
    screen = ["xvfb-run", "-a", "-s", f"-screen 0 {size}x24", "timeout", str(seconds)]
    qgis = ["qgis", "--nologo", "--noversioncheck", "--lang", language, "--profiles-path", folder / "home"]
    done = subprocess.run(
        [*screen, *qgis, "--code", here / script],
        env=environment,
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode != _TIMED_OUT, f"QGIS froze: {done.stderr[-3000:]}"
    assert (folder / "report.json").exists(), done.stderr[-3000:]
    report = json.loads((folder / "report.json").read_text())
    assert report["errors"] == [], "\n".join(report["errors"])
    assert done.returncode == status, done.stderr[-3000:]
    return report
