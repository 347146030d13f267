PYTHON ?= python3
ROUNDS ?= 3000
BIN := .venv/bin
NATIVE := CMakeLists.txt $(wildcard penalties/*.[ch] penalties/examples/*.c src/*/*.[ch] lkh3_build/*.*)

# A changed setting must build again, so the stamp carries it.
export TRUCKDRONE_WITH_LKH ?= ON
BUILT := .venv/built-with-lkh-$(TRUCKDRONE_WITH_LKH)

.PHONY: build demo test lint sanitize benchmarks clean

# Byte-compiling here keeps start-up quick even where Python is told to write no caches.
build: $(BUILT)
	@$(BIN)/python -m compileall -q src/truckdrone

demo: build
	$(BIN)/truckdrone solve instances/fstsp.toml --output demo/plan.json --plot demo/plan.png

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: build .venv/dev-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(CC) -std=c11 -D_POSIX_C_SOURCE=200809L -Wall -Wextra -Wpedantic -Wshadow -Werror -fsyntax-only \
		-Ipenalties -Isrc -isystem build/dev/lkh/SRC/INCLUDE $(filter %.c,$(NATIVE)) $(wildcard tests/*/*.c)

# The C reader and the searches on damaged .drone files, under address and undefined-behaviour sanitizers.
sanitize: build
	@mkdir -p build/sanitize
	$(BIN)/python -m tests.c.write_seeds build/sanitize
	$(CC) -std=c11 -D_POSIX_C_SOURCE=200809L -g -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
		-Ipenalties -Isrc tests/c/fuzz.c $(wildcard penalties/*.c src/*/*.c) -o build/sanitize/fuzz -lm -lpthread -ldl
	build/sanitize/fuzz $(ROUNDS) build/sanitize/*.drone

# Measures the tables of docs/benchmarks.md anew: all of them, or those named in ONLY.
benchmarks: build .venv/dev-tools
	$(BIN)/python -m pip install --quiet pyvrp
	$(BIN)/python -m tests.measure "$(BENCHMARKS)" $(ONLY)

clean:
	rm -rf .venv build demo

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "truckdrone needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(BUILT): pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable . --config-settings build-dir=build/dev
	@rm -f .venv/built-with-lkh-*
	@touch $@

.venv/dev-tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["project"]["optional-dependencies"]["dev"], sep="\n")' > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	@touch $@
