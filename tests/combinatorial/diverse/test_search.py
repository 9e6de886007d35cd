import random

import pytest
from diverse.sets import assert_routes, crowded_set, diverse_sets, mesh, shared_by, solutions
from hypothesis import given

from viapath import DiverseSet, Member, solve
from viapath.combinatorial.diverse.search import ConflictSearch
from viapath.combinatorial.diverse.tuning import TUNING
from viapath.instances.budget import Budget
from viapath.instances.diverse.problem import DiverseProblem


@given(diverse_sets())
def test_it_proves_what_enumeration_finds(instance):
    assert_routes(instance, "dp")


@pytest.mark.parametrize("labels", [0, TUNING.labels_per_node])
def test_it_untangles_crowded_routes_with_either_low_level(labels, monkeypatch):
    monkeypatch.setattr(TUNING, "labels_per_node", labels)
    for seed in range(60):
        assert_routes(crowded_set(seed), "dp")


def test_it_stays_right_where_stops_are_too_many_for_an_exact_estimate(monkeypatch):
    monkeypatch.setattr("viapath.combinatorial.tuning.TUNING.exact_up_to", 0)
    for seed in range(60):
        assert_routes(crowded_set(seed), "dp")


def test_a_flow_settles_routes_from_one_site_however_many_tie():
    members = [Member("4.0", f"{row}.11") for row in (3, 4, 5)]
    result = solve(mesh(9, 12), DiverseSet(members), "dp")
    assert (result.status, result.cost) == ("optimal", 35) and result.stats["nodes"] <= 1
    too_many = solve(mesh(9, 12), DiverseSet([*members, Member("4.0", "8.11")]), "dp")
    assert (too_many.status, too_many.stats["nodes"]) == ("infeasible", 1)


class Audited(ConflictSearch):
    """Follows one solution down the tree. It keeps no incumbent, so nothing can be pruned as no better."""

    def _offer(self, routes):
        pass

    def numbered(self, nodes, links, groups):
        risks, network = self.risks, self.problem.network
        return {
            *(network.node_index[node] for node in nodes),
            *(risks.first_link + network.link_index[link] for link in links),
            *(risks.first_group + risks.groups.index(group) for group in groups if self.problem.srlg),
        }

    def follow(self, request, value, paths):
        shared = self.numbered(*shared_by(request, paths))
        taken = [self.numbered(path.nodes, path.links, path.groups) for path in paths]

        def holds(node):
            clear = all(closed.isdisjoint(risks) for closed, risks in zip(node.closed, taken, strict=True))
            return clear and node.shared <= shared and node.unshared.isdisjoint(shared)

        node, steps = self.root(), 0
        while True:
            sharing, cost = self.bound(node)
            assert (*sharing, cost * self.routers[0].graph.unit) <= value
            if not self._conflicts(node):
                return steps
            node, steps = next(filter(holds, self.branch(node))), steps + 1


def test_no_bound_or_branching_loses_a_known_solution():
    steps = 0
    for seed in range(80):
        network, request = crowded_set(seed)
        known = sorted(solutions(network, request), key=lambda solution: solution[0])
        for value, paths in known[:3] + random.Random(seed).sample(known, min(len(known), 8)):
            steps += Audited(DiverseProblem.of(network, request), Budget()).follow(request, value, paths)
    assert steps > 1000
