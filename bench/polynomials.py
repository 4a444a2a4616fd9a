"""Random polynomial systems over all reals, checked against PHCpack (`phc`) and by `verify`.

usage: python3 bench/polynomials.py [COUNT [FIRST_SEED]]
"""
import itertools
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from runs import PROGRAM, boxwood, print_head, print_row

Point = list[float]


def polynomial(rng: random.Random, names: str, is_dense: bool) -> str:
    degree = rng.choice((2, 3, 3))
    monomials = ["".join(f"*{name}" for name in factors) for d in range(degree + 1)
                 for factors in itertools.combinations_with_replacement(names, d)]
    if not is_dense:
        monomials = rng.sample(monomials, min(rng.randint(2, 6), len(monomials)))
    text = " ".join(f"{rng.choice('+-')} {rng.randint(1, 9)}{factors}" for factors in monomials)
    return re.sub(r"([a-z])(\*\1)+", lambda run: f"{run[1]}^{run[0].count(run[1])}", text)


def system(seed: int) -> tuple[str, list[str]]:
    """A quarter are dense. The others have 2 to 6 terms, and so mostly solutions at infinity."""
    rng = random.Random(seed)
    names = "wxyz"[:rng.choice((1, 2, 2, 3, 3, 3, 4, 4, 4))]
    is_dense = rng.random() < 0.25
    while True:
        polynomials = [polynomial(rng, names, is_dense) for _ in names]
        if all(name in "".join(polynomials) for name in names):
            return names, polynomials


def regular_real_roots(names: str, polynomials: list[str], folder: Path) -> list[Point]:
    """By homotopy. It is no proof, and now and then loses a path."""
    given, log = folder / "system", folder / "log"
    log.unlink(missing_ok=True)
    given.write_text(f"{len(names)}\n" + "".join(f"{p};\n" for p in polynomials))
    try:
        subprocess.run(["phc", "-b", "-0", given, log], capture_output=True, timeout=20,
                       stdin=subprocess.DEVNULL)
    except subprocess.TimeoutExpired:
        return []
    roots: list[Point] = []
    pattern = r"the solution for t :(.*?)== err :\s*(\S+) = rco :\s*(\S+) = res :\s*(\S+)"
    for block, error, condition, residual in re.findall(pattern, given.read_text(), re.S):
        values = {name: complex(float(real), float(imaginary))
                  for name, real, imaginary in re.findall(r"(\w) :\s*(\S+)\s+(\S+)", block)}
        point = [values[name].real for name in names]
        if (max(abs(z.imag) for z in values.values()) < 1e-10 and float(condition) > 1e-6
                and max(float(error), float(residual)) < 1e-9
                and is_simple(names, polynomials, point)):
            roots.append(point)
    return roots


def is_simple(names: str, polynomials: list[str], point: Point) -> bool:
    """Whether elimination finds no tiny pivot in the Jacobian, which a complex step gives."""
    def slope(text: str, v: int) -> float:
        values = {name: complex(x, 1e-30 * (i == v))
                  for i, (name, x) in enumerate(zip(names, point))}
        return complex(eval(text.replace("^", "**"), {}, values)).imag * 1e30
    rows = [[slope(text, v) for v in range(len(names))] for text in polynomials]
    for v in range(len(names)):
        rows.sort(key=lambda row: abs(row[v]))
        pivot = rows.pop()
        if abs(pivot[v]) < 1e-5:
            return False
        rows = [[x - y * row[v] / pivot[v] for x, y in zip(row, pivot)] for row in rows]
    return True


def kinds_around(point: Point, table: Path) -> set[str]:
    rows = [line.split(",") for line in table.read_text().splitlines()[1:]]
    return {row[0] for row in rows
            if all(float(lo) - 1e-7 * (1 + abs(x)) <= x <= float(hi) + 1e-7 * (1 + abs(x))
                   for x, lo, hi in zip(point, row[1::2], row[2::2]))}


def judge(seed: int, folder: Path) -> tuple[str, float, int]:
    """The outcome, the time and the number of undecided boxes."""
    names, polynomials = system(seed)
    model, table, run = folder / "model.mbx", folder / "boxes.csv", folder / "run"
    model.write_text(f"variables {'; '.join(names)}; constraints\n"
                     + "".join(f"{p} = 0;\n" for p in polynomials) + "end\n")
    run.unlink(missing_ok=True)
    summary = boxwood("solve", model, "--threads", 1, "--time-limit", 5, "--boxes", table,
                      "--snapshot", run)
    seconds, undecided = summary["wall"], summary["boxes"]["undecided"]
    if summary["status"] == "stopped":
        return "did not end in 5 s", seconds, undecided
    roots = regular_real_roots(names, polynomials, folder) if shutil.which("phc") else []
    kinds = [kinds_around(root, table) for root in roots]
    if not all(kinds):
        outcome = "LOST A ROOT"
    elif subprocess.run([PROGRAM, "verify", run], capture_output=True).returncode:
        outcome = "NOT VERIFIED"
    elif not all("certified" in kind for kind in kinds):
        outcome = "a simple root is in an undecided box"
    elif seconds > 1:
        outcome = "ended after a second"
    elif any(cluster["wide"] for cluster in summary.get("clusters") or []):
        outcome = "simple roots certified; wide boxes too"
    else:
        outcome = "simple roots certified"
    return outcome, seconds, undecided


def main() -> None:
    count, first = (int(word) for word in [*sys.argv[1:], *["200", "1"][len(sys.argv) - 1:]])
    if not shutil.which("phc"):
        print("phc is not installed, so no root is checked to be found")
    with tempfile.TemporaryDirectory() as folder:
        results = {seed: judge(seed, Path(folder)) for seed in range(first, first + count)}
    print_head(f"{count} systems, on one thread",
               ["outcome", "systems", "slowest, s", "most undecided boxes", "first seeds"])
    for outcome, total in Counter(result[0] for result in results.values()).most_common():
        own = {seed: result for seed, result in results.items() if result[0] == outcome}
        print_row(outcome, total, max(result[1] for result in own.values()),
                  max(result[2] for result in own.values()), " ".join(map(str, list(own)[:8])))


if __name__ == "__main__":
    main()
