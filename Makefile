PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint approve bench study wheels pack try-wheel install demo-data translations fonts

demo: install  ## Build the demo bank's report into outputs/
	$(BIN)/reporter build inputs/demo/report.toml --replace

test: $(VENV)/.with-test  ## Run every test, or those that TESTS names
	$(BIN)/python -m compileall -q reporter
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile --no-loadscope-reorder $(TESTS)

lint: $(VENV)/.with-lint  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

approve: $(VENV)/.with-test  ## Accept the reports as they now render; look at them first
	$(BIN)/python -m pytest -m golden --approve

bench: $(VENV)/.with-bench  ## Time and memory, beside an analyst's script
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.reading

study: $(VENV)/.with-bench  ## Every method on real books, and the backtests' size and power
	$(BIN)/python -m benchmarks.study
	$(BIN)/python -m benchmarks.power

wheels: install  ## Gather the product and all that it needs into dist/wheels, for a machine with no network
	$(BIN)/python -m pip wheel --quiet -c constraints.txt --wheel-dir dist/wheels .

pack:  ## Pack Python, Pango and the product into one file of dist/; it needs conda
	$(PYTHON) tools/pack.py

try-wheel: wheels  ## Install from the wheels alone, and build the demo away from the checkout
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; $(PYTHON) -m venv "$$away/env"; \
	"$$away/env/bin/pip" install --quiet --no-index --find-links dist/wheels market-risk-reporter; \
	cd "$$away"; env/bin/reporter init bank; env/bin/reporter build bank --out out --quiet; \
	env/bin/reporter verify out

demo-data: $(VENV)/.with-tools  ## Make the files of inputs/demo and inputs/sheets again
	$(BIN)/python -m tools.make_demo
	$(BIN)/python tools/make_sheets.py --pictures

translations: install  ## Add new and changed English to templates/locales; LANGUAGE_CODE=xx starts one
	$(BIN)/python -m tools.translations $(LANGUAGE_CODE)

fonts: $(VENV)/.with-tools  ## Cut templates/fonts again
	$(BIN)/python tools/make_fonts.py

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.with-%: $(VENV)/.installed
	$(INSTALL) --editable ".[$*]"
	touch $@
