"""A large set of models against one peer: who solves how many, the losses, and a plot."""
import math
import statistics

from .results import Json, seconds
from .tables import markdown, number

SLOW = 0.1
LOSSES_NAMED = 8


def times_of(result: Json, peer: str) -> dict[str, tuple[float, float]]:
    """Boxwood's and the peer's; infinite if not solved, and for both if their answers differ."""
    def time(model: Json, way: str) -> float:
        record = model["ways"].get(way, {})
        is_solved = record.get("status") == "solved" and "wrong" not in model
        return seconds(result, record) if is_solved else math.inf
    return {name: (time(model, "Boxwood"), time(model, peer))
            for name, model in result["models"].items()}


def row_of(times: list[tuple[float, float]]) -> list[object]:
    both = [(ours, theirs) for ours, theirs in times if max(ours, theirs) < math.inf]
    groups = [[theirs / ours for ours, theirs in both if theirs >= least] for least in (0, SLOW)]
    return [len(times), *(sum(pair[i] < math.inf for pair in times) for i in (0, 1)),
            *(f"{number(statistics.geometric_mean(ratios))}x (of {len(ratios)})" if ratios else "-"
              for ratios in groups)]


def score(result: Json, peer: str) -> str:
    times, models = times_of(result, peer), result["models"]
    rows = []
    for name in dict.fromkeys(model.get("set", "") for model in models.values()):
        for part in "tune", "report", "all":
            own = [times[key] for key, model in models.items()
                   if model.get("set", "") == name and part in (model.get("part"), "all")]
            rows += [[name, part, *row_of(own)]] if own else []
    head = ["set", "part", "models", "Boxwood solves", peer, "ratio where both solve",
            f"where {peer} needs {SLOW} s"]
    if not any(peer in model["ways"] for model in models.values()):
        return markdown(head[:4], [row[:4] for row in rows])
    missed = [name for name, (ours, theirs) in times.items() if theirs < ours == math.inf]
    slower = sorted((theirs / ours, name) for name, (ours, theirs) in times.items()
                    if theirs < ours < math.inf)
    failed = [f"{way} on {name}" for name, model in models.items()
              for way, record in model["ways"].items() if record["status"] == "failed"]
    worst = ", ".join(f"{name} ({ratio:.2g}x in {number(1e3 * times[name][0])} ms)"
                      for ratio, name in slower[:LOSSES_NAMED])
    return (f"{markdown(head, rows)}\n- Solved only by {peer}: {', '.join(missed) or 'none'}.\n"
            f"- Boxwood is slower on {f'{len(slower)}, worst on {worst}' if slower else 'none'}.\n"
            + f"- Crashed or refused the model: {', '.join(failed)}.\n" * bool(failed))


def profile(result: Json, peer: str) -> str:
    """In SVG: for each factor, the share of models that a solver ends within it of the quicker."""
    left, right, top, bottom, decades = 60, 620, 40, 300, 3
    pairs = list(times_of(result, peer).values())

    def x_of(factor: float) -> float:
        return left + (right - left) * math.log10(factor) / decades

    def y_of(share: float) -> float:
        return bottom - (bottom - top) * share

    def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" width="640" height="350" '
             'font-family="sans-serif" font-size="13">',
             '<rect width="640" height="350" fill="white"/>',
             text(340, 22, f"Share of {len(pairs)} models solved, on one thread"),
             text(340, 340, "time allowed, as a multiple of the quicker solver's")]
    for k in range(decades + 1):
        parts += [f'<path d="M{x_of(10**k):.0f} {top}V{bottom}" stroke="#ddd"/>',
                  text(x_of(10**k), bottom + 18, f"{10**k}x")]
    for k in range(5):
        parts += [f'<path d="M{left} {y_of(k / 4):.0f}H{right}" stroke="#ddd"/>',
                  text(left - 8, y_of(k / 4) + 4, f"{25 * k}%", "end")]
    for side, (name, colour) in enumerate([("Boxwood", "#0072b2"), (peer, "#d55e00")]):
        factors = sorted(p[side] / min(p) for p in pairs if p[side] < min(p) * 10**decades)
        steps = "".join(f"H{x_of(f):.1f}V{y_of((i + 1) / len(pairs)):.1f}"
                        for i, f in enumerate(factors))
        key = f"M{right - 130} {bottom - 45 + 20 * side}h30"
        parts += [f'<path d="M{left} {bottom}{steps}H{right}{key}" fill="none" stroke="{colour}" '
                  'stroke-width="2.5"/>', text(right - 92, bottom - 41 + 20 * side, name, "start")]
    return "\n".join([*parts, "</svg>\n"])
