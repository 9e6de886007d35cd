"""Stand-ins for nodes that cannot go to another process: their class may be unknown there, or a copy may be unequal."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from viapath.instances import Network
from viapath.instances.model.link import Node
from viapath.instances.model.question import Question

T = TypeVar("T")


@dataclass(frozen=True)
class StandIn:
    """It is printed as its node is."""

    number: int
    text: str

    def __repr__(self) -> str:
        return self.text


class StandIns:
    """Copies a network and its requests with stand-ins for the nodes that are not of Python's own types."""

    def __init__(self, network: Network) -> None:
        self._original = network
        self._kinds = set(_own_kinds(network.nodes))
        self._numbers: dict[Node, int] = {}
        self._nodes: list[Node] = []
        self.network = self._put_in(network)

    def request(self, request: Question) -> Question:
        """The request as it can be sent."""
        return request.renamed(self._sent, lambda link: self._sent_ends(*link) if isinstance(link, tuple) else link)

    def _sent_ends(self, one: Node, other: Node) -> tuple[Node, Node]:
        return self._sent(one), self._sent(other)

    def _sent(self, name: Node) -> Node:
        """A request may name a node by something equal of another type, or name no node."""
        position = self._original.node_index.get(name)
        own = name if position is None else self._original.nodes[position]
        self._kinds.update(_own_kinds([own]))
        return self._put_in(own)

    def _put_in(self, value: T) -> T:
        return _replaced(value, self._kinds, self._stand_in) if self._kinds else value

    def taken_out(self, value: T) -> T:
        """The value with the caller's own nodes."""
        return _replaced(value, {StandIn}, lambda stand_in: self._nodes[stand_in.number]) if self._kinds else value

    def _stand_in(self, node: Node) -> StandIn:
        if (number := self._numbers.setdefault(node, len(self._nodes))) == len(self._nodes):
            self._nodes.append(node)
        return StandIn(number, str(node))


def _own_kinds(nodes: Iterable[Node]) -> Iterator[type]:
    for node in nodes:
        if type(node) in (tuple, frozenset) and isinstance(node, Iterable):
            yield from _own_kinds(node)
        elif type(node) not in (str, int, float, bytes, bool, type(None)):
            yield type(node)


def _replaced(value: T, kinds: set[type], replacement: Callable[[Any], object]) -> T:
    """A deep copy, in which each object of these kinds is replaced. pickle knows the way into any container."""
    replacements: list[object] = []

    class Out(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if type(part) not in kinds:
                return None
            replacements.append(replacement(part))
            return len(replacements) - 1

    class In(pickle.Unpickler):
        def persistent_load(self, position: int) -> object:
            return replacements[position]

    Out(stream := io.BytesIO()).dump(value)
    copy: T = In(io.BytesIO(stream.getvalue())).load()
    return copy
