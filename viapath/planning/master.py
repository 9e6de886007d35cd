"""The master problem on HiGHS: one column for each service, within the capacities. As a relaxation, and whole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from viapath.instances import Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.highs import CONFIRM_FROM, Highs, ModelStatus, require
from viapath.instances.runtime.supervision import Watch, supervise
from viapath.planning.pool import Choice, Floats, Ints, Pool

_LARGEST = 1e6
"""No demand, and no column's cost, is shown to HiGHS as more than this."""
_DOUBT = 1e-3
"""What is taken off its bound, for its tolerances."""
_WITH_A_BOUND = ModelStatus.kOptimal, ModelStatus.kSolutionLimit, ModelStatus.kObjectiveTarget


def _unit(amounts: Floats) -> float:
    """One in which these amounts suit a solver's tolerances."""
    most = float(amounts.max(initial=0))
    return 1.0 if most <= _LARGEST and (amounts == amounts.round()).all() else most / _LARGEST


def _add_columns(api: Any, pool: Pool, numbers: Ints, costs: Floats, loads: Floats, own: float, upper: float) -> None:
    """The rows are the services, the channels, and the unserved demand. A column takes `loads` times its channels."""
    table, channels = pool.table, len(pool.problem.room)
    place = np.full(len(table.cost), -1)
    place[numbers] = everyone = np.arange(len(numbers))
    kept, out = place[table.column] >= 0, everyone[numbers < pool.size]
    column = np.r_[everyone, on := place[table.column[kept]], out]
    row = np.r_[table.service[numbers], pool.size + table.channel[kept], np.full(len(out), pool.size + channels)]
    value = np.r_[np.full(len(numbers), own), table.times[kept] * loads[on], loads[out]]
    order, bounds = column.argsort(kind="stable"), (np.zeros(len(numbers)), np.full(len(numbers), upper))
    starts = column[order].searchsorted(everyone).astype(np.int32)
    require(api.addCols(len(numbers), costs, *bounds, len(row), starts, row[order].astype(np.int32), value[order]))


def _add_rows(api: Any, each: Floats, room: Floats, unserved: float) -> None:
    lower, upper = np.r_[each, np.full(len(room) + 1, -np.inf)], np.r_[each, room, unserved]
    require(api.addRows(len(lower), lower, upper, 0, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)))


def _run(highs: Highs, budget: Budget, watch: Watch) -> ModelStatus:
    """HiGHS has the time limit too, since its heuristics do not hear that they are to stop."""
    highs.configure({"time_limit": highs.api.getRunTime() + budget.seconds_left})
    status = supervise(highs.run, watch.stop, budget.poll, budget)
    highs.api.clearCallbacks()
    if status == ModelStatus.kTimeLimit:
        raise LimitReached(Reason.TIME_LIMIT)
    return status


class Duals(NamedTuple):
    """A solution of the relaxation."""

    prices: Floats
    """For a unit of each channel."""
    penalty: float
    """For a unit of unserved demand."""
    shares: Floats
    """The share of its service that each column has."""
    value: float


class LinearMaster:
    """A variable is the demand that a column carries. Each solve starts from the basis of the one before."""

    def __init__(self, pool: Pool, budget: Budget) -> None:
        self._pool, self._budget, self._highs, self._sent = pool, budget, Highs({"simplex_strategy": 4}), 0
        self._unit = _unit(demands := np.array(pool.demands, float))
        self._demands = demands / self._unit
        _add_rows(self._highs.api, self._demands, np.array(pool.problem.room, float) / self._unit, 0)
        last = np.array([pool.size + len(pool.problem.room)], np.int32)
        require(self._highs.api.addCol(0, 0, np.inf, 1, last, np.array([-1.0])))

    def fix(self, number: int, fixed: bool = True) -> None:
        """Give a column all of its service's demand, or set it free again."""
        require(
            self._highs.api.changeColBounds(
                number + 1, self._demands[self._pool.columns[number].service] * fixed, np.inf
            )
        )

    def solve(self, cost_counts: bool, penalty: float, allowed: float) -> Duals:
        """Each unit of unserved demand beyond what is `allowed` pays the penalty."""
        pool, api, table = self._pool, self._highs.api, self._pool.table
        new, self._sent = np.arange(self._sent, len(table.cost)), len(table.cost)
        _add_columns(api, pool, new, np.zeros(len(new)), np.ones(len(new)), 1, np.inf)
        unit = _unit(table.cost) if cost_counts else 1
        costs = np.r_[penalty, table.cost * cost_counts] / unit
        require(api.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs))
        require(api.changeRowBounds(pool.size + len(pool.problem.room), -np.inf, allowed / self._unit))
        if _run(self._highs, self._budget, Watch(api)) != ModelStatus.kOptimal:
            raise LimitReached(Reason.SOLVER)
        solution = api.getSolution()
        duals = np.maximum(-np.array(solution.row_dual[pool.size :]), 0) * unit
        shares = np.array(solution.col_value[1:]) / self._demands[table.service]
        value = api.getInfo().objective_function_value * unit * self._unit
        return Duals(np.where(duals[:-1] > 1e-9 * unit, duals[:-1], 0), float(duals[-1]), shares, value)


class Found(NamedTuple):
    """What the integer master has shown."""

    choice: Choice
    bound: float
    """No choice among its columns has a lower value."""


class IntegerMaster:
    """A choice among some columns, which include the best plan's. It leaves no more out than that plan does.

    Only the given channels' capacities hold.
    """

    def __init__(self, pool: Pool, numbers: Ints, of_cost: bool, channels: Sequence[int], budget: Budget) -> None:
        self._pool, self._numbers, self._budget, self._highs = pool, numbers, budget, Highs({})
        service, demands = pool.table.service[numbers], np.array(pool.demands, float)
        values = demands[service] * (pool.table.cost[numbers] if of_cost else numbers < pool.size)
        least = np.full(pool.size, np.inf)
        np.minimum.at(least, service, values)
        self._offset, values = math.fsum(least), values - least[service]
        is_whole = bool((values == values.round()).all() and values.max() < 1e10)
        self._step, self._is_fragile = (
            1.0 if is_whole else values.max() / 1e7,
            is_whole and values.max() >= CONFIRM_FROM,
        )
        api, unit, everyone = self._highs.api, _unit(demands), np.arange(len(numbers), dtype=np.int32)
        room = np.full(len(pool.problem.room), np.inf)
        room[channels] = np.array(pool.problem.room, float)[channels] / unit
        _add_rows(api, np.ones(pool.size), room, pool.value[0] / unit)
        _add_columns(api, pool, numbers, values / self._step, demands[service] / unit, 1, 1)
        require(api.changeColsIntegrality(len(numbers), everyone, np.ones(len(numbers), np.uint8)))
        api.setSolution(len(numbers), everyone, np.isin(numbers, pool.best).astype(float))

    def solve(self, enough: float, nodes: int, is_proof: bool) -> Found:
        """Search so many nodes, or until the value is low `enough`."""
        highs, api = self._highs, self._highs.api
        highs.configure({"mip_max_nodes": min(nodes, 2**30), "objective_target": (enough - self._offset) / self._step})
        status, choice = self._run(self._pool.best)
        bound = api.getInfo().mip_dual_bound if status in _WITH_A_BOUND else 0
        while is_proof and self._is_fragile and status == ModelStatus.kOptimal:
            value = round(api.getInfo().objective_function_value)
            api.clearSolver()
            highs.configure({"objective_bound": value - 0.5})
            status, better = self._run(choice)
            if status == ModelStatus.kInfeasible or (
                status == ModelStatus.kOptimal and api.getInfo().objective_function_value > value - 0.5
            ):
                break
            choice, bound = better, min(api.getInfo().mip_dual_bound, bound)
        return Found(choice, self._offset + self._step * (bound - _DOUBT))

    def _run(self, otherwise: Choice) -> tuple[ModelStatus, Choice]:
        api = self._highs.api
        try:
            status = _run(self._highs, self._budget, watch := Watch(api))
        except (LimitReached, KeyboardInterrupt):
            if watch.solution:
                self._pool.offer(self._chosen(watch.solution))
            raise
        is_found = api.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        return status, self._chosen(api.getSolution().col_value) if is_found else otherwise

    def _chosen(self, amounts: Sequence[float]) -> Choice:
        taken = self._numbers[np.array(amounts) > 0.5]
        return list(taken[self._pool.table.service[taken].argsort()].tolist())
