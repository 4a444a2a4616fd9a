"""Running one program, and what is known of a solver's run."""
import os
import re
import select
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from .boxes import Boxes


@dataclass
class Outcome:
    status: str  # solved, time-out, unsolved (it ended short of its goal) or failed
    seconds: float
    figures: dict[str, float] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    boxes: Boxes | None = None


class Ended(NamedTuple):
    output: str
    errors: str
    seconds: float
    megabytes: float  # 0 if it ended too soon to tell
    was_killed: bool


def execute(words: list[object], folder: Path, limit: float) -> Ended:
    """Kills a program that overruns its own limit by far.

    Memory is polled, since the peak that the kernel reports for a child starts at its parent's."""
    with tempfile.TemporaryFile("w+", errors="replace") as output, \
            tempfile.TemporaryFile("w+", errors="replace") as errors:
        start, peak, was_killed = time.perf_counter(), 0, False
        with subprocess.Popen(list(map(str, words)), cwd=folder, stdin=subprocess.DEVNULL,
                              stdout=output, stderr=errors) as process:
            handle = os.pidfd_open(process.pid)
            try:
                while not was_killed and not select.select([handle], [], [], 0.02)[0]:
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
                    was_killed = time.perf_counter() - start > 3 * limit + 1
                seconds = time.perf_counter() - start
            finally:
                process.kill()
                os.close(handle)
        output.seek(0)
        errors.seek(0)
        return Ended(output.read(), errors.read(), seconds, peak / 1e3, was_killed)
