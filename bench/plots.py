#!/usr/bin/env python3
"""The time, memory and size of plots of ten million boxes."""
import os
import sys
import tempfile
from pathlib import Path

from runs import PROGRAM, boxwood, example, print_head, print_row

BOXES = 10**7
RUNS = {"flower": ["--eps", "2e-6"], "torus": ["--eps", "0.003", "--contract", "hc4"]}


def measure(run: Path, picture: Path) -> tuple[float, float, float]:
    """CPU seconds, and the megabytes of memory (never less than Python's own) and of the file."""
    process = os.posix_spawn(PROGRAM, [PROGRAM, "plot", str(run), "-o", str(picture)], os.environ)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit(f"could not plot {run}")
    seconds = usage.ru_utime + usage.ru_stime
    return seconds, usage.ru_maxrss * 1024 / 1e6, picture.stat().st_size / 1e6


def main() -> None:
    print_head("Plots", ["model", "boxes", "format", "CPU seconds", "memory, MB", "file, MB"])
    for name, options in RUNS.items():
        with tempfile.TemporaryDirectory() as folder:
            run = Path(folder, "many.run")
            summary = boxwood("solve", example(name), *options, "--search", "dfs",
                              "--max-boxes", BOXES, "--snapshot", run)
            for suffix in ".svg", ".html":
                print_row(name, f"{sum(summary['boxes'].values()):,}", suffix,
                          *measure(run, run.with_suffix(suffix)))


if __name__ == "__main__":
    main()
