"""The domains of variables, as Minibex spells them."""
from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple

import numpy as np

from ._writer import Writer
from .errors import InputError
from .expressions import Expression, Operand, as_expression, equals, is_vector, to_array

Shape = tuple[int, ...]


def as_bound(value: Any) -> Expression:
    if isinstance(value, (np.ndarray, list, tuple)) or hasattr(value, "to_numpy"):
        listed = value if isinstance(value, (list, tuple)) else np.asarray(value).tolist()
        return as_expression(map(as_bound, listed)) if np.iterable(listed) else as_bound(listed)
    if equals(value, math.inf) or equals(value, -math.inf):
        return Expression("constant", text="oo" if equals(value, math.inf) else "-oo")
    return as_expression(value)


def _nest(texts: Any) -> str:
    """A column, or a column of rows."""
    if not np.ndim(texts):
        return str(texts)
    if np.size(texts) == 1:
        return str(texts.flat[0])
    rows = (row if isinstance(row, str) else f"({', '.join(row)})" for row in texts)
    return f"({'; '.join(rows)})"


class Domain(NamedTuple):
    """Bounds and a law may be arrays, which give each entry of the variable its own."""

    keyword: str = ""
    bounds: tuple[Expression, ...] = ()
    law: tuple[Expression, ...] = ()
    values: tuple[Expression, ...] | None = None

    def shape(self, size: Shape | None) -> Shape:
        shapes = [part.shape for part in (*self.bounds, *self.law)]
        try:
            shape = np.broadcast_shapes(*shapes, size or ())
        except ValueError:
            shape = None
        if shape is None or size not in (None, shape):
            given = [str(own) for own in [*shapes, size] if own]
            raise InputError(f"the shapes of a variable and its domain differ: {', '.join(given)}")
        return shape

    def spell(self, shape: Shape, exact_doubles: bool, hidden: set[str]) -> str:
        def constant(value: Expression) -> str:
            is_single = not is_vector(value)
            writer = Writer([value], set(), "_", exact_doubles, hidden) if is_single else None
            if writer is None or writer.definitions:
                raise InputError("a domain is made of single numbers, or of simple expressions of "
                                 "them")
            return writer.write(value)

        def entries(spell: Callable[..., str], *parts: Expression) -> str:
            if not any(map(is_vector, parts)):
                return spell(*parts)
            arrays = (np.broadcast_to(to_array(part), shape) for part in parts)
            return _nest(np.frompyfunc(spell, len(parts), 1)(*arrays))

        words = [self.keyword]
        if self.law:
            words.append(f"normal({', '.join(entries(constant, part) for part in self.law)})")
        if self.bounds:
            words += ["in", entries(lambda a, b: f"[{constant(a)}, {constant(b)}]", *self.bounds)]
        if self.values is not None:
            words.append(f"in {{{', '.join(map(constant, self.values))}}}")
        return " ".join(filter(None, words))


def between(keyword: str, lower: Operand, upper: Operand) -> Domain:
    return Domain(keyword, (as_bound(lower), as_bound(upper)))
