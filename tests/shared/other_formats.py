"""RealPaver's and AbSolute's own files: other_formats.py PUBLIC_FOLDER"""
import csv
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

PUBLIC = Path(sys.argv[1])
SCALE = float(os.environ.get("TEST_SCALE", 1))
# Its tolerances are in a syntax that RealPaver itself rejects.
WRONG = {"OceanCurrent.rp"}
# The two collections state these otherwise: in the domains, a sign and a boundary value.
UNLIKE = ("I5", "Trigo1-", "Troesch-")


def run(model, *words):
    return subprocess.run(["build/boxwood", "solve", model, *map(str, words)], text=True,
                          capture_output=True)


def solve(model, *words):
    """The names, and each box as its kind and its sides."""
    result = run(model, "--boxes", "-", *words)
    result.check_returncode()
    head, *rows = csv.reader(result.stdout.splitlines())
    return ([name[:-3] for name in head[1::2]],
            [(row[0], list(zip(map(float, row[1::2]), map(float, row[2::2])))) for row in rows])


def loading_faults(models):
    for model in models:
        result = run(model, "--contract", "hc4", "--max-nodes", 1)
        if result.returncode != (2 if model.name in WRONG else 0):
            yield f"{model}: {result.stderr}"


def answer_faults(model):
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", model.read_text(), flags=re.S)
    start = re.search(r"\bsolutions\s*{", text)
    if not start:
        return
    names, boxes = solve(model, "--max-nodes", 3000)
    if "none" in text[start.end():] and boxes:
        yield f"{model}: not proved infeasible"
    for is_excluded, point in re.findall(r"(!?)\s*{([^{}]*)}", text[start.end():]):
        values = {name: Fraction(value) for name, value in re.findall(r"(\w+)\s*=\s*([^;\s]+)",
                                                                      point)}
        kinds = {kind for kind, sides in boxes
                 if all(lo <= values.get(name, lo) <= hi for name, (lo, hi) in zip(names, sides))}
        if "inner" in kinds if is_excluded else not kinds:
            yield f"{model}: {is_excluded}{{{point}}} fails"


def roots(model):
    """None unless all are quickly certified."""
    names, boxes = solve(model, "--max-nodes", int(1500 * SCALE), "--time-limit", 0.3 * SCALE)
    return [sides for _, sides in boxes] if all(kind == "certified" for kind, _ in boxes) else None


def have_same_roots(ours, theirs):
    return len(ours) == len(theirs) and all(
        any(all(a[0] <= b[1] and b[0] <= a[1] for a, b in zip(root, other)) for other in theirs)
        for root in ours)


def key(path):
    return re.sub(r"[-_]0*", "", path.stem.lower())


def compare_twins():
    systems = {key(path): path for path in (PUBLIC / "ibex-solver").glob("*.bch")}
    for model in sorted((PUBLIC / "realpaver").glob("*.rp")):
        is_twin = key(model) in systems and not model.stem.startswith(UNLIKE)
        ours = roots(model) if is_twin else None
        theirs = roots(systems[key(model)]) if ours is not None else None
        if theirs is not None:
            yield model.stem, have_same_roots(ours, theirs)


if __name__ == "__main__":
    models = sorted([*PUBLIC.glob("realpaver/*.rp"), *PUBLIC.glob("absolute/*.abs")])
    faults = list(loading_faults(models))
    faults += [fault for model in models if model.suffix == ".abs"
               for fault in answer_faults(model)]
    twins = dict(compare_twins())
    faults += [f"{name}: other roots than in its .bch file" for name, agrees in twins.items()
               if not agrees]
    print(*faults, f"{len(models)} files, {len(twins)} twins, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults or not twins))
