"""Timing Boxwood, and printing tables."""
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = str(Path(os.environ.get("BOXWOOD", ROOT / "build/boxwood")).resolve())
PLAIN = ["--contract", "hc4", "--search", "dfs"]

# The paving models, with the eps at which they are compared.
PAVINGS = {"torus": 0.05, "slice4": 0.03, "arm4": 0.1, "flower": 0.005, "coslog": 0.001,
           "rpr-workspace": 0.5, "decay-fit": 0.02}

Summary = dict[str, Any]


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.mbx"


def command(*words: object) -> list[str]:
    return [PROGRAM, *map(str, words), "--json"]


def boxwood(*words: object, repeats: int = 1) -> Summary:
    """The summary of the quickest run, with the time of the whole process as "wall"."""
    def once() -> Summary:
        start = time.perf_counter()
        output = subprocess.run(command(*words), stdout=subprocess.PIPE, check=True).stdout
        return {"wall": time.perf_counter() - start, **json.loads(output)}
    return min((once() for _ in range(repeats)), key=lambda summary: float(summary["wall"]))


def centres(*words: object) -> list[list[float]]:
    """Of the finished boxes of a run."""
    text = subprocess.run(command(*words, "--boxes", "-"), capture_output=True, text=True,
                          check=True).stdout
    rows = [line.split(",") for line in text.splitlines()[1:] if not line.startswith("pending")]
    return [[(float(lo) + float(hi)) / 2 for lo, hi in zip(row[1::2], row[2::2])] for row in rows]


def spread(points: list[list[float]]) -> float:
    """The mean distance from a point to its nearest neighbour."""
    if len(points) < 2:
        return math.nan
    return sum(min(math.dist(p, q) for q in points if q is not p) for p in points) / len(points)


def instruction_sets() -> list[str]:
    return [isa for isa in ("avx512", "avx2", "portable")
            if subprocess.run(command("solve", example("circle"), "--isa", isa),
                              capture_output=True).returncode == 0]


def inner_share(summary: Summary) -> float:
    return float(summary["volume"]["inner"] / sum(summary["volume"].values()))


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs)) if logs else math.nan


def print_row(*cells: object) -> None:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def timed(*words: object, short: float) -> Summary:
    """One run, or the best of three more if it takes under `short` seconds."""
    run = boxwood(*words)
    return boxwood(*words, repeats=3) if run["wall"] < short else run


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))


def run_parts(parts: Sequence[Callable[[], None]]) -> None:
    """Runs the parts that the command line names, or all."""
    by_name = {part.__name__: part for part in parts}
    for name in sys.argv[1:] or by_name:
        if name not in by_name:
            sys.exit(f"no part '{name}'; choose from {', '.join(by_name)}")
        by_name[name]()
