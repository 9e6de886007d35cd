"""Ibaraki's branch and bound."""

import random

import numpy as np
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

import viapath
from support import assert_solves, instances, tuned
from viapath import Link, Network, Request
from viapath.combinatorial.branch_and_bound.assignment import Assignment, Choice
from viapath.combinatorial.tuning import TUNING


def test_a_mended_assignment_is_as_cheap_as_one_solved_afresh():
    rng = np.random.default_rng(0)
    for _ in range(30):
        costs = rng.integers(0, 20, (8, 8)).astype(float)
        choices = [[Choice(i, j, 0, costs[i, j]) for j in range(8)] for i in range(8)]
        assignment, forbidden = Assignment(choices, dict.fromkeys(range(8)), {}), set()
        assert all(assignment.assign(node, (), ()) for node in range(8))
        for successor in rng.integers(0, 8, 6):
            forbidden.add(choice := assignment.into[successor])
            costs[choice.node, choice.successor] = np.inf
            assignment = assignment.without(choice)
            assert assignment.assign(choice.node, forbidden, ())
            assert assignment.cost == costs[linear_sum_assignment(costs)].sum()


def test_ibarakis_own_instances_take_few_subproblems():
    """He reports about ten a request, on random complete digraphs of 21 and 31 nodes."""
    rng, solved = random.Random(0), []
    for size in (21, 31) * 4:
        links = [Link(f"{u}-{v}", u, v, rng.randint(1, 999)) for u in range(size) for v in range(size) if u != v]
        instance = Network(links, directed=True), Request(0, 1, range(2, 10), protect="none")
        result = viapath.solve(*instance, "ibaraki-bb")
        assert result.cost == viapath.solve(*instance, "dp").cost
        solved.append(result.stats["subproblems"])
    assert sum(solved) / len(solved) < 30


@settings(max_examples=200)
@given(instances(operators=True))
def test_the_heuristics_paths_lose_it_no_optimum(instance):
    with tuned(TUNING, subproblems_before_heuristic=1):
        assert_solves(instance, "ibaraki-bb")
