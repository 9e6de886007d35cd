"""The mandatory elements as stops: single nodes, and chains of mandatory links."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances import Reason
from viapath.instances.model.path_problem import PathProblem


class Obstacle(Exception):
    """A plain proof that the problem is infeasible."""

    def __init__(self, reason: Reason, sentence: str) -> None:
        self.reason, self.sentence = reason, sentence


class Passage(NamedTuple):
    """One direction through a stop."""

    entry: int
    exit: int
    arcs: Arcs
    cost: float
    bit: int = 0
    """The stop, in the masks that say which stops are still to do."""
    after: int = 0
    """The stop that an ordered request wants before this one."""


class Stops:
    """What the active path must do: leave by `start`, take one passage through each stop, and arrive by `finish`.

    Mandatory links that touch are taken in a row, since a loopless path passes their common node only once.
    Raises `Obstacle` if they cannot lie on one path.
    """

    def __init__(self, problem: PathProblem, graph: Graph) -> None:
        self.problem, self._graph = problem, graph
        self._touching: dict[int, list[int]] = defaultdict(list)
        self._ranks = {node: rank for rank, node in enumerate(problem.via)} if problem.ordered else {}
        self._reject_forks()
        self.reserved = {problem.source, problem.target, *problem.via, *self._touching}
        """The nodes that the path may touch only as part of their stop."""

        first = self._chain(problem.source)
        whole = first[0][-1] == problem.target
        last = ([problem.target], []) if whole else self._chain(problem.target)
        last = last[0][::-1], last[1][::-1]
        chains, seen = [], {*first[0], *last[0]}
        for node in (*problem.via, *self._touching):
            if node not in seen and len(self._touching.get(node, ())) < 2:
                chains.append(self._chain(node))
                seen.update(chains[-1][0])
        if ring := [link for link in problem.via_links if graph.ends[link][0] not in seen]:
            raise self._conflict(ring, "they close a cycle")
        if whole and chains:
            missed, joins = problem.network.nodes[chains[0][0][0]], "they join" if first[1][1:] else "it joins"
            raise self._conflict(first[1], f'{joins} the source to the target without "{missed}"')

        self.todo = (1 << len(chains)) - 1
        """The mask of all stops."""
        self._bits = {self._ranks[v]: 1 << i for i, (nodes, _) in enumerate(chains) for v in nodes if v in self._ranks}
        self.in_order = sum(set(self._bits.values()))
        """The mask of those whose order is given. The others may fall anywhere."""
        self.start = self._passages([first], first_rank=0)[0]
        self.finish = self._passages([last], last_rank=len(self._ranks) - 1)[0]
        self.passages: list[Passage] = []
        for i, (nodes, links) in enumerate(chains):
            directions = [(nodes, links), (nodes[::-1], links[::-1])] if links else [(nodes, links)]
            self.passages += self._passages(directions, 1 << i)
        self._by_entry = {passage.entry: passage for passage in self.passages}

    def enter(self, node: int, todo: int) -> Passage | None:
        """The passage that begins at a reserved node, if it may come next."""
        if not todo:
            return self.finish if node == self.finish.entry else None
        passage = self._by_entry.get(node)
        return passage if passage and passage.bit & todo and not passage.after & todo else None

    def may_follow(self, before: Passage, after: Passage) -> bool:
        """Whether one leg may join two passages, of which the first may be the start and the second the finish."""
        if before.bit == after.bit:
            return not self.todo
        if (before.bit | after.bit) & ~self.in_order:
            return True
        if after is self.finish:
            return all(other.after != before.bit for other in self.passages)
        return after.after == before.bit

    def open_passages(self, todo: int) -> list[Passage]:
        """The passages that may come next."""
        return (
            [passage for passage in self.passages if passage.bit & todo and not passage.after & todo]
            if todo
            else [self.finish]
        )

    def _reject_forks(self) -> None:
        problem = self.problem
        for link in problem.via_links:
            tail, head = self._graph.ends[link]
            if tail == head:
                raise self._conflict([link], "it is a self-loop")
            if min(self._graph.costs[2 * link : 2 * link + 2]) == math.inf:
                raise self._conflict([link], "at_least or avoid_groups rules it out")
            self._touching[tail].append(link)
            self._touching[head].append(link)
        for node, links in self._touching.items():
            if len(links) > (1 if node in (problem.source, problem.target) else 2):
                raise self._conflict(links, f'they meet at "{problem.network.nodes[node]}"')

    def _chain(self, node: int) -> tuple[list[int], list[int]]:
        """Follow the mandatory links from one end of their chain."""
        nodes, links = [node], []
        onward = self._touching.get(node)
        while onward:
            link = onward[0]
            one, other = self._graph.ends[link]
            node = other if node == one else one
            links.append(link)
            nodes.append(node)
            onward = [further for further in self._touching[node] if further != link]
        return nodes, links

    def _passages(
        self,
        directions: Sequence[tuple[list[int], list[int]]],
        bit: int = 0,
        first_rank: int | None = None,
        last_rank: int | None = None,
    ) -> list[Passage]:
        """Those directions through a chain that respect the arcs and the requested order."""
        passages = []
        for nodes, links in directions:
            arcs = self._graph.arcs_along(nodes[0], links) if links else ()
            cost, after = self._graph.cost(arcs) if links else 0.0, 0
            if self._ranks and (ranks := [self._ranks[node] for node in nodes if node in self._ranks]):
                in_a_row = ranks == list(range(ranks[0], ranks[0] + len(ranks)))
                if not (in_a_row and first_rank in (None, ranks[0]) and last_rank in (None, ranks[-1])):
                    continue
                after = self._bits.get(ranks[0] - 1, 0)
            if cost < math.inf:
                passages.append(Passage(nodes[0], nodes[-1], arcs, cost, bit, after))
        if passages:
            return passages
        causes = {"the arcs' directions": not self._graph.symmetric, "the requested order": bool(self._ranks)}
        against = [cause for cause, applies in causes.items() if applies]
        links = directions[0][1]
        raise self._conflict(
            links, f"a path along {'them' if links[1:] else 'it'} would go against {' or '.join(against)}"
        )

    def _conflict(self, links: Sequence[int], why: str) -> Obstacle:
        names = ", ".join(link_name(self.problem, link) for link in links)
        subject = f"links {names} cannot lie on one" if len(links) > 1 else f"link {names} cannot lie on a"
        return Obstacle(Reason.LINKS_CONFLICT, f"The mandatory {subject} loopless route: {why}.")


def link_name(problem: PathProblem, link: int) -> str:
    """A link as a planner would name it."""
    named = problem.network.links[link]
    return f"{named.id} ({named.source} {'→' if problem.network.directed or named.oneway else '–'} {named.target})"
