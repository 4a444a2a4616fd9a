"""Names, as Minibex spells them."""
from __future__ import annotations

import re
from typing import Container, Sequence

from .errors import InputError
from .expressions import Binder, Node

# In double quotes, a name is none of these. Other functions give way to a name, even in quotes.
WORDS = frozenset("""abs acos acosh and asin asinh atan atan2 atanh atanhc atanhccc ceil chi
    constants constraints cos cosh diff element end exp floor for function in integer ln max
    maximize min minimize not oo or pi return sign sin sinc sinh soft sqr sqrt sum tan tanh
    variables""".split())


def spell_name(name: str) -> str:
    if not re.fullmatch(r'[^"\x00-\x1f\x7f]+', name) or len(name.encode()) > 200:
        raise InputError(f"{name!r} is no name: it needs 1 to 200 bytes, without double quotes or "
                         "control characters")
    is_plain = name.isascii() and name.isidentifier() and name.lower() not in WORDS
    return name if is_plain else f'"{name}"'


def name_bound_variables(nodes: Sequence[Node], hidden: Container[str],
                         prefix: str) -> dict[int, str]:
    """For nodes that follow their operands. A name is changed where Minibex would refuse it, or
    where it would hide something: a variable, an abbreviation, a function or another bound one."""
    operators = {node._operator for node in nodes}
    names: dict[int, str] = {}
    inside: dict[int, set[str]] = {}  # the names that are bound within a node
    for node in nodes if "bound" in operators else ():
        taken = {name for operand in node._operands for name in inside.get(id(operand), ())}
        for binder in node._operands:
            if isinstance(binder, Binder):
                variable = binder._operands[0]
                name = f"b{variable._text}" if variable._text.startswith(prefix) else variable._text
                while name in taken or name in hidden or name in operators or name in WORDS:
                    name += "_"
                taken.add(name)
                names[id(variable)] = spell_name(name)
        if taken:
            inside[id(node)] = taken
    return names
