"""Running Boxwood and printing tables, for the scripts that measure what a suite cannot."""
import json
import os
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = str(Path(os.environ.get("BOXWOOD", ROOT / "build/boxwood")).resolve())

Summary = dict[str, Any]


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.mbx"


def command(*words: object) -> list[str]:
    return [PROGRAM, *map(str, words), "--json"]


def boxwood(*words: object) -> Summary:
    """The summary, with the time of the whole process as "wall"."""
    start = time.perf_counter()
    output = subprocess.run(command(*words), stdout=subprocess.PIPE, check=True).stdout
    return {"wall": time.perf_counter() - start, **json.loads(output)}


def centres(*words: object) -> list[list[float]]:
    """Of the finished boxes of a run."""
    text = subprocess.run(command(*words, "--boxes", "-"), capture_output=True, text=True,
                          check=True).stdout
    rows = [line.split(",") for line in text.splitlines()[1:] if not line.startswith("pending")]
    return [[(float(lo) + float(hi)) / 2 for lo, hi in zip(row[1::2], row[2::2])] for row in rows]


def print_row(*cells: object) -> None:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))
