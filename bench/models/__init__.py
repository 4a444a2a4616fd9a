"""Models of any size, which generate.py prints."""
