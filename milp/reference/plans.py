"""The method `q3` for a plan: a block of Q3 for each service, and a row for each channel's capacity.

minimise the unserved demand, and allow no more of it than that; then minimise the cost
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import pyomo.core as pyo

from viapath.instances import Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.plan_problem import PlanOutcome, PlanProblem, Routes
from viapath.instances.model.problem import Solution
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.milp.families import Expression, add_row, add_variables, family, linear
from viapath.milp.reference.inequalities import add_degrees
from viapath.milp.reference.model import KINDS, Q3
from viapath.milp.reference.solving import Solving

_LARGEST_DEMAND, _LARGEST_COST, _DOUBT = 1e6, 1e9, 1e-3


class PlanModel:
    """`served[s]` says whether service s is served. Each service's own best sharing must be known."""

    def __init__(self, problem: PlanProblem, budget: Budget, solver: str | None) -> None:
        self._problem, self._budget, self._solver = problem, budget, solver
        self._routes: Routes = [None] * len(problem.services)
        self._bounds = [float(sum(each.demand for each in problem.services if each.least_cost == math.inf)), 0.0]
        self._unit = max(max(service.demand for service in problem.services) / _LARGEST_DEMAND, 1)
        self._blocks: dict[int, Q3] = {}

    def outcome(self, stopped: Reason | None) -> PlanOutcome:
        """The best plan and bounds so far."""
        return PlanOutcome(self._routes, self._bounds[0], self._bounds[1], stopped)

    def run(self) -> None:
        """Go on until there is a proof. Raises `LimitReached`."""
        model, services = self._build(), self._problem.services
        if not self._blocks:
            return
        solving = Solving(model, list(self._blocks.values()), True, self._solver, self._offer, Counter())
        unserved = sum(each.demand for each in services) / self._unit
        unserved -= linear((services[place].demand / self._unit, model.served[place]) for place in self._blocks)
        model.unserved = pyo.Var(domain=pyo.NonNegativeReals)
        model.count_unserved = pyo.Constraint(expr=model.unserved == unserved)
        self._minimise(solving, 0, model.unserved, self._unit)
        add_row(model, "least_unserved", model.unserved <= self._problem.value(self._routes)[0] / self._unit + _DOUBT)
        costs, _, whole, _ = self._problem.capacities.network.derived(grain)
        dearest = max((cost for cost in costs if cost < math.inf), default=0) * max(each.demand for each in services)
        step = 1 if (whole and dearest <= _LARGEST_COST) or not dearest else dearest / _LARGEST_COST * 100
        cost = sum(services[place].demand / step * q3.cost(costs) for place, q3 in self._blocks.items())
        self._minimise(solving, 1, cost, step)

    def _minimise(self, solving: Solving, term: int, objective: Expression, step: float) -> None:
        def note(bound: float) -> None:
            self._bounds[term] = max(self._bounds[term], (bound - _DOUBT) * step if bound < math.inf else 0)

        solving.minimise(objective, note)
        if self._bounds[term] <= self._problem.cutoff(self._problem.value(self._routes)[term], bool(term)):
            raise LimitReached(Reason.PRECISION)

    def _build(self) -> pyo.ConcreteModel:
        problem, budget, model = self._problem, self._budget, pyo.ConcreteModel(name="viapath")
        possible = [place for place, service in enumerate(problem.services) if service.least_cost < math.inf]
        served, model.service = add_variables(model, "served", possible, budget, pyo.Binary), pyo.Block(possible)
        for place in possible:
            service = problem.services[place]
            self._blocks[place] = q3 = Q3(service.problem, model.service[place], budget, served[place])
            q3.add_protection()
            for flow in q3.working:
                add_degrees(flow)
            for kind, count in q3.shared.items():
                add_row(q3.block, "least_sharing", count <= (service.sharing or ())[KINDS.index(kind)])
        self._uses = self._by_channel()

        @family(model, self._uses, budget)
        def capacity(channel: int) -> Expression:
            """The demands on a channel fit into the room that it has."""
            return (
                linear((demand / self._unit, x) for demand, x in self._uses[channel])
                <= problem.room[channel] / self._unit
            )

        self._model = model
        return model

    def _by_channel(self) -> dict[int, list[tuple[int, Expression]]]:
        uses: dict[int, list[tuple[int, Expression]]] = {}
        for place, q3 in self._blocks.items():
            for flow in q3.flows:
                for arc, number in flow.number.items():
                    channel = self._problem.capacities.channel(number)
                    uses.setdefault(channel, []).append((self._problem.services[place].demand, flow.x[arc]))
        return uses

    def _offer(self, solutions: Sequence[Solution | None]) -> bool:
        """Keep a plan if it is the best so far. One that fits only by the solver's tolerances is cut off."""
        found = dict(zip(self._blocks, solutions, strict=True))
        routes = [found.get(place) for place in range(len(self._routes))]
        for channel in (overfull := self._problem.overfull(routes)):
            taken = [(1, x) for _, x in self._uses[channel] if x.value > 0.5]
            add_row(self._model, "overfull", linear(taken) <= len(taken) - 1)
        if not overfull:
            self._routes = min(self._routes, routes, key=self._problem.value)
        return not overfull
