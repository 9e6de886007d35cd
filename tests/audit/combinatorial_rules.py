"""The checks of what the combinatorial methods share, of labelling, and of Ibaraki's two methods."""

import math
from collections import defaultdict
from copy import copy
from types import SimpleNamespace

from audit.witness import Witness, at_most
from viapath.combinatorial.backups import Backups
from viapath.combinatorial.branch_and_bound.search import _Search
from viapath.combinatorial.dp import search as dp_search
from viapath.combinatorial.dp.labels import LabelSearch
from viapath.combinatorial.dp.state_space import StateSpaceRelaxation
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.level_by_level.table import _Table
from viapath.combinatorial.obstacles import presolve
from viapath.instances.runtime.budget import Budget


class CombinatorialWitness(Witness):
    """A heuristic may search another graph, of which the debug solutions say nothing."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.graph = Graph.of(self.problem)
        self.node_weight = len(self.graph.ends) + 1
        self._check_presolve()
        self._watch_backups()
        self._watch_relaxations()
        self._watch_labelling()
        self._watch_assignments()
        self._watch_levels()

    def counts(self, sharing):
        """The shared nodes and links that one number stands for."""
        return divmod(sharing, self.node_weight) if sharing < math.inf else (math.inf, math.inf)

    def bounds(self, value, known):
        """Whether a (sharing, cost) is no more than a solution's."""
        sharing = self.counts(value[0])
        return sharing < known.sharing or (sharing == known.sharing and at_most(value[1], known.cost))

    def wanted(self, incumbent, slack=0):
        """The debug solutions that the search must not lose."""
        sharing, cost = incumbent.value
        return [known for known in self.solutions if self.beats(known, self.counts(sharing), cost + slack)]

    def moves(self, stops, known):
        """A solution's steps after the start: the arc, the passage entered if any, the stops to do and arcs done."""
        arcs, todo, done = known.active.arcs, stops.todo, len(stops.start.arcs)
        self.check("stops", arcs[:done] == stops.start.arcs, known)
        before, moves = stops.start, []
        while done < len(arcs):
            arc, passage = arcs[done], None
            done += 1
            if self.graph.heads[arc] in stops.reserved:
                passage = stops.enter(self.graph.heads[arc], todo)
                self.check("stops", passage and arcs[done : done + len(passage.arcs)] == passage.arcs, known)
                self.check("stops", stops.may_follow(before, passage) and passage in stops.open_passages(todo), known)
                before, todo, done = passage, todo ^ passage.bit, done + len(passage.arcs)
            moves.append((arc, passage, todo, done))
        return moves

    def _check_presolve(self):
        stops = presolve(self.problem, self.graph)
        self.check("obstacle", stops or not self.solutions)
        if not self.solutions:
            return
        estimate = Estimate(stops, self.graph, Budget())
        measures = [(estimate, self.graph.costs), *((least, limit.amounts) for limit, least in estimate.limits)]
        for known in self.solutions:
            arcs, nodes = known.active.arcs, known.active.nodes
            self.check("forced links", known.active.links.issuperset(stops.problem.via_links), known)
            for least, amounts in measures:
                rule = "order of stops" if least.exact else "spanning tree"
                self.check(rule, at_most(least.at_source, sum(amounts[arc] for arc in arcs)), known)
                for _, _, todo, done in self.moves(stops, known)[:-1]:
                    self.check(rule, at_most(least[todo][nodes[done]], sum(amounts[a] for a in arcs[done:])), known)

    def _watch_backups(self):
        @self.around(Backups, "best")
        def _(best, backups, held):
            backup = best(backups, held)
            for known in self.solutions if backups.graph is self.graph else ():
                if backups.risks_along(known.active.arcs).issuperset(held):
                    sharing, cost = backups.value(backup)
                    value = sharing, cost + self.graph.cost(known.active.arcs)
                    self.check("best backup", self.bounds(value, known), known)
            return backup

        @self.around(Incumbent, "offer")
        def _(offer, incumbent, active):
            backup = offer(incumbent, active)
            if incumbent.backups.graph is self.graph:
                known = self.all.get(tuple(active))
                self.check("offer", self.counts(backup.sharing) == (known.sharing if known else self.counts(math.inf)))
                self.offered.add(tuple(active))
            return backup

    def _watch_relaxations(self):
        @self.around(dp_search, "settle_by_flow")
        def _(settle, incumbent):
            if proof := settle(incumbent):
                self.check("proof by a flow", not self.wanted(incumbent))
            return proof

        @self.around(dp_search, "settle_by_legs")
        def _(settle, incumbent, estimate):
            """It is tried aside, since it would leave the searches few cases."""
            trial, offered = Incumbent(incumbent.backups), set(self.offered)
            if settle(trial, estimate):
                self.check("proof by the cheapest legs", not self.wanted(trial))
            self.offered = offered

    def _watch_labelling(self):
        @self.around(LabelSearch, "__iter__")
        def _(labels, search):
            search.settled = defaultdict(list)
            search.routes = self._replay_round(search) if search.graph is self.graph else {}
            for label in labels(search):
                search.settled[label.node, label.todo].append(label)
                yield label

        @self.around(LabelSearch, "_dominated")
        def _(dominated, search, label):
            if not dominated(search, label):
                return False
            for known, rest in search.routes.get(_arcs_of(label), ()):
                heirs = search.settled[label.node, label.todo]
                self.check("dominance", any(self._completes(search, heir, rest, known) for heir in heirs), known)
            return True

        @self.around(StateSpaceRelaxation, "steps")
        def _(steps, relaxation):
            search = steps(relaxation)
            while True:
                try:
                    next(search)
                except StopIteration as end:
                    self.check("proof by labelling", not self.wanted(relaxation.incumbent))
                    return end.value
                for known in self.wanted(relaxation.incumbent) if relaxation.graph is self.graph else ():
                    self.check("best walk", self.bounds(relaxation.bound, known), known)
                yield

    def _replay_round(self, search):
        """Each solution is a walk of this round. Returns, for each start of one, the solutions and their other arcs."""
        routes, wanted, blind = defaultdict(list), self.wanted(search.incumbent), _blind(search)
        for known in self.solutions:
            if known.sharing < self.counts(search.floor):
                self.check("least sharing", known not in wanted, known)
            elif not (search.faces and known.sharing[0]):
                rule = "critical faces" if search.faces else "labels"
                arcs = [arc for arc, *_ in self.moves(search.stops, known)]
                self.check(rule, self._completes(blind, blind.root(), arcs, known), known)
                if known in wanted:
                    self.check("label cutoff", self._follow(search, search.root(), arcs, known), known)
                for done in range(len(arcs) + 1):
                    routes[tuple(arcs[:done])].append((known, arcs[done:]))
        return routes

    def _completes(self, search, label, arcs, known):
        """A label that would have to turn straight back at a plain node has a parent that is better still."""
        while label and arcs and self.graph.heads[arcs[0]] == label.came_from:
            if label.node in search.stops.reserved or label.came_from in search.stops.reserved:
                return False
            label, arcs = label.parent, arcs[1:]
        return self._follow(_blind(search), label, arcs, known)

    def _follow(self, search, label, arcs, known):
        for arc in arcs:
            if not (label and self.bounds(label[:2], known)):
                return False
            label = next((successor for successor in search.successors(label) if successor.arc == arc), None)
        return bool(label) and self.bounds(label[:2], known)

    def _watch_assignments(self):
        def holds(search, subproblem, known):
            middle = {link: node for node, link in enumerate(search.problem.via_links, self.graph.size)}
            choices = set()
            for tail, arc, head in zip(known.active.nodes, known.active.arcs, known.active.nodes[1:], strict=False):
                via = middle.get(arc // 2)
                choices |= {(tail, head, arc)} if via is None else {(tail, via, arc), (via, head, -1)}
            forced, forbidden = ({choice[:3] for choice in some} for some in (subproblem.forced, subproblem.forbidden))
            return forced <= choices and forbidden.isdisjoint(choices)

        @self.around(_Search, "_children")
        def _(children_of, search, parent):
            children = list(children_of(search, parent))
            for known in self.solutions:
                for subproblem in (parent, *children):
                    if holds(search, subproblem, known):
                        self.check("assignment bound", self.bounds(subproblem.bound, known), known)
            for known in self.wanted(search.incumbent, self.slack):
                if holds(search, parent, known):
                    self.check("assignment children", any(holds(search, child, known) for child in children), known)
            self.subproblems += 1
            return children

    def raise_cutoff(self):
        """For Ibaraki's two methods, which prune by asking the incumbent."""

        @self.around(Incumbent, "beaten_by")
        def _(beaten_by, incumbent, sharing, cost):
            return beaten_by(incumbent, sharing, cost - self.slack)

    def _watch_levels(self):
        def has_heir(alike, known):
            """Whether a sub-path on the same nodes as a start of the solution makes one as good, or has made one."""
            nodes, arcs = known.active.nodes, known.active.arcs
            for done in range(len(nodes)):
                for path in alike[frozenset(nodes[: done + 1]), nodes[done]]:
                    other = self.all.get(path.arcs + arcs[done:])
                    if other and other.sharing <= known.sharing and at_most(other.cost, known.cost):
                        return self.bounds((path.sharing, path.cost), known)
            ended = (self.all[arcs] for arcs in self.offered & self.all.keys())
            return any({*other.active.nodes} == {*nodes} and other[:2] <= known[:2] for other in ended)

        @self.around(_Table, "_next_level")
        def _(next_level, table, level):
            longer, alike = next_level(table, level), defaultdict(list)
            for path in longer:
                nodes = self.graph.nodes_along(self.problem.source, path.arcs)
                alike[frozenset(nodes), nodes[-1]].append(path)
            sharing, cost = table.incumbent.value
            for known in self.all.values():
                if self.beats(known, self.counts(sharing), cost + self.slack):
                    self.check("levels", has_heir(alike, known), known)
            return longer


def _arcs_of(label):
    arcs = []
    while label.parent:
        arcs.append(label.arc)
        label = label.parent
    return tuple(reversed(arcs))


def _blind(search):
    """The same round without an incumbent, so that every solution is still to be found."""
    blind = copy(search)
    blind.incumbent = SimpleNamespace(value=(math.inf, math.inf), backups=search.incumbent.backups, kept={})
    return blind
