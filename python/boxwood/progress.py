"""How far a run has come, and a bar that shows it."""
from __future__ import annotations

import html
import importlib
import math
import sys
from dataclasses import dataclass
from typing import Any, Callable, Union

from ._library import Summary
from .results import KINDS, describe_interval


@dataclass(frozen=True)
class Progress:
    """A run so far. `share`, from 0 to 1, is a rough measure of what is done, and none of time."""

    seconds: float
    nodes: int
    counts: dict[str, int]
    share: float
    optimum: tuple[float, float] | None
    enclosure: tuple[float, float] | None

    def __str__(self) -> str:
        found = ", ".join(f"{count:,} {kind}" for kind, count in self.counts.items() if count)
        if self.enclosure or self.optimum:
            bounds = self.enclosure or self.optimum or (0, 0)
            found = f"{'volume' if self.enclosure else 'optimum'} in {describe_interval(*bounds)}"
        return f"{self.seconds:.1f} s: {found}"


Watcher = Union[Callable[[Progress], object], bool, None]


def _share_of_digits(width: float, size: float, gap: float) -> float:
    """Of those that the gap asks for, how many the enclosure fixes."""
    if not 0 < gap < 1 or not 0 < width < size:
        return float(width == 0)
    return math.log(width / size) / math.log(gap)


def read_progress(summary: Summary) -> Progress:
    optimum = (summary.optimum[0], summary.optimum[1]) if summary.sense else None
    enclosure = (summary.enclosure[0], summary.enclosure[1]) if summary.is_volume else None
    share = summary.settled
    if summary.samples:
        share = sum(summary.boxes[:3]) / summary.samples
    elif summary.ranges:
        share = 1 - summary.open_ends / (2 * summary.ranges)
    elif enclosure:
        share = _share_of_digits(enclosure[1] - enclosure[0], enclosure[1], summary.gap)
    elif optimum:
        size = max(1, -optimum[0], optimum[1])
        share = _share_of_digits(optimum[1] - optimum[0], size, summary.gap)
    return Progress(summary.seconds, summary.nodes, dict(zip(KINDS, summary.boxes)),
                    min(share, 1.0) if share > 0 else 0.0, optimum, enclosure)


def is_in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class Bar:
    """In a notebook's cell, or else on standard error. It appears only if the run lasts."""

    def __init__(self) -> None:
        self._place: Any = None
        self._length = 0

    def __call__(self, progress: Progress) -> None:
        if is_in_notebook():
            self._display(f"<progress value='{progress.share:.3f}'></progress> "
                          f"{html.escape(str(progress))}")
        else:
            self._print(f"[{'#' * round(20 * progress.share):20}] {progress}")

    def _display(self, markup: str) -> None:
        display = importlib.import_module("IPython.display")
        if self._place:
            self._place.update(display.HTML(markup))
        else:
            self._place = display.display(display.HTML(markup), display_id=True)

    def _print(self, line: str) -> None:
        print(f"\r{line:{self._length}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._length = len(line)

    def clear(self) -> None:
        if self._place:
            self._display("")
        if self._length:
            self._print("")
