"""Planar networks, where the active path can wall the backup in."""

import random
from collections import Counter

import pytest

import viapath
from support import assert_proves, grid
from viapath import Link, Network, Request
from viapath.milp.branch_and_price.choosing import Chooser
from viapath.milp.tuning import TUNING
from viapath.validate.values import minimised


def walled(seed):
    """A grid with diagonals, a few parallel and one-way links, and stops that are apt to lie on its boundary."""
    draw, ends = random.Random(seed), [link[1:3] for link in grid(6, 6).links]
    ends += [((r, c), (r + 1, c + 1)) for r in range(5) for c in range(5) if draw.random() < 0.8]
    ends += draw.sample(ends, 2)
    links = [
        Link(f"L{i}", *draw.sample(pair, 2), draw.randrange(20), oneway=draw.random() < 0.05)
        for i, pair in enumerate(ends)
    ]
    network = Network(links)
    source, target, *via = draw.sample(network.nodes, 6)
    return network, Request(source, target, via, [draw.choice(links).id], minimize=["active", "total"][seed % 2])


def test_branchings_on_faces_lose_no_optimum(monkeypatch):
    kinds, choose = Counter(), Chooser.choose

    def counted(*arguments):
        branches = choose(*arguments)
        kinds[branches[0].key[0]] += 1
        return branches

    monkeypatch.setattr(TUNING, "strong_share", -1)
    monkeypatch.setattr(Chooser, "choose", counted)
    for network, request in map(walled, range(30)):
        assert_proves(
            viapath.solve(network, request, "milp"), minimised(request, viapath.solve(network, request, "dp"))
        )
    assert {"face", "turn"} <= set(kinds)


@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_the_boundary_of_the_faces_in_the_model_loses_no_optimum(seed):
    network, request = walled(seed)
    want = minimised(request, viapath.solve(network, request, "dp"))
    assert_proves(viapath.solve(network, request, "milp", solver="highs"), want)


def test_stops_on_both_sides_of_the_outer_face_are_infeasible_without_a_search():
    result = viapath.solve(grid(12, 12), Request((5, 0), (6, 11), [(0, 5), (11, 6)]), "milp")
    assert result.status == "infeasible" and not {"parts", "searches"} & set(result.stats)
