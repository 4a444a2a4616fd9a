.PHONY: bench-projection

$(BUILD)/projection: $(call objects,$(wildcard bench/scaling/*.c)) $(BUILD)/libboxwood.a
	$(LINK) $(LIBRARIES)

bench-projection: $(BUILD)/projection
	$< examples/torus.mbx eps $(or $(EPS),0.001) $(or $(TRANSFER_NS),100)
	bench/generate.py arm 30 > $(BUILD)/arm30.mbx
	$< $(BUILD)/arm30.mbx samples $(or $(SAMPLES),100000) $(or $(TRANSFER_NS),100)
