"""From a method's outcome to a plan in the network's own names."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from viapath.answers.culprits import diagnose, has_routes
from viapath.answers.notes import annotated
from viapath.batches.tasks import of_row
from viapath.instances import Reason, Result, Status
from viapath.instances.errors import listed
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.capacities import unit_in
from viapath.instances.model.costs import grain, rounded_sum
from viapath.instances.model.naming import fields_of, fields_of_problem
from viapath.instances.model.plan import DEMAND, KEPT, Load, Plan
from viapath.instances.model.plan_problem import PlanOutcome, Service
from viapath.instances.model.problem import Links, Problem, Solution
from viapath.instances.model.tolerances import as_written
from viapath.instances.runtime.budget import Budget
from viapath.instances.wording import format_cost
from viapath.planning.loads import loads_of
from viapath.planning.orders import Order, Orders
from viapath.planning.search import PlanSearch

_PATIENCE = 200_000
"""The ticks for telling why a service is impossible."""


class Namer:
    """It names the outcomes of one plan's search, and takes the prices and the routes that were tried from `search`."""

    def __init__(self, orders: Orders, search: PlanSearch, method: str) -> None:
        self._orders, self._search, self._problem, self._method = orders, search, search.problem, method
        self._network = orders.capacities.network
        self._impossible: dict[int, tuple[Reason, str]] = {}

    def plan(self, outcome: PlanOutcome, seconds: float) -> Plan:
        """Every figure is summed again from the results."""
        problem, wholes = self._problem, self._wholes(outcome)
        pairs = [(order.demand, whole) for order, whole in zip(self._orders.orders, wholes, strict=True)]
        unserved = _sum(as_written(demand) for demand, result in pairs if not result.paths)
        cost = _sum(as_written(demand) * as_written(path.cost) for demand, result in pairs for path in result.paths)
        own_unserved, own_cost = problem.value(outcome.routes)
        units = self._network.derived(grain)
        bound = math.ceil(outcome.bound) if units.whole else outcome.bound
        is_least = outcome.unserved_bound > problem.cutoff(own_unserved, False)
        is_cheapest = outcome.bound > problem.cutoff(own_cost, True)
        results = tuple(self._rows(wholes))
        return Plan(
            status=Status.OPTIMAL if is_least and is_cheapest else Status.FEASIBLE,
            method=self._method,
            reason=None if is_least and is_cheapest else outcome.stopped,
            demand=_sum(as_written(demand) for demand, _ in pairs),
            unserved=unserved,
            unserved_bound=unserved if is_least else _sum([math.ceil(outcome.unserved_bound) * problem.unit]),
            cost=cost,
            bound=cost
            if is_cheapest
            else max(rounded_sum([cost, (bound - own_cost) * units.unit * float(problem.unit)]), 0),
            results=results,
            loads=tuple(self._priced(loads_of(problem.capacities, [*results, *self._orders.others]))),
            cost_name=self._network.cost_name,
            seconds=seconds,
        )

    def _wholes(self, outcome: PlanOutcome) -> list[Result]:
        """A result for each request and set."""
        problem, room, wholes = self._problem, list(self._problem.room), []
        for service, solution in zip(problem.services, outcome.routes, strict=True):
            for channel in problem.channels(service, solution) if solution else ():
                room[channel] -= service.demand
        places = iter(range(len(problem.services)))
        for order in self._orders.orders:
            solution = order.kept or _cheapest_first(order.problem, outcome.routes[place := next(places)])
            standing = (
                (Status.FEASIBLE, Reason.PLANNED, None) if solution else self._left_out(order, place, room, outcome)
            )
            wholes.append(self._result(order, solution, *standing))
        return wholes

    def _result(
        self, order: Order, solution: Solution | None, status: Status, reason: Reason, message: str | None
    ) -> Result:
        request, fields = order.asked.request, fields_of(order.problem, solution) if solution else {"shared_groups": ()}
        result = Result(
            **fields,
            **fields_of_problem(order.problem),
            status=status,
            reason=reason,
            message=message,
            id=request.id,
            method=self._method,
            request=request,
            kept=bool(order.kept),
            notes=(KEPT,) if order.kept else (),
        )
        return order.asked.noted_in(annotated(self._network, request, result, 0))

    def _rows(self, wholes: Sequence[Result]) -> Iterable[Result]:
        """As a batch has them, and each with its demand in one carried column, whose title may name a rate."""
        in_turn, firsts = iter(wholes), dict[str, Result]()
        for entry in self._orders.rows:
            whole = firsts[entry.in_set.rows[0].place] if entry.in_set and entry.member else next(in_turn)
            firsts[entry.place] = whole
            result = of_row(whole.of_member(entry.member), entry) if entry.in_set else whole
            own = entry.demand_title or DEMAND
            carried = {it: cell for it, cell in entry.extra.items() if it != own and it.strip().casefold() != DEMAND}
            demand = plain_number(whole.request.demand if whole.request else 1)
            yield replace(result, extra={own if unit_in(own, DEMAND) else DEMAND: demand, **carried})

    def _left_out(
        self, order: Order, place: int, room: Sequence[int], outcome: PlanOutcome
    ) -> tuple[Status, Reason, str]:
        service = self._problem.services[place]
        if service.least_cost == math.inf:
            if place not in self._impossible:
                self._impossible[place] = _why_impossible(order, service)
            return Status.INFEASIBLE, *self._impossible[place]
        columns = (self._search.pool.columns[number].solution for number in self._search.pool.of[place])
        tried = [self._problem.channels(service, solution) for solution in (service.alone, *columns) if solution]
        full = [{each for each in used if room[each] < service.demand * used.count(each)} for used in tried]
        if not (full and all(full)):
            return Status.UNKNOWN, outcome.stopped or Reason.TIME_LIMIT, "The search ended before it found room for it."
        left = (
            f"{self._problem.capacities.described(each)} has {format_cost(float(room[each] * self._problem.unit))} left"
            for each in _hitting(full)
        )
        return (
            Status.UNKNOWN,
            Reason.TOO_FULL,
            f"It needs {format_cost(order.demand)}, and these links are too full: {listed(left, 4)}.",
        )

    def _priced(self, loads: Mapping[int, Load]) -> Iterable[Load]:
        of_cost, of_unserved = self._search.best.get(True), self._search.best.get(False)
        for channel, load in loads.items():
            price = of_cost.prices[channel] * self._network.derived(grain).unit if of_cost else 0
            gain = of_unserved.prices[channel] if of_unserved else 0
            yield load._replace(price=float(f"{price:.6g}"), gain=round(float(gain), 6))


def _sum(amounts: Iterable[Fraction]) -> float:
    return rounded_sum([float(sum(amounts))])


def _cheapest_first(problem: Problem, solution: Solution | None) -> Solution | None:
    """All paths count alike, so a search may end with any as the active one, if nothing else is asked of that."""
    if not (solution and problem.has_one_service):
        return solution
    active, backup, network = problem.paths[0], problem.paths[-1], problem.network
    first = int(bool(active.via or active.via_links) or active.limits != backup.limits)

    def cost(links: Links) -> float:
        return sum(network.arc_costs[arc] for arc in network.arcs_from(active.source, links))

    return *solution[:first], *sorted(solution[first:], key=cost)


def _why_impossible(order: Order, service: Service) -> tuple[Reason, str]:
    """A member that must take a cheapest route does so whatever the capacities."""
    has_lost_links = [path.banned for path in service.problem.paths] != [path.banned for path in order.problem.paths]
    if has_lost_links and has_routes(order.problem, Budget().aside(_PATIENCE)) is not False:
        return (
            Reason.TOO_LARGE,
            f"Even alone, it has no route on the links whose capacity is {format_cost(order.demand)} or more.",
        )
    return diagnose(order.problem, order.asked.request, Budget())


def _hitting(sets: list[set[int]]) -> Iterable[int]:
    """A few channels of which each set has one."""
    while sets:
        yield (best := max(sorted(set[int]().union(*sets)), key=lambda channel: sum(channel in each for each in sets)))
        sets = [each for each in sets if best not in each]
