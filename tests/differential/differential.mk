# make differential [COUNT=100000] [FIRST=1]   solve and audit the random models of these seeds
# make mutants                                 check that the slice of them in the tests notices faults

COUNT ?= 100000
FIRST ?= 1
DIFFERENTIAL := $(BUILD)/tests/differential
TRIALS := $(call objects,$(filter-out %/main.c,$(wildcard tests/differential/*.c)))
RUNNER_PARTS := $(DIFFERENTIAL)/main.o $(TRIALS) $(call objects,tests/support/test.c tests/support/random.c)

.PHONY: differential mutants

$(BUILD)/tests/unit/differential: $(TRIALS)
$(BUILD)/tests/unit/differential: private LIBRARIES := $(BUILD)/libboxwood.a $(LIBRARIES)

$(DIFFERENTIAL)/differential: $(RUNNER_PARTS) $(BUILD)/libboxwood.a
	$(LINK) -lcmocka $(LIBRARIES)

differential: $(DIFFERENTIAL)/differential
	OMP_WAIT_POLICY=passive $< $(FIRST) $(COUNT)

# A mutant is the runner with one fault linked in. A .c file wraps the function that it names, and
# the .sed script changes a copy of the portable kernel.
MUTANT_SOURCES := $(wildcard tests/differential/mutants/*.c)
WRAPPING_MUTANTS := $(MUTANT_SOURCES:%.c=$(BUILD)/%)
KERNEL_MUTANT := $(DIFFERENTIAL)/mutants/one-bound
MUTANTS := $(WRAPPING_MUTANTS) $(KERNEL_MUTANT)

$(WRAPPING_MUTANTS): $(BUILD)/%: %.c $(BUILD)/%.o $(RUNNER_PARTS) $(BUILD)/libboxwood.a
	$(CC) -fopenmp $(CFLAGS) $(LDFLAGS) -s -o $@ $(filter-out %.c,$^) -lcmocka $(LIBRARIES) \
	    -Wl,--wrap=$$(sed -n 's/^WRAPS(\(.*\));/\1/p' $<)

$(KERNEL_MUTANT).o: tests/differential/mutants/one-bound.sed $(wildcard core/kernel/*)
	@mkdir -p $(@D)/copy/core/kernel
	sed -f $< core/kernel/arithmetic.h > $(@D)/copy/core/kernel/arithmetic.h
	$(CC) -iquote $(@D)/copy $(ALL_CFLAGS) -O1 -g0 -c -o $@ core/kernel/kernel.c

$(KERNEL_MUTANT): %: %.o $(RUNNER_PARTS) $(BUILD)/libboxwood.a
	$(LINK) -s -lcmocka $(LIBRARIES)

# Only status 1 counts: a crash or a hang is not the audit's doing.
mutants: $(DIFFERENTIAL)/differential $(MUTANTS)
	@OMP_WAIT_POLICY=passive $<
	@for mutant in $(MUTANTS); do \
	    OMP_WAIT_POLICY=passive $$mutant > $$mutant.log; \
	    if [ $$? != 1 ]; then echo "$$mutant was NOT noticed"; exit 1; fi; \
	    echo "$${mutant##*/}: noticed at $$(sed -n '1s|^// \([^:]*\):.*|\1|p' $$mutant.log)"; \
	done
