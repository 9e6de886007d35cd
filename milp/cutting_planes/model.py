"""A diverse set as a Pyomo model.

A member's *stops* are its mandatory nodes and an end of each mandatory link, and a *leg* runs from its source or a
stop to the next. With more than 12 unordered stops, the whole route counts as one leg. A *way* is an arc as a part of
one leg. `take[m, w]` says whether member m takes way w, and uses(m, e) is the sum of those that enter the node e, or
run along the link e.

    flow          a unit flows from each member's source to its target, and changes legs at the stops
    visit_once    uses(m, v) ≤ 1 for each node
    visit_stop    uses(m, v) = 1 for a mandatory node; `take_link` is the same for a link
    limit         each limit holds. With `shortest`, the member's own least cost is one more limit
    hold_group    uses(m, link) ≤ holds[m, group] for each group of the link
    node_apart    for k members that are all to be apart, Σ uses(m, e) ≤ 1 + (k − 1) shared[e]. In the strict modes
                  shared is 0. `link_apart` and `group_apart` are alike
    allowance     Σ shared[e] is at most its minimum, for each kind that counts before the present objective
    subtour       the route enters each set that holds a stop but not the source; added as they are violated
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import TypeAlias

import numpy as np
import pyomo.core as pyo

from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints
from viapath.milp.cutting_planes.subtours import Cut
from viapath.milp.cutting_planes.ways import Ways
from viapath.milp.families import Expression, add_variables, family, impossible, linear

Pairs: TypeAlias = tuple[tuple[int, int], ...]
Uses: TypeAlias = Mapping[Hashable, Mapping[int, Expression]]
"""For each node, link or group, and each member that can use it, whether it does."""


def counted_kinds(problem: Problem) -> list[str]:
    """What the members may not share, or share as little of as they can, in the order in which it counts."""
    counts = {"node": problem.protect.counts_nodes, "link": True, "group": problem.srlg}
    return [kind for kind, counted in counts.items() if counted]


class SetModel:
    """Has a variable `take[member, way]` for each of the `kept` ways. With `relaxed`, no variable need be whole."""

    def __init__(
        self, problem: Problem, members: Sequence[Ways], kept: Sequence[Ints], relaxed: bool, budget: Budget
    ) -> None:
        self.problem, self.members, self.kept, self._budget = problem, members, kept, budget
        self._domain = pyo.UnitInterval if relaxed else pyo.Binary
        self.model = pyo.ConcreteModel(name="viapath")
        keys = ((member, way) for member, ways in enumerate(kept) for way in ways.tolist())
        self.take = add_variables(self.model, "take", keys, budget, self._domain)
        self.shared: dict[str, list[Expression]] = defaultdict(list)
        self.model.subtour, self.model.allowance = pyo.ConstraintList(), pyo.ConstraintList()
        visits = self._uses([ways.arcs.head[ways.arc] for ways in members])
        takes = self._uses([ways.arcs.link[ways.arc] for ways in members])
        self._add_routes(visits, takes)
        if problem.protect.counts_nodes:
            self._add_nodes_apart(visits)
        self._add_links_apart(takes)
        if problem.srlg:
            self._add_groups_apart(takes)

    def weighted(self, weights: Sequence[Floats]) -> Expression:
        """The sum over the members' ways of a weight for each one that is taken."""
        return linear(term for member, row in enumerate(weights) for term in self._terms(member, row))

    def amounts(self) -> list[Floats]:
        """How much each member takes of each way in the last solution."""
        amounts = [np.zeros(len(ways.arc)) for ways in self.members]
        for (member, way), variable in self.take.items():
            amounts[member][way] = variable.value or 0
        return amounts

    def add_cuts(self, cuts: Iterable[Cut]) -> None:
        """Add them to the family `subtour`."""
        for member, ways in cuts:
            self._budget.check()
            terms = [(1, self.take[member, way]) for way in ways.tolist() if (member, way) in self.take]
            self.model.subtour.add(linear(terms) >= 1 if terms else impossible(self.model))

    def allow(self, kind: str, most: int) -> None:
        """Let no more than so many of one kind be shared."""
        if self.shared[kind]:
            self.model.allowance.add(sum(self.shared[kind]) <= most)

    def _terms(self, member: int, weights: Floats) -> Iterator[tuple[float, Expression]]:
        ways = self.kept[member]
        return (
            (weight, self.take[member, way]) for way, weight in zip(ways.tolist(), weights[ways].tolist(), strict=True)
        )

    def _uses(self, items: Sequence[Ints]) -> dict[Hashable, dict[int, Expression]]:
        """Sum each member's variables by the item that each way uses."""
        terms: dict[Hashable, dict[int, list[tuple[float, Expression]]]] = defaultdict(lambda: defaultdict(list))
        for (member, way), variable in self.take.items():
            terms[items[member].item(way)][member].append((1, variable))
        return {item: {member: linear(own) for member, own in users.items()} for item, users in terms.items()}

    def _add_routes(self, visits: Uses, takes: Uses) -> None:
        m, budget, members = self.model, self._budget, self.members
        surplus: dict[tuple[int, int], list[tuple[float, Expression]]] = defaultdict(list)
        surplus.update({(member, ways.problem.source): [] for member, ways in enumerate(members)})
        for (member, way), variable in self.take.items():
            surplus[member, members[member].graph.tail.item(way)].append((1, variable))
            surplus[member, members[member].graph.head.item(way)].append((-1, variable))
        limits = {(member, i): row for member, ways in enumerate(members) for i, row in enumerate(ways.limits())}
        stops = dict.fromkeys((member, node) for member, ways in enumerate(members) for node in ways.stops)
        guarded = [bool(ways.stops) or self._domain is pyo.Binary for ways in members]
        others = [(k, node) for node, users in visits.items() for k in users if guarded[k] and (k, node) not in stops]

        @family(m, surplus, budget)
        def flow(member: int, state: int) -> Expression:
            """A unit flows from the member's source to its target."""
            problem = members[member].problem
            return linear(surplus[member, state]) == (state == problem.source) - (state == problem.target)

        @family(m, others, budget)
        def visit_once(member: int, node: int) -> Expression:
            """No node is entered twice. A relaxation gains nothing by this for a member without stops."""
            return visits[node][member] <= 1

        @family(m, stops, budget)
        def visit_stop(member: int, node: int) -> Expression:
            """Each stop is entered once."""
            return visits.get(node, {}).get(member, 0) == 1

        @family(m, [(k, link) for k, ways in enumerate(members) for link in ways.problem.via_links], budget)
        def take_link(member: int, link: int) -> Expression:
            """Each mandatory link is taken, one way or the other."""
            return takes.get(link, {}).get(member, 0) == 1

        @family(m, limits, budget)
        def limit(member: int, i: int) -> Expression:
            """The member keeps within each limit, and with `shortest` within its own least cost."""
            amounts, most = limits[member, i]
            return linear(self._terms(member, amounts[members[member].arc])) <= most

    def _add_nodes_apart(self, visits: Uses) -> None:
        problem, uses = self.problem, {node: dict(users) for node, users in visits.items()}
        for member, ways in enumerate(self.members):
            uses.setdefault(ways.problem.source, {})[member] = 1
        ends = {pair: problem.common_ends(*pair) for pair in problem.apart}
        self._add_apart("node", uses, {node: tuple(pair for pair in ends if node not in ends[pair]) for node in uses})

    def _add_links_apart(self, takes: Uses) -> None:
        """Routes with no node in common but their ends can only share a link between those."""
        problem = self.problem
        if problem.protect.counts_nodes and problem.protect.strict:
            ends = [problem.common_ends(*pair) for pair in problem.apart]
            takes = {
                link: takes[link]
                for link, pair in enumerate(problem.network.ends)
                if link in takes and set(pair) in ends
            }
        self._add_apart("link", takes, dict.fromkeys(takes, problem.apart))

    def _add_groups_apart(self, takes: Uses) -> None:
        m, budget = self.model, self._budget
        memberships = [
            (member, group, position)
            for position, groups in enumerate(self.problem.network.link_groups)
            for group in sorted(groups)
            for member in takes.get(position, ())
        ]
        holds = add_variables(m, "holds", dict.fromkeys(key[:2] for key in memberships), budget, self._domain)

        @family(m, memberships, budget)
        def hold_group(member: int, group: str, link: int) -> Expression:
            """A member holds the groups of its links."""
            return takes[link][member] <= holds[member, group]

        uses: dict[Hashable, dict[int, Expression]] = defaultdict(dict)
        for (member, group), variable in holds.items():
            uses[group][member] = variable
        exempt = {pair: self.problem.common_groups(*pair) for pair in self.problem.apart}
        self._add_apart("group", uses, {it: tuple(pair for pair in exempt if it not in exempt[pair]) for it in uses})

    def _add_apart(self, kind: str, uses: Uses, pairs: Mapping[Hashable, Pairs]) -> None:
        """`pairs` are the members that would share each item."""
        strict = self.problem.protect.strict
        rivals = {item: found for item in uses if (found := _cliques(pairs[item], tuple(sorted(uses[item])), strict))}
        shared = add_variables(self.model, f"shared_{kind}", () if strict else rivals, self._budget, self._domain)
        self.shared[kind] = list(shared.values())

        def apart(item: Hashable, *members: int) -> Expression:
            """Of some members that are all to be apart, at most one uses the item, unless it is shared."""
            return sum(uses[item][member] for member in members) <= 1 + (len(members) - 1) * shared.get(item, 0)

        apart.__name__ = f"{kind}_apart"
        family(self.model, ((item, *members) for item in rivals for members in rivals[item]), self._budget)(apart)


@cache
def _cliques(pairs: Pairs, users: tuple[int, ...], only_maximal: bool) -> list[tuple[int, ...]]:
    """The maximal sets of these users that are pairwise apart. Where sharing is counted, the pairs say more."""
    found: list[tuple[int, ...]] = []
    for size in range(len(users), 1, -1):
        for members in combinations(users, size):
            is_wanted = (size == 2 and not only_maximal) or not any(set(members) < set(larger) for larger in found)
            if is_wanted and set(combinations(members, 2)) <= set(pairs):
                found.append(members)
    return found
