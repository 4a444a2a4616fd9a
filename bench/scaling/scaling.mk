.PHONY: bench-scaling bench-projection

$(BUILD)/projection: $(call objects,$(wildcard bench/scaling/*.c)) $(BUILD)/libboxwood.a
	$(LINK) $(LIBRARIES)

SCALING = BOXWOOD=$(BUILD)/boxwood PYTHONPATH=bench python3 bench/scaling/scaling.py

bench-scaling: $(BUILD)/boxwood
	$(SCALING) measure $(ARGS)

bench-projection: $(BUILD)/projection
	$(SCALING) project $(ARGS)
