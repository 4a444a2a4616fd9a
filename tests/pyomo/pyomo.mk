# make test-pyomo: solves models through Pyomo's SolverFactory. PYOMO_PYTHON may name a Python that
# has Pyomo; otherwise micromamba installs one from conda-forge, under $(BUILD).
PYOMO_PYTHON ?= $(BUILD)/pyomo/bin/python

.PHONY: test-pyomo

$(BUILD)/pyomo/bin/python:
	@command -v micromamba >/dev/null || \
	    { echo 'This needs micromamba, or PYOMO_PYTHON=a-python-that-has-Pyomo' >&2 && exit 1; }
	micromamba create -y -q -p $(abspath $(BUILD))/pyomo --override-channels -c conda-forge pyomo

test-pyomo: $(filter $(BUILD)/%,$(PYOMO_PYTHON))
	@tools/packages install build optional
	@$(SUBMAKE) -s $(BUILD)/boxwood
	@PATH="$(abspath $(BUILD)):$$PATH" $(PYOMO_PYTHON) tests/run tests/pyomo
