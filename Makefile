# `make run` and `make test` need only Python 3.11 or later: they install the rest into .venv.
PYTHON ?= python3
PORT ?= 8000
DATA_DIR ?= .sandboil
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --constraint constraints.txt

# The stack and the tests start many processes, each of which would compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-library lint docs reference validation benchmarks constraints

run: .venv/.run
	exec $(BIN)/sandboil serve --demo --port $(PORT) --data-dir $(DATA_DIR)

test: .venv/.test
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

# The library's verdict, with no server or browser.
test-library: .venv/.test
	$(BIN)/pytest --numprocesses 2 --dist loadfile tests/library $(ARGS)

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/biome lint --error-on-warnings
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . build/site

reference: .venv/.run
	$(BIN)/python -m manual

validation: .venv/.test
	$(BIN)/python -m validation ../shared/data

benchmarks: .venv/.benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

constraints: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --group test --group lint --group docs --group benchmarks --output-file constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Sandboil needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --compile-bytecode --editable .
	@touch $@

.venv/.test .venv/.lint .venv/.docs .venv/.benchmarks: .venv/.%: .venv/.run
	$(INSTALL) --group $*
	@touch $@
