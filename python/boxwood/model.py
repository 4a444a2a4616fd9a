"""Models built in Python."""
from __future__ import annotations

import math
import operator
import re
from typing import Iterable, Sequence

from ._writer import Writer
from .errors import InputError
from .expressions import (Condition, Expression, Number, Operand, as_condition, as_expression,
                          equals, is_vector, name_of, scalars, spell)

# In double quotes, a name is none of these.
_WORDS = frozenset("""abs acos acosh and asin asinh atan atan2 atanh atanhc atanhccc ceil chi
    constants constraints cos cosh diff element end exp floor for function in integer ln max
    maximize min minimize not oo or pi return sign sin sinc sinh soft sqr sqrt sum tan tanh
    variables""".split())


def _spell_name(name: str) -> str:
    if not re.fullmatch(r'[^"\x00-\x1f\x7f]+', name) or len(name.encode()) > 200:
        raise InputError(f"{name!r} is no name: it needs 1 to 200 bytes, without double quotes or "
                         "control characters")
    is_plain = name.isascii() and name.isidentifier() and name.lower() not in _WORDS
    return name if is_plain else f'"{name}"'


def _spell_constant(value: Operand) -> str:
    expression = as_expression(value)
    writer = Writer([expression], set(), "_") if not is_vector(expression) else None
    if writer is None or writer.definitions:
        raise InputError("a domain is made of single numbers, or of simple expressions of them")
    return writer.write(expression)


def _spell_bound(value: Number | Expression) -> str:
    return ("oo" if equals(value, math.inf) else "-oo" if equals(value, -math.inf)
            else _spell_constant(value))


class Model:
    """Variables, constraints and perhaps an objective. str() gives the model in Minibex.

    A variable declared with a `size` is a vector, whose entries all have the same domain.
    """

    def __init__(self) -> None:
        self._variables: dict[str, Expression] = {}
        self._names: set[str] = set()  # with those of the vectors' entries
        self._heads: list[str] = []  # as in "v[3]"
        self._domains: list[str] = []
        self._constraints: list[tuple[str, Condition]] = []
        self._objective: tuple[str, Expression] | None = None

    def real(self, name: str, lower: Number | Expression = -math.inf,
             upper: Number | Expression = math.inf, *, size: int | None = None) -> Expression:
        """A new real variable."""
        return self._declare(name, size, f"in [{_spell_bound(lower)}, {_spell_bound(upper)}]")

    def integer(self, name: str, lower: Number, upper: Number, *,
                size: int | None = None) -> Expression:
        """A new integer variable."""
        domain = f"integer in [{_spell_bound(lower)}, {_spell_bound(upper)}]"
        return self._declare(name, size, domain)

    def choice(self, name: str, values: Iterable[Number | Expression], *,
               size: int | None = None) -> Expression:
        """A new variable that takes one of the values."""
        return self._declare(name, size, f"in {{{', '.join(map(_spell_constant, values))}}}")

    def add(self, condition: Condition, name: str | None = None, *,
            soft: Number | None = None) -> None:
        """Adds a constraint. `soft` is the cost at which `relax` may drop it."""
        label = "" if soft is None else f"soft({spell(soft)}) "
        label += "" if name is None else f"{_spell_name(name)}: "
        self._constraints.append((label, as_condition(condition)))

    def minimize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._aim("minimize", objective)

    def maximize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._aim("maximize", objective)

    def _aim(self, sense: str, objective: Operand) -> None:
        expression = as_expression(objective)
        if is_vector(expression):
            raise InputError("an objective is one expression, not a vector")
        self._objective = sense, expression

    def _declare(self, name: str, size: int | None, domain: str) -> Expression:
        text = _spell_name(name)
        if size is None:
            variable = Expression("variable", text=text)
        elif operator.index(size) > 0:
            variable = as_expression(Expression("variable", text=f"{text}({i + 1})")
                                     for i in range(size))
        else:
            raise InputError(f"the vector '{name}' needs at least one entry")
        names = {name, *map(name_of, scalars(variable))}
        if taken := names & self._names:
            raise InputError(f"there is already a variable named '{min(taken)}'")
        self._names |= names
        self._variables[name] = variable
        self._heads.append(text if size is None else f"{text}[{size}]")
        self._domains.append(domain)
        return variable

    def _writer(self, roots: Sequence[Expression | Condition], prefix: str = "_") -> Writer:
        while any(name.startswith(prefix) for name in self._variables):
            prefix += "_"
        own = {id(entry) for variable in self._variables.values() for entry in scalars(variable)}
        return Writer(roots, own, prefix)

    def _objective_lines(self) -> list[str]:
        if self._objective is None:
            return []
        sense, objective = self._objective
        writer = self._writer([objective])
        if not writer.definitions:
            return [f"{sense} {writer.write(objective)};"]
        # Before the constraints, only a function can name an expression.
        name = "objective"
        while name in self._variables:
            name += "_"
        return [f"function {name}({', '.join(self._heads)})",
                *(f"  {definition}" for definition in writer.definitions),
                f"  return {writer.write(objective)};", "end",
                f"{sense} {name}({', '.join(map(_spell_name, self._variables))});"]

    def __str__(self) -> str:
        writer = self._writer([condition for _, condition in self._constraints])
        return "\n".join([
            "variables",
            *(f"  {head} {domain};" for head, domain in zip(self._heads, self._domains)),
            *self._objective_lines(),
            "constraints",
            *(f"  {definition}" for definition in writer.definitions),
            *(f"  {label}{writer.write(condition)};" for label, condition in self._constraints),
            "end\n"])

    def __repr__(self) -> str:
        count = sum(len(scalars(variable)) for variable in self._variables.values())
        aim = f", to {self._objective[0]}" if self._objective else ""
        return f"<Model of {count} variables and {len(self._constraints)} constraints{aim}>"
