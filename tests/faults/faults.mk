# make test-faults   fail every allocation and system call in turn; 'make test' takes a slice

FAULTS := $(BUILD)/tests/faults/faults
FAULT_SOURCES := $(wildcard tests/faults/*.c)
FAULT_WRAPS = $(sort $(shell sed -n 's/^WRAP.[^,]*, \(\w*\),.*/-Wl,--wrap=\1/p' $(FAULT_SOURCES)))

$(FAULTS): $(call objects,$(FAULT_SOURCES)) $(SUPPORT) $(BUILD)/libboxwood.a
	$(LINK) $(FAULT_WRAPS) -lcmocka $(LIBRARIES)


UNIT_TESTS += $(FAULTS)
test-programs: $(FAULTS)

.PHONY: test-faults
test-faults: $(FAULTS)
	FAULT_TRIALS=all $(FAULTS)
