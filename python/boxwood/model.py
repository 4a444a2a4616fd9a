"""Models built in Python."""
from __future__ import annotations

import math
import operator
from typing import Iterable, NamedTuple, Sequence

from ._names import WORDS, spell_name
from ._writer import Writer
from .errors import InputError
from .expressions import (Condition, Expression, Number, Operand, as_condition, as_expression,
                          equals, is_vector, name_of, scalars, spell)


def _spell_constant(value: Expression, exact_doubles: bool, hidden: set[str]) -> str:
    writer = Writer([value], set(), "_", exact_doubles, hidden) if not is_vector(value) else None
    if writer is None or writer.definitions:
        raise InputError("a domain is made of single numbers, or of simple expressions of them")
    return writer.write(value)


def _as_bound(value: Number | Expression) -> Expression:
    if equals(value, math.inf) or equals(value, -math.inf):
        return Expression("constant", text="oo" if equals(value, math.inf) else "-oo")
    return as_expression(value)


class _Domain(NamedTuple):
    opening: str
    values: list[Expression]
    closing: str
    rest: _Domain | None = None  # the bounds that follow a law

    def spell(self, exact_doubles: bool, hidden: set[str]) -> str:
        values = ", ".join(_spell_constant(value, exact_doubles, hidden) for value in self.values)
        rest = f" {self.rest.spell(exact_doubles, hidden)}" if self.rest else ""
        return f"{self.opening}{values}{self.closing}{rest}"


class Model:
    """Variables, constraints and perhaps an objective. str() gives the model in Minibex.

    A variable declared with a `size` is a vector, whose entries all have the same domain.
    A float means its binary value; with exact_doubles=False, it means the short decimal or simple
    fraction that rounds to it, such as 0.1 or 1/3.
    """

    def __init__(self, *, exact_doubles: bool = True) -> None:
        self._exact_doubles = exact_doubles
        self._variables: dict[str, Expression] = {}
        self._names: set[str] = set()  # with those of the vectors' entries
        self._heads: list[str] = []  # as in "v[3]"
        self._domains: list[_Domain] = []
        self._constraints: list[tuple[str, Condition]] = []
        self._objective: tuple[str, Expression] | None = None

    def real(self, name: str, lower: Number | Expression = -math.inf,
             upper: Number | Expression = math.inf, *, size: int | None = None) -> Expression:
        """A new real variable."""
        return self._declare(name, size, _Domain("in [", [_as_bound(lower), _as_bound(upper)], "]"))

    def periodic(self, name: str, lower: Number | Expression, upper: Number | Expression, *,
                 size: int | None = None) -> Expression:
        """A new real variable whose two ends are one point, for `components`: an angle."""
        domain = _Domain("periodic in [", [_as_bound(lower), _as_bound(upper)], "]")
        return self._declare(name, size, domain)

    def normal(self, name: str, mean: Number | Expression, deviation: Number | Expression,
               lower: Number | Expression = -math.inf, upper: Number | Expression = math.inf, *,
               size: int | None = None) -> Expression:
        """A new real variable with a normal law, for `volume`. Bounds are one more constraint."""
        is_free = equals(lower, -math.inf) and equals(upper, math.inf)
        bounds = None if is_free else _Domain("in [", [_as_bound(lower), _as_bound(upper)], "]")
        law = [as_expression(mean), as_expression(deviation)]
        return self._declare(name, size, _Domain("normal(", law, ")", bounds))

    def integer(self, name: str, lower: Number = -math.inf, upper: Number = math.inf, *,
                size: int | None = None) -> Expression:
        """A new integer variable."""
        domain = _Domain("integer in [", [_as_bound(lower), _as_bound(upper)], "]")
        return self._declare(name, size, domain)

    def choice(self, name: str, values: Iterable[Number | Expression], *,
               size: int | None = None) -> Expression:
        """A new variable that takes one of the values."""
        return self._declare(name, size, _Domain("in {", list(map(as_expression, values)), "}"))

    def add(self, condition: Condition, name: str | None = None, *,
            soft: Number | None = None) -> None:
        """Adds a constraint. `soft` is the cost at which `relax` may drop it."""
        label = "" if soft is None else f"soft({spell(soft)}) "
        label += "" if name is None else f"{spell_name(name)}: "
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

    def _declare(self, name: str, size: int | None, domain: _Domain) -> Expression:
        domain.spell(True, set())  # so that a fault is raised where it was made
        text = spell_name(name)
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

    def _keeps_doubles(self, exact_doubles: bool | None) -> bool:
        return self._exact_doubles if exact_doubles is None else exact_doubles

    def _hidden(self) -> set[str]:
        """The names that would hide a function, if there were one."""
        return self._variables.keys() - WORDS

    def _writer(self, roots: Sequence[Expression | Condition], exact_doubles: bool | None,
                prefix: str = "_") -> Writer:
        while any(name.startswith(prefix) for name in self._variables):
            prefix += "_"
        own = {id(entry) for variable in self._variables.values() for entry in scalars(variable)}
        return Writer(roots, own, prefix, self._keeps_doubles(exact_doubles), self._hidden())

    def _objective_lines(self, exact_doubles: bool | None) -> list[str]:
        if self._objective is None:
            return []
        sense, objective = self._objective
        writer = self._writer([objective], exact_doubles)
        if not writer.definitions:
            return [f"{sense} {writer.write(objective)};"]
        # Before the constraints, only a function can name an expression.
        name = "objective"
        while name in self._variables:
            name += "_"
        return [f"function {name}({', '.join(self._heads)})",
                *(f"  {definition}" for definition in writer.definitions),
                f"  return {writer.write(objective)};", "end",
                f"{sense} {name}({', '.join(map(spell_name, self._variables))});"]

    def __str__(self) -> str:
        return self._write(None)

    def _write(self, exact_doubles: bool | None) -> str:
        writer = self._writer([condition for _, condition in self._constraints], exact_doubles)
        keeps_doubles, hidden = self._keeps_doubles(exact_doubles), self._hidden()
        domains = (domain.spell(keeps_doubles, hidden) for domain in self._domains)
        return "\n".join([
            "variables",
            *(f"  {head} {domain};" for head, domain in zip(self._heads, domains)),
            *writer.functions,
            *self._objective_lines(exact_doubles),
            "constraints",
            *(f"  {definition}" for definition in writer.definitions),
            *(f"  {label}{writer.write(condition)};" for label, condition in self._constraints),
            "end\n"])

    def __repr__(self) -> str:
        count = sum(len(scalars(variable)) for variable in self._variables.values())
        aim = f", to {self._objective[0]}" if self._objective else ""
        return f"<Model of {count} variables and {len(self._constraints)} constraints{aim}>"
