"""For all, there exists, and counts of conditions."""
from __future__ import annotations

import operator
from typing import Any, Callable, Iterable, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .expressions import (Binder, Condition, Expression, Node, as_condition, as_expression,
                          entries_of, is_vector)

Domain = Union[range, Sequence[Any], NDArray[Any]]
Terms = Union[Condition, Iterable[Condition]]


def _is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, (list, tuple, range))


def _bind(name: str, domain: Domain, binders: list[Binder]) -> Expression:
    """A variable for the domain, or a vector of them for several."""
    if isinstance(domain, range):
        if domain.step != 1 or not domain:
            raise InputError(f"the range of '{name}' needs a step of 1, and at least one integer")
        ends = as_expression([domain[0], domain[-1]])
    elif _is_sequence(domain) and len(domain) and all(map(_is_sequence, domain)):
        return as_expression(_bind(f"{name}_{i + 1}", entry, binders)
                             for i, entry in enumerate(domain))
    else:
        ends = as_expression(domain if _is_sequence(domain) else [])
        if len(ends) != 2 or any(map(is_vector, ends)):
            raise InputError(f"the domain of '{name}' is a pair (lower, upper), a range of "
                             "integers, or a list of those")
    variable = Expression("bound", text=name)
    binders.append(Binder("integer in" if isinstance(domain, range) else "in", variable, *ends))
    return variable


def _quantify(kind: str, body: Callable[..., Condition], domains: dict[str, Domain]) -> Condition:
    if isinstance(body, Node) or not domains:
        raise TypeError(f"{kind} takes a function and a domain for each of its parameters, as in "
                        f"{kind}(lambda t: x >= t, t=(0, 1))")
    binders: list[Binder] = []
    variables = {name: _bind(name, domain, binders) for name, domain in domains.items()}
    return Condition(kind, *binders, as_condition(body(**variables)))


def forall(body: Callable[..., Condition], /, **domains: Domain) -> Condition:
    """Holds where the body does for all values of its parameters: forall(lambda t: ..., t=(0, 1)).

    A domain is a pair of bounds, or a range of integers. A list of domains makes a vector.
    """
    return _quantify("forall", body, domains)


def exists(body: Callable[..., Condition], /, **domains: Domain) -> Condition:
    """Holds where the body does for some values of its parameters. Domains are as in `forall`."""
    return _quantify("exists", body, domains)


def _count(kind: str, number: int, given: tuple[Terms, ...]) -> Condition:
    needed = operator.index(number)
    if len(given) == 1 and isinstance(given[0], Condition):
        terms = list(entries_of(given[0]).flat)
    else:
        listed = given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given
        terms = [as_condition(term) for term in listed]
    if not terms:
        holds = needed <= 0 if kind == "atleast" else needed >= 0
        return Condition("<=" if holds else "<", as_expression(0), as_expression(0))
    return Condition(kind, as_expression(needed), *terms)


def atleast(number: int, *terms: Terms) -> Condition:
    """Holds where at least so many of the terms do.

    They are several arguments, one iterable, or the entries of one condition on vectors.
    """
    return _count("atleast", number, terms)


def atmost(number: int, *terms: Terms) -> Condition:
    """Holds where all but so many of the terms are false. Terms are as in `atleast`."""
    return _count("atmost", number, terms)
