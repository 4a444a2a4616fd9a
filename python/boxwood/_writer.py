"""Expressions as Minibex text. Nothing here recurses, so no expression is too deep."""
from __future__ import annotations

import ctypes
from collections import Counter
from typing import Container, Iterable, Iterator, Sequence

from ._library import decode, library
from .errors import InputError
from .expressions import Condition, Node

_DEEPEST = 40  # the reader takes 250 nested brackets, which conditions need too
_MOST_COMPARISONS = 1 << 22
_NUMBER_BYTES = 48  # BW_NUMBER_BYTES
_RELATIONS = ("=", "<=", "<", ">=", ">")
_TIGHTNESS = {"or": 0, "and": 1, "not": 2, **dict.fromkeys(_RELATIONS, 3),
              "+": 4, "-": 4, "*": 5, "/": 5, "negate": 6, "^": 7}
_ATOM = 8


def _tightness(node: Node) -> int:
    return _TIGHTNESS.get("negate" if node._text.startswith("-") else node._operator, _ATOM)


def _needs_brackets(node: Node, place: int) -> bool:
    """Whether the operand at this place does."""
    outer, inner = _tightness(node), _tightness(node._operands[place])
    if outer == _ATOM:
        return False
    if node._operator in ("^", "negate", "not"):
        return inner < _ATOM
    if node._operator == "/" and place and inner == _TIGHTNESS["negate"]:
        return True  # a/-b*c draws a warning, since Ibex reads it in another way
    return inner < outer or (inner == outer and place > 0 and not isinstance(node, Condition))


def _layout(node: Node, hidden: Container[str]) -> tuple[str, str, str]:
    """What stands before, between and after the operands."""
    operator = node._operator
    if operator in _TIGHTNESS:
        between = operator if operator in ("*", "/", "^") else f" {operator} "
        return {"negate": "-", "not": "not "}.get(operator, ""), between, ""
    if operator in ("row", "vector", "column"):
        return "(", "; " if operator == "column" else ", ", ")"
    return f"\\{operator}(" if operator in hidden else f"{operator}(", ", ", ")"


def _operands_first(roots: Iterable[Node]) -> Iterator[Node]:
    seen = set()
    stack = [(root, False) for root in roots][::-1]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            stack.extend((operand, False) for operand in reversed(node._operands))


def _pieces(root: Node, names: dict[int, str], hidden: Container[str] = ()) -> Iterator[str]:
    stack: list[Node | str] = [root]
    while stack:
        node = stack.pop()
        if isinstance(node, str):
            yield node
        elif id(node) in names or node._text:
            yield names.get(id(node), node._text)
        else:
            before, between, after = _layout(node, hidden)
            parts: list[Node | str] = [before]
            for place, operand in enumerate(node._operands):
                is_bracketed = id(operand) not in names and _needs_brackets(node, place)
                parts += [between] if place else []
                parts += ["(", operand, ")"] if is_bracketed else [operand]
            stack += [after, *reversed(parts)]


def describe(node: Node) -> str:
    """Its text, cut short if that is long."""
    text = ""
    for piece in _pieces(node, {}):
        if len(text) > 1000:
            return text + " ..."
        text += piece
    return text


def _spell_as_meant(double: float) -> str | None:
    """The short decimal or simple fraction that rounds to it, if any, fit to be an operand."""
    buffer = ctypes.create_string_buffer(_NUMBER_BYTES)
    if not library.bw_number_meant(double, buffer):
        return None
    text = decode(buffer.value)
    return f"({text})" if double < 0 or "/" in text else text


class Writer:
    """Writes some roots. What they share, or nest deeply, gets a name among the `definitions`.

    A function whose name is `hidden` by a variable is called with a backslash.
    """

    def __init__(self, roots: Sequence[Node], variables: set[int], prefix: str,
                 exact_doubles: bool = True, hidden: Container[str] = ()) -> None:
        self._hidden = hidden
        nodes = list(_operands_first(roots))
        uses = self._count_uses(roots, nodes)
        self._names: dict[int, str] = {}
        self.definitions: list[str] = []
        depths: dict[int, int] = {}
        for node in nodes:
            if node._operator == "variable" and id(node) not in variables:
                raise InputError(f"the variable {node._text} belongs to another model")
            if not exact_doubles and node._double and (meant := _spell_as_meant(node._double)):
                self._names[id(node)] = meant
            depth = max((depths[id(operand)]
                         + (_tightness(node) == _ATOM or _needs_brackets(node, place))
                         for place, operand in enumerate(node._operands)), default=0)
            can_be_named = node._operands and not isinstance(node, Condition)
            if can_be_named and (uses[id(node)] > 1 or depth > _DEEPEST):
                name = f"{prefix}{len(self.definitions) + 1}"
                self.definitions.append(f"{name} = {self.write(node)};")
                self._names[id(node)], depth = name, 0
            depths[id(node)] = depth

    @staticmethod
    def _count_uses(roots: Sequence[Node], nodes: list[Node]) -> Counter[int]:
        """A condition cannot be named, so its operands are written again at each of its uses."""
        uses = Counter(map(id, roots))
        comparisons = 0
        for node in reversed(nodes):
            times = uses[id(node)] if isinstance(node, Condition) else 1
            comparisons += times if node._operator in (*_RELATIONS, "integer") else 0
            for operand in node._operands:
                uses[id(operand)] += times
        if comparisons > _MOST_COMPARISONS:
            raise InputError(f"a model may have at most {_MOST_COMPARISONS} comparisons, and a "
                             "condition counts each time that it is used")
        return uses

    def write(self, node: Node) -> str:
        return "".join(_pieces(node, self._names, self._hidden))
