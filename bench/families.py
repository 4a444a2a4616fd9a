"""Models of any dimension."""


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
