"""The experiments of Rochart, Monfroy and Jussien (2004) on explanations, and two of our own."""
import re
import statistics
import tempfile
from pathlib import Path

import conflicts
from runs import boxwood, example, print_head, print_row

FILTERS = ["all", "similar", "regular", "splitting", "semantic"]

PIGEONS = """variables switch[6] integer in [0, 1]; hole[9] integer in [1, 8];
constraints
  some: sum(i = 1:6, switch(i)) <= 5;
  for i = 1:8; for j = i + 1:9; apart: hole(i) != hole(j); end end
end
"""


def water_within(budget: float) -> str:
    text = example("water").read_text()
    return re.sub(r"minimize (.*);\nconstraints", rf"constraints budget: \1 <= {budget};", text)


def filters() -> None:
    print_head("Each filter on one thread: time against no explanations, and the store's peak in "
               "kB. The paper's best are 2.7x (cyclohexane) and 1.55x (water)",
               ["model", "contractors", "none, ms", *FILTERS])
    with tempfile.TemporaryDirectory() as folder:
        water = Path(folder, "water.mbx")
        water.write_text(water_within(60))
        jobs: dict[str, list[object]] = {
            "cyclohexane, all roots": ["solve", example("cyclohexane")],
            "water, a first design": ["solve", water, "--max-boxes", 1, "--search", "dfs"],
            "water, the cheapest": ["solve", example("water")]}
        for name, words in jobs.items():
            for contract in "box", "auto":
                if contract == "box" and "cheapest" in name:
                    continue
                plain, *others = (boxwood(*words, "--contract", contract, "--threads", 1,
                                          "--explain", way, repeats=9)
                                  for way in ["none", *FILTERS])
                print_row(name, contract, 1e3 * plain["seconds"],
                          *(f"{run['seconds'] / plain['seconds']:.2f}x, "
                            f"{run['explanation_bytes'] / 1e3:.0f}" for run in others))


def two_blocks() -> None:
    print_head("A first box of two independent blocks, by box consistency at eps 1e-4",
               ["search", "seconds", "nodes", "paper"])
    for search, published in ("dfs", "over 600"), ("backjump", "-"), ("dbt", 6), ("repair", "-"):
        run = boxwood("solve", example("two-blocks"), "--eps", 1e-4, "--contract", "box",
                      "--search", search, "--max-boxes", 1, "--threads", 1, "--time-limit", 30,
                      repeats=1 if search == "dfs" else 3)
        print_row(search, run["seconds"] if run["reason"] == "box-limit" else "over 30",
                  run["nodes"], published)


def nogoods() -> None:
    print_head("Nine pigeons in eight holes, behind six switches: the median nodes of five runs",
               ["threads", "nogoods kept apart", "shared"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pigeons.mbx")
        path.write_text(PIGEONS)
        for threads in 1, 2, 8:
            words = ["solve", path, "--search", "backjump", "--threads", threads]
            print_row(threads, *(statistics.median(boxwood(*words, *way)["nodes"] for _ in range(5))
                                 for way in (["--no-share"], list[str]())))


def planted_conflicts() -> None:
    print_head("Three constraints that clash, among 300 on 60 variables: why, over 20 models",
               ["found by", "minimal and right", "median s", "longest s"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "planted.mbx")
        for kind in conflicts.CONFLICTS:
            runs = []
            for seed in range(1, 21):
                path.write_text(conflicts.planted(kind, seed))
                runs.append(boxwood("why", path, "--time-limit", 10))
            right = sum(run["minimal"] and sorted(run["conflict"]) == conflicts.GUILTY
                        for run in runs)
            times = [run["wall"] for run in runs]
            print_row(kind, right, statistics.median(times), max(times))
