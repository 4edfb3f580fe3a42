# The pip route: everything goes into .venv, and no ROS install is needed. See docs/install.md.
PYTHON ?= python3
VENV := .venv
PIP_INSTALL := $(VENV)/bin/python -m pip install --quiet --constraint constraints.txt

# What the install compiles or copies; the Python packages are used where they lie. Folders are
# listed too, so that a deleted file counts as a change.
SOURCES := $(wildcard src/*/package.xml src/*/setup.cfg) \
  $(shell find config launch pip_build src/jerboa_msgs src/jerboa_bringup/urdf \
  \( -name __pycache__ -o -name '.*' -o -name '* *' \) -prune -o -print)

# A sourced ROS install would mix its libraries with those of the wheels.
ifdef ROS_DISTRO
unexport AMENT_PREFIX_PATH CMAKE_PREFIX_PATH LD_LIBRARY_PATH PYTHONPATH RMW_IMPLEMENTATION
endif
IN_VENV := PATH="$(CURDIR)/$(VENV)/bin:$$PATH"

.PHONY: help install demo quick test coverage mutation lint firmware
.NOTPARALLEL:

help:
	@echo "make install  install the stack into $(VENV)"
	@echo "make demo     hop in simulation, and save the results under out/"
	@echo "make quick    run the tests that start no process, in about a minute"
	@echo "make test     run all the tests"
	@echo "make coverage check that the guard's own tests take every branch of it"
	@echo "make mutation check that they notice every small change to it; MODULES=bounds picks files"
	@echo "make lint     check style, types and imports"
	@echo "make firmware build the mainboard's image; SETTINGS=FILE names your own settings"

install: $(VENV)/stamp-jerboa
	@echo "Installed. Run $(VENV)/bin/jerboa, or: source $(VENV)/bin/activate"

demo: $(VENV)/stamp-jerboa
	@set -e; mkdir -p out; n=1; while [ -e out/demo-$$n ]; do n=$$((n + 1)); done; \
	out=out/demo-$$n; mkdir $$out; \
	$(VENV)/bin/jerboa sim --speed 1.2 --height 0.23 --hops 30 --plot $$out/hops.png --record $$out/bag; \
	$(VENV)/bin/jerboa report $$out/bag --output $$out/report.html; \
	echo "The picture is $$out/hops.png, and the report is $$out/report.html"

quick: $(VENV)/stamp-jerboa $(VENV)/stamp-extra-test
	$(IN_VENV) pytest --numprocesses auto --dist worksteal --quick -rfE

# The node tests mostly wait for each other's processes, so three workers suit even two cores.
test: coverage
	$(IN_VENV) pytest --numprocesses 3 --dist worksteal

SAFETY_TESTS := src/jerboa_core/test/safety

# The state machine is left out, so that no branch counts as covered by a random walk.
coverage: $(VENV)/stamp-jerboa $(VENV)/stamp-extra-test
	$(IN_VENV) coverage run -m pytest -q $(SAFETY_TESTS) --ignore $(SAFETY_TESTS)/test_state_machine.py
	$(IN_VENV) coverage report

mutation: $(VENV)/stamp-jerboa $(VENV)/stamp-extra-mutation
	$(IN_VENV) python $(SAFETY_TESTS)/mutation.py $(MODULES)

lint: $(VENV)/stamp-extra-lint
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache --no-logo

MBLC := src/jerboa_firmware/boards/mblc
SETTINGS := $(MBLC)/settings.h
FIRMWARE_BUILD := build/firmware
from_here = $(if $(filter /%,$(firstword $(1))),,$(CURDIR)/)$(1)

firmware:
	@$(MAKE) --no-print-directory -C $(MBLC) BUILD="$(call from_here,$(FIRMWARE_BUILD))" \
	  SETTINGS="$(call from_here,$(SETTINGS))"

$(VENV)/stamp-tools: constraints.txt pip_build/requirements.txt
	@command -v $(PYTHON) >/dev/null || { echo "jerboa: cannot find $(PYTHON). Install Python" \
	  "3.10 to 3.13 and name it, as in \`make PYTHON=python3.12 install\`." >&2; exit 1; }
	@$(PYTHON) pip_build/jerboa_preflight.py
	@echo "Fetching the ROS 2 wheels and build tools into $(VENV)"
	@test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	@$(PIP_INSTALL) --requirement pip_build/requirements.txt
	@touch $@

# The build folder is kept, so that only a changed message is compiled again.
install_project = $(IN_VENV) SKBUILD_BUILD_DIR=$(VENV)/build $(PIP_INSTALL) \
  --no-build-isolation --editable

$(VENV)/stamp-jerboa: $(VENV)/stamp-tools pyproject.toml $(SOURCES)
	@echo "Installing jerboa (the first time, this compiles the messages: a minute or two)"
	@$(install_project) .
	@touch $@

$(VENV)/stamp-extra-%: $(VENV)/stamp-tools pyproject.toml | $(VENV)/stamp-jerboa
	@echo "Installing the $* tools"
	@$(install_project) ".[$*]"
	@touch $@
