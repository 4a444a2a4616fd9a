.PHONY: bench-size

$(BUILD)/bench/size/phases: $(BUILD)/bench/size/phases.o $(BUILD)/libboxwood.a
	$(LINK) $(LIBRARIES)

# ARGS names shapes and sizes, as in: make bench-size ARGS='chain square --sizes 1000 1000000'
bench-size: $(BUILD)/bench/size/phases
	python3 bench/size/size.py --timer $< $(ARGS)
