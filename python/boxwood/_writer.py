"""Expressions as Minibex text. Nothing here recurses, so no expression is too deep."""
from __future__ import annotations

import ctypes
from collections import Counter
from typing import Container, Iterable, Iterator, Sequence

from ._library import decode, library
from ._names import name_bound_variables
from .errors import InputError
from .expressions import Binder, Condition, Node

_DEEPEST = 40  # the reader takes 250 nested brackets, which conditions need too
_LONGEST = 1000  # operations written out in one expression of bound variables
_MOST_COMPARISONS = 1 << 22
_NUMBER_BYTES = 48  # BW_NUMBER_BYTES
_RELATIONS = ("=", "<=", "<", ">=", ">")
_QUANTIFIERS = ("forall", "exists")
_TIGHTNESS = {**dict.fromkeys(_QUANTIFIERS, -1), "or": 0, "and": 1, "not": 2,
              **dict.fromkeys(_RELATIONS, 3), "+": 4, "-": 4, "*": 5, "/": 5, "negate": 6, "^": 7}
_ATOM = 8


def _tightness(node: Node) -> int:
    return _TIGHTNESS.get("negate" if node._text.startswith("-") else node._operator, _ATOM)


def _needs_brackets(node: Node, place: int) -> bool:
    """Whether the operand at this place does."""
    outer, inner = _tightness(node), _tightness(node._operands[place])
    if outer == _ATOM or node._operator in _QUANTIFIERS:
        return False
    if node._operator in ("^", "negate", "not"):
        return inner < _ATOM
    if node._operator == "/" and place and inner == _TIGHTNESS["negate"]:
        return True  # a/-b*c draws a warning, since Ibex reads it in another way
    return inner < outer or (inner == outer and place > 0 and not isinstance(node, Condition))


def _layout(node: Node, hidden: Container[str]) -> list[str]:
    """What stands before each operand, and after the last."""
    operator, gaps = node._operator, len(node._operands) - 1
    operator = "ifelse" if operator == "indicator" else operator
    if isinstance(node, Binder):
        return ["", f" {operator} [", ", ", "]"]
    if operator == "interval":
        return ["[", ", ", "]"]
    if operator in hidden and operator in (*_QUANTIFIERS, "atleast", "atmost"):
        raise InputError(f"a model that uses {operator} can have no variable of that name")
    if operator in _QUANTIFIERS:
        return [f"{operator} ", *[", "] * (gaps - 1), ": ", ""]
    if operator in _TIGHTNESS:
        between = operator if operator in ("*", "/", "^") else f" {operator} "
        return [{"negate": "-", "not": "not "}.get(operator, ""), *[between] * gaps, ""]
    if operator in ("row", "vector", "column"):
        return ["(", *["; " if operator == "column" else ", "] * gaps, ")"]
    return [f"\\{operator}(" if operator in hidden else f"{operator}(", *[", "] * gaps, ")"]


def operands_first(roots: Iterable[Node]) -> Iterator[Node]:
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
            signs = _layout(node, hidden)
            parts: list[Node | str] = []
            for place, operand in enumerate(node._operands):
                is_bracketed = id(operand) not in names and _needs_brackets(node, place)
                parts.append(signs[place])
                parts += ["(", operand, ")"] if is_bracketed else [operand]
            stack += [signs[-1], *reversed(parts)]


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


def _find_unbound(roots: Sequence[Node], nodes: Sequence[Node]) -> Container[int]:
    """The nodes with a variable that only a quantifier above them binds."""
    unbound: dict[int, set[Node]] = {}
    for node in nodes if any(node._operator == "bound" for node in nodes) else ():
        found = {node} if node._operator == "bound" else {
            variable for operand in node._operands for variable in unbound.get(id(operand), ())}
        found -= {binder._operands[0] for binder in node._operands if isinstance(binder, Binder)}
        if found:
            unbound[id(node)] = found
    for root in roots:
        for variable in unbound.get(id(root), ()):
            raise InputError(f"'{variable._text}' is used outside the quantifier that binds it")
    return unbound


class Writer:
    """Writes some roots. What they share, or nest deeply, gets a name among the `definitions`.

    Those can hold no bound variable, so an expression with one is written out, or if that would be
    too long becomes one of the `functions`. A function whose name is `hidden` by a variable is
    called with a backslash. `parameters` names the leaves in the body of a function.
    """

    def __init__(self, roots: Sequence[Node], variables: Container[int], prefix: str,
                 exact_doubles: bool = True, hidden: Container[str] = (),
                 parameters: dict[int, str] | None = None) -> None:
        self._prefix, self._exact_doubles, self._hidden = prefix, exact_doubles, hidden
        nodes = list(operands_first(roots))
        uses = self._count_uses(roots, nodes)
        unbound = () if parameters else _find_unbound(roots, nodes)
        self._names = parameters or name_bound_variables(nodes, hidden, prefix)
        self.definitions: list[str] = []
        self.functions: list[str] = []
        depths: dict[int, int] = {}
        lengths: dict[int, int] = {}  # of the expressions with bound variables
        for node in nodes:
            if node._operator == "variable" and id(node) not in variables:
                raise InputError(f"the variable {node._text} belongs to another model")
            if not exact_doubles and node._double and (meant := _spell_as_meant(node._double)):
                self._names[id(node)] = meant
            for side in node._operands if node._operator in (*_RELATIONS, "integer") else ():
                if id(side) in lengths and (lengths[id(side)] > _LONGEST
                                            or depths[id(side)] > _DEEPEST):
                    self._define_function(side)
                    lengths[id(side)] = depths[id(side)] = 0
            depth = max((depths[id(operand)]
                         + (_tightness(node) == _ATOM or _needs_brackets(node, place))
                         for place, operand in enumerate(node._operands)), default=0)
            can_be_named = node._operands and not isinstance(node, (Condition, Binder))
            if id(node) in unbound:
                length = 1 + sum(lengths.get(id(operand), 1) for operand in node._operands)
                lengths[id(node)] = min(length, _LONGEST + 1)
            elif can_be_named and (uses[id(node)] > 1 or depth > _DEEPEST):
                name = f"{prefix}{len(self.definitions) + 1}"
                self.definitions.append(f"{name} = {self.write(node)};")
                self._names[id(node)], depth = name, 0
            depths[id(node)] = depth

    def _define_function(self, node: Node) -> None:
        leaves = [leaf for leaf in operands_first([node])
                  if leaf._operator in ("variable", "bound")]
        parameters = {id(leaf): f"{self._prefix}p{i + 1}" for i, leaf in enumerate(leaves)}
        name = f"{self._prefix}f{len(self.functions) + 1}"
        head = f"function {name}({', '.join(parameters.values())})"
        body = Writer([node], parameters, self._prefix, self._exact_doubles, (), parameters)
        self.functions.append("\n  ".join([head, *body.definitions, f"return {body.write(node)};"])
                              + "\nend")
        self._names[id(node)] = f"{name}({', '.join(map(self.write, leaves))})"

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
