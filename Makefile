PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test lab lint clean

book: $(READY)
	$(BIN)/ddp book

test: $(READY)
	$(BIN)/python -m pytest -q -n auto

lab: $(READY)
	$(BIN)/jupyter lab notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@
