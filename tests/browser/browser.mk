# make test-browser: works the HTML report in Chromium, and leaves screenshots in $(BUILD)/screenshots.
.PHONY: test-browser

test-browser:
	@tools/packages install build browser
	@$(SUBMAKE) -s $(BUILD)/boxwood
	@BOXWOOD=$(BUILD)/boxwood SCREENSHOTS=$(abspath $(BUILD))/screenshots PYTHONPATH=tests/cli \
	    /usr/bin/python3 tests/run tests/browser
