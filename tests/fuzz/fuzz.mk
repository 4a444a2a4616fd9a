# make fuzz [FUZZ='nl run_file'] [FUZZ_SECONDS=600]: libFuzzer under ASan and UBSan, a target at a
# time. The corpus grows in $(BUILD)/fuzz/corpus, and an input that fails is left in $(BUILD)/fuzz.
FUZZ ?= minibex realpaver absolute nl smtlib script table run_file
FUZZ_SECONDS ?= 60

FUZZ_CHECKS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZERS := $(addprefix $(BUILD)/tests/fuzz/,model script table run_file)

.PHONY: fuzz

$(FUZZERS): %: %.o $(BUILD)/libboxwood.a
	$(LINK) -fsanitize=fuzzer $(LIBRARIES)

# The kernel's branches say nothing of an input's form, and tracing them is slow.
ifdef IS_FUZZED
$(VECTOR_OBJECTS): override CFLAGS := $(FUZZ_CHECKS)
endif

fuzz:
	@tools/packages install build lint
	@$(SUBMAKE) -s $(BUILD)/boxwood
	@$(SUBMAKE) -s BUILD=$(BUILD)/fuzz CC=clang IS_FUZZED=1 CPPFLAGS=-DBW_FUZZING \
	    CFLAGS='$(FUZZ_CHECKS) -fsanitize=fuzzer-no-link' $(FUZZERS:$(BUILD)/%=$(BUILD)/fuzz/%)
	@tests/fuzz/run $(BUILD) $(FUZZ_SECONDS) $(FUZZ)
