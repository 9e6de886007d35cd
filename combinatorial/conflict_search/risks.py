"""Which risks the routes of a problem share, as its rule counts them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.risks import RiskNumbers
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem

Sharing: TypeAlias = tuple[int, int, int]
"""How many nodes, links and risk groups are shared. They count in that order."""


class Conflict(NamedTuple):
    """A risk that lies on the route of this member, and on that of one which is to be apart from it."""

    risk: int
    member: int


class Risks:
    """A node at which both routes of a pair end is no risk between them, nor is a group that holds it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, network = problem, problem.network
        self.members = PathProblem.each_of(problem)
        self.numbers = network.derived(RiskNumbers, problem.srlg)
        self.first_link, self.first_group = self.numbers.first_link, self.numbers.first_group
        self._common_ends = {
            pair: problem.common_ends(*pair) | self.numbers.numbered(problem.common_groups(*pair))
            for pair in problem.apart
        }
        self._ends = {end for member in self.members for end in (member.source, member.target)}

    def along(self, nodes: Iterable[int], arcs: Sequence[int]) -> frozenset[int]:
        """The risks of a route that the rule counts."""
        risks = self.numbers.on_links(arcs)
        return frozenset(risks.union(nodes) if self.problem.protect.counts_nodes else risks)

    def closing(self, problem: PathProblem, risks: Iterable[int]) -> PathProblem:
        """A member's problem with these risks to avoid as well."""
        links = {link for risk in risks for link in self.numbers.links_at(risk)}
        return problem._replace(banned=problem.banned.union(arc for link in links for arc in (2 * link, 2 * link + 1)))

    def implied_by(self, risk: int) -> Sequence[int]:
        """The other risks that a route has if it has this one: a link's ends and groups."""
        if not self.first_link <= risk < self.first_group:
            return ()
        link = risk - self.first_link
        return *self.problem.network.ends[link], *self.numbers.groups.get(link, ())

    def shared_with(self, risk: int) -> set[int]:
        """All that is shared if this risk is, itself included.

        Two routes on one link both have its groups and its ends, which they share unless they may both end there. Two
        routes through a node that has only two links both take those.
        """
        problem, found = self.problem, [risk]
        for known in found:
            if known >= self.first_link:
                counted = (r for r in self.implied_by(known) if r >= self.first_link or problem.protect.counts_nodes)
                more = [other for other in counted if not any(other in ends for ends in self._common_ends.values())]
            elif len(links := self.numbers.links_at(known)) == 2 and known not in self._ends:
                more = [self.first_link + link for link in links]
            else:
                more = []
            found += [other for other in more if other not in found]
        return set(found)

    def rivals(self, risk: int, member: int) -> list[int]:
        """The members that would share a risk with this one if both had it."""
        pairs = (pair for pair, ends in self._common_ends.items() if member in pair and risk not in ends)
        return [first if second == member else second for first, second in pairs]

    def held_against(self, member: int, routes: Mapping[int, frozenset[int]]) -> frozenset[int]:
        """The risks on some other members' routes that this member would share with them."""
        held: set[int] = set()
        for other, risks in routes.items():
            if (ends := self._common_ends.get((min(member, other), max(member, other)))) is not None:
                held |= risks - ends
        return frozenset(held)

    def conflicts(self, routes: Sequence[frozenset[int]]) -> Iterator[Conflict]:
        """What the routes share, once for each pair that shares it."""
        for (first, second), ends in self._common_ends.items():
            for risk in (routes[first] & routes[second]) - ends:
                yield Conflict(risk, first)

    def count(self, shared: Collection[int]) -> Sharing:
        """How many of these risks are of each kind."""
        nodes = sum(risk < self.first_link for risk in shared)
        groups = sum(risk >= self.first_group for risk in shared)
        return nodes, len(shared) - nodes - groups, groups
