"""The checks of both sides' searches for a diverse set."""

import numpy as np
import pyomo.core as pyo

from audit.set_cases import judged, route_along
from audit.witness import Watcher, at_most
from viapath.combinatorial.conflict_search.bundles import Bundle
from viapath.combinatorial.conflict_search.routes import Router
from viapath.combinatorial.conflict_search.search import ConflictSearch
from viapath.instances.model.costs import grain
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import run
from viapath.milp.cutting_planes.objectives import Cost, Sharing
from viapath.milp.cutting_planes.search import CoreSearch

_MOST_WORK = 300_000
"""The ticks for one answer. One that is cut short still has a bound to check."""


class SetWitness(Watcher):
    """Watches one search on one set."""

    def __init__(self, case, patch, checks):
        super().__init__(case, patch, checks)
        self.problem, self.unit = Problem.of(case.network, case.request), case.network.derived(grain).unit
        others = case.solutions[5:]
        self.solutions = case.solutions[:5] + self.rng.sample(others, min(len(others), 5))

    def described(self, known):
        return f"{[route.nodes for route in known.routes]} {known.value}"

    def solve(self, method):
        """The answer must be valid, and no worse than any debug solution."""
        outcome = method(self.problem, Budget().aside(_MOST_WORK))
        found = self._judged(outcome.solutions[0]) if outcome.solutions else None
        for known in self.solutions:
            if not outcome.stopped:
                self.check("answer", found and found.value <= known.value, known)
            elif found and known.value[:3] == found.value[:3]:
                self.check("reported bound", at_most(min(outcome.bound or 0, found.value[3]), known.value[3]), known)

    def _judged(self, solution):
        network, request, routes = self.case.network, self.case.request, []
        for member, links in zip(request.members, solution, strict=True):
            node, arcs = member.request.source, []
            for link in links:
                arcs.append(network.arc_from(node, link))
                node = sum(network.ends[link]) - node
            routes.append(route_along(network, member.request, arcs))
        self.check("answer", all(routes) and (found := judged(request, routes)))
        return found


class _WithoutIncumbent(ConflictSearch):
    """Nothing can be pruned as no better, so each solution can be followed to the bottom of the tree."""

    def _offer(self, routes):
        pass


class ConflictWitness(SetWitness):
    """The rules of conflict-based search."""

    def solve(self, method):
        search = _WithoutIncumbent(self.problem, Budget())
        self.risks = search.risks
        self._watch_detours()
        self._watch_flows()
        root = search.root()
        self.check("obstacle", root or not self.solutions)
        for known in self.solutions:
            self._follow(search, root, known)
        super().solve(method)

    def numbered(self, nodes, links, groups):
        risks = self.risks
        return {
            *(nodes if self.problem.protect.counts_nodes else ()),
            *(risks.first_link + link for link in links),
            *(risks.first_group + risks.numbers.names.index(group) for group in groups if self.problem.srlg),
        }

    def risks_of(self, route):
        return self.numbered(route.nodes, route.links, route.groups)

    def _follow(self, search, node, known):
        shared, taken = self.numbered(*known.shared), list(map(self.risks_of, known.routes))

        def holds(node):
            clear = all(closed.isdisjoint(risks) for closed, risks in zip(node.closed, taken, strict=True))
            return clear and node.shared <= shared and node.unshared.isdisjoint(shared)

        while True:
            sharing, cost = search.bound(node)
            self.check("bound", (*sharing, cost * self.unit) <= known.value, known)
            if not (conflicts := search._conflicts(node)):
                return
            for risk, member in self.rng.sample(conflicts, min(len(conflicts), 3)):
                children = [*search._avoiding(node, risk, member), *search._concede_one_of(node, [risk])]
                self.check("children", any(map(holds, children)), known)
            node = next(filter(holds, search.branch(node)), None)
            self.check("children", node, known)

    def _watch_detours(self):
        @self.around(Router, "detour")
        def _(detour, router, route, closed, more, crowded):
            found = detour(router, route, closed, more, crowded)
            self.check("detour", not found or found.risks.isdisjoint(closed | more))
            for known in self.solutions:
                if self.risks_of(own := known.routes[router.member]).isdisjoint(closed | more):
                    self.check("detour", found and found.cost * self.unit <= own.cost, known)
            return found

    def _watch_flows(self):
        @self.around(Bundle, "flow")
        def _(flow, bundle, conceded):
            found = flow(bundle, conceded)
            for known in self.solutions:
                shared, cost = self.numbered(*known.shared), sum(known.routes[m].cost for m in bundle.members)
                if found.cut:
                    self.check("cut", not shared.isdisjoint(found.cut), known)
                elif shared <= conceded:
                    self.check("flow", found.cost * self.unit <= cost, known)
            return found


class ModelWitness(SetWitness):
    """The rules of the model with a flow for each member."""

    def solve(self, method):
        search = CoreSearch(self.problem, Budget())
        outcome = run(search, search.budget)
        super().solve(lambda *_: outcome)
        if not self.solutions:
            return
        relaxation, members = search._relaxation(), search.members
        terms = {3: (Cost(self.problem, members), self.unit)}
        if not self.problem.protect.strict:
            terms[1] = Sharing("link", members), 1
        for term, (objective, unit) in terms.items():
            floor, expression = search._tighten(relaxation, objective), objective.expression(relaxation.relaxed)
            rises = relaxation.rises()
            for known in self.solutions[::3]:
                taken, value = self._load(relaxation.relaxed, known), known.value[term] / unit
                for row in relaxation.relaxed.model.component_data_objects(pyo.Constraint):
                    self.check(f"row {row.parent_component().name}", row.slack() >= 0, known)
                reach = floor + max(np.max(own[ways]) for own, ways in zip(rises, taken, strict=True))
                self.check("reduced costs", reach <= pyo.value(expression) < objective.cutoff(value + 1), known)
                self.check("bound", objective.bound(reach) <= value, known)

    def _load(self, model, known):
        """Set the model's variables to a solution, and return the ways that each member takes."""
        taken = [self._ways_along(ways, route, known) for ways, route in zip(model.members, known.routes, strict=True)]
        for variable in model.model.component_data_objects(pyo.Var):
            variable.value = 0
        for member, route in enumerate(known.routes):
            for way in taken[member]:
                self.check("ways", (member, way) in model.take, known)
                model.take[member, way].value = 1
            for group in route.groups if self.problem.srlg else ():
                model.model.holds[member, group].value = 1
        for kind, items in zip(("node", "link", "group"), known.shared, strict=True):
            for item in items:
                model.model.component(f"shared_{kind}")[item].value = 1
        return taken

    def _ways_along(self, ways, route, known):
        state, taken = ways.problem.source, []
        for arc in route.arcs:
            fitting = [way for way in ways.graph.leaving(state) if ways.arcs.number[ways.arc[way]] == arc]
            self.check("ways", len(fitting) == 1, known)
            taken += fitting
            state = ways.graph.head[taken[-1]]
        return taken
