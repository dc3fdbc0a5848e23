PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo test lint install screenshot

demo: $(INSTALLED)
	$(BIN)/acrosser solve examples/demo.xd

test: $(INSTALLED)
	$(BIN)/pytest

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	sh .ci/typecheck

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	PYTHON="$(PYTHON)" sh .ci/make-venv .venv
	$(BIN)/python -m pip install -e ".[dev]"
	touch $@

# Remakes docs/solve.png: the demo puzzle after one iteration. Needs Chromium.
screenshot: $(INSTALLED)
	mkdir -p build
	$(BIN)/acrosser solve examples/demo.xd -o build/demo.html
	chromium --headless --no-sandbox --hide-scrollbars --disable-lcd-text --window-size=1280,850 \
		--disable-background-networking --host-resolver-rules="MAP * ~NOTFOUND" \
		--screenshot=docs/solve.png "file://$(CURDIR)/build/demo.html#1"
