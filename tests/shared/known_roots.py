"""Check that each system which Ibex finishes is finished, with each of Ibex's roots certified.

usage: known_roots.py REFERENCE.json FOLDER
"""
import json
import subprocess
import sys
from pathlib import Path


def fault(path, roots):
    run = subprocess.run(["build/boxwood", "solve", path, "--eps", "1e-6", "--time-limit", "120",
                          "--boxes", "-", "--json"], capture_output=True, text=True, check=True)
    if json.loads(run.stderr)["status"] == "stopped":
        return "not finished"
    boxes = [list(map(float, line.split(",")[1:])) for line in run.stdout.splitlines()
             if line.startswith("certified")]
    for root in roots:  # the reference gives centres, good to about 1e-5
        if not any(all(lo - 1e-5 * max(1, abs(x)) <= x <= hi + 1e-5 * max(1, abs(x))
                       for x, lo, hi in zip(root, box[::2], box[1::2])) for box in boxes):
            return f"no certified box at {root}"
    return None


if __name__ == "__main__":
    reference = json.loads(Path(sys.argv[1]).read_text())
    faults = {name: fault(f"{sys.argv[2]}/{name}.bch", known["solutions"])
              for name, known in reference.items() if known["finished"]}
    failed = [f"{name}: {what}" for name, what in faults.items() if what]
    print(*failed, f"{len(faults) - len(failed)} passed, {len(failed)} failed", sep="\n")
    sys.exit(bool(failed))
