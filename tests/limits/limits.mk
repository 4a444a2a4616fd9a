.PHONY: test-limits

# ARGS names cases, as in: make test-limits ARGS='tokens operations'
test-limits: all
	python3 tests/limits/limits.py $(BUILD) $(ARGS)
