"""Draws the manual's pictures of samples: pictures.py FOLDER"""
import math
import sys
from collections.abc import Sequence
from pathlib import Path

from runs import centres, example

Point = Sequence[float]
SIDE, MARGIN = 340, 45


def panel(title: str, labels: tuple[str, str], paths: list[list[Point]], same_scale: bool) -> str:
    """A path of one point is a dot."""
    ranges = [(min(p[i] for path in paths for p in path), max(p[i] for path in paths for p in path))
              for i in (0, 1)]
    widths = [max(hi - lo for lo, hi in (ranges if same_scale else [r])) for r in ranges]

    def place(p: Point) -> tuple[float, float]:
        u, v = ((p[i] - sum(ranges[i]) / 2) / widths[i] * (SIDE - 2 * MARGIN) for i in (0, 1))
        return SIDE / 2 + u, SIDE / 2 - v

    parts = [f'<text x="{SIDE / 2}" y="22" font-weight="bold">{title}</text>',
             f'<text x="{SIDE / 2}" y="{SIDE - 12}">{labels[0]}, '
             f'{ranges[0][0]:.3g} to {ranges[0][1]:.3g}</text>',
             f'<text transform="translate(20 {SIDE / 2}) rotate(-90)">{labels[1]}, '
             f'{ranges[1][0]:.3g} to {ranges[1][1]:.3g}</text>']
    for path in paths:
        steps = "L".join("{:.0f} {:.0f}".format(*place(p)) for p in path)
        style = 'h0" stroke-width="3.5' if len(path) == 1 else '" stroke-opacity=".5'
        parts.append(f'<path d="M{steps}{style}" stroke="#0072b2"/>')
    return "".join(parts)


def save(path: Path, *panels: str) -> None:
    groups = "\n".join(f'<g transform="translate({SIDE * i})">{p}</g>'
                       for i, p in enumerate(panels))
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{SIDE * len(panels)}" '
                    f'height="{SIDE}" font-family="sans-serif" font-size="13" text-anchor="middle" '
                    'stroke-linecap="round"><style>path{fill:none}</style>\n'
                    f'<rect width="100%" height="100%" fill="white"/>\n{groups}\n</svg>\n')


def joints(q: Point) -> list[list[float]]:
    """Of examples/arm7.mbx, from the base to the hand."""
    axes = [[1.0, 0, 0], [0, 1.0, 0], [0, 0, 1.0]]
    places = [[0.0, 0, 0], [0, 0, 0.34]]
    for k, length in enumerate([0, 0.4, 0, 0.4, 0, 0.13]):
        i, j = (2, 0) if k % 2 else (0, 1)
        c, s = math.cos(q[k]), math.sin(q[k])
        axes[i], axes[j] = ([c * a + s * b for a, b in zip(axes[i], axes[j])],
                            [c * b - s * a for a, b in zip(axes[i], axes[j])])
        if length:
            places.append([x + length * z for x, z in zip(places[-1], axes[2])])
    return places


def samples(name: str, count: int, *options: object) -> list[list[float]]:
    return centres("sample", example(name), "-n", count, "--threads", 1, *options)


def dots(points: list[list[float]], i: int, j: int) -> list[list[Point]]:
    return [[(p[i], p[j])] for p in points]


def draw(folder: Path) -> None:
    arms = samples("arm7", 600)
    poses: list[list[Point]] = [[(x - 0.6 * y, z + 0.3 * y) for x, y, z in joints(q)]
                                for q in arms[:60]]
    save(folder / "arm7.svg", panel("The first 60 poses", ("across", "up"), poses, True),
         panel("600 samples", ("q(1)", "q(3)"), dots(arms, 0, 2), True))
    rings = samples("cyclooctane", 2000)
    save(folder / "cyclooctane.svg",
         panel("2,000 shapes: two heights", ("p(1,3)", "p(5,3)"), dots(rings, 2, 14), True),
         panel("The far atom", ("p(3,1)", "p(3,3)"), dots(rings, 6, 8), True))
    points = samples("grid", 500, "--scale", "--vars", "p")
    save(folder / "grid.svg",
         panel("500 operating points", ("p(1)", "p(2)"), dots(points, 0, 1), True),
         panel("The third generator", ("p(3)", "angle(4)"), dots(points, 2, 15), False))
    ways: list[list[str]] = [["--scale"], ["--scale", "--vars", "height,width"]]
    save(folder / "beam.svg", *(
        panel(" ".join(way), ("height", "width"), dots(samples("beam", 300, *way), 0, 1), False)
        for way in ways))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    draw(Path(sys.argv[1]))
