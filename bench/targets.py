"""What a whole process costs: start-up, a second thread, output, memory and the defaults."""
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from anytime import anytime, finishing
from delays import delays
from dimensions import dimensions
from real_models import automatic, real_models
from runs import (PAVINGS, PLAIN, boxwood, command, example, inner_share, print_head, print_row,
                  run_parts)

TORUS: list[object] = ["solve", example("torus"), *PLAIN]


def best_of(repeats: int, *runs: list[object]) -> list[float]:
    """The least solving time of each run. They take turns, so that noise falls on all alike."""
    rounds = [[float(boxwood(*words)["seconds"]) for words in runs] for _ in range(repeats)]
    return [min(times[i] for times in rounds) for i in range(len(runs))]


def start_up() -> None:
    print_head("Start-up: a whole process that contracts one box", ["threads", "ms"])
    for threads in 1, 2:
        run = boxwood(*TORUS, "--max-nodes", 1, "--threads", threads, repeats=50)
        print_row(threads, 1e3 * run["wall"])


def two_apart(*words: object) -> float:
    """The time that two one-thread runs side by side would need to share one run's work."""
    runs = [subprocess.Popen(command(*words, "--threads", 1), stdout=subprocess.PIPE)
            for _ in range(2)]
    return float(1 / sum(1 / json.loads(run.communicate()[0])["seconds"] for run in runs))


def threads() -> None:
    print_head("Two threads against two separate one-thread runs (median of 7)", ["model", "share"])
    for name, eps in ("torus", 0.01), ("arm4", 0.04), ("rpr-workspace", 0.1):
        words = ["solve", example(name), "--eps", eps, *PLAIN]
        shares = [two_apart(*words) / boxwood(*words, "--threads", 2)["seconds"] for _ in range(7)]
        print_row(name, f"{statistics.median(shares):.0%}")


def systems() -> None:
    print_head("Two threads on the systems in the folder SYSTEMS (best of 3)",
               ["system", "1 thread s", "2 threads"])
    for path in sorted(Path(os.environ.get("SYSTEMS", os.devnull)).glob("*.bch")):
        one, two = best_of(3, *(["solve", path, "--eps", 1e-6, "--threads", t] for t in (1, 2)))
        print_row(path.stem, one, f"{one / two:.2f}x")


def output() -> None:
    print_head("Writing the torus at eps 0.01, against no output", ["threads", "NPY", "CSV"])
    for count in 1, 2:
        def best(name: str | None) -> float:
            with tempfile.TemporaryDirectory() as folder:
                boxes = ["--boxes", Path(folder, name)] if name else []
                return float(boxwood(*TORUS, "--eps", 0.01, "--threads", count, *boxes)["wall"])
        times = [min(column) for column in
                 zip(*([best(name) for name in (None, "a.npy", "a.csv")] for _ in range(5)))]
        print_row(count, f"{times[1] / times[0]:.2f}x", f"{times[2] / times[0]:.2f}x")


def memory() -> None:
    print_head("Peak memory while boxes stream out as CSV", ["boxes", "MB"])
    run = subprocess.Popen(command("solve", example("torus"), *PLAIN, "--max-boxes", 10**8,
                                   "--boxes", os.devnull), stdout=subprocess.PIPE)
    peak = 0
    while run.poll() is None:
        status = Path(f"/proc/{run.pid}/status").read_text()
        peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
        time.sleep(0.05)
    print_row(json.loads(run.communicate()[0])["boxes"]["undecided"], peak / 1024)


def snapshots() -> None:
    print_head("A snapshot each second against one at the end (best of 3)", ["seconds", "ratio"])

    def run(every: float) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return float(boxwood("solve", example("arm4"), *PLAIN, "--eps", 0.022, "--snapshot",
                                 Path(folder, "run"), "--snapshot-every", every)["seconds"])
    pairs = [(run(1), run(1e9)) for _ in range(3)]
    often, once = min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)
    print_row(once, f"{often / once:.3f}x")


def samples() -> None:
    print_head("Samples of the flower by DMDFS (best of 5)", ["samples", "1 thread s", "2 threads"])
    for count in 10_000, 100_000:
        words = ["sample", example("flower"), "-n", count, "--eps", 1e-5, "--search", "dmdfs"]
        one, two = best_of(5, *([*words, "--threads", t] for t in (1, 2)))
        print_row(count, one, f"{one / two:.2f}x")


def contractors() -> None:
    print_head("--contract auto against hc4 (best of 7)",
               ["model", "time", "inner share, hc4", "auto"])
    for name, eps in PAVINGS.items():
        pairs = [[boxwood("solve", example(name), "--eps", eps, "--threads", 1, "--search", "dfs",
                          "--contract", which) for which in ("hc4", "auto")] for _ in range(7)]
        plain, auto = (min(pair[i]["wall"] for pair in pairs) for i in (0, 1))
        print_row(name, f"{auto / plain:.2f}x", *map(inner_share, pairs[0]))


if __name__ == "__main__":
    run_parts([start_up, threads, systems, output, memory, snapshots, samples, dimensions,
               contractors, real_models, automatic, delays, anytime, finishing])
