"""Check the answers to the .nl files of ampl/mp: known_nl.py FOLDER"""
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

SOLVED, INFEASIBLE, SEEMS_UNBOUNDED = 0, 200, 431

# The result code, and what must hold of the point. Each follows from the file's own text.
ANSWERS: dict[str, tuple[int, Callable[[list[float]], bool]]] = {
    "feasible": (SOLVED, lambda x: sorted(x) == [0, 1]),
    "infeasible": (INFEASIBLE, lambda x: not x),
    "noobj": (SOLVED, lambda x: x[0] >= 0),
    "numberof": (SOLVED, lambda x: 0 <= min(x) <= max(x) <= 1 and x[2] <= x[:2].count(1)),
    "simple": (SOLVED, lambda x: min(x) >= 0 and x[0] + 2 * x[1] <= 2 and sum(x) >= 2 - 2e-4),
    "suffix": (SOLVED, lambda x: 0 <= x[0] <= 1e-4),
    "test": (INFEASIBLE, lambda x: not x),  # C10 is exp(v0) = 0
    "unbounded": (SEEMS_UNBOUNDED, lambda x: x[0] > 1e100),
}
REFUSALS = {"element": "element.nl:11:1: the imported function 'element' is not supported"}


def is_right(path: Path) -> bool:
    result = subprocess.run(["build/boxwood", str(path), "-AMPL", "time_limit=60"],
                            capture_output=True, text=True)
    if path.stem in REFUSALS:
        return result.returncode == 2 and REFUSALS[path.stem] in result.stderr
    if result.returncode or path.stem not in ANSWERS:
        return False
    *lines, last = path.with_suffix(".sol").read_text().split("Options\n")[1].splitlines()
    code, holds = ANSWERS[path.stem]
    return last == f"objno 0 {code}" and holds([float(x) for x in lines[int(lines[0]) + 5:]])


def main(folder: Path) -> None:
    paths = sorted(folder.glob("*.nl"))
    with tempfile.TemporaryDirectory() as scratch:
        wrong = [path.name for path in paths if not is_right(Path(shutil.copy(path, scratch)))]
    if wrong or not paths:
        sys.exit(f"wrong answers: {', '.join(wrong)}" if wrong else f"no .nl files in {folder}")
    print(f"all {len(paths)} .nl files get the right answer or refusal")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
