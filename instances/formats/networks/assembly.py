"""The one place where a draft, of whatever format, becomes a network."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import PurePath

from viapath.instances.amounts import HOPS, NO_AMOUNTS, Amounts
from viapath.instances.errors import InputError
from viapath.instances.formats.networks.columns import Columns, Numbers
from viapath.instances.formats.networks.cost_choice import Costs
from viapath.instances.formats.networks.directions import Plan
from viapath.instances.formats.networks.draft import Draft, Way
from viapath.instances.formats.networks.pairs import differences
from viapath.instances.link import Link
from viapath.instances.names import is_blank, spelt
from viapath.instances.network import MAX_COST, Network
from viapath.instances.risk_groups import risk_groups


def assemble(draft: Draft, cost: str | None = None, directed: bool = False, paired: bool | None = None) -> Network:
    """The network with this cost, or its default one. `directed` and `paired` are as for `read`."""
    columns = Columns(draft)
    costs = Costs(columns)
    cost = costs.choose(cost)
    telling = [cost, draft.cost] if draft.cost else [cost, *costs.named]
    signed = [title for title in dict.fromkeys(telling) if title in columns.reverse_of]
    plan = Plan(columns, signed, directed, paired)
    offered = [name for name in dict.fromkeys([*costs.on_offer, cost]) if name not in plan.stated]
    rows = _Rows(columns, cost, [name for name in offered if name != cost])
    links = dict(rows.links(plan.ways, mark_oneway=not plan.is_directed))
    if plan.pairs:
        likeness = [number or 0 for number in rows.numbers(costs.default)]
        links = plan.joined(links, likeness)
    _check_ids(draft, links)
    return Network(
        _as_arcs(links, plan.ways) if plan.is_directed and Way.BOTH in plan.ways else list(links.values()),
        nodes=[*draft.nodes, *(end for row in draft.rows if plan.turns_or_drops for end in row[:2])],
        directed=plan.is_directed,
        name=PurePath(draft.name).name if ":" not in draft.name[2:] else draft.name,
        cost_name=cost,
        costs_on_offer=offered,
        positions=draft.positions,
        geographic=draft.geographic and bool(draft.positions),
        aliases=draft.aliases,
        terminals=draft.terminals,
        notes=list(dict.fromkeys(draft.notes)),
    )


class _Rows:
    """Makes a link of each row."""

    def __init__(self, columns: Columns, cost: str, others: Sequence[str]) -> None:
        self.columns, self.draft, self.cost = columns, columns.draft, cost
        self.others = [name for name in others if name != HOPS or name in columns.titles]

    def links(self, ways: Sequence[Way], mark_oneway: bool) -> Iterator[tuple[int, Link]]:
        """Each with its row's position. A row that goes only backwards is turned round."""
        draft, columns = self.draft, self.columns
        costs = columns.numbers(self.cost)
        costs_back = self._back(self.cost, costs)
        amounts = [self.numbers(name) for name in self.others]
        ahead = behind = self._by_row(amounts)
        if not columns.reverse_of.keys().isdisjoint(self.others):
            behind = self._by_row([self._back(name, there) for name, there in zip(self.others, amounts, strict=True)])
        for i, (row, way, groups) in enumerate(zip(draft.rows, ways, self._groups(), strict=True)):
            name, (source, target) = row.id or str(i + 1), row[:2]
            if way is Way.FORWARD:
                cost = self._checked(i, costs[i])
                yield i, Link(name, source, target, cost, groups, oneway=mark_oneway, attributes=ahead[i])
            elif way is Way.BACKWARD:
                cost = self._checked(i, costs_back[i], back=True)
                yield i, Link(name, target, source, cost, groups, oneway=mark_oneway, attributes=behind[i])
            elif way is Way.BOTH:
                cost = self._checked(i, costs[i])
                second_id = row.values.get("reverse_id")
                link = Link(
                    *(name, source, target, cost, groups),
                    reverse_cost=None if costs_back[i] == cost else self._checked(i, costs_back[i], back=True),
                    reverse_id=None if second_id is None or is_blank(second_id) else spelt(second_id),
                    attributes=ahead[i],
                    reverse_attributes=differences(ahead[i], behind[i]),
                )
                yield i, link

    def numbers(self, name: str) -> Numbers:
        """A column that is not the cost need not be readable."""
        try:
            return self.columns.numbers(name)
        except InputError as error:
            self.draft.notes.append(f"The column {name} was passed over. {error}")
            return [None] * len(self.draft.rows)

    def _back(self, name: str, there: Numbers) -> Numbers:
        """From the target to the source. An empty cell stands for the number beside it."""
        if (title := self.columns.reverse_of.get(name)) is None:
            return there
        back = self.numbers(title)
        return [
            there[i] if number is None and self.columns.is_blank(title, i) else number for i, number in enumerate(back)
        ]

    def _by_row(self, columns: Sequence[Numbers]) -> list[Amounts]:
        """Rows with the same numbers share one object, which keeps a large network small."""

        @cache
        def amounts(*numbers: float | None) -> Amounts:
            return Amounts({name: x for name, x in zip(self.others, numbers, strict=True) if x is not None})

        return list(map(amounts, *columns)) if columns else [NO_AMOUNTS] * len(self.draft.rows)

    def _groups(self) -> list[frozenset[str]]:
        """From all the columns of risk groups together."""
        count = len(self.draft.rows)
        try:
            groups, notes = risk_groups(
                [cell for title in self.columns.risk_groups for cell in self.columns.cells(title)]
            )
        except InputError as error:
            raise self.draft.error(None, str(error)) from None
        self.draft.notes += notes
        if len(groups) <= count:
            return groups or [frozenset()] * count
        return [frozenset().union(*groups[i::count]) for i in range(count)]

    def _checked(self, position: int, cost: float | None, back: bool = False) -> float:
        if cost is not None and 0 <= cost <= MAX_COST:
            return cost
        title = self.columns.reverse_of.get(self.cost, self.cost) if back else self.cost
        row, which = self.draft.rows[position], f"the {title} of {self.draft.described(position)}"
        if self.columns.is_blank(title, position):
            raise self.draft.error(row.line, f"{which} is missing. Fill it in, or choose another --cost.")
        fault = "not a number" if cost is None else "negative" if cost < 0 else f"above {MAX_COST:g}"
        cause = f'{which} is "{row.values[title]}", which is {fault}. Costs are finite, 0 or more.'
        raise self.draft.error(row.line, cause)


def _check_ids(draft: Draft, links: Mapping[int, Link]) -> None:
    seen = set[str | None]()
    for position, link in links.items():
        for name in (link.id, link.reverse_id):
            if name is not None and name in seen:
                raise draft.error(draft.rows[position].line, f'two links have the id "{name}". Give each its own.')
            seen.add(name)


def _as_arcs(links: Mapping[int, Link], ways: Sequence[Way]) -> list[Link]:
    """A row with a cost each way is two arcs."""
    arcs = []
    for position, link in links.items():
        arcs.append(Link(*link, attributes=link.attributes))
        if ways[position] is Way.BOTH:
            name, cost = link.reverse_id or f"{link.id}-reverse", link.reverse_cost
            known = {name: x for name, x in {**link.attributes, **link.reverse_attributes}.items() if not math.isnan(x)}
            arcs.append(
                Link(name, link.target, link.source, link.cost if cost is None else cost, link.srlg, attributes=known)
            )
    return arcs
