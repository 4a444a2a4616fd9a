#!/usr/bin/env python3
"""Checks Promela models with Spin: each as it is, and then with each of its faults.

    tests/spin/check.py [MODEL.pml ...]

At the sizes of each line "check with:", a model must pass a search of all its states. At the first
sizes, each fault must give the error named beside it.
A model with an `accept` label must also end: it is searched for cycles, and for waits that last
for ever. Otherwise only its assertions count.
"""
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
# Partial order reduction is not valid with "provided" clauses.
COMPILER_FLAGS = ["-Og", "-w", "-DMEMLIM=4096", "-DNOFAIR", "-DNOREDUCE"]
PAN = ["./pan", "-n", "-w21"]
INCOMPLETE = re.compile("max search depth too small|Search not completed|out of memory|-DMEMLIM")


def run(folder, *words, **environment):
    result = subprocess.run(words, cwd=folder, env={**os.environ, **environment}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode:
        raise SystemExit(f"{' '.join(map(str, words))} failed:\n{result.stdout}")
    return result.stdout


def judge_sound(outputs):
    for output in outputs:
        if "errors: 0\n" not in output or INCOMPLETE.search(output):
            return f"FAILED\n{output}"
    return f"holds in all {re.search(r'([0-9.e+]+) states, stored', outputs[0])[1]} states"


def judge_broken(output, expected):
    found = re.search(r"^pan:1: (.*?) \(at depth", output, re.M)
    error = found[1] if found else "no error"
    return error if expected in error else f"FAILED: expected {expected}, but got {error}"


def check(model, sizes, faults):
    must_end = bool(re.search(r"^accept:", model.read_text(), re.M))
    # A search for cycles passes over invalid end states, so it takes two.
    plain, for_cycles = PAN + ["-E"] * (not must_end), PAN + ["-a"]
    with tempfile.TemporaryDirectory() as folder:
        run(folder, "spin", *[f"-D{size}" for size in sizes.split()], "-a", model)
        run(folder, "cc", *COMPILER_FLAGS, "-o", "pan", "pan.c")
        outputs = [run(folder, *pan, FAULT="0") for pan in [plain] + [for_cycles] * must_end]
        lines = [f"{model.name} with {sizes}: {judge_sound(outputs)}"]
        for name, number, expected in faults:
            output = run(folder, *(for_cycles if "cycle" in expected else plain), FAULT=number)
            lines.append(f"  {name.lower().replace('_', ' ')}: {judge_broken(output, expected)}")
    return lines


def jobs_of(model):
    text = model.read_text()
    sizes = re.findall(r"check with: ((?: ?\w+=\d+)+)", text)
    faults = re.findall(r"^#define FAULT_(\w+) (\d+) +/\* (.*?) \*/", text, re.M)
    if not sizes or not faults:
        raise SystemExit(f"{model} needs a line 'check with:' and a fault")
    return [(model, sizes[0], faults)] + [(model, others, []) for others in sizes[1:]]


def main():
    models = [Path(name).resolve() for name in sys.argv[1:]] or sorted(HERE.glob("*.pml"))
    jobs = [job for model in models for job in jobs_of(model)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        report = "\n".join(line for lines in pool.map(check, *zip(*jobs)) for line in lines)
    print(report)
    return "FAILED" in report


if __name__ == "__main__":
    sys.exit(main())
