"""Reaching all of n small balls, after Chenouard, Goldsztejn and Jermann (IJCAI 2009)."""
import math
import random
import tempfile
import time
from pathlib import Path

from runs import centres, print_head, print_row

Points = list[list[float]]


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


def main() -> None:
    print_head("Reaching all of n balls. In the paper, hull beats box consistency, and both beat "
               "random search", ["n", "hull s", "box s", "random starts, with an ideal descent"])
    rng = random.Random(1)
    for n in range(2, 15):
        places = [[round(rng.uniform(-99, 99), 3) for _ in range(n)] for _ in range(n)]
        print_row(n, time_to_reach(places, "hc4"), time_to_reach(places, "box"),
                  sum(random_starts(places, rng) for _ in range(20)) / 20)


if __name__ == "__main__":
    main()
