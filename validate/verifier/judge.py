"""The verifier's work on one active path and its backups."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations, pairwise

from viapath.instances import Network, Path, Request, Result, Routing, Status
from viapath.instances.model.link import Node
from viapath.instances.model.tolerances import cheaper, same_cost
from viapath.validate.verifier.arcs import Arcs
from viapath.validate.verifier.flows import cheapest_together
from viapath.validate.verifier.rivals import ResidualGraph, better_backup


def bound_faults(result: Result) -> Iterator[str]:
    """A bound equals a proved cost, and is never above one."""
    cost, bound = result.cost, result.bound
    if cost is None or bound is None or same_cost(bound, cost):
        return
    if not (result.status == Status.FEASIBLE and bound < cost):
        yield f"the bound {bound} does not fit the {result.status} cost {cost}"


class Judge:
    """The request in the network's positions. Once a path is known to exist, it is judged as a list of arcs."""

    def __init__(self, network: Network, request: Request, proved: bool = True) -> None:
        self.proved = proved
        self.network, self.request, self.arcs = network, request, network.derived(Arcs)
        self.source, self.target = network.find_node(request.source), network.find_node(request.target)
        self.limits, self.backup_limits = self.named(request.limits), self.named(request.backup_limits)
        self.banned = dict(self.bans())

    def named(self, numbers: Mapping[str, float]) -> list[tuple[str, float]]:
        return [(self.network.find_attribute(name), number) for name, number in numbers.items()] if numbers else []

    def bans(self) -> Iterator[tuple[int, str | None]]:
        """Each arc that no path may take, and what is wrong with its link; None if it enters an avoided node."""
        network, request, arcs = self.network, self.request, self.arcs
        for name, least in self.named(request.at_least):
            why = f"whose {name} is not at least {least:.15g}"
            yield from ((arc, why) for arc, value in enumerate(arcs.given(name)) if not value >= least)
        for group in request.avoid_groups:
            why = f"whose risk group {group} was to be avoided"
            yield from ((arc, why) for arc in arcs.in_groups([group]))
        for link in map(network.find_link, request.avoid_links):
            yield from ((arc, "which was to be avoided") for arc in (2 * link, 2 * link + 1))
        for node in map(network.find_node, request.avoid):
            yield from ((arc, None) for arc in arcs.entering[node])

    def routing(self, routing: Routing) -> list[str]:
        """A stored result may call the nodes by other names of theirs, such as the ids in the network's file."""
        return self.faults(routing) and self.faults(self.renamed(routing))

    def renamed(self, routing: Routing) -> Routing:
        network = self.network

        def own(names: Sequence[Node]) -> tuple[Node, ...]:
            return tuple(network.nodes[v[0]] if len(v := network.nodes_named(name)) == 1 else name for name in names)

        def path(given: Path) -> Path:
            return replace(given, nodes=own(given.nodes))

        return replace(
            routing,
            active=routing.active and path(routing.active),
            backup=routing.backup and path(routing.backup),
            backups=tuple(map(path, routing.backups)),
            shared_nodes=own(routing.shared_nodes),
        )

    def faults(self, routing: Routing) -> list[str]:
        request, active, backups = self.request, routing.active, routing.backups
        if active is None:
            return ["there is no active path"]
        if request.protect.has_backup != bool(backups):
            return [f"the protection is {request.protect}, yet there is {'a' if backups else 'no'} backup"]
        if backups and len(backups) != request.backups:
            return [f"the number of backups is {len(backups)}, not {request.backups}"]
        if backups and routing.backup not in backups[:1]:
            return ["the backup is not the first of the backups"]
        routes: list[list[int]] = [[] for _ in (active, *backups)]
        faults = [f"the active path {fault}" for fault in self.path(active, self.limits, routes[0])]
        for rank, backup in enumerate(backups, 1):
            name = f"backup {rank}" if len(backups) > 1 else "the backup"
            faults += [f"{name} {fault}" for fault in self.path(backup, self.backup_limits, routes[rank])]
        return faults or [
            *self.mandatory(routes[0]),
            *self.claims(routing, active),
            *self.claimed_groups(routing.shared_groups, routes),
            *self.protection(routes[0], routes[1:]),
        ]

    def path(self, path: Path, limits: Sequence[tuple[str, float]], route: list[int]) -> Iterator[str]:
        """Follow a path link by link, and leave its arcs in `route`."""
        network, nodes, positions = self.network, path.nodes, self.network.link_index
        if len(nodes) != len(path.links) + 1:
            yield f"has {len(nodes)} nodes for {len(path.links)} links"
            return
        if (nodes[0], nodes[-1]) != (ends := (network.nodes[self.source], network.nodes[self.target])):
            yield f"runs from {nodes[0]} to {nodes[-1]}, not from {ends[0]} to {ends[1]}"
        if len(set(nodes)) < len(nodes):
            yield "visits a node twice"
        for (tail, head), link_id in zip(pairwise(nodes), path.links, strict=True):
            if (position := positions.get(link_id)) is None:
                yield f"uses {link_id}, which is no link of {network.name}"
                return
            link = network.links[position]
            backwards = link.source != tail or link.target != head
            if backwards and not (link.target == tail and link.source == head and self.arcs.two_way[position]):
                yield f"uses {link_id}, which does not lead from {tail} to {head}"
                return
            route.append(arc := 2 * position + backwards)
            if arc in self.banned:
                yield f"uses {link_id}, {why}" if (why := self.banned[arc]) else f"uses {head}, which was to be avoided"
        yield from self.sums(path, limits, route)

    def sums(self, path: Path, limits: Sequence[tuple[str, float]], route: Sequence[int]) -> Iterator[str]:
        if not same_cost(cost := self.total(route), path.cost):
            yield f"costs {cost}, not {path.cost}"
        for name, claimed in path.totals.items():
            if name not in self.network.attribute_names:
                yield f"has a total of {name}, which the links do not have"
            elif not same_cost(total := self.total(route, name), claimed):
                yield f"has a total {name} of {total:.15g}, not {claimed:.15g}"
        for name, limit in limits:
            if cheaper(limit, total := self.total(route, name)):
                yield f"has a total {name} of {total:.15g}, which is over its limit of {limit:.15g}"

    def total(self, route: Sequence[int], name: str | None = None) -> float:
        return math.fsum(self.arcs.along(route, name or self.network.cost_name))

    def inner(self, route: Sequence[int]) -> list[int]:
        return list(map(self.arcs.heads.__getitem__, route[:-1]))

    def mandatory(self, active: Sequence[int]) -> Iterator[str]:
        network, request = self.network, self.request
        via = [v for v in dict.fromkeys(map(network.find_node, request.via)) if v not in (self.source, self.target)]
        visited = [node for node in self.inner(active) if node in via]
        for node in via:
            if node not in visited:
                yield f"the active path misses the mandatory node {network.nodes[node]}"
        if request.ordered and len(visited) == len(via) and visited != via:
            yield "the active path visits the mandatory nodes out of order"
        for link in map(network.find_link, request.via_links):
            if 2 * link not in active and 2 * link + 1 not in active:
                yield f"the active path misses the mandatory link {network.links[link].id}"

    def claims(self, routing: Routing, active: Path) -> Iterator[str]:
        position, backups = self.network.link_index.get, routing.backups
        nodes = set(active.nodes[1:-1]).intersection([node for backup in backups for node in backup.nodes])
        links = set(map(position, active.links)).intersection([position(i) for path in backups for i in path.links])
        listed = ("nodes", routing.shared_nodes, nodes), ("links", list(map(position, routing.shared_links)), links)
        for kind, names, common in listed:
            if set(names) != common or len(names) != len(common):
                yield f"shared_{kind} is not what the paths have in common"
        cost = math.fsum(path.cost for path in (active, *backups)) if self.request.minimize == "total" else active.cost
        if routing.cost is None or not same_cost(cost, routing.cost):
            yield f"the cost is {cost}, not {routing.cost}"
        for earlier, later in pairwise(backups):
            if cheaper(later.cost, earlier.cost):
                yield "the backups are not listed cheapest first"

    def claimed_groups(self, listed: Sequence[str] | None, routes: Sequence[Sequence[int]]) -> Iterator[str]:
        if listed is None:
            if self.request.srlg and not self.request.protect.strict:
                yield "shared_groups is minimised, yet not stated"
        else:
            common = {group for one, other in combinations(map(self.groups, routes), 2) for group in one & other}
            if sorted(listed) != sorted(common):
                yield "shared_groups is not what the paths have in common"

    def protection(self, active: Sequence[int], backups: Sequence[Sequence[int]]) -> Iterator[str]:
        if not backups:
            return
        mode, arcs = self.request.protect, self.arcs
        risks, penalties = self.risks(active), self.penalties(active)
        if mode.strict and not (
            penalties.keys().isdisjoint(chain(*backups))
            and all(self.sharing(*pair) == (0, 0) for pair in combinations(backups, 2))
        ):
            yield f"the paths are not {mode}-disjoint"
            return
        if self.request.srlg and not mode.strict:
            yield from self.least_sharing(active, backups[0])
            return
        if risks and (common := risks & self.risks(backups[0])):
            yield f"the paths share the risk group {min(common)}"
            return
        closed = [*self.banned, *arcs.in_groups(risks)]
        if len(backups) > 1:
            residual = ResidualGraph(arcs, self.source, self.target, [*closed, *penalties])
            least = cheapest_together(residual, len(backups), mode.counts_nodes)
            if cheaper(least, math.fsum(map(self.total, backups))):
                yield f"better backups exist: together they cost {least}"
        elif rival := better_backup(
            ResidualGraph(arcs, self.source, self.target, closed), backups[0], penalties, self.backup_limits
        ):
            nodes, links = self.sharing(active, rival)
            yield f"a better backup exists: it shares {nodes} nodes and {links} links, and costs {self.total(rival)}"

    def least_sharing(self, active: Sequence[int], backup: Sequence[int]) -> Iterator[str]:
        """The backup that shares fewest groups is NP-hard to find, so an unproved answer need not have it.

        A proved one is held against two rivals: the best of all, and the best that shares no group which it does not.
        """
        risks = self.groups(active)

        def value(route: Sequence[int]) -> tuple[int, int, int]:
            return *self.sharing(active, route), len(risks & self.groups(route))

        for kept_out in (set(), risks - self.groups(backup)) if self.proved else ():
            residual = ResidualGraph(
                self.arcs, self.source, self.target, [*self.banned, *self.arcs.in_groups(kept_out)]
            )
            rival = better_backup(residual, backup, self.penalties(active), self.backup_limits)
            if rival and value(rival) <= value(backup):
                shares = "{} nodes, {} links and {} risk groups".format(*value(rival))
                yield f"a better backup exists: it shares {shares}, and costs {self.total(rival)}"
                return

    def sharing(self, one: Sequence[int], other: Sequence[int]) -> tuple[int, int]:
        nodes = set(self.inner(one)).intersection(self.inner(other)) if self.request.protect.counts_nodes else ()
        return len(nodes), len({arc // 2 for arc in one}.intersection([arc // 2 for arc in other]))

    def penalties(self, active: Sequence[int]) -> dict[int, int]:
        """What each arc shares with the active path, as one number: a node outweighs all the links together."""
        nodes = self.inner(active) if self.request.protect.counts_nodes else ()
        penalties = dict.fromkeys(chain(*map(self.arcs.entering.__getitem__, nodes)), len(active) + 1)
        for arc in active:
            penalties[arc] = penalties.get(arc, 0) + 1
            penalties[arc ^ 1] = penalties.get(arc ^ 1, 0) + 1
        return penalties

    def risks(self, route: Sequence[int]) -> set[str]:
        return self.groups(route) if self.request.srlg else set()

    def groups(self, route: Sequence[int]) -> set[str]:
        return {group for arc in route for group in self.arcs.links[arc // 2].srlg}
