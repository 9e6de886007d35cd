"""The method `auto`: `dp` first, since it proves most requests at once, and `milp` in turn where it does not."""

import math
from dataclasses import replace

from viapath.combinatorial.dp.search import Programme
from viapath.combinatorial.graph import Graph
from viapath.instances import Reason
from viapath.instances.budget import Budget
from viapath.instances.problem import Outcome, Problem

_FIRST_TURNS = 0.8, 0.3
"""Seconds for `dp` and for `milp`."""
_GROWTH = 2.5


def solve_auto(problem: Problem, budget: Budget, solver: str | None = None) -> Outcome:
    """Take turns of growing length. Each method goes on where it paused, and hears of the other's paths."""
    dp_turn, milp_turn = _FIRST_TURNS
    programme = Programme(problem, Graph.of(problem), budget)
    budget.publish(programme.findings)
    found = programme.run(budget.portion(dp_turn))
    if not (found.stopped and budget.seconds_left):
        return found
    with budget.importing():
        from viapath.milp.branch_and_price.search import Search

    search, model = Search(problem, budget, solver), Outcome(stopped=Reason.TIME_LIMIT)
    while found.stopped and budget.seconds_left and Reason.TIME_LIMIT in (found.stopped, model.stopped):
        if model.stopped == Reason.TIME_LIMIT:
            for solution in found.solutions:
                search.offer(solution.active)
            model = search.run(budget.portion(milp_turn if found.stopped == Reason.TIME_LIMIT else math.inf))
            if not model.stopped:
                return model
            for solution in model.solutions:
                programme.offer(solution.active)
        dp_turn, milp_turn = dp_turn * _GROWTH, milp_turn * _GROWTH
        found = programme.run(budget.portion(dp_turn))
    if found.stopped and model.solutions and not found.solutions:
        return model
    return replace(found, bound=max(found.bound or 0, model.bound or 0))
