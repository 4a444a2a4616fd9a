"""Ranks of one thread each, against as many threads of one process."""
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from models.families import arm
from runs import PROGRAM, Summary, boxwood, example, print_head, print_row

CORES = len(os.sched_getaffinity(0))
TURNS = 5
ROOTS = ("variables x[9] in [-2, 2]; constraints for i=1:9;"
         "x(i) + sum(j=1:9, sin(x(j)*x(i) + j))/4 = cos(4*x(i)); end end")


def on_ranks(*words: object) -> Summary:
    as_root = ["--allow-run-as-root"] * (os.geteuid() == 0)
    local = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include",
             "lo"]
    command = ["mpirun", "-n", str(CORES), "--use-hwthread-cpus", *as_root, *local,
               PROGRAM + "-mpi", *map(str, words), "--threads", "1", "--json"]
    summary: Summary = json.loads(
        subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return summary


def compare(name: str, *words: object) -> float:
    """Takes turns, since a machine's speed drifts."""
    pairs = [(boxwood(*words, "--threads", CORES)["seconds"], on_ranks(*words)["seconds"])
             for _ in range(TURNS)]
    speed = float(statistics.median(threads / ranks for threads, ranks in pairs))
    print_row(name, *map(statistics.median, zip(*pairs)), f"{speed:.0%}")
    return speed


def main(folder: Path) -> None:
    (folder / "roots.mbx").write_text(ROOTS)
    (folder / "arm.mbx").write_text(arm(30))
    print_head(f"{CORES} ranks against {CORES} threads: the medians of {TURNS} turns",
               ["job", "threads s", "ranks s", "speed of the ranks"])
    speeds = [
        compare("pave torus", "solve", example("torus"), "--eps", 0.004),
        compare("pave decay-fit", "solve", example("decay-fit"), "--eps", 0.012),
        compare("pave arm4, to a file and a run file", "solve", example("arm4"), "--eps", 0.03,
                "--boxes", folder / "b.npy", "--snapshot", folder / "run", "--overwrite"),
        compare("solve a square system", "solve", folder / "roots.mbx", "--max-nodes", 20000),
        compare("sample an arm of 30 joints", "sample", folder / "arm.mbx", "-n", 3000)]
    print_row("geometric mean", "", "", f"{statistics.geometric_mean(speeds):.0%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
