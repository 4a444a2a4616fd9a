#!/usr/bin/env python3
"""Run SMT-LIB scripts through Boxwood and Z3, and hold each answer against the script's :status."""
import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path


def answer(words: list[str], limit: float) -> tuple[str, float]:
    began = time.perf_counter()
    try:
        output = subprocess.run(words, capture_output=True, text=True, timeout=2 * limit + 5).stdout
    except subprocess.TimeoutExpired:
        output = ""
    seconds = time.perf_counter() - began
    found = re.search(r"^(un)?sat$", output, re.MULTILINE)
    return found[0] if found else "unknown", seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=int, default=1, help="seconds for each script (1)")
    parser.add_argument("--least", type=int, default=0, help="fail if Boxwood answers fewer")
    given = parser.parse_args()
    solvers = {"Boxwood": [os.environ.get("BOXWOOD", "build/boxwood"), "smt", "--threads", "1",
                           "--time-limit", str(given.limit)]}
    if z3 := shutil.which(os.environ.get("Z3", "z3")):
        solvers["Z3"] = [z3, f"-T:{given.limit}"]
    statuses = {}
    for path in sorted(given.folder.glob("*.smt2")):
        if found := re.search(r":status +((un)?sat)\b", path.read_text()):
            statuses[path] = found[1]
    times: dict[str, dict[Path, float]] = {name: {} for name in solvers}
    wrong = []
    for path, status in statuses.items():
        for name, words in solvers.items():
            said, seconds = answer([*words, str(path)], given.limit)
            if said not in (status, "unknown"):
                wrong.append(f"{name} answers {said} on {path.name}")
            elif said == status and seconds <= given.limit:
                times[name][path] = seconds
    print("| solver | `sat` | `unsat` | all | median ms |\n| --- | --- | --- | --- | --- |")
    for name, answered in times.items():
        counts = [f"{sum(statuses[path] in kinds for path in answered)} of "
                  f"{sum(status in kinds for status in statuses.values())}"
                  for kinds in (["sat"], ["unsat"], ["sat", "unsat"])]
        median = 1000 * statistics.median(answered.values() or [0])
        print(f"| {name} | {' | '.join(counts)} | {median:.1f} |")
    for name, answered in times.items():
        print(f"Not answered by {name}:", *(path.stem for path in statuses if path not in answered))
    if len(times["Boxwood"]) < given.least:
        wrong.append(f"Boxwood answers fewer than {given.least}")
    if wrong:
        sys.exit("\n".join(wrong))


if __name__ == "__main__":
    main()
