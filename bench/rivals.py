"""Running Ibex and RealPaver, which IBEXSOLVE, IBEXOPT and RP_SOLVER name."""
import math
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

IBEXSOLVE = os.environ.get("IBEXSOLVE")
IBEXOPT = os.environ.get("IBEXOPT")
RP_SOLVER = os.environ.get("RP_SOLVER")

HC4_ALONE = {"PROPAGATION_WITH_ACID": "NO", "PROPAGATION_WITH_POLYTOPE_HULL": "NO",
             "PROPAGATION_WITH_NEWTON": "NO", "CERTIFICATION": "NO", "SPLIT_SELECTION": "LF",
             "SOLUTION_CLUSTER_GAP": "-1"}


@dataclass
class Outcome:
    seconds: float  # the peer's own solving time, without reading or writing
    is_finished: bool
    solutions: int = 0
    has_crashed: bool = False  # then its time says nothing, and gives no ratio


def number_after(label: str, text: str) -> float:
    """The last one, or 0."""
    found = re.findall(label + r"[.:\s]+([0-9][0-9.e+-]*)", text)
    return float(found[-1]) if found else 0


def to_realpaver(minibex: str) -> str:
    """Translates a model of scalar variables and plain constraints."""
    text = re.sub(r"//.*", "", minibex).replace("ln(", "log(")
    blocks = re.split(r"\b(?:variables|constraints|end)\b", text)[1:3]
    variables, constraints = (", ".join(block.split(";")[:-1]) for block in blocks)
    constraints = re.sub(r"([<>]) ", r"\1= ", constraints.replace(" = ", " == "))
    return f"Variables {variables};\nConstraints {constraints};\n"


def run_in_folder(words: list[str], folder: str, limit: float) -> str:
    """What the peer printed; "time out" if it overran its limit by far."""
    try:
        return subprocess.run(words, cwd=folder, capture_output=True, text=True, errors="replace",
                              timeout=2 * limit + 20).stdout
    except subprocess.TimeoutExpired:
        return "time out"


def realpaver(model: str, eps: float, limit: float, settings: dict[str, str]) -> Outcome:
    assert RP_SOLVER
    settings = {"TRACE": "NO", "NODE_LIMIT": "2000000000", "SOLUTION_LIMIT": "2000000000",
                "VAR_ABS_TOL": str(eps), "TIME_LIMIT": str(limit), **settings}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.rp").write_text(model)
        Path(folder, "settings").write_text("".join(f"{k}={v}\n" for k, v in settings.items()))
        printed = run_in_folder([RP_SOLVER, "model.rp", "-p", "settings"], folder, limit)
        output = Path(folder, "model.sol")
        report = output.read_text() if output.exists() else ""
    has_crashed = not report and printed != "time out"
    seconds = max(number_after("Elapsed time", report), 1e-3) if report else limit
    return Outcome(math.nan if has_crashed else seconds,
                   bool(re.search(r"Search status\.+ complete", report)),
                   int(number_after("Number of solutions", report)), has_crashed)


def ibex(model: Path, eps: float, limit: float, *options: str) -> Outcome:
    assert IBEXSOLVE
    with tempfile.TemporaryDirectory() as folder:
        report = run_in_folder([IBEXSOLVE, "-e", str(eps), "-t", str(limit), "-o", "out.cov",
                                *options, str(model.resolve())], folder, limit)
    seconds = number_after("cpu time used", report) if "cpu time used" in report else limit
    return Outcome(max(seconds, 1e-3), seconds < limit and "time out" not in report,
                   int(number_after("number of solution boxes", report)),
                   "cpu time used" not in report and report != "time out")


def ibexopt(model: Path, gap: float, limit: float) -> Outcome:
    """With the same gap as Boxwood's: relative, or absolute below 1."""
    assert IBEXOPT
    with tempfile.TemporaryDirectory() as folder:
        report = run_in_folder([IBEXOPT, "-r", str(gap), "-a", str(gap), "-t", str(limit), "-o",
                                "out.cov", str(model.resolve())], folder, limit)
    return Outcome(max(number_after("cpu time used", report), 1e-3),
                   "optimization successful" in report)
