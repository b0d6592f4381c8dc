# Each target installs what it needs into $(VENV) first. For another Python: make test PYTHON=python3.12 VENV=.venv312
PYTHON ?= $(shell python3.11 -c "print('python3.11')" 2>/dev/null || echo python3)
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

.PHONY: run install test test-slow test-browser test-slurm test-install test-lowest test-newest test-conda \
	test-windows lint pin rulegraph catalogues settings

run: install
	"$(BIN)/catchbook" run

install: $(VENV)/installed

# Without bytecode, every job's imports take several times as long.
$(VENV)/installed: pyproject.toml envs/requirements.txt
	test -x "$(BIN)/pip" || $(PYTHON) -m venv $(VENV)
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check uv
	"$(BIN)/uv" pip install --quiet --python "$(BIN)/python" --compile-bytecode -r envs/requirements.txt -e . \
		|| "$(BIN)/python" -m pip install --quiet -r envs/requirements.txt -e .
	"$(BIN)/python" -m compileall -q src
	touch $@

# A file's tests stay with one worker, as they share its fixtures. tests/conftest.py orders the files.
BY_FILE := --dist loadfile --no-loadscope-reorder

test: install
	"$(BIN)/pytest" -n logical --maxprocesses 4 $(BY_FILE) -m "not (slow or slurm or browser or install or windows)"

# More workers than a small machine has cores, as the cluster's tests mostly wait.
test-slow: install
	"$(BIN)/pytest" -n 4 $(BY_FILE) -m slow

test-browser: install
	"$(BIN)/pytest" -m browser tests/test_browser.py tests/test_book_page_pointing.py

test-slurm: install
	"$(BIN)/pytest" -m slurm tests/test_slurm.py

test-install: install
	"$(BIN)/pytest" tests/test_install.py -m install -k "wheel or git"

test-lowest: install
	"$(BIN)/pytest" tests/test_install.py -m install -k lowest

test-newest: install
	"$(BIN)/pytest" tests/test_install.py -m install -k newest

test-conda: install
	"$(BIN)/pytest" tests/test_install.py -m install -k conda

# Needs Wine, and ../shared/tools/with-windows.
test-windows: install
	"$(BIN)/pytest" -m windows

lint: install
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

pin: install
	"$(BIN)/uv" pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		pyproject.toml -o envs/requirements.txt

# Needs Graphviz. tred leaves out each arrow that a longer way implies.
rulegraph: install
	"$(BIN)/catchbook" run --rulegraph | tred | dot -Tsvg -o docs/rulegraph.svg

catalogues: install
	"$(BIN)/python" translating/catalogues.py

settings: install
	"$(BIN)/python" -m catchbook._settings.reference config
