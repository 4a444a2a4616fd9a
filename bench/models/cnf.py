"""Satisfiable problems in conjunctive normal form, with planted solutions.

A class (s, v, c, d) of Douillard, Jermann and Benhamou (2006) has s planted solutions, v variables
in [-50, 50], and d clauses of c polynomial equations. They say only that the equations come from
the solutions' ideals. Here an equation is the sum of q_i (x_i - s_i) over some random variables,
where each q_i is a random polynomial of degree at most 1; each clause has one for every solution,
and multiplies them where c < s.
"""
import random

Point = list[int]


def shifted(variable: int, by: int) -> str:
    return f"(x{variable + 1} {'-' if by >= 0 else '+'} {abs(by)})"


def vanishing_at(point: Point, rng: random.Random) -> str:
    variables = rng.sample(range(len(point)), rng.randint(1, min(3, len(point))))
    terms = []
    for i in variables:
        factor = str(rng.choice([-1, 1]) * rng.randint(1, 9))
        if rng.random() < 0.5:
            factor += "*" + shifted(rng.choice(variables), rng.randint(-50, 50))
        terms.append(f"{factor}*{shifted(i, point[i])}")
    return " + ".join(terms).replace("+ -", "- ")


def clause(points: list[Point], size: int, rng: random.Random) -> str:
    order = rng.sample(points, len(points))
    shares = [order[k::size] or [rng.choice(points)] for k in range(size)]
    return "\n    or ".join("*".join(f"({vanishing_at(point, rng)})" for point in share) + " = 0"
                            for share in shares)


def clauses(s: int, v: int, c: int, d: int, seed: int) -> str:
    rng = random.Random(seed)
    points = [[rng.randint(-49, 49) for _ in range(v)] for _ in range(s)]
    lines = [f"// planted: {' '.join(map(str, point))}" for point in points]
    lines += ["variables", *(f"  x{i + 1} in [-50, 50];" for i in range(v)), "constraints"]
    lines += [f"  {clause(points, c, rng)};" for _ in range(d)]
    return "\n".join([*lines, "end", ""])
