"""Searches, and their run files."""
from __future__ import annotations

import ctypes
import os
import warnings
from dataclasses import dataclass
from typing import Any, Callable, cast

from . import _library
from ._arguments import Names, Option, Path, Source, join_names, list_names, load, make_options
from ._components import Components
from ._library import (BoxCallback, Handle, NoticeCallback, ProgressCallback, call, decode, encode,
                       library)
from ._waiting import run_detached, run_stoppably
from .errors import Interrupted, OutOfMemory, SystemFailure
from .progress import Bar, Progress, Watcher, is_in_notebook, read_progress
from .results import Result

# The library streams its boxes and so sets no limit on them, but here they pile up.
_MOST_BYTES = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 4


class _Collector:
    """Gathers a solver's rows, and stops it while there is still room for the pending ones."""

    def __init__(self, solver: Handle) -> None:
        self._solver = solver
        self._row_size = 8 + 16 * library.bw_model_variable_count(library.bw_solver_model(solver))
        self.rows = bytearray()
        self.is_full = self.has_failed = False

    def accept(self, _context: object, address: int, count: int) -> None:
        try:
            size = count * self._row_size
            for start in range(0, size, 1 << 24):  # string_at takes a C int
                self.rows += ctypes.string_at(address + start, min(size - start, 1 << 24))
        except MemoryError:  # ctypes would print it and go on, with boxes missing
            self.has_failed = True
        if self.has_failed or len(self.rows) > _MOST_BYTES:
            self.is_full = True
            library.bw_solver_stop(self._solver)


class _Reporter:
    """Passes a solver's progress on. If that raises, it stops the solver and keeps the error."""

    def __init__(self, solver: Handle, progress: Watcher) -> None:
        if not (callable(progress) or progress is None or isinstance(progress, bool)):
            raise TypeError(f"progress is a function, True or False, not {type(progress).__name__}")
        self._solver = solver
        self.bar = Bar()
        self.error: BaseException | None = None
        self._watch: Callable[[Progress], object] = self.bar
        if callable(progress):
            self._watch = progress
        self._callback = ProgressCallback(self._report)
        if is_in_notebook() if progress is None else progress:
            library.bw_solver_on_progress(solver, self._callback, None)

    def _report(self, _context: object, summary: Any) -> None:
        try:
            if not self.error:
                self._watch(read_progress(summary.contents))
        except BaseException as error:  # ctypes would print it and go on
            self.error = error
            library.bw_solver_stop(self._solver)


def _run(solver: Handle, boxes: Path | None, keep_boxes: bool, snapshot: Path | None = None,
         overwrite: bool = False, progress: Watcher = False) -> Result:
    reporter = _Reporter(solver, progress)

    def work() -> Result:
        collector = _Collector(solver)
        callback = BoxCallback(collector.accept)
        has_components = bool(library.bw_solver_components(solver))  # it keeps the boxes itself
        if keep_boxes and not has_components:
            library.bw_solver_on_boxes(solver, callback, None)
        notice = NoticeCallback(lambda _, text: warnings.warn(decode(text), RuntimeWarning))
        library.bw_solver_on_notice(solver, notice, None)
        if snapshot is not None:
            call(library.bw_solver_keep_run, solver, encode(snapshot), overwrite)
        if boxes is not None:
            call(library.bw_solver_write_boxes, solver, encode(boxes))
        try:
            call(library.bw_solver_run, solver)
        except SystemFailure:
            if not collector.is_full:
                raise
            collector.has_failed = True  # it was stopped while it read a run file
        if collector.has_failed:
            raise OutOfMemory("the boxes do not fit in memory; pass boxes=FILE, keep_boxes=False")
        if has_components:
            return Components(solver, keep_boxes)
        result = Result(solver, collector.rows if keep_boxes else None)
        if collector.is_full and result.reason == "signal":
            result.reason = "memory-limit"
        return result

    # Closed at once, since a traceback that held the solver would keep its run file locked.
    result, was_interrupted = run_stoppably(work, lambda: library.bw_solver_stop(solver),
                                            solver.close)
    reporter.bar.clear()
    if reporter.error and not isinstance(reporter.error, KeyboardInterrupt):
        raise reporter.error
    if was_interrupted or reporter.error:
        raise Interrupted(result)
    return result


def _listed(names: Names | None) -> list[str] | None:
    return None if names is None else list_names(names)


def _new_solver(model: Handle, options: dict[str, Option]) -> Handle:
    address = call(library.bw_solver_new, model, make_options(options))
    return Handle(address, library.bw_solver_free, needs=model)


def solve(model: Source, *, vars: Names | None = None, format: str | None = None,
          exact_doubles: bool | None = None, objective_as_variable: bool = False,
          snapshot: Path | None = None, overwrite: bool = False, boxes: Path | None = None,
          keep_boxes: bool = True, progress: Watcher = None, **options: Option) -> Result:
    """Covers the solutions with boxes; with an objective, encloses the global optimum.

    The model is a path, a text or a Model. Options are those of the command line, as in
    eps=1e-2, time_limit=5 or no_eliminate=True. Ctrl-C raises Interrupted, with the result so far.
    `exact_doubles` says whether 0.1 is the nearest double or one tenth, in an .nl file or a Model.
    `vars` projects on these variables: the others need only exist, and the result leaves them out.
    `progress` is a function that gets a Progress some times a second, or True for a bar.
    """
    loaded = load(model, format, exact_doubles)
    if objective_as_variable:
        loaded = Handle(call(library.bw_model_objective_as_variable, loaded), library.bw_model_free)
    solver = _new_solver(loaded, {**options, "vars": _listed(vars)})
    return _run(solver, boxes, keep_boxes, snapshot, overwrite, progress)


def sample(model: Source, n: int, *, format: str | None = None, exact_doubles: bool | None = None,
           snapshot: Path | None = None, overwrite: bool = False, boxes: Path | None = None,
           keep_boxes: bool = True, progress: Watcher = None, **options: Option) -> Result:
    """Finds n small boxes, spread over the solutions. The rest is as in `solve`."""
    solver = _new_solver(load(model, format, exact_doubles), {**options, "samples": str(n)})
    return _run(solver, boxes, keep_boxes, snapshot, overwrite, progress)


def components(model: Source, *, vars: Names | None = None, format: str | None = None,
               exact_doubles: bool | None = None, snapshot: Path | None = None,
               overwrite: bool = False, boxes: Path | None = None, keep_boxes: bool = True,
               progress: Watcher = None, **options: Option) -> Components:
    """Finds the parts of the solution set that are proved apart. The rest is as in `solve`.

    In place of a model it takes the run file of a paving, whose boxes it clusters as they are.
    """
    options["vars"] = _listed(vars)
    if isinstance(model, (str, os.PathLike)) and library.bw_is_run_file(encode(model)):
        address = call(library.bw_solver_export_components, encode(model), make_options(options))
        solver = Handle(address, library.bw_solver_free)
    else:
        solver = _new_solver(load(model, format, exact_doubles), {**options, "components": True})
    return cast(Components, _run(solver, boxes, keep_boxes, snapshot, overwrite, progress))


def resume(run: Path, *, boxes: Path | None = None, keep_boxes: bool = True,
           progress: Watcher = None, **options: Option) -> Result:
    """Goes on with a run file. The result has the earlier boxes too."""
    address = call(library.bw_solver_resume, encode(run), make_options(options))
    return _run(Handle(address, library.bw_solver_free), boxes, keep_boxes, progress=progress)


def export(run: Path, *, boxes: Path | None = None, keep_boxes: bool = True) -> Result:
    """Reads a run file's last snapshot."""
    address = call(library.bw_solver_export, encode(run))
    return _run(Handle(address, library.bw_solver_free), boxes, keep_boxes)


def salvage(run: Path, new: Path, *, overwrite: bool = False) -> None:
    """Copies the last whole snapshot of a damaged run file to a new one."""
    call(library.bw_salvage, encode(run), encode(new), overwrite)


def plot(run: Path, output: Path, vars: Names | None = None) -> None:
    """Draws a run file into an .svg file, or into an .html report."""
    call(library.bw_plot, encode(run), encode(output), join_names(vars))


@dataclass(frozen=True)
class Verification:
    """How many boxes were proved again, and how many were not. It is true if none failed."""

    inner: int
    certified: int
    failed: int
    first_failure: str | None

    def __bool__(self) -> bool:
        return not self.failed


def verify(run: Path, *, threads: int | None = None) -> Verification:
    """Proves a run file's inner and certified boxes again, apart from the fast kernel."""
    def work() -> Verification:
        found = _library.Verification()
        call(library.bw_verify, encode(run), make_options({"threads": threads}), found)
        return Verification(found.inner, found.certified, found.failed,
                            decode(found.first_failure) if found.failed else None)

    return run_detached(work)
