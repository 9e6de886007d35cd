"""One plan, from its orders to a verified answer."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from viapath.batches.many import check_jobs
from viapath.instances import InputError, Reason, VerificationError
from viapath.instances.errors import suggestion
from viapath.instances.model.plan import Plan
from viapath.instances.model.plan_problem import PlanOutcome
from viapath.instances.runtime.budget import Budget, LimitReached, check_limits
from viapath.instances.runtime.shortest import with_shortest
from viapath.methods.table import load
from viapath.planning.loads import demand_of
from viapath.planning.naming import Namer
from viapath.planning.orders import Orders
from viapath.planning.search import PlanSearch
from viapath.planning.searches import Searches
from viapath.planning.services import settle
from viapath.validate.verifier.plans import plan_faults

METHODS = {"auto": "auto", "q3": "q3-tight"}
"""Each method for plans, and the method that it asks about a service alone."""

_SECONDS_BETWEEN_REPORTS, _REPORTS_SHARE = 0.25, 0.05


@dataclass(frozen=True)
class Planner:
    """A method with its limits. Raises `InputError` if they do not go together."""

    method: str
    time_limit: float | None
    memory_limit: float | None
    solver: str | None
    jobs: int
    scheduler: str | None
    say: Callable[[str], None]

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            hint = suggestion(self.method, METHODS)
            raise InputError(f'no method "{self.method}" for plans. The methods are {", ".join(METHODS)}.{hint}')
        check_limits(self.time_limit, self.memory_limit)
        check_jobs(self.jobs, self.scheduler)
        if self.method == "auto" and self.solver is not None:
            raise InputError(f'the method auto plans with HiGHS alone, so it cannot use "{self.solver}". q3 can.')
        if self.method == "q3" and (self.jobs > 1 or self.scheduler):
            raise InputError("the method q3 solves one model in one process, so it cannot use more. auto can.")
        load(METHODS[self.method], self.solver)

    def plan(self, orders: Orders, progress: Callable[[Plan], None] | None = None) -> Plan:
        """The best plan within the limits. After Ctrl-C, `progress` has the best so far."""
        if not (progress is None or callable(progress)):
            raise InputError(f"progress must be a function that takes a Plan, not {progress!r:.40}.")
        budget, network = Budget(self.time_limit, self.memory_limit), orders.capacities.network
        with Searches(network, "auto", budget, self.jobs, self.scheduler, self.say) as searches:
            run = _Run(self, orders, searches, budget)
            if progress:
                budget.listen(lambda: run.now_and_then(progress))
            try:
                stopped = run.to_its_end()
            except KeyboardInterrupt:
                budget.close()
                if progress:
                    progress(run.verified(Reason.INTERRUPTED))
                raise
            finally:
                budget.close()
        plan = run.verified(stopped)
        if progress:
            progress(plan)
        return plan


class _Run:
    def __init__(self, planner: Planner, orders: Orders, searches: Searches, budget: Budget) -> None:
        self._planner, self._orders, self._budget, self._problem = planner, orders, budget, orders.problem()
        self._search = PlanSearch(self._problem, searches, budget)
        self._namer, self._next_report = Namer(orders, self._search, planner.method), _SECONDS_BETWEEN_REPORTS
        self._outcome: Callable[[Reason | None], PlanOutcome] = self._nothing_yet

    def _nothing_yet(self, stopped: Reason | None) -> PlanOutcome:
        return PlanOutcome([None] * len(self._problem.services), stopped=stopped)

    def to_its_end(self) -> Reason | None:
        """Returns why there is no proof."""
        try:
            self._limit_the_shortest()
            if self._problem.services:
                (self._by_q3 if self._planner.method == "q3" else self._by_columns)()
        except LimitReached as limit:
            return limit.reason
        return None

    def _limit_the_shortest(self) -> None:
        """A member's own least cost becomes a limit, which then holds at any prices and beside any other service."""
        alone, services = load(METHODS[self._planner.method], self._planner.solver), self._problem.services
        for place, order in enumerate(self._orders.open):
            if any(path.shortest for path in order.problem.paths):
                limited = with_shortest(order.problem, lambda problem: alone(problem, self._budget.aside()))
                pairs = zip(services[place].problem.paths, limited.paths, strict=True)
                paths = tuple(path._replace(limits=own.limits, shortest=False) for path, own in pairs)
                services[place] = services[place]._replace(problem=services[place].problem._replace(paths=paths))

    def _by_columns(self) -> None:
        self._outcome = self._search.outcome
        self._search.run()

    def _by_q3(self) -> None:
        """The prices come afterwards, from column generation. They have no part in the plan or its bounds."""
        with self._budget.importing():
            from viapath.milp.reference.plans import PlanModel

        problem, solver = self._problem, self._planner.solver
        settle(problem, Searches(problem.capacities.network, METHODS["q3"], self._budget, solver=solver), math.inf)
        model = PlanModel(problem, self._budget, solver)
        self._outcome = model.outcome
        model.run()
        with suppress(LimitReached):
            self._search.price(model.outcome(None).routes)

    def now_and_then(self, progress: Callable[[Plan], None]) -> None:
        """A large plan takes long to name, and so is reported less often."""
        if (began := self._budget.seconds_used) >= self._next_report:
            self._next_report = math.inf
            progress(self.verified(Reason.TIME_LIMIT))
            now = self._budget.seconds_used
            self._next_report = now + max((now - began) / _REPORTS_SHARE, _SECONDS_BETWEEN_REPORTS)

    def verified(self, stopped: Reason | None) -> Plan:
        plan, orders = self._namer.plan(self._outcome(stopped), self._budget.seconds_used), self._orders
        if faults := plan_faults(orders.capacities, plan, [(it, demand_of(it)) for it in orders.others]):
            raise VerificationError(f"the plan of {plan.method} fails verification: {'; '.join(faults[:5])}.")
        return plan
