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


def test_a_diverse_set_is_down_when_all_its_routes_are():
    """Route y passes the hub at which x ends, so the hub takes both."""
    network = network_of("site hub 1 duct, site hub 2 duct, hub far 1")
    routes = Path(("site", "hub"), ("L0",), 1), Path(("site", "hub", "far"), ("L1", "L2"), 3)
    result = Result(status="optimal", method="dp", id="bank", members=("x", "y"), routes=routes)
    assert table(network, [result]) == [
        ("node", "hub", (), ("bank",)),
        ("group", "duct", (), ("bank",)),
        *(("link", link, ("bank",), ()) for link in ("L0", "L1", "L2")),
    ]
    assert table(network, map(result.of_member, (0, 1))) == [
        ("group", "duct", (), ("x", "y")),
        ("node", "hub", (), ("y",)),
        ("link", "L0", ("x",), ()),
        ("link", "L1", ("y",), ()),
        ("link", "L2", ("y",), ()),
    ]


def test_results_of_another_network_are_refused():
    result = viapath.solve(network_of("a b 1, b c 1"), Request("a", "c", protect="none", id="r"))
    with pytest.raises(InputError, match='"r" belongs to another network: link L0 does not lead'):
        impact(network_of("a c 1, a b 1"), [result])
