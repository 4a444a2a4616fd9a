.PHONY: test-mpi run-mpi-tests

run-mpi-tests: $(BUILD)/boxwood $(BUILD)/boxwood-mpi
	@BOXWOOD=$(BUILD)/boxwood PYTHONPATH=tests/cli $(PYTHON) tests/run tests/mpi

test-mpi:
	@tools/packages install build test mpi
	@$(SUBMAKE) -s run-mpi-tests
