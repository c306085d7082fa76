PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint catalogue reference

demo: .venv/.app
	$(BIN)/chromtui demo

# Twice the cores, since many tests wait on terminals and devices.
test: .venv/.dev
	$(BIN)/pytest -q -n $$((2 * $$(nproc))) --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m tools.boundaries
	$(BIN)/python -m tools.catalogue --check

# Brings the Russian catalogue abreast of the messages in the source.
catalogue: .venv/.dev
	$(BIN)/python -m tools.catalogue

# Writes the generated parts of the docs anew.
reference: .venv/.dev
	$(BIN)/python -m tools.reference

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[pdf]'
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q --no-compile -c constraints.txt -e '.[dev]'
	touch $@ .venv/.app
