.PHONY: check-protocols
check-protocols:
	@tools/packages install protocols
	@tests/spin/check.py
