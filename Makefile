PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test setup bench

run: setup
	$(BIN)/tmadesk gui dublin

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 2

bench: setup
	$(BIN)/python -m tests.benchmarks

setup:
	@PYTHON="$(PYTHON)" sh packaging/setup.sh
