PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
TOKENIZER := tests/textmate/node_modules/.ready
CLIENT := editors/vscode/node_modules/.ready
NPM := editors/with-node npm --prefix editors/vscode

.PHONY: bench demo fuzz soak test test-editors test-install lint vsix

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

# Without npm, the tests of TextMate grammars are skipped; with CI=true they fail.
$(TOKENIZER): tests/textmate/package.json
	if command -v npm >/dev/null; then \
		npm install --prefix tests/textmate --silent --ignore-scripts --no-audit --no-fund && touch $@; \
	fi

$(CLIENT): editors/vscode/package-lock.json | $(READY)
	$(NPM) ci --loglevel=error --ignore-scripts --no-audit --no-fund
	touch $@

vsix: $(READY) $(CLIENT)
	$(NPM) run --silent bundle
	$(BIN)/python editors/vscode/build.py

demo: $(READY)
	$(BIN)/kwls check grammars

test: $(READY) $(TOKENIZER)
	$(BIN)/pytest -q

# For example: make test-editors ONLY="-k exported"
test-editors: vsix
	tests/editors/run $(ONLY)

test-install:
	PYTHON=$(PYTHON) sh tests/install.sh

lint: $(READY) $(CLIENT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy editors/vscode/build.py
	$(BIN)/lint-imports
	$(NPM) run --silent lint

.venv/.fuzz-ready: $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[fuzz]"
	touch $@

# For example: make fuzz FUZZ="--seconds 60 grammar abc"
fuzz: .venv/.fuzz-ready
	@$(BIN)/python -m fuzz $(FUZZ)

soak: .venv/.fuzz-ready
	@$(BIN)/python -m fuzz.soak

.venv/.bench-ready: $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[bench]"
	touch $@

# For example: make bench ROWS="--quick keystroke check"
bench: .venv/.bench-ready
	@$(BIN)/python -m benchmarks $(ROWS)
