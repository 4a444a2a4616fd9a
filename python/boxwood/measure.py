"""The volume of the solution set, or its probability."""
from __future__ import annotations

from ._arguments import Names, Option, Path, Source, load
from .progress import Watcher
from .results import Result
from .solving import _listed, _new_solver, _run


def volume(model: Source, *, vars: Names | None = None, format: str | None = None,
           exact_doubles: bool | None = None, snapshot: Path | None = None,
           overwrite: bool = False, progress: Watcher = None, **options: Option) -> Result:
    """Encloses the volume of the solution set, in the result's `enclosure`.

    If a variable has a law, that is of the probability. `gap`, 1e-2 by default, is relative to the
    upper bound. `estimate` and `standard_error` come from sampling, and are no proof. The rest is
    as in `solve`.
    """
    solver = _new_solver(load(model, format, exact_doubles),
                         {**options, "volume": True, "vars": _listed(vars)})
    return _run(solver, None, True, snapshot, overwrite, progress)
