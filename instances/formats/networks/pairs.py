"""Opposite rows as the two directions of one link. Read as two links, a fibre would protect itself.

Among parallel rows, those with one id or the same ports are joined first, then those alike in risk groups, in order
of cost. In a directed graph without reverse costs, opposite rows that both say that they are two-way are the two arcs
of one link.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from viapath.instances.formats.networks.account import NUMBER
from viapath.instances.formats.networks.columns import Columns
from viapath.instances.formats.networks.meanings import names_a_measure
from viapath.instances.model.link import Link, Node
from viapath.instances.names import is_blank, normalize_name

Key: TypeAlias = Callable[[int, bool], Hashable | None]
"""What a row must have in common with its opposite, seen from its source or from its target. None matches nothing."""
Trait: TypeAlias = Callable[[int], Hashable]
"""What a row is likely to have in common with its opposite."""


def unpaired_rows(sources: Sequence[Node], targets: Sequence[Node]) -> tuple[Sequence[int], int]:
    """The positions of the rows that have no opposite, and the number that have one. Self-loops are neither."""
    waiting: dict[tuple[Node, Node], list[int]] = defaultdict(list)
    paired = 0
    for position, (source, target) in enumerate(zip(sources, targets, strict=True)):
        if opposite := waiting.get((target, source)):
            opposite.pop()
            paired += 2
        elif source != target:
            waiting[source, target].append(position)
    return sorted(position for positions in waiting.values() for position in positions), paired


class Mirrors:
    """The `Key`s by which the links of a draft's rows are joined."""

    def __init__(self, columns: Columns, links: Mapping[int, Link]) -> None:
        draft, self._links = columns.draft, links
        self._measures = [title for title in draft.given(NUMBER) if names_a_measure(title)]
        self._others = [
            draft.columns[title] for title in (*draft.free, *draft.given(NUMBER)) if title not in self._measures
        ]
        self._draft = draft
        self._streets = draft.columns.get("osmid")

    def ports(self, position: int) -> frozenset[tuple[Node, str]]:
        """Those of a row's two ends that have a port, each with its port."""
        draft = self._draft
        ends = draft.sources[position], draft.targets[position]
        return (
            frozenset(it for it in zip(ends, draft.ports[position], strict=True) if it[1])
            if draft.ports
            else frozenset()
        )

    def differ_in_ports(self, one: int, other: int) -> bool:
        """Whether two opposite rows have different ports at a node, and are not one link by their id."""
        if not self._draft.ports or self._links[one].id == self._links[other].id:
            return False
        return len(both := self.ports(one) | self.ports(other)) > len(dict(both))

    def in_ports(self, position: int, backwards: bool) -> Hashable | None:
        """Two-way rows match if they have the same port at each node."""
        return ports if len(ports := self.ports(position)) == 2 and not self._links[position].oneway else None

    def any_two(self, position: int, backwards: bool) -> Hashable | None:
        """Any two rows match."""
        return ()

    def of_a_kind(self, position: int, backwards: bool) -> Hashable | None:
        """Any two rows match that are both one-way, or both not."""
        return self._links[position].oneway

    def one_way(self, position: int, backwards: bool) -> Hashable | None:
        """Any two one-way rows match."""
        return () if self._links[position].oneway else None

    def under_one_id(self, position: int, backwards: bool) -> Hashable | None:
        """Two-way rows match if they have one id, and the same numbers each way."""
        link = self._links[position]
        return None if link.oneway else (link.id, self._numbers(link, backwards))

    def in_every_value(self, position: int, backwards: bool) -> Hashable | None:
        """Two-way rows match if they have the same groups, numbers each way, and other words in whatever order.

        So the names of the two ends, or the points of a line, may have changed places. osmnx lists each street both
        ways, with a bearing and a grade that differ, and its `osmid` tells.
        """
        if (link := self._links[position]).oneway:
            return None
        if self._streets and not is_blank(self._streets[position]):
            return _words([self._streets[position]])
        return link.srlg, self._numbers(link, backwards), _words(cells[position] for cells in self._others)

    def _numbers(self, link: Link, backwards: bool) -> Hashable:
        there = link.cost, *map(link.attributes.get, self._measures)
        numbers = {**link.attributes, **link.reverse_attributes}
        back = link.cost if link.reverse_cost is None else link.reverse_cost, *map(numbers.get, self._measures)
        return (back, there) if backwards else (there, back)


def _words(cells: Iterable[object]) -> Hashable:
    return tuple(
        sorted(word for cell in cells if not is_blank(cell) for word in re.findall(r"[\w.]+", normalize_name(cell)))
    )


def paired_up(links: Mapping[int, Link], likeness: Sequence[float], mirrors: Mirrors, key: Key) -> dict[int, Link]:
    """The links by position, with each two opposite ones that have one `key` joined in the place of the first.

    Each direction has the numbers of the row that lists it. `likeness` is a cost of each row.
    """
    bundles: dict[tuple[Node, Node, Hashable], list[int]] = defaultdict(list)
    for position, link in links.items():
        if link.source != link.target and link.reverse_id is None and (common := key(position, False)) is not None:
            bundles[link.source, link.target, common].append(position)
    joined = dict(links)
    for (source, target, _), there in bundles.items():
        if (back := bundles.get((target, source, key(there[0], True)))) and there[0] < back[0]:
            for first, second in map(sorted, _matched(there, back, links, likeness, mirrors)):
                joined[first] = _joined(links[first], joined.pop(second))
    return joined


def _matched(
    there: list[int], back: list[int], links: Mapping[int, Link], likeness: Sequence[float], mirrors: Mirrors
) -> Iterator[tuple[int, int]]:
    """Among parallel rows, those with one id or the same ports belong together; then those alike in groups and cost."""
    if len(there) == len(back) == 1 and not mirrors.differ_in_ports(there[0], back[0]):
        yield there[0], back[0]
        return
    traits: Iterable[Trait] = (
        lambda i: links[i].id,
        lambda i: mirrors.ports(i) or i,
        lambda i: (links[i].oneway, links[i].srlg, likeness[i]),
        lambda i: (links[i].oneway, links[i].srlg),
        lambda i: links[i].oneway,
        lambda _: None,
    )
    free = {*there, *back}
    for trait in traits:
        alike: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, positions in enumerate((there, back)):
            for position in sorted(filter(free.__contains__, positions), key=likeness.__getitem__):
                alike[trait(position)][side].append(position)
        for sides in alike.values():
            for pair in zip(*sides, strict=False):
                if not mirrors.differ_in_ports(*pair):
                    free.difference_update(pair)
                    yield pair


def _joined(first: Link, second: Link) -> Link:
    return Link(
        *first[:4],
        first.srlg | second.srlg if second.srlg else first.srlg,
        reverse_cost=None if second.cost == first.cost else second.cost,
        reverse_id=None if second.id == first.id else second.id,
        attributes=first.attributes,
        reverse_attributes=differences(first.attributes, second.attributes),
    )


def differences(there: Mapping[str, float], back: Mapping[str, float]) -> dict[str, float]:
    """The `reverse_attributes` of a link with these numbers each way."""
    if there is back:
        return {}
    return {name: number for name in (*there, *back) if (number := back.get(name, math.nan)) != there.get(name)}
