"""What a search found."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, Iterable, NoReturn, Sequence

import numpy as np
from numpy.typing import NDArray

from . import expressions
from ._arguments import Names, join_names, list_names, make_options, parse, variable_names
from ._ends import Range, read_ranges
from ._library import BoxCluster, Handle, call, decode, library
from ._views import draw, make_frame
from .errors import Error, InputError
from .expressions import Expression, is_vector

KINDS = ("inner", "certified", "undecided", "pending")
Array = NDArray[np.float64]
Box = tuple[tuple[float, float], ...]


def describe_interval(lower: float, upper: float) -> str:
    """In ten digits, rounded outward, so that it still encloses."""
    down, up = (Context(10, rounding).create_decimal_from_float(float(bound))
                for bound, rounding in ((lower, ROUND_FLOOR), (upper, ROUND_CEILING)))
    return f"[{down:g}, {up:g}]".replace("Infinity", "inf")


def _some(parts: Sequence[str]) -> str:
    return ", ".join([*parts[:12], *["..."] * (len(parts) > 12)])


def describe_box(names: Iterable[str], box: Iterable[Iterable[float]]) -> str:
    return _some([f"{name} in {describe_interval(*bounds)}" for name, bounds in zip(names, box)])


def _columns(places: dict[str, int], name: str) -> list[int]:
    """Of a variable, or of a vector's entries."""
    columns = [places[name]] if name in places else [
        place for entry, place in places.items() if entry.startswith(f"{name}(")]
    if not columns:
        raise KeyError(f"there is no variable '{name}'")
    return columns


def _read_box(row: ctypes._Pointer[ctypes.c_double], variables: int) -> Box | None:
    return tuple((row[1 + 2 * v], row[2 + 2 * v]) for v in range(variables)) if row else None


def _read_workers(solver: Handle) -> tuple[dict[str, float], ...]:
    names: list[str] = []
    while statistic := library.bw_statistic_at(len(names)):
        names.append(decode(statistic.contents.name))
    return tuple({name: library.bw_solver_statistic(solver, worker, index)
                  for index, name in enumerate(names)}
                 for worker in range(library.bw_solver_worker_count(solver)))


@dataclass(frozen=True)
class Cluster:
    """Undecided boxes that touch, with a guess at what kept them so."""

    hull: tuple[tuple[float, float], ...]
    boxes: int
    is_wide: bool
    cause: str
    constraint: str | None
    explanation: str
    advice: str


def _read_cluster(cluster: BoxCluster, variables: int) -> Cluster:
    bounds = cluster.hull[1:1 + 2 * variables]
    # The library names options as the command line does.
    advice = decode(library.bw_obstacle_advice(cluster.cause)).replace("--", "")
    return Cluster(tuple(zip(bounds[::2], bounds[1::2])), cluster.boxes, cluster.is_wide,
                   decode(library.bw_obstacle_name(cluster.cause)),
                   decode(cluster.constraint) if cluster.constraint else None,
                   decode(library.bw_obstacle_text(cluster.cause)), advice)


def _describe_cluster(names: Iterable[str], cluster: Cluster) -> list[str]:
    title = "undecided" if cluster.boxes == 1 else f"a cluster of {cluster.boxes} undecided boxes"
    lines = [f"{title}: {describe_box(names, cluster.hull)}"]
    if cluster.cause not in ("boundary", "unknown"):
        place = f", in {cluster.constraint}" if cluster.constraint else ""
        lines += [f"  Likely cause{place}: {cluster.explanation}.", f"  {cluster.advice}"]
    return lines


@dataclass(frozen=True)
class Outliers:
    """The terms of a count that are proved to fail at every solution, or to `hold` there.

    `terms` are counted as in the model language: from 1, or by the count's counter.
    """

    constraint: str
    terms: tuple[int, ...]
    all_terms: int
    hold: bool

    @property
    def indices(self) -> NDArray[np.intp]:
        """The terms less 1, to index the data with."""
        return np.array(self.terms, np.intp) - 1


def _read_outliers(solver: Handle) -> tuple[Outliers, ...]:
    counts: list[Outliers] = []
    while pointer := library.bw_solver_outliers(solver, len(counts)):
        found = pointer.contents
        counts.append(Outliers(decode(found.constraint), tuple(found.terms[:found.count]),
                               found.all_terms, found.hold))
    return tuple(counts)


def _describe_outliers(found: Outliers) -> str:
    return (f"{found.constraint}: {len(found.terms)} of {found.all_terms} terms "
            f"{'hold' if found.hold else 'fail'} at every solution: "
            f"{_some([str(term) for term in found.terms])}")


class Result:
    """The summary and boxes of a run. An array of boxes has the shape (boxes, variables, 2)."""

    def __init__(self, solver: Handle, rows: bytearray | None) -> None:
        summary = library.bw_solver_summary(solver).contents
        model = library.bw_solver_model(solver)
        self.status: str = decode(library.bw_status_name(summary.status))
        self.reason: str | None = (
            decode(library.bw_reason_name(summary.reason)) if summary.reason else None)
        self.variables: tuple[str, ...] = variable_names(model)
        self.counts: dict[str, int] = dict(zip(KINDS, summary.boxes))
        self.volume: dict[str, float] = dict(zip(KINDS, summary.volume))
        self.optimum: tuple[float, float] | None = (
            (summary.optimum[0], summary.optimum[1]) if summary.sense else None)
        self.ranges: dict[str, Range] = read_ranges(solver, self.variables)
        self.enclosure: tuple[float, float] | None = (
            (summary.enclosure[0], summary.enclosure[1]) if summary.is_volume else None)
        self.is_probability: bool = summary.is_probability
        has_estimate = summary.is_volume and np.isfinite(summary.estimate)
        self.estimate: float | None = summary.estimate if has_estimate else None
        self.standard_error: float | None = summary.standard_error if has_estimate else None
        self.is_unbounded: bool = summary.is_unbounded
        self.is_sampling: bool = summary.samples > 0
        self.spread: float | None = summary.spread if self.is_sampling else None
        self.reach: float | None = summary.reach if self.is_sampling else None
        self.nodes: int = summary.nodes
        self.seconds: float = summary.seconds
        self.eps: float = summary.eps
        self.tolerance: float = summary.tolerance
        diagnosis = call(library.bw_solver_diagnose, solver).contents
        self.dependent: tuple[str, ...] = tuple(
            decode(diagnosis.dependent[i]) for i in range(diagnosis.dependent_count))
        self.blocking: tuple[str, ...] = tuple(
            decode(diagnosis.blocking[i]) for i in range(diagnosis.blocking_count))
        self.miss: float | None = diagnosis.miss if np.isfinite(diagnosis.miss) else None
        self.solution: Box | None = _read_box(diagnosis.solution, len(self.variables))
        self.hull: Box | None = _read_box(summary.hull, len(self.variables))
        self.volume_bounds: tuple[float, float] | None = (
            None if np.isnan(summary.volume_bounds[0])
            else (summary.volume_bounds[0], summary.volume_bounds[1]))
        self.widest_pending: float | None = summary.widest_pending if self.hull else None
        overview = call(library.bw_solver_overview, solver).contents
        columns = 1 + 2 * len(self.variables)
        self._proved: Array = np.array(overview.proved[:overview.proved_count * columns],
                                       np.float64).reshape(-1, columns)
        self.clusters: tuple[Cluster, ...] = tuple(
            _read_cluster(overview.clusters[i], len(self.variables))
            for i in range(overview.cluster_count))
        self.outliers: tuple[Outliers, ...] = _read_outliers(solver)
        self._labels: NDArray[np.uint32] | None = None  # of Components
        self.threads: int = summary.threads
        self.isa: str = decode(summary.isa)
        self.workers: tuple[dict[str, float], ...] = _read_workers(solver)
        self.serial_share: float = library.bw_solver_serial_share(solver)
        # Text, not a handle, so that a result can be pickled.
        self._model_text = decode(library.bw_model_text(model))
        self._rows = None if rows is None else np.frombuffer(rows, np.float64).reshape(
            -1, 1 + 2 * len(self.variables))

    @property
    def rows(self) -> Array:
        """As in a .npy file of boxes: the kind's number, then each lower and upper bound."""
        if self._rows is None:
            raise InputError("this result has no boxes, because keep_boxes was False")
        return self._rows

    @property
    def boxes(self) -> Array:
        """All boxes, in the order found."""
        return self.rows[:, 1:].reshape(-1, len(self.variables), 2)

    @property
    def kinds(self) -> NDArray[np.str_]:
        """The kind of each box, by name."""
        return np.array(KINDS).take(self.rows[:, 0].astype(np.intp))

    @property
    def centres(self) -> Array:
        """A row for each box, rounded; not finite where the box is unbounded."""
        with np.errstate(invalid="ignore"):
            return self.boxes[..., 0] / 2 + self.boxes[..., 1] / 2

    @property
    def proved(self) -> Array:
        """The first roots, sorted, or a few other proved boxes; also without keep_boxes."""
        return self._proved[:, 1:].reshape(-1, len(self.variables), 2)

    def _of_kind(self, kind: str) -> Array:
        boxes: Array = self.boxes[self.rows[:, 0] == KINDS.index(kind)]
        return boxes

    @property
    def inner(self) -> Array:
        """The boxes in which every point is a solution."""
        return self._of_kind("inner")

    @property
    def certified(self) -> Array:
        """The boxes that are proved to hold a solution."""
        return self._of_kind("certified")

    @property
    def undecided(self) -> Array:
        """The boxes that may hold solutions, and that a split would not decide."""
        return self._of_kind("undecided")

    @property
    def pending(self) -> Array:
        """The boxes that were not yet explored."""
        return self._of_kind("pending")

    def __getitem__(self, variables: Names) -> Array:
        """Each box's bounds on one variable, with the shape (boxes, 2); or on several."""
        columns = self._columns(variables)
        if isinstance(variables, expressions.Array):
            return self.boxes[:, columns].reshape(-1, *variables.shape, 2)
        is_one = variables in self.variables if isinstance(variables, str) else (
            isinstance(variables, Expression) and not is_vector(variables))
        return self.boxes[:, columns[0]] if is_one else self.boxes[:, columns]

    def _columns(self, variables: Names) -> list[int]:
        places = {name: i for i, name in enumerate(self.variables)}
        return [column for name in list_names(variables) for column in _columns(places, name)]

    def to_pandas(self) -> Any:
        """A frame with a row for each box: its kind, its centre, and its bounds as x_lo and x_hi.

        The result of `ranges` has a row for each range.
        """
        return make_frame(self, self._labels)

    def plot(self, vars: Names | None = None, ax: Any = None) -> Any:
        """Draws two variables on Matplotlib's current axes, or on `ax`, and returns those."""
        columns = range(len(self.variables))[:2] if vars is None else self._columns(vars)
        return draw(self, ax, columns, self._labels)

    def __iter__(self) -> NoReturn:
        raise TypeError("a result is not a sequence: loop over its boxes, or its inner ones")

    def svg(self, vars: Names | None = None) -> str:
        """A picture of two variables; by default, the first two."""
        rows = np.ascontiguousarray(self.rows)
        whole = parse(self._model_text)
        model: Handle | int = whole
        if variable_names(whole) != self.variables:  # a projection keeps the whole model's text
            options = make_options({"vars": self.variables, "threads": 1})
            solver = Handle(call(library.bw_solver_new, whole, options), library.bw_solver_free,
                            needs=whole)
            model = library.bw_solver_model(solver)
        address = call(library.bw_plot_boxes, model, rows.ctypes.data, len(rows), self.is_sampling,
                       join_names(vars))
        try:
            return decode(ctypes.string_at(address))
        finally:
            library.bw_plot_free(address)

    def _repr_svg_(self) -> str | None:
        """With nothing to draw, a notebook shows the text."""
        try:
            is_paving = not self.ranges and not self.enclosure
            return self.svg() if len(self.rows) and is_paving else None
        except Error:
            return None

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self.counts.items() if count)
        status = f"{self.status}{f' ({self.reason})' if self.reason else ''}"
        if self.enclosure and self.status != "infeasible":
            return f"{status}: {self._describe_volume(*self.enclosure)}"
        lines = [f"{status}: {counts or 'proved to have no solution'}"]
        if self.tolerance:
            lines.append(f"each equation need only hold within {self.tolerance:g}")
        if self.volume_bounds and self.counts["pending"]:
            lines.append(f"volume in {describe_interval(*self.volume_bounds)}")
        if self.solution:
            lines.append(f"a proved solution: {describe_box(self.variables, self.solution)}")
        elif self.dependent:
            enough = max(10 * (self.miss or 0), 1e-6)
            lines.append(f"dependent equations: {_some(self.dependent)}; "
                         f"try tolerance={enough:.1g}")
        elif self.blocking:
            lines.append(f"the closest point misses by {self.miss:.3g}: {_some(self.blocking)}")
        if self.optimum and counts:
            lines.append(f"optimum in {describe_interval(*self.optimum)}")
        lines += [_describe_outliers(found) for found in self.outliers if found.terms]
        return "\n  ".join(lines + (self._describe_ranges() if self.ranges and counts
                                    else self._describe_boxes()))

    def _describe_volume(self, lower: float, upper: float) -> str:
        lines = [f"{'probability' if self.is_probability else 'volume'} in "
                 f"{describe_interval(lower, upper)}"]
        if self.tolerance:
            lines.append(f"each equation need only hold within {self.tolerance:g}")
        if upper == 0:
            lines.append("the solutions have no volume; sample() gives points of them")
        elif self.estimate:
            lines.append(f"an estimate, which is no proof: {self.estimate:.6g}, "
                         f"with a standard error of {self.standard_error:.2g}")
        return "\n  ".join(lines)

    def _describe_ranges(self) -> list[str]:
        return [f"{name}: least in {describe_interval(*found.lower)}, "
                f"greatest in {describe_interval(*found.upper)}"
                + ("" if all(found.is_closed) else " (short of the gap)")
                + (" (only solutions where it is defined count)" if found.may_be_undefined else "")
                for name, found in self.ranges.items()]

    def _describe_boxes(self) -> list[str]:
        most = 10
        has_few = self._rows is not None and len(self._rows) <= most
        rows = self._proved
        if has_few and (self.optimum or self.is_sampling):
            rows = self.rows[self.rows[:, 0] != 2] if self.clusters else self.rows
        lines = [f"{KINDS[int(row[0])]}: {describe_box(self.variables, row[1:].reshape(-1, 2))}"
                 for row in rows[:most]]
        if len(rows) > most:
            lines.append("...")
        for cluster in self.clusters[:most]:
            lines += _describe_cluster(self.variables, cluster)
        return lines + ["..."] * (len(self.clusters) > most)
