"""Boxwood and its peers on the same models, in one run, on one thread."""
import sys

import rivals
from dimensions import spheres
from optima import optima
from runs import (PAVINGS, PLAIN, boxwood, example, geometric_mean, instruction_sets, print_head,
                  print_row, run_parts)
from systems import systems

LIMIT = 10


def pavings() -> None:
    isas = instruction_sets()
    print_head("Paving with HC4: RealPaver's solving time over Boxwood's whole process",
               ["model", "eps", "RealPaver s", "Boxwood ms", *isas, "Ibex, defaults"])
    ratios: dict[str, list[float]] = {isa: [] for isa in isas}
    for name, eps in PAVINGS.items():
        ours = [boxwood("solve", example(name), "--eps", eps, "--threads", 1, "--isa", isa, *PLAIN,
                        repeats=7)["wall"] for isa in isas]
        cells: list[object] = ["-", 1e3 * ours[0], *["-"] * len(isas), "-"]
        if rivals.RP_SOLVER:
            text = rivals.to_realpaver(example(name).read_text())
            cells[0] = theirs = rivals.realpaver(text, eps, 300, rivals.HC4_ALONE).seconds
            for i, isa in enumerate(isas):
                ratios[isa].append(theirs / ours[i])
                cells[2 + i] = f"{ratios[isa][-1]:.1f}x"
        if rivals.IBEXSOLVE:
            ibex = rivals.ibex(example(name), eps, LIMIT, "-E", str(eps))
            ratio = f"{'' if ibex.is_finished else 'over '}{ibex.seconds / ours[0]:.0f}x"
            cells[-1] = "crashed" if ibex.has_crashed else ratio
        print_row(name, eps, *cells)
    means = [f"{geometric_mean(ratios[isa]):.1f}x" for isa in isas]
    print_row("geometric mean", "", "", "", *means, "")


def sampling() -> None:
    if not rivals.RP_SOLVER:
        return
    print_head("1,000 samples of the flower by DMDFS, at eps 1e-5",
               ["RealPaver s", "Boxwood ms", "ratio"])
    settings = {**rivals.HC4_ALONE, "BP_NODE_SELECTION": "DMDFS", "SPLIT_INNER_BOX": "YES",
                "SOLUTION_LIMIT": "1000"}
    text = rivals.to_realpaver(example("flower").read_text())
    theirs = rivals.realpaver(text, 1e-5, 300, settings).seconds
    ours = boxwood("sample", example("flower"), "-n", 1000, "--eps", 1e-5, "--search", "dmdfs",
                   "--threads", 1, repeats=7)["wall"]
    print_row(theirs, 1e3 * ours, f"{theirs / ours:.0f}x")


if __name__ == "__main__":
    if not (rivals.IBEXSOLVE or rivals.IBEXOPT or rivals.RP_SOLVER):
        sys.exit("Set RP_SOLVER to RealPaver's rp_solver, IBEXSOLVE to ibexsolve, or IBEXOPT to "
                 "ibexopt.")
    run_parts([pavings, sampling, spheres, systems, optima])
