PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BENCHES := bench-command bench-goals bench-rules bench-reading bench-mapping bench-periods

.PHONY: run test lint bench bench-quick $(BENCHES) clean

run: $(VENV)/.run
	$(BIN)/bronfeld solve samples/plan.xlsx

test: $(VENV)/.dev
	$(BIN)/python -m pytest

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.speed $(ARGS)
	$(BIN)/python -m benchmarks.command

bench-quick: $(VENV)/.bench
	$(BIN)/python -m benchmarks.speed --quick $(ARGS)

$(BENCHES): bench-%: $(VENV)/.bench
	$(BIN)/python -m benchmarks.$* $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# An editable install leaves the source without bytecode, which slows every start where Python
# is told to write none.
$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	$(BIN)/python -m compileall -q bronfeld_cli
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.run
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@
