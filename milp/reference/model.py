"""Andrade's Q3 for any problem: a flow for each path, and what keeps the flows apart.

With only the dissertation's fields this is its appendix C, but for the potentials, which `cycles.py` adds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from viapath.instances import Network
from viapath.instances.model.bans import group_members
from viapath.instances.model.costs import grain
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.milp.families import Expression, Model, add_variables, family, total
from viapath.milp.precision import LARGEST, Scale
from viapath.milp.reference.flow import Flow

KINDS = ("node", "link", "group")
"""What paths can share, in the order in which it counts."""


class _Pair(NamedTuple):
    """Two flows that are to be apart."""

    one: Flow
    other: Flow
    common_ends: set[int]
    common_groups: frozenset[str]


class Q3:
    """Builds the problem's variables and constraints on a Pyomo block. The members of a set are blocks within it."""

    def __init__(self, problem: Problem, block: Model, budget: Budget, served: Expression = 1) -> None:
        """Begin with the paths that carry traffic. `add_protection` makes the model whole.

        In a plan, `served` is a variable, and there are paths only if it is 1.
        """
        self.problem, self.block, self.budget, self.served = problem, block, budget, served
        if problem.has_one_service:
            self.working = [Flow(block, problem.network, problem.paths[0], budget, served)]
        else:
            block.member = pyo.Block(range(len(problem.paths)))
            self.working = [
                Flow(block.member[i], problem.network, path, budget, served) for i, path in enumerate(problem.paths)
            ]
        self.flows = list(self.working)
        self.shared: dict[str, Expression] = {}
        """In the max- modes, how many are shared of each kind that counts."""
        self._pairs: dict[tuple[int, int], _Pair] = {}

    def add_protection(self, whole_backups: bool = True) -> None:
        """The backups, and the rows that keep paths apart."""
        problem, flows = self.problem, self.flows
        if backups := problem.paths[len(flows) :]:
            flows.append(
                Flow(self.block, problem.network, backups[0], self.budget, self.served, len(backups), whole_backups)
            )
        pairs = ((i, j) for i, j in problem.apart if j < len(flows))
        self._pairs = {
            (i, j): _Pair(flows[i], flows[j], problem.common_ends(i, j), problem.common_groups(i, j)) for i, j in pairs
        }
        if self._pairs:
            self._add_nodes_apart()
            self._add_links_apart()
        if self._pairs and problem.srlg:
            self._add_groups_apart()

    def cost(self, costs: Sequence[float]) -> Expression:
        """That of the paths which count, if the arcs cost this."""
        return sum(flow.weighted(costs) for flow in self.flows if flow.spec.counted)

    def _add_nodes_apart(self) -> None:
        nodes = self.flows[0].nodes if self.problem.protect.counts_nodes else ()

        def node_disjoint(pair: _Pair, node: int) -> Expression:
            """At most one of two paths has a node, unless both end there, or it is counted as shared (C.10)."""
            return pair.one.visits(node) + pair.other.visits(node)

        self._add_apart("node", lambda pair: (node for node in nodes if node not in pair.common_ends), node_disjoint)

    def _add_links_apart(self) -> None:
        mode = self.problem.protect

        def links(pair: _Pair) -> Iterable[int]:
            """Paths that have no node in common but their ends can share only a link between those."""
            if not (mode.counts_nodes and mode.strict):
                return pair.one.along
            return (link for tail, head, link in pair.one.out[pair.one.spec.source] if {tail, head} == pair.common_ends)

        def link_disjoint(pair: _Pair, link: int) -> Expression:
            """At most one of two paths takes a link, unless it is counted as shared (C.11)."""
            return pair.one.takes(link) + pair.other.takes(link)

        self._add_apart("link", links, link_disjoint)

    def _add_groups_apart(self) -> None:
        groups = sorted(self.problem.network.derived(group_members).items())
        holds = {flow: self._add_holding(flow, [links for _, links in groups]) for flow in self.flows}

        def contested(pair: _Pair) -> Iterable[int]:
            return (group for group, (name, _) in enumerate(groups) if name not in pair.common_groups)

        def group_disjoint(pair: _Pair, group: int) -> Expression:
            """At most one of two paths holds a risk group, unless both end in it, or it is counted as shared."""
            return holds[pair.one][group] + holds[pair.other][group]

        self._add_apart("group", contested, group_disjoint)

    def _add_holding(self, flow: Flow, members: Sequence[Sequence[int]]) -> Mapping[int, Expression]:
        holds = add_variables(flow.block, f"{flow.name}_group", range(len(members)), self.budget, pyo.Binary)
        memberships = ((group, link) for group, links in enumerate(members) for link in links if link in flow.along)

        @family(flow.block, memberships, self.budget, f"{flow.name}_holds")
        def hold(group: int, link: int) -> Expression:
            """A path holds the risk groups of its links and nodes."""
            return flow.takes(link) <= holds[group]

        return holds

    def _add_apart(
        self, kind: str, items: Callable[[_Pair], Iterable[int]], uses: Callable[[_Pair, int], Expression]
    ) -> None:
        """A request's rows go by the item alone, and a set's by the item and the two members."""
        pairs, strict, alone = self._pairs, self.problem.protect.strict, self.problem.has_one_service
        keys = [(item, *members) for members, pair in pairs.items() for item in items(pair)]
        shared: Mapping[int, Expression] = {}
        if not strict:
            contested = dict.fromkeys(item for item, *_ in keys)
            shared = add_variables(self.block, f"shared_{kind}", contested, self.budget, pyo.Binary)
        if shared:
            self.shared[kind] = total(list(shared.values()))

        def row(item: int, i: int = 0, j: int = 1) -> Expression:
            return uses(pairs[i, j], item) <= self.served + shared.get(item, 0)

        row.__doc__ = uses.__doc__
        family(self.block, (key[0] if alone else key for key in keys), self.budget, uses.__name__)(row)

    def add_objective(self) -> None:
        """One objective, for use elsewhere: the cost (C.1), after the sharing if that is minimised."""
        m, network, counted = self.block, self.problem.network, [flow for flow in self.flows if flow.spec.counted]
        used = [network.arc_costs[number] for flow in counted for number in flow.number.values()]
        visible = all(1e-3 <= cost <= LARGEST for cost in used if cost)
        costs = network.arc_costs if visible else network.derived(scaled_costs)
        m.cost_unit = pyo.Param(
            initialize=1.0 if visible else network.derived(Scale.of).unit * network.derived(grain).unit
        )
        m.cost = pyo.Expression(expr=self.cost(costs))
        cost = network.cost_name + (f" / {m.cost_unit.value:g}" if m.cost_unit.value != 1 else "")
        if self.problem.protect.strict or not self._pairs:
            m.objective = pyo.Objective(expr=m.cost, doc=cost)
            return
        weights, dearest = self._weights(), sum(costs[number] for flow in counted for number in flow.number.values())
        m.sharing = pyo.Expression(expr=sum(weights[kind] * count for kind, count in self.shared.items()))
        m.sharing_weight = pyo.Param(initialize=10.0 ** len(str(int(dearest))))
        sharing = " + ".join(f"{weights[kind]} × shared {kind}s".removeprefix("1 × ") for kind in self.shared)
        described = f"{m.sharing_weight.value:g} × ({sharing or 'nothing'}) + {cost}"
        m.objective = pyo.Objective(expr=m.sharing_weight * m.sharing + m.cost, doc=described)

    def _weights(self) -> dict[str, int]:
        """One of a kind outweighs all of the later kinds. A pair of paths shares fewer links than there are nodes."""
        network = self.problem.network
        link = 1 + len(network.derived(group_members)) * self.problem.srlg
        return {"node": link * len(network.nodes) * len(self._pairs), "link": link, "group": 1}


def scaled_costs(network: Network) -> list[float]:
    """Each arc's cost as a solver is to see it."""
    return network.derived(Scale.of).coefficients(np.array(network.derived(grain).costs, np.float64))
