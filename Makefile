PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test plans lint kills

demo: .venv/installed
	$(BIN)/checkback demo

test: .venv/installed-dev
	$(BIN)/pytest -n 3 -q --ignore tests/plans

plans: .venv/installed-dev
	$(BIN)/pytest -q tests/plans

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kills: .venv/installed-dev
	CHECKBACK_TEST_KILLS=60 $(BIN)/pytest -q -s tests/process/test_kills.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Checkback needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@ .venv/installed
