"""How Boxwood scales: measured on this machine's cores, and projected beyond them."""
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import families
from runs import PROGRAM, Summary, boxwood, example, print_head, print_row, run_parts

# Each takes under a minute on one core. A machine with many cores needs longer jobs.
EPS = os.environ.get("EPS", "0.001")
SAMPLES = os.environ.get("SAMPLES", "100000")
ROUNDS = int(os.environ.get("ROUNDS", 5))
PARTS = ["idle", "paused", "repeated", "exclusive", "coordinator", "output"]

FOLDER = tempfile.TemporaryDirectory()
ARM = Path(FOLDER.name, "arm30.mbx")
PAVING: list[object] = ["solve", example("torus"), "--eps", EPS]
SAMPLING: list[object] = ["sample", ARM, "-n", SAMPLES]
PAVING_TITLE = f"The torus at eps {EPS}"
SAMPLING_TITLE = f"{SAMPLES} samples of an arm of 30 joints"


def thread_counts() -> list[int]:
    cores = int(boxwood("solve", example("circle"))["threads"])
    return sorted({cores, *(2**k for k in range(cores.bit_length()))})


def share_of(name: str, run: Summary) -> float:
    """Of all the workers' time."""
    whole = sum(w["busy"] + w["idle"] + w["paused"] for w in run["workers"])
    return float(sum(w[name] for w in run["workers"]) / whole)


def medians(words: list[object]) -> dict[int, list[float]]:
    """By number of threads: the seconds, the serial share, and the shares of PARTS."""
    rows: dict[int, list[list[float]]] = {threads: [] for threads in thread_counts()}
    for _ in range(ROUNDS):
        for threads in rows:
            run = boxwood(*words, "--threads", threads, "--stats")
            rows[threads].append([run["seconds"], run["serial_share"],
                                  *(share_of(part, run) for part in PARTS)])
    return {threads: [statistics.median(column) for column in zip(*rows[threads])]
            for threads in rows}


def curves() -> None:
    for title, words in (PAVING_TITLE, PAVING), (SAMPLING_TITLE, SAMPLING):
        print_head(f"{title} (median of {ROUNDS})",
                   ["threads", "s", "speed-up", "efficiency", "serial share", *PARTS])
        figures = medians(words)
        for threads, (seconds, *shares) in figures.items():
            gain = figures[1][0] / seconds
            print_row(threads, seconds, f"{gain:.2f}x", f"{gain / threads:.0%}",
                      *(f"{share:.3%}" for share in shares))


def crowd() -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:2])
    few, many = (boxwood(*PAVING, "--threads", threads) for threads in (2, 256))
    os.sched_setaffinity(0, cores)
    if (few["boxes"], few["nodes"]) != (many["boxes"], many["nodes"]):
        sys.exit("256 threads gave other boxes than two")
    print_head(f"{PAVING_TITLE}, on two cores", ["2 threads s", "256 threads s", "ratio"])
    print_row(few["wall"], many["wall"], f"{many['wall'] / few['wall']:.2f}x")


def project(title: str, *words: object) -> None:
    print(f"\n{title}: a projection\n", flush=True)
    transfer = os.environ.get("TRANSFER_NS", "100")
    subprocess.run([Path(PROGRAM).with_name("projection"), *map(str, words), transfer], check=True)


def paving() -> None:
    project(PAVING_TITLE, example("torus"), "eps", EPS)


def sampling() -> None:
    project(SAMPLING_TITLE, ARM, "samples", SAMPLES)


if __name__ == "__main__":
    with FOLDER:
        ARM.write_text(families.arm(30))
        run_parts({"measure": [curves, crowd], "project": [paving, sampling]}[sys.argv.pop(1)])
