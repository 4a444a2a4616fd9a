"""Infeasible models: a small conflict among many innocent constraints, and large conflicts.

Run as a program, it times why and relax on the large ones, and solve on large disjunctions."""
import random
import re
import tempfile
from pathlib import Path

from runs import boxwood, print_head, print_row, run_parts

# Three constraints on the variables a, b and c. Any two have a solution.
CONFLICTS = {
    "propagation": ["a + b <= 1", "b - c >= 4", "a + c^3 >= 0 and a >= 0 and c >= -2"],
    "relaxation": ["a + b - c >= 2", "b + c - a >= 2", "b <= 1.9 - 0.001*a^2"],
    "search": ["a^2 + b^2 + c^2 <= 3", "a*b + b*c + c*a + sin(a - c) >= 2.9",
               "a*b*c in [-0.3, 0.3]"],
}
GUILTY = ["guilty0", "guilty1", "guilty2"]


def innocent(point: list[float], rng: random.Random) -> str:
    """Holds at the point, with room to spare."""
    i, j, k = rng.sample(range(len(point)), 3)
    x, y, z = point[i], point[j], point[k]
    text, value = rng.choice([("{} + {} - {}", x + y - z), ("{}*{} + {}", x * y + z),
                              ("{}^2 - {} + {}", x * x - y + z),
                              ("{}^2 + {}^2 + {}^2", x * x + y * y + z * z)])
    text = text.format(*(f"x{n}" for n in (i, j, k)))
    return f"{text} <= {value + rng.uniform(10, 25):.2f}"


def planted(kind: str, seed: int, variables: int = 60, constraints: int = 300) -> str:
    rng = random.Random(seed)
    point = [rng.uniform(-2, 2) for _ in range(variables)]
    lines = [innocent(point, rng) for _ in range(constraints - 3)]
    names = dict(zip("abc", (f"x{n}" for n in rng.sample(range(variables), 3))))
    for number, text in enumerate(CONFLICTS[kind]):
        words = re.sub(r"\b[abc]\b", lambda found: names[found[0]], text)
        lines.insert(rng.randrange(len(lines)), f"{GUILTY[number]}: {words}")
    domains = " ".join(f"x{n} in [-10, 10];" for n in range(variables))
    return f"variables {domains}\nconstraints\n" + ";\n".join(lines) + "\nend\n"


# Link {i} between x({i}) and x({j}), the domain of x, and the constraint that closes the chain.
LARGE = {
    "linear cycle": ("x({j}) >= x({i}) + 1", "in [0, 1e6]", "x({n}) <= x(1) + {n} - 2"),
    "unbounded cycle": ("x({j}) >= x({i}) + 0.1", "", "x({n}) <= x(1) + 0.1*({n} - 2)"),
    "strict cycle": ("x({j}) > x({i})", "in [0, 1]", "x({n}) < x(1)"),
    "integer cycle": ("x({j}) > x({i})", "integer in [0, 1000000]", "x({n}) <= x(1) + {n} - 2"),
    "equations in a cycle": ("x({j}) = x({i}) + 0.1", "in [0, 1e6]", "x({n}) <= x(1) + 1"),
    "squares in a cycle": ("x({j})^2 >= x({i})^2 + 1", "in [0, 1e3]",
                           "x({n})^2 <= x(1)^2 + {n} - 2"),
    "sines in a cycle": ("x({j}) >= x({i}) + 1 + sin(x({i}))^2/2", "in [0, 1e6]",
                         "x({n}) <= x(1) + {n} - 2"),
    "roots in a chain": ("x({j}) >= sqrt(x({i})^2 + 1)", "in [0, 1e3]", "x({n})^2 <= {n} - 1.5"),
    "choices in a chain": ("x({j}) >= x({i}) + 1 or x({j}) >= 2*x({i}) + 3", "in [0, 1e6]",
                           "x({n}) <= {n} - 2"),
}


def large(kind: str, size: int, bystanders: int = 0) -> str:
    """A conflict of `size` soft constraints that are all needed, beside others that are not."""
    link, domain, closing = LARGE[kind]
    rng = random.Random(1)
    lines = [f"soft(1) link{i}: " + link.format(i=i, j=i + 1) for i in range(1, size)]
    lines.append("soft(1) closing: " + closing.format(n=size))
    for _ in range(bystanders):
        i = rng.randrange(1, size - 1)
        lines.insert(rng.randrange(len(lines)), f"soft(1) x({i}) + x({i + 2}) <= 10*{size} + {i}")
    return f"variables x[{size}] {domain};\nconstraints\n" + ";\n".join(lines) + "\nend\n"


def large_conflicts() -> None:
    print_head("Conflicts of 1,000 constraints, alone and among 1,000 others, for at most 10 s",
               ["conflict", "others", "why: minimal", "nodes", "s", "relax: optimal", "nodes", "s"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.mbx")
        for kind in LARGE:
            for bystanders in 0, 1000:
                path.write_text(large(kind, 1000, bystanders))
                why, relax = (boxwood(word, path, "--time-limit", 10) for word in ("why", "relax"))
                print_row(kind, bystanders, why["minimal"], why["nodes"], why["wall"],
                          relax["optimal"], relax["nodes"], relax["wall"])


def discs(count: int, in_a_row: bool) -> str:
    """One disjunction of unit discs, with the same room around each whatever their number."""
    rng, side = random.Random(1), 6 * count ** 0.5
    centres = [(3.0 * i, 0.0) if in_a_row else (rng.uniform(0, side), rng.uniform(0, side))
               for i in range(count)]
    return ("variables x in [-2, 1e6]; y in [-2, 1e6];\nconstraints\n"
            + "\nor ".join(f"(x - {x:.3f})^2 + (y - {y:.3f})^2 <= 1" for x, y in centres)
            + "\nend\n")


def large_disjunctions() -> None:
    print_head("One disjunction of discs: solve at eps 0.1, on one thread, for at most 20 s",
               ["layout", "discs", "status", "nodes", "s"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "discs.mbx")
        for layout in "scattered", "in a row":
            for count in 2000, 8000:
                path.write_text(discs(count, layout == "in a row"))
                run = boxwood("solve", path, "--eps", 0.1, "--threads", 1, "--time-limit", 20)
                print_row(layout, count, run["status"], run["nodes"], run["wall"])


if __name__ == "__main__":
    run_parts([large_conflicts, large_disjunctions])
