# Each target is one or two commands that also work by hand, in any environment with the pins.
PYTHON ?= python3
PY := .venv/bin/python

.PHONY: book read test lab setup data lint record pins platforms newest-types course site hardware

book: data
	$(PY) -m tools.book

read: setup
	$(PY) -m tools.read $(ARGS)

test: data
	$(PY) -m pytest -n 2 --dist loadgroup --nbval --nbval-current-env tests book --durations=25

lab: setup
	$(PY) -m tools.lab $(ARGS)

setup: .venv/.installed
	@$(PY) -m tools.relocate

data: setup
	$(PY) -m tools.data

lint: setup
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

record: data
	$(PY) -m tools.chapters record

course: data
	$(PY) -m tools.course

# The book as it is published: each page links to the PDF, which is printed from those pages.
site:
	QDEMDE_PDF=1 $(MAKE) book
	$(MAKE) course
	cp _build/course/book.pdf _build/html/

# Options go in ARGS, as in: make hardware ARGS="--help"
hardware: setup
	$(PY) -m qdemde_lib hardware $(ARGS)

pins: setup
	$(PY) -m uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command "make pins" pyproject.toml -o requirements.txt

platforms: setup
	$(PY) -m tools.platforms

newest-types: setup
	$(PY) -m tools.newest_types

# On another machine, or after its Python was removed, the environment's own python is a dead link.
.venv/.installed: requirements.txt pyproject.toml $(shell test -x $(PY) || echo missing-python)
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info[:2] <= (3, 14) or sys.exit("Python 3.11 to 3.14 is needed. Name one, as in: make book PYTHON=python3.12")'
	test -x $(PY) || $(PYTHON) -m venv --clear .venv
	@$(PY) -m tools.relocate
	$(PY) -m pip install --quiet uv
	$(PY) -m uv pip install --quiet --compile-bytecode --python $(PY) -r requirements.txt -e .
	touch $@

.PHONY: missing-python
missing-python:
