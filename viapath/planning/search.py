"""The method `auto` for a plan: price and branch, and then complete the pool for a proof.

    round after round, with growing effort, until both objectives meet their bounds
        column generation gives prices, bounds and columns
        rounding, rerouting, a dive, and HiGHS on the most promising columns give plans
        for the unserved demand, and once that is proved, for the cost
            complete the pool, and let HiGHS choose within the contested channels only, which is a bound

Counted work ends each step, so a search that finishes gives the same plan on every run.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from viapath.instances import Reason
from viapath.instances.model.plan_problem import PlanOutcome, PlanProblem, Routes
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import log
from viapath.planning.completion import Completion
from viapath.planning.master import Found, IntegerMaster
from viapath.planning.placing import place_alone, rerouted, rounded
from viapath.planning.pool import Floats, Mask, Pool
from viapath.planning.relaxation import Lagrangian, Relaxation
from viapath.planning.searches import Searches
from viapath.planning.services import settle
from viapath.planning.tuning import TUNING

_MOST_BITS = 10**6
_ENDLESS = 10**7
"""With this effort no step is cut short, so only the tolerances of HiGHS can be in the way of a proof."""


class PlanSearch:
    """An objective is named by whether it is `of_cost`. The other is the unserved demand."""

    def __init__(self, problem: PlanProblem, searches: Searches, budget: Budget) -> None:
        self.problem, self.pool, self._searches, self._budget = problem, Pool(problem), searches, budget
        self._relaxation, self._completion = Relaxation(self.pool, searches, budget), Completion(self.pool, searches)
        self.best: dict[bool, Lagrangian] = {}
        """For each objective, the prices with the best bound."""
        self._bounds = {False: 0.0, True: 0.0}
        """What is known beyond those. That of the cost is raised only once the unserved demand is proved least."""
        self._effort, self._contested, self._everywhere = 1, set[int](), range(len(problem.room))

    def outcome(self, stopped: Reason | None) -> PlanOutcome:
        """The best plan and bounds so far."""
        if len(self.pool.columns) == self.pool.size:  # on a copy, since a report must not steer the search
            place_alone(early := Pool(self.problem))
            return PlanOutcome(early.routes, self._bound(False), stopped=stopped)
        return PlanOutcome(self.pool.routes, self._bound(False), self._bound(True), stopped)

    def run(self) -> None:
        """Go on until there is a proof. Raises `LimitReached`."""
        while self._effort < _ENDLESS:
            settle(self.problem, self._searches, self._patience * TUNING.alone)
            place_alone(self.pool)
            for step in (self._price, self._serve_more, self._spend_less, self._prove_unserved, self._prove_cost):
                if self._is_proved(False) and self._is_proved(True):
                    return
                step()
                figures = self.pool.value[0], self._bound(False), self.pool.value[1], self._bound(True)
                log.info("plan: %d units unserved, at least %.10g; cost %.12g, at least %.12g", *figures)
            self._effort *= TUNING.growth
        raise LimitReached(Reason.PRECISION)

    def price(self, routes: Routes) -> None:
        """Find the channels' prices beside a plan that was found elsewhere."""
        place_alone(self.pool)
        self.pool.offer([self.pool.add(place, solution) or place for place, solution in enumerate(routes)])
        self._price()
        self._generate(True, self.pool.value[0])

    @property
    def _patience(self) -> float:
        return TUNING.patience * self._effort

    @property
    def _penalty(self) -> float:
        return TUNING.penalty * self._effort * float(self.pool.table.cost.max() or 1)

    def _bound(self, of_cost: bool) -> float:
        services, unserved, lagrangian = self.problem.services, self.pool.value[0], self.best.get(of_cost)
        impossible = sum(each.demand for each in services if each.least_cost == math.inf)
        alone = math.fsum([each.demand * each.least_cost for each in services if each.least_cost < math.inf])
        plain = alone * (unserved == impossible) if of_cost else impossible
        return max(plain, self._bounds[of_cost], lagrangian.bound(unserved) if lagrangian else 0)

    def _cutoff(self, of_cost: bool) -> float:
        return self.problem.cutoff(self.pool.value[of_cost], of_cost)

    def _is_proved(self, of_cost: bool) -> bool:
        return self._bound(of_cost) > self._cutoff(of_cost)

    def _price(self) -> None:
        """At first unserved demand only pays a penalty, which finds columns for both objectives."""
        self._generate(True, self._bound(False))
        self._reroute()
        if not self._is_proved(False):
            self._generate(False, 0)
            self._raise_unserved_bound(0)

    def _serve_more(self) -> None:
        if not self._is_proved(False):
            excess = self._relaxation.dive(self._penalty, self._bound(False), self._patience)
            self._choose(self._core(excess, TUNING.core_to_serve), False, self._everywhere)
            self._reroute()

    def _spend_less(self) -> None:
        self._generate(True, self.pool.value[0])
        if not self._is_proved(True):
            reduced_costs = self.best[True].reduced_costs(self.pool)
            promising = self._core(reduced_costs, TUNING.core_to_save) & (reduced_costs <= self._gap(True))
            self._choose(promising, True, self._everywhere)

    def _prove_unserved(self) -> None:
        if not self._is_proved(False):
            self._raise_unserved_bound(self._closed(False))

    def _prove_cost(self) -> None:
        if self._is_proved(False):
            self._bounds[True] = max(self._bounds[True], self._closed(True))

    def _raise_unserved_bound(self, bound: float) -> None:
        self._bounds[False] = _least_sum(self.problem, max(bound, self._bound(False)), self.pool.value[0])

    def _generate(self, of_cost: bool, allowed: float) -> None:
        """Column generation, until it is near its bound or has stalled."""
        pool, near, before = self.pool, TUNING.near / self._effort**4, math.inf
        rounds = self._relaxation.rounds(of_cost, self._penalty if of_cost else 1, allowed, self._patience)
        for duals, lagrangian in islice(rounds, TUNING.pricings * self._effort):
            pool.offer(rounded(pool, duals.shares, lagrangian.weights(pool)))
            rivals = lagrangian, self.best.get(of_cost, lagrangian)
            self.best[of_cost] = max(rivals, key=lambda each: each.bound(pool.value[0]))
            if min(duals.value - lagrangian.bound(allowed), 10 * (before - duals.value)) <= near * duals.value:
                return
            before = duals.value if of_cost else math.inf

    def _reroute(self) -> None:
        pool = self.pool
        left_out = sorted((place for place in pool.best if place < pool.size), key=lambda place: -pool.demands[place])
        rerouted(pool, left_out, self._searches, self._patience)

    def _core(self, excess: Floats, size: int) -> Mask:
        """The columns that are least worse than their services' best."""
        return np.asarray(excess <= np.sort(excess)[: self.pool.size + size * self._effort][-1])

    def _gap(self, of_cost: bool) -> float:
        """No better plan has a column whose reduced cost is above this."""
        return self._cutoff(of_cost) - self.best[of_cost].bound(self.pool.value[0])

    def _closed(self, of_cost: bool) -> float:
        """A bound on this objective from the integer master, once the pool is complete; otherwise 0."""
        pool, lagrangian, bound = self.pool, self.best[of_cost], 0.0
        self._contested.update(np.flatnonzero(lagrangian.prices).tolist())
        effort = (TUNING.searches + pool.size) * self._effort
        while bound <= self._cutoff(of_cost):
            if not self._completion.complete(lagrangian, self._contested, self._gap(of_cost), effort, self._patience):
                break
            wanted = lagrangian.reduced_costs(pool) <= self._gap(of_cost)
            choice, least = self._choose(wanted, of_cost, sorted(self._contested), is_proof=True)
            bound = max(bound, least)
            overfull = {channel for channel, left in enumerate(pool.room_beside(choice)) if left < 0}
            if overfull <= self._contested:
                break
            self._contested |= overfull
            pool.offer(rounded(pool, np.bincount(choice).astype(np.float64), lagrangian.weights(pool)))
        return bound

    def _choose(self, wanted: Mask, of_cost: bool, channels: Sequence[int], is_proof: bool = False) -> Found:
        wanted[list(self.pool.best)] = True
        master = IntegerMaster(self.pool, np.flatnonzero(wanted), of_cost, channels, self._budget)
        found = master.solve(math.ceil(self._bound(of_cost)), TUNING.nodes * self._effort, is_proof)
        self.pool.offer(found.choice)
        return found


def _least_sum(problem: PlanProblem, bound: float, most: int) -> float:
    """What is left out is the impossible services and some others, so a bound rises to the next such sum."""
    if most > _MOST_BITS:
        return bound
    sums, least = 1, min(math.ceil(bound), most)
    for service in problem.services:
        sums = (sums << min(service.demand, most + 1) | sums * (service.least_cost < math.inf)) & ((2 << most) - 1)
    return least + ((above := sums >> least) & -above).bit_length() - 1
