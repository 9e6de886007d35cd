import math
from dataclasses import replace

import pytest
from diverse.sets import crowded_set, routes_of, value_of

from viapath import InputError, Member, Request, solve, verify


def instance(seed):
    network, crowded = crowded_set(seed)
    fields = {"minimize": "total" if seed % 4 == 0 else "active", "alternatives": seed % 3 * 2}
    fields["backup_limits"] = {"hops": 4} if seed % 5 == 0 else {}
    return network, replace(crowded.members[0].request, protect=["max-node", "max-link"][seed % 2], srlg=True, **fields)


def ranked(network, request):
    """For each active path its value, and the cost of its best backup."""
    ends = request.source, request.target
    backups, found = routes_of(network, Member(*ends, limits=request.backup_limits)), {}
    for active in routes_of(network, Member(*ends, request.via, ordered=request.ordered, limits=request.limits)):
        inner = set(active.nodes[1:-1]) if "node" in request.protect else set()
        sharing = [
            (len(inner & set(b.nodes)), len(active.links & b.links), len(active.groups & b.groups), b.sums["cost"])
            for b in backups
        ]
        if sharing:
            *counts, cost = min(sharing)
            found[frozenset(active.links)] = (*counts, active.sums["cost"] + cost * (request.minimize == "total")), cost
    return found


@pytest.mark.parametrize(("method", "count"), [("dp", 36), ("milp", 5)])
def test_shared_groups_are_minimised_for_the_path_and_each_alternative(method, count):
    for network, request in map(instance, range(count)):
        want, result = ranked(network, request), solve(network, request, method)
        assert result.status.proved
        best = sorted(value for value, _ in want.values())[: request.alternatives + 1]
        assert [value_of(request, routing) for routing in result.routings] == best
        for routing in result.routings:
            assert math.isclose(routing.backup.cost, want[frozenset(routing.active.links)][1])


def test_a_method_that_routes_no_sets_refuses():
    network, _ = crowded_set(0)
    with pytest.raises(InputError, match="heuristic cannot"):
        solve(network, Request("0.0", "2.2", protect="max-link", srlg=True), "heuristic")


@pytest.mark.parametrize("method", ["auto", "dp", "milp"])
def test_ctrl_c_has_the_best_pair_so_far(method, monkeypatch):
    monkeypatch.setattr("viapath.instances.runtime.budget._POLL_SECONDS", -1)
    monkeypatch.setattr("viapath.answers.progress._SECONDS_BETWEEN", 0)
    monkeypatch.setattr("viapath.answers.progress._MOST_SHARE", math.inf)
    network, heard = crowded_set(1)[0], []
    request = Request("0.0", "2.2", ["0.2", "2.0"], protect="max-node", srlg=True, minimize="total")

    def interrupt_once_there_are_paths(result):
        heard.append(result)
        if result.status == "feasible" and result.reason != "interrupted":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(network, request, method, progress=interrupt_once_there_are_paths)
    assert (heard[-1].status, heard[-1].reason) == ("feasible", "interrupted") and heard[-1].backup
    assert verify(network, request, heard[-1]) == []
