# `make run` and `make test` do their own set-up. ARGS goes to the app or to pytest.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test check browser programs space

run: $(VENV)/requirements.installed
	$(BIN)/python -m core app $(ARGS)

test: $(VENV)/requirements-dev.installed browser programs
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

check: $(VENV)/requirements-dev.installed
	$(BIN)/ruff check .
	$(BIN)/mypy

# SPACE is the git address of a Hugging Face Space.
space:
	$(PYTHON) distribution/space.py $(SPACE)

# The browser tests take Chromium from PATH, or else Playwright's own.
browser: $(VENV)/requirements-dev.installed
	@if command -v chromium >/dev/null; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qsx 'ID=debian' /etc/os-release; then \
		apt-get update -q && DEBIAN_FRONTEND=noninteractive apt-get install -qy chromium; \
	else $(BIN)/python -m playwright install chromium; fi

# The tests of the exported formulas use gcc, LibreOffice, Octave and pdflatex, and skip those that
# are absent.
programs:
	@if command -v gcc >/dev/null && command -v soffice >/dev/null && \
		command -v pdflatex >/dev/null; then :; \
	elif [ "$$(id -u)" = 0 ] && grep -qsx 'ID=debian' /etc/os-release; then \
		apt-get update -q && DEBIAN_FRONTEND=noninteractive \
		apt-get install -qy --no-install-recommends gcc libc6-dev libreoffice-calc \
			texlive-latex-base; fi

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'dimlearn needs Python 3.11 or later. Name one: make PYTHON=python3.11' >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: %.txt requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install -r $<
	@touch $@
