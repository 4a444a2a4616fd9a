"""A result as a pandas frame, and on Matplotlib's axes. Neither package is needed until then."""
from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any, Sequence

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

if TYPE_CHECKING:
    from .results import Result

# As in the library's own pictures.
_COLOURS = {"inner": "#56b4e9", "certified": "#661144", "undecided": "#e69f00",
            "pending": "#dddddd"}
_CLUSTER_COLOURS = np.array(["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
                             "#333333", "#f0e442"])


def _load(module: str, method: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as problem:
        package = module.partition(".")[0]
        raise ImportError(f"{method}() needs {package}: pip install {package}") from problem


def make_frame(result: Result, labels: NDArray[Any] | None) -> Any:
    pandas = _load("pandas", "to_pandas")
    if result.ranges:
        return pandas.DataFrame(
            [(*found.lower, *found.upper, *found.is_closed) for found in result.ranges.values()],
            list(result.ranges), ["least_lo", "least_hi", "greatest_lo", "greatest_hi",
                                  "least_is_closed", "greatest_is_closed"])
    names = [*result.variables,
             *(f"{name}_{side}" for name in result.variables for side in ("lo", "hi"))]
    frame = pandas.DataFrame(np.hstack([result.centres, result.rows[:, 1:]]), columns=names)
    kinds = pandas.Categorical.from_codes(result.rows[:, 0].astype(int), list(_COLOURS))
    if labels is not None:
        frame.insert(0, "cluster", labels, allow_duplicates=True)
    frame.insert(0, "kind", kinds, allow_duplicates=True)
    return frame


def _bounded(spans: NDArray[np.float64]) -> NDArray[np.float64]:
    """An unbounded side ends a little past all that is finite."""
    finite = spans[np.isfinite(spans)]
    lo, hi = (finite.min(), finite.max()) if finite.size else (0, 0)
    margin = 0.1 * (hi - lo) or 1
    clipped: NDArray[np.float64] = np.clip(spans, lo - margin, hi + margin)
    return clipped


def _draw_boxes(axes: Any, x: NDArray[np.float64], y: NDArray[np.float64], colour: Any,
                label: str | None) -> None:
    collections = _load("matplotlib.collections", "plot")
    corners = np.stack([x[:, [0, 1, 1, 0]], y[:, [0, 0, 1, 1]]], axis=-1)
    axes.add_collection(collections.PolyCollection(
        corners, facecolors=colour, edgecolors=colour, linewidths=0.5, label=label,
        rasterized=len(x) > 5000))


def draw(result: Result, axes: Any, columns: Sequence[int], labels: NDArray[Any] | None) -> Any:
    if result.enclosure:
        raise InputError("a volume keeps no boxes to draw; solve() does")
    if len(columns) not in (1, 2):
        raise InputError(f"a picture has one variable or two, not {len(columns)}")
    axes = axes or _load("matplotlib.pyplot", "plot").gca()
    x = _bounded(result.boxes[:, columns[0]])
    lanes = result.rows[:, :1] + [-0.4, 0.4]
    y = _bounded(result.boxes[:, columns[1]]) if len(columns) > 1 else lanes
    # In a projection, the undecided boxes are a shell that would hide the inner ones.
    middle = ["undecided", "inner"][::1 if len(result.variables) > len(columns) else -1]
    for kind in ["pending", *middle, "certified"]:
        own = result.rows[:, 0] == list(_COLOURS).index(kind)
        if not own.any() or (kind == "pending" and result.is_sampling):
            continue
        colour = _COLOURS[kind] if labels is None else _CLUSTER_COLOURS[labels[own] % 8]
        label = kind if labels is None else None
        are_specks = all((np.diff(spans[own]) <= 0.003 * (np.ptp(spans) or 1)).all()
                         for spans in (x, y))
        if result.is_sampling or (are_specks and own.sum() <= 1000):
            axes.scatter(x[own].mean(1), y[own].mean(1), s=14, c=colour, label=label, zorder=3)
        else:
            _draw_boxes(axes, x[own], y[own], colour, label)
    axes.autoscale_view()
    axes.set_xlabel(result.variables[columns[0]])
    if len(columns) > 1:
        axes.set_ylabel(result.variables[columns[1]])
    else:
        axes.set_yticks(range(len(_COLOURS)), list(_COLOURS))
    return axes
