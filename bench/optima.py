"""Global optimisation: the .bch files in the folders OPTIMA and MINLP."""
import os
from pathlib import Path

import rivals
from runs import Summary, geometric_mean, print_head, print_row, timed

GAP = 1e-3
LIMIT = float(os.environ.get("LIMIT", 10))


def is_solved(run: Summary) -> bool:
    lo, hi = run["optimum"]
    return None not in (lo, hi) and bool(hi - lo <= GAP * max(1, lo, -hi))


def compare(folder: Path) -> None:
    print_head(f"{folder.name}: one thread, gap {GAP:g}",
               ["model", "optimum", "nodes", "Boxwood ms", "ibexopt ms", "ratio"])
    solved, theirs_solved, models = 0, 0, sorted(folder.glob("*.bch"))
    ratios: list[tuple[float, float]] = []
    for model in models:
        words = ["solve", model, "--gap", GAP, "--threads", 1, "--time-limit", LIMIT]
        run = timed(*words, short=0.1)
        solved += is_solved(run)
        cells: list[object] = ["-", "-"]
        if rivals.IBEXOPT:
            ibex = rivals.ibexopt(model, GAP, LIMIT)
            theirs_solved += ibex.is_finished
            cells[0] = 1e3 * ibex.seconds if ibex.is_finished else "unsolved"
            if ibex.is_finished:
                ratios.append((ibex.seconds, ibex.seconds / run["wall"]))
                cells[1] = f"{ratios[-1][1]:.2f}x"
        print_row(model.stem, run["optimum"], run["nodes"],
                  1e3 * run["wall"] if is_solved(run) else "unsolved", *cells)
    print(f"\nBoxwood solves {solved} of {len(models)} within {LIMIT:g} s.")
    if ratios:
        slow = [ratio for seconds, ratio in ratios if seconds >= 0.1]
        print(f"ibexopt solves {theirs_solved}. Over those, it takes "
              f"{geometric_mean(ratio for _, ratio in ratios):.1f} times as long in geometric "
              f"mean; over the {len(slow)} that take it 0.1 s or more, "
              f"{geometric_mean(slow):.1f} times.")


def optima() -> None:
    for name in "OPTIMA", "MINLP":
        if name in os.environ:
            compare(Path(os.environ[name]))
