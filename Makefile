PYTHON ?= python3
VENV ?= .venv
NOTEBOOKS ?= notebooks
BIN := $(VENV)/bin

.PHONY: lab test test-slow lint site bench notebooks pictures clean

lab: $(VENV)/installed
	$(BIN)/wpp lab $(ARGS)

test: $(VENV)/installed
	$(BIN)/python -m pytest -n auto -m "not slow" $(ARGS)

test-slow: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable '.[site,slow-tests]'
	$(BIN)/python -m pytest -n auto --dist loadgroup -m slow $(ARGS)

site: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable '.[site]'
	PYTHONPATH=browser $(BIN)/python -m wpp_site "$(NOTEBOOKS)" build/site

bench: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable '.[site]'
	$(BIN)/python -m compileall -q interpreter wpp_kernel
	$(BIN)/python benchmarks/run.py $(ARGS)

notebooks: $(VENV)/installed
	$(BIN)/python tests/support/lectures.py $(ARGS)

pictures: $(VENV)/installed
	$(BIN)/python docs/pictures.py

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

# An editable install skips data files, so it leaves the kernel and its editor for `wpp install` to register.
$(VENV)/installed: setup.cfg pyproject.toml kernel.json $(wildcard wpp_kernel/editor/*.js*)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[lab,dev]'
	$(BIN)/python -m compileall -q interpreter wpp_kernel
	$(BIN)/wpp install --sys-prefix
	touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache
