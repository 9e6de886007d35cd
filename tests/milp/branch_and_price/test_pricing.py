"""The bounds that come from duals."""

import math
from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from support import instances
from viapath.instances.budget import Budget
from viapath.instances.problem import Problem
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.solutions import NOTHING, Solutions


def paths(arcs, nodes, target):
    if nodes[-1] == target:
        yield []
    for arc in arcs.leaving(nodes[-1]):
        if arcs.head[arc] not in nodes:
            yield from ([arc, *rest] for rest in paths(arcs, [*nodes, arcs.head[arc]], target))


@settings(max_examples=200)
@given(instances(operators=True), st.sampled_from([0, 1e-9, 0.3, 1e6]), st.integers(0, 99))
def test_no_solution_costs_less_than_the_bound_of_any_of_its_arcs_however_wrong_the_duals(instance, error, seed):
    problem, budget = Problem.of(*instance), Budget()
    legs = Legs(solutions := Solutions(problem), budget)
    if not legs.possible:
        return
    relaxation = ColumnGeneration(legs, solutions, NOTHING, Counter())
    list(relaxation.rounds(relaxation.closed, budget))
    master = relaxation.master
    master.duals *= 1 + error * np.random.default_rng(seed).random(len(master.duals))
    pricing = Pricing(legs, solutions, master, relaxation.closed, relaxation.used, budget)
    for path in paths(legs.arcs, [problem.source], problem.target):
        if (judge := Solutions(problem)).offer(path, budget) == NOTHING:
            cost, backups = judge.best.cost, judge.best.backups
            assert pricing.bound <= cost
            items = path + [legs.backup.start + arc for backup in backups for arc in backup]
            assert all(pricing.bounds(cutoff, budget).of_items[items].max() <= cost for cutoff in (cost, math.inf))
