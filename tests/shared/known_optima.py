"""Compare optima with a reference: known_optima.py REFERENCE.json FOLDER MINLP_FOLDER"""
import json
import subprocess
import sys
from pathlib import Path


def solve(model, *options):
    words = ["build/boxwood", "solve", model, "--json", "--gap", "1e-3", *options]
    return json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)


faults = []
reference = json.loads(Path(sys.argv[1]).read_text())
for name, known in reference.items():
    lo, hi = solve(Path(sys.argv[2], f"{name}.bch"), "--max-nodes", "200000")["optimum"]
    # The reference relaxes equations by 1e-8, so its solutions may be a little too good.
    slack = 1e-6 * max(1, abs(known["optimum"][1]))
    if None in (lo, hi) or hi - lo > 1e-3 * max(1, lo, -hi):
        faults.append(f"{name}: [{lo}, {hi}] is not tight")
    elif lo > known["optimum"][1] + slack or hi < known["optimum"][0] - slack:
        faults.append(f"{name}: [{lo}, {hi}] against {known['optimum']}")
for model in Path(sys.argv[3]).glob("*.bch"):
    lo, hi = solve(model, "--max-nodes", "2000" if model.stem == "spring" else "1")["optimum"]
    if model.stem == "spring" and not 0.845 < lo <= 0.8462457 <= hi + 1e-7 < 0.848:
        faults.append(f"spring: [{lo}, {hi}]")
print(*faults, f"{len(reference)} known optima, {len(faults)} faults", sep="\n")
sys.exit(bool(faults))
