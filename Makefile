# Each target builds the virtual environment that it needs, from nothing but Python 3.11.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --numprocesses auto --dist worksteal

# With it, every process that a test starts would compile Collab again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test lint bench soak

demo: $(VENV)/.installed
	$(BIN)/collab demo

# The tests that need no browser, database server, Java, outside data or new interpreter. See tests/tools.py.
quick: $(VENV)/.installed-dev
	$(PYTEST) --quick

# The tests in Firefox and of OpenID Connect need npm packages, and skip where there is no Node.js.
test: $(VENV)/.installed-dev $(if $(shell command -v npm),node_modules/.installed)
	$(PYTEST)

# The browser application's checks need Node.js as well.
lint: $(VENV)/.installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent check

# It needs COLLAB_TEST_DATA and Node.js, and takes an hour. It fails at the end if a target was missed.
bench: $(VENV)/.installed-dev
	status=0; for benchmark in startup live deciding page scale translation converting building clustering placing doubts fusion_bot authority publishing workbook; do \
		$(BIN)/python -m benchmarks.$$benchmark || status=1; \
	done; exit $$status

soak: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.soak

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Collab needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed

node_modules/.installed: package.json
	npm install --no-audit --no-fund --no-package-lock
	touch $@
