"""The ranges that a run found."""
from __future__ import annotations

from dataclasses import dataclass

from ._library import Handle, decode, library

Bounds = tuple[float, float]


@dataclass(frozen=True)
class Range:
    """Enclosures of a least and a greatest value, each with a box that holds a solution near it.

    `is_closed` says of each end whether it reached the gap. With `may_be_undefined`, all the ranges
    of the run are over the solutions at which this expression has a value.
    """

    lower: Bounds
    upper: Bounds
    is_closed: tuple[bool, bool]
    lower_solution: dict[str, Bounds] | None
    upper_solution: dict[str, Bounds] | None
    may_be_undefined: bool

    @property
    def hull(self) -> Bounds:
        """Holds the value at every solution."""
        return self.lower[0], self.upper[1]


def read_ranges(solver: Handle, variables: tuple[str, ...]) -> dict[str, Range]:
    found: dict[str, Range] = {}
    while pointer := library.bw_solver_range(solver, len(found)):
        c = pointer.contents
        lowest, highest = (
            {name: (row[1 + 2 * v], row[2 + 2 * v]) for v, name in enumerate(variables)}
            if row else None for row in c.solutions)
        found[decode(c.name)] = Range((c.lower[0], c.lower[1]), (c.upper[0], c.upper[1]),
                                      (c.is_closed[0], c.is_closed[1]), lowest, highest,
                                      c.may_be_undefined)
    return found
