"""Sampling other people's large models: power grids, mechanisms and molecules.

They are not part of the project. REAL_MODELS names a folder with public/pglib, public/cuik,
models/iiwa.mbx and models/grid9.mbx, and the converters tools/matpower-model and tools/make-model.
"""
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dimensions import peak_megabytes
from runs import ROOT, boxwood, command, print_head, print_row

FOLDER = Path(os.environ.get("REAL_MODELS", ROOT.parent / "shared"))


class Job(NamedTuple):
    name: str
    text: str
    options: list[object]


def made(folder: Path, tool: str, *words: object) -> str:
    return subprocess.run([str(folder / "tools" / tool), *map(str, words)], text=True, check=True,
                          stdout=subprocess.PIPE).stdout


def jobs(folder: Path) -> Iterator[Job]:
    for path in sorted(folder.glob("public/pglib/*.m"), key=lambda path: path.stat().st_size):
        yield Job(path.stem, made(folder, "matpower-model", path), [])
    for path in *sorted(folder.glob("public/cuik/*.mbx")), folder / "models/iiwa.mbx":
        yield Job(path.stem, path.read_text(), ["--tolerance", 1e-5])
    for atoms in 12, 40, 100:
        yield Job(f"molecule {atoms}", made(folder, "make-model", "molecule", atoms), [])


def verified(run: Path) -> int:
    """How many boxes were proved again; 0 if any failed."""
    result = json.loads(subprocess.run(command("verify", run), stdout=subprocess.PIPE).stdout)
    return int(result["inner"] + result["certified"]) if result["verified"] else 0


def is_missing() -> bool:
    if not (FOLDER / "public/pglib").is_dir():
        print("\nThe real models need their folder in REAL_MODELS.")
        return True
    return False


def real_models() -> None:
    if is_missing():
        return
    print_head("100 samples on two threads (median and worst of three seeds)",
               ["model", "variables", "first s", "all s", "worst", "MB", "spread with --scale",
                "verified", "verify s"])
    with tempfile.TemporaryDirectory() as folder:
        model, run = Path(folder, "model.mbx"), Path(folder, "run")
        for job in jobs(FOLDER):
            model.write_text(job.text)
            words = ["sample", model, "--threads", 2, "--time-limit", 300, *job.options]
            first = [boxwood(*words, "-n", 1, "--seed", seed)["wall"] for seed in range(3)]
            runs = [boxwood(*words, "-n", 100, "--seed", seed, "--snapshot", run, "--overwrite")
                    for seed in range(3)]
            proved = min(r["boxes"]["inner"] + r["boxes"]["certified"] for r in runs)
            start = time.perf_counter()
            count = min(verified(run), proved)
            seconds = time.perf_counter() - start
            times = [r["wall"] for r in runs]
            print_row(job.name, len(runs[0]["variables"]), statistics.median(first),
                      statistics.median(times), max(times),
                      round(peak_megabytes(*words, "-n", 100)),
                      boxwood(*words, "-n", 100, "--scale")["spread"], count, seconds)


def automatic() -> None:
    if is_missing():
        return
    print_head("A 9-bus grid at eps 0.1, on two threads (best of 5)",
               ["contractors", "nodes", "s", "status"])
    ways = ["auto", "hc4,linear", "hc4,linear,newton", "hc4,acid,linear", "hc4,acid,linear,newton"]
    rounds = [[boxwood("solve", FOLDER / "models/grid9.mbx", "--eps", 0.1, "--threads", 2,
                       "--time-limit", 20, "--contract", way) for way in ways] for _ in range(5)]
    for way, runs in zip(ways, zip(*rounds)):
        print_row(way, runs[0]["nodes"], min(run["wall"] for run in runs), runs[0]["status"])
