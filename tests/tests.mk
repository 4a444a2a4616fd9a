UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c))
SUPPORT := $(call objects,$(wildcard tests/support/*.c))
ifneq ($(filter avx512,$(ISAS)),)
SUPPORT += $(call vector_objects,emulated)
endif

# The first python3 on the path may not be the one that Debian's NumPy is installed for.
PYTHON ?= $(shell python3 -c 'import numpy' 2>/dev/null && echo python3 || echo /usr/bin/python3)
# Python cannot load a sanitized library, whose runtime must be there from the start.
TEST_FOLDERS := tests/cli $(if $(findstring -fsanitize,$(CFLAGS)),,tests/python)

.PHONY: test test-programs run-tests sanitize

$(call vector_objects,emulated): $(BUILD)/%-emulated.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -O1 -mavx2 -mfma -mbmi2 -Wno-psabi -include tests/support/emulated_avx512.h -c -o $@ $<

$(UNIT_TESTS) $(BUILD)/tests/shared/itf1788: %: %.o $(SUPPORT) $(BUILD)/libboxwood.a
	$(LINK) -lcmocka $(LIBRARIES)

test-programs: all $(UNIT_TESTS) $(BUILD)/tests/shared/itf1788

run-tests: test-programs
	@BOXWOOD=$(BUILD)/boxwood BOXWOOD_LIBRARY=$(abspath $(BUILD))/libboxwood.so \
	    $(PYTHON) tests/run $(UNIT_TESTS) $(TEST_FOLDERS)

test:
	@tools/packages install build optional test
	@$(SUBMAKE) -s run-tests

# ThreadSanitizer needs clang's OpenMP: it cannot see the synchronisation in gcc's.
# AddressSanitizer misreads the bounds of glibc's thread-local blocks at some addresses, and then
# crashes in its own leak check, unless it leaves __tls_get_addr alone.
sanitize:
	@tools/packages install build optional test lint
	@TEST_SCALE=0.2 LSAN_OPTIONS=suppressions=$(CURDIR)/tests/leaks.supp:print_suppressions=0 \
	    ASAN_OPTIONS=intercept_tls_get_addr=0 \
	    $(SUBMAKE) -s run-tests BUILD=$(BUILD)/asan CC=clang \
	    CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'
	@TEST_SCALE=0.05 TSAN_OPTIONS='ignore_noninstrumented_modules=1 halt_on_error=1' \
	    $(SUBMAKE) -s run-tests BUILD=$(BUILD)/tsan CC=clang CFLAGS='-O1 -g -fsanitize=thread'
