PYTHON := .venv/bin/python
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test test-other lint bench zip docs setup

demo: setup  ## the example's dossier; PARCELS=file lays its site on a real cadastre
	@$(PYTHON) scripts/demo.py build/demo $(if $(PARCELS),"$(PARCELS)")

test: setup  ## through real QGIS; ARGS go to pytest
	.venv/bin/pytest -n 2 --dist loadgroup $(ARGS)

test-other:  ## the same on the other Debian release, in a chroot; needs root
	scripts/other-debian.sh make test ARGS="$(ARGS)"

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/flake8 .
	scripts/mypy.sh

bench: setup  ## ONLY=word picks benchmarks by name
	@.venv/bin/pip install -q --no-deps -r benchmarks/requirements.txt
	$(PYTHON) benchmarks/run.py $(ONLY)

zip:  ## the plugin, for QGIS's "Install from ZIP"
	@python3 scripts/make_zip.py dist

docs: setup  ## the generated pages of the manual
	$(PYTHON) scripts/make_docs.py

setup:
	@scripts/setup.sh
