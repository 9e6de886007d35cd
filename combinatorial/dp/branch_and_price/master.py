"""The restricted master problem: a linear programme over the legs seen so far, with the rows that tie legs together.

Its duals are the Lagrange multipliers of those rows. It is not trusted: their signs are forced, any multipliers of the
right sign give a valid bound, and that bound is worked out without it.
"""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np

from viapath.combinatorial.dp.branch_and_price.columns import Leg, Pool
from viapath.combinatorial.dp.branch_and_price.layers import Floats, Ints, Layers, Mask
from viapath.combinatorial.dp.branch_and_price.linear import Linear
from viapath.instances.runtime.budget import Budget

_TYPICAL = 100.0
"""What a typical leg costs in the linear programme."""
_DEAREST = 1e12
_NO_ROW = -1


class Multipliers(NamedTuple):
    """Every solution costs at least `constant` plus the `weights` of its items."""

    weights: Floats
    constant: float
    magnitude: float
    """The sum of the terms' sizes, which bounds their rounding."""


class Fractional(NamedTuple):
    """Shares of legs that meet the known rows at the least cost."""

    cost: float
    legs: list[tuple[Leg, float]]
    artificial: float
    """The sum of the artificial variables, which make up at a penalty for legs that do not exist."""
    duals: Floats


class _Lift(NamedTuple):
    column: int
    capacity: int
    allowance: int


class RestrictedMaster:
    """Its rows are of three kinds: each stop is entered and left once, each of some *sets* of visits is entered, and
    each *capacity* bounds a sum over items. A capacity may be lifted by one, as often as sharing is `allowed`.
    """

    def __init__(self, layers: Layers, typical: float, allowed: Sequence[int], budget: Budget) -> None:
        self.layers, self._unit = layers, typical / _TYPICAL
        self.costs = np.zeros(layers.nothing + 1)
        """The cost of each item."""
        self.costs[layers.active_arcs] = np.nan_to_num(layers.graph.costs, posinf=0)
        if layers.problem.total:
            self.costs[layers.backup_arcs] = self.costs[layers.active_arcs]
        self._linear, self._pool = Linear(budget), Pool(layers)
        self._columns, self._open = array("i"), np.zeros(0, bool)
        """Each leg's column, and whether it was left usable."""
        self._artificials: list[int] = []
        self._penalty = _TYPICAL
        self._add_stops()
        self._equations = len(self._linear.limits)
        self._allowances = [self._linear.add_row(-math.inf, most, {}) for most in allowed]
        self.sets: dict[frozenset[int], int] = {}
        self._inside = np.zeros((0, layers.owners), bool)
        self.capacities: set[Hashable] = set()
        self._rows_of: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self._rows, self._items, self._amounts = array("i"), array("i"), array("d")
        self._lifts: dict[Hashable, _Lift] = {}
        self._conceded: Set[Hashable] = frozenset()

    def _add_stops(self) -> None:
        """Give each owner the rows that count its stop's departures and arrivals, and one that balances its own."""
        layers = self.layers
        self._leaves, self._enters, self._turns = (np.full(layers.owners, _NO_ROW) for _ in range(3))
        for stop in range(layers.ends + 1):
            visits = np.flatnonzero(layers.stop_of == stop)
            self._leaves[visits], self._enters[visits] = self._demand(1, 1, {}), self._demand(1, 1, {})
            for visit in visits[1:] if stop < layers.ends else ():
                self._turns[visit] = self._linear.add_row(0, 0, {})
        if layers.problem.protect.has_backup:
            self._leaves[layers.backup] = self._demand(layers.problem.backups, layers.problem.backups, {})

    def _demand(self, least: float, most: float, terms: Mapping[int, float]) -> int:
        """A row with an artificial variable, so that the linear programme always has a solution."""
        row = self._linear.add_row(least, most, terms)
        self._artificials.append(self._linear.add_column(self._penalty, math.inf, {row: 1}))
        return row

    def add_leg(self, edges: Ints) -> bool:
        """Add the leg along these edges to the pool. Returns whether it is new."""
        if (leg := self._pool.add(edges)) is None:
            return False
        entered = np.fromiter(self.sets.values(), int)[self._inside[:, leg.after] & ~self._inside[:, leg.owner]]
        rows = [self._leaves[leg.owner], self._enters[leg.after], self._turns[leg.owner], *entered.tolist()]
        terms = defaultdict(float, dict.fromkeys(rows, 1.0) | {self._turns[leg.after]: -1.0})
        terms.pop(_NO_ROW, None)
        for item in leg.items.tolist():
            for row, amount in self._rows_of.get(item, ()):
                terms[row] += amount
        cost = min(self.costs[leg.items].sum() / self._unit, _DEAREST)
        self._columns.append(self._linear.add_column(cost, math.inf, terms))
        return True

    def add_set(self, visits: frozenset[int]) -> None:
        """Some leg enters these visits from outside. They must hold all visits of one stop, and not the start."""
        inside = np.zeros(self.layers.owners, bool)
        inside[list(visits)] = True
        columns = np.array(self._columns)[self._pool.entering(inside)]
        self.sets[visits] = self._demand(1, math.inf, dict.fromkeys(columns.tolist(), 1))
        self._inside = np.vstack([self._inside, inside])

    def add_capacity(self, name: Hashable, amounts: Mapping[int, float], most: float, shared_as: int | None) -> None:
        """These items' amounts sum to at most `most`, or to one more for a shared node (0) or link (1)."""
        terms: dict[int, float] = defaultdict(float)
        for item, amount in amounts.items():
            for leg in self._pool.users.get(item, ()):
                terms[self._columns[leg]] += amount
        row = self._linear.add_row(-math.inf, most, terms)
        self.capacities.add(name)
        for item, amount in amounts.items():
            self._rows_of[item].append((row, amount))
        self._rows.extend([row] * len(amounts))
        self._items.extend(amounts)
        self._amounts.extend(amounts.values())
        if shared_as is not None:
            allowance = self._allowances[shared_as]
            self._lifts[name] = _Lift(self._linear.add_column(0, 1, {row: -1, allowance: 1}), row, allowance)

    def restrict(self, alive: Mask, sides: Mapping[int, int]) -> None:
        """Use only legs on these edges, and backups that give these faces these sides."""
        if self._columns:
            usable = self._pool.usable(alive, sides)
            changed = usable != np.concatenate([self._open, np.ones(len(usable) - len(self._open), bool)])
            self._linear.bound(np.array(self._columns)[changed], 0, np.where(usable[changed], math.inf, 0))
            self._open = usable

    def concede(self, names: Set[Hashable]) -> None:
        """Count these capacities, and no others, as lifted whatever the legs."""
        for name in names ^ self._conceded:
            self._linear.bound([self._lifts[name].column], name in names, 1)
        self._conceded = names

    def penalise(self, cost: float) -> None:
        """Set what an artificial variable costs."""
        if cost / self._unit != self._penalty:
            self._penalty = cost / self._unit
            self._linear.set_cost(self._artificials, self._penalty)

    def try_out(self, alive: Mask, sides: Mapping[int, int]) -> float:
        """A guess at the solution's cost under this restriction, from the legs that are known."""
        self.restrict(alive, sides)
        return self._linear.guess() * self._unit

    def solve(self) -> Fractional:
        """Raises `LimitReached` if the linear programme cannot be solved."""
        cost, values, duals = self._linear.solve()
        shares = values[np.array(self._columns, int)]
        legs = [(self._pool.legs[leg], float(shares[leg])) for leg in np.flatnonzero(shares > 1e-6)]
        return Fractional(cost * self._unit, legs, float(values[self._artificials].sum()), duals * self._unit)

    def multipliers(self, solution: Fractional, costs: Floats) -> Multipliers:
        """The duals of a solution that was found under the present rows, each forced to the sign that is valid."""
        duals, sets = solution.duals.copy(), np.fromiter(self.sets.values(), int)
        rewards = np.maximum(duals[sets], 0)
        duals[self._equations :] = np.minimum(duals[self._equations :], 0)
        duals[sets] = rewards
        terms = list(duals * self._linear.limits)
        for name, lift in self._lifts.items():
            lifting = duals[lift.capacity] - duals[lift.allowance]
            terms.append(lifting if name in self._conceded else min(lifting, 0))
        on_items = duals[np.array(self._rows, int)] * np.array(self._amounts)
        weights = costs - np.bincount(np.array(self._items, int), on_items, len(costs))
        weights[self.layers.successions] = self._successions(np.append(duals, 0), rewards, weights).ravel()
        return Multipliers(weights, math.fsum(terms), np.abs(terms).sum() + np.abs(duals).sum())

    def _successions(self, duals: Floats, rewards: Floats, weights: Floats) -> Floats:
        """The weight of leaving each owner for each visit. It includes the passages' own arcs."""
        layers, inside = self.layers, self._inside[rewards > 0]
        leaving, arriving = -duals[self._leaves] - duals[self._turns], duals[self._turns] - duals[self._enters]
        leaving[layers.stop_of == layers.ends] += weights[list(layers.stops.start.arcs)].sum()
        for after, (passage, _) in enumerate(layers.after):
            if passage.arcs:
                arriving[after] += weights[list(passage.arcs)].sum()
        # Not a matrix product, whose threads cost far more than this small sum.
        entering = np.einsum("so,sv->ov", ~inside * rewards[rewards > 0, None], inside.astype(float))
        successions: Floats = leaving[:, None] + arriving - entering
        return successions
