"""Andrade's Q3 and Q2 with two flows, on the whole network, as in appendix C of the dissertation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pyomo.core as pyo

from viapath.instances import InputError, Reason, Request
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.model.request import BEYOND_THE_DISSERTATION
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.milp.arcs import Arcs
from viapath.milp.families import Expression, Model, add_variables, family
from viapath.milp.precision import LARGEST, Scale
from viapath.milp.solutions import Solutions
from viapath.milp.solvers.choice import open_solver
from viapath.milp.tuning import MIP_OPTIONS

Arc: TypeAlias = tuple[int, int, int]
"""Tail, head and link, as positions in the network."""

_INTEGRALITY = 2e-5
"""Twice the loosest integrality tolerance that a solver is likely to use."""
_M_RANGE = 1.0, 1e7
"""Where M must lie for a solver's absolute tolerances to suit the potentials."""


def build_q3(network: NetworkLike, request: Request) -> Model:
    """Appendix C as a plain Pyomo model. docs/formulation.md lists its components.

    >>> import viapath
    >>> model = build_q3(viapath.read("sndlib:polska"), Request("Gdansk", "Krakow", via=["Poznan"]))
    >>> len(model.active_arc), len(model.visit)
    (36, 1)
    """
    return _build(network, request, _Reference.add_potentials)


def build_q2(network: NetworkLike, request: Request) -> Model:
    """Q3's flows and visits, with a forest in place of the potentials. Its size is nodes × links."""
    return _build(network, request, _Reference.add_forest)


def solve_q3(problem: PathProblem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve Q3 with no reduction and no starting solution."""
    return _solve(problem, budget, solver, _Reference.add_potentials)


def solve_q2(problem: PathProblem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve Q2 with no reduction and no starting solution."""
    return _solve(problem, budget, solver, _Reference.add_forest)


def _build(network: NetworkLike, request: Request, forbid_cycles: Callable[[_Reference], None]) -> Model:
    for field in BEYOND_THE_DISSERTATION:
        if field in request.operators:
            raise InputError(f'the models Q3 and Q2 cannot honour "{field}".')
    reference = _Reference(PathProblem.of(Problem.of(as_network(network), request)), Budget())
    forbid_cycles(reference)
    reference.add_objective()
    return reference.model


def _solve(
    problem: PathProblem, budget: Budget, name: str | None, forbid_cycles: Callable[[_Reference], None]
) -> Outcome:
    """Minimise the sharing, then fix it and minimise the cost: one weighted objective would waste precision."""
    found, scale, bound = Solutions(problem), problem.network.derived(Scale.of), 0.0
    stats: dict[str, float] = {}
    budget.publish(lambda: found.outcome(Reason.TIME_LIMIT, bound, stats))
    try:
        reference = _Reference(problem, budget)
        forbid_cycles(reference)
        model, solver = reference.model, open_solver(name, reference.model, budget, MIP_OPTIONS)
        stats.update(variables=model.nvariables(), constraints=model.nconstraints())

        def minimise(objective: Expression) -> float:
            nonlocal bound
            run = solver.minimise(objective)
            if run.found:
                used = (i for arc, i in reference.position.items() if model.active_arc[arc].value > 0.5)
                found.offer(found.follow(used), budget)
            bound = scale.bound(run.bound) if objective is cost else 0.0
            if run.stopped:
                raise LimitReached(run.stopped)
            return run.bound

        cost = reference.weighted(scale.coefficients(reference.costs))
        if problem.protect.has_backup and not problem.protect.strict:
            if (least := minimise(model.sharing.expr)) == float("inf"):
                return found.outcome(Proof.EXHAUSTION, bound, stats)
            nodes, links = found.best.sharing
            if (sharing := len(reference.nodes) * nodes + links) > least + 0.5:
                raise LimitReached(Reason.SOLVER)
            model.least_sharing = pyo.Constraint(expr=model.sharing <= sharing + 0.5)
        minimise(cost)
    except LimitReached as limit:
        return replace(found.outcome(limit.reason, bound, stats), detail=limit.detail)
    proved = scale.proves(bound, found.best.cost) and (bound < float("inf") or not found.ranked)
    return found.outcome(Proof.BOUND if proved else Reason.PRECISION, bound, stats)


class _Reference:
    """Builds the model, one family of constraints at a time."""

    def __init__(self, problem: PathProblem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        arcs = problem.network.derived(Arcs)
        self.position: dict[Arc, int] = {}
        self.out: dict[int, list[Arc]] = defaultdict(list)
        self.into: dict[int, list[Arc]] = defaultdict(list)
        self.along: dict[int, list[Arc]] = defaultdict(list)
        for i, arc in enumerate(zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.link.tolist(), strict=True)):
            budget.check()
            if arcs.number[i] not in problem.banned:
                self.position[arc] = i
                self.out[arc[0]].append(arc)
                self.into[arc[1]].append(arc)
                self.along[arc[2]].append(arc)
        self.costs = arcs.cost[list(self.position.values())]
        self.nodes = range(arcs.size)
        self.inner = [node for node in self.nodes if node not in (problem.source, problem.target)]
        self.model = pyo.ConcreteModel(name="viapath")
        self._add_active_path()
        if problem.protect.has_backup:
            self._add_backup()

    def weighted(self, coefficients: list[float]) -> Expression:
        return sum(cost * self.model.active_arc[arc] for cost, arc in zip(coefficients, self.position, strict=True))

    def _flow(self, flow: Any, node: int) -> Expression:
        supply = (node == self.problem.source) - (node == self.problem.target)
        return sum(flow[arc] for arc in self.out[node]) - sum(flow[arc] for arc in self.into[node]) == supply

    def _add_active_path(self) -> None:
        m, budget = self.model, self.budget
        add_variables(m, "active_arc", self.position, budget, pyo.Binary)

        @family(m, self.nodes, budget)
        def active_flow(node: int) -> Expression:
            """The active path is a unit flow from the source to the target (C.2)."""
            return self._flow(m.active_arc, node)

        @family(m, self.problem.via, budget)
        def visit(node: int) -> Expression:
            """The active path enters each mandatory node once (C.3)."""
            return sum(m.active_arc[arc] for arc in self.into[node]) == 1

        @family(m, self.problem.via_links, budget)
        def traverse(link: int) -> Expression:
            """The active path takes each mandatory link, in one direction (C.4)."""
            return sum(m.active_arc[arc] for arc in self.along[link]) == 1

    def _add_backup(self) -> None:
        m, budget, problem, mode = self.model, self.budget, self.problem, self.problem.protect
        nodes = self.inner if mode.counts_nodes else []
        links = list(self.along)
        if mode.counts_nodes and mode.strict:  # paths with no inner node in common can share only a direct link
            links = [link for _, head, link in self.out[problem.source] if head == problem.target]
        add_variables(m, "backup_arc", self.position, budget, pyo.Binary)
        if not mode.strict:
            add_variables(m, "shared_node", nodes, budget, pyo.Binary)
            add_variables(m, "shared_link", links, budget, pyo.Binary)
            shared_nodes, shared_links = sum(m.shared_node.values()), sum(m.shared_link.values())
            m.sharing = pyo.Expression(expr=len(self.nodes) * shared_nodes + shared_links)

        @family(m, self.nodes, budget)
        def backup_flow(node: int) -> Expression:
            """So is the backup (C.2)."""
            return self._flow(m.backup_arc, node)

        @family(m, nodes, budget)
        def node_disjoint(node: int) -> Expression:
            """At most one path enters an inner node, unless it is counted as shared (C.10)."""
            both = sum(m.active_arc[arc] + m.backup_arc[arc] for arc in self.into[node])
            return both <= 1 + (0 if mode.strict else m.shared_node[node])

        @family(m, links, budget)
        def link_disjoint(link: int) -> Expression:
            """At most one path takes a link, unless it is counted as shared (C.11)."""
            both = sum(m.active_arc[arc] + m.backup_arc[arc] for arc in self.along[link])
            return both <= 1 + (0 if mode.strict else m.shared_link[link])

    def add_potentials(self) -> None:
        """Q3: each node's potential is its distance along the active path, which no cycle can satisfy.

        A cycle that costs less than M times the integrality tolerance would slip through, and a free one always
        does. Where the costs allow such a cycle, the potentials count hops.
        """
        m, budget = self.model, self.budget
        lengths = self.costs * self.problem.network.derived(grain).unit
        cost = dict(zip(self.position, lengths.tolist(), strict=True))
        by_link = sorted((max(map(cost.__getitem__, arcs), default=0) for arcs in self.along.values()), reverse=True)
        big = sum(by_link[: len(self.nodes) - 1]) + max(by_link, default=0)  # the longest path, and one arc more
        if not (len(lengths) and lengths.min() > _INTEGRALITY * big and _M_RANGE[0] <= big <= _M_RANGE[1]):
            lengths, big = np.ones_like(lengths), len(self.nodes)
        length = dict(zip(self.position, lengths.tolist(), strict=True))
        add_variables(m, "potential", self.nodes, budget, pyo.NonNegativeReals)  # (C.9)
        m.potential_origin = pyo.Constraint(expr=m.potential[self.problem.source] == 0)  # (C.8)

        @family(m, self.position, budget)
        def potential_upper(tail: int, head: int, link: int) -> Expression:
            """Along a used arc the potential rises by at most its length (C.6)."""
            arc = tail, head, link
            return m.potential[head] - m.potential[tail] <= length[arc] + big * (1 - m.active_arc[arc])

        @family(m, self.position, budget)
        def potential_lower(tail: int, head: int, link: int) -> Expression:
            """And by at least its length (C.7)."""
            arc = tail, head, link
            return m.potential[head] - m.potential[tail] >= length[arc] - big * (1 - m.active_arc[arc])

    def add_forest(self) -> None:
        """Q2: the used links form a forest, since for any root they can be given to distinct other ends."""
        m, budget, ends, incident = self.model, self.budget, self.problem.network.ends, self.problem.network.incident
        gifts = ((root, link, end) for root in self.nodes for link in self.along for end in ends[link])
        add_variables(m, "given", gifts, budget, pyo.UnitInterval)

        @family(m, ((root, link) for root in self.nodes for link in self.along), budget)
        def give_link(root: int, link: int) -> Expression:
            """Each used link is given to one of its ends."""
            return sum(m.given[root, link, end] for end in ends[link]) >= sum(m.active_arc[a] for a in self.along[link])

        @family(m, ((root, node) for root in self.nodes for node in self.nodes), budget)
        def receive_one(root: int, node: int) -> Expression:
            """Each node is given at most one link, and the root none."""
            return sum(m.given[root, link, node] for link in incident[node] if self.along.get(link)) <= int(
                node != root
            )

    def add_objective(self) -> None:
        """One objective, for use elsewhere: the cost (C.1), after the sharing if that is minimised."""
        m, network = self.model, self.problem.network
        costs = self.costs * network.derived(grain).unit
        visible = not costs.any() or (costs[costs > 0].min() >= 1e-3 and costs.max() <= LARGEST)
        scale = network.derived(Scale.of)
        own = [network.arc_costs[network.arc_from(tail, link)] for tail, _, link in self.position]
        coefficients = own if visible else scale.coefficients(self.costs)
        m.cost_unit = pyo.Param(initialize=1.0 if visible else scale.unit * network.derived(grain).unit)
        m.cost = pyo.Expression(expr=self.weighted(coefficients))
        if m.component("sharing") is None:
            m.objective = pyo.Objective(expr=m.cost)
        else:
            m.sharing_weight = pyo.Param(initialize=10.0 ** len(str(int(sum(coefficients)))))
            m.objective = pyo.Objective(expr=m.sharing_weight * m.sharing + m.cost)
