import pytest
from hypothesis import given, settings

import viapath
from support import instances, network_of
from viapath import InputError, Path, Request, Result
from viapath.failures import impact


def table(network, results):
    return [(failure.kind, failure.name, failure.switched, failure.down) for failure in impact(network, results)]


@settings(max_examples=150)
@given(instances(operators=True))
def test_it_agrees_with_taking_each_element_out(instance):
    network, request = instance
    result = viapath.solve(network, request, "dp")
    cuts = {("link", link.id): {link.id} for link in network.links}
    for link in network.links:
        for element in [("group", g) for g in link.srlg] + [("node", end) for end in link[1:3] if end not in (0, 1)]:
            cuts.setdefault(element, set()).add(link.id)
    expected = set()
    for element, lost in cuts.items():
        if result.active and lost & set(result.active.links):
            survives = any(lost.isdisjoint(backup.links) for backup in result.backups)
            expected.add((*element, ("1",), ()) if survives else (*element, (), ("1",)))
    assert set(table(network, [result])) == expected


def test_the_worst_come_first():
    network = network_of("s a 1, a t 1 duct, s t 5 duct")
    requests = Request("s", "t", id="safe"), Request("s", "a", protect="none", id=7)
    assert table(network, [viapath.solve(network, request) for request in requests]) == [
        ("link", "L0", ("safe",), (7,)),
        ("group", "duct", (), ("safe",)),
        ("node", "a", ("safe",), ()),
        ("link", "L1", ("safe",), ()),
    ]


def routed_set(*routes):
    """Each route is its nodes, and the numbers of its links."""
    paths = tuple(Path(tuple(nodes), tuple(f"L{i}" for i in links), 0) for nodes, links in routes)
    return Result(status="optimal", method="dp", id="bank", members=tuple("xyz"[: len(routes)]), routes=paths)


def test_a_circuit_does_not_switch_to_a_partner_with_other_ends_but_that_one_is_named():
    """Route y passes the hub at which x ends, so the hub takes both."""
    network, result = network_of("s h 1 duct, s h 2 duct, h f 1"), routed_set(("sh", "0"), ("shf", "12"))
    assert [(*row, failure.survivors) for row, failure in rows(network, map(result.of_member, (0, 1)))] == [
        ("group", "duct", (), ("x", "y"), {}),
        ("node", "h", (), ("y",), {}),
        ("link", "L0", (), ("x",), {"x": ("y",)}),
        ("link", "L1", (), ("y",), {"y": ("x",)}),
        ("link", "L2", (), ("y",), {"y": ("x",)}),
    ]
    assert {(failure.switched, failure.down) for failure in impact(network, [result])} == {((), ("bank",))}
    assert impact(network, [result])[1].to_dict()["survivors"] == {"bank": ["y"]}


def rows(network, results):
    results = list(results)
    return zip(table(network, results), impact(network, results), strict=True)


@pytest.mark.parametrize(
    ("partner", "directed", "switches"), [("st", False, True), ("ts", False, True), ("ts", True, False)]
)
def test_it_switches_to_a_partner_between_the_same_ends_that_goes_its_way(partner, directed, switches):
    network = network_of(f"s t 1, {' '.join(partner)} 1, s u 1", directed=directed)
    result = routed_set(("st", "0"), (partner, "1"), ("su", "2"))
    assert table(network, [result.of_member(0)]) == [("link", "L0", *((("x",), ()) if switches else ((), ("x",))))]


def test_a_partner_on_the_very_same_path_is_no_way_round():
    result = routed_set(("st", "0"), ("st", "0"))
    assert table(network_of("s t 1"), map(result.of_member, (0, 1))) == [("link", "L0", (), ("x", "y"))]


def test_results_of_another_network_are_refused():
    result = viapath.solve(network_of("a b 1, b c 1"), Request("a", "c", protect="none", id="r"))
    with pytest.raises(InputError, match='"r" belongs to another network: link L0 does not lead'):
        impact(network_of("a c 1, a b 1"), [result])
