"""A link: a thing that fails as one, and has a cost each way or goes one way only."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple, NoReturn, Self, TypeAlias

from viapath.instances.model.amounts import NO_AMOUNTS, Amounts

Node: TypeAlias = Hashable


class _FiveValues(NamedTuple):
    id: str
    source: Node
    target: Node
    cost: float
    srlg: frozenset[str] = frozenset()


class Link(_FiveValues):
    """A link from `source` to `target`, in the shared-risk link groups `srlg`. It unpacks into those five values.

    Unless it is `oneway`, or its network is directed, it can also be taken backwards. It is one link all the same:
    for protection, for what is avoided and for its risk groups.

    >>> link = Link("uphill", "a", "b", 5, reverse_cost=2, attributes={"delay": 9})
    >>> tuple(link), link.reverse_cost
    (('uphill', 'a', 'b', 5, frozenset()), 2)
    """

    reverse_cost: float | None = None
    """The cost from the target to the source, where it is not `cost`."""
    oneway: bool = False
    reverse_id: str | None = None
    """A second name for the link: the id of the row that listed it backwards."""
    attributes: Mapping[str, float] = NO_AMOUNTS
    """Its other numbers, such as a delay or a capacity."""
    reverse_attributes: Mapping[str, float] = NO_AMOUNTS
    """Those that differ from the target to the source. NaN says that one is not known that way."""

    def __new__(
        cls,
        id: str,
        source: Node,
        target: Node,
        cost: float,
        srlg: frozenset[str] = frozenset(),
        *,
        reverse_cost: float | None = None,
        oneway: bool = False,
        reverse_id: str | None = None,
        attributes: Mapping[str, float] = NO_AMOUNTS,
        reverse_attributes: Mapping[str, float] = NO_AMOUNTS,
    ) -> Self:
        link = tuple.__new__(cls, (id, source, target, cost, srlg))
        # Only what departs from the defaults is stored, so that a plain link takes no more room than a tuple.
        if reverse_cost is not None:
            vars(link)["reverse_cost"] = reverse_cost
        if oneway:
            vars(link)["oneway"] = True
        if reverse_id is not None:
            vars(link)["reverse_id"] = reverse_id
        if attributes is not NO_AMOUNTS and attributes:
            vars(link)["attributes"] = attributes if type(attributes) is Amounts else Amounts(attributes)
        if reverse_attributes is not NO_AMOUNTS and reverse_attributes:
            vars(link)["reverse_attributes"] = Amounts(reverse_attributes)
        return link

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**self._asdict() | vars(self) | changes)

    __replace__ = _replace

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Link cannot be changed. _replace({name}=...) makes a copy.")

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and (not isinstance(other, Link) or vars(self) == vars(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        return f"Link({', '.join(f'{name}={value!r}' for name, value in (self._asdict() | vars(self)).items())})"


def plain_links(rows: Iterable[tuple[str, Node, Node, float, frozenset[str]]]) -> Iterator[Link]:
    """Links that have only their five values. For very many, this is several times as fast as calling `Link`."""
    return map(partial(tuple.__new__, Link), rows)
