"""The linear relaxation of a goal, solved by generating its rows and columns until its duals make a leaf."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from viapath.certifying.flows import Flows
from viapath.certifying.leaves import Leaf, Leaves, unit_of
from viapath.certifying.naming import Name, link_name, node_name
from viapath.certifying.pricing import Column, Pricer
from viapath.certifying.separation import suspects
from viapath.certifying.tuning import TUNING
from viapath.instances import Network
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.master import Master, MasterRow
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import exact, in_units

_NEGLIGIBLE = 2e-12
"""The share of the penalty that a column must gain to be worth adding."""


class Bound(NamedTuple):
    """The relaxation's value for a subproblem, in units of cost, and its leaf if it has one."""

    value: float
    leaf: Leaf | None = None


class Relaxation:
    """The cheapest mix of legs that meets the rows. The cost row is its objective, and all others are its rows.

    Artificial variables at a penalty keep the master feasible. Where they stay in use, their duals grow with the
    penalty until they make a leaf.
    """

    flows: Flows
    """The last solution."""

    def __init__(self, goal: Goal, budget: Budget) -> None:
        self.goal, self._model, self._budget = goal, goal.model, budget
        self.leaves = Leaves(goal)
        self.most = float(self.leaves.row(self.leaves.cost_row).most) if self.leaves.cost_row else math.inf
        """A bound above this makes a leaf."""
        self.solves = 0
        self._row = lru_cache(2000)(self._master_row)
        self._standing = list(self._standing_rows())
        self._pricers = [Pricer(goal, path) for path in range(len(goal.model.demands))]
        self._cost = np.zeros(goal.model.size)
        for path, demand in enumerate(goal.model.demands):
            if demand.counted:
                arcs = slice(goal.model.arc(path, 0), goal.model.arc(path + 1, 0))
                self._cost[arcs] = goal.model.network.derived(_costs, self.leaves.unit)

    def start(self, closed: frozenset[int]) -> Leaf | None:
        """Give the master its first rows and columns, unless the root has a leaf without any."""
        costs = np.where(self._mask(closed), np.inf, self._cost)
        firsts = [pricer.first_columns(costs, self._budget) for pricer in self._pricers]
        least = sum(cost for cost, _ in firsts)
        hopeless = least > self.most or least == math.inf or any(self._row(name).most < 0 for name in self._standing)
        if hopeless and (leaf := self.plain_leaf(closed)) is not None:
            return leaf
        self._usual = 1 + (self.most if self.leaves.cost_row else least)
        self._penalty = self._usual if self.leaves.cost_row else 100 * self._usual
        self._master = Master(self._cost, list(self._equations()), self._penalty)
        self._master.add_rows(map(self._row, self._standing))
        self._master.add_columns(column for _, columns in firsts for column in columns)
        return None

    def plain_leaf(self, closed: frozenset[int]) -> Leaf | None:
        """A leaf of one row or none, which needs no duals and so owes nothing to their precision."""
        leaves: list[Leaf] = [{name: 1} for name in (self.leaves.cost_row, *self._standing) if name]
        return next((leaf for leaf in leaves or [{}] if self.leaves.accepts(leaf, closed)), None)

    def bound(self, closed: frozenset[int], rounds: float = math.inf) -> Bound:
        """Solve the relaxation of a subproblem, but price it only so many times unless a leaf is in sight."""
        master, mask, growth = self._master, self._mask(closed), 8.0
        master.set_penalty(self._penalty)
        master.close(mask)
        while True:
            mark = self._solve()
            leaf_in_sight = master.value > mark
            rows_first = not leaf_in_sight and self.solves % TUNING.price_every != 1
            if rows_first and self._separate():
                continue
            bound, columns = self._price(mask)
            if bound > mark * (1 + 1e-14) + 1e-6:
                leaf = self.leaves.rounded(self._multipliers(), bound - mark, closed)
                if leaf is not None:
                    return Bound(math.inf, leaf)
            rounds -= 1
            tails_off = rows_first and master.value - bound < TUNING.tailing_off * (mark - master.value) < math.inf
            if not (leaf_in_sight or master.artificial) and (tails_off or rounds <= 0):
                return Bound(master.value)
            if master.add_columns(columns) or (not rows_first and self._separate()):
                continue
            if not master.artificial or master.penalty > 1e30 * self._penalty:
                return Bound(master.value)
            master.set_penalty(master.penalty * growth)
            growth *= 8

    def _solve(self) -> float:
        """Solve the master, and return the mark that a bound must pass to be tried as a leaf.

        Without a cost to beat, a leaf has no cost row. So the bound must be well above all that costs add to it.
        """
        self._budget.check()
        self.solves += 1
        self.flows = Flows(self._model, self._master.solve(self._budget))
        if self.leaves.cost_row or not self._master.artificial:
            return self.most
        return 2 * float(self._cost @ self.flows.used) + self._usual

    def _separate(self) -> bool:
        """Add the violated rows of the first group that has any."""
        master, used = self._master, self.flows.used
        for names in suspects(self.goal, self.flows):
            rows = map(self._row, [*names, *self._standing])
            if master.add_rows(row for row in rows if _violates(used, row)):
                return True
        return False

    def _price(self, closed: Mask) -> tuple[float, list[Column]]:
        """The Lagrangian bound of the master's duals, and the columns that would improve it."""
        master, first_shared = self._master, self._model.first_shared
        tolerance = master.penalty * _NEGLIGIBLE
        weights = self._cost - master.rows.combined(master.duals)
        weights[closed] = np.inf
        shared = first_shared + (weights[first_shared:] < -tolerance).nonzero()[0]
        bound = float(master.duals @ master.most + weights[shared].sum())
        columns: list[Column] = [[item] for item in shared.tolist()]
        for pricer in self._pricers:
            gain, legs = pricer.improving(weights, self.flows, tolerance, self._budget)
            bound += gain
            columns += legs
        return bound, columns

    def _multipliers(self) -> dict[Name, float]:
        """The master's duals as the checker takes them.

        It has no rows `leave`, since it takes one leg from each stop anyway. And the master's `arrive_once` are
        equations, with duals of either sign. A path has as many legs as such rows, so all may be raised alike.
        """
        pairs = zip(self._master.rows.keys, self._master.duals.tolist(), strict=True)
        duals = {name: -dual for (kind, name), dual in pairs if kind != "leave"}
        lowest = defaultdict[int, float](lambda: math.inf)
        for name, dual in duals.items():
            if name[0] == "arrive_once":
                lowest[name[1]] = min(lowest[name[1]], dual)
        for name in duals:
            if name[0] == "arrive_once":
                duals[name] -= lowest[name[1]]
        return {name: dual / self._scale(name) for name, dual in duals.items() if dual > 0}

    def _standing_rows(self) -> Iterator[Name]:
        """Those that the request itself states."""
        model = self._model
        for path, demand in enumerate(model.demands):
            yield from (("via_link", path, link_name(model, link)) for link in demand.via_links)
            yield from (("limit", path, name, unit_of(model.network, name, most)) for name, most in demand.limits)
        for stop in model.demands[0].stops[1:-1] if self.goal.embedding else ():
            yield from (("same_side", 0, node_name(model, stop), side) for side in (0, 1))
        yield from (("allowance", kind) for kind, most in self.goal.allowance.items() if most > 0)

    def _equations(self) -> Iterator[MasterRow]:
        model = self._model
        for path, demand in enumerate(model.demands):
            for start in demand.stops[:-1]:
                legs = model.leg(path, start, demand.source) + np.arange(len(demand.stops))
                yield MasterRow(("leave", (path, start)), legs, 1)
            if len(demand.stops) > 3:  # with fewer, their order is settled
                yield from (self._row(("arrive_once", path, node_name(model, stop))) for stop in demand.stops[1:])

    def _master_row(self, name: Name) -> MasterRow:
        """The checker's row, scaled for HiGHS. To cap a coefficient only weakens the row."""
        (coefficients, most), scale = self.leaves.row(name), self._scale(name)
        values = np.array([min(value, 1000 * scale) / scale for value in coefficients.values()])
        return MasterRow((name[0], name), np.fromiter(coefficients, np.intp), most / scale, values)

    def _scale(self, name: Name) -> int:
        return self.leaves.row(name).most + 1 if name[0] == "limit" else 1

    def _mask(self, closed: frozenset[int]) -> Mask:
        mask = np.zeros(self._model.size, bool)
        mask[np.fromiter(closed, np.intp, len(closed))] = True
        return mask


def _violates(used: Floats, row: MasterRow) -> bool:
    amounts = used[row.items] if row.coefficients is None else used[row.items] * row.coefficients
    return bool(amounts.sum() > row.most + 1e-5)


def _costs(network: Network, unit: float) -> Floats:
    """Each arc's cost in units, capped where sums could overflow."""
    return np.array([min(units, 10**260) for units in network.derived(in_units, network.cost_name, exact(unit))], float)
