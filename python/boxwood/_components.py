"""The parts of a solution set that are proved apart."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Handle, library
from .errors import InputError
from .results import KINDS, Result, describe_box

Box = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Component:
    """A cluster of boxes. `solution` is a small box that is proved to hold one, if there is any."""

    hull: Box
    solution: Box | None
    boxes: dict[str, int]

    @property
    def proved(self) -> bool:
        """Whether it is proved to hold a solution."""
        return self.solution is not None


def _read_box(row: Any, variables: int) -> Box:
    bounds = row[1:1 + 2 * variables]
    return tuple(zip(bounds[::2], bounds[1::2]))


def _copy(pointer: Any, *shape: int) -> NDArray[Any]:
    if not pointer:
        return np.empty(shape, pointer._type_)
    return np.ctypeslib.as_array(pointer, shape).copy()


class Components(Result):
    """A paving in `count` clusters. The solution set has `at_least` so many components."""

    def __init__(self, solver: Handle, keep_boxes: bool) -> None:
        super().__init__(solver, None)
        found, size = library.bw_solver_components(solver).contents, len(self.variables)
        self.count: int = found.count
        self.at_least: int = found.at_least
        self.components: tuple[Component, ...] = tuple(
            Component(_read_box(cluster.hull, size),
                      _read_box(cluster.solution, size) if cluster.solution else None,
                      dict(zip(KINDS, cluster.boxes)))
            for cluster in found.clusters[:found.count])
        if keep_boxes:
            self._rows = _copy(found.rows, found.row_count, 1 + 2 * size)
            self._labels = _copy(found.cluster_of, found.row_count)

    @property
    def labels(self) -> NDArray[np.uint32]:
        """For each box, the index of its cluster in `components`."""
        if self._labels is None:
            raise InputError("this result has no boxes, because keep_boxes was False")
        return self._labels

    def _describe_boxes(self) -> list[str]:
        most = 10
        lines = [f"components: at least {self.at_least}; clusters: {self.count}"]
        lines += [f"{index}: {describe_box(self.variables, cluster.hull)}"
                  f"{'' if cluster.proved else '; no solution proved'}"
                  for index, cluster in enumerate(self.components[:most])]
        return lines + ["..."] * (self.count > most)
