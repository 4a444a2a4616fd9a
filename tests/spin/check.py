#!/usr/bin/env python3
"""Checks Promela models with Spin: each as it is, and then with each of its faults.

    tests/spin/check.py [MODEL.pml ...]

A sound model must pass a search of all its states. A fault must give the error named beside it.
A model with an `accept` label is also searched for cycles, that is, for runs that never end.
"""
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
INCOMPLETE = re.compile("max search depth too small|Search not completed|out of memory|-DMEMLIM")


def run(folder, *words, **environment):
    result = subprocess.run(words, cwd=folder, env={**os.environ, **environment}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode:
        raise SystemExit(f"{' '.join(map(str, words))} failed:\n{result.stdout}")
    return result.stdout


def check(model):
    """Returns a line for each search, and whether it came out as it should."""
    text = model.read_text()
    seeks_cycles = bool(re.search(r"^accept\w*:", text, re.M))
    faults = re.findall(r"^#define FAULT_(\w+) (\d+) +/\* (.*?) \*/", text, re.M)
    with tempfile.TemporaryDirectory() as folder:
        run(folder, "spin", "-a", model)
        run(folder, "cc", "-O1", "-w", "-DMEMLIM=2048", "-DNOFAIR",
            *["-DSAFETY"] * (not seeks_cycles), "-o", "pan", "pan.c")

        def search(fault):
            return run(folder, "./pan", "-n", "-m100000", "-w21", *["-a"] * seeks_cycles,
                       FAULT=fault)

        output = search("0")
        if "errors: 0\n" in output and not INCOMPLETE.search(output):
            states = re.search(r"(\S+) states, stored", output)[1]
            lines = [(f"{model.name}: holds in all {states} states", True)]
        else:
            lines = [(f"{model.name}: FAILED\n{output}", False)]
        for name, number, expected in faults:
            found = re.search(r"^pan:1: (.*?) \(at depth", search(number), re.M)
            error = found[1] if found else "no error"
            verdict = "" if expected in error else f"FAILED: expected {expected}, but "
            lines.append((f"  {name.lower().replace('_', ' ')}: {verdict}{error}", not verdict))
    if not faults:
        lines.append(("  FAILED: no fault shows that the model can fail", False))
    return lines


def main():
    models = [Path(name).resolve() for name in sys.argv[1:]] or sorted(HERE.glob("*.pml"))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        lines = [line for lines in pool.map(check, models) for line in lines]
    print("\n".join(line for line, _ in lines))
    return not all(is_right for _, is_right in lines)


if __name__ == "__main__":
    sys.exit(main())
