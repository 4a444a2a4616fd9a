"""Expressions and conditions, made by Python's operators."""
from __future__ import annotations

import itertools
import math
import struct
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable, Iterable, Iterator, NoReturn, Union, ValuesView

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, ModelWarning

Number = Union[int, float, Fraction, Decimal, "np.integer[Any]", "np.floating[Any]"]
Operand = Union["Expression", "Condition", Number, Iterable[Any]]


class Node:
    """An operator or function of Minibex with its operands; or a "constant", a "variable" or
    a "bound" variable with its text; or a "vector" with its entries. A constant made from a
    float keeps that too."""

    __slots__ = ("_operator", "_operands", "_text", "_double")
    __pandas_priority__ = 5000  # pandas then leaves `column * x` to the methods here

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

    def __reduce__(self) -> tuple[Any, ...]:
        from ._pickling import pack, remake, stands_alone, unpack_one
        if stands_alone(self):
            return remake, (type(self), self._operator, self._operands, self._text, self._double)
        return unpack_one, (pack([self]),)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        from ._numpy import apply_ufunc
        return apply_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(self, function: Any, _types: object, arguments: tuple[Any, ...],
                           keywords: dict[str, Any]) -> Any:
        from ._numpy import apply_function
        return apply_function(function, arguments, keywords)

    def __add__(self, other: Operand) -> Expression:
        return apply("+", as_expression(self), other)

    def __radd__(self, other: Operand) -> Expression:
        return apply("+", other, as_expression(self))

    def __sub__(self, other: Operand) -> Expression:
        return apply("-", as_expression(self), other)

    def __rsub__(self, other: Operand) -> Expression:
        return apply("-", other, as_expression(self))

    def __mul__(self, other: Operand) -> Expression:
        return apply("*", as_expression(self), other)

    def __rmul__(self, other: Operand) -> Expression:
        return apply("*", other, as_expression(self))

    def __matmul__(self, other: Operand) -> Expression:
        return _multiply(as_expression(self), as_expression(other))

    def __rmatmul__(self, other: Operand) -> Expression:
        return _multiply(as_expression(other), as_expression(self))

    def sum(self, axis: int | None = None, dtype: None = None, out: None = None) -> Expression:
        """Of all the entries, or along an axis. Of a condition, it counts those that hold."""
        return as_expression(self)._reduce(total_of, axis)


class Condition(Node):
    """A comparison, or several joined by & (and), | (or) and ~ (not).

    In a sum or a product it is 1 where it holds, and 0 elsewhere.
    """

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
    """A real function of the variables, or a vector or a matrix of them, which works entry by
    entry. A matrix is a vector of rows."""

    __slots__ = ()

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
        return _for_entries(Entrywise, self, lambda e: any_of(e == value for value in listed))

    def __len__(self) -> int:
        if not is_vector(self):
            raise TypeError("this expression is not a vector")
        return len(self._operands)

    def __iter__(self) -> Iterator[Expression]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> Expression:
        if not is_vector(self) and index is not None:
            raise TypeError("this expression is not a vector")
        if isinstance(index, (int, np.integer)):  # first, since every loop over entries comes here
            return as_expression(self._operands[index])
        if any(isinstance(part, Node) for part in (index if isinstance(index, tuple) else [index])):
            raise TypeError("to pick an entry by a variable, use boxwood.element")
        if isinstance(index, slice):
            return type(self)("vector", *self._operands[index])
        return from_array(to_array(self)[index])

    @property
    def shape(self) -> tuple[int, ...]:
        if not is_vector(self):
            return ()
        return (len(self), *(self[0].shape if len(self) else ()))

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def T(self) -> Expression:
        return from_array(to_array(self).T)

    def reshape(self, *shape: Any) -> Expression:
        return from_array(to_array(self).reshape(*shape))

    def flatten(self) -> Expression:
        return self.reshape(-1)

    def mean(self, axis: int | None = None) -> Expression:
        return self._reduce(lambda entries: total_of(entries) / len(entries), axis)

    def _reduce(self, combine: Callable[[list[Expression]], Expression],
                axis: int | None) -> Expression:
        if axis is None:
            return combine(scalars(self))
        lines = np.moveaxis(to_array(self), axis, -1)
        results = np.empty(lines.shape[:-1], object)
        for place in np.ndindex(results.shape):
            results[place] = combine(list(lines[place]))
        return from_array(results)


class Array(Expression):
    """A matrix variable, or what is made of one or by reshaping. It broadcasts as NumPy does."""

    __slots__ = ()


def _add_method(name: str) -> None:
    setattr(Expression, name, lambda *operands: getattr(np, name)(*operands))


# On an array of objects, NumPy's functions call the method of their name.
for _name in """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan arcsin arccos arctan
        arctan2 sinh cosh tanh arcsinh arccosh arctanh hypot fabs conjugate deg2rad rad2deg radians
        degrees""".split():
    _add_method(_name)


def to_array(expression: Expression) -> NDArray[Any]:
    entries = scalars(expression)
    if len(entries) != expression.size:
        raise InputError("the rows of this matrix differ in length")
    array = np.empty(len(entries), object)
    for place, entry in enumerate(entries):
        array[place] = entry
    return array.reshape(expression.shape)


def from_array(array: Any) -> Expression:
    if not isinstance(array, np.ndarray) or not array.ndim:
        return as_expression(array)
    return Array("vector", *map(from_array, array))


def broadcast(function: Callable[..., Expression], *arrays: NDArray[Any]) -> Expression:
    try:
        places = np.broadcast(*arrays)
    except ValueError:
        raise InputError("these shapes do not broadcast together: "
                         + ", ".join(str(array.shape) for array in arrays)) from None
    results = as_expression(function(*entries) for entries in places)
    return from_array(to_array(results).reshape(places.shape))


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
    if isinstance(value, Condition):
        return broadcast(_indicator, entries_of(value))
    if isinstance(value, np.ndarray) or hasattr(value, "to_numpy"):  # the latter is of pandas
        return as_expression(np.asarray(value).tolist())
    if isinstance(value, (list, tuple, range, Iterator, ValuesView)):
        return Expression("vector", *map(as_expression, value))
    return Expression("constant", text=spell(value),
                      double=value if isinstance(value, float) else None)


def _indicator(condition: Condition) -> Expression:
    return Expression("indicator", condition, as_expression(1), as_expression(0))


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


def _by_first_axis(operator: str, given: list[Expression]) -> Expression:
    if not any(map(is_vector, given)):
        return Expression(operator, *given)
    return as_expression(_by_first_axis(operator, [e[i] if is_vector(e) else e for e in given])
                         for i in range(_common_length(filter(is_vector, given))))


def apply(operator: str, *operands: Operand) -> Expression:
    """Entry by entry. Without an Array, a vector goes with the rows of a matrix if it fits them,
    which programs rely on. NumPy's rule, by which it goes with the columns, has the other cases."""
    given = [as_expression(operand) for operand in operands]
    if not any(map(is_vector, given)):
        return Expression(operator, *given)
    shapes = [e.shape for e in given if is_vector(e)]
    is_plain = not any(isinstance(e, Array) for e in given)
    fits_rows = all(shape == max(shapes, key=len)[:len(shape)] for shape in shapes)
    fits_numpy = all(len(set(sizes) - {1}) < 2 for sizes in
                     itertools.zip_longest(*(shape[::-1] for shape in shapes), fillvalue=1))
    if is_plain and fits_rows and fits_numpy and len(set(map(len, shapes))) > 1:
        warnings.warn("this vector goes with the rows of the square matrix, unlike in NumPy; write "
                      "v[:, None] for that, or v[None, :] for the columns", ModelWarning, 3)
    if is_plain and (fits_rows or not fits_numpy):
        return _by_first_axis(operator, given)
    return broadcast(lambda *entries: Expression(operator, *entries), *map(to_array, given))


def _for_entries(kind: type[Entrywise], whole: Expression,
                 condition_of: Callable[[Expression], Condition]) -> Condition:
    """Nested as the rows of a matrix are."""
    if not is_vector(whole):
        return condition_of(whole)
    if not len(whole):
        return Entrywise("<=", as_expression(0), as_expression(0))
    return kind("and", *(_for_entries(kind, entry, condition_of) for entry in whole))


def _counted(total: Node) -> list[Node]:
    """The conditions whose sum this is; none if it is anything else."""
    terms, stack = [], [total]
    while stack:
        node = stack.pop()
        if node._operator == "+":
            stack += node._operands
        elif node._operator == "indicator":
            terms.append(node._operands[0])
        elif node._text != "0":
            return []
    return terms[::-1]


def _compare(pair: Expression) -> Condition:
    """A count contracts far better than a sum of steps does, and names its outliers."""
    left, right = pair._operands[0], pair._operands[-1]
    if pair._operator in (">=", ">") and right._text.isdecimal() and len(
            terms := _counted(left)) > 1:
        needed = int(right._text) + (pair._operator == ">")
        return Condition("atleast", as_expression(min(needed, len(terms) + 1)), *terms)
    return Condition(pair._operator, *pair._operands)


def relate(relation: str, *sides: Operand) -> Condition:
    return _for_entries(VectorCondition, apply(relation, *sides), _compare)


def _hold(condition: Condition) -> NDArray[Any]:
    array = np.empty((), object)
    array[()] = condition
    return array


def _join_entries(operator: str, arrays: list[NDArray[Any]]) -> NDArray[Any]:
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        lengths = [array.shape[-1] for array in arrays if array.ndim]
        raise InputError(f"these vectors differ in length: {min(lengths)} and "
                         f"{max(lengths)}") from None
    joined, spread = np.empty(shape, object), [np.broadcast_to(array, shape) for array in arrays]
    for place in np.ndindex(shape):
        joined[place] = Condition(operator, *(array[place] for array in spread))
    return joined


def entries_of(whole: Condition) -> NDArray[Any]:
    """As NumPy would have it: &, | and ~ go entry by entry, and a scalar goes with each entry."""
    arrays: dict[int, NDArray[Any]] = {}
    seen = set()
    stack = [(as_condition(whole), False)]
    while stack:
        part, is_ready = stack.pop()
        operands = [operand for operand in part._operands if isinstance(operand, Condition)]
        if isinstance(part, Entrywise):
            rows = [entries_of(o) if isinstance(o, Entrywise) else _hold(o) for o in operands]
            arrays[id(part)] = np.stack(rows) if rows else np.empty(0, object)
        elif is_ready and any(id(operand) in arrays for operand in operands):
            given = [arrays.get(id(operand), _hold(operand)) for operand in operands]
            arrays[id(part)] = _join_entries(part._operator, given)
        elif part._operator in ("and", "or", "not") and id(part) not in seen:
            seen.add(id(part))
            stack += [(part, True), *((operand, False) for operand in operands)]
    return arrays.get(id(whole), _hold(whole))


def compares_vectors(condition: Condition) -> bool:
    seen, stack = set(), [condition]
    while stack and not (isinstance(stack[-1], VectorCondition) and entries_of(stack[-1]).size > 1):
        part = stack.pop()
        if id(part) not in seen:
            seen.add(id(part))
            stack += [operand for operand in part._operands if isinstance(operand, Condition)]
    return bool(stack)


def total_of(terms: list[Expression]) -> Expression:
    return sum(terms[1:], terms[0]) if terms else as_expression(0)


def _multiply(left: Expression, right: Expression) -> Expression:
    """As in NumPy, where a matrix is a vector of rows."""
    if len(left) and is_vector(left[0]):
        product = as_expression(_multiply(row, right) for row in left)
    else:
        _common_length([left, right])
        product = total_of([a * b for a, b in zip(left, right)])
    is_array = isinstance(left, Array) or isinstance(right, Array)
    return from_array(to_array(product)) if is_array else product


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
