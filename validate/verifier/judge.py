"""The paths of one solution together: what they share, what they cost, and whether one of them could be better."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from viapath.instances import Network, Routing
from viapath.instances.model.question import Question
from viapath.instances.model.roles import Role
from viapath.instances.model.routing import RoutedPath
from viapath.instances.model.tolerances import same_cost
from viapath.instances.wording import counted
from viapath.validate.verifier.arcs import Arcs
from viapath.validate.verifier.findings import Unchecked
from viapath.validate.verifier.flows import cheapest_together
from viapath.validate.verifier.paths import PathJudge, position_of
from viapath.validate.verifier.rivals import ResidualGraph, TooManyLabels, better_path


class _Held(NamedTuple):
    """What a path has, or what some paths share."""

    nodes: set[int]
    links: set[int]
    groups: set[str]


class Judge:
    """Once a path is known to exist, it is judged as a *route*: a list of arcs."""

    def __init__(self, network: Network, request: Question, proved: bool, is_planned: bool = False) -> None:
        """In a plan, a backup gives way to other services, and so need not be the best."""
        self.network, self.request, self.proved, self.is_planned = network, request, proved, is_planned
        self.unchecked: set[Unchecked] = set()
        self.arcs, self.pairs = network.derived(Arcs), request.pairs
        self.paths: list[PathJudge] = []
        for asked in request.paths_on(network):
            self.paths.append(PathJudge(network, asked, self.paths[0] if asked.role is Role.BACKUP else None))

    def faults(self, routing: Routing) -> tuple[list[str], list[list[int]]]:
        """What is wrong with a solution, and its routes."""
        routed = routing.routed
        if fault := self._shape(routing, routed):
            return [fault], []
        routes: list[list[int]] = [[] for _ in routed]
        faults = [
            judge.asked.concerning(f"{_name(each)} {fault}")
            for judge, each, route in zip(self.paths, routed, routes, strict=True)
            for fault in judge.follow(each.path, route)
        ]
        if not faults:
            faults += [*self._cost(routing, routes), *self._sharing(routing, routes)]
        return faults or [*self._better_backups(routes), *self._cheaper_routes(routes)], routes

    def cost(self, routes: Sequence[Sequence[int]]) -> float:
        """That of the paths which count."""
        return self.arcs.cost([arc for i, path in enumerate(self.paths) if path.asked.counted for arc in routes[i]])

    def _shape(self, routing: Routing, routed: Sequence[RoutedPath]) -> str | None:
        wanted, roles = [judge.asked.role for judge in self.paths], [each.role for each in routed]
        if roles != wanted:
            return f"it has {_counted(roles)}, where it should have {_counted(wanted)}"
        if routing.backups and routing.backup != routing.backups[0]:
            return "the backup is not the first of the backups"
        for judge, each in zip(self.paths, routed, strict=True):
            if each.service is not None and str(each.service) != str(judge.asked.service.id):
                return "the members are not the set's, in its order"
        return None

    def _cost(self, routing: Routing, routes: Sequence[Sequence[int]]) -> Iterator[str]:
        cost = self.cost(routes)
        if routing.cost is None or not same_cost(cost, routing.cost):
            yield f"the cost is {cost}, not {routing.cost}"

    def _sharing(self, routing: Routing, routes: Sequence[Sequence[int]]) -> Iterator[str]:
        network, mode, srlg = self.network, self.request.protect, self.request.srlg
        held, shared, listed_nodes = (
            list(map(self._held, routes if self.pairs else ())),
            _Held(set(), set(), set()),
            set[int](),
        )
        for i, j in self.pairs:
            one, other = self.paths[i], self.paths[j]
            ends = {one.source, one.target} & {other.source, other.target}
            nodes = (held[i].nodes & held[j].nodes) - ends
            listed_nodes.update(() if one.asked.role is Role.BACKUP else nodes)
            shared.nodes.update(nodes)
            shared.links.update(held[i].links & held[j].links)
            shared.groups.update((held[i].groups & held[j].groups) - self.arcs.groups_at(ends))
        if mode.strict and (shared.links or (shared.nodes and mode.counts_nodes)):
            yield f"the paths are not {mode}-disjoint"
            return
        if mode.strict and srlg and shared.groups:
            yield f"the paths share the risk group {min(shared.groups)}"
        if routing.shared_groups is None and srlg and not mode.strict:
            yield "shared_groups is minimised, yet not stated"
        for kind, stated, common in (
            ("nodes", [position_of(network, name) for name in routing.shared_nodes], listed_nodes),
            ("links", list(map(network.link_index.get, routing.shared_links)), shared.links),
            ("groups", shared.groups if routing.shared_groups is None else routing.shared_groups, shared.groups),
        ):
            if set(stated) != common or len(stated) != len(common):
                yield f"shared_{kind} is not what the paths have in common"

    def _held(self, route: Sequence[int]) -> _Held:
        arcs, links = self.arcs, {arc // 2 for arc in route}
        nodes = {arcs.tails[route[0]], *map(arcs.heads.__getitem__, route)}
        groups = arcs.groups_at(nodes).union(*(arcs.links[link].srlg for link in links)) if arcs.members else set()
        return _Held(nodes, links, groups)

    def _avoidable_groups(self, active: Sequence[int]) -> set[str]:
        """The risk groups that a backup would share with this active path if it had them."""
        return self._held(active).groups - self.arcs.groups_at((self.paths[0].source, self.paths[0].target))

    def _better_backups(self, routes: Sequence[Sequence[int]]) -> Iterator[str]:
        """The backups must be the best for their active path."""
        if self.is_planned and self.pairs and not self.request.protect.strict:
            self.unchecked.add(Unchecked.SHARING)
        if self.is_planned or self.paths[-1].asked.role is not Role.BACKUP:
            return
        (active, *backups), judge, arcs, mode = routes, self.paths[-1], self.arcs, self.request.protect
        penalties, groups = self._penalties(active), self._avoidable_groups(active) if self.request.srlg else set()
        closed = [*judge.banned, *(arcs.in_groups(groups) if mode.strict else ())]
        if len(backups) > 1:
            if arcs.first_out_of_order([(arcs.cost(backup),) for backup in backups]):
                yield "the backups are not listed cheapest first"
            residual = ResidualGraph(arcs, judge.source, judge.target, [*closed, *penalties])
            least = cheapest_together(residual, len(backups), mode.counts_nodes)
            if arcs.cheaper(least, arcs.cost(list(chain(*backups)))):
                yield f"better backups exist: together they cost {least}"
        elif mode.strict or self.proved or not self.request.srlg:  # to share fewest groups comes with the proof
            residual, minimised = ResidualGraph(arcs, judge.source, judge.target, closed), () if mode.strict else groups
            try:
                if rival := better_path(residual, backups[0], penalties, sorted(minimised), judge.limits):
                    shared = self._shared(active, rival)
                    yield f"a better backup exists: it shares {shared}, and costs {arcs.cost(rival)}"
            except TooManyLabels:
                self.unchecked.add(Unchecked.BACKUP)

    def _penalties(self, active: Sequence[int]) -> dict[int, int]:
        """What each arc shares with the active path, as one number: a node outweighs all the links together."""
        nodes = map(self.arcs.heads.__getitem__, active[:-1]) if self.request.protect.counts_nodes else ()
        penalties = dict.fromkeys(chain(*map(self.arcs.entering.__getitem__, nodes)), len(active) + 1)
        for arc in active:
            penalties[arc] = penalties.get(arc, 0) + 1
            penalties[arc ^ 1] = penalties.get(arc ^ 1, 0) + 1
        return penalties

    def _shared(self, active: Sequence[int], backup: Sequence[int]) -> str:
        one, other = self._held(active), self._held(backup)
        nodes = len(one.nodes & other.nodes) - 2 if self.request.protect.counts_nodes else 0
        links, groups = len(one.links & other.links), len(self._avoidable_groups(active) & other.groups)
        if self.request.srlg:
            return f"{nodes} nodes, {links} links and {groups} risk groups"
        return f"{nodes} nodes and {links} links"

    def _cheaper_routes(self, routes: Sequence[Sequence[int]]) -> Iterator[str]:
        """With mandatory elements, the cheapest route is as hard to find as any optimum."""
        for judge, route in zip(self.paths, routes, strict=True):
            if not judge.asked.shortest:
                continue
            residual = ResidualGraph(self.arcs, judge.source, judge.target, list(judge.banned))
            if not (rival := better_path(residual, route, {}, (), judge.limits)):
                continue
            if not any(judge.mandatory(rival)):
                cost = self.arcs.cost(rival)
                yield judge.asked.concerning(f"the route was to be a cheapest one, but another costs {cost}")
            elif len(route) > len(set(map(self.network.find_link, judge.asked.service.via_links))):
                self.unchecked.add(Unchecked.SHORTEST)


def _name(routed: RoutedPath) -> str:
    if routed.role is Role.BACKUP and routed.number:
        return f"backup {routed.number}"
    return "the active path" if routed.role is Role.ACTIVE else f"the {routed.role}"


def _counted(roles: Sequence[Role]) -> str:
    nouns = {Role.ROUTE: "route", Role.ACTIVE: "active path", Role.BACKUP: "backup"}
    return " and ".join(counted(roles.count(role), noun) for role, noun in nouns.items() if role in roles) or "no path"
