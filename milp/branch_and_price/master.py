"""The restricted master problem: the columns and rows found so far, which HiGHS solves again from its last basis."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.highs import Highs, ModelStatus, Options, require
from viapath.milp.arcs import Floats, Ints, Mask, totals
from viapath.milp.tuning import TUNING

_PENALTY = 1e4
"""What HiGHS is shown as the penalty. All costs are scaled to match, so that its tolerances suit any network."""
_DEAREST = 1e9
_OPTIONS: Options = {
    "presolve": "off",
    "simplex_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
    "simplex_iteration_limit": 1000,
}
_TICKS_PER_ENTRY, _TICKS_PER_ENTRY_AND_ITERATION = 0.03, 0.003


class MasterRow(NamedTuple):
    """The items, each times its whole coefficient, sum to at most `most`. `key` is its family and its index there."""

    key: tuple[str, Hashable]
    items: Ints
    most: float
    coefficients: Floats | None = None
    """None if all are 1."""


def difference(key: tuple[str, Hashable], added: Ints, subtracted: Ints, most: float) -> MasterRow:
    """The row whose coefficients are 1 for some items and −1 for others."""
    return MasterRow(
        key, np.concatenate([added, subtracted]), most, np.repeat([1.0, -1.0], [len(added), len(subtracted)])
    )


class Lines:
    """Sparse rows over the items, which come and go."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.keys: dict[Any, None] = {}
        self.owner, self.items = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self.values, self.idle = np.zeros(0), np.zeros(0)

    def __len__(self) -> int:
        return len(self.keys)

    def extend(self, keys: Iterable[Hashable], lengths: Sequence[int], items: Ints, values: Floats) -> None:
        self.owner = np.concatenate([self.owner, np.arange(len(self), len(self) + len(lengths)).repeat(lengths)])
        self.items, self.values = np.concatenate([self.items, items]), np.concatenate([self.values, values])
        self.idle = np.concatenate([self.idle, np.zeros(len(lengths))])
        self.keys.update(dict.fromkeys(keys))

    def keep(self, kept: Mask) -> None:
        entries = kept[self.owner]
        self.owner = (np.cumsum(kept) - 1)[self.owner[entries]]
        self.items, self.values, self.idle = self.items[entries], self.values[entries], self.idle[kept]
        self.keys = dict.fromkeys(compress(self.keys, kept.tolist()))

    def combined(self, multiples: Floats) -> Floats:
        """The sum of these multiples of the lines, as a vector over the items."""
        return totals(self.items, multiples[self.owner] * self.values, self.size)

    def sums(self, vector: Floats | Mask) -> Floats:
        """Each line's product with a vector over the items."""
        return totals(self.owner, vector[self.items] * self.values, len(self))

    def products(self, first: int, others: Lines) -> tuple[int, Ints, Ints, Floats]:
        """Each line from `first` on times each of the others, in the compressed form that HiGHS takes."""
        start = int(self.owner.searchsorted(first))
        mine, theirs = others._meeting(self.items[start:])
        mine += start
        cell_of_pair = (self.owner[mine] - first) * len(others) + others.owner[theirs]
        cells, places = np.unique(cell_of_pair, return_inverse=True)
        starts = cells.searchsorted(np.arange(len(self) - first) * len(others))
        entries = totals(places, self.values[mine] * others.values[theirs])
        return len(cells), starts, cells % max(len(others), 1), entries

    def _meeting(self, items: Ints) -> tuple[Ints, Ints]:
        """A sort-merge join: each position in `items` with each entry here that has the same item."""
        wanted = np.zeros(self.size, bool)
        wanted[items] = True
        entries = np.flatnonzero(wanted[self.items])
        entries = entries[self.items[entries].argsort()]
        low, high = self.items[entries].searchsorted([items, items + 1])
        counts = high - low
        positions = np.arange(len(items)).repeat(counts)
        within_run = np.arange(len(positions)) - (counts.cumsum() - counts)[positions]
        return positions, entries[low[positions] + within_run]


class Master:
    """Minimises the cost of a combination of columns, each of which is a list of items.

    Each of the `equations` has an artificial variable, at the cost `penalty`, and zero meets every other row. So the
    programme always has a solution, and its duals can always price new columns.
    """

    def __init__(self, cost: Floats, equations: Sequence[MasterRow], penalty: float) -> None:
        self._cost, self.penalty = cost, penalty
        self._solver = Highs(_OPTIONS)
        self._highs = self._solver.api
        self.rows, self.columns = Lines(len(cost)), Lines(len(cost))
        self.most = np.zeros(0)
        self._equations = len(equations)
        self.add_rows(equations, equal=True)
        needy = np.flatnonzero(self.most)
        self._artificials = count = len(needy)
        ones, starts = np.ones(count), np.arange(count)
        require(self._highs.addCols(count, _PENALTY * ones, 0 * ones, np.inf * ones, count, starts, needy, ones))
        self.amounts, self.duals = np.zeros(0), np.zeros(0)
        """Of each column, and of each row, in the last solution."""
        self.value = self.artificial = np.inf
        """Its cost, and how much of it is artificial."""

    def add_rows(self, rows: Iterable[MasterRow], equal: bool = False) -> int:
        """Add those that are new, and return how many they are."""
        if new := list({row.key: row for row in rows if row.key not in self.rows.keys}.values()):
            first, most = len(self.rows), np.array([row.most for row in new], float)
            values = [np.ones(len(row.items)) if row.coefficients is None else row.coefficients for row in new]
            items = np.concatenate([row.items for row in new])
            self.rows.extend((row.key for row in new), list(map(len, values)), items, np.concatenate(values))
            self.most = np.concatenate([self.most, most])
            count, starts, columns, entries = self.rows.products(first, self.columns)
            least, columns = (most, columns) if equal else (np.full(len(new), -np.inf), columns + self._artificials)
            require(self._highs.addRows(len(new), least, most, count, starts, columns, entries))
        return len(new)

    def add_columns(self, columns: Iterable[Sequence[int]]) -> int:
        """Add those that are new, and return how many they are."""
        if new := [key for key in dict.fromkeys(map(tuple, columns)) if key not in self.columns.keys]:
            first, items, lengths = len(self.columns), np.fromiter(chain(*new), np.intp), list(map(len, new))
            self.columns.extend(new, lengths, items, np.ones(len(items)))
            costs = self._shown(np.add.reduceat(self._cost[items], np.cumsum([0, *lengths[:-1]])))
            bounds = np.zeros(len(new)), np.full(len(new), np.inf)
            require(self._highs.addCols(len(new), costs, *bounds, *self.columns.products(first, self.rows)))
        return len(new)

    def close(self, closed: Mask) -> None:
        """Hold at zero the columns that have one of these items, and free all others."""
        upper = np.where(self.columns.sums(closed) > 0, 0, np.inf)
        require(self._highs.changeColsBounds(len(upper), self._positions, np.zeros(len(upper)), upper))

    def set_penalty(self, penalty: float) -> None:
        """Change what an artificial variable costs."""
        if penalty != self.penalty:
            self.penalty = penalty
            costs = self._shown(self.columns.sums(self._cost))
            require(self._highs.changeColsCost(len(costs), self._positions, costs))

    def solve(self, budget: Budget) -> Floats:
        """How much of each item the optimum uses. Should HiGHS find none, the duals are zero, which is still sound."""
        self._drop_idle()
        highs, solved = self._highs, self._optimise(budget)
        if not solved:
            highs.clearSolver()
            solved = self._optimise(budget)
        solution = highs.getSolution()
        amounts = np.array(solution.col_value) if solved else np.zeros(self._artificials + len(self.columns))
        duals = np.array(solution.row_dual) if solved else np.zeros(len(self.rows))
        np.minimum(duals[self._equations :], 0, out=duals[self._equations :])
        amounts[amounts < 1e-7] = 0
        self.duals, self.amounts = duals * (self.penalty / _PENALTY), amounts[self._artificials :]
        self.value = highs.getObjectiveValue() * (self.penalty / _PENALTY) if solved else np.inf
        self.artificial = float(amounts[: self._artificials].sum())
        self.rows.idle = np.where(duals == 0, self.rows.idle + 1, 0)
        self.columns.idle = np.where(self.amounts == 0, self.columns.idle + 1, 0)
        return self.columns.combined(self.amounts)

    def _optimise(self, budget: Budget) -> bool:
        """Run the simplex method, in stretches between which the budget is checked. Returns whether it succeeded."""
        while True:
            status = self._solver.run()
            per_entry = _TICKS_PER_ENTRY + _TICKS_PER_ENTRY_AND_ITERATION * self._solver.iterations
            budget.spend(per_entry * self._highs.getNumNz())
            if status != ModelStatus.kIterationLimit:
                return status == ModelStatus.kOptimal
            budget.check()

    def binding(self) -> list[MasterRow]:
        """The inequalities that have a part in the last bound."""
        rows, keys = self.rows, list(self.rows.keys)
        starts = rows.owner.searchsorted(np.arange(len(rows) + 1)).tolist()
        return [
            MasterRow(
                keys[i],
                rows.items[starts[i] : starts[i + 1]],
                self.most.item(i),
                rows.values[starts[i] : starts[i + 1]],
            )
            for i in np.flatnonzero(self.duals).tolist()
            if i >= self._equations
        ]

    def used_columns(self) -> list[tuple[float, Any]]:
        """The columns of the last solution with their amounts, the greatest first."""
        amounts = self.amounts.tolist()
        return sorted(zip(filter(None, amounts), compress(self.columns.keys, amounts), strict=True), reverse=True)

    def _drop_idle(self) -> None:
        """Drop the rows and columns that have long had no part. The basis stays whole, and they can be found again."""
        if (self.columns.idle > 2 * TUNING.idle).sum() <= TUNING.idle + len(self.columns) // 4:
            return
        basic = self._highs.getBasicVariables()[1]
        columns, rows = self.columns.idle <= TUNING.idle, np.ones(len(self.rows), bool)
        in_basis = basic[basic >= self._artificials] - self._artificials
        columns[in_basis], self.columns.idle[in_basis] = True, 0
        slack = -1 - basic[basic < -self._equations]
        rows[slack] = self.rows.idle[slack] <= 2 * TUNING.idle
        require(self._highs.deleteCols(int((~columns).sum()), self._positions[~columns]))
        require(self._highs.deleteRows(int((~rows).sum()), np.flatnonzero(~rows)))
        self.columns.keep(columns)
        self.rows.keep(rows)
        self.most = self.most[rows]

    @property
    def _positions(self) -> Ints:
        return np.arange(self._artificials, self._artificials + len(self.columns))

    def _shown(self, costs: Floats) -> Floats:
        return np.minimum(costs, self.penalty * (_DEAREST / _PENALTY)) / self.penalty * _PENALTY
