"""Which ways each row goes, and which opposite rows are the two directions of one link."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import Enum
from functools import cached_property

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.networks.columns import Columns
from viapath.instances.formats.networks.draft import Way
from viapath.instances.formats.networks.pairs import Key, Mirrors, paired_up, unpaired_rows
from viapath.instances.formats.networks.stated_ways import Ways
from viapath.instances.model.link import Link
from viapath.instances.wording import counted


class _Rows(Enum):
    """What the rows are: whether opposite ones can be one link, and whether one that does not say goes one way only."""

    DIRECTIONS = True, True
    MARKED = True, False
    ARCS = False, True
    LINKS = False, False


class Directions:
    """How a draft's rows are to be read, with the notes that this calls for."""

    def __init__(
        self, columns: Columns, stated: Sequence[Ways], signed: Sequence[str], directed: bool, paired: bool | None
    ) -> None:
        """`signed` are the costs that have a reverse. `directed` and `paired` are the user's wishes."""
        self._columns, self._draft, self._stated, self._signed = columns, (draft := columns.draft), stated, signed
        self._asked, as_arcs = paired is not None, bool(directed) and not paired
        said = _agreed(list(draft.ways), *stated, *(_signed_ways(columns, cost) for cost in signed))
        self._has_ports = draft.paired is not False and any(map(all, draft.ports))
        self._says_nothing = draft.directed is None and not any(said)
        self._pairs, are_arcs = self._kind_of_rows(said, as_arcs, paired).value
        unsaid = Way.FORWARD if are_arcs or draft.directed else Way.BOTH
        self.ways = [way or unsaid for way in said]
        if as_arcs and not signed:
            self._keep_one_arc_each()
        self._turns_or_drops = Way.BACKWARD in self.ways or Way.NEITHER in self.ways
        self.is_directed = as_arcs or self._has_only_arcs()
        self._pairs &= not self.is_directed
        self._says_both = bool(stated or signed) and draft.paired is not False
        """Whether the rows say themselves that they go both ways."""
        self._note_oddities(as_arcs)

    def _kind_of_rows(self, said: Ways, as_arcs: bool, paired: bool | None) -> _Rows:
        """The tables under "Direction" in docs/reference/formats.md. The first rule that fits decides."""
        draft = self._draft
        rules = [
            (paired, _Rows.DIRECTIONS),
            (as_arcs, _Rows.ARCS),
            (paired is not None or draft.paired is False, _Rows.LINKS),
            (self._stated, _Rows.MARKED),  # a column such as oneway
            (draft.paired, _Rows.DIRECTIONS),  # a format whose links come in pairs
            (draft.directed, _Rows.ARCS),
            (draft.directed is False or any(said), _Rows.LINKS),  # also a reverse cost, or arrowheads
            (self._has_ports, _Rows.LINKS),  # cables, each seen from one side or from both
        ]
        return next((kind for fits, kind in rules if fits), None) or self._by_opposite_rows()

    @cached_property
    def _unpaired(self) -> tuple[Sequence[int], int]:
        """The rows that have no opposite, and the number that have one."""
        draft = self._draft
        return unpaired_rows(draft.sources, draft.targets) if draft.ends_may_repeat else (range(len(draft.ids)), 0)

    def _by_opposite_rows(self) -> _Rows:
        """For a file that does not say: all rows must have an opposite, or at most half."""
        draft = self._draft
        lone, paired = self._unpaired
        if lone and paired > len(lone):
            raise draft.error(
                draft.lines[lone[0]],
                f"{paired} of the {paired + len(lone)} rows are also listed the other way round, but "
                f"{draft.described(lone[0])} is not. --paired reads opposite rows as the two directions of one link, "
                "and the rest as one-way. --no-paired reads each row as a two-way link, and --directed as an arc.",
            )
        return _Rows.DIRECTIONS if paired and not lone else _Rows.LINKS

    def _keep_one_arc_each(self) -> None:
        draft = self._draft
        if Way.BOTH in self.ways or (draft.directed is False and not draft.paired):
            draft.notes.append("The file has links that go both ways. Each was read as one arc, from its first node.")
        self.ways = [Way.FORWARD if way is Way.BOTH else way for way in self.ways]

    def _has_only_arcs(self) -> bool:
        draft = self._draft
        if not draft.ids or draft.directed is False or Way.BOTH in self.ways:
            return bool(draft.directed) and not draft.ids
        return not (self._pairs and (self._turns_or_drops or self._unpaired[1]))

    def _note_oddities(self, as_arcs: bool) -> None:
        draft, columns, ways = self._draft, self._columns, self.ways
        if Way.NEITHER in ways:
            closed = (name for name, way in zip(draft.ids, ways, strict=True) if way is Way.NEITHER)
            draft.notes.append(f"Links that go neither way were left out: {listed(closed)}.")
        for cost in self._signed if draft.separator else ():
            title = columns.reverse_of[cost]
            if 0 < sum(way is Way.BOTH and columns.is_blank(title, i) for i, way in enumerate(ways)) < len(ways):
                draft.notes.append(f"Where {title} is empty, both directions have the same {cost}. -1 says: no way.")
        if Way.BOTH not in ways:
            return
        if as_arcs:
            draft.notes.append('A row with a cost each way was read as two arcs. The second has the id "ID-reverse".')
        elif draft.directed:
            draft.notes.append(
                f"The graph is directed, but {ways.count(Way.BOTH)} of its edges are marked or drawn as going both "
                "ways, and were read so. --directed reads each as an arc."
            )

    def joined(self, links: dict[int, Link], default_cost: str) -> dict[int, Link]:
        """The links, with each two opposite ones that are one link joined, and notes on that."""
        draft = self._draft
        fewer = self._paired_up(links, default_cost)
        if (count := len(links) - len(fewer)) and not self._asked:
            draft.notes.append(
                f"{2 * count} opposite rows were read as the two directions of {counted(count, 'link')}. "
                "--no-paired keeps them apart."
            )
        if self._pairs and not self._stated:
            if lone := [link.id for link in fewer.values() if link.oneway and link.source != link.target]:
                draft.notes.append(f"Links without an opposite row go one way only: {listed(lone)}.")
        elif (draft.directed is False or self._says_both) and not (self._asked or self.is_directed):
            self._note_parallel(fewer)
        return fewer

    def _keys(self, mirrors: Mirrors) -> list[Key]:
        """What two opposite rows must have in common to be one link. Each key gets a round of its own."""
        draft = self._draft
        if self._asked or self.is_directed:
            return [mirrors.any_two] * self._pairs
        if self._pairs and draft.directed and not self._signed and "directed" not in draft.columns:
            return [mirrors.of_a_kind]  # a street that is not `oneway` is still two arcs, each with its own numbers
        keys = {
            mirrors.one_way: self._pairs,
            mirrors.under_one_id: draft.ids_repeat,
            mirrors.in_ports: self._has_ports,
            mirrors.in_every_value: self._says_both,
            mirrors.any_two: self._has_ports and self._says_nothing and not self._unpaired[0],  # rows that lack a port
        }
        return [key for key, applies in keys.items() if applies]

    def _paired_up(self, links: dict[int, Link], default_cost: str) -> dict[int, Link]:
        draft, keys = self._draft, self._keys(mirrors := Mirrors(self._columns, links))
        if not (keys and (self._turns_or_drops or self._unpaired[1])):
            return links
        likeness = [0.0] * len(draft.ids)
        with suppress(InputError):  # the default cost need not be readable, if another was chosen
            likeness = [number or 0 for number in self._columns.numbers(default_cost)]
        for key in keys:
            links = paired_up(links, likeness, mirrors, key)
        return links

    def _note_parallel(self, links: Mapping[int, Link]) -> None:
        if not self._draft.ends_may_repeat:
            return
        two_way = [link for link in links.values() if not link.oneway and link.reverse_id is None]
        lone, paired = unpaired_rows([link.source for link in two_way], [link.target for link in two_way])
        if paired > (0 if self._stated else len(lone)):
            self._draft.notes.append(
                f"{paired} two-way links are also listed the other way round, and were read as parallel links. "
                "--paired reads each two as the directions of one link."
            )


def _signed_ways(columns: Columns, cost: str) -> Ways:
    """Beside a reverse cost, a negative cost means no way. That holds whichever cost is then minimised."""
    unsaid = None if columns.draft.directed else Way.BOTH
    for title in {cost, columns.reverse_of[cost]}.intersection(columns.draft.columns):
        columns.draft.checked(title)
    costs = zip(columns.numbers(cost), columns.numbers(columns.reverse_of[cost]), strict=True)
    return [
        (Way.NEITHER if (there or 0) < 0 else unsaid) if back is None else Way(((there or 0) >= 0, back >= 0))
        for there, back in costs
    ]


def _agreed(*opinions: Ways) -> Ways:
    """For each row, the ways that nothing forbids."""
    ways = opinions[0]
    for others in opinions[1:]:
        ways = [way & other if way and other else way or other for way, other in zip(ways, others, strict=True)]
    return ways
