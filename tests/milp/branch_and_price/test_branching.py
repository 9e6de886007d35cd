"""Every branching, whether or not a search would take it."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from support import grid
from viapath import Network, Request
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.milp.branch_and_price.branching import branchings, deviations
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import NOTHING, Solutions

NETWORK = Network([link._replace(srlg={f"duct{i % 26}"}) for i, link in enumerate(grid(4, 5).links)])
KINDS = {"direction", "successor", "fork", "owner"}


def solutions_as_items(legs):
    problem, arcs = legs.problem, legs.arcs
    for nodes in nx.all_simple_paths(nx.Graph(NETWORK.ends), problem.source, problem.target):
        path, judge = arcs.along(nodes, arcs.cost), Solutions(problem)
        if judge.offer(path, Budget()):
            met = [(path.index(arc) + 0.5, p) for p, arc in enumerate(legs.arc) if arc in path]
            met += [(nodes.index(node), p) for p, node in enumerate(legs.entry) if legs.arc[p] < 0]
            items = np.zeros(legs.size, bool)
            items[path + legs.backup_column(judge.best.backups[0])] = True
            items[[legs.pair(first, second) for (_, first), (_, second) in pairwise(sorted(met))]] = True
            yield items


@pytest.mark.parametrize(
    ("fields", "kinds"),
    [({"minimize": "total"}, {*KINDS, "face"}), ({"protect": "link", "srlg": True}, {*KINDS, "group"})],
)
def test_each_solution_stays_open_in_a_branch_of_each_split(fields, kinds):
    problem = PathProblem.of(Problem.of(NETWORK, Request((1, 1), (2, 3), [(1, 2)], [((2, 1), (2, 2))], **fields)))
    legs = Legs(solutions := Solutions(problem), Budget())
    relaxation, every = ColumnGeneration(legs, solutions, NOTHING, Counter()), np.array(list(solutions_as_items(legs)))
    relaxation.rows.find_faces(Budget())
    relaxation.used = every.mean(0)
    found = branchings(relaxation, relaxation.closed)
    assert {branching.key[0] for branching in found} == kinds
    for first, second in (branching.branches() for branching in found):
        assert not (every[:, first].any(1) & every[:, second].any(1)).any()

    path, branches = deviations(relaxation, relaxation.closed)
    homes = sum(~every[:, items].any(1) for items, _ in branches) + every[:, path].all(1)
    assert (homes == 1).all()
