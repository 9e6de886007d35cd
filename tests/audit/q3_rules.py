"""The checks of the Pyomo models: each debug solution must meet each row, written out or separated."""

from itertools import accumulate, pairwise

import pyomo.core as pyo

from audit.set_rules import SetWitness
from audit.witness import Witness
from viapath.instances.model.request import changed
from viapath.milp import build_q3
from viapath.milp.reference.cycles import lengths
from viapath.milp.reference.inequalities import goals_of
from viapath.milp.reference.model import Q3
from viapath.milp.reference.separation import Separator

_MEANT_TO_CUT = ("listed", "least_sharing")


class _Rows:
    def solve(self, method):
        models = []

        @self.around(Q3, "__init__")
        def _(build, q3, *arguments):
            build(q3, *arguments)
            models.append(q3)

        super().solve(method)
        request = self.case.request
        build_q3(
            self.case.network,
            request if not request.services[0].alternatives else changed(request, alternatives=0),
            tight=True,
        )
        self._separate_at_random(models[-1])
        for q3 in (q3 for q3 in models if len(q3.problem.paths) == len(models[-1].problem.paths)):
            for known in self.solutions[::2]:
                self._load(q3, self.routes(known), known)
                for row in q3.block.component_data_objects(pyo.Constraint):
                    if (name := row.parent_component().local_name) not in _MEANT_TO_CUT:
                        self.check(f"row {name}", row.slack() >= -1e-9, known)

    def _separate_at_random(self, q3):
        """A cut must be valid whatever point it was found for."""
        for flow in q3.working:
            for x in flow.x.values():
                x.set_value(self.rng.choice([0, 0, 0.2, 0.5]), skip_validation=True)
            written_out = flow.block.no_return
            flow.block.del_component(written_out)
            flow.block.add_component("no_return_written_out", written_out)
            Separator(flow).add_violated()

    def _load(self, q3, routes, known):
        for variable in q3.block.component_data_objects(pyo.Var):
            variable.value = 0
        groups = sorted({group for link in self.case.network.links for group in link.srlg})
        for place, route in enumerate(routes[: len(q3.flows)] if len(q3.flows) == 1 else routes):
            flow = q3.flows[min(place, len(q3.flows) - 1)]
            arcs = [(*step, arc // 2) for step, arc in zip(pairwise(route.nodes), route.arcs, strict=True)]
            self.check("arcs", all(arc in flow.x for arc in arcs), known)
            for arc in arcs:
                flow.x[arc].value = 1
            for group in route.groups if flow.block.component(f"{flow.name}_group") is not None else ():
                flow.block.component(f"{flow.name}_group")[groups.index(group)].value = 1
            if flow in q3.working:
                self._load_along(flow, route.nodes, arcs)
        for kind, items in self._shared(q3.problem, routes, groups).items():
            for item in items if kind in q3.shared else ():
                q3.block.component(f"shared_{kind}")[item].value = 1
        for root in range(len(self.case.network.nodes)) if q3.block.component("given") is not None else ():
            at = routes[0].nodes.index(root) if root in routes[0].nodes else 0
            for i, arc in enumerate(routes[0].arcs):
                q3.block.given[root, arc // 2, routes[0].nodes[i + (i >= at)]].value = 1

    def _load_along(self, flow, nodes, arcs):
        if flow.block.component("potential") is not None:
            for node, far in zip(nodes, accumulate(map(lengths(flow)[0].get, arcs), initial=0), strict=True):
                flow.block.potential[node].value = far
        for k, goal in enumerate(goals_of(flow) if flow.block.component("reach") is not None else ()):
            for arc in arcs[nodes.index(goal.origin) :]:
                if arc in goal.arcs:
                    break
                flow.block.reach[k, *arc].value = 1

    def _shared(self, problem, routes, groups):
        shared = {"node": set(), "link": set(), "group": set()}
        for one, other in ((routes[i], routes[j]) for i, j in problem.apart):
            ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
            shared["node"] |= set(one.nodes) & set(other.nodes) - ends
            shared["link"] |= {arc // 2 for arc in one.arcs} & {arc // 2 for arc in other.arcs}
            shared["group"] |= set(map(groups.index, set(one.groups) & set(other.groups)))
        return shared


class Q3Witness(_Rows, Witness):
    def routes(self, known):
        return [known.active, *known.backups]


class Q3SetWitness(_Rows, SetWitness):
    def routes(self, known):
        return known.routes
