"""Running RealPaver, Ibex and SCIP on the job that Boxwood's options describe.

A peer's time is the solving time that it reports, without starting, reading or writing."""
import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .boxes import CERTIFIED, INNER, UNDECIDED, Boxes, from_rows
from .process import Ended, Outcome, execute
from .suite import Refusal, Way

NUMBER = r"[-+]?(?:inf|oo|\d[\d.]*(?:e[-+]?\d+)?)"


class Job(NamedTuple):
    program: str
    path: Path
    asked: dict[str, str]  # Boxwood's options
    own: list[str]
    limit: float
    folder: Path
    is_checked: bool


def numbers(text: str) -> list[float]:
    return [float(word.replace("oo", "inf")) for word in re.findall(NUMBER, text)]


def after(label: str, text: str) -> list[float]:
    return numbers(" ".join(re.findall(label + r"[.:\s]*(.*)", text)))


def outcome_of(ended: Ended, times: list[float], nodes: list[float], is_solved: bool,
               limit: float) -> Outcome:
    """A time that is printed as 0 counts as a millisecond."""
    if not times or ended.was_killed:
        return Outcome("time-out" if ended.was_killed else "failed", ended.seconds,
                       summary={"error": (ended.errors or ended.output)[-200:].strip()})
    status = "time-out" if sum(times) >= limit else "solved" if is_solved else "unsolved"
    return Outcome(status, max(sum(times), 1e-3), {"nodes": nodes[0]} if nodes else {})


def to_realpaver(minibex: str) -> str:
    """Translates a model of scalar variables and plain constraints."""
    text = re.sub(r"//.*", "", minibex).replace("ln(", "log(")
    blocks = re.split(r"\b(?:variables|constraints|end)\b", text, flags=re.I)[1:3]
    variables, constraints = (", ".join(filter(str.strip, block.split(";"))) for block in blocks)
    constraints = re.sub(r"(?<![<>])=", "==", re.sub(r"([<>])(?!=)", r"\1=", constraints))
    return f"Variables {variables};\nConstraints {re.sub(r'[A-Za-z_0-9]+:', '', constraints)};\n"


def realpaver_boxes(report: str) -> Boxes:
    """Each is a line such as (x = [0.5, 1], y = 2), below one with its label."""
    kinds = {"exact": INNER, "feasible": CERTIFIED, "unvalidated": UNDECIDED}
    lines = [f"{kinds[found[1]]} {found[2]}"
             for found in re.finditer(r"^SOLUTION .*\[(\w+)\]\n(.*)", report, re.M)]
    text = re.sub(r"= ([^\[<,)]+)", r"= \1 \1", " ".join(lines))
    text = re.sub(r"(?:\(|, )[^ ]+ =", " ", text).translate(str.maketrans("[]<>,)=", " " * 7))
    return from_rows(np.fromstring(text, sep=" ").reshape(len(lines), -1) if lines else [], 1e-14)


def realpaver(job: Job) -> Outcome:
    text, samples = job.path.read_text(), job.asked.get("-n")
    settings = {"TRACE": "NO", "NODE_LIMIT": 2 * 10**9, "SOLUTION_LIMIT": samples or 2 * 10**9,
                "DEPTH_LIMIT": 10**6, "VAR_ABS_TOL": job.asked["--eps"], "TIME_LIMIT": job.limit,
                "DISPLAY_REGION": "VEC", "FLOAT_PRECISION": 16}
    lines = [f"{key}={value}" for key, value in settings.items()] + job.own
    (job.folder / "settings").write_text("\n".join(lines) + "\n")
    (job.folder / "model.rp").write_text(text if job.path.suffix == ".rp" else to_realpaver(text))
    if not job.is_checked:  # then it need not spend as long again on writing its boxes
        (job.folder / "model.sol").mkdir()
    ended = execute([job.program, "model.rp", "-p", "settings"], job.folder, job.limit)
    printed = re.sub(r"\x1b\[\d+m", "", ended.output)
    is_solved = (bool(re.search(r"Search status\.+ complete|solved unfeasible", printed))
                 or bool(samples) and "Solution limit enabled" in printed)
    outcome = outcome_of(ended, after(r"Time\.", printed), after("Number of nodes", printed),
                         is_solved, job.limit)
    if job.is_checked and outcome.status == "solved":
        outcome.boxes = realpaver_boxes((job.folder / "model.sol").read_text())
    return outcome


def ibexsolve(job: Job) -> Outcome:
    ended = execute([job.program, "-e", job.asked["--eps"], "-t", job.limit, "-o", "out.cov",
                     *["-s"] * job.is_checked,
                     *(word.replace("{eps}", job.asked["--eps"]) for word in job.own), job.path],
                    job.folder, job.limit)
    is_solved = bool(re.search("successful|infeasible problem|done!", ended.output))
    outcome = outcome_of(ended, after("cpu time used", ended.output)[:1],
                         after("number of cells", ended.output), is_solved, job.limit)
    if job.is_checked and outcome.status == "solved":
        found = re.findall(r"^ (solution|boundary|unknown) n\S+ = (.*)", ended.output, re.M)
        outcome.boxes = from_rows([[CERTIFIED if kind == "solution" else UNDECIDED, *numbers(box)]
                                   for kind, box in found], 1e-5)
    return outcome


def ibexopt(job: Job) -> Outcome:
    gap = job.asked["--gap"]
    ended = execute([job.program, "-r", gap, "-a", gap, "-t", job.limit, "-o", "out.cov", *job.own,
                     job.path], job.folder, job.limit)
    outcome = outcome_of(ended, after("cpu time used", ended.output)[:1],
                         after("number of cells", ended.output),
                         bool(re.search("successful|infeasible problem", ended.output)), job.limit)
    outcome.summary["optimum"] = after(r"f\* in", ended.output)
    return outcome


def scip(job: Job) -> Outcome:
    gap = job.asked["--gap"]
    shutil.copy(job.path, job.folder / f"model{job.path.suffix}")
    steps = [f"read model{job.path.suffix}", f"set limits gap {gap}", f"set limits absgap {gap}",
             f"set limits time {job.limit}", *job.own, "optimize", "quit"]
    ended = execute([job.program, "-c", " ".join(steps)], job.folder, job.limit)
    outcome = outcome_of(ended, after(r"Solving Time \(sec\)", ended.output),
                         after("Solving Nodes", ended.output),
                         bool(re.search("is solved|gap limit reached", ended.output)), job.limit)
    outcome.summary["optimum"] = sorted(after("Primal Bound", ended.output)[:1]
                                        + after("Dual Bound", ended.output)[:1])
    return outcome


PEERS: dict[str, Callable[[Job], Outcome]] = {
    "RP_SOLVER": realpaver, "IBEXSOLVE": ibexsolve, "IBEXOPT": ibexopt, "SCIP": scip}


def program_of(way: Way) -> str:
    """Empty if the peer's variable is not set."""
    if way.peer not in PEERS:
        raise Refusal(f"there is no peer '{way.peer}'; choose from {', '.join(PEERS)}")
    name = os.environ.get(way.peer, "")
    found = shutil.which(name)
    if name and not found:
        raise Refusal(f"{way.peer} is '{name}', which is not a program")
    return os.path.abspath(found) if found else ""


def run(way: Way, path: Path, words: list[str], limit: float, is_checked: bool) -> Outcome:
    asked = dict(zip(words, words[1:]))
    needed = "--gap" if way.peer in ("IBEXOPT", "SCIP") else "--eps"
    if needed not in asked:
        raise Refusal(f"{way.name} needs {needed} among the options of {path.name}")
    with tempfile.TemporaryDirectory() as folder:
        return PEERS[way.peer](Job(program_of(way), path, asked, shlex.split(way.options), limit,
                                   Path(folder), is_checked))
