"""The least and the greatest values over the solutions."""
from __future__ import annotations

from ._arguments import Names, Option, Path, Source, list_names, load
from .progress import Watcher
from .results import Result
from .solving import _new_solver, _run


def ranges(model: Source, vars: Names | None = None, *, format: str | None = None,
           exact_doubles: bool | None = None, snapshot: Path | None = None,
           overwrite: bool = False, boxes: Path | None = None, keep_boxes: bool = True,
           progress: Watcher = None, **options: Option) -> Result:
    """Encloses the least and the greatest value of each variable, in the result's `ranges`.

    `vars` picks variables, vectors and the abbreviations of a model's text. `gap`, 1e-2 by default,
    is relative to the width of each range. The rest is as in `solve`.
    """
    names = None if vars is None else list_names(vars)
    loaded = load(model, format, exact_doubles, watched=",".join(names or ()))
    solver = _new_solver(loaded, {**options, "ranges": True, "vars": names})
    return _run(solver, boxes, keep_boxes, snapshot, overwrite, progress)
