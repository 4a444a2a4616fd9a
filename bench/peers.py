"""Boxwood and its peers on the same models, in one run, on one thread."""
import math
import sys

import rivals
from dimensions import spheres
from optima import optima
from runs import (PAVINGS, PLAIN, boxwood, example, geometric_mean, instruction_sets, print_head,
                  print_row, run_parts)
from systems import systems

IBEX_LIMIT = 3
ROUNDS = 3


def pavings() -> None:
    isas = instruction_sets()
    ways = {f"hc4, {isa}": [*PLAIN, "--isa", isa] for isa in isas}
    ways |= {f"defaults, {isa}": ["--isa", isa] for isa in isas}
    print_head("Paving: the solving time of RealPaver with HC4 over Boxwood's whole process",
               ["model", "eps", "RealPaver s", "hc4 ms", "defaults ms", *ways,
                "Ibex over portable"])
    ratios: dict[str, list[float]] = {way: [] for way in ways}
    for name, eps in PAVINGS.items():
        theirs, ours = take_turns(name, eps, ways)
        for way in ways:
            ratios[way].append(theirs / ours[way])
        print_row(name, eps, theirs, 1e3 * ours[f"hc4, {isas[0]}"],
                  1e3 * ours[f"defaults, {isas[0]}"], *(f"{ratios[way][-1]:.1f}x" for way in ways),
                  ibex_over(name, eps, ours["defaults, portable"]))
    means = (f"{geometric_mean(ratios[way]):.1f}x" for way in ways)
    print_row("geometric mean", "", "", "", "", *means, "")


def take_turns(name: str, eps: float,
               ways: dict[str, list[str]]) -> tuple[float, dict[str, float]]:
    """The best time of RealPaver and of each way. Turns keep a slow spell from hitting one side."""
    theirs, ours = [], {way: math.inf for way in ways}
    for _ in range(ROUNDS):
        for way, options in ways.items():
            run = boxwood("solve", example(name), "--eps", eps, "--threads", 1, *options, repeats=3)
            ours[way] = min(ours[way], run["wall"])
        if rivals.RP_SOLVER:
            text = rivals.to_realpaver(example(name).read_text())
            theirs.append(rivals.realpaver(text, eps, 300, rivals.HC4_ALONE).seconds)
    return min(theirs, default=math.nan), ours


def ibex_over(name: str, eps: float, seconds: float) -> str:
    """The time of Ibex with its defaults on a paving, as a multiple of `seconds`."""
    if not rivals.IBEXSOLVE:
        return "-"
    ibex = rivals.ibex(example(name), eps, IBEX_LIMIT, "-E", str(eps))
    ratio = f"{'' if ibex.is_finished else 'over '}{ibex.seconds / seconds:.0f}x"
    return "crashed" if ibex.has_crashed else ratio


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
