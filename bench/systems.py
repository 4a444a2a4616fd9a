"""Square systems: the .bch files in the folder SYSTEMS, and their twins in RP_SYSTEMS.

ONLY is a regular expression that picks some by name, and LIMIT is in seconds for each run."""
import math
import os
import re
from pathlib import Path

import rivals
from runs import ROOT, geometric_mean, print_head, print_row, timed

EPS = 1e-6
SHORT = 0.3
LIMIT = float(os.environ.get("LIMIT", 10))
PROFILE = ROOT / "build/performance-profile.svg"


def plain_name(path: Path) -> str:
    """The same for Trigo1-0010.bch and Trigo1-10.rp."""
    return re.sub(r"-0*", "", path.stem.lower())


def draw_profile(times: dict[str, list[float]], path: Path) -> None:
    """For each factor, the share of systems that a solver finishes within it of the quickest."""
    left, right, top, bottom, decades = 60, 620, 40, 300, 3
    best = [min(column) for column in zip(*times.values())]

    def x_of(factor: float) -> float:
        return left + (right - left) * min(math.log10(factor) / decades, 1)

    def y_of(share: float) -> float:
        return bottom - (bottom - top) * share

    def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" width="640" height="350" '
             'font-family="sans-serif" font-size="13">',
             '<rect width="640" height="350" fill="white"/>',
             text(340, 22, f"Share of {len(best)} square systems solved, on one thread"),
             text(340, 340, "time allowed, as a multiple of the quickest solver's")]
    for k in range(decades + 1):
        parts += [f'<path d="M{x_of(10**k):.0f} {top}V{bottom}" stroke="#ddd"/>',
                  text(x_of(10**k), bottom + 18, f"{10**k}x")]
    for k in range(5):
        parts += [f'<path d="M{left} {y_of(k / 4):.0f}H{right}" stroke="#ddd"/>',
                  text(left - 8, y_of(k / 4) + 4, f"{25 * k}%", "end")]
    for row, (name, colour) in enumerate(zip(times, ("#0072b2", "#d55e00"))):
        factors = sorted(t / b for t, b in zip(times[name], best) if t < b * 10**decades)
        steps = "".join(f"H{x_of(f):.1f}V{y_of((i + 1) / len(best)):.1f}"
                        for i, f in enumerate(factors))
        key = f"M{right - 130} {bottom - 45 + 20 * row}h30"
        parts += [f'<path d="M{left} {bottom}{steps}H{right}{key}" fill="none" stroke="{colour}" '
                  'stroke-width="2.5"/>', text(right - 92, bottom - 41 + 20 * row, name, "start")]
    path.write_text("\n".join([*parts, "</svg>\n"]))


def shown(seconds: float) -> object:
    return seconds if seconds < math.inf else f"over {LIMIT:g}"


def systems() -> None:
    if not rivals.IBEXSOLVE or "SYSTEMS" not in os.environ:
        print("\nSquare systems need IBEXSOLVE, and a folder of .bch files in SYSTEMS.")
        return
    folder = os.environ.get("RP_SYSTEMS") if rivals.RP_SOLVER else None
    twins = {plain_name(path): path for path in Path(folder).glob("*.rp")} if folder else {}
    print_head("Square systems: each peer's solving time, and Boxwood's whole process, in seconds",
               ["system", "roots", "Boxwood", "Ibex", "ratio", "RealPaver", "ratio to the better"])
    times: dict[str, list[float]] = {"Boxwood": [], "Ibex": []}
    to_all, to_slow, to_better = [], [], []  # each ratio comes with that of the portable path
    for path in sorted(Path(os.environ["SYSTEMS"]).glob("*.bch")):
        if not re.fullmatch(os.environ.get("ONLY", ".*"), path.stem):
            continue
        words = ["solve", path, "--eps", EPS, "--threads", 1, "--time-limit", LIMIT]
        run = timed(*words, short=SHORT)
        portable_share = run["wall"] / timed(*words, "--isa", "portable", short=SHORT)["wall"]
        ours = run["wall"] if run["status"] != "stopped" else math.inf
        ibex = rivals.ibex(path, EPS, LIMIT)
        if ibex.has_crashed:
            print_row(path.stem, run["boxes"]["certified"], shown(ours), "crashed", "", "", "")
            continue
        times["Boxwood"].append(ours)
        times["Ibex"].append(ibex.seconds if ibex.is_finished else math.inf)
        ratio = ibex.seconds / run["wall"]  # a peer that ran out of time is credited with the limit
        if ibex.is_finished or ours < math.inf:
            to_all.append((ratio, ratio * portable_share))
            if ibex.seconds >= 0.1:
                to_slow.append(to_all[-1])
        third: list[object] = ["", ""]
        if plain_name(path) in twins:
            other = rivals.realpaver(twins[plain_name(path)].read_text(), EPS, LIMIT, {})
            # A different count shows that the two files are not the same system.
            counts = run["boxes"]["certified"], ibex.solutions
            if not other.has_crashed and (other.solutions in counts or not other.is_finished):
                lead = min(other.seconds, ibex.seconds) / run["wall"]
                to_better.append((lead, lead * portable_share))
                third = [shown(other.seconds if other.is_finished else math.inf), f"{lead:.1f}x"]
        print_row(path.stem, run["boxes"]["certified"], shown(ours), shown(times["Ibex"][-1]),
                  f"{ratio:.1f}x", *third)
    print()
    for name, column in times.items():
        print(f"{name} finishes {sum(t < math.inf for t in column)} of {len(column)}.")
    for what, pairs in (("Ibex", to_all), ("Ibex, where it needs 0.1 s", to_slow),
                        ("the better peer", to_better)):
        for isa, ratios in zip(("by default", "portable"), zip(*pairs)):
            print(f"Against {what}, {isa}: {geometric_mean(ratios):.1f}x in geometric mean over "
                  f"{len(ratios)} systems; the least is {min(ratios):.2f}x.")
    draw_profile(times, PROFILE)
    print(f"The performance profile is in {PROFILE.relative_to(ROOT)}.")
