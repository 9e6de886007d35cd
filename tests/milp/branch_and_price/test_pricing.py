"""The bounds that come from duals."""

import math
from collections import Counter
from itertools import islice

import numpy as np
import pytest
from audit.cases import FEATURES, cases

from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.solutions import NOTHING, Solutions


@pytest.mark.parametrize("error", [0, 1e-9, 0.3, 1e6])
def test_no_solution_costs_less_than_the_bound_of_any_of_its_arcs_however_wrong_the_duals(error):
    strict = (case for case in cases(FEATURES) if case.solutions and case.solutions[0].sharing == (0, 0))
    for case in islice(strict, 40):
        problem, budget = PathProblem.of(Problem.of(case.network, case.request)), Budget()
        legs = Legs(solutions := Solutions(problem), budget)
        relaxation = ColumnGeneration(legs, solutions, NOTHING, Counter())
        list(relaxation.rounds(relaxation.closed, budget))
        master = relaxation.master
        master.duals *= 1 + error * np.random.default_rng(case.seed).random(len(master.duals))
        pricing = Pricing(legs, solutions, master, relaxation.closed, relaxation.used, budget)
        for known in [known for known in case.solutions if known.sharing == (0, 0)][:10]:
            judge, path = Solutions(problem), legs.arcs.position[list(known.active.arcs)].tolist()
            assert judge.offer(path, budget) == NOTHING
            cost, backups = judge.best.cost, judge.best.backups
            assert pricing.bound <= cost
            items = path + [legs.backup.start + arc for backup in backups for arc in backup]
            assert all(pricing.bounds(cutoff, budget).of_items[items].max() <= cost for cutoff in (cost, math.inf))
