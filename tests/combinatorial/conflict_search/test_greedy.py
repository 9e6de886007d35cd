import pytest
from diverse.sets import mesh

from viapath import DiverseSet, Member, Reason
from viapath.combinatorial.conflict_search import greedy
from viapath.combinatorial.conflict_search.risks import Risks
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget


@pytest.mark.parametrize("heuristic_fails", [False, True])
def test_a_later_member_gives_way_if_it_can(heuristic_fails, monkeypatch):
    if heuristic_fails:
        monkeypatch.setattr(greedy, "solve_heuristic", lambda *_: Outcome(Reason.HEURISTIC))

    def costs(protect, second):
        problem = Problem.of(mesh(3, 3), DiverseSet([Member("1.0", "1.2"), second], protect))
        return [route.cost for route in greedy.routes_in_turn(Risks(problem), Budget())]

    assert costs("node", Member("1.0", "1.2")) == [2, 4]
    assert costs("max-node", Member("0.1", "2.1")) == [2, 2]
    assert costs("node", Member("0.1", "2.1")) == []


def test_a_route_in_the_ground_is_one_stop_however_long():
    network, nodes = mesh(2, 14), [f"0.{column}" for column in range(14)]
    for member, many in ((Member(route=nodes), False), (Member("0.0", "0.13", nodes), True)):
        assert greedy.has_many_stops(Problem.of(network, DiverseSet([member, Member("1.0", "1.1")]))) == many
