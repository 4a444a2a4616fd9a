"""The functions of the model language. They take vectors entry by entry."""
from __future__ import annotations

import math
from typing import Callable, Iterable

from .errors import InputError
from .expressions import (Condition, Expression, Number, Operand, apply, as_condition,
                          as_expression, compares_vectors, equals, is_vector, relate, scalars,
                          total_of)

pi = Expression("constant", text="pi")


def _unary(name: str) -> Callable[[Operand], Expression]:
    def function(x: Operand) -> Expression:
        return apply(name, x)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"The model language's {name}, of an expression or of each entry."
    return function


sqr = _unary("sqr")
sqrt = _unary("sqrt")
cbrt = _unary("cbrt")
sign = _unary("sign")
floor = _unary("floor")
ceil = _unary("ceil")
exp = _unary("exp")
ln = _unary("ln")
log2 = _unary("log2")
log10 = _unary("log10")
erf = _unary("erf")
erfc = _unary("erfc")
sin = _unary("sin")
cos = _unary("cos")
tan = _unary("tan")
cot = _unary("cot")
asin = _unary("asin")
acos = _unary("acos")
atan = _unary("atan")
sinh = _unary("sinh")
cosh = _unary("cosh")
tanh = _unary("tanh")
asinh = _unary("asinh")
acosh = _unary("acosh")
atanh = _unary("atanh")
sinc = _unary("sinc")
atanhc = _unary("atanhc")
atanhccc = _unary("atanhccc")
log = ln


def constant(value: Number | Iterable[Number]) -> Expression:
    """The number as an expression, so that arithmetic on it is exact: constant(1) / 3."""
    return as_expression(value)


def interval(lower: Operand, upper: Operand) -> Expression:
    """One unknown constant between these bounds. A proved solution is one for all its values."""
    return apply("interval", lower, upper)


def vector(entries: Iterable[Operand]) -> Expression:
    """One expression of these entries."""
    return as_expression(list(entries))


def atan2(y: Operand, x: Operand) -> Expression:
    """The angle of the point (x, y)."""
    return apply("atan2", y, x)


def chi(test: Operand, at_most_zero: Operand, otherwise: Operand) -> Expression:
    """The second argument where the first is at most 0, and the third elsewhere."""
    return apply("chi", test, at_most_zero, otherwise)


def ifelse(condition: Condition, then: Operand, otherwise: Operand) -> Expression:
    """`then` where the condition holds, and `otherwise` elsewhere. Only that one must exist."""
    test, pairs = as_condition(condition), apply("ifelse", then, otherwise)
    if is_vector(pairs) and compares_vectors(test):
        raise InputError("a condition on vectors is true or false as a whole; choose entry by "
                         "entry, in a loop")

    def choose(pair: Expression) -> Expression:
        if is_vector(pair):
            return vector(map(choose, pair))
        return Expression("ifelse", test, *pair._operands)

    return choose(pairs)


def normcdf(x: Operand, mean: Operand = 0, deviation: Operand = 1) -> Expression:
    """The distribution function of the normal law."""
    return apply("normcdf", x, mean, deviation)


def mod(x: Operand, y: Operand) -> Expression:
    """x % y, which has the sign of y."""
    return apply("mod", x, y)


def round(x: Operand, places: int | None = None) -> Expression:
    """The nearest integer, or number of that many decimal places. A half goes away from zero."""
    return as_expression(x).__round__(places)


def hypot(first: Operand, second: Operand, *more: Operand) -> Expression:
    """The square root of the sum of their squares."""
    return apply("hypot", first, second, *more)


def norm(entries: Operand, order: Number = 2) -> Expression:
    """The Euclidean norm of a vector, or that of another order from 1 to math.inf."""
    whole = as_expression(entries)
    if is_vector(whole) and (not len(whole) or any(map(is_vector, whole))):
        raise InputError("norm needs a vector of at least one entry, and no matrix")
    if len(scalars(whole)) == 1:
        return abs(scalars(whole)[0])
    degree = Expression("constant", text="oo") if equals(order, math.inf) else constant(order)
    return Expression("norm", Expression("row", *whole), degree)


def det(rows: Operand) -> Expression:
    """The determinant of a square matrix."""
    matrix = as_expression(rows)
    if not is_vector(matrix) or not len(matrix) or any(
            not is_vector(row) or len(row) != len(matrix) or any(map(is_vector, row))
            for row in matrix):
        raise InputError("det needs a square matrix")
    return Expression("det", Expression("column", *(Expression("row", *row) for row in matrix)))


def _extreme(name: str, operands: tuple[Operand, ...]) -> Expression:
    entries = scalars(as_expression(operands[0])) if len(operands) == 1 else operands
    if not len(entries):
        raise InputError(f"{name} needs at least one value")
    return apply(name, *entries) if len(entries) > 1 else as_expression(entries[0])


def min(*operands: Operand) -> Expression:
    """The least of several arguments, or of the entries of one."""
    return _extreme("min", operands)


def max(*operands: Operand) -> Expression:
    """The greatest of several arguments, or of the entries of one."""
    return _extreme("max", operands)


def sum(terms: Iterable[Operand] | Condition) -> Expression:
    """As Python's sum, but always an expression, and with no rounding among the numbers."""
    terms = as_expression(terms) if isinstance(terms, Condition) else terms
    return total_of([as_expression(term) for term in terms])


def prod(factors: Iterable[Operand]) -> Expression:
    """As math.prod, but always an expression, and with no rounding among the numbers."""
    total, *rest = [as_expression(factor) for factor in factors] or [constant(1)]
    for factor in rest:
        total *= factor
    return total


def element(index: Operand, entries: Iterable[Operand]) -> Expression:
    """The entry at this index, counted from 1 as in the model language."""
    listed = scalars(vector(entries))
    if not listed:
        raise InputError("element needs at least one entry")
    return apply("element", index, Expression("row", *listed))


def cross(a: Operand, b: Operand) -> Expression:
    """The cross product of two vectors of three entries."""
    u, v = as_expression(a), as_expression(b)
    if len(u) != 3 or len(v) != 3:
        raise InputError("cross needs two vectors of three entries")
    return vector(u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3))


def diff(expression: Operand, variable: Expression) -> Expression:
    """The derivative; for a vector of variables, the gradient."""
    return apply("diff", expression, variable)


def is_integer(expression: Operand) -> Condition:
    """Holds where the value is a whole number."""
    return relate("integer", expression)
