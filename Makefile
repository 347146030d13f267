PYTHON ?= python3
ROUNDS ?= 3000
PROBLEMS ?= 1000
SANITIZED := -std=c11 -D_POSIX_C_SOURCE=200809L -g -O1 -fPIC -Ipenalties -Isrc -fsanitize=address,undefined,float-cast-overflow \
	-fno-sanitize-recover=all -ffp-contract=off
BIN := .venv/bin
NATIVE := CMakeLists.txt $(wildcard penalties/*.[ch] penalties/*/*.[ch] src/*/*.[ch] lkh3_build/*.*)
LIBRARY := $(filter-out penalties/examples/% lkh3_build/%,$(filter %.c,$(NATIVE)))

# A changed setting must build again, so the stamp carries it.
export TRUCKDRONE_WITH_LKH ?= ON
BUILT := .venv/built-with-lkh-$(TRUCKDRONE_WITH_LKH)

.PHONY: build streets demo test test-lowest lint sanitize benchmarks clean

# Byte-compiling here keeps start-up quick even where Python is told to write no caches.
build: $(BUILT) .venv/dependencies
	@$(BIN)/python -m compileall -q src/truckdrone

# The routing engine, for --roads with an OpenStreetMap extract.
streets: build
	$(BIN)/python -m pip install --quiet --editable '.[streets]' --config-settings build-dir=build/dev

demo: build
	$(BIN)/truckdrone solve instances/general.toml --time-limit 3 --output demo/plan.json --plot demo/plan.png \
		--sheets demo/day.xlsx --report demo/day.html

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint:
	@$(MAKE) --no-print-directory --jobs 2 build .venv/dev-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(CC) -std=c11 -D_POSIX_C_SOURCE=200809L -Wall -Wextra -Wpedantic -Wshadow -Werror -fsyntax-only \
		-Ipenalties -Isrc -isystem build/dev/lkh/SRC/INCLUDE $(filter %.c,$(NATIVE)) $(wildcard tests/*/*.c)

# The tests again, in an environment that has the lowest versions that pyproject.toml allows.
test-lowest: | $(BIN)/python
	rm -rf build/lowest && $(PYTHON) -m venv build/lowest
	$(BIN)/python tests/lowest_versions.py > build/lowest/versions.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/versions.txt '.[dev]'
	build/lowest/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(TESTS)

# Under address and undefined-behaviour sanitizers: the C reader and the searches on damaged .drone files, and then
# every search on random problems of every variant, and the proofs.
sanitize: build .venv/dev-tools
	@mkdir -p build/sanitize/objects
	$(BIN)/python -m tests.c.write_seeds build/sanitize
	cd build/sanitize/objects && rm -f *.o && echo $(abspath $(LIBRARY)) | xargs -n 8 -P 4 \
		$(CC) $(SANITIZED) -I$(abspath penalties) -I$(abspath src) -c
	$(CC) $(SANITIZED) tests/c/fuzz.c build/sanitize/objects/*.o -o build/sanitize/fuzz -lm -lpthread -ldl
	rm -f build/sanitize/lkh
	test $(TRUCKDRONE_WITH_LKH) = OFF || $(CC) $(SANITIZED) -fcommon -DTWO_LEVEL_TREE -isystem build/dev/lkh/SRC/INCLUDE \
		$(wildcard lkh3_build/*.c) build/sanitize/objects/*.o build/dev/liblkh.a -o build/sanitize/lkh -lm -lpthread -ldl
	build/sanitize/fuzz $(ROUNDS) 200 build/sanitize/*.drone
	$(BIN)/python -m tests.c.random_runs build/sanitize $(PROBLEMS)
	$(CC) $(SANITIZED) -shared build/sanitize/objects/*.o -o build/sanitize/library.so -lm -lpthread -ldl
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
		ASAN_OPTIONS=detect_leaks=0 $(BIN)/python -m tests.c.proofs build/sanitize/library.so $(PROBLEMS)

# Measures the tables of docs/benchmarks.md anew: those that are stale, or those named in ONLY.
benchmarks: build .venv/dev-tools
	$(BIN)/python -m pip install --quiet pyvrp
	$(BIN)/python -m tests.benchmarks "$(BENCHMARKS)" $(ONLY)

clean:
	rm -rf .venv build demo

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "truckdrone needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(BUILT): pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-deps --editable . --config-settings build-dir=build/dev
	@rm -f .venv/built-with-lkh-*
	@touch $@

# These are installed apart from the project, so that its C can compile meanwhile.
.venv/dependencies: LISTED = ["dependencies"]
.venv/dev-tools: LISTED = ["optional-dependencies"]["dev"]
.venv/dev-tools: .venv/dependencies
.venv/dependencies .venv/dev-tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]$(LISTED), sep="\n")' > $@.txt
	$(BIN)/python -m pip install --quiet --no-warn-conflicts --requirement $@.txt
	@touch $@
