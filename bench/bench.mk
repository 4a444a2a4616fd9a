.PHONY: bench bench-peers bench-targets bench-papers bench-brackets

$(BUILD)/bench/shim.o: bench/shim.cpp bench/shim.h
	@mkdir -p $(@D)
	$(CXX) -I. -O2 -Wall -Wextra -c -o $@ $<

$(BUILD)/boxwood-bench: $(call objects,$(wildcard bench/*.c) tests/support/probe.c tests/support/random.c) \
                        $(BUILD)/bench/shim.o $(BUILD)/libboxwood.a
	$(LINK) -lbenchmark -lglpk -lstdc++ $(LIBRARIES)

# ARGS goes to the benchmark, as in: make bench ARGS=--benchmark_filter=solve
bench:
	@tools/packages install build bench
	@$(SUBMAKE) -s $(BUILD)/boxwood-bench
	$(BUILD)/boxwood-bench --benchmark_min_time=0.1 $(ARGS)

bench-peers bench-targets bench-papers: bench-%: all
	BOXWOOD=$(BUILD)/boxwood python3 bench/$*.py $(ARGS)

# Debian's Python has NumPy.
bench-brackets: all
	@tools/packages install test
	BOXWOOD=$(BUILD)/boxwood /usr/bin/python3 bench/brackets.py $(ARGS)
