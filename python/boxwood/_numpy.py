"""NumPy's functions, on expressions and conditions."""
from __future__ import annotations

from typing import Any, Callable

import numpy as np

from . import functions as f
from .expressions import (Condition, Expression, Operand, all_of, any_of, apply, as_condition,
                          as_expression, broadcast, entries_of, relate, scalars, to_array)


def _operator(name: str) -> Callable[..., Expression]:
    return lambda *operands: apply(name, *operands)


def _relation(name: str) -> Callable[..., Condition]:
    return lambda *sides: relate(name, *sides)


# Those that the model language lacks are built from those that it has.
UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: _operator(name) for name in
       "sqrt cbrt exp log2 log10 sin cos tan sinh cosh tanh sign floor ceil hypot".split()},
    **{f"arc{name}": _operator(f"a{name}") for name in "sin cos tan sinh cosh tanh tan2".split()},
    **{name: _operator(ours) for name, ours in {
        "add": "+", "subtract": "-", "multiply": "*", "divide": "/", "true_divide": "/",
        "power": "^", "float_power": "^", "negative": "negate", "absolute": "abs", "fabs": "abs",
        "square": "sqr", "log": "ln", "remainder": "mod", "minimum": "min",
        "maximum": "max"}.items()},
    **{name: _relation(ours) for name, ours in {
        "equal": "=", "less": "<", "less_equal": "<=", "greater": ">",
        "greater_equal": ">="}.items()},
    "not_equal": lambda x, y: ~relate("=", x, y),
    "matmul": lambda x, y: as_expression(x) @ y,
    "positive": as_expression,
    "conjugate": as_expression,
    "reciprocal": lambda x: apply("/", 1, x),
    "floor_divide": lambda x, y: f.floor(apply("/", x, y)),
    "trunc": lambda x: f.sign(x) * f.floor(apply("abs", x)),
    "exp2": lambda x: apply("^", 2, x),
    "expm1": lambda x: f.exp(x) - 1,
    "log1p": lambda x: f.ln(apply("+", 1, x)),
    "logaddexp": lambda x, y: f.ln(f.exp(x) + f.exp(y)),
    "deg2rad": lambda x: f.pi * x / 180,
    "radians": lambda x: f.pi * x / 180,
    "rad2deg": lambda x: 180 / f.pi * x,
    "degrees": lambda x: 180 / f.pi * x,
    "logical_and": lambda *parts: all_of(parts),
    "logical_or": lambda *parts: any_of(parts),
    "logical_not": lambda part: ~as_condition(part),
}


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...],
                keywords: dict[str, Any]) -> Any:
    if ufunc.__name__ not in UFUNCS:
        raise TypeError(f"Boxwood has no function like numpy.{ufunc.__name__}")
    if method == "outer" and not keywords:
        first, second = (as_expression(operand) for operand in inputs)
        return UFUNCS[ufunc.__name__](first.reshape(first.shape + (1,) * second.ndim), second)
    if method != "__call__":
        return _on_entries(getattr(ufunc, method)(*(
            to_array(x) if isinstance(x, Expression) else x for x in inputs), **keywords))
    return NotImplemented if keywords else UFUNCS[ufunc.__name__](*inputs)


def _compare(name: str) -> Callable[[Any, Any], Any]:
    return lambda entries, other: UFUNCS[name](entries, other)


class Entries(np.ndarray):  # type: ignore[type-arg]
    """A NumPy array of expressions, as numpy.concatenate gives. It compares as they do."""

    __eq__, __ne__ = _compare("equal"), _compare("not_equal")
    __le__, __lt__ = _compare("less_equal"), _compare("less")
    __ge__, __gt__ = _compare("greater_equal"), _compare("greater")

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return _on_entries(np.asarray(array)) if array.ndim else array.item()


def _on_entries(result: Any) -> Any:
    holds_objects = isinstance(result, np.ndarray) and result.dtype == object
    return result.view(Entries) if holds_objects else result


def _where(condition: Any, then: Operand, otherwise: Operand) -> Expression:
    def choose(test: Any, a: Expression, b: Expression) -> Expression:
        return f.ifelse(test, a, b) if isinstance(test, Condition) else a if test else b

    tests = entries_of(condition) if isinstance(condition, Condition) else np.asarray(condition)
    return broadcast(choose, tests, *(to_array(as_expression(x)) for x in (then, otherwise)))


def _norm(x: Operand, ord: Any = None, axis: int | None = None) -> Expression:
    whole = as_expression(x)
    if axis is None:
        return f.norm(scalars(whole)) if ord is None else f.norm(whole, ord)
    return whole._reduce(lambda entries: _norm(entries, ord), axis)


def _clip(x: Operand, a_min: Operand | None, a_max: Operand | None) -> Expression:
    raised = as_expression(x) if a_min is None else f.max(x, a_min)
    return raised if a_max is None else f.min(raised, a_max)


def _extreme(choose: Callable[[Operand], Expression]) -> Callable[..., Expression]:
    return lambda x, axis=None: as_expression(x)._reduce(choose, axis)


# The others work as they are, on an array of the entries.
_FUNCTIONS: dict[object, Callable[..., Any]] = {
    np.where: _where, np.clip: _clip, np.linalg.norm: _norm, np.linalg.det: f.det,
    np.all: lambda condition: all_of(entries_of(condition).flat),
    np.any: lambda condition: any_of(entries_of(condition).flat),
    np.count_nonzero: lambda condition, axis=None: as_condition(condition).sum(axis),
    np.max: _extreme(f.max), np.amax: _extreme(f.max),
    np.min: _extreme(f.min), np.amin: _extreme(f.min),
    np.sinc: lambda x: f.sinc(f.pi * x),
}


def apply_function(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    if function in _FUNCTIONS:
        return _FUNCTIONS[function](*arguments, **keywords)
    return _on_entries(function.__wrapped__(*(
        to_array(x) if isinstance(x, Expression) else x for x in arguments), **keywords))
