"""Expressions and conditions, made by Python's operators."""
from __future__ import annotations

import math
import struct
from decimal import Decimal
from fractions import Fraction
from typing import Any, Iterable, Iterator, NoReturn, Union, ValuesView

import numpy as np

from .errors import InputError

Number = Union[int, float, Fraction, Decimal, "np.integer[Any]", "np.floating[Any]"]
Operand = Union["Expression", Number, Iterable[Any]]


class Node:
    """An operator or function of Minibex with its operands; or a "constant", a "variable" or
    a "bound" variable with its text; or a "vector" with its entries. A constant made from a
    float keeps that too."""

    __slots__ = ("_operator", "_operands", "_text", "_double")
    __array_ufunc__ = None  # NumPy then leaves `array * x` to the methods here

    def __init__(self, operator: str, *operands: Node, text: str = "",
                 double: float | None = None) -> None:
        self._operator, self._operands, self._text, self._double = operator, operands, text, double

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression or a condition has no truth value. For a <= x <= b, write "
            "(a <= x) & (x <= b) or x.between(a, b); for and, or, not, write & | ~; "
            "for if, min and max, use boxwood.ifelse, boxwood.min and boxwood.max")

    def __repr__(self) -> str:
        from ._writer import describe
        return describe(self)


class Condition(Node):
    """A comparison, or several joined by & (and), | (or) and ~ (not)."""

    __slots__ = ()

    def __and__(self, other: Condition) -> Condition:
        return all_of([self, other])

    def __or__(self, other: Condition) -> Condition:
        return any_of([self, other])

    def __invert__(self) -> Condition:
        return Condition("not", self)

    def implies(self, other: Condition) -> Condition:
        return ~self | other


class Entrywise(Condition):
    """A condition on a vector, which holds where it does for every entry. A count takes those
    apart."""

    __slots__ = ()


class VectorCondition(Entrywise):
    """A comparison of vectors."""

    __slots__ = ()


class Binder(Node):
    """An operand of a quantifier: a "bound" variable, and the two ends of its domain."""

    __slots__ = ()


class Expression(Node):
    """A real function of the variables, or a vector of them, which works entry by entry."""

    __slots__ = ()

    def __add__(self, other: Operand) -> Expression:
        return apply("+", self, other)

    def __radd__(self, other: Operand) -> Expression:
        return apply("+", other, self)

    def __sub__(self, other: Operand) -> Expression:
        return apply("-", self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return apply("-", other, self)

    def __mul__(self, other: Operand) -> Expression:
        return apply("*", self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return apply("*", other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return apply("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return apply("/", other, self)

    def __pow__(self, other: Operand) -> Expression:
        return apply("^", self, other)

    def __rpow__(self, other: Operand) -> Expression:
        return apply("^", other, self)

    def __mod__(self, other: Operand) -> Expression:
        return apply("mod", self, other)

    def __rmod__(self, other: Operand) -> Expression:
        return apply("mod", other, self)

    def __round__(self, places: int | None = None) -> Expression:
        """As boxwood.round: a half goes away from zero."""
        return apply("round", self) if places is None else apply("round", self, places)

    def __matmul__(self, other: Operand) -> Expression:
        return _multiply(self, as_expression(other))

    def __rmatmul__(self, other: Operand) -> Expression:
        return _multiply(as_expression(other), self)

    def __neg__(self) -> Expression:
        return apply("negate", self)

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return apply("abs", self)

    def __eq__(self, other: Operand) -> Condition:  # type: ignore[override]
        return relate("=", self, other)

    def __ne__(self, other: Operand) -> Condition:  # type: ignore[override]
        return ~relate("=", self, other)

    def __le__(self, other: Operand) -> Condition:
        return relate("<=", self, other)

    def __lt__(self, other: Operand) -> Condition:
        return relate("<", self, other)

    def __ge__(self, other: Operand) -> Condition:
        return relate(">=", self, other)

    def __gt__(self, other: Operand) -> Condition:
        return relate(">", self, other)

    def __hash__(self) -> int:
        return id(self)

    def __and__(self, other: object) -> NoReturn:
        raise TypeError("& and | join comparisons, which need brackets: (x <= 1) | (y >= 2)")

    __rand__ = __or__ = __ror__ = __and__

    def __float__(self) -> NoReturn:
        raise TypeError("an expression is not a float: use boxwood.sin, not math.sin, and so on")

    def between(self, lower: Operand, upper: Operand) -> Condition:
        """Holds from the lower end to the upper; an infinite one sets no bound."""
        above = [] if equals(lower, -math.inf) else [self >= lower]
        below = [] if equals(upper, math.inf) else [self <= upper]
        return all_of(above + below or [self <= self])  # even so, it must be defined

    def one_of(self, values: Iterable[Operand]) -> Condition:
        """Holds where it, or each entry of a vector, equals one of the values."""
        listed = list(values)
        return _for_entries(Entrywise, [any_of(entry == value for value in listed)
                                        for entry in scalars(self)])

    def __len__(self) -> int:
        if not is_vector(self):
            raise TypeError("this expression is not a vector")
        return len(self._operands)

    def __iter__(self) -> Iterator[Expression]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: int | slice) -> Expression:
        if not is_vector(self):
            raise TypeError("this expression is not a vector")
        if isinstance(index, Expression):
            raise TypeError("to pick an entry by a variable, use boxwood.element")
        return as_expression(self._operands[index])


def equals(value: object, number: float) -> bool:
    """For a value that may be an array or an expression, whose == gives no truth value."""
    return isinstance(value, (float, Decimal, np.floating)) and bool(value == number)


def spell(number: object) -> str:
    """Minibex for exactly this number."""
    if isinstance(number, (int, np.integer)):
        return str(int(number))
    if not isinstance(number, (float, Fraction, Decimal, np.floating)):
        raise TypeError(f"expected a number or an expression, not {type(number).__name__}")
    try:
        exact = Fraction(*number.as_integer_ratio())
    except (ValueError, OverflowError):
        raise InputError(f"{number} is not a real number") from None
    if isinstance(number, Decimal):
        return str(number)
    if not isinstance(number, float):
        return f"({exact})" if exact.denominator > 1 else str(exact)
    short = repr(float(number))
    if Fraction(short) == exact:
        return short.removesuffix(".0")
    return f"{'-' * (exact < 0)}#{struct.pack('>d', abs(number)).hex()} /*{short}*/"


def as_expression(value: object) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, np.ndarray):
        return as_expression(value.tolist())
    if isinstance(value, (list, tuple, range, Iterator, ValuesView)):
        return Expression("vector", *map(as_expression, value))
    return Expression("constant", text=spell(value),
                      double=value if isinstance(value, float) else None)


def as_condition(value: object) -> Condition:
    if not isinstance(value, Condition):
        hint = "; all_of joins several" if isinstance(value, (list, tuple, Iterator)) else ""
        raise TypeError(f"expected a comparison of expressions, not {type(value).__name__}{hint}")
    return value


def is_vector(expression: Expression) -> bool:
    return expression._operator == "vector"


def scalars(expression: Expression) -> list[Expression]:
    if not is_vector(expression):
        return [expression]
    return [scalar for entry in expression for scalar in scalars(entry)]


def name_of(variable: Expression) -> str:
    """As results have it."""
    if variable._operator != "variable":
        raise TypeError(f"expected a variable, not {variable}")
    return variable._text.replace('"', "")


def _common_length(vectors: Iterable[Expression]) -> int:
    lengths = sorted({len(vector) for vector in vectors})
    if len(lengths) > 1:
        raise InputError(f"these vectors differ in length: {lengths[0]} and {lengths[-1]}")
    return lengths[0]


def apply(operator: str, *operands: Operand) -> Expression:
    given = [as_expression(operand) for operand in operands]
    if not any(map(is_vector, given)):
        return Expression(operator, *given)
    return as_expression(apply(operator, *(e[i] if is_vector(e) else e for e in given))
                         for i in range(_common_length(filter(is_vector, given))))


def _for_entries(kind: type[Entrywise], parts: list[Condition]) -> Condition:
    if not parts:
        return Entrywise("<=", as_expression(0), as_expression(0))
    return kind("and", *parts) if len(parts) > 1 else parts[0]


def relate(relation: str, *sides: Operand) -> Condition:
    parts = [Condition(relation, *entry._operands) for entry in scalars(apply(relation, *sides))]
    return _for_entries(VectorCondition, parts)


def compares_vectors(condition: Condition) -> bool:
    seen, stack = set(), [condition]
    while stack and not isinstance(stack[-1], VectorCondition):
        part = stack.pop()
        if id(part) not in seen:
            seen.add(id(part))
            stack += [operand for operand in part._operands if isinstance(operand, Condition)]
    return bool(stack)


def _multiply(left: Expression, right: Expression) -> Expression:
    """As in NumPy, where a matrix is a vector of rows."""
    if len(left) and is_vector(left[0]):
        return as_expression(_multiply(row, right) for row in left)
    _common_length([left, right])
    terms = [a * b for a, b in zip(left, right)]
    return sum(terms[1:], terms[0]) if terms else as_expression(0)


def _join(operator: str, conditions: Iterable[Condition], relation_if_empty: str) -> Condition:
    parts = [as_condition(condition) for condition in conditions]
    if not parts:
        return Condition(relation_if_empty, as_expression(0), as_expression(0))
    return Condition(operator, *parts) if len(parts) > 1 else parts[0]


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Holds where every one of the conditions does."""
    return _join("and", conditions, "<=")


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Holds where at least one of the conditions does."""
    return _join("or", conditions, "<")
