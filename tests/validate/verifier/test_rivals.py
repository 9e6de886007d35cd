"""The verifier accepts the best backups, and no others, as found by trying every path."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from viapath import Link, Network, Path, Protection, Request, Result, Status, verify
from viapath.validate.verifier import arcs


@st.composite
def cases(draw):
    size, tenths = draw(st.integers(3, 6)), st.integers(0, 5).map(lambda n: n / 10)
    numbers, links = st.fixed_dictionaries({"delay": tenths}), []
    for i in range(draw(st.integers(size + 2, size + 6))):
        source, target = draw(st.permutations(range(size)))[:2]
        ways = draw(st.sampled_from([{}, {"oneway": True}, {"reverse_cost": draw(tenths)}]))
        attributes = {"attributes": draw(numbers), "reverse_attributes": draw(numbers)}
        groups = draw(st.frozensets(st.sampled_from("abcdef"), max_size=1))
        links.append(Link(f"L{i}", source, target, draw(tenths), groups, **ways, **attributes))
    protect = draw(st.sampled_from([mode for mode in Protection if mode.has_backup]))
    fields = [
        {},
        {"backup_limits": {"delay": draw(st.integers(2, 9)) / 10}},
        {"backup_limits": {"delay": 0.6, "hops": 2}},
    ]
    fields += [{"backups": 2}, {"backups": 3}] * protect.strict + [{"srlg": True}] * any(link.srlg for link in links)
    request = Request(
        0, 1, protect=protect, at_least={"delay": draw(st.sampled_from([0, 0.1]))}, **draw(st.sampled_from(fields))
    )
    return Network(links, nodes=range(size)), request


def routes(network, request, nodes=(0,), links=(), cost=0, delay=0):
    """Every allowed path, with its exact cost and delay."""
    if nodes[-1] == 1:
        yield Path(nodes, links, float(cost)), cost, delay
        return
    for link in network.links:
        back = link.cost if link.reverse_cost is None else link.reverse_cost
        ways = [(link.source, link.target, link.cost, link.attributes["delay"])]
        ways += [(link.target, link.source, back, link.reverse_attributes["delay"])] * (not link.oneway)
        for tail, head, step, wait in ways:
            if tail == nodes[-1] and head not in nodes and wait >= request.at_least["delay"]:
                sums = cost + Fraction(str(step)), delay + Fraction(str(wait))
                yield from routes(network, request, (*nodes, head), (*links, link.id), *sums)


def answer(active, *backups):
    return Result(
        status=Status.OPTIMAL,
        method="test",
        cost=active.cost,
        active=active,
        backup=backups[0],
        backups=backups,
        shared_nodes=tuple({v for path in backups for v in path.nodes} & set(active.nodes[1:-1])),
        shared_links=tuple({i for path in backups for i in path.links} & set(active.links)),
    )


def value(network, request, active, chosen):
    """What these backups come to, or None if they are not allowed."""

    def shared(one, other):
        nodes = len(set(one.nodes[1:-1]) & set(other.nodes)) if request.protect.counts_nodes else 0
        return nodes, len(set(one.links) & set(other.links))

    def risks(path):
        return {group for link in network.links if link.id in path.links for group in link.srlg}

    paths, (first, _, delay) = [path for path, *_ in chosen], chosen[0]
    if request.protect.strict and any(any(shared(*pair)) for pair in combinations([active, *paths], 2)):
        return None
    sums = {"delay": delay, "hops": len(first.links)}
    if any(sums[name] > Fraction(str(most)) for name, most in request.backup_limits.items()):
        return None
    groups = risks(active) & risks(first) if request.srlg else ()
    if groups and request.protect.strict:
        return None
    return *shared(active, first), len(groups), sum(cost for _, cost, _ in chosen)


@pytest.mark.parametrize("compiled_from", [1000, 0], ids=["python", "scipy"])
@settings(max_examples=120)
@given(cases())
def test_exactly_the_best_backups_pass(compiled_from, case):
    network, request = case
    paths = sorted(routes(network, request), key=lambda route: route[1])
    with patch.object(arcs, "_COMPILED_FROM", compiled_from):
        for active, *_ in paths[:2] + paths[-1:]:
            choices = list(combinations(paths, request.backups))
            values = [value(network, request, active, chosen) for chosen in choices]
            best = min(filter(None, values), default="none")
            for chosen, worth in zip(choices, values, strict=True):
                if worth or request.backups == 1:
                    result = answer(active, *(path for path, *_ in chosen))
                    groups = [
                        {g for link in network.links if link.id in p.links for g in link.srlg} for p in result.paths
                    ]
                    common = {group for one, other in combinations(groups, 2) for group in one & other}
                    faults = verify(network, request, replace(result, shared_groups=tuple(common)))
                    assert (not faults) == (worth == best), (active, chosen, faults)


@pytest.mark.parametrize(
    ("delays", "limit", "is_rival"),
    [((0.1, 0.2), 0.3, True), ((0.1, 0.2000000000001), 0.3, False), ((1e15, 1), 1e15, False)],
)
def test_a_backup_that_is_over_its_limit_by_a_hair_is_no_rival(delays, limit, is_rival):
    rows = [("s", "t", 1, 0), ("s", "t", 9, 0), ("s", "a", 1, delays[0]), ("a", "t", 1, delays[1])]
    network = Network([Link(str(i), *row[:3], attributes={"delay": row[3]}) for i, row in enumerate(rows)])
    result = answer(Path(("s", "t"), ("0",), 1), Path(("s", "t"), ("1",), 9))
    assert bool(verify(network, Request("s", "t", backup_limits={"delay": limit}), result)) == is_rival


@pytest.mark.parametrize("protect", ["node", "link"])
def test_the_cheapest_backups_need_not_include_the_cheapest_path(protect):
    rows = "st0", "sa1", "ab1", "bt1", "sb3", "at3", "st9"
    network = Network([Link(str(i), u, v, int(cost)) for i, (u, v, cost) in enumerate(rows)])
    greedy = Path(tuple("sabt"), tuple("123"), 3), Path(tuple("st"), ("6",), 9)
    result = answer(Path(tuple("st"), ("0",), 0), *greedy)
    assert verify(network, Request("s", "t", protect=protect, backups=2), result) == [
        "better backups exist: together they cost 8.0"
    ]
