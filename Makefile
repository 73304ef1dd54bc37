PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
MINUTES ?= 5
SEED ?= 1
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal
# It needs npm. Without it, phones give no verdict offline, and the tests of that are skipped.
INSTALL_RUNTIME := BULLETIN_DATA_DIR=.data $(BIN)/bulletin offline install

.PHONY: run test test-slow yard lint bench

# The demo keeps to a folder of its own, away from any real data.
run: $(VENV)/.run
	-$(INSTALL_RUNTIME)
	BULLETIN_DATA_DIR=.data DATABASE_URL= REDIS_URL= $(BIN)/bulletin serve --demo --port $(PORT)

test: $(VENV)/.test
	-$(INSTALL_RUNTIME)
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: $(VENV)/.test
	-$(INSTALL_RUNTIME)
	$(PYTEST) -m slow $(ARGS)

yard: $(VENV)/.test
	YARD_MINUTES=$(MINUTES) YARD_SEED=$(SEED) $(BIN)/python -m pytest tests/yard_model/long_run.py -q -s --tb=short --show-capture=no

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	BULLETIN_DATA_DIR=.data $(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/djlint templates --lint
	BULLETIN_DATA_DIR=.data DATABASE_URL= $(BIN)/python manage.py makemigrations --check --dry-run

bench: $(VENV)/.dev
	-$(INSTALL_RUNTIME)
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt $(wildcard */locale/fr/*.po) | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
