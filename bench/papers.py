"""The published experiments again, with the papers' figures beside ours.

The searches are those of Chenouard, Goldsztejn and Jermann (IJCAI 2009); elimination is that of
Ziat, Pelleau, Truchet and Mine (CP 2018); the multi-split is that of Douillard, Jermann and
Benhamou (IntCP 2006).
"""
import math
import os
import random
import tempfile
import time
from pathlib import Path

import cnf
from explanations import filters, nogoods, planted_conflicts, two_blocks
from runs import (boxwood, centres, example, geometric_mean, inner_share, print_head, print_row,
                  run_parts, spread)

TEXTBOOK: list[object] = ["--threads", 1, "--batch", 1, "--contract", "hc4", "--split", "largest"]
Points = list[list[float]]


def coslog() -> None:
    print_head("cos(ln x) > y at eps 0.4",
               ["elimination", "inner boxes", "paper", "inner share", "paper", "ms"])
    for eliminates, boxes, share in (True, 18, 0.92), (False, 127, 0.59):
        flags = [] if eliminates else ["--no-eliminate"]
        run = boxwood("solve", example("coslog"), "--eps", 0.4, *TEXTBOOK, "--search", "dfs",
                      *flags, repeats=5)
        print_row("off" if flags else "on", run["boxes"]["inner"], boxes, inner_share(run), share,
                  1e3 * run["seconds"])


def elimination() -> None:
    """On AbSolute's models, in the folder ABSOLUTE."""
    if "ABSOLUTE" not in os.environ:
        return
    print_head("Inner share at eps 1e-3. A * marks a stop at 4 million nodes, whose pending boxes "
               "count as not inner",
               ["model", "with elimination", "paper", "ms", "without", "paper", "ms"])
    published = {"abs1": (.99, .99), "aljazzaf": (.58, 0), "b": (.39, 0), "booth": (.12, 0),
                 "ex14_1_1": (.98, .98), "ex14_1_3": (.25, 0), "ex_newton": (.95, .93),
                 "mickey": (.99, .99), "nonlin1": (.95, .82), "nonlin2": (.92, .88),
                 "st_miqp5": (.01, 0)}
    ways: list[list[str]] = [[], ["--no-eliminate"]]
    for name, shares in published.items():
        cells: list[object] = []
        for way, share in zip(ways, shares):
            run = boxwood("solve", Path(os.environ["ABSOLUTE"], f"{name}.abs"), "--eps", 1e-3,
                          "--objective-as-variable", "--search", "bfs", "--max-nodes", 4 * 10**6,
                          *way)
            ours = inner_share(run) if run["volume"]["inner"] else 0
            cells += [f"{ours:.4g}{'*' * bool(run['reason'])}", share, 1e3 * run["seconds"]]
        print_row(name, *cells)


def circle() -> None:
    print_head("The circle after 100 bisections, at eps 0.01",
               ["search", "eps-boxes", "paper", "spread"])
    for search, published in ("dfs", 56), ("bfs", 0), ("dmdfs", 6):
        points = centres("solve", example("circle"), "--eps", 0.01, *TEXTBOOK, "--search", search,
                         "--max-nodes", 201)
        print_row(search, len(points), published, spread(points) if len(points) > 1 else "-")


def flower() -> None:
    print_head("The flower: mean distance to the nearest sample, which the paper finds to approach "
               "sqrt(pi/m)", ["m", "sqrt(pi/m)", "mdfs", "dmdfs", "defaults", "2 threads", "8"])
    ways: list[list[object]] = [[*TEXTBOOK, "--search", "mdfs"], [*TEXTBOOK, "--search", "dmdfs"],
                                ["--threads", 1], ["--threads", 2], ["--threads", 8]]
    for m in 25, 50, 100, 200, 1000:
        words = ["sample", example("flower"), "-n", m, "--eps", 1e-5]
        print_row(m, math.sqrt(math.pi / m), *(spread(centres(*words, *way)) for way in ways))


def balls_model(balls: Points) -> str:
    n = len(balls)
    equations = [" + ".join(f"(x({i}) - {c})^2" for i, c in enumerate(ball, 1)) + f" - 1 = y({j});"
                 for j, ball in enumerate(balls, 1)]
    product = "*".join(f"y({j})" for j in range(1, n + 1))
    return "\n".join([f"variables x[{n}] in [-100, 100]; y[{n}] in [-1, 1e7];", "constraints",
                      *equations, f"{product} <= 0;", "end"])


def time_to_reach(balls: Points, contractor: str) -> float:
    """Of the first run that reaches every ball, with n, 2n, 4n... samples."""
    n = len(balls)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "balls.mbx")
        path.write_text(balls_model(balls))
        for count in n, 2 * n, 4 * n, 8 * n:
            start = time.perf_counter()
            points = centres("sample", path, "-n", count, "--search", "dmdfs", "--threads", 1,
                             "--contract", contractor, "--time-limit", 60)
            seconds = time.perf_counter() - start
            if all(any(math.dist(p[:n], ball) < 1.001 for p in points) for ball in balls):
                return seconds
    return math.inf


def random_starts(balls: Points, rng: random.Random) -> int:
    """Starts needed, if a local search always walks straight to the nearest ball."""
    reached: set[int] = set()
    starts = 0
    while len(reached) < len(balls):
        point = [rng.uniform(-100, 100) for _ in balls]
        reached.add(min(range(len(balls)), key=lambda j: math.dist(point, balls[j])))
        starts += 1
    return starts


def balls() -> None:
    print_head("Reaching all of n balls. In the paper, hull beats box consistency, and both beat "
               "random search", ["n", "hull s", "box s", "random starts, with an ideal descent"])
    rng = random.Random(1)
    for n in range(2, 15):
        places = [[round(rng.uniform(-99, 99), 3) for _ in range(n)] for _ in range(n)]
        print_row(n, time_to_reach(places, "hc4"), time_to_reach(places, "box"),
                  sum(random_starts(places, rng) for _ in range(20)) / 20)


def solve_planted(path: Path, planted: list[list[int]], *options: object) -> tuple[float, float]:
    """The time and the nodes of a whole solve, which must cover every planted solution."""
    boxes = path.with_suffix(".csv")
    run = boxwood("solve", path, "--threads", 1, "--boxes", boxes, *options)
    rows = [list(map(float, line.split(",")[1:])) for line in boxes.read_text().splitlines()[1:]]
    for point in planted:
        if not any(all(lo <= x <= hi for lo, x, hi in zip(row[::2], point, row[1::2]))
                   for row in rows):
            raise AssertionError(f"lost the planted solution {point}")
    return run["seconds"], run["nodes"]


def disjunctions() -> None:
    published = {(3, 5, 3, 10): "- - 44 99", (3, 7, 3, 30): "- - 205 -",
                 (5, 5, 5, 30): "- - 39 139", (10, 3, 10, 30): "33 119 2 3",
                 (10, 5, 10, 30): "126 - 126 -"}
    splits = ["round-robin", "trisect", "multi", "multi-holes"]
    ways = [["--contract", "hc4", "--split", split] for split in splits] + [[]]
    print_head("Clauses of equations: ms and nodes, in the mean of five problems. The paper's "
               "seconds are in brackets, with - for over 600", ["s, v, c, d", *splits, "auto"])
    gains = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cnf.mbx")
        for sizes, theirs in published.items():
            seconds, nodes = [0.0] * len(ways), [0.0] * len(ways)
            for seed in range(1, 6):
                text, planted = cnf.generate(*sizes, seed)
                path.write_text(text)
                for i, way in enumerate(ways):
                    spent, count = solve_planted(path, planted, *way)
                    seconds[i] += spent / 5
                    nodes[i] += count / 5
            gains.append(nodes[0] / nodes[2])
            notes = [f" ({figure})" for figure in theirs.split()] + [""]
            print_row(", ".join(map(str, sizes)), *(f"{1e3 * s:.1f}, {n:.0f}{note}"
                                                    for s, n, note in zip(seconds, nodes, notes)))
    print(f"\nBisection needs {geometric_mean(gains):.2f} times the nodes of multi.")


if __name__ == "__main__":
    run_parts([coslog, elimination, circle, flower, balls, disjunctions, filters, two_blocks,
               nogoods, planted_conflicts])
