PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest
LOWEST_PYTHON ?= python3.11

.PHONY: run test test-long test-lowest coverage mutants check generated

run: .venv/installed
	$(BIN)/headend cab

# The tests start many processes, which could not keep bytecode under PYTHONDONTWRITEBYTECODE.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q firmware_bridge hal onboard hil screens headend
	$(BIN)/pytest -n auto --dist worksteal -m 'not long'

test-long: .venv/installed-dev
	$(BIN)/pytest -n auto --dist worksteal -m long

# The short tests again, with every dependency at exactly its declared lower bound.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -n auto --dist worksteal -m 'not long'

# These two hold the code that decides to brake, which pyproject.toml lists.
coverage: .venv/installed-dev
	$(BIN)/coverage run -m pytest -q -m braking tests/onboard tests/hil/standins
	$(BIN)/coverage report

mutants: .venv/installed-dev
	$(BIN)/python tests/mutants.py

check: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The codecs, from the DBC, and the manual's generated parts.
generated: .venv/installed-dev
	$(BIN)/python -m firmware_bridge.generate
	$(BIN)/python docs/generate.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[dev]'
	touch $@ .venv/installed

$(LOWEST)/installed: pyproject.toml tests/lowest.py
	$(LOWEST_PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tests/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --constraint $(LOWEST)/pins.txt --editable '.[dev]'
	touch $@
