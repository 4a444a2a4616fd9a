# make differential [COUNT=100000] [FIRST=1]   solve and audit the random models of these seeds

COUNT ?= 100000
FIRST ?= 1
DIFFERENTIAL := $(BUILD)/tests/differential
TRIALS := $(call objects,$(filter-out %/main.c,$(wildcard tests/differential/*.c)))
RUNNER_PARTS := $(DIFFERENTIAL)/main.o $(TRIALS) $(call objects,tests/support/test.c tests/support/random.c)

.PHONY: differential

$(BUILD)/tests/unit/differential: $(TRIALS)
$(BUILD)/tests/unit/differential: private LIBRARIES := $(BUILD)/libboxwood.a $(LIBRARIES)

$(DIFFERENTIAL)/differential: $(RUNNER_PARTS) $(BUILD)/libboxwood.a
	$(LINK) -lcmocka $(LIBRARIES)

differential: $(DIFFERENTIAL)/differential
	OMP_WAIT_POLICY=passive $< $(FIRST) $(COUNT)
