"""What a plan is asked for, in the user's terms, and as the problem that the methods solve."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from viapath.batches.loose_hops import Asked, asked_by
from viapath.batches.pairing import paired
from viapath.instances import InputError, Network, Path, Reason, Result, Status
from viapath.instances.errors import listed
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.capacities import Capacities, unit_in
from viapath.instances.model.plan import DEMAND
from viapath.instances.model.plan_problem import PlanProblem, Service
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.tolerances import as_written, with_margin
from viapath.planning.loads import beside, demand_of, stated_demand
from viapath.planning.services import within
from viapath.solving import problem_of
from viapath.validate.verifier.ledger import Ledger
from viapath.validate.verifier.results import examine


class Order(NamedTuple):
    """A request or a set, with its first row."""

    entry: Entry
    asked: Asked
    problem: Problem
    kept: Solution | None = None

    @property
    def demand(self) -> float:
        """What each of its paths takes."""
        return self.asked.request.demand


class Orders(NamedTuple):
    """All that is asked of a plan."""

    capacities: Capacities
    rows: Sequence[Entry]
    orders: Sequence[Order]
    others: Sequence[Result]
    """The kept routes that belong to no request here. They take their capacity, and count for nothing else."""

    @classmethod
    def of(
        cls, capacities: Capacities, rows: Sequence[Entry], keep: Sequence[Result], say: Callable[[str], None]
    ) -> Orders:
        """Raises `InputError` at the first bad row: a plan without that service would be the wrong plan."""
        orders, kept = [], beside((), keep)
        named = [row for row in rows if row.given("id") is not None]
        pairs = list(paired(named, kept))
        routes = {id(entry): result for entry, result in pairs if entry}
        others = [result for entry, result in pairs if result and not entry]
        for entry in (row for row in rows if not row.member):
            try:
                orders.append(_order(capacities, entry, routes.get(id(entry))))
            except InputError as error:
                raise InputError(entry.located(error)) from None
        for note in _notes(orders, others, routes, has_ids=len(named) == len(rows)):
            say(note)
        whole = cls(capacities, rows, orders, others)
        whole._require_room_for_the_kept()
        return whole

    @property
    def open(self) -> list[Order]:
        """Those that are to be routed."""
        return [order for order in self.orders if not order.kept]

    def _kept(self) -> list[tuple[object, list[int], float]]:
        """The id, the arcs and the demand of each service that stays."""
        kept: list[tuple[object, list[int], float]] = [
            (order.asked.request.id, [arc for arcs in order.problem.arcs(order.kept) for arc in arcs], order.demand)
            for order in self.orders
            if order.kept
        ]
        return kept + [(it.id, _arcs(self.capacities.network, it, it.paths), demand_of(it)) for it in self.others]

    def _require_room_for_the_kept(self) -> None:
        """Raise `InputError` if they no longer exist, or overfill a link."""
        ledger = Ledger(self.capacities)
        for name, arcs, demand in self._kept():
            ledger.add(name, arcs, demand)
        if overloads := ledger.overloads():
            raise InputError(f"the kept routes do not fit: {listed(overloads, 3)}. Keep fewer, or give more capacity.")

    def problem(self) -> PlanProblem:
        """All paths count. A capacity has a limit's margin, and none counts for far more than could be asked of it."""
        capacities, demands = self.capacities, [as_written(order.demand) for order in self.open]
        unit = Fraction(
            math.gcd(*(each.numerator for each in demands)) or 1, math.lcm(*(each.denominator for each in demands))
        )
        most = 2 * sum(demand * len(order.problem.paths) for demand, order in zip(demands, self.open, strict=True))
        sizes = [with_margin(size) if size < math.inf else None for size in capacities.sizes]
        taken = [Fraction(0)] * len(sizes)
        for _, arcs, amount in self._kept():
            for arc in arcs:
                taken[capacities.channel(arc)] += as_written(amount)
        room = [
            min(most if size is None else size - used, most) // unit for size, used in zip(sizes, taken, strict=True)
        ]
        whole = [(most if size is None else min(size, most)) // unit for size in sizes]
        services = []
        for order, demand in zip(self.open, demands, strict=True):
            problem = order.problem._replace(paths=tuple(path._replace(counted=True) for path in order.problem.paths))
            services.append(Service(within(problem, capacities, whole, demand // unit), demand // unit))
        return PlanProblem(capacities, services, room, unit)


def _notes(
    orders: Sequence[Order], others: Sequence[Result], routes: Mapping[int, Result | None], has_ids: bool
) -> Iterator[str]:
    """What was assumed."""
    blank = [order.entry for order in orders if order.entry.stated_demand() is None]
    if len(blank) == len(orders) > 0:
        yield 'No request states a demand, so each counts as 1. If a column has them, say --column "demand=TITLE".'
    elif blank:
        yield f"These state no demand, so each counts as 1: {listed((entry.place for entry in blank), 5)}."
    if unstated := [result.id for result in others if stated_demand(result) is None]:
        yield f"These kept routes state no demand, so each counts as 1: {listed(unstated, 5)}."
    if others and not has_ids:
        yield "A request without an id is a new service, whatever is kept. Give it the id of a kept route to keep that."
    pairs = ((order, routes.get(id(order.entry))) for order in orders)
    if changed := [kept.id for order, kept in pairs if kept and stated_demand(kept) not in (None, order.demand)]:
        yield f"These kept routes now carry their requests' demand, and not what they had: {listed(changed, 5)}."


def _order(capacities: Capacities, entry: Entry, kept: Result | None) -> Order:
    network, _ = capacities.network, entry.stated_demand()
    for title in entry.extra:
        if capacities.unit and unit_in(title, DEMAND) not in (None, "", capacities.unit):
            raise InputError(f'"{title}" is in another unit than the links\' capacity. Give both in the same.')
    asked = asked_by(entry, network)
    problem = problem_of(network, asked.request)
    if problem.alternatives:
        raise InputError("a plan gives each service one route, so it cannot have alternatives.")
    if kept is None:
        return Order(entry, asked, problem)
    _arcs(network, kept, kept.whole.paths)
    claims_nothing = {"bound": None, "alternatives": None, "certificate": None}
    whole = replace(kept.whole, status=Status.FEASIBLE, reason=Reason.PLANNED, **claims_nothing)  # type: ignore[arg-type]
    if faults := examine(network, asked.request, whole).faults:
        raise InputError(
            f'the kept result "{kept.id}" has the id of this request, but does not answer it: {faults[0]}.'
        )
    return Order(entry, asked, problem, tuple(tuple(map(network.find_link, path.links)) for path in whole.paths))


def _arcs(network: Network, result: Result, paths: Iterable[Path]) -> list[int]:
    try:
        return [arc for path in paths for arc in arcs_along(network, path)]
    except InputError as error:
        raise InputError(f'the kept route "{result.id}" no longer exists: {error}') from None
