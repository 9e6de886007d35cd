"""Column generation, and the Lagrangian bound that it gives (Dantzig and Wolfe, 1960).

Charge each unit of demand a price λ ≥ 0 for each channel that it takes, and a penalty μ ≥ 0 if it is left out. A plan
fits, so it pays at most λ·room. If it leaves no more than U out, then

    its cost  ≥  Σ demand × min(μ, the least that the service's paths weigh at these prices)  −  λ·room  −  μ U.

Without costs and with μ = 1, the same bounds the unserved demand. That holds for any prices, so HiGHS need not be
right, and for any lower bound on a service's weight, so a search may be cut short.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome
from viapath.instances.runtime.budget import Budget
from viapath.planning.master import Duals, LinearMaster
from viapath.planning.placing import rounded
from viapath.planning.pool import Floats, Pool
from viapath.planning.searches import Searches
from viapath.planning.tuning import TUNING

_ROUNDING = 1e-11
"""The share of its terms that is taken off a bound: more than ties and floating point can have added."""
_PRICE_STEPS, _GUIDE_STEPS = 1e11, 100


class Lagrangian(NamedTuple):
    """Prices with the bound that they give."""

    cost_counts: bool
    """If not, the objective is the unserved demand."""
    prices: Floats
    penalty: float
    least: Floats
    """For each service, a bound on the weight of its paths."""
    constant: float

    def bound(self, unserved: float) -> float:
        """On the objective of any plan that leaves no more than this out."""
        return self.constant - self.penalty * unserved * self.cost_counts * (1 + _ROUNDING)

    def weights(self, pool: Pool) -> Floats:
        """Each column's, for a unit of demand."""
        weights = pool.table.charged(self.prices) + pool.table.cost * self.cost_counts
        weights[: pool.size] = self.penalty
        return weights

    def reduced_costs(self, pool: Pool) -> Floats:
        """By how much a plan with each column exceeds the bound, at least."""
        service = pool.table.service
        excess: Floats = self.weights(pool) - np.minimum(self.least, self.penalty)[service]
        return excess * np.array(pool.demands, np.float64).take(service)


class Relaxation:
    """The linear master with its pricing."""

    def __init__(self, pool: Pool, searches: Searches, budget: Budget) -> None:
        self._pool, self._searches, self._master = pool, searches, LinearMaster(pool, budget)
        self._demands, self._room = np.array(pool.demands, float), np.array(pool.problem.room, float)
        self._costs = np.array(pool.problem.capacities.network.derived(grain).costs)
        self._latest: dict[bool, Lagrangian] = {}

    def rounds(
        self, cost_counts: bool, penalty: float, allowed: float, patience: float
    ) -> Iterator[tuple[Duals, Lagrangian]]:
        """Solve the master and price its duals, until that finds no column."""
        known = -1
        while known < (known := len(self._pool.columns)):
            duals = self._master.solve(cost_counts, penalty, allowed)
            yield duals, self._priced(cost_counts, duals, patience)

    def dive(self, penalty: float, allowed: float, patience: float) -> Floats:
        """Fix one column after another, the largest demands first, and price again where that has cost much.

        Returns by how much each column is then worse than its service's best.
        """
        pool, fixed, room = self._pool, list[int](), list(self._pool.problem.room)
        duals = self._master.solve(True, penalty, allowed)
        priced, pricings = duals.value, TUNING.dive_pricings
        for _ in range(TUNING.dive_steps):
            fractional = np.flatnonzero((duals.shares > 1e-6) & (duals.shares < 1 - 1e-6)).tolist()
            if not (split := [number for number in fractional if pool.fits(pool.columns[number], room)]):
                break
            sizes = (self._demands[pool.table.service[split]], duals.shares[split])
            fixed.append(number := split[np.lexsort(sizes[::-1])[-1]])
            self._master.fix(number)
            pool.take(number, room)
            duals = self._master.solve(True, penalty, allowed)
            if duals.value > priced * (1 + TUNING.dive_loss) and (pricings := pricings - 1) >= 0:
                self._priced(True, duals, patience)
                priced = (duals := self._master.solve(True, penalty, allowed)).value
        weights = Lagrangian(True, duals.prices, duals.penalty, np.zeros(0), 0).weights(pool)
        pool.offer(rounded(pool, duals.shares, weights))
        for number in fixed:
            self._master.fix(number, False)
        excess: Floats = (weights - pool.table.least(weights)[pool.table.service]) * self._demands[pool.table.service]
        excess[fixed] = 0
        return excess

    def _priced(self, cost_counts: bool, duals: Duals, patience: float) -> Lagrangian:
        """A service needs no search if it is known already that none of its paths is lighter than its columns."""
        pool, services = self._pool, self._pool.problem.services
        prices, penalty = (duals.prices, duals.penalty) if cost_counts else (np.minimum(duals.prices, 1), 1.0)
        least = np.array([each.least_cost if cost_counts or each.least_cost == math.inf else 0.0 for each in services])
        if latest := self._latest.get(cost_counts):
            paths = np.array([len(service.problem.paths) for service in services])
            least = np.maximum(least, latest.least - paths * np.maximum(latest.prices - prices, 0).sum())
        lagrangian = Lagrangian(cost_counts, prices, penalty, least, 0)
        lightest = pool.table.least(lagrangian.weights(pool))
        doubtful = [s for s in np.flatnonzero(least < lightest * (1 - 1e-12)).tolist() if services[s].is_defined]
        weights, scale, slack = self._weights(cost_counts, prices)
        outcomes = self._searches.each([services[s].problem for s in doubtful], patience, weights)
        for place, outcome in zip(doubtful, outcomes, strict=True):
            pool.add(place, next(iter(outcome.solutions), None))
            weight = self._least_weight(place, outcome, weights) - slack * len(services[place].problem.paths)
            least[place] = max(least[place], weight / scale)
        paid, refunded = float(self._demands @ np.minimum(least, penalty)), float(prices @ self._room)
        self._latest[cost_counts] = found = lagrangian._replace(
            constant=paid - refunded - _ROUNDING * (paid + refunded) * bool(prices.any() or penalty)
        )
        return found

    def _weights(self, cost_counts: bool, prices: Floats) -> tuple[list[float], float, float]:
        """The arcs' weights, how many times the true ones they are, and the most by which a path's exceeds that.

        Where only prices count, nearly all routes would tie. So the costs stay as a slight guide.
        """
        capacities, costs = self._pool.problem.capacities, self._costs
        charges = prices if capacities.each_way else prices.repeat(2)
        if cost_counts:
            return (costs + charges).tolist(), 1, 0
        guide = np.ceil(costs / (costs[costs < np.inf].max(initial=0) or 1) * _GUIDE_STEPS)
        return (
            (guide + np.floor(charges * _PRICE_STEPS)).tolist(),
            _PRICE_STEPS,
            _GUIDE_STEPS * len(capacities.network.nodes),
        )

    def _least_weight(self, place: int, outcome: Outcome, weights: list[float]) -> float:
        """In a max- mode, an optimum that shares too much shows that there are no paths."""
        service = self._pool.problem.services[place]
        if outcome.stopped:
            return outcome.bound or 0
        if not outcome.solutions or service.shares_too_much(outcome.solutions[0]):
            return math.inf
        return math.fsum([weights[arc] for arcs in service.problem.arcs(outcome.solutions[0]) for arc in arcs])
