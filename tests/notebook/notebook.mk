# make test-notebook: the example notebook, and results with pandas and Matplotlib.
.PHONY: test-notebook

test-notebook:
	@tools/packages install build notebook
	@$(SUBMAKE) -s shared
	@BOXWOOD_LIBRARY=$(abspath $(BUILD))/libboxwood.so PYTHONPATH=tests/python MPLBACKEND=Agg \
	    /usr/bin/python3 tests/run tests/notebook
