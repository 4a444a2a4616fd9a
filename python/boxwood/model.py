"""Models built in Python."""
from __future__ import annotations

import math
import operator
from typing import Any, Iterable, Sequence, Union

import numpy as np

from ._domains import Domain, Shape, between
from ._names import WORDS, spell_name
from ._pickling import Packed, pack, unpack
from ._writer import Writer
from .errors import InputError
from .expressions import (Condition, Expression, Number, Operand, as_condition, as_expression,
                          equals, is_vector, name_of, scalars, spell)

Size = Union[int, Shape, None]


def _restore(state: dict[str, Any], labels: list[str], packed: Packed) -> Model:
    model = Model.__new__(Model)
    roots = unpack(packed)
    vars(model).update(state, _constraints=list(zip(labels, roots)),
                       _objective=state["_objective"] and (state["_objective"], roots[-1]))
    return model


class Model:
    """Variables, constraints and perhaps an objective. str() gives the model in Minibex.

    A variable declared with a `size` is a vector, or with two sizes a matrix. Bounds may be
    arrays, which give each entry its own, and then the size may be left out.
    A float means its binary value; with exact_doubles=False, it means the short decimal or simple
    fraction that rounds to it, such as 0.1 or 1/3.
    """

    def __init__(self, *, exact_doubles: bool = True) -> None:
        self._exact_doubles = exact_doubles
        self._variables: dict[str, Expression] = {}
        self._names: set[str] = set()  # with those of the vectors' entries
        self._heads: list[str] = []  # as in "v[3]"
        self._domains: list[Domain] = []
        self._constraints: list[tuple[str, Condition]] = []
        self._objective: tuple[str, Expression] | None = None

    def real(self, name: str, lower: Operand = -math.inf, upper: Operand = math.inf, *,
             size: Size = None) -> Expression:
        """A new real variable."""
        return self._declare(name, size, between("", lower, upper))

    def periodic(self, name: str, lower: Operand, upper: Operand, *,
                 size: Size = None) -> Expression:
        """A new real variable whose two ends are one point, for `components`: an angle."""
        return self._declare(name, size, between("periodic", lower, upper))

    def normal(self, name: str, mean: Operand, deviation: Operand, lower: Operand = -math.inf,
               upper: Operand = math.inf, *, size: Size = None) -> Expression:
        """A new real variable with a normal law, for `volume`. Bounds are one more constraint."""
        is_free = equals(lower, -math.inf) and equals(upper, math.inf)
        domain = Domain() if is_free else between("", lower, upper)
        law = as_expression(mean), as_expression(deviation)
        return self._declare(name, size, domain._replace(law=law))

    def integer(self, name: str, lower: Operand = -math.inf, upper: Operand = math.inf, *,
                size: Size = None) -> Expression:
        """A new integer variable."""
        return self._declare(name, size, between("integer", lower, upper))

    def choice(self, name: str, values: Iterable[Number | Expression], *,
               size: Size = None) -> Expression:
        """A new variable that takes one of the values."""
        return self._declare(name, size, Domain(values=tuple(map(as_expression, values))))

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

    def _declare(self, name: str, size: Size, domain: Domain) -> Expression:
        sizes = size if isinstance(size, (tuple, list)) else [size]
        wanted = None if size is None else tuple(map(operator.index, sizes))  # type: ignore
        if wanted and min(wanted) < 1 or not all(shape := domain.shape(wanted)):
            raise InputError(f"the vector '{name}' needs at least one entry")
        if len(shape) > 2:
            raise InputError(f"'{name}' may be a vector or a matrix, but not of the shape {shape}")
        domain.spell(shape, True, set())  # so that a fault is raised where it was made
        text = spell_name(name)
        variable = as_expression(
            Expression("variable", text=f"{text}({','.join(str(i + 1) for i in place)})")
            for place in np.ndindex(shape)) if shape else Expression("variable", text=text)
        variable = variable.reshape(shape) if len(shape) > 1 else variable
        names = {name, *map(name_of, scalars(variable))}
        if taken := names & self._names:
            raise InputError(f"there is already a variable named '{min(taken)}'")
        self._names |= names
        self._variables[name] = variable
        self._heads.append(text + "".join(f"[{length}]" for length in shape))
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

    def __reduce__(self) -> tuple[Any, ...]:
        """All at once, so that what constraints share is still shared."""
        aim = [self._objective[1]] if self._objective else []
        state = {**vars(self), "_constraints": None,
                 "_objective": self._objective and self._objective[0]}
        return _restore, (state, [label for label, _ in self._constraints],
                          pack([*(condition for _, condition in self._constraints), *aim]))

    def __str__(self) -> str:
        return self._write(None)

    def _write(self, exact_doubles: bool | None) -> str:
        writer = self._writer([condition for _, condition in self._constraints], exact_doubles)
        keeps_doubles, hidden = self._keeps_doubles(exact_doubles), self._hidden()
        domains = (domain.spell(variable.shape, keeps_doubles, hidden)
                   for variable, domain in zip(self._variables.values(), self._domains))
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
