PYTHON := .venv/bin/python
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test test-python39 test-newest test-qgis344 test-other lint bench zip manual docs screenshots setup

demo: setup  ## the example's dossier; PARCELS=file lays its site on a real cadastre
	@$(PYTHON) scripts/demo.py build/demo $(if $(PARCELS),"$(PARCELS)")

test: setup  ## through real QGIS; ARGS go to pytest
	.venv/bin/pytest -n 2 --dist loadgroup $(ARGS)

test-python39:  ## compiles every shipped file and runs the engine's tests on Python 3.9, without QGIS; needs micromamba
	scripts/conda.sh python39 python -m pytest -n 2 --dist loadgroup tests/test_syntax.py tests/engine $(ARGS)

test-newest:  ## the same on the Python of .python-version, with the latest libraries
	scripts/newest-python.sh -m pytest -n 2 --dist loadgroup tests/test_syntax.py tests/engine $(ARGS)

test-qgis344: setup  ## the tests on conda-forge's QGIS 3.44; needs micromamba
	scripts/conda.sh qgis344 python -m pytest -n 2 --dist loadgroup $(ARGS)

test-other:  ## the tests on the other Debian release, in a chroot; RELEASE=forky for QGIS 3.44; needs root
	scripts/other-debian.sh make test ARGS="$(ARGS)"

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/flake8 .
	scripts/mypy.sh

bench: setup  ## ONLY=word picks benchmarks by name; ALONE=1 leaves out the last release
	@test -x build/peer/bin/pip || /usr/bin/python3 -m venv build/peer
	@build/peer/bin/pip install -q pyviewfactor==1.1.0 degadisx==0.1.4
	PYTHONPATH=scripts:tests $(PYTHON) benchmarks/run.py $(ONLY)

manual: setup  ## the manual as a site, in manual/en and manual/fr
	@$(PYTHON) scripts/make_manual.py

zip: setup  ## the plugin with its manual, for QGIS's "Install from ZIP"
	@$(PYTHON) scripts/make_zip.py dist

docs: setup  ## the generated pages of the manual, and the record of public names
	PYTHONPATH=tests $(PYTHON) scripts/interface.py
	PYTHONPATH=tests $(PYTHON) scripts/make_docs.py

screenshots: setup  ## the guides' pictures; ONLY=warehouse picks a guide, LANGUAGES=fr a language
	PYTHONPATH=scripts:tests $(PYTHON) scripts/screenshots/run.py $(ONLY) $(if $(LANGUAGES),--languages $(LANGUAGES))

setup:
	@scripts/setup.sh
