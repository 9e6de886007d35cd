PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

# Where the checkout has its symlinks, the install is one entry on Python's path, which editors can follow and which
# works from any folder. Elsewhere it takes setuptools' import hook to find the four folders.
EDITABLE := $(if $(wildcard viapath/milp/__init__.py),--config-settings editable_mode=compat) --editable

.PHONY: demo test test-floors soak lint docs benchmark

demo: $(VENV)/.with-demo
	$(BIN)/viapath compare sndlib:polska Gdansk Krakow --via Poznan --via-link Lodz Wroclaw --methods q3,ibaraki,milp,dp

test: $(VENV)/.with-test
	$(BIN)/pytest -q -n 2 --dist worksteal $(ARGS)

# The tests on the oldest versions that pyproject.toml allows, in an environment of their own.
test-floors:
	$(MAKE) test VENV=$(VENV)-floors CONSTRAINTS=$(VENV)-floors/floors.txt

# The audit of every pruning, on fresh cases.
MINUTES ?= 10
soak: $(VENV)/.with-test
	PYTHONPATH=tests $(BIN)/python -m audit.soak --minutes $(MINUTES) $(ARGS)

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p viapath

# The manual, as a site in site/. Any warning fails the build.
docs: $(VENV)/.with-docs
	$(BIN)/mkdocs build --strict

benchmark: $(VENV)/.with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/floors.txt: pyproject.toml | $(BIN)/python
	grep -v '^requires' $< | grep -oE '"[a-z-]+(\[[a-z]+\])?>=[0-9.]+"' | sed -E 's/"|\[.*\]//g; s/>=/==/' > $@

$(VENV)/.with-%: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(CONSTRAINTS:%=--constraint %) $(EDITABLE) ".$(if $(filter demo,$*),,[$*])"
	touch $@
