C_FILES := $(shell find include core strategies parallel io api cli mpi bench tests examples -name '*.[ch]')
TIDY := $(addprefix tidy/,$(filter %.c,$(C_FILES)))
PYTHON_SOURCES := $(wildcard bench/*.py bench/*/*.py python/boxwood/*.py) tools/check-includes tools/check-cycles
# Debian's mypy runs on Debian's Python, and so finds NumPy's types.
MYPY ?= $(firstword $(wildcard /usr/bin/mypy) mypy)

.PHONY: format lint lint-all lint-builds $(TIDY)

format:
	clang-format -i $(C_FILES) bench/shim.cpp

$(TIDY): tidy/%:
	@clang-tidy --quiet $* -- $(LANGUAGE) $(MPI_CFLAGS) 2>/dev/null

lint-all: $(TIDY)
	clang-format --dry-run --Werror $(C_FILES) bench/shim.cpp
	clang-tidy --quiet bench/shim.cpp -checks=-clang-analyzer-cplusplus.NewDeleteLeaks -- -I. 2>/dev/null
	flake8 $(PYTHON_SOURCES) setup.py tests/run $(wildcard tests/*/*.py)
	$(MYPY) --strict --scripts-are-modules --cache-dir $(BUILD)/mypy $(PYTHON_SOURCES)
	tools/check-includes $(C_FILES)

lint:
	@tools/packages install build test bench lint mpi
	@$(SUBMAKE) -s lint-all
	@$(SUBMAKE) -s lint-builds

lint-builds:
	@$(SUBMAKE) -s BUILD=$(BUILD)/gcc CC=gcc CFLAGS='-O2 -Werror' all $(BUILD)/gcc/boxwood-bench
	tools/check-cycles $(patsubst %.c,$(BUILD)/gcc/%.o,$(filter api/%,$(LIBRARY_SOURCES)))
	@$(SUBMAKE) -s BUILD=$(BUILD)/clang CC=clang CFLAGS='-O2 -Werror' run-tests
