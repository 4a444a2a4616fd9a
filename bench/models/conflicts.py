"""Infeasible models: a small conflict among many innocent constraints, and large conflicts."""
import random
import re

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


def large(kind: str, size: int, crowd: int = 1) -> str:
    """A conflict of `size` soft constraints that are all needed, among `crowd` times as many."""
    link, domain, closing = LARGE[kind]
    rng = random.Random(1)
    lines = [f"soft(1) link{i}: " + link.format(i=i, j=i + 1) for i in range(1, size)]
    lines.append("soft(1) closing: " + closing.format(n=size))
    for _ in range((crowd - 1) * size):
        i = rng.randrange(1, size - 1)
        lines.insert(rng.randrange(len(lines)), f"soft(1) x({i}) + x({i + 2}) <= 10*{size} + {i}")
    return f"variables x[{size}] {domain};\nconstraints\n" + ";\n".join(lines) + "\nend\n"


def pigeons(count: int) -> str:
    """One more than there are holes, behind switches that have no part in it."""
    return (f"variables switch[6] integer in [0, 1]; hole[{count}] integer in [1, {count - 1}];\n"
            "constraints some: sum(i = 1:6, switch(i)) <= 5;\n"
            f"for i = 1:{count - 1}; for j = i + 1:{count}; apart: hole(i) != hole(j); end end\n"
            "end\n")
