"""What a stopped paving knows, and what its order costs a paving that ends."""
import json
import os
import subprocess
import tempfile
from pathlib import Path

from families import sphere
from runs import PROGRAM, Summary, example, inner_share, print_head, print_row

REDUCER = """variables b in [2.6, 3.6]; m in [0.7, 0.8]; z in [17, 28]; l1 in [7.3, 8.3];
l2 in [7.3, 8.3]; d1 in [2.9, 3.9]; d2 in [5, 5.5];
constraints 27/(b*m^2*z) <= 1; 397.5/(b*m^2*z^2) <= 1; 1.93*l1^3/(m*z*d1^4) <= 1;
1.93*l2^3/(m*z*d2^4) <= 1; sqrt((745*l1/(m*z))^2 + 16.9e6)/(110*d1^3) <= 1;
sqrt((745*l2/(m*z))^2 + 157.5e6)/(85*d2^3) <= 1; m*z <= 40; 5*m <= b; b <= 12*m;
1.5*d1 + 1.9 <= l1; 1.1*d2 + 1.9 <= l2; end"""
WRITTEN = {"reducer": REDUCER, "ball 6": sphere(6).replace("= 1;", "<= 1;")}

STOPPED = {"decay-fit": 1e-3, "beam": 1e-3, "reducer": 0.01, "rpr-workspace": 1e-3, "ball 6": 1e-3}
FINISHED = {"torus": 0.007, "arm4": 0.05, "circle": 2e-6, "flower": 2e-5, "coslog": 2e-5,
            "rpr-workspace": 0.1, "decay-fit": 0.015, "beam": 0.4, "reducer": 0.1, "ball 6": 0.2}


def solve(name: str, *words: object, program: str = PROGRAM) -> Summary:
    """The summary, with the process's "cpu" seconds and its peak "mb"."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.mbx")
        model.write_text(WRITTEN.get(name) or example(name).read_text())
        with subprocess.Popen([program, "solve", str(model), *map(str, words), "--json"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            assert run.stdout
            summary = json.load(run.stdout)
            usage = os.wait4(run.pid, 0)[2]
    return {"cpu": usage.ru_utime + usage.ru_stime, "mb": usage.ru_maxrss // 1024, **summary}


def anytime() -> None:
    print_head("Inner volume over all that is left, after so many nodes",
               ["model", "dfs, 3M", "bfs and widest, 3M", "defaults, 3M", "30M", "MB at 30M"])
    for name, eps in STOPPED.items():
        runs = [solve(name, "--eps", eps, "--max-nodes", 3_000_000, "--search", order,
                      "--split", "largest") for order in ("dfs", "bfs")]
        runs += [solve(name, "--eps", eps, "--max-nodes", n) for n in (3_000_000, 30_000_000)]
        print_row(name, *map(inner_share, runs), runs[-1]["mb"])


def finishing() -> None:
    """BASELINE may name another build to compare with, which then runs with its defaults."""
    baseline = os.environ.get("BASELINE")
    plain = [] if baseline else ["--search", "dfs", "--split", "largest"]
    print_head(f"CPU time on one thread, against {baseline or ' '.join(plain)} (best of 7)",
               ["model", "eps", "nodes", "s", "ratio"])
    for name, eps in FINISHED.items():
        words = ["--eps", eps, "--threads", 1]
        pairs = [(solve(name, *words, *plain, program=baseline or PROGRAM), solve(name, *words))
                 for _ in range(7)]
        before, after = (min(pair[i]["cpu"] for pair in pairs) for i in (0, 1))
        print_row(name, eps, f"{pairs[0][1]['nodes']:,}", after, f"{after / before:.2f}x")
