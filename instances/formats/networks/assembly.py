"""The one place where a draft, of whatever format, becomes a network."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain
from pathlib import PurePath
from typing import Any, TypeGuard

from viapath.instances.errors import InputError
from viapath.instances.formats.networks import account, declarations, identities
from viapath.instances.formats.networks.columns import Columns, Numbers
from viapath.instances.formats.networks.coordinates import Course
from viapath.instances.formats.networks.cost_choice import Costs
from viapath.instances.formats.networks.directions import Directions
from viapath.instances.formats.networks.doubts import find_doubts
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.formats.networks.draft import Draft, Way
from viapath.instances.formats.networks.groups import take_groups
from viapath.instances.formats.networks.pairs import differences
from viapath.instances.formats.networks.ports import take_ports
from viapath.instances.formats.networks.stated_ways import stated_ways
from viapath.instances.formats.tables.error_values import first_error_value, no_value
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, Overrides
from viapath.instances.formats.tables.titles import ENDS
from viapath.instances.model.amounts import HOPS, NO_AMOUNTS, Amounts
from viapath.instances.model.link import Link, plain_links
from viapath.instances.model.network import MAX_COST, CheckedLinks, Network
from viapath.instances.names import is_blank, normalize_name


def assemble(
    draft: Draft,
    cost: str | None = None,
    directed: bool = False,
    paired: bool | None = None,
    overrides: Overrides = NO_OVERRIDES,
) -> Network:
    """The network with this cost, or its default one. `directed` and `paired` are as for `read`.

    Each step takes the columns that it understands from those that the steps before it have left.
    """
    declarations.take_declarations(draft)
    identities.take_indexes(draft)
    account.give_roles(draft, overrides)
    identities.fill_continuations(draft)
    filters = account.keep_rows(draft, overrides)
    _check_ends(draft)
    declarations.take_columns_of_ends(draft)
    identities.take_ids(draft)
    groups = take_groups(draft)
    row_groups = identities.merge_repeats(draft, groups.of_rows)
    take_ports(draft)
    stated = stated_ways(draft)
    columns = Columns(draft)
    costs = Costs(columns)
    cost = costs.choose(cost)
    directions = Directions(columns, stated, costs.signed(cost), directed, paired)
    offered = list(dict.fromkeys([*costs.on_offer, cost]))
    rows = _Rows(columns, cost, offered)
    links = rows.links(directions.ways, row_groups, mark_oneway=not directions.is_directed)
    links = directions.joined(links, costs.default)
    _check_ids(draft, links)
    nodes = tuple(
        dict.fromkeys(chain(draft.nodes, chain.from_iterable(zip(draft.sources, draft.targets, strict=True))))
    )
    joinable = {} if directions.is_directed or paired is False else links
    doubts, notes = find_doubts(Evidence(columns, nodes, cost, groups.under, joinable))
    draft.notes += notes
    roles, node_roles = account.settle(draft, filters, costs.rivals)
    return Network(
        _as_arcs(links, directions.ways)
        if directions.is_directed and Way.BOTH in directions.ways
        else CheckedLinks(links.values()),
        nodes=nodes,
        directed=directions.is_directed,
        name=PurePath(draft.name).name if ":" not in draft.name[2:] else draft.name,
        cost_name=cost,
        costs_on_offer=offered,
        positions=draft.positions,
        geographic=draft.geographic and bool(draft.positions),
        courses=_courses(draft, links),
        aliases=draft.aliases,
        node_groups=groups.of_nodes,
        elements=draft.elements,
        terminals=draft.terminals,
        demands=tuple(draft.demands),
        notes=list(dict.fromkeys(draft.notes)),
        doubts=tuple(doubts),
        columns=roles,
        node_columns=node_roles,
    )


def _check_ends(draft: Draft) -> None:
    """In a table. A row that --where leaves out need not have them."""
    for end in ENDS if draft.separator else ():
        for title in draft.given(end):
            if "" in (cells := draft.checked(title)):
                advice = "Fill it in. If the row is no link, delete it or leave it out with --where."
                raise draft.error(draft.lines[cells.index("")], f"the {end} is missing. {advice}")


class _Rows:
    """Makes a link of each row."""

    def __init__(self, columns: Columns, cost: str, offered: Sequence[str]) -> None:
        self.columns, self.draft, self.cost = columns, columns.draft, cost
        others = (name for name in offered if name != cost and (name != HOPS or name in self.draft.columns))
        self.others = list(filter(self._is_readable, others))
        for name in (*self.others, cost):
            role = "cost" if name == cost else account.NUMBER
            if name in self.draft.columns:
                self.draft.roles[name] = role
            if name in columns.reverse_of:
                self.draft.roles[columns.reverse_of[name]] = f"reverse_{role}"

    def _is_readable(self, name: str) -> bool:
        """A column that is not the cost need not be."""
        try:
            self.columns.numbers_back(name)
        except InputError as error:
            if self.draft.separator:  # where it was typed, and can be mended
                self.draft.notes.append(f"The column {name} was passed over. {error}")
            return False
        for title in filter(self.draft.columns.__contains__, self.columns.both_ways(name)):
            if (position := first_error_value(cells := self.draft.columns[title])) is not None:
                subject = f"A request that needs the {title} is refused, since that of {self.draft.described(position)}"
                self.draft.notes.append(no_value(subject, cells[position]))
        return True

    def links(self, ways: Sequence[Way], groups: Sequence[frozenset[str]], mark_oneway: bool) -> dict[int, Link]:
        """By their rows' positions. A row that goes only backwards is turned round."""
        draft, columns = self.draft, self.columns
        costs, costs_back = columns.numbers(self.cost), columns.numbers_back(self.cost)
        ahead = behind = self._by_row(list(map(columns.numbers, self.others)))
        if not columns.reverse_of.keys().isdisjoint(self.others):
            behind = self._by_row(list(map(columns.numbers_back, self.others)))
        second_ids = self._second_ids()

        def link_of(i: int) -> Link:
            name, source, target, srlg = draft.ids[i], draft.sources[i], draft.targets[i], groups[i]
            if ways[i] is Way.BACKWARD:
                cost = self._checked(i, costs_back[i], back=True)
                return Link(name, target, source, cost, srlg, oneway=mark_oneway, attributes=behind[i])
            cost = self._checked(i, costs[i])
            if ways[i] is Way.FORWARD:
                return Link(name, source, target, cost, srlg, oneway=mark_oneway, attributes=ahead[i])
            return Link(
                *(name, source, target, cost, srlg),
                reverse_cost=None if costs_back[i] == cost else self._checked(i, costs_back[i], back=True),
                reverse_id=second_ids.get(i),
                attributes=ahead[i],
                reverse_attributes=differences(ahead[i], behind[i]),
            )

        is_uniform = ways.count(Way.BOTH if mark_oneway else Way.FORWARD) == len(ways)
        if is_uniform and costs_back is costs and not (self.others or second_ids) and _are_costs(costs):
            return dict(
                enumerate(plain_links(zip(draft.ids, draft.sources, draft.targets, costs, groups, strict=True)))
            )
        return {i: link_of(i) for i, way in enumerate(ways) if way is not Way.NEITHER}

    def _second_ids(self) -> dict[int, str]:
        cells = self.draft.use("reverse_id", "reverse_id") if "reverse_id" in self.draft.free else ()
        return {position: normalize_name(cell) for position, cell in enumerate(cells) if not is_blank(cell)}

    def _by_row(self, columns: Sequence[Numbers]) -> list[Amounts]:
        """Rows with the same numbers share one object, which keeps a large network small."""

        @cache
        def amounts(*numbers: float | None) -> Amounts:
            return Amounts({name: x for name, x in zip(self.others, numbers, strict=True) if x is not None})

        return list(map(amounts, *columns)) if columns else [NO_AMOUNTS] * len(self.draft.ids)

    def _checked(self, position: int, cost: float | None, back: bool = False) -> float:
        if cost is not None and 0 <= cost <= MAX_COST:
            return cost
        draft, title = self.draft, self.columns.reverse_of.get(self.cost, self.cost) if back else self.cost
        line, which = draft.lines[position], f"the {title} of {draft.described(position)}"
        cell = draft.checked(title)[position] if title in draft.columns else cost
        if is_blank(cell):
            raise draft.error(line, f"{which} is missing. Fill it in, or choose another --cost.")
        fault = "not a number" if cost is None else "negative" if cost < 0 else f"above {MAX_COST:g}"
        raise draft.error(line, f'{which} is "{cell}", which is {fault}. Costs are finite, 0 or more.')


def _are_costs(numbers: Sequence[Any]) -> TypeGuard[Sequence[float]]:
    return None not in numbers and min(numbers, default=0) >= 0 and max(numbers, default=0) <= MAX_COST


def _courses(draft: Draft, links: Mapping[int, Link]) -> dict[str, Course]:
    """A link that was turned round has its row's line backwards."""
    drawn = ((row, link) for row, link in links.items() if draft.courses[row]) if draft.courses else ()
    return {link.id: draft.courses[row][:: 1 if link.source == draft.sources[row] else -1] for row, link in drawn}


def _check_ids(draft: Draft, links: Mapping[int, Link]) -> None:
    if not (draft.ids_repeat or draft.given("reverse_id")):
        return
    seen = set[str | None]()
    for position, link in links.items():
        for name in (link.id, link.reverse_id):
            if name is not None and name in seen:
                title = (draft.given("id") or ["reverse_id"])[0]
                advice = f'Give each its own, or pass that column over: --column "unused={title}".'
                raise draft.error(draft.lines[position], f'two links have the id "{name}". {advice}')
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
