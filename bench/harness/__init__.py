"""Runs suites of models through Boxwood and its peers. See docs/benchmarks.md."""
