# The portable path on ARM, under qemu. CROSS_TESTS names files of tests/unit.
CROSS_ROOT ?= $(abspath $(BUILD))/aarch64-root
CROSS_TESTS ?= kernel
CROSS_PROGRAMS = $(CROSS_TESTS:%=$(BUILD)/aarch64/tests/unit/%)
# The unpacked assembler and linker have shared libraries of their own.
CROSS_TOOLS = PATH="$(CROSS_ROOT)/usr/bin:$$PATH" \
              LD_LIBRARY_PATH=$(CROSS_ROOT)/usr/lib/$(shell $(CC) -dumpmachine)

.PHONY: test-aarch64

$(CROSS_ROOT)/unpacked:
	tests/cross/unpack $(@D)
	touch $@

test-aarch64: $(CROSS_ROOT)/unpacked
	@$(CROSS_TOOLS) $(SUBMAKE) -s BUILD=$(BUILD)/aarch64 AR=aarch64-linux-gnu-ar \
	    CC=aarch64-linux-gnu-gcc CPPFLAGS=--sysroot=$(CROSS_ROOT) LDFLAGS=--sysroot=$(CROSS_ROOT) \
	    all $(CROSS_PROGRAMS)
	@for program in $(CROSS_PROGRAMS); do \
	    $(CROSS_TOOLS) qemu-aarch64 -L $(CROSS_ROOT) $$program || exit; done
