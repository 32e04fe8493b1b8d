PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: report lab test lint notebooks study bench

report: $(READY)
	$(BIN)/windnb report -j 2

lab: $(READY)
	$(BIN)/windnb lab

# The path lets nbval and papermill find this environment's kernel first.
test: $(READY)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: $(READY)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python scripts/store_outputs.py

study: $(READY)
	$(BIN)/python tests/simulation_study.py

bench: $(READY) .peers/.installed
	PATH="$(CURDIR)/$(BIN):$$PATH" PYTHONPATH=tests $(BIN)/python -m benchmarks.run $(ONLY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "windnb needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

# brightwind needs an older pandas, so it gets an environment of its own.
.peers/.installed:
	$(PYTHON) -m venv .peers
	.peers/bin/python -m pip install --quiet brightwind==2.7.0
	touch $@
