.PHONY: bench bench-peers bench-targets bench-papers bench-scaling bench-brackets

$(BUILD)/bench/shim.o: bench/shim.cpp bench/shim.h
	@mkdir -p $(@D)
	$(CXX) -I. -O2 -Wall -Wextra -c -o $@ $<

$(BUILD)/boxwood-bench: $(call objects,$(wildcard bench/*.c) tests/support/probe.c tests/support/random.c) \
                        $(BUILD)/bench/shim.o $(BUILD)/libboxwood.a
	$(LINK) -lbenchmark -lglpk -lstdc++ $(LIBRARIES)

# ARGS goes to the benchmark, as in: make bench ARGS=--benchmark_filter=avx2
bench:
	@tools/packages install build bench
	@$(SUBMAKE) -s $(BUILD)/boxwood-bench
	$(BUILD)/boxwood-bench --benchmark_min_time=0.1 $(ARGS)

bench-peers: SUITES ?= pavings pavings-by-default sampling systems systems-realpaver optima minlplib
bench-papers: SUITES ?= elimination circle spread disjunctions explanations backjumping
bench-scaling: SUITES ?= scaling
bench-targets: SUITES ?= stopped finishing volumes quantifiers discs clashes conflicts dimensions \
                         real grid threads overheads

# ARGS goes to the harness, as in: make bench-peers SUITES=pavings ARGS='--only torus'
bench-peers bench-targets bench-papers bench-scaling: $(BUILD)/boxwood
	@tools/packages install test
	BOXWOOD=$< bench/bench.py run $(SUITES) -o $(BUILD)/$@.json $(ARGS)

# Debian's Python has NumPy.
bench-brackets: all
	@tools/packages install test
	BOXWOOD=$(BUILD)/boxwood /usr/bin/python3 bench/brackets.py
