"""How long each command takes to end after a signal or its time limit, on large models."""
import itertools
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from real_models import FOLDER, made
from runs import PROGRAM, example, print_head, print_row

# Seconds from the start, so that loading, set-up, the first node and later ones are all hit.
MOMENTS = 0.1, 0.5, 1.2, 2.5
SEARCHES = [("solve", "chain 2000"), ("solve", "dense 300"), ("solve", "dense 2000"),
            ("solve", "grid"), ("solve", "grid --cost"), ("sample -n 1000", "molecule 100"),
            ("sample -n 1000", "grid"), ("sample -n 1000", "dense 300"), ("why", "clash 5000"),
            ("why", "dense 300"), ("relax", "clash 5000")]


def delay(words: list[object], moment: float, by_signal: bool) -> float:
    """0 if it has ended before the moment."""
    limit = [] if by_signal else ["--time-limit", moment]
    start = time.perf_counter()
    process = subprocess.Popen([PROGRAM, *map(str, words + limit)], stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
    try:
        process.wait(moment)
    except subprocess.TimeoutExpired:
        if by_signal:
            process.send_signal(signal.SIGTERM)
    if process.wait() not in (0, 128 + signal.SIGTERM):
        raise RuntimeError(f"{words} ended with status {process.returncode}")
    return max(time.perf_counter() - start - moment, 0)


def model_text(name: str) -> str:
    family, *more = name.split()
    if family != "grid":
        return made(FOLDER, "make-model", family, *more)
    largest = max(FOLDER.glob("public/pglib/*.m"), key=lambda path: path.stat().st_size)
    return made(FOLDER, "matpower-model", largest, *more)


def searches(folder: Path) -> Iterator[tuple[str, list[object]]]:
    for words, name in SEARCHES:
        model = folder / "model.mbx"
        model.write_text(model_text(name))
        yield f"{words}, {name}", [*words.split(), model]


def main() -> None:
    if not FOLDER.is_dir():
        sys.exit("The large models need their folder in REAL_MODELS.")
    print_head(f"The worst delay until the process has ended, of a stop after {MOMENTS} s",
               ["command, model", "after SIGTERM s", "after the time limit s"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, words in searches(folder):
            print_row(title, *(max(delay(words, moment, by_signal) for moment in MOMENTS)
                               for by_signal in (True, False)))
        run, copy = folder / "torus.run", folder / "copy.run"
        subprocess.run([PROGRAM, "solve", str(example("torus")), "--eps", "0.005", "--snapshot",
                        str(run)], stdout=subprocess.DEVNULL, check=True)
        worst = {True: 0.0, False: 0.0}
        for moment, by_signal in itertools.product(MOMENTS, worst):
            shutil.copy(run, copy)
            worst[by_signal] = max(delay(["resume", copy, "--eps", 1e-4], moment, by_signal),
                                   worst[by_signal])
        print_row("resume --eps 1e-4, 3 million boxes", worst[True], worst[False])
        readers: list[list[object]] = [["export", run, "--boxes", folder / "out.csv"],
                                       ["verify", run], ["plot", run, "-o", folder / "out.html"]]
        for words in readers:
            print_row(f"{words[0]}, the same", max(delay(words, m, True) for m in MOMENTS), "-")


if __name__ == "__main__":
    main()
