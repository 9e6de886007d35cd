"""Which ways each row goes, and which opposite rows are the two directions of one link."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from viapath.instances.errors import InputError, listed
from viapath.instances.formats.networks.columns import Columns
from viapath.instances.formats.networks.draft import Way
from viapath.instances.formats.networks.pairs import Mirrors, paired_up, unpaired_rows
from viapath.instances.formats.networks.stated_ways import Ways
from viapath.instances.model.link import Link
from viapath.instances.wording import counted


class Plan:
    """How a draft's rows are to be read: the table "Direction" of docs/formats.md, with the notes that it calls for."""

    def __init__(
        self, columns: Columns, stated: Sequence[Ways], signed: Sequence[str], directed: bool, paired: bool | None
    ) -> None:
        """`signed` are the costs that have a reverse. `directed` and `paired` are the user's wishes."""
        self._columns, self._draft = columns, (draft := columns.draft)
        self._asked, as_arcs = paired is not None, bool(directed) and not paired
        self.stated = stated
        signs = [_signed_ways(columns, cost) for cost in signed]
        said = _agreed(list(draft.ways), *stated, *signs)
        self.pairs = not as_arcs and self._lists_pairs(said) if paired is None else bool(paired)
        arcs = as_arcs or draft.directed or paired or (self.pairs and not self.stated)
        unsaid = Way.FORWARD if arcs else Way.BOTH
        self.ways = [way or unsaid for way in said]
        if as_arcs and not signed:
            self._keep_one_arc_each()
        self.turns_or_drops = Way.BACKWARD in self.ways or Way.NEITHER in self.ways
        self.is_directed = as_arcs or self._has_only_arcs()
        self.pairs &= not self.is_directed
        self._says_both = bool(stated or signed) and draft.paired is not False
        """Whether the rows say themselves that they go both ways."""
        self._has_arcs_of_streets = self.pairs and draft.directed and not signed and "directed" not in draft.columns
        """In a directed graph, a row that is not `oneway` is still one arc, with the numbers of its direction."""
        self._note_oddities(columns, signed, as_arcs)

    def _lists_pairs(self, said: Ways) -> bool:
        draft = self._draft
        if draft.paired is not None or self.stated:
            return draft.paired is not False
        if draft.directed is not None or any(said):
            return False
        lone, paired = unpaired_rows(draft.sources, draft.targets)
        if lone and paired > len(lone):
            raise draft.error(
                draft.lines[lone[0]],
                f"{paired} of the {paired + len(lone)} rows are also listed the other way round, but "
                f"{draft.described(lone[0])} is not. --paired reads opposite rows as the two directions of one link, "
                "and the rest as one-way. --no-paired reads each row as a two-way link, and --directed as an arc.",
            )
        return bool(paired) and not lone

    def _keep_one_arc_each(self) -> None:
        draft = self._draft
        if Way.BOTH in self.ways or (draft.directed is False and not draft.paired):
            draft.notes.append("The file has links that go both ways. Each was read as one arc, from its first node.")
        self.ways = [Way.FORWARD if way is Way.BOTH else way for way in self.ways]

    def _has_only_arcs(self) -> bool:
        draft = self._draft
        if not draft.ids or draft.directed is False or Way.BOTH in self.ways:
            return bool(draft.directed) and not draft.ids
        return not (self.pairs and (self.turns_or_drops or unpaired_rows(draft.sources, draft.targets)[1]))

    def _note_oddities(self, columns: Columns, signed: Sequence[str], as_arcs: bool) -> None:
        draft, ways = self._draft, self.ways
        if Way.NEITHER in ways:
            closed = (name for name, way in zip(draft.ids, ways, strict=True) if way is Way.NEITHER)
            draft.notes.append(f"Links that go neither way were left out: {listed(closed)}.")
        for cost in signed if draft.separator else ():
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
        may_join = self.pairs or (not (self._asked or self.is_directed) and (self._says_both or draft.ids_repeat))
        fewer = self._paired_up(links, default_cost) if may_join else links
        if (count := len(links) - len(fewer)) and not self._asked:
            draft.notes.append(
                f"{2 * count} opposite rows were read as the two directions of {counted(count, 'link')}. "
                "--no-paired keeps them apart."
            )
        if self.pairs and not self.stated:
            if lone := [link.id for link in fewer.values() if link.oneway and link.source != link.target]:
                draft.notes.append(f"Links without an opposite row go one way only: {listed(lone)}.")
        elif (draft.directed is False or self._says_both) and not (self._asked or self.is_directed):
            self._note_parallel(fewer)
        return fewer

    def _paired_up(self, links: dict[int, Link], default_cost: str) -> dict[int, Link]:
        """Two one-way rows can make a link. Two that each go both ways must mirror each other, unless the user asks."""
        if not unpaired_rows(self._draft.sources, self._draft.targets)[1] and not self.turns_or_drops:
            return links
        likeness = [0.0] * len(self._draft.ids)
        with suppress(InputError):  # the default cost need not be readable, if another was chosen
            likeness = [number or 0 for number in self._columns.numbers(default_cost)]
        if self._asked:
            return paired_up(links, likeness, lambda *_: ())
        mirrors = Mirrors(self._columns, links)
        if self._has_arcs_of_streets:
            return paired_up(links, likeness, mirrors.of_a_kind)
        if self.pairs:
            links = paired_up(links, likeness, mirrors.one_way)
        if self._draft.ids_repeat:
            links = paired_up(links, likeness, mirrors.under_one_id)
        return paired_up(links, likeness, mirrors.in_every_value) if self._says_both else links

    def _note_parallel(self, links: Mapping[int, Link]) -> None:
        two_way = [link for link in links.values() if not link.oneway and link.reverse_id is None]
        lone, paired = unpaired_rows([link.source for link in two_way], [link.target for link in two_way])
        if paired > (0 if self.stated else len(lone)):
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
