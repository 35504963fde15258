# Each target does its own set-up, in .venv. `make help` lists them.

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# uv is several times quicker than pip. It does not read pip's settings, such as a mirror, so pip
# takes over if it fails. `make INSTALLER=pip` goes straight to pip.
INSTALLER ?= uv
UV = $(PIP) $(shell grep ^uv== requirements-dev.txt) && $(BIN)/uv pip install --quiet --python $(BIN)/python
INSTALL = $(if $(filter uv,$(INSTALLER)),($(UV) -r $<) || )$(PIP) -r $<

PYTEST := $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile
QUICK_TESTS := lib tests/model tests/notation tests/proof tests/claims tests/tools tests/test_layers.py

HAS_COQ := [ -d "$$(coqc -where 2> /dev/null)/user-contrib/Coquelicot" ]
GET_COQ := On Debian: apt-get install --no-install-recommends coq libcoq-coquelicot

.PHONY: book serve check test coq lint expected course pdf lab benchmark clean help

book: .venv/.book  ## Build the site in _build/html
	$(BIN)/jupyter-book build . --warningiserror --keep-going --quiet

serve: book  ## Build the site and serve it at http://localhost:8000
	$(BIN)/python -m http.server 8000 --bind 127.0.0.1 --directory _build/html

check: .venv/.dev  ## Run ruff and the quick tests, without building the book
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(PYTEST) $(QUICK_TESTS)

test: lint book  ## Run every check
	$(PYTEST) --ignore=tests/coq
	@if $(HAS_COQ) || [ -n "$$CI" ]; then $(MAKE) --no-print-directory coq; \
	else echo "NOT TESTED: the second opinion from Coq. $(GET_COQ)"; fi

coq: .venv/.dev  ## Have Coq confirm the papers' main theorems (needs Coq and Coquelicot)
	@$(HAS_COQ) || { echo "Coq or Coquelicot was not found. $(GET_COQ)"; exit 1; }
	$(BIN)/pytest tests/coq

lint: .venv/.dev  ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

expected: .venv/.book  ## Refresh the outputs that nbval expects (all, or CHAPTERS="edet sayari")
	$(BIN)/python -m tools.expected $(CHAPTERS)

course: .venv/.book  ## Write the students' and the instructor's notebooks in _build/course
	$(BIN)/python -m tools.course

pdf: .venv/.book  ## Typeset _build/pdf/epiproof.pdf (needs TeX)
	$(BIN)/python -m tools.pdf

lab: .venv/.lab  ## Open the chapters in JupyterLab, as Binder does
	JUPYTER_CONFIG_DIR=$(CURDIR)/.venv/etc/jupyter $(BIN)/jupytext-config set-default-viewer myst markdown
	$(BIN)/jupyter-lab book

benchmark: .venv/.dev book  ## Measure the book and the audit (AGAINST=commit also builds that one)
	$(BIN)/python -m tools.benchmarks.book $(if $(AGAINST),--against $(AGAINST))
	$(BIN)/python -m tools.benchmarks.install $(if $(AGAINST),--against $(AGAINST))
	$(BIN)/python -m tools.benchmarks.pages
	$(BIN)/python -m tools.benchmarks.trying
	$(BIN)/python -m tools.benchmarks.audit $(if $(AGAINST),--against $(AGAINST))

clean:  ## Remove what was built, and the cached outputs
	rm -rf _build

help:  ## List the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile | expand -t 12

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.book: requirements-book.txt pyproject.toml | $(BIN)/python
	$(INSTALL)
	@touch $@

.venv/.lab: requirements.txt requirements-book.txt pyproject.toml | $(BIN)/python
	$(INSTALL)
	@touch .venv/.book $@

.venv/.dev: requirements-dev.txt requirements.txt requirements-book.txt pyproject.toml | $(BIN)/python
	$(INSTALL)
	@touch .venv/.book .venv/.lab $@
