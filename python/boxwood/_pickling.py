"""Graphs as flat lists, so that pickle and deepcopy need no recursion however deep they are."""
from __future__ import annotations

from typing import Sequence, Union

from ._writer import operands_first
from .expressions import Node

# A node itself; or its class, its operator and the places of its operands.
Record = Union[Node, tuple[type[Node], str, list[int]]]
Packed = tuple[list[Record], list[int]]


def stands_alone(node: Node) -> bool:
    """A variable, or an interval constant, is the same unknown only if it is the same object. So
    it is left to pickle, which keeps that among all that is saved together."""
    return not node._operands or node._operator == "interval"


def pack(roots: Sequence[Node]) -> Packed:
    nodes = list(operands_first(roots))
    places = {id(node): place for place, node in enumerate(nodes)}
    records: list[Record] = [
        node if stands_alone(node)
        else (type(node), node._operator, [places[id(operand)] for operand in node._operands])
        for node in nodes]
    return records, [places[id(root)] for root in roots]


def unpack(packed: Packed) -> list[Node]:
    records, roots = packed
    nodes: list[Node] = []
    for record in records:
        nodes.append(record if isinstance(record, Node)
                     else record[0](record[1], *(nodes[place] for place in record[2])))
    return [nodes[place] for place in roots]


def unpack_one(packed: Packed) -> Node:
    return unpack(packed)[0]


def remake(kind: type[Node], operator: str, operands: tuple[Node, ...], text: str,
           double: float | None) -> Node:
    return kind(operator, *operands, text=text, double=double)
