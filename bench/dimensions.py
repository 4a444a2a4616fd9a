"""Sampling as the dimension and the number of samples grow."""
import math
import random
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable

import families
import rivals
from runs import boxwood, command, print_head, print_row, spread


def random_starts(n: int, count: int) -> float:
    """The spread of uniform starts, projected onto the sphere."""
    rng = random.Random(1)
    points = [[rng.uniform(-2, 2) for _ in range(n)] for _ in range(count)]
    return spread([[x / length for x in p] for p in points for length in [math.hypot(*p)]])


def peak_megabytes(*words: object) -> float:
    """Polled, since the usage that a child of Python reports starts at its parent's peak."""
    process = subprocess.Popen(command(*words), stdout=subprocess.DEVNULL)
    peak = 0.0
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                peak = float(line.split()[1]) / 1e3
        time.sleep(0.002)
    return peak


def dimensions() -> None:
    print_head("Certified samples, with default options. All are then verified",
               ["model", "samples", "spread", "random starts", "1 thread s", "2 threads", "MB"])
    jobs: list[tuple[Callable[[int], str], int, int]] = []
    jobs += [(families.sphere, n, 200) for n in (10, 30, 100)] + [(families.sphere, 1000, 100)]
    jobs += [(families.sphere, 30, count) for count in (1000, 10000)]
    jobs += [(families.arm, n, 1000) for n in (7, 20, 50)]
    jobs += [(families.sliced, n, 1000) for n in (10, 100)]
    with tempfile.TemporaryDirectory() as folder:
        model, run_file = Path(folder, "model.mbx"), Path(folder, "run")
        for family, n, count in jobs:
            model.write_text(family(n))
            words = ["sample", model, "-n", count]
            one, two = (boxwood(*words, "--threads", t, repeats=3) for t in (1, 2))
            boxwood(*words, "--snapshot", run_file, "--overwrite")
            if boxwood("verify", run_file)["certified"] != count:
                raise AssertionError(f"not all samples of {family.__name__} {n} are certified")
            is_sphere = family is families.sphere and count <= 1000
            print_row(f"{family.__name__} {n}", count, one["spread"],
                      random_starts(n, count) if is_sphere else "-", one["seconds"],
                      f"{one['seconds'] / two['seconds']:.2f}x",
                      peak_megabytes(*words, "--threads", 1))


def spheres() -> None:
    if not rivals.RP_SOLVER:
        return
    print_head("200 samples of a sphere on one thread: RealPaver's DMDFS, and Boxwood's default",
               ["dimension", "RealPaver s", "its samples", "Boxwood ms", "ratio"])
    settings = {**rivals.HC4_ALONE, "BP_NODE_SELECTION": "DMDFS", "SOLUTION_LIMIT": "200"}
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.mbx")
        for n in 10, 30:
            model.write_text(families.sphere(n))
            theirs = rivals.realpaver(rivals.to_realpaver(model.read_text()), 1e-6, 300, settings)
            ours = boxwood("sample", model, "-n", 200, "--threads", 1, repeats=7)["wall"]
            print_row(n, theirs.seconds, theirs.solutions, 1e3 * ours,
                      f"{theirs.seconds / ours:.0f}x")
