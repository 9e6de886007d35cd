"""The same problem for OR-Tools CP-SAT: a circuit constraint for the active path, and a flow for the backups.

A diverse set has a circuit for each member. The model has every constraint but `alternatives` and `shortest`, and needs
costs that have a common unit.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from time import perf_counter

from ortools.sat.python import cp_model

from benchmarks.timing import Timing
from viapath import DiverseSet, Network
from viapath.instances.model.costs import grain
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question

_Flow = dict[int, cp_model.IntVar]
"""Whether each arc is taken."""


def solve(network: Network, request: Question, time_limit: float) -> Timing:
    """The time includes the model's building."""
    began, costs = perf_counter(), network.derived(grain)
    is_set = isinstance(request, DiverseSet)
    if not costs.whole or (any(member.shortest for member in request.members) if is_set else request.alternatives):
        raise ValueError(f"CP-SAT cannot be given {request.id}")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    terms = (
        _add_set(Problem.of(network, request), model)
        if is_set
        else Paths(PathProblem.of(Problem.of(network, request)), model).terms
    )
    most_cost = (len(request.members) if is_set else 2) * int(sum(cost for cost in costs.costs if cost < math.inf))
    sharing = reduce(lambda earlier, later: (len(network.nodes) + len(network.links)) * earlier + later, terms[:-1])
    model.minimize((most_cost + 1) * sharing + terms[-1])
    solver.parameters.num_workers = 2
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = max(time_limit - (perf_counter() - began), 0)
    status, values = solver.status_name(solver.solve(model)).lower(), ()
    if status in ("optimal", "feasible"):
        *counts, cost = map(solver.value, terms)
        values = ((*counts, cost * costs.unit),)
    return Timing(status, values, perf_counter() - began)


def _add_set(problem: Problem, model: cp_model.CpModel) -> list[cp_model.LinearExprT]:
    """Returns the terms of the value."""
    members = [Paths(member, model) for member in PathProblem.each_of(problem)]
    uses = [member.uses(problem.protect.counts_nodes, problem.srlg) for member in members]
    shared = [defaultdict(lambda: 0 if problem.protect.strict else model.new_bool_var("")) for _ in range(3)]
    for first, second in problem.apart:
        ends = problem.common_ends(first, second), (), problem.common_groups(first, second)
        for one, other, exempt, is_shared in zip(uses[first], uses[second], ends, shared, strict=True):
            for item in (item for item in one if item in other and item not in exempt):
                model.add(one[item] + other[item] <= 1 + is_shared[item])
    counted = shared if problem.srlg and not problem.protect.strict else shared[:2]
    return [*(sum(kind.values()) for kind in counted), sum(member.cost for member in members)]


class Paths:
    def __init__(self, problem: PathProblem, model: cp_model.CpModel) -> None:
        self.problem, self.model, network = problem, model, problem.network
        costs = network.derived(grain).costs
        self.arcs: dict[int, tuple[int, int]] = {}
        self.out, self.into, self.along = defaultdict(list), defaultdict(list), defaultdict(list)
        for arc, cost in enumerate(costs):
            tail, head = network.ends[arc // 2][:: -1 if arc % 2 else 1]
            useful = tail not in (head, problem.target) and head != problem.source
            if useful and cost < math.inf and arc not in problem.banned:
                self.arcs[arc] = tail, head
                self.out[tail].append(arc)
                self.into[head].append(arc)
                self.along[arc // 2].append(arc)
        self.inner = [node for node in range(len(network.nodes)) if node not in (problem.source, problem.target)]
        self.active, self.backup = self._flow(), {}
        self.cost, self.shared_nodes, self.shared_links = _sum(self.active, costs), 0, 0
        self._add_active_path()
        if problem.ordered:
            self._add_order()
        if problem.protect.has_backup:
            self._add_backups()
        if problem.srlg:
            self._add_risk_groups()
        if problem.total:
            self.cost += _sum(self.backup, costs)
        for flow, limits in ((self.active, problem.limits), (self.backup, problem.backup_limits)):
            for limit in limits:
                self.model.add(_sum(flow, limit.amounts) <= int(limit.most))
        self.terms = [self.shared_nodes, self.shared_links, self.cost]

    def uses(self, nodes: bool, groups: bool) -> tuple[dict, dict, dict]:
        """Whether the active path uses each node, link and risk group. Nodes and groups are there if asked for."""
        visits = {node: 1 - skipped for node, skipped in self.skipped.items()}
        visits |= {self.problem.source: 1, self.problem.target: 1}
        holds = defaultdict(lambda: self.model.new_bool_var(""))
        for arc in self.arcs if groups else ():
            for group in sorted(self.problem.network.link_groups[arc // 2]):
                self.model.add_implication(self.active[arc], holds[group])
        return visits if nodes else {}, {link: _count(self.active, arcs) for link, arcs in self.along.items()}, holds

    def _flow(self) -> _Flow:
        return {arc: self.model.new_bool_var("") for arc in self.arcs}

    def _add_active_path(self) -> None:
        problem, model = self.problem, self.model
        self.skipped = {v: model.new_constant(0) if v in problem.via else model.new_bool_var("") for v in self.inner}
        loops = [(node, node, skipped) for node, skipped in self.skipped.items()]
        steps = [(*ends, self.active[arc]) for arc, ends in self.arcs.items()]
        model.add_circuit([*steps, *loops, (problem.target, problem.source, True)])
        for link in problem.via_links:
            model.add_exactly_one(self.active[arc] for arc in self.along[link])

    def _add_order(self) -> None:
        """Each node on the path has the number of mandatory nodes up to it."""
        via, model = self.problem.via, self.model
        passed = {node: model.new_int_var(0, len(via), "") for node in self.inner}
        passed |= {node: i for i, node in enumerate((self.problem.source, *via))} | {self.problem.target: len(via)}
        for arc, (tail, head) in self.arcs.items():
            model.add(passed[head] == passed[tail] + (head in via)).only_enforce_if(self.active[arc])

    def _add_backups(self) -> None:
        problem, self.backup = self.problem, self._flow()
        for node in (problem.source, *self.inner):
            leaving = _count(self.backup, self.out[node]) - _count(self.backup, self.into[node])
            self.model.add(leaving == problem.backups * (node == problem.source))
        self.shared_links = self._apart(_count(self.active, a) + _count(self.backup, a) for a in self.along.values())
        if problem.protect.counts_nodes:
            self.shared_nodes = self._apart(1 - self.skipped[v] + _count(self.backup, self.into[v]) for v in self.inner)

    def _apart(self, uses: Iterable[cp_model.LinearExprT]) -> cp_model.LinearExprT:
        """Each is used once, or else counted as shared."""
        shared = []
        for use in uses:
            shared.append(0 if self.problem.protect.strict else self.model.new_bool_var(""))
            self.model.add(use <= 1 + shared[-1])
        return sum(shared)

    def _add_risk_groups(self) -> None:
        """Each group is the active path's or the backup's, unless it holds an end of both."""
        is_active = defaultdict(lambda: self.model.new_bool_var(""))
        for arc in self.arcs:
            for group in self.problem.network.link_groups[arc // 2] - self.problem.common_groups:
                self.model.add_implication(self.active[arc], is_active[group])
                self.model.add_implication(self.backup[arc], ~is_active[group])


def _count(flow: _Flow, arcs: Iterable[int]) -> cp_model.LinearExprT:
    return sum(flow[arc] for arc in arcs)


def _sum(flow: _Flow, amounts: Sequence[float]) -> cp_model.LinearExprT:
    return cp_model.LinearExpr.weighted_sum(list(flow.values()), [int(amounts[arc]) for arc in flow])
