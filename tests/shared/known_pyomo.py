"""Check the optima of models that Pyomo wrote: known_pyomo.py FOLDER"""
import json
import subprocess
import sys
from pathlib import Path


def is_solved(path: Path, optimum: float) -> bool:
    """The optima are given to nine digits."""
    words = ["build/boxwood", "solve", str(path), "--json", "--time-limit", "60"]
    summary = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    lo, hi = summary["optimum"]
    return (summary["status"] == "complete" and None not in (lo, hi)
            and lo - 1e-8 <= optimum <= hi + 1e-8 and hi - lo <= 1.1e-4 * max(abs(optimum), 1))


def main(folder: Path) -> None:
    optima = json.loads((folder / "optima.json").read_text())
    wrong = [name for name in optima if not is_solved(folder / f"{name}.nl", optima[name])]
    if wrong:
        sys.exit(f"wrong optima: {', '.join(wrong)}")
    print(f"all {len(optima)} models from Pyomo get their optima")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
