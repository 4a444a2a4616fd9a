#!/usr/bin/env python3
"""How the brackets of solve, volume and ranges close with time, beside plain Monte Carlo."""
import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pictures import MARGIN, SIDE, save
from runs import ROOT, boxwood, example, print_head, print_row

Array = NDArray[np.float64]
Test = Callable[[Array], NDArray[np.bool_]]
Curve = list[tuple[float, float]]  # seconds, and a relative width

LIMITS = [0.03, 0.1, 0.3, 1, 3]
READINGS = [6.86, 0.80, -3.07, -3.68, -2.73, -1.64, -0.86, -0.41, -0.17, -0.07]
STYLES = {"solve": "#e69f00", "volume": "#0072b2", "ranges": "#009e73",
          "estimate (no proof)": "#56b4e9", "Monte Carlo (no proof)": "#777777"}


def fits_decay(x: Array) -> NDArray[np.bool_]:
    fits = np.ones(x.shape[1], bool)
    for i, reading in enumerate(READINGS, 1):
        a, b, c, d = x[:, fits]
        fits[fits] = abs(a * np.exp(-i * i / 4 * b) - c * np.exp(-i * i / 4 * d) - reading) <= 0.25
    return fits


def is_good_beam(x: Array) -> NDArray[np.bool_]:
    height, width, web, flange = x
    inside = height - 2 * flange
    inertia = (width * height**3 - (width - web) * inside**3) / 12
    return np.asarray((7.5e6 * height <= 160 * inertia) & (5.4e14 / 10080000 <= 6 * inertia)
                      & (inside <= 60 * web) & (width <= 18 * flange) & (height <= 3 * width)
                      & (0.02355 * (2 * width * flange + web * inside) <= 45))


def is_in_ball(x: Array) -> NDArray[np.bool_]:
    return np.asarray((x * x).sum(axis=0) <= 1)


def monte_carlo(domain: list[tuple[float, float]], test: Test,
                enclosure: list[float]) -> Curve:
    """Four standard errors, in NumPy. The times are halved, as if it ran on two threads."""
    random, start = np.random.default_rng(1), time.perf_counter()
    lo, hi = np.array(domain, np.float64).T[:, :, None]
    hits = draws = 0
    curve = []
    for limit in LIMITS:
        while time.perf_counter() - start < 2 * limit:
            hits += int(test(lo + (hi - lo) * random.random((len(domain), 8192))).sum())
            draws += 8192
        curve.append((limit, 4 * math.sqrt((1 - hits / draws) / max(hits, 1))))
    estimate = hits / draws * float(np.prod(hi - lo))
    assert enclosure[0] * (1 - curve[-1][1]) <= estimate <= enclosure[1] * (1 + curve[-1][1])
    return curve


def relative(lo: float | None, hi: float | None) -> float:
    return 1 if lo is None or not hi else 1 - lo / hi


def widest_end(ranges: dict[str, dict[str, list[float]]]) -> float:
    if any(None in found["lower"] + found["upper"] for found in ranges.values()):
        return 1
    return max((found[end][1] - found[end][0]) / (found["upper"][1] - found["lower"][0])
               for found in ranges.values() for end in ("lower", "upper"))


def measure(model: Path, domain: list[tuple[float, float]], test: Test) -> list[Curve]:
    curves: list[Curve] = [[], [], [], []]
    for limit in LIMITS:
        words = [model, "--threads", 2, "--time-limit", limit]
        paving, volume = boxwood("solve", *words), boxwood("volume", *words, "--gap", 1e-9)
        ends = boxwood("ranges", *words, "--gap", 1e-5)
        assert paving["volume_bounds"][0] <= volume["enclosure"][1]
        assert volume["enclosure"][0] <= paving["volume_bounds"][1]
        widths = [relative(*paving["volume_bounds"]), relative(*volume["enclosure"]),
                  widest_end(ends["ranges"]), 4 * volume["standard_error"] / volume["estimate"]]
        for curve, width in zip(curves, widths):
            curve.append((limit, width))
    return [*curves, monte_carlo(domain, test, volume["enclosure"])]


def panel(title: str, curves: list[Curve]) -> str:
    """Both axes are logarithmic."""
    def place(seconds: float, width: float) -> tuple[float, float]:
        across = math.log(seconds / LIMITS[0]) / math.log(LIMITS[-1] / LIMITS[0])
        down = -math.log10(min(max(width, 1e-5), 1)) / 5
        return MARGIN + across * (SIDE - 1.5 * MARGIN), MARGIN + down * (SIDE - 2 * MARGIN)

    parts = [f'<text x="{SIDE / 2}" y="22" font-weight="bold">{title}</text>']
    for limit in LIMITS:
        parts.append(f'<text x="{place(limit, 1)[0]:.0f}" y="{SIDE - 22}">{limit} s</text>')
    for power in range(6):
        y = place(1, 10**-power)[1]
        parts.append(f'<path d="M{MARGIN} {y:.0f}H{SIDE - MARGIN / 2}" stroke="#ddd"/>'
                     f'<text x="24" y="{y + 4:.0f}">{f"1e-{power}" if power else 1}</text>')
    for (name, colour), curve in zip(STYLES.items(), curves):
        steps = "L".join("{:.0f} {:.0f}".format(*place(*point)) for point in curve)
        dashes = ' stroke-dasharray="5"' * ("no proof" in name)
        parts.append(f'<path d="M{steps}" stroke="{colour}" stroke-width="2"{dashes}/>')
    return "".join(parts)


def ball(folder: str, n: int) -> Path:
    path = Path(folder, f"ball{n}.mbx")
    path.write_text(f"variables x[{n}] in [-1, 1]; constraints sum(i=1:{n}, x(i)^2) <= 1; end")
    return path


def brackets() -> None:
    print_head(f"Relative width after {LIMITS[-1]} s", ["model", *STYLES])
    panels = []
    with tempfile.TemporaryDirectory() as folder:
        cases: list[tuple[Path, list[tuple[float, float]], Test]] = [
            (example("decay-fit"), [(2, 60), (0, 1), (1, 30), (0, 0.5)], fits_decay),
            (example("beam"), [(80, 400), (40, 250), (2, 15), (3, 25)], is_good_beam),
            (ball(folder, 6), [(-1, 1)] * 6, is_in_ball)]
        for model, domain, test in cases:
            curves = measure(model, domain, test)
            print_row(model.stem, *(float(curve[-1][1]) for curve in curves))
            panels.append(panel(model.stem, curves))
    key = "".join(f'<text x="0" y="{110 + 24 * i}" fill="{colour}" text-anchor="start">'
                  f"{name}</text>" for i, (name, colour) in enumerate(STYLES.items()))
    save(ROOT / "docs/brackets.svg", *panels, key)


if __name__ == "__main__":
    brackets()
