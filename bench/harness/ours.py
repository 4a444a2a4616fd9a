"""Running Boxwood."""
import json
import math
import os
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from .boxes import from_rows
from .process import Outcome, execute
from .suite import ROOT, Model, Way

PROGRAM = str(Path(os.environ.get("BOXWOOD", ROOT / "build/boxwood")).resolve())


def instruction_sets() -> list[str]:
    """The default comes first."""
    return [isa for isa in ("avx512", "avx2", "portable")
            if execute([PROGRAM, "solve", "examples/circle.mbx", "--eps", 1, "--isa", isa],
                       ROOT, 10).output]


def status_of(summary: dict[str, Any], model: Model, words: list[str]) -> str:
    if summary.get("reason") == "time-limit":
        return "time-out"
    if "minimal" in summary or "optimal" in summary:
        is_solved = summary.get("minimal") or summary.get("optimal")
    elif summary["status"] == "stopped":
        is_solved = summary["reason"] == "box-limit"
    elif summary["status"] == "complete" and summary.get("optimum") and not summary["unbounded"]:
        lo, hi = summary["optimum"]
        gap = float(dict(zip(words, words[1:])).get("--gap", 1e-4))
        is_solved = None not in (lo, hi) and hi - lo <= gap * max(1, abs(lo), abs(hi))
    else:
        gave_up = any(cluster["wide"] for cluster in summary.get("clusters") or [])
        is_solved = not (model.check == "roots" and gave_up)
    return "solved" if is_solved else "unsolved"


def figures_of(summary: dict[str, Any]) -> dict[str, float]:
    found = {key: summary.get(key) for key in ("nodes", "spread", "serial_share")}
    found["variables"] = len(summary.get("variables", []))
    if summary.get("explanation_bytes"):
        found["store_kb"] = summary["explanation_bytes"] / 1e3
    volumes = summary.get("volume", {})
    if volumes and None not in volumes.values():
        found["inner_share"] = volumes["inner"] / (sum(volumes.values()) or 1)
    if "outliers" in summary:
        found["outliers"] = sum(len(group["terms"]) for group in summary["outliers"])
    if summary.get("enclosure") and summary["enclosure"][1]:
        found["lower"], found["upper"] = summary["enclosure"]
    return {key: value for key, value in found.items() if value is not None}


def run_once(way: Way, model: Model, words: list[str], is_checked: bool) -> Outcome:
    """A checked run also writes its boxes, or a run file to verify, and so is never timed."""
    program = way.program or PROGRAM
    extra = ["--boxes", "checked.npy"] * is_checked
    extra += ["--snapshot", "checked.run"] * (is_checked and model.check == "samples")
    limit = model.limit * (3 if is_checked else 1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ended = execute([program, *words, *extra, "--time-limit", limit, "--json"], folder, limit)
        if not ended.output.startswith("{"):
            return Outcome("time-out" if ended.was_killed else "failed", ended.seconds,
                           summary={"error": ended.errors.strip()})
        summary = json.loads(ended.output)
        outcome = Outcome(status_of(summary, model, words), ended.seconds, figures_of(summary),
                          summary)
        if ended.megabytes:
            outcome.figures["mb"] = ended.megabytes
        if is_checked:
            outcome.boxes = from_rows(np.load(folder / "checked.npy"))
        if is_checked and model.check == "samples":
            ended = execute([program, "verify", "checked.run", "--json"], folder, math.inf)
            summary["verified"] = json.loads(ended.output or "{}").get("verified")
            outcome.figures["verify_s"] = ended.seconds
    return outcome


def instructions(way: Way, words: list[str]) -> float:
    """Of the search, by callgrind. Unlike a time, they do not depend on the machine's load."""
    with tempfile.TemporaryDirectory() as folder:
        ended = execute(["valgrind", "--tool=callgrind", "--toggle-collect=bw_solver_run",
                         way.program or PROGRAM, *words], Path(folder), math.inf)
    found = re.search(r"Collected : (\d+)", ended.errors)
    return int(found[1]) if found else math.nan


def run(way: Way, model: Model, words: list[str], clock: str) -> Outcome:
    """Copies run side by side. Their time is what they would need to share one run's work."""
    with ThreadPoolExecutor(way.copies) as pool:
        copies = list(pool.map(lambda _: run_once(way, model, words, False), range(way.copies)))
    outcome = max(copies, key=lambda copy: copy.status != "solved")
    if outcome.seconds > model.limit and outcome.status != "failed":
        outcome.status = "time-out"
    outcome.seconds = 1 / sum(1 / (copy.summary.get("seconds") or copy.seconds
                                   if clock == "search" else copy.seconds) for copy in copies)
    return outcome
