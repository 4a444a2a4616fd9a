"""Models of any dimension."""
import random
import re
from pathlib import Path


def sphere(n: int, more: str = "") -> str:
    variables = " ".join(f"x{i} in [-2, 2];" for i in range(1, n + 1))
    squares = " + ".join(f"x{i}^2" for i in range(1, n + 1))
    return f"variables {variables} constraints {squares} = 1; {more} end\n"


def sliced(n: int) -> str:
    """The sphere, cut by a bilinear surface."""
    return sphere(n, " + ".join(f"x{i}*x{i + 1}" for i in range(1, n, 2)) + " + x1 = 0.25;")


def arm(n: int) -> str:
    """The joint angles of a planar arm of unit links, whose tip is held."""
    sums = [" + ".join(f"q{j}" for j in range(1, i + 1)) for i in range(1, n + 1)]
    tip = [" + ".join(f"{f}({s})" for s in sums) for f in ("cos", "sin")]
    variables = " ".join(f"q{i} in [-3, 3];" for i in range(1, n + 1))
    return f"variables {variables} constraints {tip[0]} = {n}/3; {tip[1]} = {n}/4; end\n"


def ball(n: int) -> str:
    return sphere(n).replace("= 1;", "<= 1;")


def discs(count: int, layout: str) -> str:
    """One disjunction of unit discs, with the same room around each whatever their number."""
    rng, side = random.Random(1), 6 * count ** 0.5
    centres = [(3.0 * i, 0.0) if layout == "row" else (rng.uniform(0, side), rng.uniform(0, side))
               for i in range(count)]
    return ("variables x in [-2, 1e6]; y in [-2, 1e6];\nconstraints\n"
            + "\nor ".join(f"(x - {x:.3f})^2 + (y - {y:.3f})^2 <= 1" for x, y in centres)
            + "\nend\n")


def water(budget: int) -> str:
    """The example, with a budget in place of its objective."""
    text = (Path(__file__).resolve().parents[2] / "examples/water.mbx").read_text()
    return re.sub(r"minimize (.*);\nconstraints", rf"constraints budget: \1 <= {budget};", text)
