"""How time and memory grow with the number of variables, for models of several shapes."""
import argparse
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Callable, Iterable

ROUNDS = 3  # the best counts: a virtual machine is slow to hand out memory for the first time


def lines(items: Iterable[str]) -> str:
    return "".join(f"  {item};\n" for item in items)


def scalars(n: int) -> str:
    return ("variables\n" + lines(f"x{i} in [-2, 2]" for i in range(n)) + "constraints\n"
            + lines(f"x{i}^2 + 0.3*x{(i + 1) % n} <= 1" for i in range(n)) + "end\n")


def vector(n: int, rest: str) -> str:
    return f"constants n = {n}; variables x[n] in [-2, 2]; {rest} end\n"


def loops(n: int) -> str:
    return vector(n, "constraints for i = 1:n-1; for k = 1:2; x(i)*x(i+1) <= k + i/n; end end")


def long_sum(n: int) -> str:
    return vector(n, "constraints sum(i = 1:n, x(i)^2) <= n;")


def chain(n: int) -> str:
    return vector(n, "constraints for i = 1:n-1; x(i+1) = 0.5*x(i)^2 - 0.25; end")


def square(n: int) -> str:
    """Broyden's tridiagonal system."""
    return vector(n, "constraints (3 - 2*x(1))*x(1) - 2*x(2) + 1 = 0;"
                  "for i = 2:n-1; (3 - 2*x(i))*x(i) - x(i-1) - 2*x(i+1) + 1 = 0; end "
                  "(3 - 2*x(n))*x(n) - x(n-1) + 1 = 0;")


def objective(n: int) -> str:
    return vector(n, "minimize sum(i = 1:n, (x(i) - i/n)^2);"
                  "constraints for i = 1:n-1; x(i)*x(i+1) <= 0.5; end")


def choices(n: int) -> str:
    return vector(n, "constraints for i = 1:n-1; x(i) + 1 <= x(i+1) or x(i+1) + 1 <= x(i); end")


def integers(n: int) -> str:
    return vector(n, "constraints integer(x); for i = 1:n-1; x(i) + 2*x(i+1) <= 3; end")


def realpaver(n: int) -> str:
    return ("Variables\n" + ",\n".join(f"x{i} in [-2, 2]" for i in range(n)) + ";\nConstraints\n"
            + ",\n".join(f"x{i}^2 + 0.3*x{(i + 1) % n} <= 1" for i in range(n)) + ";\n")


def absolute(n: int) -> str:
    return ("init {\n" + lines(f"real x{i} = [-2; 2]" for i in range(n)) + "}\nconstraints {\n"
            + lines(f"x{i}^2 + 0.3*x{(i + 1) % n} <= 1" for i in range(n)) + "}\n")


def nl(n: int) -> str:
    return (f"g3 1 1 0\n{n} {n} 0 0 0\n{n} 0\n0 0\n{n} 0 0\n0 0 0 1\n0 0 0 0 0\n{n} 0\n0 0\n0 0 0\n"
            + "".join(f"C{i}\no5\nv{i}\nn2\nJ{i} 1\n{(i + 1) % n} 0.3\n" for i in range(n))
            + "r\n" + "1 1\n" * n + "b\n" + "0 -2 2\n" * n)


SHAPES: dict[str, Callable[[int], str]] = {
    "scalars": scalars, "loops": loops, "sum": long_sum, "chain": chain, "square": square,
    "objective": objective, "choices": choices, "integers": integers, "rp": realpaver,
    "abs": absolute, "nl": nl}


def phases(figures: list[float]) -> str:
    """The seconds and megabytes of each phase that ended."""
    return "".join(f"{s:9.3f}{mb:6.0f}" for s, mb in zip(figures[0:6:2], figures[1:6:2]))


def measure(timer: str, model: Path, nodes: int, seconds: int) -> str:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    runs = []
    for _ in range(ROUNDS):
        result = subprocess.run([timer, str(model), str(nodes)], text=True, capture_output=True,
                                preexec_fn=limit)
        runs.append([float(word) for word in result.stdout.split()])
        if result.returncode:
            cause = result.stderr.strip() or f"killed; the limit is {seconds} s"
            return f"{phases(runs[-1])}  {cause}"
    best = [min(column) for column in zip(*runs)]
    return f"{phases(best)}{best[6]:7.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help=", ".join(SHAPES))
    parser.add_argument("--timer", default="build/bench/size/phases")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--nodes", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=10, help="of CPU time for each model")
    args = parser.parse_args()
    if unknown := set(args.shapes) - set(SHAPES):
        parser.error(f"no such shape: {', '.join(unknown)}")
    print("shape     variables   load s    MB set-up s    MB  solve s    MB  nodes")
    with tempfile.TemporaryDirectory() as folder:
        for shape in args.shapes or SHAPES:
            model = Path(folder, f"model.{shape}")  # Minibex, unless the shape names a format
            for n in args.sizes:
                model.write_text(SHAPES[shape](n))
                figures = measure(args.timer, model, args.nodes, args.seconds)
                print(f"{shape:10}{n:9}{figures}", flush=True)


if __name__ == "__main__":
    main()
