PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
TOKENIZER := tests/textmate/node_modules/.ready

.PHONY: bench demo test test-install lint

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

# Without npm, the tests of TextMate grammars are skipped; with CI=true they fail.
$(TOKENIZER): tests/textmate/package.json
	if command -v npm >/dev/null; then \
		npm install --prefix tests/textmate --silent --ignore-scripts --no-audit --no-fund && touch $@; \
	fi

demo: $(READY)
	$(BIN)/kwls check grammars

test: $(READY) $(TOKENIZER)
	$(BIN)/pytest -q

test-install:
	PYTHON=$(PYTHON) sh tests/install.sh

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/.bench-ready: $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[bench]"
	touch $@

# For example: make bench ROWS="--quick keystroke check"
bench: .venv/.bench-ready
	@$(BIN)/python -m benchmarks $(ROWS)
