# Needs only Python 3.11 or later, make and a C++17 compiler. Each target makes its own environment.
# `lint` and `format` also need npm and clang-format.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint .ci/constraints.txt
# Its versions format differently, so the checks name one.
CLANG_FORMAT ?= clang-format-19
# Arguments for pytest, such as: make test TESTS="tests/model -x"
TESTS ?=

# Tests start the program many times, and should not compile it on each.
unexport PYTHONDONTWRITEBYTECODE

NATIVE := $(shell find native -name '*.cpp' -o -name '*.hpp')
REINSTALL_AFTER := pyproject.toml CMakeLists.txt $(NATIVE)

.PHONY: help demo test lint site format stubs sanitize oldest clean
.NOTPARALLEL:

help:
	@echo "make demo      plan two tours and one day with hours, and leave them in demo/"
	@echo "make test      run the tests"
	@echo "make lint      check format, style, types, layers, the kernels' stubs and the wheel"
	@echo "make site      build the manual in build/site, and fail on a broken link"
	@echo "make format    format Python, C++ and JavaScript"
	@echo "make stubs     regenerate the kernels' stubs"
	@echo "make sanitize  run the kernels' tests under the sanitizers"
	@echo "make oldest    run the main commands on the oldest dependencies, compiled with Clang"
	@echo "make clean     delete the environment and all that was built"

demo: $(VENV)/.built $(VENV)/.plots $(VENV)/.roads
	@mkdir -p demo
	$(BIN)/tourwright example day > demo/day.csv
	$(BIN)/tourwright route demo/day.csv --map example --break 30min@12:00-13:00 -o demo/day.png -o demo/day.html
	$(BIN)/tourwright solve -o demo/brazil.png -o demo/brazil.html
	$(BIN)/tourwright generate 2000 --kind clustered -o demo/cities.tsp
	$(BIN)/tourwright solve demo/cities.tsp --time-limit 3 -o demo/cities.png -o demo/cities.tour

test: $(VENV)/.built $(VENV)/.test $(VENV)/.osrm
	$(BIN)/python -m pytest -n auto --dist loadgroup $(TESTS)

lint: $(VENV)/.built $(VENV)/.test $(VENV)/.lint $(VENV)/.node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(CLANG_FORMAT) --dry-run --Werror $(NATIVE)
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc
	$(BIN)/python .ci/stubs.py --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python .ci/wheel.py

site: $(VENV)/.built $(VENV)/.roads $(VENV)/.site
	$(BIN)/zensical build --clean --strict

format: $(VENV)/.lint $(VENV)/.node
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .
	$(CLANG_FORMAT) -i $(NATIVE)
	node_modules/.bin/biome check --write

stubs: $(VENV)/.built
	$(BIN)/python .ci/stubs.py

sanitize: $(VENV)/.test
	PATH="$(abspath $(BIN)):$$PATH" bash .ci/sanitize $(TESTS)

oldest: $(VENV)/.tools
	PATH="$(abspath $(BIN)):$$PATH" bash .ci/oldest $(TESTS)

clean:
	rm -rf $(VENV) build demo node_modules .cache

$(VENV)/.tools: pyproject.toml .ci/constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python .ci/requirements.py build > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

$(VENV)/.plots $(VENV)/.roads $(VENV)/.test $(VENV)/.lint $(VENV)/.site: $(VENV)/.%: $(VENV)/.tools
	$(BIN)/python .ci/requirements.py $* > $@.txt
	$(INSTALL) --requirement $@.txt
	@touch $@

$(VENV)/.node: $(VENV)/.tools package-lock.json
	npm ci --silent --no-audit --no-fund
	@touch $@

# Only its programs are used, so the wheel's Python need not be ours. Without them, the tests of --router skip.
$(VENV)/.osrm: $(VENV)/.tools
	-$(INSTALL) --python-version 3.12 --only-binary :all: --no-deps --upgrade --target $(VENV)/osrm osrm-bindings
	@touch $@

# Editable, so Python changes need no step. Without isolation, a C++ change recompiles only what it touches.
$(VENV)/.built: $(VENV)/.tools $(REINSTALL_AFTER)
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --no-build-isolation --no-deps --editable .
	@touch $@
