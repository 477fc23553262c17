PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow lint perf

# Loopback, unless FLAGS names another address: the last one given counts.
run: .venv/requirements.txt.installed
	$(BIN)/streamlit run app.py --server.address 127.0.0.1 $(FLAGS)

test: .venv/requirements-dev.txt.installed
	$(BIN)/python -m pytest --numprocesses auto -m "not slow"

test-slow: .venv/requirements-dev.txt.installed
	$(BIN)/python -m pytest -m slow

lint: .venv/requirements-dev.txt.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

perf: .venv/perf/requirements.txt.installed
	$(BIN)/python -m perf.engine_speed
	$(BIN)/python -m perf.edit_speed
	$(BIN)/python -m perf.drag
	$(BIN)/python -m perf.load
	$(BIN)/python -m perf.readers
	$(BIN)/python -m perf.model_reader
	$(BIN)/python -m perf.filings
	$(BIN)/python -m perf.uploads

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/%.installed: % requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r $<
	mkdir -p $(@D) && touch $@
