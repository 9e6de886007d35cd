PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: demo test lint benchmark

demo: $(VENV)/.with-demo
	$(BIN)/viapath compare sndlib:polska Gdansk Krakow --via Poznan --via-link Lodz Wroclaw

test: $(VENV)/.with-test
	$(BIN)/pytest -q -n 2

# mypy cannot follow package-dir, so it is shown the four folders linked into one package.
lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && mkdir "$$tree/viapath" && \
	ln -s "$(CURDIR)"/viapath/* "$(CURDIR)"/instances "$(CURDIR)"/milp "$(CURDIR)"/combinatorial \
	      "$(CURDIR)"/validate "$$tree/viapath" && cd "$$tree" && \
	$(BIN)/mypy --config-file "$(CURDIR)/pyproject.toml" --cache-dir "$(CURDIR)/.mypy_cache" -p viapath

benchmark: $(VENV)/.with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter demo,$*),,[$*])"
	touch $@
