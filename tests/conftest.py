"""The tests run in real QGIS. On a Python without it, those of tests/engine run through the API."""

import sys

import pytest
from checkout import HAS_QGIS, ROOT, load_package, start_qgis


class _SkipWhatIsMissing:
    """The last finder of modules: it is asked only for those that are not installed."""

    def find_spec(self, name, path=None, target=None):
        importer = sys._getframe(1)
        while importer.f_code.co_filename.startswith("<frozen"):
            importer = importer.f_back
        if name in ("qgis", "osgeo") and importer.f_code.co_filename.startswith(str(ROOT)):
            pytest.skip(f"needs {name}", allow_module_level=True)


if HAS_QGIS:
    start_qgis()
else:
    load_package()
    sys.meta_path.append(_SkipWhatIsMissing())


@pytest.fixture(scope="module")
def chromium():
    import browser

    if not browser.PROGRAM:
        pytest.skip("Chromium is not installed")
    with browser.Browser() as started:
        yield started
